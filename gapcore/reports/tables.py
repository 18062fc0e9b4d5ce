"""Tables for people to read, and the sentences that go with them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gapcore.areas.equipment import bin_title
from gapcore.messages import Message, Text, amount, metres, msg, percent
from gapcore.model import DEMANDS, Flows, Instance, ScoredPlan, assign
from gapcore.planning import fairness
from gapcore.planning.bill import bill
from gapcore.planning.changes import Changes, Task, figures_along
from gapcore.planning.robustness import Robustness
from gapcore.planning.scenario import Scenario
from gapcore.reports.amounts import cash, overflow, waste_figure
from gapcore.reports.places import coordinates, offset, place
from gapcore.reports.titles import (
    action_title,
    band_titles,
    baseline_title,
    cost_title,
    waste_title,
)

DEMAND_TITLES = {"low": msg("Low"), "normal": msg("Normal"), "high": msg("High")}
_SITES_AT_RISK = 5


@dataclass(frozen=True)
class TextTable:
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]  # a cell may have several lines
    text_columns: int = 1  # the rest hold numbers, and align right


def walks_table(scenario: Scenario, flows: Flows) -> TextTable:
    instance = scenario.instance
    columns = [
        [
            *map(amount, (*walks.residents_by_band, walks.unserved)),
            metres(walks.percentile_90_m),
            metres(walks.longest_m),
        ]
        for walks in (fairness.walks(instance, f) for f in (scenario.baseline_flows, flows))
    ]
    *within, beyond = band_titles(instance)
    titles = [
        *(msg("Residents who walk: {band}", band=band) for band in within),
        msg("Residents beyond the walking norm: {band}", band=beyond),
        msg("Residents unserved"),
        msg("Nine in ten walk at most"),
        msg("Longest walk"),
    ]
    return against_baseline(scenario, "", titles, *columns)


def shift_sentence(scenario: Scenario, flows: Flows) -> Message:
    generators = scenario.instance.generators
    shift = fairness.shift(scenario.instance, scenario.baseline_flows, flows)
    own, outside = (
        generators.residents * each for each in (~generators.outside, generators.outside)
    )
    better, worse = own @ shift.better, own @ shift.worse
    sentence = msg(
        "{better:,.0f} residents walk less; {worse:,.0f} walk further.", better=better, worse=worse
    )
    if own @ shift.service_changed:
        sentence = msg(
            "{better:,.0f} residents walk less or gain service; {worse:,.0f} walk further or "
            "lose it.",
            better=better,
            worse=worse,
        )
    if not generators.outside.any():
        return sentence
    return msg(
        "{own} Outside the area, {better:,.0f} gain and {worse:,.0f} lose.",
        own=sentence,
        better=outside @ shift.better,
        worse=outside @ shift.worse,
    )


def loss_sentence(scenario: Scenario, flows: Flows) -> Message:
    """Return how much further the losers walk, inside the area and out."""
    shift = fairness.shift(scenario.instance, scenario.baseline_flows, flows)
    weights = scenario.instance.generators.residents * (shift.worse & ~shift.service_changed)
    floor = msg("Changes under {least:g} m are not counted.", least=fairness.NOTICEABLE_M)
    if not weights.any():
        return floor
    return msg(
        "Those who walk further add {mean:,.0f} m on average, and {most:,.0f} m at most. {floor}",
        mean=np.average(shift.longer_m, weights=weights),
        most=shift.longer_m[weights > 0].max(),
        floor=floor,
    )


def changes_sentence(scenario: Scenario, chosen: ScoredPlan) -> Message:
    due = bill(scenario.instance, chosen.plan)
    return msg(
        "Containers kept: {kept:,}. Moved: {moved:,}. Added: {added:,}. Removed: {removed:,}. The "
        "most useful tasks come first, and a place is cleared before it is filled.",
        kept=due.kept,
        moved=due.moved,
        added=due.bought,
        removed=due.removed,
    )


def work_order_table(instance: Instance, changes: Changes) -> TextTable:
    def end(row: int | None) -> Text:
        return "–" if row is None else _lines(place(instance, row), coordinates(instance, row))

    names = list(dict.fromkeys(name for task in changes.tasks for name in task.labels))

    def what(task: Task) -> Text:
        action = action_title(task)
        if task.origin is not None and task.destination is not None:
            action = msg("Move {offset}", offset=offset(instance, task.origin, task.destination))
        labels = " · ".join(task.labels.get(name) or "–" for name in names)
        return _lines(action, bin_title(task.bin), labels if task.labels else "")

    along = zip(changes.tasks, figures_along(instance, changes.tasks), strict=True)
    rows = [
        [
            str(number),
            what(task),
            end(task.origin),
            end(task.destination),
            metres(after.mean_walk_m),
            waste_figure(instance, after),
        ]
        for number, (task, after) in enumerate(along, 1)
    ]
    afterwards = (
        msg("{figure} after", figure=x) for x in (msg("Mean walk"), waste_title(instance))
    )
    header = [
        msg("No."),
        _lines(msg("Task"), " · ".join(names)),
        msg("From"),
        msg("To"),
        *afterwards,
    ]
    return TextTable(header, rows, text_columns=4)


def robustness_table(scenario: Scenario, baseline: Robustness, plan: Robustness) -> TextTable:
    """Return a row for each demand. The paper's model adds its own figure."""
    paper = scenario.instance.model == "paper"

    def column(result: Robustness) -> list[Text]:
        return [
            *(overflow(each.overflow_share) for each in result.by_demand.values()),
            *(amount(result.by_demand[name].sites_overflowing) for name in ("normal", "high")),
            *([percent(result.by_demand["high"].collected_share)] if paper else []),
        ]

    titles = [
        msg("Overflow at low demand ({change:+.0%})", change=DEMANDS["low"] - 1),
        msg("Overflow at normal demand"),
        msg("Overflow at high demand ({change:+.0%})", change=DEMANDS["high"] - 1),
        msg("Sites overflowing on an average day"),
        msg("Sites overflowing at high demand"),
        *([msg("Collected at high demand, if people do walk on")] if paper else []),
    ]
    return against_baseline(scenario, "", titles, column(baseline), column(plan))


