"""The containers of the fractions that are not being planned, and the space that they keep."""

from dataclasses import dataclass

import numpy as np
import shapely

from gapcore.builder.containers import ContainerRows
from gapcore.builder.network import Network
from gapcore.builder.sites import SiteSpots, snap_points
from gapcore.geometry import Projection, touching
from gapcore.model import OtherContainer
from gapcore.model.arrays import Bools, Floats
from gapcore.readers.fractions import GENERAL

# All assumed. A container of unknown size takes the ground of a usual side-loading one.
FOOTPRINT_M2 = 2.5
_M2_PER_M3 = 0.8
_LEAST_FOOTPRINT_M2 = 0.5
AT_SITE_M = 5.0
# The kerb beside a general-waste container is taken to have room for one more of any type.
BESIDE_M2 = 3.0


@dataclass(frozen=True, eq=False)
class OtherFractions:
    """Those inside the boundary."""

    rows: ContainerRows
    inside: Bools
    network: Network
    projection: Projection

    @classmethod
    def of(
        cls, rows: ContainerRows, boundary: shapely.Geometry, network: Network, to: Projection
    ) -> "OtherFractions":
        return cls(rows, touching(rows.points, boundary), network, to)

    def general_waste_sites(self) -> SiteSpots:
        """Return a site at each general-waste container, where a recycling point can go."""
        general = self.inside & np.array([name == GENERAL for name in self.rows.fraction], bool)
        return snap_points(self.rows.points, general, self.network, self.projection).sites

    def placed_at(self, sites: SiteSpots) -> tuple[tuple[OtherContainer, ...], Floats]:
        """Return the containers, and the square metres that they take at each site."""
        rows, kept = self.rows, np.flatnonzero(self.inside)
        if not len(kept):
            return (), np.zeros(len(sites))
        points = self.projection.to_metres(rows.points[kept])
        direct_m, site = sites.nearest(shapely.get_coordinates(points))
        # A generated site lies on the street's axis, and stands for the kerb beside it.
        spots = self.network.nearest(points)
        feet = shapely.line_interpolate_point(self.network.lines[spots.piece], spots.along_m)
        along_m, on_axis = sites.nearest(shapely.get_coordinates(feet))
        at_kerb = (along_m <= AT_SITE_M) & (spots.setback_m <= 3 * AT_SITE_M)
        site = np.where(direct_m <= AT_SITE_M, site, np.where(at_kerb, on_axis, -1))
        by_size_m2 = np.maximum(rows.stated_m3[kept] * _M2_PER_M3, _LEAST_FOOTPRINT_M2)
        taken_m2 = np.nan_to_num(by_size_m2, nan=FOOTPRINT_M2) * rows.count[kept]
        ids, lon_lat = [*sites.ids, ""], shapely.get_coordinates(rows.points[kept]).round(6)
        containers = tuple(
            OtherContainer(lon, lat, rows.fraction[row], ids[at])
            for row, at, (lon, lat) in zip(kept.tolist(), site, lon_lat.tolist(), strict=True)
            for _ in range(rows.count[row])
        )
        by_site_m2 = np.bincount(site[site >= 0], taken_m2[site >= 0], len(sites))
        return containers, by_site_m2.astype(float)
