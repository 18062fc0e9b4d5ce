"""What the product saved opens exactly, whatever its names look like; damage to it is named."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, example, given, settings
from hypothesis import strategies as st

from gapcore.errors import GapError
from gapcore.formats.csv import to_csv
from gapcore.formats.front import front_from_json, front_to_json
from gapcore.formats.instance import instance_from_files, instance_to_files
from gapcore.formats.plan import read_plan
from gapcore.model import BinType, Catalogue, Container, Front, OtherContainer, Rules, ScoredPlan
from gapcore.model.picks import Pick
from gapcore.model.roads import Roads
from gapcore.readers.upload import Upload
from tests.support.instances import scattered, with_open_edge

TODAY = [[1, 0, 0], [0, 1, 0], [0, 0, 1]]
TRICKY = ("Total", "Iglu\u0301", "a  b", "# a", "Source: x", "----", "name", "007", "NA", "1,5")
TRICKY += ("=a;+b(", "'=1", '="x"', "two\nlines", '"', "m3", "sep=;", "\u200bx")
names = st.lists(st.sampled_from(TRICKY), min_size=3, max_size=3, unique=True)


def named(bins, sites):
    # The last row is the sum of the others, as a row of totals would be.
    types = tuple(BinType(name, 100 * k, k, k) for k, name in enumerate(bins, 1))
    made = scattered(1, 4, 3, side_m=140, today=TODAY, bins=Catalogue(types), name=sites[0])
    return replace(made, sites=replace(made.sites, ids=tuple(sites), street=tuple(bins)))


def of_the_first_release(files):
    description = json.loads(files["instance.json"])
    del description["checksums"]
    return files | {"instance.json": json.dumps(description).encode()}


@settings(max_examples=8, phases=(Phase.explicit, Phase.generate))
@given(bins=names, sites=names)
@example(bins=["a", "Iglu\u0301", "Total"], sites=["# a", "b", "Total"])
def test_any_name_survives_an_instance_a_plan_and_a_front(bins, sites):
    instance = named(bins, sites)
    files = instance_to_files(instance)
    read = instance_from_files(files)
    assert instance_to_files(read) == files
    assert (read.bins, read.sites.ids, read.name) == (instance.bins, tuple(sites), sites[0])
    rows = [(site, kind, 1) for site, kind in zip(sites, bins, strict=True)]
    exported = to_csv(("site", "bin", "count"), rows, "es")
    assert read_plan(Upload("plan.csv", exported), read) == instance.today
    front = Front("made-up", (ScoredPlan.of(instance, instance.today),))
    assert front_from_json(front_to_json(instance, front), read).plans[0].plan == instance.today


@pytest.mark.parametrize("unedited", [True, False])
def test_a_bin_called_total_opens_from_files_with_no_checksums(unedited):
    instance = named(["a", "b", "Total"], ["s0", "s1", "s2"])
    files = of_the_first_release(instance_to_files(instance))
    assert instance_from_files(files, unedited=unedited).bins == instance.bins


def test_a_plan_finds_a_name_however_its_accents_were_saved():
    instance = named(["a", "b", "Iglu\u0301"], ["s0", "s1", "s2"])
    plan = read_plan(Upload("plan.csv", "Site;Bin;Count\ns2;Iglú;1\n".encode("cp1252")), instance)
    assert plan.counts[2].tolist() == [0, 0, 1]


@pytest.fixture(scope="module")
def street():
    made = with_open_edge(scattered(2, 5, 5, side_m=140, today=[*TODAY, [0] * 3, [0] * 3]))
    sites = replace(
        made.sites,
        listed=made.sites.space_m2 > 0,
        cross_streets=(("A", "B"), ("C",), (), (), ()),
        door=("007", "12 bis", "", "", ""),
    )
    return replace(
        made,
        sites=sites,
        model="street",
        roads=Roads((np.array([[0, 0], [0.001, 0.001]]),), np.array([False])),
        fraction="glass",
        containers=(Container("s0", "j1", {"id": "007"}), Container("s1", "j2", {})),
        other_containers=(OtherContainer(0.001, 0.002, "paper", "s1"),),
    )


def test_format_2_opens_whole(street):
    read = instance_from_files(instance_to_files(street))
    assert (read.model, read.fraction) == ("street", "glass")
    assert read.generators.outside.tolist() == [False, False, False, True, True]
    assert read.neighbours.site.tolist() == [3, 4]
    assert read.neighbours.background_m3.tolist() == [1.2, 2.5]
    assert read.sites.listed.tolist() == [True, True, True, False, False]
    assert (read.sites.cross_streets, read.sites.door) == (
        street.sites.cross_streets,
        street.sites.door,
    )
    assert (read.containers, read.other_containers) == (street.containers, street.other_containers)


@pytest.mark.parametrize(
    ("name", "old", "new", "cause"),
    [
        ("neighbours.csv", "s3,", "s9,", "an id from sites.csv"),
        ("neighbours.csv", "s3,", "s4,", "no other row"),
        ("neighbours.csv", "s3,", "s0,", "a site with no space"),
        ("neighbours.csv", "s3,3,", "s3,0,", "above 0"),
        ("neighbours.csv", "1.2", "-1", "0 or more"),
        ("current.csv", "s0,", "s3,", "need 1 m²"),
        ("generators.csv", ",1\r\n", ",maybe\r\n", "line 5: column outside holds “maybe”"),
        ("generators.csv", ",0\r\n", ",1\r\n", "every generator is marked as outside"),
        ("sites.csv", ",1,A", ",2,A", "column listed holds “2”"),
        ("instance.json", '"glass"', '"wood"', "fraction must be one of general"),
        ("instance.json", '"street"', '"road"', "model must be one of"),
        ("containers.json", '"site": "s0", ', "", "damaged"),
        ("containers.json", "0.001", "999", "damaged"),
    ],
)
def test_damage_to_format_2_is_refused_with_its_cause(street, name, old, new, cause):
    files = instance_to_files(street)
    files[name] = files[name].replace(old.encode(), new.encode())
    with pytest.raises(GapError, match=f"{name}.*{cause}"):
        instance_from_files(files)


def test_a_flag_may_be_saved_as_a_spreadsheet_writes_it(street):
    files = instance_to_files(street)
    ticks = files["generators.csv"].replace(b",1\r\n", b",WAHR\r\n").replace(b",0\r\n", b",\r\n")
    read = instance_from_files(files | {"generators.csv": ticks})
    assert read.generators.outside.tolist() == street.generators.outside.tolist()


def test_renaming_a_bin_type_costs_only_its_containers_identifiers(street):
    files = instance_to_files(street)
    files |= {name: files[name].replace(b"j2", b"medium") for name in ("bins.csv", "current.csv")}
    read = instance_from_files(files)
    assert (read.today, read.containers) == (street.today, street.containers[:1])
    assert "lists 1 container" in str(read.notes[-1].message)


RULES = Rules(("j1",), frozenset({"s0"}), budget=9.5, max_new=0, kept=frozenset({"s1"}))


def saved_front(street):
    scored = ScoredPlan.of(street, street.today, 812.0)
    front = Front("made-up", (scored,), "walk", RULES)
    return json.loads(json.dumps(front_to_json(street, front, {"compromise": Pick(scored, False)})))


def test_a_front_keeps_its_rules_picks_and_routes(street):
    data = saved_front(street)
    read = front_from_json(data, street)
    assert (data["format"], data["picks"], read.rules) == (2, {"compromise": 0}, RULES)
    assert read.plans[0].figures.to_json()["route_m"] == 812


@pytest.mark.parametrize(
    "rules",
    [
        [],
        {"required": "s0"},
        {"max_moves": 1.5},
        {"budget": float("nan")},
        {"space_m2": {"s0": -1}},
    ],
)
def test_unreadable_rules_are_damage_but_format_1_leaves_its_further_keys_free(street, rules):
    with pytest.raises(GapError, match="its rules cannot be read"):
        front_from_json(saved_front(street) | {"rules": rules}, street)
    foreign = saved_front(street) | {"format": 1, "model": "v2", "rules": rules}
    assert front_from_json(foreign, street).rules == Rules()
