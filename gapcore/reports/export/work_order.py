"""What the crews must do, a bin at a time, as CSV or GeoJSON."""

from typing import Any

from gapcore.formats.csv import to_csv
from gapcore.messages import msg
from gapcore.model import Instance, Plan
from gapcore.planning.changes import Task, changes, still_to_spend
from gapcore.planning.scenario import Scenario
from gapcore.reports.export.geojson import collection, feature, position
from gapcore.reports.tables import ACTION_TITLES

_HEADER = (
    msg("Task"),
    msg("Bin"),
    msg("From site"),
    msg("From street"),
    msg("From longitude"),
    msg("From latitude"),
    msg("To site"),
    msg("To street"),
    msg("To longitude"),
    msg("To latitude"),
    msg("Straight line (m)"),
)


def work_order_csv(instance: Instance, plan: Plan, language: str = "en") -> bytes:
    def end(row: int | None) -> list[Any]:
        if row is None:
            return [""] * 4
        return [instance.sites.ids[row], instance.sites.street[row], *position(instance, row)]

    rows = [
        [
            ACTION_TITLES[task.action].render(language),
            task.bin,
            *end(task.origin),
            *end(task.destination),
            "" if task.metres is None else round(task.metres),
        ]
        for task in changes(instance, plan).tasks
    ]
    return to_csv([title.render(language) for title in _HEADER], rows, language)


def work_order_geojson(scenario: Scenario, plan: Plan, language: str = "en") -> bytes:
    instance = scenario.instance
    work = changes(instance, plan)
    totals = {
        "kept": int(work.kept.sum()),
        "moved": work.count("move"),
        "added": work.count("add"),
        "removed": work.count("remove"),
        "still_to_spend": still_to_spend(instance, plan),
    }
    return collection(scenario, [_feature(instance, task) for task in work.tasks], totals, language)


def _feature(instance: Instance, task: Task) -> dict[str, Any]:
    ends = {"from": task.origin, "to": task.destination}
    properties: dict[str, Any] = {"action": task.action, "bin": task.bin}
    for end, row in ends.items():
        properties[f"{end}_site"] = None if row is None else instance.sites.ids[row]
        properties[f"{end}_street"] = None if row is None else instance.sites.street[row]
    properties["metres"] = None if task.metres is None else round(task.metres, 1)
    return feature(
        [position(instance, row) for row in ends.values() if row is not None], properties
    )
