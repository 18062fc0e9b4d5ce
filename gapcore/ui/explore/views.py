"""The views of a plan, and the pair of map scenes for each: the baseline's, then the plan's."""

from dataclasses import replace

from gapcore.messages import Message, msg
from gapcore.model import Flows, Plan, assign
from gapcore.planning.changes import Changes, changes
from gapcore.planning.project import Project
from gapcore.reports import palette, scenes
from gapcore.reports.shapes import Dots, MapLayer, Scene
from gapcore.routing import Route
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import analyses


def titles(project: Project) -> dict[str, Message]:
    instance = project.scenario.instance
    street = instance.model == "street"
    return {
        "walk": msg("Walks"),
        "shift": msg("Who gains"),
        "overflow": msg("Overflow") if street else msg("Will it hold?"),
        "changes": msg("Work order"),
        **({"route": msg("Route")} if instance.roads is not None else {}),
        "sources": msg("Sources"),
    }


def current(context: PageContext, project: Project) -> str:
    view = context.get("map_view")
    return view if view in titles(project) else "walk"


def flows_of(context: PageContext, project: Project, plan: Plan) -> Flows:
    scenario = project.scenario
    return context.memo("flows", (scenario, plan), lambda: assign(scenario.instance, plan))


def changes_of(context: PageContext, project: Project, plan: Plan) -> Changes:
    scenario = project.scenario
    return context.memo("changes", (scenario, plan), lambda: changes(scenario.instance, plan))


def tours_of(context: PageContext, project: Project, plan: Plan) -> list[Route] | None:
    """The baseline's tour and the plan's; None until both are routed."""
    return analyses.tours(context.workspace, project, [project.scenario.baseline_plan, plan])


def scene_pair(
    context: PageContext, project: Project, plan: Plan | None, selected: list[int] | None
) -> list[Scene]:
    """The present view's scenes, with the rules and the selected sites drawn over them."""
    scenario, instance, settings = project.scenario, project.scenario.instance, project.settings
    left, right = _plain_pair(context, project, plan)
    right = _with(right, scenes.rule_layers(scenario, settings.zones, settings.forbidden))
    if selected is None:
        return [left, right]
    right = replace(right, layers=[scenes.candidate_sites(instance), *right.layers])
    if len(selected) == 1:
        flows = flows_of(context, project, plan) if plan else None
        return [
            _with(left, scenes.catchment_layers(instance, scenario.baseline_flows, selected[0])),
            _with(right, scenes.catchment_layers(instance, flows, selected[0])),
        ]
    lon, lat = instance.sites.lon[selected], instance.sites.lat[selected]
    rings = Dots(msg("Selected"), palette.EDITED, lon, lat, 9.0, "ring")
    return [_with(left, [rings]), _with(right, [rings])]


def _plain_pair(context: PageContext, project: Project, plan: Plan | None) -> tuple[Scene, Scene]:
    scenario, instance = project.scenario, project.scenario.instance
    view, before = current(context, project), scenario.baseline_plan
    left = context.memo("baseline", scenario, lambda: scenes.baseline_scene(scenario))
    if plan is None or view == "sources":
        return left, scenes.area_scene(instance)
    title = msg("Edited plan") if project.editing else msg("Plan")
    flows = flows_of(context, project, plan)
    if view == "shift":
        return left, scenes.shift_scene(scenario, plan, flows)
    if view == "changes":
        return left, scenes.changes_scene(instance, changes_of(context, project, plan))
    if view == "overflow":
        return (
            scenes.overflow_scene(left.title, instance, before, scenario.baseline_flows),
            scenes.overflow_scene(title, instance, plan, flows),
        )
    if view == "route":
        if tours := tours_of(context, project, plan):
            return (
                scenes.route_scene(left.title, instance, before, tours[0]),
                scenes.route_scene(title, instance, plan, tours[1]),
            )
        title = msg("Routing the truck…")
    # The page is drawn again when the plan's route or bound arrives.
    return left, context.memo(
        "plan scene",
        (scenario, plan, title),
        lambda: scenes.layout_scene(title, instance, plan, flows),
    )


def _with(scene: Scene, layers: list[MapLayer]) -> Scene:
    return replace(scene, layers=[*scene.layers, *layers]) if layers else scene
