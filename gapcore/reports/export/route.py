"""The truck's route as CSV, GeoJSON and GPX."""

import json
from collections.abc import Iterator
from xml.etree import ElementTree

from gapcore.formats.csv import csv_text
from gapcore.messages import printable
from gapcore.model import Instance
from gapcore.model.roads import DECIMALS
from gapcore.routing import Route

STOP_COLUMNS = ("order", "site", "lon", "lat", "street", "reachable")
_GPX_NAMESPACE = "http://www.topografix.com/GPX/1/1"


def route_csv(instance: Instance, route: Route) -> str:
    """A row for each stop, in the order of the visits."""
    rows = [(*row, "yes" if reachable else "no") for *row, reachable in _stops(instance, route)]
    return csv_text(STOP_COLUMNS, rows)


def route_geojson(instance: Instance, route: Route) -> str:
    """The line that the truck drives, then a point for each stop."""
    features = [
        _feature("Point", [lon, lat], order=order, site=site, street=street, reachable=reachable)
        for order, site, lon, lat, street, reachable in _stops(instance, route)
    ]
    if len(route.path):
        line = route.path.round(DECIMALS).tolist()
        features.insert(0, _feature("LineString", line, route_m=round(route.metres, 1)))
    collection = {
        "type": "FeatureCollection",
        "name": instance.name,
        "credits": instance.credits,
        "notes": _notes(instance, route),
        "features": features,
    }
    return json.dumps(collection, ensure_ascii=False)


def route_gpx(instance: Instance, route: Route) -> str:
    """A waypoint for each stop, and a track along the roads."""
    gpx = ElementTree.Element("gpx", version="1.1", creator="GAP Planner", xmlns=_GPX_NAMESPACE)
    about = " ".join([*_notes(instance, route), *instance.credits])
    _add_texts(ElementTree.SubElement(gpx, "metadata"), name=instance.name, desc=about)
    for order, site, lon, lat, street, _ in _stops(instance, route):
        _add_texts(_point(gpx, "wpt", lon, lat), name=f"{order}. {site}", desc=street)
    if len(route.path):
        track = ElementTree.SubElement(gpx, "trk")
        _add_texts(track, name=instance.name)
        segment = ElementTree.SubElement(track, "trkseg")
        for lon, lat in route.path.tolist():
            _point(segment, "trkpt", lon, lat)
    ElementTree.indent(gpx)
    return ElementTree.tostring(gpx, encoding="utf-8", xml_declaration=True).decode()


WRITERS = {".csv": route_csv, ".geojson": route_geojson, ".gpx": route_gpx}


def _stops(instance: Instance, route: Route) -> Iterator[tuple[int, str, float, float, str, bool]]:
    sites, stranded = instance.sites, set(route.stranded.tolist())
    for order, row in enumerate(route.stops.tolist(), start=1):
        lon, lat = (round(float(degrees[row]), DECIMALS) for degrees in (sites.lon, sites.lat))
        yield order, sites.ids[row], lon, lat, sites.street[row], row not in stranded


def _notes(instance: Instance, route: Route) -> list[str]:
    made_up = ["The streets are made up."] if instance.schematic else []
    return [*made_up, *map(str, route.messages)]


def _feature(kind: str, coordinates: object, **properties: object) -> dict[str, object]:
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "properties": properties, "geometry": geometry}


def _point(parent: ElementTree.Element, tag: str, lon: float, lat: float) -> ElementTree.Element:
    return ElementTree.SubElement(parent, tag, lat=f"{lat:.7f}", lon=f"{lon:.7f}")


def _add_texts(parent: ElementTree.Element, **texts: str) -> None:
    for tag, text in texts.items():
        if text:
            # XML has no way to write a control character.
            ElementTree.SubElement(parent, tag).text = printable(text)
