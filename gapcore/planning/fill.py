"""How full today's containers get, which a department knows better than its litres a head."""

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Instance, assign

MOST_FILL = 2.0  # above 1, the rest lies beside the containers


def mean_fill(instance: Instance) -> float | None:
    """Return the waste brought to today's containers at normal demand, over their capacity."""
    if instance.today is None or not instance.today.used.any():
        return None
    # By the street model's choice of bin, under which loads are in proportion to the litres.
    flows, used = assign(instance.under("street"), instance.today), instance.today.used
    fill = flows.load_m3[used].sum() / flows.capacity_m3[used].sum()
    return float(fill / instance.assumptions.demand) or None


def litres_for_fill(instance: Instance, share: float) -> float:
    """Return the litres per resident a day at which `mean_fill` is `share`."""
    if not (fill := mean_fill(instance)):
        raise GapError(msg("No containers are in use here today, so there is no fill level."))
    if not 0 < share <= MOST_FILL:
        raise GapError(
            msg("The fill level must be above 0% and at most {most:.0%}.", most=MOST_FILL)
        )
    return float(f"{instance.assumptions.litres_per_resident_day * share / fill:.4g}")
