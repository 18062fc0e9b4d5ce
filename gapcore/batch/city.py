"""Every neighbourhood of a city: today's layout against the best plan at today's cost."""

import contextlib
import hashlib
import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any

from gapcore.areas.named import Area, area_request
from gapcore.areas.options import BuildOptions
from gapcore.atomic import write_atomically
from gapcore.batch.parallel import run_tasks
from gapcore.batch.steps import sources_digest
from gapcore.builder.build import instance_from_request
from gapcore.cache import code_digest
from gapcore.errors import GapError
from gapcore.formats.csv import to_csv
from gapcore.formats.front import write_front
from gapcore.formats.instance import write_instance
from gapcore.formats.plan import current_csv
from gapcore.messages import Message, msg
from gapcore.model import Figures, Front, Instance, Rules, StreetFigures
from gapcore.model.picks import DEFAULT_PICK, Pick
from gapcore.planning.scenario import Scenario
from gapcore.planning.search import find_front
from gapcore.progress import Progress
from gapcore.solvers import Options

TABLE = "city.csv"

_RESULT = "result.json"
_PLAN = "plan.csv"
# Of the usual effort on the rest of the front: the table needs only the plan at today's cost.
_FILLING = 0.3


@dataclass(frozen=True)
class Row:
    """A line of the table. Shares are of all the waste, out of reach or not."""

    neighbourhood: str
    residents: int | None = None
    waste_m3: float | None = None
    today_cost: float | None = None
    today_walk_m: float | None = None
    today_share: float | None = None
    today_stops: int | None = None
    plan_cost: float | None = None
    plan_walk_m: float | None = None
    plan_share: float | None = None
    plan_stops: int | None = None
    note: str = ""
    # Only the street model has these, and only then does the table.
    today_yearly_cost: float | None = None
    plan_yearly_cost: float | None = None

    @property
    def failed(self) -> bool:
        return self.waste_m3 is None


@dataclass(frozen=True, eq=False)
class _Solved:
    instance: Instance
    front: Front
    today: Figures | None
    pick: Pick | None


def run_city(
    areas: Sequence[Area],
    rules: Rules,
    options: Options,
    out: Path,
    progress: Progress,
    *,
    equipment: str | None = None,
    workers: int | None = None,
    cluster: str | None = None,
) -> list[Row]:
    """Writes a folder for each area, and the table. What was done on these inputs is kept."""
    folders = {area: out / area.key for area in areas}
    stamps = {area: _stamp(area, equipment, rules, options) for area in areas}
    rows = {area: row for area in areas if (row := _finished(folders[area], stamps[area]))}

    def publish() -> list[Row]:
        table = [rows[area] for area in areas if area in rows]
        header = [field.name for field in fields(Row)]
        if all(row.today_yearly_cost is None for row in table):
            header = [name for name in header if not name.endswith("_yearly_cost")]
        cells = [[getattr(row, name) for name in header] for row in table]
        write_atomically(out / TABLE, to_csv(header, cells))
        stage = msg("{done} of {count} neighbourhoods done", done=len(rows), count=len(areas))
        progress.report(len(rows) / len(areas), stage)
        return table

    table = publish()
    # The largest first, so that none is left running alone at the end.
    waiting = sorted((a for a in areas if a not in rows), key=lambda area: -area.boundary.area)
    tasks = {area.key: (area, equipment, rules, options) for area in waiting}
    for outcome in run_tasks(_solve_area, tasks, workers=workers, cluster=cluster):
        area = tasks[outcome.key][0]
        if outcome.value is None:
            rows[area] = Row(area.title, note=str(outcome.error))
        else:
            rows[area] = _save(folders[area], stamps[area], outcome.value)
        table = publish()
        progress.raise_if_cancelled()
    return table


def _solve_area(area: Area, equipment: str | None, rules: Rules, options: Options) -> _Solved:
    """Writes nothing, since it may run on another machine."""
    instance = instance_from_request(area_request(area, options=BuildOptions(equipment=equipment)))
    if not instance.waste_m3:
        raise GapError(msg("This area has no waste to collect."))
    scenario = Scenario(instance, rules)
    front = find_front(scenario, options=options, filling=_FILLING)
    if not scenario.has_today:
        return _Solved(instance, front, None, None)
    return _Solved(instance, front, scenario.baseline.figures, scenario.picks(front)[DEFAULT_PICK])


def _save(folder: Path, stamp: str, solved: _Solved) -> Row:
    """The result goes first and comes back last, so a folder that has one is whole."""
    for name in (_RESULT, _PLAN):
        with contextlib.suppress(OSError):
            (folder / name).unlink()
    instance, pick = solved.instance, solved.pick
    write_instance(instance, folder / "instance")
    write_front(instance, solved.front, folder / "front.json")
    note: Message | None = msg("There are no containers today to compare with.")
    sides = {}
    if solved.today is not None:
        sides["today"] = solved.today
        short = pick is None or pick.short
        note = msg("No plan found at today's cost collects enough of the waste.") if short else None
        if pick:
            sides["plan"] = pick.scored.figures
            write_atomically(folder / _PLAN, current_csv(instance, pick.scored.plan))
    row = _row(instance, sides, note)
    write_atomically(folder / _RESULT, json.dumps({"stamp": stamp, "row": asdict(row)}))
    return row


def _row(instance: Instance, sides: dict[str, Figures], note: Message | None) -> Row:
    cells: dict[str, Any] = {}
    for side, figures in sides.items():
        cells[f"{side}_cost"], cells[f"{side}_stops"] = figures.cost, figures.stops
        cells[f"{side}_walk_m"] = round(figures.mean_walk_m, 2)
        cells[f"{side}_share"] = round(instance.share(figures.collected_m3), 4)
        if isinstance(figures, StreetFigures):
            cells[f"{side}_yearly_cost"] = round(figures.yearly_cost, 2)
    size = round(instance.residents), round(instance.waste_m3, 2)
    return Row(instance.name, *size, **cells, note=str(note or ""))


def _stamp(area: Area, equipment: str | None, rules: Rules, options: Options) -> str:
    """Changes with whatever a result depends on, but not when the city's folder moves."""
    inputs = (
        code_digest(),
        sources_digest([area]),
        equipment,
        rules,
        options.seed,
        options.seconds,
    )
    return hashlib.sha256(repr(inputs).encode()).hexdigest()


def _finished(folder: Path, stamp: str) -> Row | None:
    try:
        result = json.loads((folder / _RESULT).read_bytes())
        return Row(**result["row"]) if result["stamp"] == stamp else None
    except (OSError, ValueError, KeyError, TypeError):
        return None
