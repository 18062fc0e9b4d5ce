"""One HTML file for a council: it needs no network, and prints on A4."""

from typing import Any

from gapcore.messages import Message, msg
from gapcore.model import Front, Instance, ScoredPlan, assign
from gapcore.planning.changes import changes
from gapcore.planning.robustness import robustness
from gapcore.planning.scenario import Scenario
from gapcore.reports import assumptions, headline, scenes, tables
from gapcore.reports.front import cut_caption, front_legend, plans_above_share
from gapcore.reports.html import render_template
from gapcore.reports.shapes import Scene, legend
from gapcore.reports.svg import front_svg, map_svg


def report_html(
    scenario: Scenario,
    chosen: ScoredPlan,
    front: Front | None,
    language: str = "en",
    proof: Message | None = None,
) -> bytes:
    instance, plan = scenario.instance, chosen.plan
    flows, work = assign(instance, plan), changes(instance, plan)
    alternatives = [scored.figures for scored in plans_above_share(scenario, front or ())]
    return render_template(
        "report.html",
        language,
        title=msg("Bin plan for {area}", area=instance.name),
        area=assumptions.area_sentence(instance),
        summary=headline.summary(scenario, chosen.figures),
        cards=headline.cards(scenario, chosen),
        warnings=headline.warnings(scenario, chosen),
        proof=proof,
        layouts=_pair(
            instance,
            language,
            scenes.baseline_scene(scenario),
            scenes.layout_scene(msg("Plan"), instance, plan, flows),
        ),
        front_svg=front_svg(scenario, alternatives, chosen.figures, language),
        front_legend=front_legend(scenario),
        front_caption=cut_caption(),
        shift=tables.shift_sentence(scenario, flows),
        walks=tables.walks_table(scenario, flows),
        effects=_pair(
            instance,
            language,
            scenes.shift_scene(scenario, plan, flows),
            scenes.changes_scene(instance, work),
        ),
        variation=assumptions.variation_sentence(),
        robustness=tables.robustness_table(
            scenario, robustness(instance, scenario.baseline.plan), robustness(instance, plan)
        ),
        notes=assumptions.notes(scenario),
        catalogue=assumptions.catalogue_table(instance.bins),
        changes=tables.changes_sentence(scenario, chosen, work),
        work_order=tables.work_order_table(instance, work),
        credits=instance.credits,
        odbl_url=assumptions.odbl_url(instance),
    ).encode()


def _pair(instance: Instance, language: str, *pair: Scene) -> dict[str, Any]:
    return {
        "maps": [(scene.title, map_svg(instance, scene, language)) for scene in pair],
        "legend": legend(*pair),
    }
