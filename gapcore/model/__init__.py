"""The problem and its two scoring models. Knows no maps and no solvers."""

from gapcore.model.assumptions import DEMANDS, Assumptions
from gapcore.model.bins import PAPER_BINS, BinType, Catalogue
from gapcore.model.figures import Figures, Flows, StreetFigures
from gapcore.model.front import Front, Objective, ScoredPlan
from gapcore.model.instance import Instance, ModelName, Note
from gapcore.model.places import (
    Container,
    Generators,
    Homes,
    Neighbours,
    OtherContainer,
    Pairs,
    Sites,
    Streets,
)
from gapcore.model.plan import Plan
from gapcore.model.roads import Roads
from gapcore.model.rules import Rules
from gapcore.model.scoring import assign, prices, score

__all__ = [
    "DEMANDS",
    "PAPER_BINS",
    "Assumptions",
    "BinType",
    "Catalogue",
    "Container",
    "Figures",
    "Flows",
    "Front",
    "Generators",
    "Homes",
    "Instance",
    "ModelName",
    "Neighbours",
    "Note",
    "Objective",
    "OtherContainer",
    "Pairs",
    "Plan",
    "Roads",
    "Rules",
    "ScoredPlan",
    "Sites",
    "StreetFigures",
    "Streets",
    "assign",
    "prices",
    "score",
]
