"""The work order, the plan and all that they rest on, as one Excel workbook."""

from collections.abc import Sequence

from gapcore import routing
from gapcore.messages import Text, msg
from gapcore.model import Instance, Plan, ScoredPlan
from gapcore.planning.changes import changes
from gapcore.planning.scenario import Scenario
from gapcore.reports import assumptions, headline, sources, tables
from gapcore.reports.export.records import (
    Column,
    Records,
    located,
    plan_records,
    work_order_records,
)
from gapcore.reports.export.xlsx import Sheet, xlsx

_STOPS = (
    Column("order", msg("Stop"), int),
    Column("place", msg("Place")),
    Column("lat", msg("Latitude"), float),
    Column("lon", msg("Longitude"), float),
    Column("site", msg("Site")),
)


def workbook(scenario: Scenario, chosen: ScoredPlan, language: str = "en") -> bytes:
    instance, plan = scenario.instance, chosen.plan
    work = work_order_records(instance, changes(instance, plan).tasks, language)
    layout = plan_records(instance, plan, language, titled=True)
    sheets = [
        Sheet.of(msg("Work order"), work),
        Sheet.of(msg("Plan"), layout.starting_with(("place", "bin", "count", "lat", "lon"))),
    ]
    if instance.roads is not None:
        sheets.append(Sheet.of(msg("Route"), _stops(instance, plan, language)))
    sheets += [
        _summary(scenario, scenario.routed(plan)),
        assumptions_sheet(instance, [note.message for note in assumptions.notes(scenario)]),
        credits_sheet(instance),
    ]
    return xlsx(sheets, language)


def assumptions_sheet(instance: Instance, notes: Sequence[Text]) -> Sheet:
    rows = [row[1:] for row in sources.assumption_rows(instance)]
    currency = [(msg("Currency"), instance.currency)] if instance.currency else []
    header = [msg("Assumption"), msg("Value"), msg("Origin")]
    return Sheet(msg("Assumptions"), header, [*rows, *currency, (), *((note,) for note in notes)])


def credits_sheet(instance: Instance) -> Sheet:
    lines = [*assumptions.credits_of(instance), msg("Made with GAP Planner.")]
    return Sheet(msg("Credits"), [msg("Credits")], [(line,) for line in lines])


def _summary(scenario: Scenario, chosen: ScoredPlan) -> Sheet:
    instance = scenario.instance
    table = tables.comparison_table(scenario, [(msg("Plan"), chosen)])
    sentences = [
        assumptions.area_sentence(instance),
        headline.summary(scenario, chosen),
        *headline.warnings(scenario, chosen),
    ]
    rows = [*table.rows, (), *((sentence,) for sentence in sentences)]
    return Sheet(msg("Summary"), [instance.name, *table.header[1:]], rows)


def _stops(instance: Instance, plan: Plan, language: str) -> Records:
    stops = enumerate(routing.route(instance, plan).stops.tolist(), 1)
    return Records(_STOPS, [{"order": k, **located(instance, row, language)} for k, row in stops])
