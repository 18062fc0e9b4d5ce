import itertools
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from scipy.sparse.csgraph import floyd_warshall

from gapcore import routing
from gapcore.errors import GapError
from gapcore.model.ground import METRES_PER_DEGREE
from gapcore.model.road_network import road_network, truck_reaches
from gapcore.model.road_paths import distance_matrix
from gapcore.model.tour_bounds import tour_m, two_opt
from gapcore.routing import memo, tours
from gapcore.routing.routes import find_route
from tests.support.roads import degrees, grid, on_roads, stopping_at

BLOCK = [(0, 0), (100, 0), (100, 100), (0, 100), (0, 0)]


@pytest.fixture(autouse=True)
def _nothing_remembered(monkeypatch):
    monkeypatch.setattr(routing, "_MEMO", memo.RouteMemo())


def through(instance, rows=slice(None)):
    return routing.route(instance, stopping_at(instance, rows))


def about(metres):
    return pytest.approx(metres, abs=0.2)


@pytest.mark.parametrize("rows", [[], [1]])
def test_no_stop_or_one_needs_no_driving(rows):
    route = through(on_roads([(20, 0), (60, 0)], [BLOCK]), rows)
    assert (route.stops.tolist(), route.metres, len(route.path)) == (rows, 0, 0)


def test_stops_snap_to_the_road_between_its_points():
    route = through(on_roads([(20, 4), (60, -7)], [BLOCK]))
    assert (route.metres, route.messages) == (about(80), ())
    assert route.path == pytest.approx(degrees([(20, 0), (60, 0), (20, 0)]), abs=1e-7)


def test_a_one_way_street_sends_the_truck_round_the_block():
    route = through(on_roads([(60, 0), (20, 0), (50, 100)], one_way=[BLOCK]))
    assert (route.metres, route.stops.tolist()) == (about(400), [0, 2, 1])


def test_stops_at_one_spot_follow_each_other():
    route = through(on_roads([(20, 3), (100, 50), (20, -3)], one_way=[BLOCK]))
    assert (route.metres, route.stops.tolist()) == (about(400), [0, 2, 1])


def test_a_bridge_joins_nothing_that_it_crosses():
    over = [(0, 0), (100, 0), (100, 50), (50, 50), (50, -50)]
    assert through(on_roads([(40, 0), (50, -10)], [over])).metres == about(2 * 220)


def test_a_stop_above_a_tunnel_is_served_from_the_street():
    instance = on_roads([(0, 0), (50, 8)], [BLOCK, [(100, 100), (50, 9)]])
    roads = replace(instance.roads, through_only=np.array([False, True]))
    assert through(replace(instance, roads=roads)).metres == about(100)


@pytest.mark.parametrize("spur", [[(100, 0), (180, 0)], [(180, 0), (100, 0)]])
def test_a_stop_on_a_one_way_dead_end_gets_a_message_and_is_paid_for(spur):
    instance = on_roads([(0, 0), (100, 0), (170, 0)], [BLOCK], [spur])
    route = through(instance)
    assert (route.metres, route.stranded.tolist()) == (about(340), [2])
    assert "cannot reach or leave the stop at s2" in str(route.messages[0])
    assert not through(instance, [0, 1]).messages
    reached = truck_reaches(instance.roads, instance.sites.lon, instance.sites.lat)
    assert reached.tolist() == [True, True, False]


def test_the_way_to_a_stranded_stop_is_no_short_cut_for_the_rest():
    out_of_the_middle = [[(50, -10), (60, 0)], [(50, -10), (40, 0)]]
    block = [(0, 0), (40, 0), (60, 0), *BLOCK[1:]]
    instance = on_roads([(30, 0), (70, 0)], one_way=[block, *out_of_the_middle])
    assert through(instance).metres == about(400)


def test_an_island_is_paid_for_once_however_many_stops_it_has():
    sites = [(0, 0), (50, 0), (100, 0), (320, 0), (350, 0)]
    route = through(on_roads(sites, [BLOCK, [(300, 0), (400, 0)]]))
    assert (route.metres, route.stranded.tolist()) == (about(700), [3, 4])


def test_a_stop_far_from_every_road_gets_a_message_and_is_paid_for():
    route = through(on_roads([(0, 0), (50, -80)], [BLOCK]))
    assert (route.metres, route.stranded.tolist()) == (about(260), [1])
    assert "s1: it is over 30 m from any road" in str(route.messages[0])


def test_on_a_lone_one_way_street_every_stop_is_stranded():
    route = through(on_roads([(10, 0), (90, 0)], one_way=[[(0, 0), (100, 0)]]))
    assert (route.metres, route.stranded.tolist()) == (about(160), [0, 1])


