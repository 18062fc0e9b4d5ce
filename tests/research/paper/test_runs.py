from dataclasses import replace

import pytest

from gapcore.errors import CancelledError, GapError
from gapcore.progress import Progress
from gapcore.research.paper.cases import Case
from gapcore.research.paper.design import QUICK, Design
from gapcore.research.paper.runs import Run, complete
from gapcore.research.paper.schematic import BLOCK_M, schematic_grid
from gapcore.solvers import Evolution
from tests.support.instances import along_a_street

GRID = schematic_grid("Grid", 12, 900)
CASE = Case.of(GRID, "normal")
RUNS = [Run(CASE, "nsga2", QUICK.options(seed)) for seed in range(4)]


def fronts(results):
    return [[scored.plan for scored in result.front] for result in results]


def test_a_schematic_grid_has_the_counts_asked_for_and_says_what_it_is():
    grid = schematic_grid("La Falda", 99, 4929)
    assert (len(grid.sites), len(grid.generators)) == (99, 99)
    assert (grid.residents, grid.waste_m3) == pytest.approx((4929, 4929 * 0.012))
    assert set(grid.pairs.metres / BLOCK_M) == {0, 1, 2, 3}
    assert (grid.pairs.metres == 0).sum() == 99
    assert str(Case.of(grid, "low").area) == "La Falda (schematic)"


def test_a_case_has_the_papers_space_and_scores_today_at_its_own_demand():
    area = along_a_street([0], 5.5, [10, 50], space_m2=[6, 5], today=[[0, 0, 2], [0, 0, 0]])
    low, high = Case.of(area, "low"), Case.of(area, "high")
    assert low.instance.sites.space_m2.tolist() == [5, 5]
    assert (low.instance.waste_m3, high.instance.waste_m3) == pytest.approx((4.4, 6.6))
    assert (low.today.collected_m3, high.today.collected_m3) == pytest.approx((4.4, 6))


def test_the_default_study_is_the_papers():
    runs = Design().study_runs([CASE])
    seeds = [run.options.seed for run in runs if run.method == "spea2"]
    assert seeds == list(range(30))
    assert len({run.method for run in runs}) == 7
    assert all(run.options.paper_configurations for run in runs)
    paper = Evolution(
        population=100, generations=1000, crossover=0.9, mutation=0.01, elite=20, start="uniform"
    )
    assert {run.options.evolution for run in runs} == {paper}


def test_an_interrupted_study_resumes_with_the_same_results(tmp_path):
    progress = Progress(lambda now: now.fraction == 0.5 and now.cancel())
    with pytest.raises(CancelledError):
        complete(RUNS, tmp_path / "cut", progress, workers=1)
    resuming = Progress()
    resumed = complete(RUNS, tmp_path / "cut", resuming, workers=1)
    assert str(resuming.stage) == "Runs to make: 2 of 4"
    assert fronts(resumed) == fronts(complete(RUNS, tmp_path / "whole", Progress(), workers=1))


@pytest.mark.parametrize("kept_bytes", [0, 10, -10])
def test_a_damaged_run_is_made_again(tmp_path, kept_bytes):
    before = complete(RUNS, tmp_path, Progress(), workers=1)
    path, progress = tmp_path / RUNS[1].file_name, Progress()
    path.write_bytes(path.read_bytes()[:kept_bytes])
    assert fronts(complete(RUNS, tmp_path, progress, workers=1)) == fronts(before)
    assert str(progress.stage) == "Runs to make: 1 of 4"


def test_no_run_is_reused_for_other_streets_or_settings():
    run = RUNS[0]
    longer = replace(GRID, distances=replace(GRID.distances, metres=GRID.distances.metres + 1))
    others = [
        replace(run, case=Case.of(GRID, "high")),
        replace(run, case=Case.of(longer, "normal")),
        replace(run, method="spea2"),
        replace(run, options=Design().options(0)),
        RUNS[1],
    ]
    assert len({other.file_name for other in (run, *others)}) == 6
    assert replace(run, case=Case.of(GRID, "normal")).file_name == run.file_name


def test_a_failed_run_is_named_and_the_others_are_saved(tmp_path):
    hopeless = Case.of(along_a_street([0], 1, [5000]), "normal")
    with pytest.raises(GapError, match=r"Failed runs: 1;.*SPEA2 on Made-up area \(schematic\)"):
        complete([Run(hopeless, "spea2", QUICK.options(0)), *RUNS], tmp_path, Progress(), workers=1)
    assert {path.name for path in tmp_path.iterdir()} == {run.file_name for run in RUNS}


def test_a_cluster_finds_the_same_fronts(tmp_path):
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        spread = complete(RUNS, tmp_path / "a", Progress(), cluster=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= len(RUNS)
    assert fronts(spread) == fronts(complete(RUNS, tmp_path / "b", Progress(), workers=1))
