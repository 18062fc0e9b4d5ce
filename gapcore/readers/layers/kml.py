"""KML, as Google Earth, Google My Maps and GIS programs write it. Links are never followed."""

import html
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np
import shapely
from shapely.errors import ShapelyError

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import damaged
from gapcore.readers.layers.cells import gathered
from gapcore.readers.layers.layer import Layer, check_rows
from gapcore.readers.tables.json_records import Record, table_from_records
from gapcore.readers.text import check_document_size, refuse_doctype, unreadable


def layer_from_kml(text: str, name: str) -> Layer:
    if not re.search(r"<(\w+:)?(kml|Document|Folder|Placemark)\b", text[:5000]):
        raise unreadable(name)
    check_document_size(text, name)
    refuse_doctype(text, name)
    placemarks = list(_placemarks(_parsed(text.strip(), name)))
    if not placemarks:
        raise GapError(
            msg(
                "{name} holds no places. If it only links to a map on the web, export the map's "
                "data instead.",
                name=name,
            )
        )
    check_rows(name, len(placemarks))
    shapes = np.fromiter((_shape(mark) for mark, _ in placemarks), object, len(placemarks))
    table = table_from_records(name, [_attributes(*entry) for entry in placemarks])
    return Layer(table, None if shapely.is_missing(shapes).all() else shapes)


def _parsed(text: str, name: str) -> Element:
    """Without namespaces, since many files use prefixes that they never declare."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler = lambda tag, given: builder.start(tag.rpartition(":")[2], given)
    parser.EndElementHandler = lambda tag: builder.end(tag.rpartition(":")[2])
    parser.CharacterDataHandler = builder.data
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        raise damaged(name) from error
    return builder.close()


def _placemarks(root: Element) -> Iterator[tuple[Element, str]]:
    """Each placemark in order, with the name of its folder: often the waste fraction."""
    waiting = [(root, "")]
    while waiting:
        element, folder = waiting.pop()
        if element.tag == "Placemark":
            yield element, folder
            continue
        if element.tag == "Folder":
            folder = element.findtext("name") or folder
        waiting += [(child, folder) for child in reversed(element)]


def _attributes(mark: Element, folder: str) -> Record:
    description = mark.findtext("description") or ""
    fields = _html_table(description)
    record = {
        "id": mark.get("id"),
        "name": mark.findtext("name"),
        "folder": folder,
        "description": None if fields else _without_tags(description),
        **fields,
        **{data.get("name", ""): data.findtext("value") for data in mark.iter("Data")},
        **{data.get("name", ""): data.text for data in mark.iter("SimpleData")},
    }
    return {title: value for title, value in record.items() if value}


def _html_table(description: str) -> Record:
    """ArcGIS puts the attributes in the description, as a table of two columns."""
    rows = (re.split(r"(?i)<t[dh]\b[^<>]*>", row)[1:] for row in re.split("(?i)<tr", description))
    return {_without_tags(row[0]): _without_tags(row[1]) for row in rows if len(row) == 2}


def _without_tags(text: str) -> str:
    return " ".join(html.unescape(re.sub("<[^<>]*>", " ", text)).split())


def _shape(mark: Element) -> shapely.Geometry | None:
    try:
        parts = [shapely.Point(_positions(point)[0]) for point in mark.iter("Point")]
        parts += [shapely.LineString(_positions(line)) for line in mark.iter("LineString")]
        for polygon in mark.iter("Polygon"):
            outer = _positions(polygon.findall("outerBoundaryIs/LinearRing")[0])
            holes = map(_positions, polygon.findall("innerBoundaryIs/LinearRing"))
            parts.append(shapely.Polygon(outer, list(holes)))
        parts = parts or [shapely.Polygon(_positions(ring)) for ring in mark.iter("LinearRing")]
    except (ValueError, IndexError, ShapelyError):
        return None
    return parts[0] if len(parts) == 1 else gathered(parts)


def _positions(element: Element) -> list[tuple[float, float]]:
    text = " ".join((element.findtext("coordinates") or "").split())
    tuples = (position.split(",") for position in re.sub(" ?, ?", ",", text).split())
    return [(float(x), float(y)) for x, y, *_ in tuples]
