import csv
from dataclasses import replace

import pytest

from gapcore.formats.instance import read_instance
from gapcore.model import BinType, Catalogue, Front, Plan, Rules, score
from gapcore.progress import Progress
from gapcore.solvers import Problem
from gapcore.solvers.bound import Bound, bound_for_plan, bound_walk, relaxed_options
from gapcore.solvers.coverage import unserved_m3
from tests.support.brute_force import open_problem, shortest_walk, tiny_problem
from tests.support.instances import along_a_street, scattered, with_open_edge

# One m³ at each end of a street, 10 m from a site.
TWO_ENDS = along_a_street([0, 100], 1.0, [10, 90], today=[[0, 1, 0], [0, 0, 0]])


@pytest.mark.parametrize("most_rows", [relaxed_options.MOST_ROWS, 2])
@pytest.mark.parametrize("seed", range(12))
def test_the_bound_never_exceeds_the_brute_force_optimum(seed, most_rows, monkeypatch):
    monkeypatch.setattr(relaxed_options, "MOST_ROWS", most_rows)
    problem, plans = tiny_problem(seed)
    best = Front.of("all", plans).plans
    for scored in (best[len(best) // 3], best[2 * len(best) // 3], best[-1]):
        budget, least_m3 = scored.figures.cost, scored.figures.collected_m3
        bound = bound_walk(problem, budget, least_m3)
        assert bound.finished
        assert bound.walk_m <= shortest_walk(plans, budget, least_m3)


@pytest.mark.parametrize("model", ["paper", "street"])
@pytest.mark.parametrize("seed", range(16))
def test_the_bound_holds_with_neighbours_and_every_rule(seed, model, monkeypatch):
    monkeypatch.setattr(relaxed_options, "MOST_ROWS", 2 if seed % 4 == 0 else 64)
    problem, plans = open_problem(seed, model)
    best = Front.of("all", plans).plans
    middle, last = best[len(best) // 2].figures, best[-1].figures
    goal = middle.model_cost, middle.collected_m3
    assert bound_walk(problem, *goal).walk_m <= shortest_walk(plans, *goal)
    goal = last.model_cost, last.collected_m3
    assert bound_walk(problem, *goal, rms=True).walk_m <= shortest_walk(plans, *goal, "rms_walk_m")
    rivals = [p for p in plans if unserved_m3(p.figures) <= unserved_m3(middle) + 1e-9]
    least_m3 = middle.collected_m3 if model == "paper" else 0
    walk_m = bound_for_plan(problem, middle).walk_m
    assert walk_m <= shortest_walk(rivals, middle.model_cost, least_m3)


def test_the_street_models_bound_ignores_capacity_and_counts_a_year():
    street = along_a_street([0, 100], 50.0, [10, 90]).under("street")
    one, two = (score(street, Plan([[1, 0, 0], [second, 0, 0]])) for second in (0, 1))
    assert bound_for_plan(Problem(street), one).walk_m == pytest.approx(50, rel=0.01)
    assert bound_for_plan(Problem(street), two).walk_m == pytest.approx(10, rel=0.01)


@pytest.mark.parametrize(("model", "walk_m"), [("paper", 70), ("street", 10)])
def test_a_full_neighbour_helps_only_in_the_street_model(model, walk_m):
    # The neighbour at 90 m has room for 1.8 m³, and that at 190 m for none.
    instance = with_open_edge(along_a_street([0, 100, 200], 1.8, [10, 90, 190]))
    walk = bound_walk(Problem(instance.under(model)), 9000, 5.4).walk_m
    assert walk == pytest.approx(walk_m, rel=0.01)


def test_the_root_mean_square_walk_has_its_own_bound():
    bound = bound_walk(Problem(TWO_ENDS, Rules(bins=("j2",))), 2000, 2, rms=True)
    assert bound.walk_m == pytest.approx(((10**2 + 90**2) / 2) ** 0.5, rel=0.01)


@pytest.mark.parametrize(
    ("rules", "walk_m"),
    [
        (Rules(), 10),
        (Rules(forbidden=frozenset({"s1"})), 50),
        (Rules(space_m2={"s0": 0.5}), 50),
        (Rules(bins=("j2",)), 50),
        (Rules(max_moves=0), 50),
        (Rules(max_new=0), 50),
        (Rules(kept=frozenset({"s0"})), 50),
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
        (Rules(max_overflow=0.1), 1000, 1),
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
