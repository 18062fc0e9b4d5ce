"""An area's streets, buildings and containers from an Overpass server."""

import shapely

from gapcore import config
from gapcore.download.fetch import Service, fetch
from gapcore.geometry import widened
from gapcore.messages import msg
from gapcore.model import Note
from gapcore.progress import Progress
from gapcore.readers.map_data import MapData
from gapcore.readers.osm.elements import Extract
from gapcore.readers.osm.features import FEATURE_KEYS, STREET_KEYS, map_data
from gapcore.readers.osm.tags import CONTAINER_AMENITIES, UNINHABITED
from gapcore.readers.upload import Upload

_FEATURES = {
    "building": True,
    "addr:housenumber": True,
    "landuse": list(UNINHABITED["landuse"]),
    "amenity": [*UNINHABITED["amenity"], *CONTAINER_AMENITIES],
}
# Overpass is slow on a polygon with many corners: ask for a little more, with few of them.
_SLACK_M = 50.0
_SLACK_DEGREES = _SLACK_M / 111_700


def download_map(boundary: shapely.Geometry, margin_m: float, progress: Progress) -> MapData:
    service = Service(config.overpass_url(), msg("You can use an OpenStreetMap file instead."))

    def require_streets(content: bytes) -> None:
        if not content:
            raise service.failure(
                msg("{host} sent no streets for this area. Check its place.", host=service.host)
            )

    progress.report(0.05)
    job = {"kind": "map", "polygon": _outline(boundary, margin_m), "ways": '["highway"]'}
    streets = fetch(service, job, msg("Downloading the streets"), progress, require_streets)
    progress.report(0.25)
    others = {"kind": "map", "polygon": _outline(boundary, 0), "tags": _FEATURES}
    features = fetch(service, others, msg("Downloading the buildings"), progress)

    around = widened(boundary, margin_m)
    elements = [
        element
        for answer, keys in ((streets, STREET_KEYS), (features, FEATURE_KEYS))
        if answer.content
        for element in Extract(Upload(service.host, answer.content), progress).elements(
            keys, around.bounds
        )
    ]
    notes = [Note(msg("Streets: OpenStreetMap, downloaded on {day}.", day=str(streets.day)))]
    if not features.content:
        nothing = msg(
            "{host} sent no buildings, addresses or containers. They may be unmapped, or the "
            "server may be at fault: this does not show that there are none.",
            host=service.host,
        )
        notes.append(Note(nothing, warning=True))
    return map_data(elements, around, tuple(notes))


def _outline(boundary: shapely.Geometry, margin_m: float) -> str:
    return widened(boundary, margin_m + 2 * _SLACK_M).simplify(_SLACK_DEGREES).wkt
