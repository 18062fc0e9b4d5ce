from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import minimum_spanning_tree

from gapcore import routing
from gapcore.model import score, tour
from gapcore.model.road_network import road_network
from gapcore.model.road_paths import distance_matrix
from gapcore.model.tour import estimated_route_m
from gapcore.model.tour_bounds import spanning_tree_m
from tests.support.roads import grid, on_roads, stopping_at


def comb():
    """Dead ends off one road, where a tour drives everything twice."""
    teeth = [[(x, 0), (x, 300)] for x in range(0, 1000, 100)]
    sites = [(x, y) for x in range(0, 1000, 100) for y in range(30, 300, 30)]
    return on_roads(sites, [[tooth[0] for tooth in teeth], *teeth])


def some_rows(instance, count):
    return np.sort(np.random.default_rng(count).choice(len(instance.sites), count, replace=False))


def test_the_spanning_tree_equals_that_of_the_whole_matrix():
    instance = grid(6)
    network = road_network(instance.roads, instance.sites.lon, instance.sites.lat)
    nodes = np.unique(network.site_node[some_rows(instance, 20)])
    expected = minimum_spanning_tree(distance_matrix(network, nodes)).sum()
    assert spanning_tree_m(network, nodes) == pytest.approx(expected)


@pytest.mark.parametrize("town", [lambda: grid(9), lambda: grid(9, one_way=True), comb])
def test_the_estimated_yearly_cost_is_within_3_percent_with_a_fit_or_without(town):
    instance = town()
    fitted = routing.fitted(instance)
    for count in (30, 70):
        plan = stopping_at(instance, some_rows(instance, count), column=2)
        true_cost = routing.routed(instance, plan).figures.yearly_cost
        for area in (instance, fitted):
            estimate = score(area, plan)
            assert estimate.estimated
            assert estimate.yearly_cost == pytest.approx(true_cost, rel=0.03)


def test_an_area_too_large_for_a_matrix_is_fitted_around_its_middle(monkeypatch):
    monkeypatch.setattr(tour, "_MAX_MATRIX_SITES", 80)
    instance = routing.fitted(grid(10, one_way=True))
    plan = stopping_at(instance, some_rows(instance, 90))
    monkeypatch.setattr(tour, "_site_matrix", None)
    true_m = routing.route(instance, plan).metres
    assert estimated_route_m(instance, plan) == pytest.approx(true_m, rel=0.1)


@pytest.mark.parametrize(("rows", "metres"), [([], 0), ([0], 0), ([0, 1], 400), ([0, 2], 560)])
def test_a_few_stops_are_estimated_exactly_with_one_way_streets_and_stranded_stops(rows, metres):
    block = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]
    instance = routing.fitted(on_roads([(20, 0), (60, 0), (50, -80)], one_way=[block]))
    plan = stopping_at(instance, rows)
    assert estimated_route_m(instance, plan) == pytest.approx(metres, abs=0.2)
    assert estimated_route_m(replace(instance, roads=None), plan) == 0
