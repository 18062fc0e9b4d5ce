import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from gapcore.errors import GapError
from gapcore.model import Assumptions, Plan
from gapcore.planning.project_file import project_file, read_project
from gapcore.readers.archive import zipped
from gapcore.readers.upload import Upload

SAVED = Path(__file__).parents[1] / "fixtures" / "format-1" / "project.gap"


def rewritten(change):
    with zipfile.ZipFile(SAVED) as archive:
        files = {name: archive.read(name) for name in archive.namelist()}
    index = json.loads(files["project.json"])
    change(index)
    return zipped({**files, "project.json": json.dumps(index).encode()})


@pytest.mark.parametrize("saved_again", [False, True])
def test_a_project_of_format_1_opens_whole(saved_again):
    project = read_project(Upload.from_path(SAVED))
    if saved_again:
        project = read_project(Upload("again.gap", project_file(project)))
    settings = project.settings
    assert (project.area.name, len(project.area.streets.lines)) == ("Made-up area", 2)
    assert settings.assumptions == Assumptions(6, 2, 1.2, 250, 5, 50)
    assert (settings.required, settings.forbidden) == ({"s1"}, {"s2"})
    assert (settings.space_m2, settings.budget, settings.max_moves) == ({("s0", 4)}, 9000, 2)
    assert settings.zones == (((2, 2), (2, 3), (3, 3)),)
    assert (settings.method, settings.options.seed) == ("nsga2", 7)
    assert settings.options.evolution.population == 40
    assert [result.complete for result in project.results.values()] == [False, True]
    assert [scored.figures.cost for scored in project.front] == [4600.5]
    assert [(pin.name, pin.layout["s0"]) for pin in project.pins] == [("A", {"j1": 1})]
    assert project.selected.plan == Plan([[2, 0], [1, 1], [0, 0]])
    project.undo()
    assert project.selection == "compromise"


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda index: index.update(format=3), "newer GAP Planner"),
        (lambda index: index.pop("pins"), "is damaged"),
        (lambda index: index.update(selection={"s0": {"j1": -1}}), "is damaged"),
        (lambda index: index.update(selection={"s9": {"j1": 1}}), "no site called s9"),
        (lambda index: index.update(fronts=7), "is damaged"),
        (lambda index: index["settings"].update(method="guess"), "is damaged"),
        (lambda index: index["settings"].update(zones=[[[1, 1]]]), "is damaged"),
        (lambda index: index["settings"]["assumptions"].update(demand="high"), "is damaged"),
        (lambda index: index["settings"]["options"].update(seed=-1), "The seed must be"),
    ],
)
def test_a_damaged_or_newer_project_is_refused_by_name(change, reason):
    with pytest.raises(GapError, match=reason) as refusal:
        read_project(Upload("town.gap", rewritten(change)))
    assert "town.gap" in str(refusal.value)


def index_of(content):
    return json.loads(zipfile.ZipFile(io.BytesIO(content)).read("project.json"))


def test_a_project_of_format_1_stays_in_the_papers_model_and_is_saved_as_it_was():
    project = read_project(Upload.from_path(SAVED))
    instance = project.scenario.instance
    assert (instance.model, instance.bins.names) == ("paper", ("j1", "Iglú"))
    assert (project.settings.task, project.front.rules.max_moves) == ("redesign", 2)
    old, new = index_of(SAVED.read_bytes()), index_of(project_file(project))
    assert {**new, "fronts": None} == {**old, "fronts": None}
    project.follow("least-overflow")
    assert index_of(project_file(project))["selection"] == "complete"


@pytest.mark.parametrize(
    "newer",
    [
        {"model": "street"},
        {"kept": frozenset({"s1"})},
        {"max_new": 3},
        {"max_overflow": 0.5},
        {"objective": "even"},
        {"beside_general": True},
        {"assumptions": Assumptions(move_cost=5)},
    ],
)
def test_what_the_first_release_would_misread_is_format_2(newer):
    project = read_project(Upload.from_path(SAVED))
    project.change(replace(project.settings, **newer))
    content = project_file(project)
    assert index_of(content)["format"] == 2
    again = read_project(Upload("again.gap", content))
    assert (again.settings, list(again.results)) == (project.settings, list(project.results))


def test_a_cut_or_foreign_file_is_refused():
    content = SAVED.read_bytes()
    for cut in range(0, len(content), len(content) // 7):
        with pytest.raises(GapError, match=r"town\.gap"):
            read_project(Upload("town.gap", content[:cut]))
    with pytest.raises(GapError, match="not a GAP Planner project"):
        read_project(Upload("plan.csv", b"site,bin,count"))


def test_a_project_holds_only_plain_compressed_files():
    content = project_file(read_project(Upload.from_path(SAVED)))
    members = zipfile.ZipFile(io.BytesIO(content)).infolist()
    assert {Path(member.filename).suffix for member in members} == {".json", ".csv", ".geojson"}
    assert {member.compress_type for member in members} == {zipfile.ZIP_DEFLATED}
