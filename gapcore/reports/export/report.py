"""One HTML file for a council: it needs no network, and prints on A4."""

import datetime
from typing import Any

import numpy as np

from gapcore import routing, solvers
from gapcore.messages import Message, msg
from gapcore.model import Flows, Front, Instance, ScoredPlan, assign
from gapcore.planning.changes import Changes, changes
from gapcore.planning.robustness import robustness
from gapcore.planning.scenario import Scenario
from gapcore.reports import assumptions, costs, headline, rules, scenes, sources, tables
from gapcore.reports.front import cut_caption, front_legend, plans_above_share
from gapcore.reports.front_svg import front_svg
from gapcore.reports.html import render_template
from gapcore.reports.shapes import Scene, legend
from gapcore.reports.svg import MapSheet, sheets_for

_WHOLE_PAGE = (780, 940)
_MOST_PLACES_A_SHEET = 240


def report_html(
    scenario: Scenario,
    chosen: ScoredPlan,
    front: Front | None,
    language: str = "en",
    proof: Message | None = None,
    *,
    title: str = "",
    author: str = "",
    date: datetime.date | None = None,
) -> bytes:
    """Return the report. Its first page stands alone; `date` is today's unless given."""
    instance, plan = scenario.instance, chosen.plan
    chosen, used = scenario.routed(plan), plan.used | scenario.baseline_plan.used
    sheet = MapSheet(instance, marked=[*np.flatnonzero(used), *instance.neighbours.site])
    truck = _truck(scenario, chosen, sheet, language)  # first, so that the warnings know the route
    flows, work = assign(instance, plan), changes(instance, plan)
    changed = scenes.changes_scene(instance, work)
    layout = scenes.layout_scene(msg("Plan"), instance, plan, flows)
    about = msg("Container plan for {area}", area=instance.name)
    byline = (
        author.strip(),
        title.strip() and about,
        instance.model == "paper" and headline.MODEL_TITLES["paper"],
        long_date(language, date),
    )
    return render_template(
        "report.html",
        language,
        title=title.strip() or about,
        byline=list(filter(None, byline)),
        area=assumptions.area_sentence(instance),
        summary=headline.summary(scenario, chosen),
        cards=headline.cards(scenario, chosen),
        warnings=headline.warnings(scenario, chosen),
        compared=None if scenario.has_today else assumptions.rule_of_thumb_sentence(instance),
        limits_set=rules.limit_lines(scenario),
        site_rules=rules.site_lines(scenario),
        bill=costs.bill_table(instance, plan),
        cost=costs.cost_table(scenario, chosen),
        shift=tables.shift_sentence(scenario, flows),
        loss=tables.loss_sentence(scenario, flows),
        effects=_maps(sheet, language, changed, scenes.shift_scene(scenario, plan, flows)),
        layouts=_maps(sheet, language, scenes.baseline_scene(scenario), layout),
        walks=tables.walks_table(scenario, flows),
        alternatives=_alternatives(scenario, chosen, front, language),
        proof=proof,
        holding=_holding(scenario, chosen, flows, sheet, language),
        truck=truck,
        limits=assumptions.limits(instance),
        notes=sorted(instance.notes, key=lambda note: not note.warning),
        assumed=sources.assumptions_table(instance),
        changes=tables.changes_sentence(scenario, chosen),
        task_maps=[
            _maps(part, language, changed, numbered=True) for part in _task_sheets(instance, work)
        ],
        work_order=tables.work_order_table(instance, work),
        credits=instance.credits,
        odbl_url=assumptions.odbl_url(instance),
    ).encode()


def long_date(language: str, date: datetime.date | None = None) -> str:
    from babel.dates import format_date  # slow to import

    return format_date(
        date or datetime.date.today(), "long", {"en": "en_GB", "es": "es_UY"}[language]
    )


def _maps(sheet: MapSheet, language: str, *shown: Scene, numbered: bool = False) -> dict[str, Any]:
    return {
        "maps": [(scene.title, sheet.svg(scene, language, numbered=numbered)) for scene in shown],
        "legend": legend(*shown),
    }


def _task_sheets(instance: Instance, work: Changes) -> list[MapSheet]:
    ends = {row for task in work.tasks for row in (task.origin, task.destination)} - {None}
    if not ends:
        return []
    rows, sites = np.array(list(ends)), instance.sites
    sheet = MapSheet(instance, size=_WHOLE_PAGE)
    return sheets_for(sheet, sites.lon[rows], sites.lat[rows], _MOST_PLACES_A_SHEET)


def _alternatives(
    scenario: Scenario, chosen: ScoredPlan, front: Front | None, language: str
) -> dict[str, Any] | None:
    if not front:
        return None
    plans = plans_above_share(scenario, front)
    return {
        "svg": front_svg(scenario, plans, chosen.figures, language),
        "legend": front_legend(scenario),
        "caption": cut_caption(scenario),
        "relaxation": solvers.relaxation(front.method, front.model),
        "estimated": any(scored.figures.estimated for scored in plans),
    }


def _holding(
    scenario: Scenario, chosen: ScoredPlan, flows: Flows, sheet: MapSheet, language: str
) -> dict[str, Any]:
    instance, baseline = scenario.instance, scenario.baseline_plan
    both = robustness(instance, baseline), robustness(instance, chosen.plan)
    title = headline.baseline_title(scenario)
    return {
        "sentence": assumptions.variation_sentence(instance),
        "demands": tables.robustness_table(scenario, *both),
        "sites": tables.fullest_sites_table(scenario, *both),
        "maps": _maps(
            sheet,
            language,
            scenes.overflow_scene(title, instance, baseline, scenario.baseline_flows),
            scenes.overflow_scene(msg("Plan"), instance, chosen.plan, flows),
        ),
    }


def _truck(
    scenario: Scenario, chosen: ScoredPlan, sheet: MapSheet, language: str
) -> dict[str, Any]:
    instance, baseline = scenario.instance, scenario.baseline_plan
    if instance.roads is None:
        return {"table": costs.truck_table(scenario, chosen.plan, (None, None)), "maps": None}
    before, after = routing.route(instance, baseline), routing.route(instance, chosen.plan)
    return {
        "table": costs.truck_table(scenario, chosen.plan, (before, after)),
        "maps": _maps(
            sheet,
            language,
            scenes.route_scene(headline.baseline_title(scenario), instance, baseline, before),
            scenes.route_scene(msg("Plan"), instance, chosen.plan, after),
        ),
    }
