"""The open edge: today's figures must not depend on where the boundary is."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from gapcore.areas.named import area_request, find_area, list_areas
from gapcore.builder.build import instance_from_request
from gapcore.formats.instance import instance_from_files, instance_to_files
from gapcore.geometry import widened
from gapcore.model import Plan, assign, score
from tests.support.builds import build, said, xy
from tests.support.towns import box, placed

LONG = [[(0, 0), (1500, 0)]]
WEST = box(-10, -50, 300, 50)
CONTAINERS = placed([(100, 4), (340, 4), (560, 4), (1400, 4)])
HOMES = [(25, 5), (275, 5), (325, 5), (410, 5), (460, 5), (540, 5)]


def west(**more):
    addresses = placed(HOMES, residents=[10, 20, 30, 40, 50, 60])
    given = {"addresses": addresses, "residents": None, "containers": CONTAINERS}
    return build(LONG, None, WEST, **given | more)


def mean_walk_m(instance, boundary):
    homes, street = instance.homes, instance.under("street")
    walk_m = assign(street, street.today).walk_m[homes.generator]
    counted = shapely.intersects_xy(boundary, homes.lon, homes.lat) & ~np.isnan(walk_m)
    return np.average(walk_m[counted], weights=homes.residents[counted])


def test_neighbours_carry_the_load_of_those_whom_no_plan_can_affect():
    instance = west()
    generators, neighbours = instance.generators, instance.neighbours
    # From 325 m a site at the edge is within the choice; from 410 m it is 40 m further or more.
    assert generators.residents[generators.outside].tolist() == [30]
    assert xy(instance.sites)[neighbours.site, 0] == pytest.approx([340, 560], abs=0.1)
    # Those at 460 m walk 120 or 100 m, so they share by 1 to 2.
    assert neighbours.background_m3 / 0.012 == pytest.approx([40 + 50 / 3, 60 + 100 / 3], abs=0.2)
    assert neighbours.capacity_m3.tolist() == [3, 3]
    assert not instance.sites.space_m2[neighbours.site].any()
    assert (instance.residents, instance.today.counts.sum(), len(instance.homes.lon)) == (30, 1, 2)
    assert "1 outside the area" in said(instance)


def test_closed_gives_the_cut_and_overstates_the_walk():
    closed = west(closed=True)
    assert not len(closed.neighbours)
    assert not closed.generators.outside.any()
    assert mean_walk_m(closed, WEST) == pytest.approx((10 * 75 + 20 * 175) / 30, abs=0.1)
    assert mean_walk_m(west(), WEST) == pytest.approx((10 * 75 + 20 * 65) / 30, abs=0.1)


def test_the_edge_is_saved_and_does_not_depend_on_the_reach():
    instance = west()
    saved = instance_from_files(instance_to_files(instance))
    assert saved.fingerprint == instance.fingerprint == west(reach_m=500).fingerprint


def test_a_list_that_stops_at_the_boundary_leaves_the_edge_closed_and_says_so():
    instance = west(containers=placed([(100, 4)]))
    assert not instance.generators.outside.any()
    assert "No container is known across the boundary" in said(instance)


def test_people_who_would_depend_on_the_area_s_containers_get_a_warning():
    instance = west(containers=placed([(280, 4), (1000, 4)]))
    assert instance.generators.residents[instance.generators.outside].sum() == 180
    assert "180 people across the boundary have no container" in said(instance, warning=True)


def test_a_neighbour_in_reach_is_kept_where_the_area_has_no_container():
    instance = west(containers=placed([(340, 4)]))
    assert instance.today is None
    empty = Plan(np.zeros((len(instance.sites), len(instance.bins))))
    assert score(instance.under("street"), empty).unserved_m3 == pytest.approx(10 * 0.012)


@pytest.mark.parametrize(
    ("homes", "phrase"),
    [
        (None, "streets there are given the same density"),
        ([(x, 5) for x in range(5, 300, 10)], "streets there are given the same density"),
        ([(x, 5) for x in range(5, 1500, 10)], "homes there are given the same density"),
    ],
)
def test_a_typed_total_s_density_is_carried_across_and_said(homes, phrase):
    instance = build(LONG, homes, WEST, containers=CONTAINERS, residents=600)
    assert instance.residents == pytest.approx(600)
    # Two residents a metre, out to the limit of 300 m past the neighbour at 560 m.
    whole_m3 = instance.waste_m3 + instance.neighbours.background_m3.sum()
    assert whole_m3 / 0.012 == pytest.approx(2 * 860, rel=0.03)
    assert phrase in said(instance)


def test_a_census_that_stops_at_the_boundary_has_its_density_carried_across():
    census = placed([WEST], residents=[600])
    instance = build(LONG, None, WEST, containers=CONTAINERS, census=census, residents=None)
    assert instance.neighbours.background_m3.sum() > 0
    assert "same density" in said(instance)


@pytest.mark.parametrize("seed", range(3))
def test_any_plan_loads_every_site_as_it_does_in_one_large_instance(seed):
    rng = np.random.default_rng(seed)
    ticks = range(0, 1201, 100)
    lines = [[(0, t), (1200, t)] for t in ticks] + [[(t, 0), (t, 1200)] for t in ticks]

    def beside_streets(count):
        spots = zip(rng.uniform(5, 1195, count), rng.choice(ticks, count) + 4.0, strict=True)
        return [(x, y) for x, y in spots]

    homes, sites = beside_streets(1500), placed([(x, 600) for x in (420, 510, 690, 780)])
    given = {"containers": placed(beside_streets(90)), "sites": sites, "residents": None}
    given["addresses"] = placed(homes, residents=rng.integers(1, 40, len(homes)))
    loads = []
    for boundary in (box(400, 350, 800, 750), box(-10, -10, 1210, 1210)):
        instance = build(lines, None, boundary, **given).under("street")
        counts = instance.today.counts.copy()
        counts[:4, -1] += 1
        load_m3 = assign(instance, Plan(counts)).load_m3 + instance.background_m3
        loads.append(dict(zip(map(tuple, xy(instance.sites).round()), load_m3, strict=True)))
    small, large = loads
    assert len(small) < len(large)
    assert small == pytest.approx({spot: large[spot] for spot in small}, rel=0.01, abs=0.01)


def test_each_barrio_s_walk_is_within_1_percent_of_one_large_instance_s(shared):
    areas = list_areas(shared / "cities")
    barrios = [find_area(areas, name) for name in ("La Figurita", "Jacinto Vera", "Atahualpa")]

    def built(area, **more):
        return instance_from_request(replace(area_request(area), new_sites=False, **more))

    around = widened(shapely.union_all([area.boundary for area in barrios]), 600)
    large = built(barrios[0].within(around), closed=True)
    for area in barrios:
        expected_m = mean_walk_m(large, area.boundary)
        assert mean_walk_m(built(area), area.boundary) == pytest.approx(expected_m, rel=0.01)
    assert mean_walk_m(built(area, closed=True), area.boundary) > 1.07 * expected_m
