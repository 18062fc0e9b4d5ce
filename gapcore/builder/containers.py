"""Today's containers as plain rows, from the city's list or from OpenStreetMap."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from gapcore.builder.request import Request
from gapcore.errors import GapError
from gapcore.geometry import points_of
from gapcore.messages import msg
from gapcore.model.arrays import Floats, Ints, Shapes
from gapcore.readers.map_data import MapData

if TYPE_CHECKING:
    from geopandas import GeoDataFrame

MAX_CONTAINERS = 500_000


@dataclass(frozen=True, eq=False)
class ContainerRows:
    """Points in degrees, each with one container or more."""

    points: Shapes
    count: Ints
    stated_m3: Floats  # of one container; NaN where the source does not say
    fraction: Sequence[str]
    labels: Sequence[Mapping[str, str]]


def container_rows(request: Request, osm: MapData | None) -> tuple[ContainerRows, ContainerRows]:
    """Return the containers of the fraction to plan, and those of the others."""
    if (listed := request.containers) is not None:
        others = listed.frame[:0] if listed.others is None else listed.others
        return _listed(listed.frame, request.fraction), _listed(others, request.fraction)
    mapped = osm.all_containers if osm and request.osm_containers else ()
    rows = [(each.point, name, each.osm_id) for each in mapped for name in each.fractions]
    return (
        _mapped([row for row in rows if row[1] == request.fraction]),
        _mapped([row for row in rows if row[1] != request.fraction]),
    )


def _listed(frame: "GeoDataFrame", fraction: str) -> ContainerRows:
    numbers = frame.reindex(columns=["count", "capacity_m3"]).astype(float)
    count = numbers["count"].fillna(1).round().to_numpy()
    if count.sum() > MAX_CONTAINERS:
        raise GapError(
            msg(
                "The list counts {count:,.0f} containers here, and the limit is {limit:,}. Check "
                "its column of counts.",
                count=count.sum(),
                limit=MAX_CONTAINERS,
            )
        )
    frame, held = frame[count > 0], count > 0
    return ContainerRows(
        points_of(np.asarray(frame.geometry.array)),
        count[held].astype(np.int32),
        numbers["capacity_m3"].to_numpy()[held].round(6),
        list(frame.get("fraction", [fraction] * len(frame))),
        list(frame.get("labels", [{}] * len(frame))),
    )


def _mapped(rows: list[tuple[object, str, str]]) -> ContainerRows:
    return ContainerRows(
        np.array([point for point, _, _ in rows], dtype=object),
        np.ones(len(rows), dtype=np.int32),
        np.full(len(rows), np.nan),
        [name for _, name, _ in rows],
        [{"osm_id": osm_id} for _, _, osm_id in rows],
    )
