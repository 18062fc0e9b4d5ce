"""A draft of a made-up town: built, kept as JSON, and saved as a city folder."""

import json
from dataclasses import replace

import pytest

from gapcore.areas.named import find_area, list_areas, load_area
from gapcore.errors import GapError
from gapcore.progress import Progress
from gapcore.readers.layers import Filter
from gapcore.readers.upload import Upload
from gapcore.workspace.draft import Draft, UploadedFile
from gapcore.workspace.draft_city import city_files, write_city
from gapcore.workspace.draft_json import draft_from_json, draft_to_json
from tests.support import towns

ROWS = [
    (40, 2, "Resto", "activo"),
    (160, 102, 'Cubo "A"', "activo"),
    (70, 202, "Vidrio", "activo"),
    (100, 52, "Resto", "baja"),
    (300, 102, "Resto", "activo"),
]
CORRECTIONS = {
    "fraction_values": (('Cubo "A"', "general"),),
    "default_capacity_m3": 1.1,
    "filters": (Filter("id", ("00", "01", "02", "03", "04")),),
}


@pytest.fixture(scope="module")
def city(tmp_path_factory):
    folder = towns.write_city(tmp_path_factory.mktemp("files") / "town")
    lines = [
        "0{};{:.6f};{:.6f};{};{}".format(k, *towns.at(x, y), kind, status)
        for k, (x, y, kind, status) in enumerate(ROWS)
    ]
    listed = Upload("../Lista.CSV", "\n".join(["id;lon;lat;tipo;estado", *lines]).encode())
    containers = UploadedFile.read("containers", listed)
    draft = Draft('Peñón "Town"').with_file(
        replace(containers, choices=replace(containers.choices, **CORRECTIONS))
    )
    for role in ("neighbourhoods", "streets", "census"):
        file = UploadedFile.read(role, Upload.from_path(folder / f"{role}.geojson"))
        if role == "census":
            file = replace(file, choices=replace(file.choices, residents_column="souls"))
        draft = draft.with_file(file)
    return draft


@pytest.fixture(scope="module")
def west(city):
    return city.with_outline(towns.box(-10, -10, 250, 210))


def test_an_area_is_built_with_an_open_edge_unless_it_is_closed(west):
    built = west.build(Progress())
    assert (built.today.counts.sum(), len(built.neighbours)) == (2, 1)
    assert [each.labels for each in built.containers if each.bin] == [{"id": "00"}, {"id": "01"}]
    assert [each.fraction for each in built.other_containers] == ["glass"]
    assert not len(replace(west, closed=True).build(Progress()).neighbours)


def test_another_fraction_is_built_with_its_own_figures(west):
    built = replace(west, fraction="glass").build(Progress())
    assert (built.fraction, built.today.counts.sum()) == ("glass", 1)
    assert built.assumptions.days_between_collections == 14


def test_a_city_folder_gives_the_same_area_as_the_page(city, west, tmp_path):
    (tmp_path / "bins.csv").write_text("of an earlier city")
    areas = list_areas(write_city(city, tmp_path))
    assert sorted(path.name for path in tmp_path.iterdir()) == sorted(city_files(city))
    assert [a.title for a in areas if a.group == city.name] == ["East", "Peñón West"]
    built, same = load_area(find_area(areas, "Peñón West")), west.build(Progress())
    assert (built.today, built.bins, built.containers) == (same.today, same.bins, same.containers)
    assert built.residents == pytest.approx(300)


def test_a_city_needs_a_name_for_each_neighbourhood(city):
    file = city.files["neighbourhoods"]
    unnamed = city.with_file(replace(file, choices=replace(file.choices, name_column=None)))
    with pytest.raises(GapError, match="Choose the column that holds their names"):
        city_files(unnamed)


def test_a_draft_survives_as_json_with_its_corrections(west):
    draft, uploads = replace(west, fraction="glass", closed=True, residents=12), []

    def keep(upload):
        uploads.append(upload)
        return str(len(uploads) - 1)

    saved = json.loads(json.dumps(draft_to_json(draft, keep)))
    read = draft_from_json(saved, lambda name: uploads[int(name)])
    assert (read.name, read.fraction, read.closed, read.residents) == (
        draft.name,
        "glass",
        True,
        12,
    )
    assert read.boundary == draft.boundary
    assert {r: f.choices for r, f in read.files.items()} == {
        r: f.choices for r, f in draft.files.items()
    }
