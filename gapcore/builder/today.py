"""Today's containers as a plan, each with the capacity that it really has."""

from dataclasses import dataclass

import numpy as np
from scipy.spatial import KDTree

from gapcore.builder.network import Network
from gapcore.builder.notes import left_out_notes
from gapcore.builder.request import Request, column_of, shapes_of
from gapcore.builder.sites import SAME_SITE_M, SiteSpots, locate
from gapcore.errors import GapError
from gapcore.geometry import Projection
from gapcore.messages import msg, plural
from gapcore.model import BinType, Catalogue, Note, Plan
from gapcore.model.arrays import Floats, Ints
from gapcore.model.bins import MAX_BIN_TYPES
from gapcore.readers.map_data import MapData


@dataclass(frozen=True, eq=False)
class Today:
    """The sites and the catalogue, with whatever today's containers add to them."""

    sites: SiteSpots
    bins: Catalogue
    plan: Plan | None
    notes: tuple[Note, ...]


def place_today(
    request: Request, osm: MapData | None, sites: SiteSpots, network: Network, to: Projection
) -> Today:
    listed, bins = request.containers, request.bins
    usual = bins.types[
        int(bins.capacity_m3.argmax())
        if request.today_bin is None
        else bins.index(request.today_bin)
    ]
    if listed is not None:
        shapes, counts = shapes_of(listed), column_of(listed, "count", 1)
        size_m3 = column_of(listed, "capacity_m3", np.nan)
    else:
        shapes = osm.containers if osm and request.osm_containers else np.empty(0, dtype=object)
        counts, size_m3 = np.ones(len(shapes)), np.full(len(shapes), np.nan)
    shapes, size_m3, counts = shapes[counts > 0], size_m3[counts > 0], counts[counts > 0]
    located = locate(shapes, request.boundary, network, to)
    left_out = left_out_notes(msg("Containers"), listed, located.outside, located.far)
    counts, size_m3 = counts[located.rows].round().astype(np.int32), size_m3[located.rows]
    if not counts.any():
        none = msg("No container is known inside the boundary, so there is no layout for today.")
        return Today(sites, bins, None, (Note(none, warning=listed is not None), *left_out))

    unsized = np.isnan(size_m3)
    bins, column = _with_sizes(bins, np.where(unsized, usual.capacity_m3, size_m3), usual)
    sites, row = _with_sites(sites, located.sites, always_nearest=request.detail == "corners")
    held = np.zeros((len(sites), len(bins)), dtype=np.int32)
    np.add.at(held, (row[located.site], column), counts)
    notes = [_source_note(int(counts.sum()), from_osm=listed is None)]
    if unsized.any():
        assumed = plural(
            "{count:,} container has no stated size, and counts as type {name} ({size:g} m³).",
            "{count:,} containers have no stated size, and count as type {name} ({size:g} m³).",
            int(counts[unsized].sum()),
            name=usual.name,
            size=usual.capacity_m3,
        )
        notes.append(Note(assumed))
    if added := bins.names[len(request.bins) :]:
        priced = msg(
            "Sizes in use today were added to the catalogue: {names}. Their price and space are "
            "in proportion to those of the nearest size. Correct them if you know better.",
            names=added,
        )
        notes.append(Note(priced, warning=True))
    edge = msg(
        "Containers outside the boundary are left out, so today's walks near its edge may be "
        "overstated."
    )
    return Today(sites, bins, Plan(held), (*notes, *left_out, Note(edge)))


def _source_note(count: int, *, from_osm: bool) -> Note:
    if from_osm:
        doubt = plural(
            "Today: {count:,} container found in OpenStreetMap. That is probably incomplete, so "
            "bring the city's own list before comparing with today.",
            "Today: {count:,} containers found in OpenStreetMap. That is probably incomplete, so "
            "bring the city's own list before comparing with today.",
            count,
        )
        return Note(doubt, warning=True)
    return Note(
        plural(
            "Today: {count:,} container from the city's file.",
            "Today: {count:,} containers from the city's file.",
            count,
        )
    )


def _with_sizes(bins: Catalogue, size_m3: Floats, usual: BinType) -> tuple[Catalogue, Ints]:
    """The catalogue with a type for every size, and the column of each container."""
    sizes, size_of = np.unique(size_m3.round(6), return_inverse=True)
    types, columns = list(bins), []
    for size in sizes.tolist():
        # The usual type comes first, since two types may share a capacity.
        nearest = min((usual, *bins), key=lambda kind: abs(kind.capacity_m3 - size))
        if abs(nearest.capacity_m3 - size) > 1e-6:
            scale = size / nearest.capacity_m3
            cost, space_m2 = round(nearest.cost * scale, 2), round(nearest.space_m2 * scale, 6)
            nearest = BinType(f"{size * 1000:g} L", cost, size, space_m2)
            types.append(nearest)
        columns.append(types.index(nearest))
    if len(types) > MAX_BIN_TYPES:
        raise GapError(
            msg(
                "Today's containers come in {count:,} sizes that the catalogue lacks, and it can "
                "hold {limit} types. Check the size column, or give all containers one size.",
                count=len(types) - len(bins),
                limit=MAX_BIN_TYPES,
            )
        )
    return Catalogue(tuple(types)), np.array(columns, dtype=np.int32)[size_of]


def _with_sites(
    sites: SiteSpots, containers: SiteSpots, *, always_nearest: bool
) -> tuple[SiteSpots, Ints]:
    """The sites with one for each container that stands at none, and the row of each container."""
    if not len(sites):
        return containers, np.arange(len(containers), dtype=np.int32)
    metres, row = KDTree(sites.xy).query(containers.xy)
    apart = (metres > SAME_SITE_M) & (not always_nearest)
    row[apart] = len(sites) + np.arange(np.count_nonzero(apart))
    return sites + containers[apart], row
