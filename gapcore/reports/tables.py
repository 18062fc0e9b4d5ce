"""Tables for people to read: their cells are messages or plain text."""

from collections.abc import Sequence
from dataclasses import dataclass

from gapcore.messages import Message, Text, amount, metres, money, msg, percent
from gapcore.model import Flows, Instance, ScoredPlan, assign
from gapcore.planning import fairness
from gapcore.planning.changes import Changes, still_to_spend
from gapcore.planning.robustness import Robustness
from gapcore.planning.scenario import Scenario
from gapcore.reports.headline import baseline_title

DEMAND_TITLES = {"low": msg("Low"), "normal": msg("Normal"), "high": msg("High")}
ACTION_TITLES = {"move": msg("Move"), "add": msg("Add"), "remove": msg("Remove")}
BAND_TITLES: tuple[Text, ...] = ("0–50 m", "50–100 m", "100–150 m", msg("Over 150 m"))
_FULLEST_SITES = 5


@dataclass(frozen=True)
class TextTable:
    header: Sequence[Text]
    rows: Sequence[Sequence[Text]]
    text_columns: int = 1  # the rest hold numbers, and align right


def site_name(instance: Instance, row: int | None) -> str:
    if row is None:
        return "–"
    street = instance.sites.street[row]
    return f"{street} ({instance.sites.ids[row]})" if street else instance.sites.ids[row]


def walks_table(scenario: Scenario, flows: Flows) -> TextTable:
    columns = [
        [
            *map(amount, (*walks.residents_by_band, walks.unserved)),
            metres(walks.percentile_90_m),
            metres(walks.longest_m),
        ]
        for walks in (
            fairness.walks(scenario.instance, f) for f in (scenario.baseline_flows, flows)
        )
    ]
    titles = [
        *(msg("Residents who walk: {band}", band=band) for band in BAND_TITLES),
        msg("Residents unserved"),
        msg("Nine in ten walk at most"),
        msg("Longest walk"),
    ]
    return TextTable(
        ["", baseline_title(scenario), msg("Plan")], list(zip(titles, *columns, strict=True))
    )


def shift_sentence(scenario: Scenario, flows: Flows) -> Message:
    shift = fairness.shift(scenario.instance, scenario.baseline_flows, flows)
    residents = scenario.instance.generators.residents
    return msg(
        "{worse:,.0f} of {total:,.0f} residents walk further or lose service; {better:,.0f} walk "
        "less or gain it. Changes under {least:g} m are not counted.",
        worse=residents[shift.worse].sum(),
        better=residents[shift.better].sum(),
        total=residents.sum(),
        least=fairness.NOTICEABLE_M,
    )


def changes_sentence(scenario: Scenario, chosen: ScoredPlan, changes: Changes) -> Message:
    return msg(
        "Bins kept: {kept:,}. Moved: {moved:,}. Added: {added:,}. Removed: {removed:,}. The plan "
        "costs {cost} in full; with the bins that the city owns, {to_spend} is still to spend. "
        "Neither figure covers the work of moving bins, or of emptying them.",
        kept=changes.kept.sum(),
        moved=changes.count("move"),
        added=changes.count("add"),
        removed=changes.count("remove"),
        cost=money(chosen.figures.cost),
        to_spend=money(still_to_spend(scenario.instance, chosen.plan)),
    )


def work_order_table(instance: Instance, changes: Changes) -> TextTable:
    rows = [
        [
            ACTION_TITLES[task.action],
            task.bin,
            site_name(instance, task.origin),
            site_name(instance, task.destination),
            "" if task.metres is None else amount(task.metres),
        ]
        for task in changes.tasks
    ]
    header = [msg("Task"), msg("Bin"), msg("From"), msg("To"), msg("Straight line (m)")]
    return TextTable(header, rows, text_columns=4)


def robustness_table(scenario: Scenario, baseline: Robustness, plan: Robustness) -> TextTable:
    columns = [
        [
            percent(share)
            for share in (
                *result.share_by_demand.values(),
                result.share_by_draw.mean(),
                result.share_by_draw.min(),
            )
        ]
        + [metres(result.walk_m_by_demand["high"])]
        for result in (baseline, plan)
    ]
    titles = [
        msg("Low demand (20% less)"),
        msg("Normal demand"),
        msg("High demand (20% more)"),
        msg("Random variation: on average"),
        msg("Random variation: the worst draw"),
        msg("Mean walk at high demand"),
    ]
    header = [msg("Waste collected"), baseline_title(scenario), msg("Plan")]
    return TextTable(header, list(zip(titles, *columns, strict=True)))


def fullest_sites_table(scenario: Scenario, baseline: Robustness, plan: Robustness) -> TextTable:
    """The sites that fill up most often: the plan's first, then today's."""
    rows = dict.fromkeys(
        [*plan.fullest_sites(_FULLEST_SITES), *baseline.fullest_sites(_FULLEST_SITES)]
    )

    def often(result: Robustness, row: int) -> Text:
        return percent(result.full_frequency[row]) if result.used[row] else "–"

    return TextTable(
        [msg("Draws in which the site fills up"), baseline_title(scenario), msg("Plan")],
        [
            [site_name(scenario.instance, row), often(baseline, row), often(plan, row)]
            for row in rows
        ],
    )


def moves_table(scenario: Scenario, curve: Sequence[tuple[int, ScoredPlan]]) -> TextTable:
    rows = [
        [
            amount(limit),
            metres(scored.figures.mean_walk_m),
            percent(scenario.instance.share(scored.figures.collected_m3)),
            amount(scored.figures.stops),
        ]
        for limit, scored in curve
    ]
    header = [msg("Moves allowed"), msg("Mean walk"), msg("Waste collected"), msg("Truck stops")]
    return TextTable(header, rows, text_columns=0)


def comparison_table(scenario: Scenario, plans: Sequence[tuple[Text, ScoredPlan]]) -> TextTable:
    """Today's layout and the given plans side by side, all under the present assumptions."""
    instance = scenario.instance
    named = [(baseline_title(scenario), scenario.baseline), *plans]
    columns = []
    for _, scored in named:
        figures, walks = scored.figures, fairness.walks(instance, assign(instance, scored.plan))
        columns.append(
            [
                money(figures.cost),
                money(still_to_spend(instance, scored.plan)),
                metres(figures.mean_walk_m),
                metres(walks.percentile_90_m),
                metres(walks.longest_m),
                percent(scenario.instance.share(figures.collected_m3)),
                amount(walks.unserved),
                amount(figures.stops),
                amount(scored.plan.moves_from(instance.today) if instance.today else 0),
            ]
        )
    titles = [
        msg("Cost"),
        msg("Still to spend"),
        msg("Mean walk"),
        msg("Nine in ten walk at most"),
        msg("Longest walk"),
        msg("Waste collected"),
        msg("Residents unserved"),
        msg("Truck stops"),
        msg("Containers that leave their site"),
    ]
    return TextTable(["", *(name for name, _ in named)], list(zip(titles, *columns, strict=True)))
