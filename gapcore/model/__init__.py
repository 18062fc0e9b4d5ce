"""The problem and its one scoring rule. Knows no maps and no solvers."""

from gapcore.model.bins import PAPER_BINS, BinType, Catalogue
from gapcore.model.front import Front, Objective, ScoredPlan
from gapcore.model.instance import (
    DEMANDS,
    Assumptions,
    Generators,
    Homes,
    Instance,
    Note,
    Pairs,
    Sites,
    Streets,
)
from gapcore.model.plan import Plan
from gapcore.model.rules import Rules
from gapcore.model.scoring import Figures, Flows, assign, score

__all__ = [
    "DEMANDS",
    "PAPER_BINS",
    "Assumptions",
    "BinType",
    "Catalogue",
    "Figures",
    "Flows",
    "Front",
    "Generators",
    "Homes",
    "Instance",
    "Note",
    "Objective",
    "Pairs",
    "Plan",
    "Rules",
    "ScoredPlan",
    "Sites",
    "Streets",
    "assign",
    "score",
]
