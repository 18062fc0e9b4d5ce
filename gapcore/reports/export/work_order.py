"""What the crews must do, a bin at a time, as CSV or GeoJSON."""

from gapcore.formats.csv import to_csv
from gapcore.messages import render
from gapcore.model import Instance, Plan
from gapcore.planning.bill import bill
from gapcore.planning.changes import changes
from gapcore.planning.scenario import Scenario
from gapcore.reports.export.geojson import collection, feature
from gapcore.reports.export.records import work_order_records

_ENDS = ("from", "to")
_PAPER_COLUMNS = (
    "task",
    "bin",
    *(f"{end}_{key}" for end in _ENDS for key in ("site", "street", "lon", "lat")),
    "metres",
)


def work_order_csv(instance: Instance, plan: Plan, language: str = "en") -> bytes:
    records = work_order_records(instance, changes(instance, plan).tasks, language)
    if instance.model == "paper":  # programs rely on where these columns stand
        records = records.starting_with(_PAPER_COLUMNS)
    header = [render(column.title, language) for column in records.columns]
    return to_csv(header, records.values(), language)


def work_order_geojson(scenario: Scenario, plan: Plan, language: str = "en") -> bytes:
    """Return a line for each move, and a point for each other task."""
    instance = scenario.instance
    tasks, due = changes(instance, plan).tasks, bill(instance, plan)
    records = work_order_records(instance, tasks, language)
    features = [
        feature(
            [[row[f"{end}_lon"], row[f"{end}_lat"]] for end in _ENDS if f"{end}_site" in row],
            {
                **{column.key: row.get(column.key) for column in records.columns},
                "action": task.action,
                "bin": task.bin,
                "fraction": instance.fraction,
                "metres": None if task.metres is None else round(task.metres, 1),
            },
        )
        for task, row in zip(tasks, records.rows, strict=True)
    ]
    totals = {
        "kept": due.kept,
        "moved": due.moved,
        "added": due.bought,
        "removed": due.removed,
        "still_to_spend": due.total,
    }
    return collection(scenario, features, totals, language)
