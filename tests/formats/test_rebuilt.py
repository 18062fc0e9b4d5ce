"""What the first release saved still opens in an area whose sites were built anew."""

from dataclasses import replace
from pathlib import Path

import pytest

from gapcore.areas.equipment import with_equipment
from gapcore.errors import GapError
from gapcore.formats.front import read_front
from gapcore.formats.instance import read_instance
from gapcore.formats.plan import read_plan
from gapcore.model import Plan
from gapcore.readers.upload import Upload
from tests.support.instances import DEGREES_PER_M, along_a_street

SAVED = Path(__file__).parents[1] / "fixtures" / "format-1"


def rebuilt(shift_m):
    area = read_instance(SAVED / "instance")
    lat = area.sites.lat + shift_m * DEGREES_PER_M
    return replace(area, sites=replace(area.sites, ids=("p0", "p1", "p2"), lat=lat))


@pytest.mark.parametrize("name", ["plan.csv", "plan-es.csv", "plan.geojson"])
def test_a_plan_goes_to_the_nearest_sites_and_says_so(name):
    upload, notes = Upload.from_path(SAVED / name), []
    assert read_plan(upload, rebuilt(10), notes) == Plan([[1, 0], [1, 1], [0, 0]])
    assert ["up to 10 m away" in str(note) for note in notes] == [True]
    with pytest.raises(GapError, match="a site of this area"):
        read_plan(upload, rebuilt(60))


def test_a_front_goes_to_the_nearest_sites_and_says_so():
    notes = []
    front = read_front(SAVED / "front.json", rebuilt(10), notes)
    assert (front.plans[1].plan, len(notes)) == (Plan([[1, 0], [1, 1], [0, 0]]), 1)
    with pytest.raises(GapError, match="another area"):
        read_front(SAVED / "front.json", rebuilt(60))


def plan_at(*rows):
    lines = [f"{site},j3,1,{x * DEGREES_PER_M:.7f},0.0000000" for site, x in rows]
    return Upload("plan.csv", "\n".join(["site,bin,count,lon,lat", *lines]).encode())


def test_a_full_site_sends_bins_to_the_next_but_a_mistyped_id_moves_nothing():
    area = along_a_street([0], 1, [0, 30])
    assert read_plan(plan_at(("a", 5), ("b", 2)), area).counts[:, 2].tolist() == [1, 1]
    with pytest.raises(GapError, match="no site called a, and none with room within 50 m"):
        read_plan(plan_at(("a", 5), ("b", 2), ("c", 30)), area)
    with pytest.raises(GapError, match="holds “b”"):
        read_plan(plan_at(("s0", 0), ("b", 30)), area)


def test_the_papers_bins_under_a_profile_say_what_to_choose():
    area = with_equipment(along_a_street([0], 1, [0, 30]), "side")
    with pytest.raises(GapError, match="Choose the paper's model"):
        read_plan(plan_at(("s0", 0)), area)
