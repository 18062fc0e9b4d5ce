import pytest

from gapcore.workspace import analyses
from tests.support.instances import town
from tests.support.workspaces import change, idle, opened, with_roads


@pytest.fixture(params=["street", "paper"])
def workspace(registry, request):
    workspace = opened(registry.workspace("ann"), with_roads(town()))
    project = workspace.project
    workspace.change(project.settings.with_model(project.area, request.param))
    return idle(workspace)


def test_every_analysis_answers_under_both_models(workspace):
    project = workspace.project
    chosen, today = project.selected, project.scenario.baseline

    def ask():
        return (
            analyses.proof(workspace, project, chosen.figures),
            analyses.moves_curve(workspace, project),
            analyses.robustness(workspace, project, chosen.plan),
            analyses.tours(workspace, project, [today.plan, chosen.plan]),
        )

    ask()
    analyses.compare(workspace, project, ["local-search", "pagerank-vol"])
    idle(workspace)
    proof, curve, robustness, tours = ask()
    assert 0 < proof.result.walk_m <= chosen.figures.mean_walk_m + 1e-6
    assert all(scored.plan.moves_from(today.plan) <= limit for limit, scored in curve.result)
    assert curve.result[-1][1].figures.mean_walk_m < today.figures.mean_walk_m
    assert robustness is not None
    assert analyses.robustness(workspace, project, today.plan) not in (None, robustness)
    assert [len(tour.stops) for tour in tours] == [today.figures.stops, chosen.figures.stops]
    trials = workspace.jobs.latest("compare").result
    assert [trial.front.model for trial in trials] == [project.settings.model] * 2

    # Choosing a point of the curve keeps the curve.
    change(workspace, max_moves=2, max_new=0)
    assert analyses.moves_curve(workspace, project).result is curve.result
    workspace.jobs.drop_all()
