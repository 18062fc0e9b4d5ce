import csv
from dataclasses import replace

import pytest

from gapcore.formats.instance import read_instance
from gapcore.model import BinType, Catalogue, Front, Rules
from gapcore.progress import Progress
from gapcore.solvers import Problem
from gapcore.solvers.bound import Bound, bound_walk, offers
from tests.support.brute_force import shortest_walk, tiny_problem
from tests.support.instances import along_a_street, scattered

# One m³ at each end of a street, 10 m from a site.
TWO_ENDS = along_a_street([0, 100], 1.0, [10, 90], today=[[0, 1, 0], [0, 0, 0]])


@pytest.mark.parametrize("most_rows", [offers.MOST_ROWS, 2])
@pytest.mark.parametrize("seed", range(12))
def test_the_bound_never_exceeds_the_brute_force_optimum(seed, most_rows, monkeypatch):
    monkeypatch.setattr(offers, "MOST_ROWS", most_rows)
    problem, plans = tiny_problem(seed)
    best = Front.of("all", plans).plans
    for scored in (best[len(best) // 3], best[2 * len(best) // 3], best[-1]):
        budget, least_m3 = scored.figures.cost, scored.figures.collected_m3
        bound = bound_walk(problem, budget, least_m3)
        assert bound.finished
        assert bound.walk_m <= shortest_walk(plans, budget, least_m3)


@pytest.mark.parametrize(
    ("rules", "walk_m"),
    [
        (Rules(), 10),
        (Rules(forbidden=frozenset({"s1"})), 50),
        (Rules(space_m2={"s0": 0.5}), 50),
        (Rules(bins=("j2",)), 50),
        (Rules(max_moves=0), 50),
    ],
)
def test_rules_raise_the_bound(rules, walk_m):
    assert bound_walk(Problem(TWO_ENDS, rules), 2000, 2).walk_m == pytest.approx(walk_m, rel=0.01)


@pytest.mark.parametrize(
    ("rules", "budget", "least_m3"),
    [
        (Rules(), 1900, 2),
        (Rules(), 9000, 2.1),
        (Rules(budget=1000), 9000, 2),
        (Rules(required=frozenset({"s0", "s1"})), 1000, 1),
        (Rules(required=frozenset({"s0"}), forbidden=frozenset({"s0"})), 9000, 1),
    ],
)
def test_an_impossible_goal_has_no_bound(rules, budget, least_m3):
    assert bound_walk(Problem(TWO_ENDS, rules), budget, least_m3) == Bound(None, finished=True)


def test_a_site_with_room_for_countless_bins_is_bounded():
    bins = Catalogue(tuple(BinType(f"b{k}", k + 1, 1e-4 * (k + 1), 1e-3) for k in range(4)))
    instance = replace(along_a_street([0], 1.0, [10], space_m2=1e6), bins=bins)
    assert bound_walk(Problem(instance), 10_000, 1).walk_m == pytest.approx(10, rel=0.01)


def test_a_stopped_check_says_so_and_is_no_higher():
    problem = Problem(scattered(1))
    progress = Progress(lambda progress: progress.fraction and progress.cancel())
    stopped = bound_walk(problem, 12_000, 8, progress=progress)
    assert not stopped.finished
    assert 0 < stopped.walk_m <= bound_walk(problem, 12_000, 8).walk_m
    assert bound_walk(problem, 12_000, 8, seconds=0) == Bound(None, finished=False)


@pytest.mark.parametrize("name", ["trouville", "villa-espanola", "pocitos"])
def test_the_bound_reaches_the_linear_relaxation(shared, name):
    instance = read_instance(shared / "instances" / name)
    rows = csv.DictReader((shared / "instances" / "reference.csv").read_text().splitlines())
    for row in (row for row in rows if row["instance"] == name):
        problem = Problem(instance, Rules(bins=None if row["bins"] == "all" else (row["bins"],)))
        walk_m = bound_walk(problem, float(row["budget"]), 0.999 * instance.waste_m3).walk_m
        assert 0.99 * float(row["bound_walk_m"]) <= walk_m <= float(row["reference_walk_m"])
