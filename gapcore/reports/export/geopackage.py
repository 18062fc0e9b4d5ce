"""A GeoPackage with a layer each for the plan, the tasks and the route."""

import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from gapcore import routing
from gapcore.messages import printable
from gapcore.model import Instance, ScoredPlan
from gapcore.planning.changes import changes
from gapcore.planning.scenario import Scenario
from gapcore.reports import assumptions, headline
from gapcore.reports.export.records import Column, Records, plan_records, work_order_records

_DTYPES: dict[type, Any] = {str: object, int: np.int32, float: np.float64}
_ROUTE = (
    Column("route_m", "", float),
    Column("stops", "", int),
    Column("fraction", ""),
)


def geopackage(scenario: Scenario, chosen: ScoredPlan, language: str = "en") -> bytes:
    """A task is a point where it ends, with both of its ends as attributes.

    An area with no roads has an empty route layer.
    """
    instance, plan = scenario.instance, chosen.plan
    tasks = changes(instance, plan).tasks
    sites, work = (
        plan_records(instance, plan, language),
        work_order_records(instance, tasks, language),
    )
    work = Records(
        [*work.columns, Column("action", "")],
        [{**row, "action": task.action} for row, task in zip(work.rows, tasks, strict=True)],
    )
    ends = ["from" if task.destination is None else "to" for task in tasks]
    at = [(row[f"{e}_lon"], row[f"{e}_lat"]) for row, e in zip(work.rows, ends, strict=True)]
    layers = {
        "plan": ("Point", sites, [shapely.Point(row["lon"], row["lat"]) for row in sites.rows]),
        "tasks": ("Point", work, [shapely.Point(position) for position in at]),
        "route": ("LineString", *_route(instance, chosen)),
    }
    texts = [
        headline.summary(scenario, scenario.routed(plan)),
        *headline.warnings(scenario, chosen),
        *(note.message for note in assumptions.notes(scenario)),
    ]
    credits = " · ".join(assumptions.credits_of(instance))
    about = {"credits": credits, "notes": "\n".join(text.render(language) for text in texts)}
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "plan.gpkg"
        for name, (kind, records, shapes) in layers.items():
            description = printable(f"{instance.name}. {credits}")
            _write_layer(path, name, kind, records, shapes, description, about)
        return path.read_bytes()


def _route(instance: Instance, chosen: ScoredPlan) -> tuple[Records, list[Any]]:
    route = routing.route(instance, chosen.plan) if instance.roads else None
    if route is None or not len(route.path):
        return Records(_ROUTE, []), []
    row = {
        "route_m": round(route.metres, 1),
        "stops": len(route.stops),
        "fraction": instance.fraction,
    }
    return Records(_ROUTE, [row]), [shapely.LineString(route.path)]


def _write_layer(
    path: Path,
    name: str,
    kind: str,
    records: Records,
    shapes: Sequence[Any],
    description: str,
    about: dict[str, str],
) -> None:
    from pyogrio import raw  # GDAL is slow to load

    raw.write(
        str(path),
        shapely.to_wkb(np.array(shapes, dtype=object)),
        [
            np.array([row.get(column.key) for row in records.rows], dtype=_DTYPES[column.kind])
            for column in records.columns
        ],
        [column.key for column in records.columns],
        layer=name,
        driver="GPKG",
        geometry_type=kind,
        crs="EPSG:4326",
        layer_metadata=about,
        dataset_options={"VERSION": "1.3"},  # GIS programs older than 2023 warn about 1.4
        layer_options={"DESCRIPTION": description},
    )
