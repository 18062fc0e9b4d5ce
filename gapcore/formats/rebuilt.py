"""Fitting a saved plan to an area that was built again, with other sites or another catalogue."""

from collections.abc import Iterable, Mapping

import numpy as np

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import PAPER_BINS, Instance
from gapcore.model.bins import SPACE_TOLERANCE_M2
from gapcore.model.ground import METRES_PER_DEGREE

MAX_SHIFT_M = 50.0  # the longest piece of street

Bins = Mapping[str, Mapping[str, int]]  # by site and type


class NearbySites:
    """The area's sites around each of a file's own, none of whose ids the area has."""

    def __init__(self, instance: Instance, positions: Mapping[str, tuple[float, float]]) -> None:
        self._instance, self._furthest_m = instance, 0.0
        self._near: dict[str, list[tuple[float, int]]] = {}
        sites = instance.sites
        for site, (lon, lat) in positions.items():
            east = (sites.lon - lon) * np.cos(np.radians(sites.lat))
            metres = METRES_PER_DEGREE * np.hypot(east, sites.lat - lat)
            rows = np.flatnonzero(metres <= MAX_SHIFT_M)
            self._near[site] = list(zip(metres[rows].tolist(), rows.tolist(), strict=True))

    @classmethod
    def if_renamed(
        cls, instance: Instance, positions: Mapping[str, tuple[float, float]]
    ) -> "NearbySites | None":
        """Return None unless all the ids are unknown, and some of their places are in the area."""
        if any(site in instance.sites.rows for site in positions):
            return None
        nearby = cls(instance, positions)
        return nearby if any(nearby._near.values()) else None

    def moved(self, bins: Bins) -> dict[str, dict[str, int]]:
        """Put each site's bins on the nearest site with room, the shortest shifts first."""
        catalogue, sites = self._instance.bins, self._instance.sites
        left = {
            site: sum(n * catalogue.space_m2[catalogue.index(name)] for name, n in held.items())
            for site, held in bins.items()
            if any(held.values())
        }
        free_m2 = sites.space_m2.copy()
        moved: dict[str, dict[str, int]] = {}
        pairs = sorted(
            (metres, row, site) for site in left for metres, row in self._near.get(site, ())
        )
        for metres, row, site in pairs:
            if site in left and left[site] <= free_m2[row] + SPACE_TOLERANCE_M2:
                free_m2[row] -= left.pop(site)
                self._furthest_m = max(self._furthest_m, metres)
                held = moved.setdefault(sites.ids[row], {})
                held |= {name: held.get(name, 0) + count for name, count in bins[site].items()}
        if left:
            raise GapError(
                msg(
                    "This area has no site called {site}, and none with room within {metres:g} m "
                    "of its place.",
                    site=next(iter(left)),
                    metres=MAX_SHIFT_M,
                )
            )
        return moved

    def note(self, name: str) -> Message:
        return msg(
            "{name} was made before this area's sites changed. Its bins were put on the nearest "
            "sites with room, up to {metres:,.0f} m away, so its figures may differ.",
            name=name,
            metres=self._furthest_m,
        )


def refuse_paper_bins(instance: Instance, names: Iterable[str], file_name: str) -> None:
    """Raise if a file uses the paper's bin types where a profile has replaced them."""
    unknown = set(names) - set(instance.bins.names)
    if instance.equipment and unknown and unknown <= set(PAPER_BINS.names):
        raise GapError(
            msg(
                "{name} uses the paper's bin types ({names}), and this area has other equipment. "
                "Choose the paper's model and bins under Assumptions, or build the area without "
                "--equipment.",
                name=file_name,
                names=sorted(unknown),
            )
        )
