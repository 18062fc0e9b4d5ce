"""A place being put together from a boundary and a city's own files."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, get_args

import shapely

from gapcore.areas.read_options import place_with_surroundings
from gapcore.builder.build import instance_from_request
from gapcore.builder.census import census_extent
from gapcore.builder.request import Request, shapes_of, surroundings
from gapcore.download.nominatim import Place
from gapcore.errors import GapError
from gapcore.geometry import checked_boundary
from gapcore.messages import msg
from gapcore.model import PAPER_BINS, Catalogue, Instance
from gapcore.model.arrays import Floats
from gapcore.progress import Progress
from gapcore.readers import fractions, layers
from gapcore.readers.osm.file import osm_extent, street_outline
from gapcore.readers.osm.formats import is_osm
from gapcore.readers.upload import Upload
from gapcore.workspace.shared import REACH_M

Role = Literal["streets", "containers", "sites", "addresses", "census", "neighbourhoods"]
ROLES: tuple[Role, ...] = get_args(Role)
# The columns that each kind of file may have, besides a position and a name.
_COLUMNS: dict[Role, tuple[str, ...]] = {
    "streets": ("direction",),
    "containers": ("count", "capacity"),
    "sites": ("space",),
    "addresses": ("residents", "door"),
    "census": ("residents",),
    "neighbourhoods": ("residents",),
}


@dataclass(frozen=True, eq=False)
class UploadedFile:
    role: Role
    upload: Upload
    layer: layers.Layer
    choices: layers.Choices

    @classmethod
    def read(cls, role: Role, upload: Upload, part: str | None = None) -> "UploadedFile":
        layer = layers.read_layer(upload, part)
        unused = {name for names in _COLUMNS.values() for name in names} - {*_COLUMNS[role]}
        changes: dict[str, Any] = dict.fromkeys(f"{name}_column" for name in unused)
        if role == "neighbourhoods":
            changes["name_column"] = layers.area_names_column(layer)
        # Flats may share an address, and so a whole row.
        choices = replace(layer.guess, keep_repeats=role == "addresses", **changes)
        return cls(role, upload, layer, choices)

    def with_part(self, part: str) -> "UploadedFile":
        return self.read(self.role, self.upload, part)

    def placed(
        self, area: shapely.Geometry | None, fraction: str, around: shapely.Geometry | None = None
    ) -> layers.Placed:
        """The rows in the area; with `around`, those there too, though the notes omit them."""
        choices = replace(self.choices, fraction=fraction if self.role == "containers" else None)
        return place_with_surroundings(self.layer, choices, area, around)


@dataclass(frozen=True, eq=False)
class OsmFile:
    upload: Upload
    extent: shapely.Geometry
    outline: tuple[Floats, ...]


def read_file(role: Role, upload: Upload, progress: Progress) -> UploadedFile | OsmFile:
    progress.report(0.1, msg("Reading {name}", name=upload.name))
    if role == "streets" and is_osm(upload):
        return OsmFile(upload, osm_extent(upload, progress), street_outline(upload, progress))
    return UploadedFile.read(role, upload)


@dataclass(frozen=True, eq=False)
class Draft:
    name: str = ""
    outline: shapely.Geometry | None = None  # as searched, drawn or uploaded
    place: Place | None = None
    radius_m: float | None = None
    osm: OsmFile | None = None
    files: dict[Role, UploadedFile] = field(default_factory=dict)
    bins: Catalogue = PAPER_BINS
    residents: float | None = None
    osm_containers: bool = True
    fraction: str = fractions.GENERAL
    closed: bool = False  # leave out the containers and homes across the boundary

    @property
    def is_city(self) -> bool:
        return "neighbourhoods" in self.files

    @property
    def title(self) -> str:
        """The typed name, else that of the file that gives the boundary."""
        file = self.files.get("neighbourhoods") or self.osm
        return self.name.strip() or (file.upload.name.split(".")[0][:80] if file else "") or "GAP"

    @property
    def needs_download(self) -> bool:
        return self.osm is None and "streets" not in self.files

    @cached_property
    def boundary(self) -> shapely.Geometry | None:
        """The neighbourhoods together, or the outline, or all that the OSM file covers."""
        if file := self.files.get("neighbourhoods"):
            return file.layer.remembered("union", file.choices, self._all_neighbourhoods)
        return self.osm.extent if self.outline is None and self.osm else self.outline

    def placed(self, role: Role) -> layers.Placed:
        """A file's rows in the area, as its form and the map show them."""
        file = self.files[role]
        area = None if role == "neighbourhoods" else self.boundary

        def place() -> layers.Placed:
            beyond = area is not None and role == "streets"
            return file.placed(surroundings(area) if beyond else area, self.fraction)

        return file.layer.remembered("placed", (file.choices, area, self.fraction), place)

    def with_outline(self, outline: shapely.Geometry) -> "Draft":
        single = self.without("neighbourhoods")
        return replace(single, outline=checked_boundary(outline), place=None, radius_m=None)

    def with_place(self, place: Place, radius_m: float | None = None) -> "Draft":
        typed = self.name not in ("", self.place.name if self.place else "")
        name = self.name if typed else place.name
        outline = place.outline(radius_m)
        single = self.without("neighbourhoods")
        return replace(single, name=name, outline=outline, place=place, radius_m=radius_m)

    def with_file(self, file: UploadedFile | OsmFile) -> "Draft":
        if isinstance(file, OsmFile):
            return replace(self.without("streets"), osm=file)
        return replace(
            self,
            files={**self.files, file.role: file},
            osm=None if file.role == "streets" else self.osm,
            fraction=fractions.GENERAL if file.role == "neighbourhoods" else self.fraction,
        )

    def without(self, role: Role) -> "Draft":
        return replace(
            self,
            files={other: file for other, file in self.files.items() if other != role},
            osm=None if role == "streets" else self.osm,
            fraction=fractions.GENERAL if role == "containers" else self.fraction,
        )

    def build(self, progress: Progress) -> Instance:
        if self.boundary is None:
            raise GapError(msg("Choose the area first: search for it, draw it or upload it."))
        request = Request(
            name=self.title,
            boundary=checked_boundary(self.boundary),
            residents=self.residents,
            bins=self.bins,
            osm_containers=self.osm_containers,
            reach_m=REACH_M,
            closed=self.closed,
        ).for_fraction(self.fraction)
        around = surroundings(request.boundary, request.assumptions.max_walk_m)

        def placed(
            role: Role, area: shapely.Geometry, beyond: shapely.Geometry | None = None
        ) -> layers.Placed | None:
            file = self.files.get(role)
            return file.placed(area, self.fraction, beyond) if file else None

        census = placed("census", request.boundary, around)
        request = replace(
            request,
            streets=self.osm.upload if self.osm else placed("streets", around),
            containers=placed("containers", request.boundary, around),
            sites=placed("sites", request.boundary),
            addresses=placed("addresses", census_extent(census, around) if census else around),
            census=census,
        )
        return instance_from_request(request, progress)

    def _all_neighbourhoods(self) -> shapely.Geometry | None:
        try:
            shapes = shapes_of(self.placed("neighbourhoods"))
        except GapError:
            return None  # its form says why
        polygons = shapes[shapely.area(shapes) > 0]
        return shapely.union_all(polygons) if len(polygons) else None
