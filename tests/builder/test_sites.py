"""Where generated sites stand, their ids and their addresses, on made-up maps."""

import numpy as np
import pytest

from gapcore.errors import GapError
from gapcore.formats.plan import current_csv, read_plan
from gapcore.readers.upload import Upload
from tests.support.builds import STREET, build, metres_to, said, streets, xy
from tests.support.towns import Town, at, line, placed

CROSS = [STREET, [(99, -80), (99, 80)]]


@pytest.fixture
def town():
    town = Town()
    town.way(line((0, 0), (99, 0), (198, 0)), highway="residential", name="Main Street")
    return town


def built(town, **more):
    return build(streets=town.upload(), **more)


@pytest.mark.parametrize("corner_m", [4, 10, 25, 60])
def test_a_junction_has_a_site_on_each_arm_at_the_set_back(corner_m):
    from_centre = np.sort(metres_to(build(CROSS, corner_m=corner_m).sites, (99, 0)))
    assert from_centre[:4] == pytest.approx([corner_m + 0.25] * 4, abs=0.25)


def test_with_no_set_back_or_at_corners_detail_the_site_is_the_junction():
    for more in ({"corner_m": 0}, {"detail": "corners"}):
        assert metres_to(build(CROSS, **more).sites, (99, 0)).min() < 0.2


def test_a_short_block_has_no_site_near_either_junction():
    sites = build([*CROSS, [(114, 0), (114, 80)]]).sites
    assert min(metres_to(sites, (x, 0)).min() for x in (99, 114)) >= 10


def test_a_container_of_today_stays_where_it_is():
    instance = build(CROSS, containers=placed([(100, 2), (110, 1)]))
    assert xy(instance.sites)[instance.today.used].ravel() == pytest.approx(
        [100, 2, 110, 1], abs=0.1
    )
    assert np.count_nonzero(metres_to(instance.sites, (110, 1)) < 3) == 1


def test_a_path_makes_no_junction(town):
    town.way(line((99, 0), (99, 80)), highway="footway")
    assert metres_to(built(town).sites, (99, 0)).min() < 0.2


@pytest.mark.parametrize(
    ("north_m", "tags", "clear_m"),
    [
        (0, {"highway": "crossing"}, 5),
        (7, {"highway": "bus_stop"}, 15),
        (6, {"emergency": "fire_hydrant"}, 5),
    ],
)
def test_sites_keep_clear_of_crossings_bus_stops_and_hydrants(town, north_m, tags, clear_m):
    town.node(at(99, north_m), **tags)
    assert clear_m <= metres_to(built(town).sites, (99, 0)).min() < clear_m + 1


@pytest.mark.parametrize(
    "tags",
    [
        {"maxheight": "2.2"},
        {"maxweight": "3.5"},
        {"hgv": "no"},
        {"access": "military"},
        {"tunnel": "yes"},
        {"highway": "trunk", "expressway": "yes"},
    ],
)
def test_no_site_touches_a_road_where_a_truck_cannot_work(town, tags):
    town.way(line((198, 0), (400, 0)), **{"highway": "residential"} | tags)
    assert metres_to(built(town).sites, (198, 0), (400, 0)).min() > 4


def test_no_site_stands_on_a_roundabout(town):
    ring = [(198, 0), (228, -30), (258, 0), (228, 30), (198, 0)]
    town.way(line(*ring), highway="residential", junction="roundabout")
    assert metres_to(built(town, corner_m=0).sites, *ring).min() > 4


@pytest.mark.parametrize(
    ("link", "reached"),
    [
        ({"highway": "residential"}, True),
        ({"highway": "steps"}, False),
        ({"highway": "residential", "oneway": "yes"}, False),
        ({"highway": "residential", "oneway": "-1"}, False),
        ({"highway": "residential", "maxheight": "2"}, False),
    ],
)
def test_sites_stand_only_where_a_truck_can_reach_and_leave(town, link, reached):
    town.way(line((99, 0), (99, 25)), **link)
    town.way(line((99, 25), (160, 25)), highway="residential")
    instance = built(town)
    assert (xy(instance.sites)[:, 1].max() > 20) == reached
    assert ("cannot reach or leave" in said(instance)) != reached


