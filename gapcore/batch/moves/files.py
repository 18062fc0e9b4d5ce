"""A city's best moves as files: the work order, the table by neighbourhood and the summary."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from gapcore.atomic import write_atomically
from gapcore.batch.moves import views
from gapcore.batch.moves.report import report_html
from gapcore.batch.moves.result import CityMoves
from gapcore.batch.together import Service
from gapcore.formats.csv import to_csv
from gapcore.messages import Message, msg
from gapcore.model import ScoredPlan
from gapcore.planning.bill import bill
from gapcore.reports import assumptions
from gapcore.reports.export.geojson import feature
from gapcore.reports.export.records import Column, Records, task_records
from gapcore.reports.export.workbook import assumptions_sheet, credits_sheet
from gapcore.reports.export.xlsx import Sheet, xlsx
from gapcore.reports.summary import summary

WORK_ORDER = "work-order.csv"

_RANK = (Column("rank", msg("No."), int), Column("area", msg("Neighbourhood")))
_EFFECTS = (
    Column("from_area", msg("From neighbourhood")),
    Column("from_fill", msg("Fill of that site today (1 = full)"), float),
    Column("walk_saved_m", msg("Walking saved (m)"), int),
    Column("residents_nearer", msg("Residents who walk less"), int),
    Column("residents_further", msg("Residents who walk further"), int),
    Column("newly_served", msg("Residents newly served"), int),
    Column("walk_after_m", msg("Mean walk after (m)"), float),
    Column("overflow_after", msg("Overflow after"), float),
    Column("spent_so_far", msg("New money so far"), float),
)
_FIRST = ("rank", "area", "task", "from_lon", "from_lat", "to_lon", "to_lat")
_SERVICE = {
    "containers": msg("Containers"),
    "mean_walk_m": msg("Mean walk (m)"),
    "over_150_m": views.BEYOND_NORM,
    "unserved": msg("Residents unserved"),
    "overflow_share": msg("Overflow"),
}


def write_moves(moves: CityMoves, outlines: views.Outlines, folder: Path) -> None:
    files = {
        "neighbourhoods.csv": _csv(_neighbourhoods(moves), "en"),
        "work-order.geojson": work_order_geojson(moves),
        "work-order.xlsx": work_order_xlsx(moves),
        "report.html": report_html(moves, outlines),
        WORK_ORDER: work_order_csv(moves),
        "summary.json": json.dumps(summary_json(moves), ensure_ascii=False, indent=1).encode(),
    }
    for name, content in files.items():
        write_atomically(folder / name, content)


def work_order_csv(moves: CityMoves, language: str = "en") -> bytes:
    return _csv(_for_programs(moves, language), language)


def work_order_geojson(moves: CityMoves, language: str = "en") -> bytes:
    """Return a point for each task, where it ends: GIS programs cannot mix points and lines."""
    records = _for_programs(moves, language)
    features = [
        feature([[row["to_lon"], row["to_lat"]]], {c.key: row.get(c.key) for c in records.columns})
        for row in records.rows
    ]
    about = {"name": moves.instance.name, "summary": summary_json(moves, language)}
    document = {"type": "FeatureCollection", **about, "features": features}
    return json.dumps(document, ensure_ascii=False, allow_nan=False).encode()


def work_order_xlsx(moves: CityMoves, language: str = "en") -> bytes:
    sentences = [
        views.scope_sentence(moves),
        summary(moves.scenario, moves.chosen),
        views.shift_sentence(moves),
        *views.warnings(moves),
    ]
    sheets = [
        Sheet.of(msg("Work order"), _work_order(moves, language)),
        Sheet.of(msg("By neighbourhood"), _neighbourhoods(moves)),
        Sheet(msg("Summary"), [moves.instance.name], [(sentence,) for sentence in sentences]),
        assumptions_sheet(moves.instance, [note.message for note in views.notes(moves)]),
        credits_sheet(moves.instance),
    ]
    return xlsx(sheets, language)


def summary_json(moves: CityMoves, language: str = "en") -> dict[str, Any]:
    instance, due = moves.instance, bill(moves.instance, moves.chosen.plan)

    def side(scored: ScoredPlan, services: tuple[Service, ...]) -> dict[str, Any]:
        return {
            **scored.figures.to_json(),
            "overflow_share": instance.overflow_share(scored.figures.collected_m3),
            "containers": int(scored.plan.counts.sum()),
            "over_150_m": round(sum(each.beyond_norm for each in services)),
            "unserved": round(sum(each.unserved for each in services)),
        }

    generators = instance.generators
    return {
        "format": 2,
        "model": instance.model,
        "city": instance.name,
        "areas": moves.names,
        "left_out": moves.asked.left_out,
        "total_moves": moves.asked.moves,
        "total_new": moves.asked.new,
        "moved": due.moved,
        "bought": due.bought,
        "new_money": due.total,
        "residents": round(instance.residents),
        "outside_residents": round(generators.residents[generators.outside].sum()),
        "today": side(moves.scenario.baseline, moves.before),
        "plan": side(moves.chosen, moves.after),
        "equipment": instance.equipment,
        "currency": instance.currency,
        "assumptions": {
            **asdict(instance.assumptions),
            "bins": [asdict(kind) for kind in instance.bins],
        },
        "warnings": [warning.render(language) for warning in views.warnings(moves)],
        "notes": [note.message.render(language) for note in views.notes(moves)],
        "credits": assumptions.credits_of(instance),
    }


def _csv(records: Records, language: str) -> bytes:
    return to_csv([column.key for column in records.columns], records.values(), language)


def _work_order(moves: CityMoves, language: str) -> Records:
    records = task_records(moves.instance, [each.task for each in moves.tasks], language)
    ours = {column.key for column in (*_RANK, *_EFFECTS)}

    def key(name: str) -> str:
        return f"city_{name}" if name in ours else name  # one of the city's own identifiers

    rows = [
        {key(name): value for name, value in row.items()}
        | {
            "rank": each.rank,
            "area": each.area,
            "from_area": each.from_area or None,
            "from_fill": None if each.from_fill is None else round(each.from_fill, 2),
            "walk_saved_m": round(each.saved_m),
            "residents_nearer": round(each.nearer),
            "residents_further": round(each.further),
            "newly_served": round(each.newly_served),
            "walk_after_m": round(each.mean_walk_m, 4),
            "overflow_after": round(each.overflow_share, 6),
            "spent_so_far": round(each.spent, 2),
        }
        for row, each in zip(records.rows, moves.tasks, strict=True)
    ]
    theirs = [Column(key(c.key), c.title, c.kind) for c in records.without("number").columns]
    return Records([*_RANK, *theirs, *_EFFECTS], rows)


def _for_programs(moves: CityMoves, language: str) -> Records:
    """Return the work order with the same `task` and `bin` in every language."""
    records = _work_order(moves, language).starting_with(_FIRST)
    rows = [
        row | {"task": each.task.action, "bin": each.task.bin}
        for row, each in zip(records.rows, moves.tasks, strict=True)
    ]
    return Records(records.columns, rows)


def _neighbourhoods(moves: CityMoves) -> Records:
    sides = {"today": msg("Today"), "plan": msg("Plan")}
    columns = [
        Column("area", msg("Neighbourhood")),
        Column("residents", msg("Residents"), int),
        Column("taken", msg("Taken away"), int),
        Column("placed", msg("Placed"), int),
        *(
            Column(f"{side}_{key}", Message("{a}: {b}", {"a": name, "b": title}), float)
            for key, title in _SERVICE.items()
            for side, name in sides.items()
        ),
    ]
    each = zip(moves.names, views.container_counts(moves), moves.before, moves.after, strict=True)
    rows = [
        {"area": name, "residents": round(both[0].residents), "taken": taken, "placed": placed}
        | {
            f"{side}_{key}": value
            for side, service in zip(sides, both, strict=True)
            for key, value in service.rounded().items()
        }
        for name, (taken, placed), *both in each
    ]
    return Records(columns, rows)
