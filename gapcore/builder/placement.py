"""Putting an area's homes, containers and sites on its walking network."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gapcore.builder.access import find_access
from gapcore.builder.candidates import Candidates, find_candidates
from gapcore.builder.containers import container_rows
from gapcore.builder.gather import Sources
from gapcore.builder.generators import GeneratorSpots, group_by_corner, group_by_piece
from gapcore.builder.homes import HomePoints, find_homes
from gapcore.builder.network import Network, network_from_lines
from gapcore.builder.other_fractions import OtherFractions
from gapcore.builder.request import belt_m
from gapcore.builder.roads import roads_from_lines
from gapcore.builder.sites import FAR_FROM_STREET_M, SiteSpots, listed_sites
from gapcore.builder.street_lines import joined_lines
from gapcore.builder.today import Today
from gapcore.geometry import Projection, widened
from gapcore.messages import msg
from gapcore.model import Note, Roads
from gapcore.model.arrays import Bools
from gapcore.progress import Progress
from gapcore.readers.map_data import StreetLines
from gapcore.readers.upload import Upload


@dataclass(frozen=True, eq=False)
class Placement:
    """Everything on the network, in metres, with all that was found across the boundary."""

    projection: Projection
    network: Network
    roads: Roads | None
    homes: HomePoints
    generators: GeneratorSpots
    candidates: Candidates
    today: Today
    others: OtherFractions
    access_notes: list[Note]

    @cached_property
    def sites(self) -> SiteSpots:
        """The area's own, then those of the containers across the boundary."""
        return self.candidates.sites + self.today.beyond.sites

    @property
    def neighbour(self) -> Bools:
        return np.arange(len(self.sites)) >= len(self.candidates.sites)

    @property
    def in_use(self) -> Bools:
        """Which sites hold a container today."""
        in_use = self.neighbour
        in_use[self.candidates.today_row] = True
        return in_use


def place(sources: Sources, progress: Progress) -> Placement:
    request, osm = sources.request, sources.osm
    projection = Projection(request.boundary)
    progress.raise_if_cancelled()
    progress.report(0.4, msg("Joining the streets"))
    streets, roads = _streets(sources, projection)
    network = network_from_lines(streets, projection.to_metres(request.boundary), projection)

    progress.raise_if_cancelled()
    progress.report(0.5, msg("Placing homes and sites"))
    planned, other_rows = container_rows(request, osm)
    today = Today.of(request, planned, network, projection)
    others = OtherFractions.of(other_rows, request.boundary, network, projection)
    # With no container known across the boundary, its people would all be sent to the area's.
    outside_m = belt_m(request.assumptions.max_walk_m) if len(today.beyond.rows) else 0.0
    homes = find_homes(request, osm, network, projection, outside_m)
    listed, served = None, today.own.sites + today.beyond.sites
    if request.sites is not None:
        listed = listed_sites(request.sites, request.boundary, network, projection)
        served += listed.sites
    access = find_access(homes.points, network, osm, served.spots.piece, projection)
    access_notes = access.notes(~homes.outside)
    # Outside, a home far from every street is one whose street is not on the map.
    mapped = ~homes.outside | (access.spots.setback_m <= FAR_FROM_STREET_M) | access.private
    homes, doors = homes[mapped], access.spots[mapped]

    progress.raise_if_cancelled()
    candidates = find_candidates(
        sources,
        network,
        roads,
        projection,
        listed=listed,
        today=today.own.sites,
        general=others.general_waste_sites(),
        homes=doors[~homes.outside],
    )
    if request.detail == "corners":
        generators = group_by_corner(homes, doors, network, candidates.sites)
    else:
        generators = group_by_piece(homes, doors, network)
    return Placement(
        projection, network, roads, homes, generators, candidates, today, others, access_notes
    )


def _streets(sources: Sources, projection: Projection) -> tuple[StreetLines, Roads | None]:
    request = sources.request
    if sources.osm is not None:
        return sources.osm.streets, sources.osm.roads if request.new_sites else None
    assert request.streets is not None
    assert not isinstance(request.streets, Upload)
    around = widened(request.boundary, request.margin_m)
    streets, direction = joined_lines(request.streets, around, projection)
    if not (request.new_sites and len(direction)):
        return streets, None
    return streets, roads_from_lines(streets.lines, direction, projection)
