"""The truck's tour through a plan's stops."""

from gapcore.model import Instance, Plan, ScoredPlan


def routed(instance: Instance, plan: Plan) -> ScoredPlan:
    """Score a plan with its true tour."""
    if instance.model == "street" and instance.roads is not None:
        raise NotImplementedError("No instance is built with roads yet.")
    return ScoredPlan.of(instance, plan)
