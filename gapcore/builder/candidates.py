"""The area's sites: listed or generated, with those of today's containers, and their ids.

A plan file may name sites by id alone. So the ids s0, s1... are given only where they mean the
same places as in format 1's builds; any other site is p0, p1..., and such a plan is refused.
"""

from dataclasses import dataclass

import numpy as np

from gapcore.builder.clearance import Clearance
from gapcore.builder.gather import Sources
from gapcore.builder.network import Network, Spots
from gapcore.builder.notes import left_out_notes
from gapcore.builder.roads import reached_by_truck
from gapcore.builder.sites import SAME_SITE_M, SiteSpots, SnappedPoints
from gapcore.builder.street_sites import corner_sites, street_sites
from gapcore.errors import GapError
from gapcore.geometry import Projection
from gapcore.messages import msg, plural
from gapcore.model import Note, Roads
from gapcore.model.arrays import Bools, Ints

# The reasons for which format 1's builds left a container out.
_FIRST_REASONS = {"misaligned", "filtered", "no_coordinates", "outside", "repeated"}


@dataclass(frozen=True, eq=False)
class Candidates:
    sites: SiteSpots
    today_row: Ints  # the row of each of today's sites
    beside_general: Bools  # added at a general-waste container, for another fraction
    notes: tuple[Note, ...]


def find_candidates(
    sources: Sources,
    network: Network,
    roads: Roads | None,
    projection: Projection,
    *,
    listed: SnappedPoints | None,
    today: SiteSpots,
    general: SiteSpots,
    homes: Spots,
) -> Candidates:
    """`general` holds the general-waste containers' sites, when another fraction is planned."""
    request, area = sources.request, projection.to_metres(sources.request.boundary)
    at_corners = request.detail == "corners"
    generated = listed is None and not at_corners
    if not request.new_sites:
        sites, general = today[:0], general[:0]
    elif listed is not None:
        sites, general = listed.sites, general[:0]
    elif at_corners:
        sites, general = corner_sites(network, area), general[:0]
    else:
        clearance = Clearance.of(network, sources.osm, request.corner_m, projection)
        sites = street_sites(network, area, homes, clearance, request.corner_m)
    first_ids = _has_first_ids(sources, listed)
    general = general[~_at_any(general, today)]
    if generated and not first_ids:
        # A container keeps its own position, so today's walks do not depend on these sites.
        sites = sites[~_at_any(sites, today + general)]
    offered = len(sites)
    sites, row = _with_today(sites.numbered("s"), today, always_nearest=at_corners)
    left_out = set(request.containers.left_out) if request.containers else set()
    if left_out - _FIRST_REASONS or sources.osm:
        sites = sites[:offered] + sites[offered:].numbered("p", offered)
    else:
        sites = sites.numbered("s")
    placed = len(sites)
    sites += general.numbered("p", placed)

    unreached = np.zeros(len(sites), dtype=bool)
    if request.new_sites and not at_corners:
        unreached = ~reached_by_truck(roads, sites.xy, projection)
        if unreached.all():
            # One-way streets cut off at the map's edge. The route names the stops it cannot reach.
            unreached[:] = False
        unreached[row] = False  # a truck evidently empties today's containers
    kept = ~unreached if generated else np.ones(len(sites), dtype=bool)
    if not (kept.any() or request.new_sites):
        raise GapError(
            msg(
                "No container is known in {name}, so there is no layout to start from. Add the "
                "city's list of containers.",
                name=request.name,
            )
        )
    if not kept.any():
        raise GapError(
            msg("The area has no street where a truck can stop. Bring a file of candidate sites.")
        )
    notes = _notes(sources, listed, int(kept[:offered].sum()), int(unreached[:offered].sum()))
    return Candidates(
        sites[kept] if first_ids else sites[kept].numbered("p"),
        (kept.cumsum(dtype=np.int32) - 1)[row],
        (np.arange(len(sites)) >= placed)[kept],
        notes if request.new_sites else (),
    )


def _has_first_ids(sources: Sources, listed: SnappedPoints | None) -> bool:
    request = sources.request
    if not request.new_sites:
        return False
    if listed is not None:
        return sources.osm is None or not listed.far
    # OpenStreetMap's tags are now read in another way, which changes the pieces of street.
    same_streets = sources.osm is None and not request.may_open
    return same_streets and (request.detail == "corners" or request.corner_m == 0)


def _at_any(sites: SiteSpots, others: SiteSpots) -> Bools:
    return others.nearest(sites.xy)[0] <= SAME_SITE_M


def _with_today(
    sites: SiteSpots, containers: SiteSpots, *, always_nearest: bool
) -> tuple[SiteSpots, Ints]:
    """Add a site for each container that stands at none. Return them, and each one's row."""
    metres, row = sites.nearest(containers.xy)
    apart = metres > (np.finfo(float).max if always_nearest else SAME_SITE_M)
    row[apart] = len(sites) + np.arange(np.count_nonzero(apart))
    return sites + containers[apart], row


def _notes(
    sources: Sources, listed: SnappedPoints | None, count: int, unreached: int
) -> tuple[Note, ...]:
    request = sources.request
    if listed is not None and request.sites is not None:
        outside = len(request.sites.frame) - len(listed.rows) - listed.far
        notes = [
            Note(msg("Sites: {count:,} from the city's file.", count=count)),
            *left_out_notes(msg("Candidate sites"), request.sites, outside, listed.far),
        ]
    elif request.detail == "corners":
        notes = [Note(msg("Sites: {count:,} street corners.", count=count))]
    else:
        along = msg(
            "Sites: {count:,} points along the streets where a truck can stop, at least "
            "{metres:g} m from the centre of a junction. Nobody has checked that each has room.",
            count=count,
            metres=request.corner_m,
        )
        anywhere = msg(
            "Sites: {count:,} corners and points along the streets where a truck can stop. Nobody "
            "has checked that each has room.",
            count=count,
        )
        notes = [Note(along if request.corner_m else anywhere)]
    if unreached and listed is None:
        dropped = plural(
            "{count:,} more point was left out, since a truck cannot reach or leave its road.",
            "{count:,} more points were left out, since a truck cannot reach or leave their roads.",
            unreached,
        )
        notes.append(Note(dropped))
    elif unreached:
        doubt = plural(
            "{count:,} listed site is not beside a road that a truck can reach and leave.",
            "{count:,} listed sites are not beside a road that a truck can reach and leave.",
            unreached,
        )
        notes.append(Note(doubt, warning=True))
    if request.detail == "corners":
        understated = msg(
            "Homes and today's containers were moved to their nearest site, so walks are "
            "understated."
        )
        notes.append(Note(understated, warning=True))
    return tuple(notes)
