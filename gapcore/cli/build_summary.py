"""What `gap-planner build` prints about the instance that it made."""

from gapcore.areas.named import fractions_of
from gapcore.messages import percent
from gapcore.model import Instance, Plan, StreetFigures, score


def summary(instance: Instance) -> list[str]:
    own = ~instance.generators.outside
    lines = [
        f"{instance.name}: {instance.residents:,.0f} residents, "
        f"{instance.generators.waste_m3[own].sum():,.1f} m³ of waste, {own.sum():,} generators, "
        f"{len(instance.sites) - len(instance.neighbours):,} sites, {len(instance.pairs):,} pairs."
    ]
    if instance.today is not None:
        lines.append(_today(instance, instance.today))
    lines += [f"- {'Warning: ' * note.warning}{note.message}" for note in instance.notes]
    if others := [name for name in fractions_of(instance) if name != instance.fraction]:
        lines.append(f"Plan another fraction with --fraction: {', '.join(others)}.")
    return [*lines, *instance.credits]


def _today(instance: Instance, plan: Plan) -> str:
    figures = score(instance, plan)
    if isinstance(figures, StreetFigures):
        cost = f"about {instance.currency} {figures.yearly_cost:,.0f} a year"
        waste = f"{instance.overflow_share(figures.collected_m3):.1%} overflow"
    else:
        cost = f"cost {figures.cost:,.0f}"
        waste = f"{percent(instance.share(figures.collected_m3))} collected"
    walk = f"mean walk {figures.mean_walk_m:.1f} m"
    return f"Today: {plan.counts.sum():,} containers, {cost}, {walk}, {waste}."