def fullest_sites_table(scenario: Scenario, baseline: Robustness, plan: Robustness) -> TextTable:
    """Return the sites most at risk of overflowing: the plan's first, then today's."""
    rows = list(
        dict.fromkeys(
            row for each in (plan, baseline) for row in each.sites_at_risk(_SITES_AT_RISK)
        )
    )

    def column(result: Robustness) -> list[Text]:
        return [
            Message("{chance:.0%}", {"chance": result.chance[row]}) if result.used[row] else "–"
            for row in rows
        ]

    names = [place(scenario.instance, row) for row in rows]
    heading = msg("Most at risk: chance of overflowing")
    return against_baseline(scenario, heading, names, column(baseline), column(plan))


def comparison_table(scenario: Scenario, plans: Sequence[tuple[Text, ScoredPlan]]) -> TextTable:
    """Return today's layout and the given plans side by side, under the present assumptions."""
    instance = scenario.instance
    named = [(baseline_title(scenario), scenario.known_baseline), *plans]

    def column(scored: ScoredPlan) -> list[Text]:
        figures, due = scored.figures, bill(instance, scored.plan)
        walks = fairness.walks(instance, assign(instance, scored.plan))
        cost = cash(instance, figures.model_cost)
        return [
            cash(instance, due.total),
            msg("about {amount}", amount=cost) if figures.estimated else cost,
            amount(due.moved),
            metres(figures.mean_walk_m),
            waste_figure(instance, figures),
            amount(walks.residents_by_band[-1]),
            amount(walks.unserved),
            amount(scored.plan.counts.sum()),
            amount(figures.stops),
        ]

    titles = [
        msg("New money now"),
        cost_title(instance),
        msg("Containers moved"),
        msg("Mean walk"),
        waste_title(instance),
        msg("Residents beyond the walking norm: {band}", band=band_titles(instance)[-1]),
        msg("Residents unserved"),
        msg("Containers"),
        msg("Truck stops"),
    ]
    rows = zip(titles, *(column(scored) for _, scored in named), strict=True)
    return TextTable(["", *(name for name, _ in named)], list(rows))


def against_baseline(
    scenario: Scenario,
    heading: Text,
    titles: Sequence[Text],
    baseline: Sequence[Text],
    plan: Sequence[Text],
) -> TextTable:
    header = [heading, baseline_title(scenario), msg("Plan")]
    return TextTable(header, list(zip(titles, baseline, plan, strict=True)))


def _lines(*lines: Text) -> Message:
    values = {f"line{k}": line for k, line in enumerate(lines) if line}
    return Message("\n".join(f"{{{name}}}" for name in values), values)
