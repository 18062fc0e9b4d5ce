"""Making the instance, in degrees and with its notes, from what was placed and measured."""

import json
from dataclasses import replace

import numpy as np
import shapely

from gapcore.builder import drawing
from gapcore.builder.addresses import cross_streets, door_numbers
from gapcore.builder.edge import Edge
from gapcore.builder.gather import Sources
from gapcore.builder.notes import cut_off_notes, fault_notes, fraction_notes, unreached_notes
from gapcore.builder.other_fractions import BESIDE_M2
from gapcore.builder.placement import Placement
from gapcore.builder.roads import road_note
from gapcore.builder.sites import SiteSpots
from gapcore.builder.today import catalogue_notes
from gapcore.messages import msg
from gapcore.model import Generators, Homes, Instance, Neighbours, Note, Pairs, Sites, Streets
from gapcore.model.arrays import Bools, Floats

OSM_CREDIT = "© OpenStreetMap contributors, ODbL: https://www.openstreetmap.org/copyright"


def assemble(sources: Sources, placement: Placement, edge: Edge, walks: Pairs) -> Instance:
    request, today, own = sources.request, placement.today, placement.candidates.sites
    is_kept = edge.sites[len(own) :]
    neighbours = today.beyond.sites[is_kept].numbered("n")
    neighbour_ids = np.full(len(is_kept), "", dtype=object)
    neighbour_ids[is_kept] = neighbours.ids
    counts = np.bincount(today.beyond.site, today.rows.count[today.beyond.rows], len(is_kept))
    other_containers, taken_m2 = placement.others.placed_at(own)
    network, generators = placement.network, placement.generators
    lived_on = (generators.of_piece >= 0) & ~generators.outside[generators.of_piece]
    cut_off = network.cut_off & network.usable & (network.inside | lived_on)
    instance = Instance(
        generators=_generators(sources, placement, edge.generators),
        sites=_sites(sources, placement, neighbours, taken_m2),
        distances=edge.pairs(walks),
        assumptions=request.assumptions,
        reach_m=request.reach_m,
        name=request.name,
        boundary=json.loads(shapely.to_geojson(request.boundary)),
        streets=None if request.whole_city else _streets(sources, placement, edge, cut_off),
        homes=_homes(placement),
        credits=(*request.credits, *([OSM_CREDIT] if sources.osm else [])),
        # Each container counts as 1 m³ until `placed_in` gives it its size.
        neighbours=Neighbours(
            np.arange(len(own), len(own) + len(neighbours), dtype=np.int32),
            counts[is_kept].astype(float),
            edge.background_m3[len(own) :][is_kept],
        ),
        roads=placement.roads,
        fraction=request.fraction,
        other_containers=other_containers,
    )
    street_of = np.empty(len(generators.xy), dtype=object)
    street_of[generators.member_of] = network.names[generators.members.piece]
    notes = (
        *(
            sources.osm.notes
            if sources.osm
            else [Note(msg("Streets: the city's own street lines."))]
        ),
        *([road_note(placement.roads)] if request.new_sites else []),
        *placement.homes.notes,
        *fault_notes(msg("Streets"), request.streets),
        *fault_notes(msg("Addresses"), request.addresses),
        *fault_notes(msg("Census"), request.census),
        *placement.access_notes,
        *placement.candidates.notes,
        *cut_off_notes(network, cut_off),
        *unreached_notes(instance, street_of[edge.generators]),
        *request.notes,
        *fraction_notes(instance),
        *today.notes(request, int(is_kept[today.beyond.site].sum())),
        *edge.notes,
        *catalogue_notes(request),
    )
    own_ids = own.ids[placement.candidates.today_row].tolist()
    return today.placed_in(replace(instance, notes=notes), request, own_ids, neighbour_ids.tolist())


def _generators(sources: Sources, placement: Placement, kept: Bools) -> Generators:
    spots = placement.generators
    lon, lat = placement.projection.lon_lat(spots.xy[kept]).T.copy()
    residents = spots.residents[kept]
    waste_m3 = residents * sources.request.assumptions.waste_m3_per_resident
    ids = tuple(f"g{k}" for k in range(len(lon)))
    return Generators(ids, lon, lat, residents, waste_m3, spots.outside[kept])


def _sites(
    sources: Sources, placement: Placement, neighbours: SiteSpots, taken_m2: Floats
) -> Sites:
    request, own, network = sources.request, placement.candidates.sites, placement.network
    standard_m2 = request.assumptions.site_space_m2
    least_m2 = placement.candidates.beside_general * min(BESIDE_M2, standard_m2)
    space_m2 = np.maximum(np.nan_to_num(own.space_m2, nan=standard_m2) - taken_m2, least_m2)
    sites, to = own + neighbours, placement.projection
    lon, lat = to.lon_lat(sites.xy).T.copy()
    return Sites(
        tuple(sites.ids),
        lon,
        lat,
        np.concatenate([space_m2.round(6), np.zeros(len(neighbours))]),
        tuple(sites.street),
        listed=~np.isnan(sites.space_m2),
        cross_streets=cross_streets(sites, network) if request.new_sites else (),
        door=door_numbers(sites, network, request, sources.osm, to) if request.new_sites else (),
    )


def _homes(placement: Placement) -> Homes:
    homes, own = placement.homes, ~placement.homes.outside
    lon, lat = placement.projection.lon_lat(shapely.get_coordinates(homes.points[own])).T.copy()
    return Homes(lon, lat, placement.generators.of_home[own], homes.residents[own])


def _streets(sources: Sources, placement: Placement, edge: Edge, cut_off: Bools) -> Streets:
    # The last entry serves the pieces with no generator, whose row is -1.
    row = np.append(np.where(edge.generators, edge.generators.cumsum() - 1, -1), -1)
    generator = row[placement.generators.of_piece].astype(np.int32)
    has_neighbours = (edge.sites & placement.neighbour).any()
    margin_m = drawing.OPEN_MARGIN_M if has_neighbours else drawing.DRAWN_MARGIN_M
    around = placement.projection.to_metres(sources.request.boundary).buffer(margin_m)
    return drawing.drawn_streets(
        placement.network, generator, cut_off, around, placement.projection
    )
