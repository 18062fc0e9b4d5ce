"""Sites on the network, and the points of a city's files that become sites."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from scipy.spatial import KDTree

from gapcore.builder.network import Network, Spots, group_points
from gapcore.builder.request import column_of, names_of, shapes_of
from gapcore.errors import GapError
from gapcore.geometry import Projection, points_of, touching
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats, Ints, Shapes

if TYPE_CHECKING:
    from gapcore.readers.layers import Placed

SAME_SITE_M = 3.0
FAR_FROM_STREET_M = 75.0


@dataclass(frozen=True, eq=False)
class SiteSpots:
    """Sites on the network, in metres."""

    ids: Shapes
    xy: Floats
    spots: Spots
    street: Shapes
    space_m2: Floats  # NaN where the standard space applies

    @classmethod
    def at(cls, xy: Floats, spots: Spots, network: Network) -> "SiteSpots":
        """Return standard sites with no ids yet."""
        ids = np.full(len(xy), "", dtype=object)
        return cls(ids, xy, spots, network.names[spots.piece], np.full(len(xy), np.nan))

    def __len__(self) -> int:
        return len(self.xy)

    def __getitem__(self, rows: Ints | Bools | slice) -> "SiteSpots":
        return SiteSpots(
            self.ids[rows], self.xy[rows], self.spots[rows], self.street[rows], self.space_m2[rows]
        )

    def __add__(self, other: "SiteSpots") -> "SiteSpots":
        return SiteSpots(
            np.concatenate([self.ids, other.ids]),
            np.concatenate([self.xy, other.xy]),
            self.spots + other.spots,
            np.concatenate([self.street, other.street]),
            np.concatenate([self.space_m2, other.space_m2]),
        )

    def numbered(self, prefix: str, first: int = 0) -> "SiteSpots":
        ids = [f"{prefix}{number}" for number in range(first, first + len(self))]
        return replace(self, ids=np.array(ids, dtype=object))

    def nearest(self, xy: Floats) -> tuple[Floats, Ints]:
        """Return the metres from each position to its nearest site, and that site's row."""
        return KDTree(self.xy).query(xy)


@dataclass(frozen=True, eq=False)
class SnappedPoints:
    """Points of a file on the network. Those that stand together make one site."""

    sites: SiteSpots
    rows: Ints  # the points that were kept
    site: Ints  # the site of each of those
    far: int  # how many were too far from any street


def listed_sites(
    placed: "Placed", boundary: shapely.Geometry, network: Network, projection: Projection
) -> SnappedPoints:
    """Return the city's own candidates. Of several on a spot, the first gives name and space."""
    points = points_of(shapes_of(placed))
    snapped = snap_points(points, touching(points, boundary), network, projection)
    if not len(snapped.sites):
        raise GapError(msg("No candidate site in the file is beside a street of this area."))
    first = snapped.rows[np.unique(snapped.site, return_index=True)[1]]
    names = names_of(placed)[first]
    sites = replace(
        snapped.sites,
        street=np.where(names != "", names, snapped.sites.street),
        space_m2=column_of(placed, "space_m2", np.nan)[first],
    )
    return replace(snapped, sites=sites)


def snap_points(
    points: Shapes, wanted: Bools, network: Network, projection: Projection
) -> SnappedPoints:
    """Snap the wanted ones of some points in degrees to the network."""
    points = projection.to_metres(points[wanted])
    spots = network.nearest(points)
    near = spots.setback_m <= FAR_FROM_STREET_M
    xy = shapely.get_coordinates(points[near])
    site = group_points(xy, SAME_SITE_M)
    first = np.unique(site, return_index=True)[1].astype(np.int32)
    return SnappedPoints(
        sites=SiteSpots.at(xy, spots[near], network)[first],
        rows=np.flatnonzero(wanted)[near].astype(np.int32),
        site=site,
        far=int(np.count_nonzero(~near)),
    )
