from dataclasses import replace

import pytest

from gapcore.areas.equipment import find_profile
from gapcore.areas.named import area_request
from gapcore.errors import ContainersDownloadError
from gapcore.messages import msg
from gapcore.model import PAPER_BINS
from gapcore.progress import Progress
from gapcore.research.paper import areas
from tests.support.towns import grid


@pytest.fixture(autouse=True)
def _offline(monkeypatch):
    monkeypatch.setenv("GAP_PLANNER_OFFLINE", "1")


def test_without_a_network_the_grids_have_the_published_counts():
    found = areas.study_areas(None, Progress())[2:]
    assert [(a.name, len(a.sites), round(a.residents), a.schematic) for a in found] == [
        ("La Falda", 99, 4929, True),
        ("Villa Mitre", 115, 3033, True),
    ]


def test_streets_are_used_even_where_todays_containers_cannot_be_had(monkeypatch):
    def with_made_up_streets(area, progress, *, with_containers=True):
        if with_containers:
            raise ContainersDownloadError(msg("No list today."))
        request = area_request(area, progress, with_containers=with_containers)
        streets = grid(area.boundary.bounds).upload()
        return replace(request, streets=streets, equipment=find_profile("side"))

    monkeypatch.setattr(areas, "CORNERS", {"trouville": 98})
    monkeypatch.setattr(areas, "area_request", with_made_up_streets)
    (found,) = areas.study_areas(None, Progress())
    assert (found.schematic, found.today, round(found.residents)) == (False, None, 17_500)
    assert (found.model, found.bins, len(found.neighbours)) == ("paper", PAPER_BINS, 0)
    assert len(found.generators) <= len(found.sites)
    assert "No list today." in [str(note.message) for note in found.notes if note.warning]
