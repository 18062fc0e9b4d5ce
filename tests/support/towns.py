"""Made-up OpenStreetMap data, as the elements of an Overpass reply."""

import itertools
import math
from xml.sax.saxutils import quoteattr

import geopandas
import shapely

from gapcore.readers.layers import Placed
from gapcore.readers.upload import Upload

BLOCK_DEGREES = 0.001  # 111 m at the equator
# Metres in a degree at the equator, east and north.
EAST_M, NORTH_M = 111_319.49, 110_574.28
ORIGIN = (-20.0, 0.01)  # in the Atlantic, where no real town is


class Town:
    """Nodes at one position are one node."""

    def __init__(self):
        self._nodes, self._others = {}, []

    def node(self, position, **tags):
        lon, lat = (round(value, 7) for value in position)
        new = {"type": "node", "id": len(self._nodes) + 1, "lon": lon, "lat": lat, "tags": {}}
        node = self._nodes.setdefault((lon, lat), new)
        node["tags"] |= tags
        return node["id"]

    def way(self, positions, **tags):
        nodes = [self.node(position) for position in positions]
        return self._add(type="way", nodes=nodes, tags=tags)

    def multipolygon(self, outer, inner, **tags):
        rings = (("outer", outer), ("inner", inner))
        members = [{"type": "way", "ref": self.way(ring), "role": role} for role, ring in rings]
        self._add(type="relation", members=members, tags={"type": "multipolygon", **tags})

    @property
    def elements(self):
        return [*self._nodes.values(), *sorted(self._others, key=lambda e: e["type"] != "way")]

    def upload(self):
        return Upload("made-up.osm", osm_xml(self.elements))

    def _add(self, **element):
        self._others.append({"id": len(self._others) + 1, **element})
        return len(self._others)


def at(x, y):
    """The position that many metres east and north of ORIGIN."""
    return ORIGIN[0] + x / EAST_M, ORIGIN[1] + y / NORTH_M


def line(*points_m):
    return [at(x, y) for x, y in points_m]


def square(x, y, side_m):
    return line((x, y), (x + side_m, y), (x + side_m, y + side_m), (x, y + side_m), (x, y))


def box(west, south, east, north):
    return shapely.box(*at(west, south), *at(east, north))


def placed(shapes, **columns):
    """As if read from a city's file. A pair of numbers is a point, in metres."""
    shapes = [shapely.Point(at(*s)) if isinstance(s, tuple) else s for s in shapes]
    frame = geopandas.GeoDataFrame(columns, geometry=shapes, crs=4326)
    return Placed(frame, "made-up.csv", len(shapes), {}, "EPSG:4326", False, ())


def grid(bounds, *, streets=True, buildings=True):
    """Blocks of flats on a lattice that covers the world, so that any bounds show the same town."""
    west, south, east, north = (value / BLOCK_DEGREES for value in bounds)
    columns = range(math.floor(west + 1e-6), math.ceil(east - 1e-6) + 1)
    rows = range(math.floor(south + 1e-6), math.ceil(north - 1e-6) + 1)
    town = Town()

    def position(column, row):
        return column * BLOCK_DEGREES, row * BLOCK_DEGREES

    for row in rows if streets else ():
        ends = [position(column, row) for column in columns]
        town.way(ends, highway="residential", name=f"Made-up Street {row % 100}")
    for column in columns if streets else ():
        ends = [position(column, row) for row in rows]
        town.way(ends, highway="residential", name=f"Made-up Avenue {column % 100}")
    for column, row in itertools.product(columns[:-1], rows[:-1]) if buildings else ():
        for x, y in ((0.4, 0.1), (0.4, 0.7), (0.1, 0.4), (0.7, 0.4)):
            corners = ((0, 0), (0.2, 0), (0.2, 0.2), (0, 0.2), (0, 0))
            ring = [position(column + x + dx, row + y + dy) for dx, dy in corners]
            town.way(ring, building="apartments")
    return town


def osm_xml(elements):
    lines = ['<?xml version="1.0" encoding="UTF-8"?>', '<osm version="0.6">']
    for element in elements:
        kind = element["type"]
        where = f' lon="{element["lon"]}" lat="{element["lat"]}"' if kind == "node" else ""
        lines += [
            f'<{kind} id="{element["id"]}"{where}>',
            *(f'<nd ref="{ref}"/>' for ref in element.get("nodes", ())),
            *(
                f'<member type="way" ref="{member["ref"]}" role="{member["role"]}"/>'
                for member in element.get("members", ())
            ),
            *(f"<tag k={quoteattr(k)} v={quoteattr(v)}/>" for k, v in element["tags"].items()),
            f"</{kind}>",
        ]
    return "\n".join([*lines, "</osm>"]).encode()


CITY_TOML = """format = 1
name = "Made-up City"
credit = "Made-up data"
litres_per_resident_day = 5
days_between_collections = 3

[neighbourhoods]
file = "neighbourhoods.geojson"
name = "barrio"

[streets]
file = "streets.geojson"

[population]
file = "census.geojson"
residents = "souls"

[homes]
file = "doors.csv"

[containers]
file = "containers.csv"
keep = { fraction = "mixed" }
bin = "j2"
"""


def write_city(folder):
    """A made-up city folder: 300 residents in the west, and 500 in the east."""
    folder.mkdir()
    halves = [box(-10, -10, 250, 210), box(250, -10, 510, 210)]
    lines = [line((0, y), (500, y)) for y in (0, 100, 200)]
    lines += [line((x, 0), (x, 200)) for x in range(0, 501, 100)]
    for name, layer in (
        ("neighbourhoods", placed(halves, barrio=["Peñón West", "East"])),
        ("census", placed(halves, souls=[300, 500])),
        ("streets", placed(list(map(shapely.LineString, lines)))),
    ):
        (folder / f"{name}.geojson").write_text(layer.frame.to_json(drop_id=True))
    doors = [at(x, y + 6) for x in range(15, 500, 30) for y in (0, 100, 200)]
    (folder / "doors.csv").write_text("lon,lat\n" + "".join(f"{x:.6f},{y:.6f}\n" for x, y in doors))
    rows = [(40, 2, "mixed"), (160, 102, "mixed"), (70, 202, "glass"), (420, 102, "mixed")]
    (folder / "containers.csv").write_text(
        "lon,lat,fraction\n"
        + "".join("{:.6f},{:.6f},{}\n".format(*at(x, y), f) for x, y, f in rows)
    )
    (folder / "city.toml").write_text(CITY_TOML, encoding="utf-8")
    return folder
