"""The open edge: which containers and people across the boundary belong in the instance."""

from dataclasses import dataclass

import numpy as np

from gapcore.messages import msg, plural
from gapcore.model import Assumptions, Note, Pairs
from gapcore.model.arrays import Bools, Floats

# Where more than this share of the outside people who are kept have no container of their own in
# reach, the city's list may stop at the boundary.
_DOUBTFUL_SHARE = 0.5


@dataclass(frozen=True, eq=False)
class Edge:
    """Of all the generators and sites that were measured, those that the instance keeps."""

    generators: Bools
    sites: Bools
    background_m3: Floats  # by site: what the generators that are not kept bring there
    notes: tuple[Note, ...]

    def pairs(self, measured: Pairs) -> Pairs:
        """Return the pairs among what is kept, by its new rows."""
        if self.generators.all() and self.sites.all():
            return measured
        kept = self.generators[measured.generator] & self.sites[measured.site]
        return Pairs(
            (self.generators.cumsum(dtype=np.int32) - 1)[measured.generator[kept]],
            (self.sites.cumsum(dtype=np.int32) - 1)[measured.site[kept]],
            measured.metres[kept],
        )


def open_edge(
    pairs: Pairs,
    residents: Floats,
    outside: Bools,
    *,
    in_use: Bools,
    neighbour: Bools,
    assumptions: Assumptions,
) -> Edge:
    """Choose the outside generators that a plan can affect, and the neighbours of all kept.

    `in_use` and `neighbour` are by site: it holds a container today; it is across the boundary.
    """
    if not neighbour.any():
        return Edge(~outside, ~neighbour, np.zeros(len(neighbour)), ())
    generator, site, metres = pairs.generator, pairs.site, pairs.metres
    limit_m, choice_m = assumptions.max_walk_m, assumptions.choice_m

    def nearest_m(sites: Bools) -> Floats:
        least = np.full(len(outside), np.inf)
        np.minimum.at(least, generator[sites[site]], metres[sites[site]])
        return least

    today_m, area_m, neighbour_m = map(nearest_m, (in_use, ~neighbour, neighbour))
    # No plan moves a neighbour, so a site that is `choice_m` further than one never gets their
    # waste. Those with no container in reach today are served in another way, and lose nothing.
    affected = (
        outside & (area_m <= limit_m) & (area_m < neighbour_m + choice_m) & (today_m <= limit_m)
    )
    kept = affected | ~outside
    # The second term keeps today's walk right if the limit is raised later.
    usable = kept[generator] & ((metres <= limit_m) | (metres < today_m[generator] + choice_m))
    sites = ~neighbour | (np.bincount(site[usable], minlength=len(neighbour)) > 0)

    # The street model's sharing rule, for everyone else.
    rest = ~kept[generator] & in_use[site] & (metres <= limit_m)
    source = generator[rest]
    weight = np.maximum(1 - (metres[rest] - today_m[source]) / choice_m, 0.0)
    share = weight / np.bincount(source, weight)[source]
    brought = np.bincount(site[rest], residents[source] * share, len(neighbour))
    notes = _notes(
        int(np.count_nonzero(sites & neighbour)),
        residents[affected].sum(),
        residents[affected & (neighbour_m > limit_m)].sum(),
    )
    return Edge(kept, sites, brought.astype(float) * assumptions.waste_m3_per_resident, notes)


def closed_note(*, by_choice: bool) -> Note:
    if by_choice:
        return Note(
            msg(
                "Containers outside the boundary are left out, so today's walks near its edge may "
                "be overstated."
            )
        )
    return Note(
        msg(
            "No container is known across the boundary, so the area is planned on its own. If "
            "there are some, today's walks near its edge are overstated."
        )
    )


def _notes(neighbours: int, people: float, dependent: float) -> tuple[Note, ...]:
    kept = plural(
        "Across the boundary: {count:,} site with containers, which no plan changes, and "
        "{people:,.0f} people whom a plan can affect. They count in the walk and the overflow.",
        "Across the boundary: {count:,} sites with containers, which no plan changes, and "
        "{people:,.0f} people whom a plan can affect. They count in the walk and the overflow.",
        neighbours,
        people=people,
    )
    if dependent <= max(_DOUBTFUL_SHARE * people, 1):
        return (Note(kept),)
    doubt = msg(
        "{count:,.0f} people across the boundary have no container in reach but this area's, and "
        "are counted as using those. If the list of containers stops at the boundary, build the "
        "area with a closed edge.",
        count=dependent,
    )
    return Note(kept), Note(doubt, warning=True)
