import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pymoo.core.population import Population

from gapcore.model import Plan
from gapcore.model.metrics import compare_fronts
from gapcore.progress import Progress
from gapcore.solvers import Evolution, Options, Problem, solve, stopping
from gapcore.solvers.paper import nsga2
from gapcore.solvers.paper.encoding import Encoding
from gapcore.solvers.paper.spea2 import choose_elite
from gapcore.solvers.paper.variation import cross, mutate, uniform_plans
from tests.support.instances import along_a_street, scattered

every_method = pytest.mark.parametrize("method", ["nsga2", "spea2", "nsga3", "sms-emoa"])
AREA = scattered(3, generators=30, sites=20)


def options(seed=0, **settings):
    short = {"population": 30, "generations": 25, "start": "uniform"}
    return Options(seed=seed, evolution=Evolution(**short | settings))


def plans(front):
    return [scored.plan for scored in front]


def paper_encoding():
    return Encoding.of(Problem(AREA), Options(paper_configurations=True))


def test_crossover_swaps_one_run_of_genes_in_nine_couples_of_ten():
    mothers = np.zeros((4000, 6), dtype=np.int32)
    first, second = np.split(cross(mothers, mothers + 1, 0.9, np.random.default_rng(0)), 2)
    assert first.dtype == np.int32
    assert (first + second == 1).all()
    assert first.any(axis=1).mean() == pytest.approx(0.9, abs=0.02)
    runs = {(0,) * a + (1,) * (b - a) + (0,) * (6 - b) for b in range(7) for a in range(b + 1)}
    assert set(map(tuple, first.tolist())) == runs


def test_mutation_redraws_one_gene_in_a_hundred_from_all_twelve_configurations():
    genes = np.full((10_000, 20), -1, dtype=np.int32)
    mutated = mutate(genes, paper_encoding(), 0.01, np.random.default_rng(0))
    assert (mutated >= 0).mean() == pytest.approx(0.01, rel=0.1)
    assert np.bincount(mutated[mutated >= 0]) == pytest.approx(np.full(12, 2000 / 12), rel=0.3)


def test_the_uniform_start_favours_no_configuration():
    genes = uniform_plans(paper_encoding(), 1200, np.random.default_rng(0))
    assert np.bincount(genes.ravel()) == pytest.approx(np.full(12, 2000), rel=0.1)


def test_an_nsga2_tournament_goes_by_dominance_and_then_by_crowding():
    population = Population.new(F=np.array([[1, 1, 1], [2, 2, 2], [0, 3, 3]]), crowding=[1, 9, 5])
    one, other = np.array([[0, 1], [1, 0], [0, 2], [2, 0], [1, 2]]).T
    assert nsga2.beats(population, one, other).tolist() == [True, False, False, True, True]


def textbook_elite(points, size):
    """SPEA2's fitness and truncation, as plainly as they can be written."""
    rows, span = range(len(points)), np.ptp(points, axis=0)
    scaled = points / np.where(span > 0, span, 1)
    beats = [[(p <= q).all() and (p < q).any() for q in points] for p in points]

    def distances(row, among):
        return sorted(
            np.linalg.norm(scaled[row] - scaled[other]) for other in among if other != row
        )

    fitness = [
        sum(sum(beats[other]) for other in rows if beats[other][row])
        + 1 / (distances(row, rows)[int(len(points) ** 0.5) - 1] + 2)
        for row in rows
    ]
    elite = [row for row in rows if fitness[row] < 1]
    if len(elite) <= size:
        return sorted(rows, key=fitness.__getitem__)[:size], fitness
    while len(elite) > size:
        elite.remove(min(elite, key=lambda row: distances(row, elite)))
    return elite, fitness


@given(st.integers(0, 10_000), st.integers(2, 16))
def test_the_spea2_elite_is_that_of_the_textbook(seed, size):
    points = np.random.default_rng(seed).random((24, 3))
    rows, fitness = choose_elite(points, size)
    expected_rows, expected_fitness = textbook_elite(points, size)
    assert fitness == pytest.approx(expected_fitness)
    assert sorted(rows) == sorted(expected_rows)


