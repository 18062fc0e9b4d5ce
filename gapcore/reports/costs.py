"""Where the money goes: the one-off bill, the cost a year, and the truck's round."""

from gapcore.messages import Message, Text, amount, msg
from gapcore.model import Instance, Plan, ScoredPlan, street
from gapcore.planning.bill import bill
from gapcore.planning.scenario import Scenario
from gapcore.reports.amounts import cash
from gapcore.reports.tables import TextTable, against_baseline
from gapcore.reports.titles import cost_title
from gapcore.routing import Route


def bill_table(instance: Instance, plan: Plan) -> TextTable:
    due = bill(instance, plan)
    moves = msg(
        "Moves and removals: {count:,}, at {cost}",
        count=due.moved + due.removed,
        cost=cash(instance, instance.assumptions.move_cost),
    )
    lines = [(msg("Containers bought: {count:,}", count=due.bought), due.purchase_cost)]
    if instance.today is not None:
        lines.append((moves, due.moving_cost))
    if due.opening_cost:
        lines.append((msg("Sites opened: {count:,}", count=due.opened), due.opening_cost))
    rows = [[title, cash(instance, cost)] for title, cost in (*lines, (msg("Total"), due.total))]
    return TextTable([msg("New money now"), ""], rows)


def cost_table(scenario: Scenario, chosen: ScoredPlan) -> TextTable:
    """Return the model's cost, in its two parts."""
    instance, given = scenario.instance, scenario.instance.assumptions
    yearly = instance.model == "street"

    def column(scored: ScoredPlan) -> list[Text]:
        total, counts = scored.figures.model_cost, scored.plan.counts
        containers = float((counts @ instance.bins.cost).sum())
        if yearly:
            containers = scored.figures.cost / given.life_years
            containers += counts.sum() * given.upkeep_per_bin_year
        # Rounded first, so that the parts add up to the total shown.
        parts = (round(containers), round(total) - round(containers), round(total))
        return [cash(instance, part) for part in parts]

    titles = [msg("Containers"), msg("Truck and crew") if yearly else msg("Sites"), msg("Total")]
    columns = column(scenario.known_baseline), column(chosen)
    return against_baseline(scenario, cost_title(instance), titles, *columns)


def truck_table(
    scenario: Scenario, plan: Plan, routes: tuple[Route | None, Route | None]
) -> TextTable:
    """Return one round of the baseline and of the plan. A route is None until it is known."""
    instance = scenario.instance

    def column(layout: Plan, route: Route | None) -> list[Text]:
        figures = street.score(instance, layout, route.metres if route else None)
        length = Message("{km:,.1f} km", {"km": figures.route_m / 1000})
        hours = Message("{hours:,.1f} h", {"hours": figures.truck_hours})
        if figures.estimated:
            length, hours = (msg("about {amount}", amount=each) for each in (length, hours))
        counts = amount(figures.stops), amount(layout.counts.sum())
        return [*counts, length if instance.roads else "–", hours]

    titles = [
        msg("Truck stops"),
        msg("Containers"),
        msg("Shortest route found"),
        msg("Time, with detours") if instance.roads else msg("Time, without driving"),
    ]
    columns = column(scenario.baseline_plan, routes[0]), column(plan, routes[1])
    return against_baseline(scenario, msg("One round"), titles, *columns)