def test_a_way_round_that_goes_far_from_the_stops_is_found():
    loop = [(0, 0), (100, 0), (100, 3000)], [(100, 3000), (0, 3000), (0, 0)]
    assert through(on_roads([(20, 0), (50, 0), (80, 0)], one_way=loop)).metres == about(6200)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("one_way", [False, True])
def test_a_few_stops_get_the_shortest_tour_of_all(seed, one_way):
    instance = grid(5, one_way)
    rows = np.random.default_rng(seed).choice(len(instance.sites), 7, replace=False)
    network = road_network(instance.roads, instance.sites.lon, instance.sites.lat)
    first, *rest = network.site_node[rows]
    tours = np.array([(first, *order) for order in itertools.permutations(rest)])
    best = floyd_warshall(network.graph)[tours, np.roll(tours, -1, axis=1)].sum(axis=1).min()
    route = through(instance, rows)
    assert route.metres == about(best)
    assert np.hypot(*np.diff(route.path, axis=0).T).sum() * METRES_PER_DEGREE == about(best)


def test_after_2_opt_no_reversal_shortens_an_asymmetric_tour():
    lengths = np.random.default_rng(0).integers(1, 100, (12, 12))
    tour = two_opt(lengths, list(range(12))).tolist()
    assert (tour[0], sorted(tour)) == (0, list(range(12)))
    for first, end in itertools.combinations(range(1, 13), 2):
        other = tour[:first] + tour[first:end][::-1] + tour[end:]
        assert tour_m(lengths, tour) <= tour_m(lengths, other)


def test_many_stops_are_routed_in_parts_with_little_loss(monkeypatch):
    instance, sizes = grid(9, one_way=True), []
    rows = np.arange(0, len(instance.sites), 2)
    whole = find_route(instance.roads, instance.sites, rows)

    def measured(network, nodes):
        sizes.append(len(nodes))
        return distance_matrix(network, nodes)

    monkeypatch.setattr(tours, "MAX_STOPS_AT_ONCE", 50)
    monkeypatch.setattr(tours, "MAX_STOPS_A_PART", 50)
    monkeypatch.setattr(tours, "_SEAM_STOPS", 12)
    monkeypatch.setattr(tours, "distance_matrix", measured)
    parts = find_route(instance.roads, instance.sites, rows)
    assert max(sizes) <= 50
    assert sorted(parts.stops) == rows.tolist()
    assert parts.metres < 1.05 * whole.metres
    # One stop fewer: only its own part is routed again.
    solved = tours._cached_part.cache_info().misses
    find_route(instance.roads, instance.sites, rows[1:])
    assert tours._cached_part.cache_info().misses == solved + 1


def test_a_plan_always_gets_the_same_tour():
    first, second = (find_route(i.roads, i.sites, np.arange(0, 84, 2)) for i in (grid(6), grid(6)))
    assert first.stops.tolist() == second.stops.tolist()


def test_known_gives_the_estimate_until_the_plan_is_routed():
    instance = grid(3)
    plan = stopping_at(instance, [0, 5, 9, 20])
    assert routing.known(instance, plan).figures.estimated
    figures = routing.routed(instance, plan).figures
    assert (figures.routed, figures.route_m) == (True, routing.route(instance, plan).metres)
    assert routing.known(grid(3), plan).figures == figures
    assert routing.known(grid(3, one_way=True), plan).figures.estimated


def test_nothing_is_routed_where_driving_does_not_count():
    instance = grid(3)
    plan = stopping_at(instance, [0, 5])
    assert not routing.routed(instance.under("paper"), plan).figures.estimated
    assert routing.known_route(instance, plan) is None
    assert routing.routed(replace(instance, roads=None), plan).figures.route_m == 0
    with pytest.raises(GapError, match="without its roads"):
        routing.route(replace(instance, roads=None), plan)


def test_threads_that_want_one_route_share_it():
    instance = grid(4)
    with ThreadPoolExecutor(4) as threads:
        assert len(set(threads.map(through, [instance] * 4))) == 1


@pytest.mark.parametrize(("limit", "most"), [("MAX_ROUTES", 2), ("MAX_POINTS", 7)])
def test_the_least_recently_used_route_is_forgotten(monkeypatch, limit, most):
    monkeypatch.setattr(memo, limit, most)
    instance = on_roads([(10, 0), (20, 0), (30, 0), (40, 0)], [BLOCK])
    for rows in ([0, 1], [1, 2], [0, 1], [2, 3]):
        through(instance, rows)
    assert routing.known_route(instance, stopping_at(instance, [0, 1]))
    assert not routing.known_route(instance, stopping_at(instance, [1, 2]))


def test_pyvrp_is_imported_only_to_route():
    code = "import sys, gapcore.routing; sys.exit('pyvrp' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)
