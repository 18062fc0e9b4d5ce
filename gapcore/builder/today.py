"""Today's containers on the network, inside the boundary and across it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gapcore.builder.containers import ContainerRows
from gapcore.builder.edge import closed_note
from gapcore.builder.network import Network
from gapcore.builder.notes import left_out_notes
from gapcore.builder.request import Request
from gapcore.builder.sites import SnappedPoints, snap_points
from gapcore.builder.sizes import with_containers
from gapcore.geometry import Projection, touching, widened
from gapcore.messages import msg, plural
from gapcore.model import PAPER_BINS, BinType, Catalogue, Container, Instance, Note


@dataclass(frozen=True, eq=False)
class Today:
    rows: ContainerRows
    own: SnappedPoints
    beyond: SnappedPoints  # empty where the edge is closed

    @classmethod
    def of(
        cls, request: Request, rows: ContainerRows, network: Network, projection: Projection
    ) -> "Today":
        inside = touching(rows.points, request.boundary)
        near = np.zeros(len(inside), dtype=bool)
        if request.may_open:
            near = ~inside & touching(rows.points, widened(request.boundary, request.margin_m))
        return cls(
            rows, *(snap_points(rows.points, at, network, projection) for at in (inside, near))
        )

    def placed_in(
        self, instance: Instance, request: Request, own_ids: Sequence[str], ids: Sequence[str]
    ) -> Instance:
        """Return the instance with these containers, its catalogue and its equipment.

        `own_ids` name the sites of `own`. `ids` name those of `beyond`, with "" for one not kept.
        """
        bins, usual, named = _catalogue(request)
        containers = [
            *(replace(c, bin=usual.name) for c in self._each(self.own, own_ids, named)),
            *(replace(c, neighbour_m3=1.0) for c in self._each(self.beyond, ids, named)),
        ]
        if profile := request.equipment:
            instance = replace(
                instance, model="street", equipment=profile.key, currency=profile.currency
            )
        return with_containers(instance, containers, bins, usual)

    def notes(self, request: Request, neighbour_rows: int) -> list[Note]:
        listed, own = request.containers, self.own
        outside = len(self.rows.points) - len(own.rows) - own.far - neighbour_rows
        left_out = left_out_notes(msg("Containers"), listed, outside, own.far)
        if not len(own.rows):
            none = msg(
                "No container is known inside the boundary, so there is no layout for today."
            )
            return [Note(none, warning=listed is not None), *left_out]
        source = _source_note(int(self.rows.count[own.rows].sum()), from_osm=listed is None)
        if len(self.beyond.rows):
            return [source, *left_out]
        return [source, *left_out, closed_note(by_choice=not request.may_open)]

    def _each(
        self, snapped: SnappedPoints, ids: Sequence[str], named: BinType | None
    ) -> Iterator[Container]:
        rows = self.rows
        for row, site in zip(snapped.rows.tolist(), snapped.site.tolist(), strict=True):
            container = Container(ids[site], "", rows.labels[row], float(rows.stated_m3[row]))
            if np.isnan(rows.stated_m3[row]):
                nominal_m3 = float(named.capacity_m3) if named else None
                container = replace(container, stated_m3=nominal_m3, nominal=named is not None)
            if container.site:
                yield from [container] * rows.count[row]


def catalogue_notes(request: Request) -> list[Note]:
    if request.equipment is None or request.bins == PAPER_BINS:
        return []
    mixed = msg(
        "The prices of the city's catalogue are taken to be in {currency}, like the truck's cost.",
        currency=request.equipment.currency,
    )
    return [Note(mixed)]


def _catalogue(request: Request) -> tuple[Catalogue, BinType, BinType | None]:
    """Return the catalogue, its type for an unknown size, and the type that the request names."""
    bins, profile = request.bins, request.equipment
    usual = bins.types[int(bins.capacity_m3.argmax())]
    if profile is not None:
        profile = profile if bins == PAPER_BINS else profile.with_bins(bins)
        bins, usual = profile.bins, profile.usual
    if request.today_bin is None:
        return bins, usual, None
    wanted = request.today_bin.strip().casefold()
    of_paper = profile and wanted in PAPER_BINS.names and wanted not in bins.names
    known = PAPER_BINS if of_paper else bins
    named = known.types[known.index(wanted if of_paper else request.today_bin)]
    return bins, usual if of_paper else named, named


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
