"""The draft on a map: its boundary, the matches of a search, and each file's rows."""

import contextlib

import numpy as np
import shapely

from gapcore.download.nominatim import Place
from gapcore.errors import GapError
from gapcore.geometry import area_km2
from gapcore.messages import Message, Text, msg
from gapcore.model.arrays import Floats
from gapcore.reports import palette
from gapcore.reports.assumptions import ODBL_URL
from gapcore.reports.shapes import Dots, Lines, MapLayer, Scene, legend
from gapcore.ui.own_city import area
from gapcore.ui.own_city.state import draft_of, keep
from gapcore.ui.widgets import leaflet
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import Draft, Role

_MOST_SHAPES = 5000
_WORLD = (-130.0, -50.0, 150.0, 65.0)
_STYLES: dict[Role, tuple[Message, str, float]] = {
    "streets": (msg("Streets"), palette.MUTED, 1.0),
    "neighbourhoods": (msg("Neighbourhoods"), palette.PLAN, 1.5),
    "census": (msg("Census"), palette.GOOD, 1.2),
    "addresses": (msg("Addresses"), palette.WALK_BANDS[0], 1.5),
    "sites": (msg("Candidate sites"), palette.INK, 3.0),
    "containers": (msg("Containers today"), palette.TODAY, 4.5),
}


def show(context: PageContext, step: str) -> None:
    draft = draft_of(context)
    drawing = step == "area" and context.get("area_way") == "draw"
    searching = step == "area" and context.get("area_way", "search") == "search"
    places = area.matches(context) if searching else []
    scene, extent = context.memo("preview", (draft, *places), lambda: _scene(draft, places))

    def drawn(corners: list[list[float]]) -> None:
        keep(context, draft_of(context).with_outline(shapely.Polygon(corners)))

    leaflet.show(context, "preview", [scene], extent, on_outline=drawn if drawing else None)
    context.html("legend.html", entries=legend(scene))
    if draft.osm or draft.place:
        context.html("credits.html", credits=["© OpenStreetMap contributors"], odbl_url=ODBL_URL)


def _scene(draft: Draft, places: list[Place]) -> tuple[Scene, leaflet.Extent]:
    layers: list[MapLayer] = []
    boundary, framed = draft.boundary, []
    if draft.osm:
        layers.append(Lines(msg("Streets"), palette.MUTED, draft.osm.outline, 1.2))
    if others := [place for place in places if place != draft.place]:
        outlines = _lines(np.array([place.outline() for place in others]))
        layers.append(Lines(msg("Other matches"), palette.EDITED, outlines, 2.0))
    for role, (title, colour, size) in _STYLES.items():
        # A file that cannot be placed yet says so beside its own form.
        with contextlib.suppress(KeyError, GapError):
            placed = draft.placed(role)
            if placed.others is not None and len(placed.others):
                spots = shapely.centroid(np.asarray(placed.others.geometry.array))
                lon, lat = shapely.get_coordinates(spots[:: len(spots) // _MOST_SHAPES + 1]).T
                layers.append(Dots(msg("Other fractions"), palette.MUTED, lon, lat, 2.5))
            shapes = np.asarray(placed.frame.geometry.array)
            if role == "containers":
                shapes = shapely.centroid(shapes)
            framed += [shapely.box(*shapely.total_bounds(shapes))] if len(shapes) else []
            shapes = shapes[:: len(shapes) // _MOST_SHAPES + 1]
            is_point = shapely.get_dimensions(shapes) == 0
            lon, lat = shapely.get_coordinates(shapes[is_point]).T
            layers += [Dots(title, colour, lon, lat, size)] if len(lon) else []
            lines = _lines(shapes[~is_point])
            layers += [Lines(title, colour, lines, size)] if lines else []
    caption: Text = "" if layers else msg("Your area will show here")
    if boundary is not None:
        layers.append(Lines(msg("Boundary"), palette.PLAN, _lines(np.array([boundary])), 4.0))
        caption, framed = Message("{size:,.2f} km²", {"size": area_km2(boundary)}), [boundary]
    extent = shapely.union_all(framed).buffer(0.0005).bounds if framed else _WORLD
    return Scene(caption, layers), extent


def _lines(shapes: np.ndarray) -> list[Floats]:
    parts = shapely.get_parts(shapely.simplify(shapes, 2e-5))
    flat = shapely.get_dimensions(parts) == 2
    lines = [*shapely.get_rings(parts[flat]), *parts[~flat]]
    return [shapely.get_coordinates(line) for line in lines]
