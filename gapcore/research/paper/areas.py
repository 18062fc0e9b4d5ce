"""The paper's four neighbourhoods, at its scale of one generator and one site a corner."""

from dataclasses import replace
from pathlib import Path

from gapcore.areas.named import Area, area_request, find_area, list_areas
from gapcore.builder.build import instance_from_request
from gapcore.errors import ContainersDownloadError, DownloadError
from gapcore.messages import msg
from gapcore.model import Instance, Note
from gapcore.progress import Progress
from gapcore.research.paper.schematic import schematic_grid

# Montevideo's corners are those within our boundaries; Bahía Blanca's are the authors' counts.
CORNERS = {"trouville": 98, "villa-espanola": 74, "la-falda": 99, "villa-mitre": 115}
_MADE_UP = msg(
    "Its streets could not be downloaded, so a made-up grid stands in. For the real ones, run "
    "again with a network or a city folder."
)


def study_areas(cities_dir: Path | None, progress: Progress) -> list[Instance]:
    """From the city folder, else downloaded, else as a schematic grid that says why it is one."""
    known, instances = list_areas(cities_dir), []
    for key, corners in CORNERS.items():
        area = find_area(known, key)
        try:
            instances.append(_real(area, progress))
        except DownloadError:
            residents = area.preset.residents if area.preset else None
            assert residents is not None
            grid = schematic_grid(area.title, corners, residents)
            instances.append(replace(grid, notes=(Note(_MADE_UP, warning=True),)))
    return instances


def _real(area: Area, progress: Progress) -> Instance:
    try:
        request = area_request(area, progress)
    except ContainersDownloadError as error:
        request = area_request(area, progress, with_containers=False)
        request = replace(request, notes=(*request.notes, Note(error.message, warning=True)))
    # The paper's terms, whatever equipment the city folder names.
    request = replace(request, detail="corners", closed=True, equipment=None)
    return instance_from_request(request, progress)
