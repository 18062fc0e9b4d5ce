import csv
import io
import json
from dataclasses import replace

import pytest

from gapcore.errors import GapError
from gapcore.formats import instance as module
from gapcore.formats.instance import (
    instance_from_files,
    instance_to_files,
    read_instance,
    write_instance,
)
from gapcore.model import score
from gapcore.readers.tables.numbers import is_number
from tests.support.instances import scattered
from tests.support.saved import every_way


@pytest.fixture(scope="module")
def instance():
    made = scattered(1, 4, 3, side_m=140, today=[[1, 0, 1], [0, 0, 0], [0, 2, 0]])
    return replace(made, sites=replace(made.sites, street=("Peñón", "José Martí, 2", "")))


@every_way
def test_an_instance_reads_the_same_however_its_tables_were_saved(instance, save):
    files = instance_to_files(instance)
    resaved = dict(files)
    for name in (name for name in files if name.endswith(".csv")):
        rows = csv.reader(io.StringIO(files[name].decode()))
        resaved[name] = save([[float(c) if is_number(c) else c for c in row] for row in rows])
    read = instance_from_files(resaved)
    assert (read.sites.street, read.bins) == (instance.sites.street, instance.bins)
    assert read.today == instance.today
    assert read.sites.lon == pytest.approx(instance.sites.lon)
    assert read.generators.residents == pytest.approx(instance.generators.residents)
    assert read.generators.waste_m3 == pytest.approx(instance.generators.waste_m3)
    assert read.distances.metres.tolist() == instance.distances.metres.tolist()


def test_a_folder_reads_back_exactly_whatever_the_case_of_its_names(instance, tmp_path):
    write_instance(instance, tmp_path)
    (tmp_path / "sites.csv").rename(tmp_path / "Sites.CSV")
    assert instance_to_files(read_instance(tmp_path)) == instance_to_files(instance)


def test_a_row_of_totals_adds_no_generator(instance):
    files, made = instance_to_files(instance), instance.generators
    total = f"Total,{made.lon.sum()},{made.lat.sum()},{instance.residents},{instance.waste_m3}"
    files["generators.csv"] += total.encode()
    assert instance_from_files(files).waste_m3 == instance.waste_m3


def test_saving_again_leaves_no_file_of_the_earlier_instance(instance, tmp_path):
    write_instance(instance, tmp_path)
    write_instance(replace(instance, today=None), tmp_path)
    assert read_instance(tmp_path).today is None


@pytest.mark.parametrize("writes", range(7))
def test_an_interrupted_save_leaves_one_whole_instance(instance, tmp_path, monkeypatch, writes):
    later, write, left = scattered(2), module.write_atomically, iter(range(writes))

    def until_killed(path, content):
        if next(left, None) is None:
            raise KeyboardInterrupt
        write(path, content)

    write_instance(instance, tmp_path)
    monkeypatch.setattr(module, "write_atomically", until_killed)
    if writes <= len(instance_to_files(later)):
        with pytest.raises(KeyboardInterrupt):
            write_instance(later, tmp_path)
    else:
        write_instance(later, tmp_path)
    expected = later if writes else instance
    assert instance_to_files(read_instance(tmp_path)) == instance_to_files(expected)


def test_saving_does_not_replace_files_that_are_no_instance(instance, tmp_path):
    (tmp_path / "sites.csv").write_text("mine")
    with pytest.raises(GapError, match="Choose another folder"):
        write_instance(instance, tmp_path)
    assert (tmp_path / "sites.csv").read_text() == "mine"


@pytest.mark.parametrize(
    ("name", "added", "cause"),
    [
        ("distances.csv", "g0,s9,5", "column site holds “s9”"),
        ("distances.csv", "g0,s0,5", "given twice"),
        ("generators.csv", "g0,0,0,1,1", "no other row"),
        ("generators.csv", "g9,0,0,1,-1", "0 or more"),
        ("sites.csv", "s9,572120,0,5,", "degrees between"),
        ("current.csv", "s0,j3,4", "need 16 m²"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(instance, name, added, cause):
    files = instance_to_files(instance)
    files[name] += added.encode()
    with pytest.raises(GapError, match=f"{name}.*{cause}"):
        instance_from_files(files)


def test_a_newer_format_is_named_before_any_other_fault():
    with pytest.raises(GapError, match="newer GAP Planner"):
        instance_from_files({"instance.json": json.dumps({"format": 3}).encode()})


def test_missing_files_are_listed(tmp_path):
    with pytest.raises(GapError, match=r"lacks these files: generators\.csv, sites\.csv"):
        read_instance(tmp_path)


def test_trouville_gives_its_published_figures(trouville):
    today = score(trouville, trouville.today)
    assert (len(trouville.generators), len(trouville.sites), today.cost) == (283, 403, 306_000)
    assert today.mean_walk_m == pytest.approx(44.48, abs=0.005)
