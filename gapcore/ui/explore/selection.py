"""The sites that are selected on the map, and the outlines that are drawn there."""

from collections.abc import Iterable
from dataclasses import replace

import shapely

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.planning.project import Project
from gapcore.ui.widgets.context import PageContext

_MOST_CORNERS = 500


def rows(context: PageContext, project: Project) -> list[int] | None:
    """The rows of the selected sites; None while the site panel is closed."""
    key, names = context.get("sites") or (None, ())
    if key != context.workspace.key:
        return None
    known = project.area.sites.rows
    found = [known[name] for name in names if name in known]
    return found if found or context.get("several") else None


def names(context: PageContext, project: Project) -> list[str]:
    return [project.area.sites.ids[row] for row in rows(context, project) or ()]


def select(context: PageContext, sites: Iterable[str], *, several: bool) -> None:
    chosen = list(dict.fromkeys(sites))
    context.set(sites=(context.workspace.key, chosen), several=several, moving=None)


def close(context: PageContext) -> None:
    context.set(sites=None, several=False, moving=None)


def open_one(context: PageContext, project: Project) -> None:
    """Select one site: the last that was selected, else the plan's first."""
    plan = project.selected.plan if project.selected else project.scenario.baseline_plan
    first = project.area.sites.ids[int(plan.used.argmax())]
    select(context, names(context, project)[-1:] or [first], several=False)


def clicked(context: PageContext, project: Project, site: str, shift: bool = False) -> None:
    """Select a site, add it to the selection, or put the bin that is being moved there."""
    if project.area.sites.row(site) in project.area.neighbours.site:
        raise GapError(msg("That container is outside the area, so no plan changes it."))
    before, is_open = names(context, project), rows(context, project) is not None
    if shift or (is_open and context.get("several")):
        others = [name for name in before if name != site]
        select(context, others if site in before else [*others, site], several=True)
        return
    if (moving := context.get("moving")) and before and before != [site]:
        project.edit(moving, take_from=before[0], put_at=site)
    select(context, [site], several=False)


def outlined(context: PageContext, project: Project, corners: list[list[float]]) -> None:
    """Make a drawn outline a no-go zone, or select the sites in use inside it."""
    purpose = context.get("drawing")
    context.set(drawing=None)
    if not 3 <= len(corners) <= _MOST_CORNERS:
        raise GapError(msg("An outline needs between 3 and {limit} corners.", limit=_MOST_CORNERS))
    zone = tuple((float(lon), float(lat)) for lon, lat in corners)
    if purpose == "zone":
        context.workspace.change(replace(project.settings, zones=(*project.settings.zones, zone)))
        return
    sites, scenario = project.area.sites, project.scenario
    layout = project.selected.plan if project.selected and not scenario.has_today else None
    inside = shapely.intersects_xy(shapely.make_valid(shapely.Polygon(zone)), sites.lon, sites.lat)
    found = (inside & (layout or scenario.baseline_plan).used).nonzero()[0]
    if not len(found):
        raise GapError(msg("No container stands inside that outline."))
    select(context, [*names(context, project), *(sites.ids[row] for row in found)], several=True)
