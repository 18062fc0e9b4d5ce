"""A place being put together from a boundary and a city's own files."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import shapely

from gapcore.builder.build import MARGIN_M, build_instance
from gapcore.builder.request import Request
from gapcore.download.nominatim import Place
from gapcore.errors import GapError
from gapcore.geometry import checked_boundary, widened
from gapcore.messages import msg
from gapcore.model import PAPER_BINS, Catalogue, Instance
from gapcore.model.arrays import Floats
from gapcore.progress import Progress
from gapcore.readers import layers
from gapcore.readers.osm.file import osm_extent, street_outline
from gapcore.readers.osm.formats import is_osm
from gapcore.readers.upload import Upload
from gapcore.workspace.shared import REACH_M

Role = Literal["streets", "containers", "sites", "addresses", "census"]
# The columns of amounts that each kind of file may have.
QUANTITIES: dict[Role, tuple[str, ...]] = {
    "streets": (),
    "containers": ("count", "capacity"),
    "sites": ("space",),
    "addresses": ("residents",),
    "census": ("residents",),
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
        unused = {name for names in QUANTITIES.values() for name in names} - {*QUANTITIES[role]}
        blank: dict[str, Any] = dict.fromkeys(f"{name}_column" for name in unused)
        # Flats may share an address, and so a whole row.
        choices = replace(layer.guess, keep_repeats=role == "addresses", **blank)
        return cls(role, upload, layer, choices)

    def with_part(self, part: str) -> "UploadedFile":
        return self.read(self.role, self.upload, part)

    def placed(self, boundary: shapely.Geometry | None) -> layers.Placed:
        def place() -> layers.Placed:
            beyond = boundary is not None and self.role == "streets"
            area = widened(boundary, MARGIN_M) if beyond else boundary
            return layers.place(self.layer, self.choices, area)

        return self.layer.remembered("placed", (self.choices, boundary), place)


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

    @property
    def boundary(self) -> shapely.Geometry | None:
        """With no outline, all that the OpenStreetMap file covers."""
        return self.osm.extent if self.outline is None and self.osm else self.outline

    def with_outline(self, outline: shapely.Geometry) -> "Draft":
        return replace(self, outline=checked_boundary(outline), place=None, radius_m=None)

    def with_place(self, place: Place, radius_m: float | None = None) -> "Draft":
        typed = self.name not in ("", self.place.name if self.place else "")
        name = self.name if typed else place.name
        outline = place.outline(radius_m)
        return replace(self, name=name, outline=outline, place=place, radius_m=radius_m)

    def with_file(self, file: UploadedFile | OsmFile) -> "Draft":
        if isinstance(file, OsmFile):
            return replace(self.without("streets"), osm=file)
        others = self.without(file.role)
        return replace(others, files={**others.files, file.role: file})

    def without(self, role: Role) -> "Draft":
        files = {other: file for other, file in self.files.items() if other != role}
        return replace(self, files=files, osm=None if role == "streets" else self.osm)

    def build(self, progress: Progress) -> Instance:
        if self.boundary is None:
            raise GapError(msg("Choose the area first: search for it, draw it or upload it."))
        boundary = checked_boundary(self.boundary)
        placed = {role: file.placed(boundary) for role, file in self.files.items()}
        named = self.osm.upload.name.split(".")[0] if self.osm else ""
        request = Request(
            name=self.name.strip() or named or "GAP",
            boundary=boundary,
            streets=self.osm.upload if self.osm else placed.get("streets"),
            containers=placed.get("containers"),
            sites=placed.get("sites"),
            addresses=placed.get("addresses"),
            census=placed.get("census"),
            residents=self.residents,
            bins=self.bins,
            osm_containers=self.osm_containers,
            reach_m=REACH_M,
        )
        return build_instance(request, progress)
