"""Finding a place by its name, through Nominatim."""

import contextlib
import json
from dataclasses import dataclass
from typing import Any

import shapely
from shapely.errors import ShapelyError

from gapcore import config
from gapcore.download.fetch import Service, fetch
from gapcore.errors import GapError
from gapcore.geometry import MAX_AREA_KM2, area_km2, circle
from gapcore.messages import msg
from gapcore.progress import Progress

MAX_MATCHES = 10
MAX_NAME_LETTERS = 200
DEFAULT_RADIUS_M = 500.0
# A name may match a fountain or a town hall, whose outline is no area to plan.
SMALLEST_AREA_KM2 = 0.01


@dataclass(frozen=True)
class Place:
    name: str
    title: str  # with its district, city and country
    kind: str  # Nominatim's word for it, such as "suburb"
    lon: float
    lat: float
    boundary: shapely.Geometry | None  # None for a place that is only a point
    size_km2: float | None

    @property
    def too_large(self) -> bool:
        return (self.size_km2 or 0) > MAX_AREA_KM2

    def outline(self, radius_m: float | None = None) -> shapely.Geometry:
        """A circle around the place if a radius is given or it is a point, else its boundary."""
        if radius_m is None and self.boundary is not None:
            return self.boundary
        return circle(self.lon, self.lat, DEFAULT_RADIUS_M if radius_m is None else radius_m)


def search_places(text: str, progress: Progress | None = None) -> list[Place]:
    """The matches, best first. Raises `GapError` if there is none."""
    text = " ".join(text.split())
    if not 0 < len(text) <= MAX_NAME_LETTERS:
        raise GapError(
            msg("Type the name of a place, in at most {limit} letters.", limit=MAX_NAME_LETTERS)
        )

    def require_matches(content: bytes) -> None:
        if not content:
            raise GapError(
                msg(
                    "No place called “{text}” was found. Check the spelling, or add the city and "
                    "the country.",
                    text=text,
                )
            )

    service = Service(config.nominatim_url(), msg("You can draw or upload a boundary instead."))
    job = {"kind": "search", "text": text, "limit": MAX_MATCHES}
    stage = msg("Searching for the place")
    answer = fetch(service, job, stage, progress or Progress(), require_matches)
    return list(dict.fromkeys(_place(match, text) for match in json.loads(answer.content)))


def _place(match: dict[str, Any], text: str) -> Place:
    title = str(match.get("display_name") or text)
    boundary, size_km2 = None, None
    # A missing or broken outline leaves the point.
    with contextlib.suppress(ShapelyError):
        shape = shapely.from_geojson(json.dumps(match.get("geojson")))
        if shape.area and (size := area_km2(shape)) >= SMALLEST_AREA_KM2:
            # A country's outline is only ever drawn, and would stall the page.
            coarse = shape.simplify(shape.area**0.5 / 200) if size > MAX_AREA_KM2 else shape
            boundary, size_km2 = coarse, size
    return Place(
        name=str(match.get("name") or title.split(",")[0]),
        title=title,
        kind=str(match.get("addresstype") or match.get("type") or "").replace("_", " "),
        lon=float(match["lon"]),
        lat=float(match["lat"]),
        boundary=boundary,
        size_km2=size_km2,
    )
