import networkx as nx
import numpy as np
import pytest
from pyproj import Geod

from gapcore.model import BinType, Catalogue, Rules
from gapcore.progress import Progress
from gapcore.solvers import Problem, solve
from gapcore.solvers.paper import mo_pagerank, pagerank
from gapcore.solvers.stopping import Deadline
from tests.support.instances import along_a_street, made_up


def unhurried():
    return Deadline(Progress(), None)


def capacities(instance, method, objective="paper"):
    (scored,) = solve(Problem(instance, objective=objective), method)
    return (scored.plan.counts @ instance.bins.capacity_m3).tolist()


@pytest.mark.parametrize("seed", range(4))
def test_pagerank_agrees_with_networkx(seed, monkeypatch):
    monkeypatch.setattr(pagerank, "_EDGES_AT_ONCE", 100)
    rng = np.random.default_rng(seed)
    xy, waste_m3 = rng.uniform(0, 900, (25, 2)), rng.uniform(0.1, 3, 25)
    xy[1], waste_m3[[1, 2]] = xy[0], 0
    instance = made_up(xy, waste_m3, xy)
    graph = nx.Graph()
    for j, k in nx.complete_graph(25).edges:
        metres = max(np.linalg.norm(xy[j] - xy[k]), 1)
        graph.add_edge(j, k, weight=(waste_m3[j] + waste_m3[k]) / metres)
    shares = nx.pagerank(graph, alpha=0.85, tol=1e-12, max_iter=1000)
    expected = np.array([25 * shares[site] for site in range(25)])

    found = pagerank.pagerank(pagerank.site_positions_m(instance), waste_m3, unhurried())
    assert found == pytest.approx(expected, rel=1e-5)
    assert pagerank.ranked_sites(instance, unhurried()).tolist() == np.argsort(-expected).tolist()


def test_distances_between_sites_are_true_away_from_the_equator(trouville):
    sites, positions_m = trouville.sites, pagerank.site_positions_m(trouville)
    expected_m = Geod(ellps="WGS84").inv(sites.lon[0], sites.lat[0], sites.lon[-1], sites.lat[-1])[
        2
    ]
    found_m = np.linalg.norm(positions_m[:, 0] - positions_m[:, -1])
    assert found_m == pytest.approx(expected_m, rel=0.005)


def test_a_site_gets_the_waste_of_the_generators_nearest_to_it():
    instance = along_a_street([0, 40, 90, 2000], [1, 2, 4, 8], [10, 100, 200])
    assert pagerank.site_waste_m3(instance).tolist() == [3, 4, 0]


# Homes stand on the sites. The weights are 0.02 (s0-s1), 0.021 (s1-s2) and 0.0055 (s0-s2), so
# the sites are visited in the order s1, s2, s0.
STREET = along_a_street([0, 100, 200], [0.5, 1.5, 0.6], [0, 100, 200])


def test_the_worked_street_is_ranked_as_on_paper():
    assert pagerank.ranked_sites(STREET, unhurried()).tolist() == [1, 2, 0]


def test_pagerank_vol_takes_all_it_can_at_the_least_cost():
    # At s1, 3, 4 and 5 m³ all collect the whole 2.6 m³. Nothing is left for the others.
    assert capacities(STREET, "pagerank-vol") == [0, 3, 0]


def test_pagerank_cost_buys_the_least_that_serves_the_nearest_generator():
    # s1 needs 2 m³, whose spare 0.5 m³ takes all of g0. Only g2 still needs a bin.
    assert capacities(STREET, "pagerank-cost") == [0, 2, 1]


def test_pagerank_dist_puts_a_bin_everywhere_and_draws_no_waste_from_afar():
    # At s1, 1 m³ means no walk; 2 m³ would draw g0. At s2, 1 m³ draws 0.4 m³ of g1; 2 m³ more.
    assert capacities(STREET, "pagerank-dist") == [1, 1, 1]


def test_pagerank_dist_breaks_a_tie_by_the_waste_collected():
    assert capacities(along_a_street([0], 2.5, [0]), "pagerank-dist") == [3]


def test_pagerank_cost_breaks_a_tie_by_the_waste_collected():
    bins = Catalogue((BinType("small", 100, 1, 1), BinType("large", 100, 2, 2)))
    instance = along_a_street([0, 50], [1, 1], [0], bins=bins)
    assert capacities(instance, "pagerank-cost") == [2]


def test_pagerank_cost_fills_a_site_that_cannot_hold_its_nearest_generator():
    assert capacities(along_a_street([0], 7, [0]), "pagerank-cost") == [5]


def test_mo_pagerank_has_every_triple_of_tenths_once():
    tenths = {tuple(round(10 * weight) for weight in triple) for triple in mo_pagerank.WEIGHTS}
    assert len(tenths) == len(mo_pagerank.WEIGHTS) == 66
    assert all(sum(triple) == 10 and min(triple) >= 0 for triple in tenths)


def test_mo_pagerank_normalises_as_the_paper_does():
    assert mo_pagerank.normalisers(Problem(STREET, objective="paper")) == (2.6, 900, 9000)
    assert mo_pagerank.normalisers(Problem(STREET, Rules(bins=("j1",)))) == (2.6, 300, 3000)


def test_mo_pagerank_weighs_volume_against_cost_and_distance():
    # Each m³ adds 1/2 of the volume and 1/3 of the cost; the second also 1/4 of the distance.
    front = solve(Problem(along_a_street([0, 150], 1, [0]), objective="paper"), "mo-pagerank")
    assert [(p.figures.cost, p.figures.paper_distance_m) for p in front] == [(1000, 0), (2000, 150)]
