import itertools
from dataclasses import replace

import numpy as np
import pytest

from gapcore.errors import CancelledError
from gapcore.model import Plan, score
from gapcore.model.ground import xy_m
from gapcore.progress import Progress
from gapcore.solvers.relocation import (
    Allowance,
    Relocation,
    anneal,
    evaluator,
    rank_tasks,
    relocation_problem,
    search,
)
from tests.support.instances import along_a_street, scattered, town, with_open_edge


@pytest.fixture(autouse=True)
def _few_steps(monkeypatch):
    monkeypatch.setattr(anneal, "_LEAST_STEPS", 30_000)
    monkeypatch.setattr(anneal, "_STEPS_PER_TASK", 3_000)


def ranked(instance, moves, new=0, *, sought=False, seed=0, progress=None):
    problem = relocation_problem(instance, np.full(len(instance.generators), sought))
    xy = xy_m(instance, instance.sites.lon, instance.sites.lat)
    return search(problem, xy, Allowance(moves, new, 2, 0.01), (seed,), None, progress).tasks


def layouts(instance, tasks):
    counts = instance.today.counts.copy()
    for task in tasks:
        counts[task.destination, task.kind] += 1
        if task.origin is not None:
            counts[task.origin, task.kind] -= 1
        yield Plan(counts)


def mixed(seed, **more):
    """An open area with all three bin types, and three of its sites in use."""
    today = np.zeros((14, 3), dtype=int)
    today[0, 2], today[1, 1], today[1, 2], today[2, 0], today[2, 2] = 1, 1, 1, 2, 1
    return with_open_edge(scattered(seed, 20, 14, today=today, **more)).under("street")


def street(homes_m, waste_m3, sites_m, bins):
    today = np.zeros((len(sites_m), 3), dtype=int)
    today[:, 2] = bins
    return along_a_street(homes_m, waste_m3, sites_m, today=today).under("street")


@pytest.mark.parametrize("seed", range(3))
def test_the_running_totals_are_the_models_figures(seed):
    instance, rng = mixed(seed, side_m=700), np.random.default_rng(seed)
    problem = relocation_problem(instance, np.ones(20, dtype=bool))
    layout = evaluator.layout_today(problem)
    for site, kind in rng.integers((12, 3), size=(200, 2)).tolist():
        change = -1 if layout.counts[site, kind] else 1
        if change < 0 or rng.random() < 0.2:
            evaluator.change_bins(problem, layout, site, kind, change)
        figures = score(instance, Plan(layout.counts))
        served_m3 = instance.waste_m3 - figures.unserved_m3
        walk = figures.mean_walk_m * served_m3 + 300 * figures.unserved_m3
        expected = [walk, served_m3 - figures.collected_m3, figures.unserved_m3]
        assert layout.totals[:3] == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("seed", range(6))
def test_the_list_can_be_stopped_after_any_task(seed):
    instance = mixed(seed, side_m=500)
    today, tasks = score(instance, instance.today), ranked(instance, 4, 2)
    assert sum(task.origin is None for task in tasks) <= 2 <= len(tasks)
    assert sum(task.origin is not None for task in tasks) <= 4
    for plan in layouts(instance, tasks):
        figures = score(instance, plan)
        assert plan.counts.min() == 0
        assert not instance.crowded_sites(plan)
        assert figures.collected_m3 >= today.collected_m3 - 1e-6
        assert figures.unserved_m3 <= today.unserved_m3 + 1e-9
    assert figures.mean_walk_m < today.mean_walk_m


@pytest.mark.parametrize("seed", range(2))
def test_two_moves_are_the_best_two_of_all(seed):
    instance = mixed(seed, side_m=200)
    today = score(instance, instance.today)
    moves = [
        Relocation(kind, origin, destination)
        for origin, kind in np.argwhere(instance.today.counts).tolist()
        for destination in range(12)
    ]
    walks = []
    for pair in itertools.combinations_with_replacement(moves, 2):
        plan = [*layouts(instance, pair)][-1]
        if plan.counts.min() == 0 and not instance.crowded_sites(plan):
            figures = score(instance, plan)
            walks += [figures.mean_walk_m] * (figures.collected_m3 >= today.collected_m3)
    found = [*layouts(instance, ranked(instance, 2))][-1]
    assert score(instance, found).mean_walk_m == pytest.approx(min(walks))


def test_changes_that_only_work_together_give_way_to_those_that_work_alone():
    instance = mixed(2, side_m=500)
    problem = relocation_problem(instance, np.zeros(20, dtype=bool))
    xy = xy_m(instance, instance.sites.lon, instance.sites.lat)
    best = anneal.choose_tasks(problem, Allowance(4, 2, 2, 0.01), (0,), None, Progress())
    assert rank_tasks(problem, best, xy, 0.01, Progress()) == ([], True)
    assert len(ranked(instance, 4, 2)) == 2


def test_a_move_that_saves_walking_but_adds_overflow_is_refused():
    # Both bins are needed where they stand. The far homes would gain most from one.
    crowded = street([0, 250], [5.0, 0.2], [0, 250], [2, 0])
    crowded = replace(crowded, sites=replace(crowded.sites, space_m2=np.array([6.0, 5.0])))
    assert ranked(crowded, 1) == ()
    assert ranked(crowded, 1, 1) == (Relocation(2, None, 1),)


def test_no_home_loses_its_only_bin():
    # The lone home's bin would save the crowd far more walking than it saves that home.
    instance = street([0, 200, 1000], [1.0, 1.0, 0.001], [0, 200, 1000], [1, 0, 1])
    assert ranked(instance, 1) == ()


def test_homes_with_no_bin_draw_one_only_where_they_are_sought():
    instance = street([0, 60, 1000], [0.5, 0.5, 1.0], [0, 60, 1000], [1, 0, 0])
    assert ranked(instance, 0, 1) == (Relocation(2, None, 1),)
    assert ranked(instance, 0, 1, sought=True) == (Relocation(2, None, 2),)


def test_the_most_useful_task_comes_first():
    homes = [0, 100, 1000, 1200, 2000, 2050]
    instance = street(homes, 0.5, homes, [1, 0, 1, 0, 1, 0])
    assert [task.destination for task in ranked(instance, 0, 9)] == [3, 1, 5]


def test_a_seed_gives_the_same_tasks_and_cancel_stops_the_search():
    instance = town().under("street")
    assert ranked(instance, 5, seed=3) == ranked(instance, 5, seed=3) != ()
    with pytest.raises(CancelledError):
        ranked(instance, 5, progress=Progress(Progress.cancel))
