"""The functions that `import gapcore` offers. Bad input raises `GapError`."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path

from gapcore import model, solvers
from gapcore.atomic import write_atomically
from gapcore.errors import GapError
from gapcore.formats.instance import read_instance
from gapcore.formats.plan import read_plan
from gapcore.messages import LANGUAGES, msg
from gapcore.model import Figures, Front, Instance, Plan, Rules, ScoredPlan
from gapcore.model.picks import best_within
from gapcore.readers.upload import Upload

FilePath = str | PathLike[str]


def load_instance(folder: FilePath) -> Instance:
    """Read an instance folder, such as `gap-planner build` writes."""
    return read_instance(Path(folder))


def build_instance(area: str, *, cities: FilePath | None = None) -> Instance:
    """Build a preset, or a neighbourhood of the city folders in `cities`, by its name."""
    from gapcore.areas.named import find_area, list_areas, load_area

    return load_area(find_area(list_areas(None if cities is None else Path(cities)), area))


def solve(
    instance: Instance,
    *,
    method: str = solvers.DEFAULT_METHOD,
    seconds: float | None = None,
    seed: int = 0,
    bins: Sequence[str] | None = None,
    budget: float | None = None,
    max_moves: int | None = None,
) -> Front:
    """The plans that no other beats, cheapest first. With no `seconds`, a seed decides them."""
    names = None if bins is None else (bins,) if isinstance(bins, str) else tuple(bins)
    problem = solvers.Problem(instance, Rules(bins=names, budget=budget, max_moves=max_moves))
    return solvers.solve(problem, method, solvers.Options(seed=seed, seconds=seconds))


def best_plan(instance: Instance, front: Front, *, budget: float | None = None) -> ScoredPlan:
    """The shortest walk within a budget (by default today's cost), of plans that collect enough."""
    from gapcore.planning.scenario import Scenario

    scenario = Scenario(instance)
    budget = scenario.baseline.figures.cost if budget is None else budget
    pick = best_within(front, budget, scenario.enough_m3)
    if pick is None or pick.short:
        raise GapError(
            msg(
                "No plan of this front costs at most {budget:,.0f} and collects {least:,.1f} m³.",
                budget=budget,
                least=scenario.enough_m3,
            )
        )
    return pick.scored


def score(instance: Instance, plan: ScoredPlan | Plan | FilePath) -> Figures:
    """The figures of a plan of a front, of `instance.today`, or of a plan file."""
    return model.score(instance, _plan(instance, plan))


def export_plan(
    instance: Instance,
    plan: ScoredPlan | Plan | FilePath,
    path: FilePath,
    *,
    front: Front | None = None,
    language: str = "en",
) -> None:
    """Write a .csv, a .geojson, or an .html report that shows the plan among those of `front`."""
    from gapcore.planning.scenario import Scenario
    from gapcore.reports.export.plan import plan_csv, plan_geojson
    from gapcore.reports.export.report import report_html

    if language not in LANGUAGES:
        raise GapError(msg("The language must be one of: {names}.", names=list(LANGUAGES)))
    path, scenario = Path(path), Scenario(instance)
    chosen = ScoredPlan.of(instance, _plan(instance, plan))
    writers = {
        ".csv": lambda: plan_csv(instance, chosen.plan, language),
        ".geojson": lambda: plan_geojson(scenario, chosen, language),
        ".html": lambda: report_html(scenario, chosen, front, language),
    }
    if path.suffix.lower() not in writers:
        raise GapError(
            msg("{name} must end in one of: {ends}.", name=path.name, ends=list(writers))
        )
    write_atomically(path, writers[path.suffix.lower()]())


def _plan(instance: Instance, plan: ScoredPlan | Plan | FilePath | None) -> Plan:
    if plan is None:
        raise GapError(msg("This area has no containers today."))
    if not isinstance(plan, ScoredPlan | Plan):
        return read_plan(Upload.from_path(Path(plan)), instance)
    plan = plan.plan if isinstance(plan, ScoredPlan) else plan
    if plan.counts.shape != (len(instance.sites), len(instance.bins)):
        raise GapError(msg("This plan belongs to another area."))
    return plan
