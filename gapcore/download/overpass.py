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
from gapcore.readers.osm.features import FEATURE_TAGS, KEYS, map_data
from gapcore.readers.upload import Upload

# Overpass is slow on a polygon with many corners: ask for a little more, with few of them.
_SLACK_M = 50.0
_SLACK_DEGREES = _SLACK_M / 111_700


def download_map(boundary: shapely.Geometry, margin_m: float, progress: Progress) -> MapData:
    """Download the map of an area, and of a margin around it."""
    otherwise = msg("You can use an OpenStreetMap file instead.")
    service = Service(config.overpass_url(), otherwise, retries=3)
    polygon = widened(boundary, margin_m + 2 * _SLACK_M).simplify(_SLACK_DEGREES).wkt

    def require_streets(content: bytes) -> None:
        if not content:
            raise service.failure(
                msg("{host} sent no streets for this area. Check its place.", host=service.host)
            )

    progress.report(0.05)
    job = {"kind": "map", "polygon": polygon, "ways": '["highway"]'}
    streets = fetch(service, job, msg("Downloading the streets"), progress, require_streets)
    progress.report(0.25)
    others = {"kind": "map", "polygon": polygon, "tags": FEATURE_TAGS}
    features = fetch(service, others, msg("Downloading the buildings"), progress)

    around = widened(boundary, margin_m)
    extracts = [
        Extract(Upload(service.host, reply.content), progress)
        for reply in (streets, features)
        if reply.content
    ]
    # Both replies may hold one element, such as a door on a footway.
    elements = {
        (element.osm_id, element.stretches[0][0]): element
        for extract in extracts
        for element in extract.elements(KEYS, around.bounds)
    }
    notes = [Note(msg("Streets: OpenStreetMap, downloaded on {day}.", day=str(streets.day)))]
    if not features.content:
        nothing = msg(
            "{host} sent no buildings, addresses or containers. They may be unmapped, or the "
            "server may be at fault: this does not show that there are none.",
            host=service.host,
        )
        notes.append(Note(nothing, warning=True))
    return map_data(list(elements.values()), around, tuple(notes))
