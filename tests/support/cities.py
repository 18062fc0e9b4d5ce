"""A made-up city folder in which containers are worth moving."""

import shapely

from tests.support.towns import at, box, line, placed

_TOML = """name = "Made-up Port"
credit = "Made-up data"

[neighbourhoods]
file = "neighbourhoods.geojson"
name = "name"

[streets]
file = "streets.geojson"
name = "name"

[population]
file = "census.geojson"
residents = "souls"

[homes]
file = "doors.csv"

[containers]
file = "containers.csv"
"""


def write_large_city(folder):
    """Three neighbourhoods in a row: with containers to spare, with too few, and with none."""
    folder.mkdir()
    parts = [box(-10, -10, 450, 310), box(450, -10, 850, 310), box(850, -10, 1510, 310)]
    lines = {f"Made-up Street {y}": line((0, y), (1500, y)) for y in range(0, 301, 100)}
    lines |= {f"Made-up Avenue {x}": line((x, 0), (x, 300)) for x in range(0, 1501, 100)}
    for name, layer in (
        ("neighbourhoods", placed(parts, name=["Peñón", "Centre", "Far Fields"])),
        ("census", placed(parts, souls=[1000, 1100, 500])),
        ("streets", placed(list(map(shapely.LineString, lines.values())), name=list(lines))),
    ):
        (folder / f"{name}.geojson").write_text(layer.frame.to_json(drop_id=True))
    doors = [at(x, y + 6) for x in range(12, 1500, 25) for y in range(0, 301, 100)]
    (folder / "doors.csv").write_text("lon,lat\n" + "".join(f"{x:.6f},{y:.6f}\n" for x, y in doors))
    spots = [(x + dx, y) for x in (40, 240) for y in (2, 102, 302) for dx in (0, 15)]
    spots += [(340, 202), (420, 2), (520, 2), (540, 2), (620, 102), (640, 102), (560, 302)]
    rows = ("{:.6f},{:.6f},C-{}\n".format(*at(*spot), k) for k, spot in enumerate(spots))
    (folder / "containers.csv").write_text("lon,lat,container_id\n" + "".join(rows))
    (folder / "city.toml").write_text(_TOML, encoding="utf-8")
    return folder
