"""The functions that `import gapcore` offers. Bad input raises `GapError`."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, get_args

from gapcore import routing, solvers
from gapcore.errors import GapError
from gapcore.formats.instance import read_instance
from gapcore.formats.plan import read_plan
from gapcore.messages import msg
from gapcore.model import Figures, Front, Instance, ModelName, Objective, Plan, Rules, ScoredPlan
from gapcore.model.picks import DEFAULT_PICK
from gapcore.readers.upload import Upload

FilePath = str | PathLike[str]


def load_instance(folder: FilePath) -> Instance:
    """Read an area from disk.

    Args:
        folder: An instance folder, such as `gap-planner build` writes, or a `.gap` project.

    Returns:
        The instance. A project in the street model gives its area with the project's equipment
        and assumptions; one in the paper's model gives it as it was built.

    Raises:
        GapError: A file is missing, damaged or from a newer release.
    """
    path = Path(folder)
    if path.is_dir() or not (path.is_file() or path.suffix.lower() == ".gap"):
        return read_instance(path)
    from gapcore.planning.project_file import read_project

    project = read_project(Upload.from_path(path))
    return project.scenario.instance if project.settings.model == "street" else project.area


def build_instance(
    area: str, *, cities: FilePath | None = None, equipment: str | None = None
) -> Instance:
    """Build a preset, or a neighbourhood of a city folder.

    Args:
        area: Its name.
        cities: A folder of city folders.
        equipment: "side", "rear" or "underground". The instance then has that profile's bins and
            assumptions, and is scored by the street model.

    Returns:
        The instance. It is cached on disk, so a second call is quick.

    Raises:
        GapError: There is no such area or profile, or a source cannot be read or downloaded.
    """
    from gapcore.areas.equipment import with_equipment
    from gapcore.areas.named import find_area, list_areas, load_area

    instance = load_area(find_area(list_areas(None if cities is None else Path(cities)), area))
    return instance if equipment is None else with_equipment(instance, equipment)


def solve(
    instance: Instance,
    *,
    method: str = solvers.DEFAULT_METHOD,
    seconds: float | None = None,
    seed: int = 0,
    bins: Sequence[str] | None = None,
    budget: float | None = None,
    max_moves: int | None = None,
    max_new: int | None = None,
    max_overflow: float | None = None,
    model: ModelName | None = None,
    objective: Objective = "walk",
) -> Front:
    """Find the plans that no other beats on cost, walk and waste collected at once.

    Args:
        instance: The area.
        method: The name of a method, as for `gap-planner solve`.
        seconds: A time limit for the search. Without one, the seed decides the front.
        seed: From 0 to 2**32 - 1.
        bins: The only bin types that a plan may use.
        budget: The most that a plan may cost: a year in the street model, to buy in the paper's.
        max_moves: How many of today's bins may leave their site.
        max_new: How many bins may be bought.
        max_overflow: The share of the waste that may go uncollected, from 0 to 1.
        model: "street" or "paper", in place of the instance's own.
        objective: "walk" for the mean, "even" for the root mean square, or "paper" for its total.

    Returns:
        A sequence of plans, cheapest first, each with its `figures`. The named picks are routed.

    Raises:
        GapError: An argument is out of range, the rules conflict, or no plan meets them.
    """
    from gapcore.planning.scenario import Scenario
    from gapcore.planning.search import find_front

    names = None if bins is None else (bins,) if isinstance(bins, str) else tuple(bins)
    rules = Rules(
        bins=names, budget=budget, max_moves=max_moves, max_new=max_new, max_overflow=max_overflow
    )
    _check_choice("objective", objective, Objective)
    scenario = Scenario(_under(instance, model), rules, objective)
    return find_front(scenario, method, solvers.Options(seed=seed, seconds=seconds))


def best_plan(instance: Instance, front: Front, *, budget: float | None = None) -> ScoredPlan:
    """Pick the shortest walk within a budget, as the dashboard and `gap-planner solve` do.

    Args:
        instance: The area.
        front: What `solve` gave for it.
        budget: In the front's own cost. By default today's, or else the rule of thumb's.

    Returns:
        The plan, with its routed `figures`. In the street model it overflows no more than today's
        layout; in the paper's it also collects 99% of the waste in reach.

    Raises:
        GapError: No plan of the front is both within the budget and collects enough.
    """
    from gapcore.planning.scenario import Scenario
    from gapcore.planning.search import with_routed_picks

    scenario = Scenario.of(instance, front)
    pick = scenario.picks(with_routed_picks(scenario, front, budget=budget), budget)[DEFAULT_PICK]
    if pick is not None and not pick.short:
        return pick.scored
    baseline = scenario.baseline.figures
    budget = baseline.model_cost if budget is None else budget
    if scenario.instance.model == "street":
        raise GapError(
            msg(
                "No plan of this front costs at most {budget:,.0f} a year and is no worse than "
                "the layout that it is compared with.",
                budget=budget,
            )
        )
    raise GapError(
        msg(
            "No plan of this front costs at most {budget:,.0f} and collects {least:,.1f} m³.",
            budget=budget,
            least=scenario.enough_m3,
        )
    )


def score(
    instance: Instance, plan: ScoredPlan | Plan | FilePath, *, model: ModelName | None = None
) -> Figures:
    """Score one plan, with the truck's route where driving counts.

    Args:
        instance: The area.
        plan: A plan of a front, `instance.today`, or a plan file (CSV, or an exported GeoJSON).
        model: "street" or "paper". By default that of the plan's front, or else the instance's.

    Returns:
        `cost`, `collected_m3`, `mean_walk_m`, `paper_distance_m` and `stops`; in the street model
        also `yearly_cost`, `truck_hours`, `route_m`, `routed` and `unserved_m3`.

    Raises:
        GapError: The file cannot be read, or the plan is of another area or does not fit.
    """
    return routing.routed(_under(instance, model or _model_of(plan)), _plan(instance, plan)).figures


def export_plan(
    instance: Instance,
    plan: ScoredPlan | Plan | FilePath,
    path: FilePath,
    *,
    front: Front | None = None,
    language: str = "en",
    title: str = "",
    author: str = "",
) -> None:
    """Write a plan to a file.

    Args:
        instance: The area.
        plan: As for `score`.
        path: Its ending decides the file: `.csv` or `.geojson` for the plan, `.xlsx` or `.gpkg`
            for the plan with its work order and route, or `.html` for the report.
        front: The report shows the plan among these, and states the front's rules.
        language: "en" or "es".
        title: The report's title.
        author: The report's author.

    Raises:
        GapError: The ending or language is unknown, the plan is bad, or the path is not writable.
    """
    from gapcore.planning.scenario import Scenario
    from gapcore.reports.export.files import write_export

    scenario = Scenario.of(instance.under(_model_of(plan)), front)
    chosen = _plan(instance, plan)
    write_export(
        Path(path), scenario, chosen, front=front, language=language, title=title, author=author
    )


def _under(instance: Instance, model: ModelName | None) -> Instance:
    if model is not None:
        _check_choice("model", model, ModelName)
    return instance.under(model)


def _check_choice(name: str, value: str, choices: Any) -> None:
    if value not in get_args(choices):
        raise GapError(msg("{name} must be one of: {names}.", name=name, names=get_args(choices)))


def _model_of(plan: ScoredPlan | Plan | FilePath) -> ModelName | None:
    return plan.figures.model if isinstance(plan, ScoredPlan) else None


def _plan(instance: Instance, plan: ScoredPlan | Plan | FilePath | None) -> Plan:
    if plan is None:
        raise GapError(msg("This area has no containers today."))
    if not isinstance(plan, ScoredPlan | Plan):
        return read_plan(Upload.from_path(Path(plan)), instance)
    plan = plan.plan if isinstance(plan, ScoredPlan) else plan
    if plan.counts.shape != (len(instance.sites), len(instance.bins)):
        raise GapError(msg("This plan belongs to another area."))
    return plan
