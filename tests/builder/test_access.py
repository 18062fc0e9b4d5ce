"""The way from a home to the public streets, on made-up maps."""

import pytest

from tests.support.builds import build, said, walks
from tests.support.towns import Town, at, line, placed

SITE = placed([(0, 0)])


@pytest.fixture
def town():
    town = Town()
    town.way(line((0, 0), (150, 0), (300, 0)), highway="residential")
    return town


def built(town, home, sites=SITE):
    return build(streets=town.upload(), homes=[home], sites=sites, reach_m=600)


def test_a_home_on_a_private_road_walks_along_it_and_not_across_a_motorway(town):
    town.way(line((-200, 30), (120, 30)), highway="motorway")
    town.way(line((150, 0), (150, 60), (0, 60)), highway="residential", access="private")
    instance = built(town, (20, 65))
    assert walks(instance) == pytest.approx([130 + 60 + 150], abs=0.5)
    assert "1 home stands on a private road" in said(instance, warning=True)


def test_a_home_takes_a_further_street_on_its_own_side_of_a_motorway(town):
    town.way(line((-200, 10), (120, 10)), highway="motorway")
    town.way(line((150, 0), (150, 45), (0, 45)), highway="residential")
    instance = built(town, (20, 20))
    assert walks(instance) == pytest.approx([130 + 45 + 150], abs=0.5)
    assert "motorway" not in said(instance)


def test_a_home_with_no_way_but_across_a_motorway_gets_a_warning(town):
    town.way(line((-900, 30), (900, 30)), highway="motorway")
    assert "but across a motorway" in said(built(town, (20, 65)), warning=True)


def test_a_private_road_that_joins_no_street_gets_a_warning(town):
    town.way(line((0, 60), (100, 60)), highway="residential", access="private")
    assert "private road" in said(built(town, (20, 65)), warning=True)


def test_a_house_with_a_private_driveway_is_an_ordinary_home(town):
    town.way(line((150, 0), (150, 18)), highway="service", service="driveway", access="private")
    instance = built(town, (152, 20))
    assert walks(instance) == pytest.approx([152], abs=0.3)
    assert not said(instance, warning=True)


def test_nobody_takes_a_private_road_or_a_locked_gate_as_a_short_cut(town):
    town.way(line((300, 0), (300, 50), (150, 50), (0, 50)), highway="residential")
    town.way(line((0, 0), (0, 50)), highway="residential", access="private")
    town.way(line((150, 0), (150, 25), (150, 50)), highway="footway")
    town.node(at(150, 25), barrier="gate", locked="yes")
    assert walks(built(town, (100, 55))) == pytest.approx([200 + 50 + 300], abs=0.5)


def test_homes_on_a_street_behind_a_private_road_walk_out_along_it(town):
    town.way(line((150, 0), (150, 100)), highway="service", access="private")
    town.way(line((150, 100), (60, 100)), highway="residential")
    assert walks(built(town, (70, 105))) == pytest.approx([80 + 100 + 150], abs=0.5)