def test_spea2_drops_copies_first_and_survives_a_constant_objective():
    points = np.array([[0, 4, -9], [0, 4, -9], [1, 3, -9], [4, 0, -9], [4, 0, -9]], dtype=float)
    rows, fitness = choose_elite(points, 3)
    assert (fitness < 1).all()
    assert sorted(points[rows, 0]) == [0, 1, 4]


@pytest.mark.parametrize(("method", "survivors"), [("nsga2", 30), ("spea2", 7)])
def test_every_generation_scores_a_whole_population(method, survivors, monkeypatch):
    scored, objectives = [], Encoding.objectives

    def counting(encoding, genes):
        scored.append(len(genes))
        return objectives(encoding, genes)

    monkeypatch.setattr(Encoding, "objectives", counting)
    front = solve(Problem(AREA), method, options(elite=7, generations=60))
    assert scored == [30] * 61
    assert survivors / 2 < len(front) <= survivors


@every_method
def test_a_run_leaves_the_warning_filters_alone(method):
    solve(Problem(AREA), method, options(generations=1))
    before = list(warnings.filters)
    solve(Problem(AREA), method, options())
    assert warnings.filters == before


@every_method
@pytest.mark.parametrize("start", ["uniform", "seeded"])
def test_a_seed_gives_the_same_front_in_two_threads_at_once(method, start):
    def run(seed):
        return plans(solve(Problem(AREA), method, options(seed, start=start, generations=20)))

    alone = run(5)
    with ThreadPoolExecutor(3) as pool:
        first, other_seed, second = pool.map(run, [5, 6, 5])
    assert first == second == alone != other_seed


@every_method
def test_with_no_crossover_and_no_mutation_nothing_new_appears(method):
    start = solve(Problem(AREA), method, options(crossover=0, mutation=0, generations=1, elite=30))
    end = solve(Problem(AREA), method, options(crossover=0, mutation=0, elite=30))
    assert set(plans(end)) <= set(plans(start))


@every_method
def test_a_tiny_street_is_solved_exactly(method):
    instance = along_a_street([0, 100], [1, 1], [10, 80])
    front = solve(Problem(instance), method, options(mutation=0.3))
    found = [(p.figures.cost, p.figures.collected_m3, p.figures.mean_walk_m) for p in front]
    assert found == [(1000, 1, 10), (2000, 2, 15)]


@every_method
def test_the_front_on_show_improves_during_a_run(method, monkeypatch):
    monkeypatch.setattr(stopping, "SECONDS_BETWEEN_FRONTS", 0)
    shown = []
    progress = Progress(lambda now: shown.append(now.partial))
    final = solve(Problem(AREA), method, options(generations=150), progress)
    metrics = compare_fronts({"first": shown[0], "last": shown[-1], "final": final})
    assert metrics["first"].hypervolume < metrics["last"].hypervolume
    assert metrics["first"].hypervolume < 0.8 * metrics["final"].hypervolume


@pytest.mark.parametrize("method", ["nsga2", "spea2"])
def test_the_seeded_start_beats_todays_trouville_at_once(method, trouville):
    front = solve(Problem(trouville), method, Options(evolution=Evolution(generations=1)))
    complete = [p.figures for p in front if p.figures.collected_m3 > 0.999 * trouville.waste_m3]
    assert min(f.mean_walk_m for f in complete if f.cost <= 306_000) < 44.48 / 2
    assert front[0].figures.collected_m3 < 0.55 * trouville.waste_m3


def test_the_seeded_start_takes_the_plans_of_an_earlier_search():
    front = solve(Problem(AREA))
    best = front[2 * len(front) // 3]
    quick = options(start="seeded", generations=1)
    assert best.figures not in [p.figures for p in solve(Problem(AREA), "nsga2", quick)]
    warm = solve(Problem(AREA, start=(best.plan, Plan([[1]]))), "nsga2", quick)
    assert best.figures in [scored.figures for scored in warm]