def test_a_listed_site_out_of_the_truck_s_reach_is_kept_with_a_warning(town):
    town.way(line((99, 0), (99, 90)), highway="footway")
    instance = built(town, sites=placed([(20, 0), (99, 90)]))
    assert len(instance.sites) == 2
    assert "1 listed site is not beside a road" in said(instance, warning=True)


def test_both_banks_keep_their_sites_when_the_bridge_is_off_the_map():
    banks = [[(0, y), (990, y), (990, 2 * y), (0, 2 * y)] for y in (-100, 100)]
    north_m = xy(build(banks, None).sites)[:, 1]
    assert np.count_nonzero(north_m > 0) == np.count_nonzero(north_m < 0) > 40


def test_a_street_file_s_direction_makes_one_way_roads():
    square = [(0, 0), (200, 0), (200, 100), (0, 100), (0, 0)]
    lines = streets(square[:2], square[1:3][::-1], square[2:], direction=[1, -1, 0])
    instance = build(streets=lines)
    assert instance.roads.one_way.tolist() == [True, True, False]
    assert instance.roads.lines[1][0] == pytest.approx(at(200, 0), abs=2e-6)
    assert "obeys 2 one-way stretches" in said(instance)


def test_roads_reach_beyond_the_boundary_so_that_a_one_way_street_can_be_left():
    loop = streets([(0, 0), (1300, 0)], [(1300, 0), (1300, 99), (0, 99), (0, 0)], direction=[1, 1])
    assert np.count_nonzero(abs(xy(build(streets=loop).sites)[:, 1]) < 1) > 15


def test_one_way_streets_that_all_leave_the_map_keep_their_sites():
    lines = streets([(-900, 0), (150, 0)], [(150, 0), (1200, 0)], direction=[1, 1])
    assert len(build(streets=lines).sites) > 3


def test_with_no_roads_a_warning_says_that_driving_is_left_out():
    town = Town()
    town.way(line(*STREET), highway="pedestrian")
    instance = built(town, sites=placed([(60, 0)]))
    assert instance.roads is None
    assert "leaves out driving" in said(instance, warning=True)


def test_a_plan_for_sites_at_the_corners_is_refused_where_they_were_set_back(town):
    today = {"containers": placed([(70, 8)]), "closed": True}
    first = build(CROSS, corner_m=0, **today)
    assert first.sites.ids == tuple(f"s{k}" for k in range(10))
    saved = Upload("plan.csv", current_csv(first, first.today).encode())
    assert read_plan(saved, first) == first.today
    for other in (build(CROSS, **today), built(town, corner_m=0, **today)):
        assert not set(other.sites.ids) & set(first.sites.ids)
        with pytest.raises(GapError, match="a site of this area"):
            read_plan(saved, other)


def test_a_site_has_its_cross_streets_and_the_nearest_door_on_its_own_street():
    lines = [[(0, 0), (150, 0)], [(150, 0), (400, 0)], *([(x, -80), (x, 80)] for x in (50, 300))]
    names = ["Main Street", "Main Street", "First Lane", "Second Lane"]
    # The corner door is nearest, but it belongs to the lane.
    doors = placed([(60, 6), (80, 8)], door=["2", "107 bis"], name=["FIRST LANE", ""])
    sites = placed([(62, 0), (280, 0), (380, 0), (50, 20)])
    instance = build(streets=streets(*lines, name=names), addresses=doors, sites=sites)
    assert instance.sites.cross_streets == (
        ("First Lane", "Second Lane"),
        ("Second Lane", "First Lane"),
        ("Second Lane",),
        ("Main Street",),
    )
    assert instance.sites.door == ("107 bis", "", "", "2")
    assert set(instance.streets.names) == set(names)


def test_doors_come_from_openstreetmap_where_the_city_gives_none(town):
    town.node(at(60, 9), **{"addr:housenumber": "12", "addr:street": "Main Street"})
    assert built(town, sites=placed([(55, 0)])).sites.door == ("12",)
