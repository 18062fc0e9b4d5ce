"""Several neighbourhoods built as one instance, with no cut between them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy import sparse

from gapcore.areas.equipment import suggested_profile, with_equipment
from gapcore.areas.named import Area, area_request
from gapcore.areas.options import BuildOptions
from gapcore.errors import GapError, ResidentsUnknownError
from gapcore.messages import msg
from gapcore.model import Instance, Plan, assign
from gapcore.model.arrays import Floats, Ints
from gapcore.progress import Progress

WALKING_NORM_M = 150.0  # Amsterdam's, and the last band of "who walks how far"
_OUTLINE_DEGREES = 0.00005  # about 5 m


@dataclass(frozen=True)
class Service:
    """What a layout gives the residents of one neighbourhood."""

    residents: float
    containers: int
    mean_walk_m: float | None  # of those with a container in reach; None if nobody has one
    beyond_norm: float  # residents, the unserved among them
    unserved: float
    overflow_share: float  # of their waste, that of the unserved included

    def rounded(self) -> dict[str, float | None]:
        """Return the figures as the files give them, by column."""
        return {
            "containers": self.containers,
            "mean_walk_m": self.mean_walk_m and round(self.mean_walk_m, 2),
            "over_150_m": round(self.beyond_norm),
            "unserved": round(self.unserved),
            "overflow_share": round(self.overflow_share, 4),
        }


@dataclass(frozen=True, eq=False)
class Together:
    instance: Instance
    names: tuple[str, ...]
    residents: sparse.csr_array  # by neighbourhood and generator: a street may be a border
    site_area: Ints  # the neighbourhood that a site is in or nearest to

    def service(self, plan: Plan) -> list[Service]:
        """Score a layout as one city, and give each neighbourhood its residents' part."""
        flows, generators = assign(self.instance, plan), self.instance.generators
        spilt = flows.overflow_m3 / np.where(flows.load_m3 > 0, flows.load_m3, np.inf)
        lost_m3 = flows.uncollected_m3 + np.bincount(
            flows.generator, flows.waste_m3 * spilt[flows.site], len(generators)
        )
        served = np.isfinite(flows.walk_m)
        columns = (
            np.ones(len(generators)),
            served,
            np.nan_to_num(flows.walk_m),
            ~(flows.walk_m <= WALKING_NORM_M),
            ~served,
            lost_m3 / np.where(generators.waste_m3 > 0, generators.waste_m3, np.inf),
        )
        sums = self.residents @ np.column_stack(columns)
        containers = np.bincount(self.site_area, plan.counts.sum(axis=1), len(self.names))
        return [
            Service(
                everyone,
                int(count),
                walked / near if near else None,
                far,
                unserved,
                lost / everyone if everyone else 0.0,
            )
            for (everyone, near, walked, far, unserved, lost), count in zip(
                sums.tolist(), containers, strict=True
            )
        ]


def by_city(areas: Iterable[Area]) -> list[list[Area]]:
    """Group the neighbourhoods by their city folder, and leave out the presets."""
    cities: dict[object, list[Area]] = {}
    for area in areas:
        if area.preset is None:
            cities.setdefault(area.city, []).append(area)
    return list(cities.values())


def outlines(areas: Sequence[Area]) -> list[list[Floats]]:
    """Return each neighbourhood's rings as (lon, lat) rows, simplified for drawing."""
    shapes = shapely.simplify([area.boundary for area in areas], _OUTLINE_DEGREES)
    rings = (shapely.get_rings(shapely.get_parts(shapely.get_parts(shape))) for shape in shapes)
    return [[shapely.get_coordinates(ring) for ring in each] for each in rings]


def build_together(
    areas: Sequence[Area], equipment: str | None, progress: Progress, *, new_sites: bool
) -> Together:
    """Build the union of some neighbourhoods of one city, open at its edge.

    It is under the street model, by default with the equipment that Explore opens on. Without
    `new_sites`, today's containers are the only sites, which is enough to score today.
    """
    from gapcore.builder.build import instance_from_request

    union = shapely.union_all([area.boundary for area in areas])
    whole = replace(areas[0].within(union), title=areas[0].group)
    request = area_request(whole, progress, options=BuildOptions(equipment=equipment))
    request = replace(request, whole_city=True, new_sites=new_sites)
    stated = np.array([area.residents or np.nan for area in areas])
    try:
        instance = instance_from_request(replace(request, residents=_total(stated)), progress)
    except ResidentsUnknownError:
        if np.isnan(stated).all():
            raise
        stated = np.nan_to_num(stated)  # such as a park, for which the file gives no count
        instance = instance_from_request(replace(request, residents=_total(stated)), progress)

    if profile := suggested_profile(instance):
        instance = with_equipment(instance, profile)
    homes, sites = instance.homes, instance.sites
    assert homes is not None
    where = (_area_of(areas, homes.lon, homes.lat), homes.generator)
    residents = sparse.csr_array((homes.residents, where), (len(areas), len(instance.generators)))
    if not np.isnan(stated).all():
        instance, residents = _with_stated_totals(instance, residents, stated)
    return Together(
        replace(instance, homes=None, model="street"),
        tuple(area.title for area in areas),
        residents,
        _area_of(areas, sites.lon, sites.lat),
    )


def no_containers(areas: Sequence[Area]) -> GapError:
    return GapError(
        msg(
            "No container is known in {name}, so there is no layout to start from. Add the "
            "city's list of containers.",
            name=areas[0].title if len(areas) == 1 else areas[0].group,
        )
    )


def _total(stated: Floats) -> float | None:
    return None if np.isnan(stated).any() else float(stated.sum())


def _area_of(areas: Sequence[Area], lon: Floats, lat: Floats) -> Ints:
    """Return the neighbourhood that holds each point, else the nearest. Of two, the smaller."""
    found = np.full(len(lon), -1, dtype=np.int32)
    outlines = shapely.from_wkb([area.boundary.wkb for area in areas])  # ours to prepare
    shapely.prepare(outlines)
    for number in np.argsort(-shapely.area(outlines), kind="stable"):
        west, south, east, north = outlines[number].bounds
        rows = np.flatnonzero((lon >= west) & (lon <= east) & (lat >= south) & (lat <= north))
        found[rows[shapely.intersects_xy(outlines[number], lon[rows], lat[rows])]] = number
    rest = np.flatnonzero(found < 0)
    found[rest] = shapely.STRtree(outlines).nearest(shapely.points(lon[rest], lat[rest]))
    return found


def _with_stated_totals(
    instance: Instance, residents: sparse.csr_array, stated: Floats
) -> tuple[Instance, sparse.csr_array]:
    """Scale each neighbourhood to the count in its file, as its own instance does."""
    built = residents.sum(axis=1)
    scale = np.where(np.isnan(stated), 1.0, stated / np.where(built > 0, built, np.inf))
    residents = sparse.csr_array(sparse.diags_array(scale) @ residents)
    generators = instance.generators
    people = np.where(generators.outside, generators.residents, residents.sum(axis=0))
    waste_m3 = people * instance.assumptions.waste_m3_per_resident
    generators = replace(generators, residents=people, waste_m3=waste_m3)
    return replace(instance, generators=generators), residents
