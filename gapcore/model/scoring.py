"""The two scoring models behind one interface. An instance names the one that scores it."""

from typing import Protocol

from gapcore.model import paper, street
from gapcore.model.figures import Figures, Flows, Prices
from gapcore.model.instance import Instance, ModelName
from gapcore.model.plan import Plan


class ScoringModel(Protocol):
    def score(self, instance: Instance, plan: Plan, route_m: float | None = None) -> Figures: ...

    def assign(self, instance: Instance, plan: Plan) -> Flows: ...

    def prices(self, instance: Instance) -> Prices: ...


MODELS: dict[ModelName, ScoringModel] = {"paper": paper, "street": street}


def score(instance: Instance, plan: Plan, route_m: float | None = None) -> Figures:
    """Return a plan's figures. Where driving counts and `route_m` is None, it is estimated."""
    _check_shape(instance, plan)
    return MODELS[instance.model].score(instance, plan, route_m)


def assign(instance: Instance, plan: Plan) -> Flows:
    """Return where each generator's waste goes under a plan."""
    _check_shape(instance, plan)
    return MODELS[instance.model].assign(instance, plan)


def prices(instance: Instance) -> Prices:
    """Return what a bin of each type and a stop add to the model's cost, without driving."""
    return MODELS[instance.model].prices(instance)


def _check_shape(instance: Instance, plan: Plan) -> None:
    # The kernels check no index, so a plan of another area must not reach them.
    if plan.counts.shape != (len(instance.sites), len(instance.bins)):
        raise ValueError("The plan belongs to another instance.")
