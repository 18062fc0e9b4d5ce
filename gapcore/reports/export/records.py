"""A plan and its tasks as rows of plain values, which every file format is written from."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gapcore.areas.equipment import bin_title
from gapcore.messages import Text, msg, render
from gapcore.model import Instance, Plan, assign
from gapcore.planning.changes import Task, figures_along
from gapcore.planning.fairness import fraction_of
from gapcore.reports.places import place
from gapcore.reports.titles import action_title


@dataclass(frozen=True)
class Column:
    key: str  # for programs
    title: Text  # for people
    kind: type = str  # str, int or float


@dataclass(frozen=True)
class Records:
    columns: Sequence[Column]
    rows: Sequence[dict[str, Any]]  # by key; None where a value does not apply

    def values(self) -> list[list[Any]]:
        return [[row.get(column.key) for column in self.columns] for row in self.rows]

    def without(self, *keys: str) -> "Records":
        return Records([column for column in self.columns if column.key not in keys], self.rows)

    def starting_with(self, keys: Collection[str]) -> "Records":
        """Return the records with these columns first, in this order."""
        by_key = {column.key: column for column in self.columns}
        return Records([*(by_key.pop(key) for key in keys), *by_key.values()], self.rows)


_FRACTION = Column("fraction", msg("Fraction"))
_PLAN = (
    Column("site", msg("Site")),
    Column("street", msg("Street")),
    Column("lon", msg("Longitude"), float),
    Column("lat", msg("Latitude"), float),
    Column("bin", msg("Bin")),
    Column("count", msg("Count"), int),
    Column("capacity_m3", msg("Capacity (m³)"), float),
    Column("load_m3", msg("Waste brought (m³)"), float),
    Column("cost", msg("Price"), float),
    Column("place", msg("Place")),
    _FRACTION,
)
_OVERFLOW = (
    Column("overflow_m3", msg("Overflow (m³)"), float),
    Column("overflow_chance", msg("Chance of overflowing"), float),
)
_TASK = (Column("number", msg("No."), int), Column("task", msg("Task")), Column("bin", msg("Bin")))
_TASK_DETAILS = (
    Column("from_place", msg("From")),
    Column("to_place", msg("To")),
    Column("from_lat", msg("From latitude"), float),
    Column("from_lon", msg("From longitude"), float),
    Column("to_lat", msg("To latitude"), float),
    Column("to_lon", msg("To longitude"), float),
    Column("metres", msg("Straight line (m)"), float),
    Column("from_street", msg("From street")),
    Column("from_site", msg("From site")),
    Column("to_street", msg("To street")),
    Column("to_site", msg("To site")),
    _FRACTION,
)
_AFTERWARDS = (
    Column("walk_after_m", msg("Mean walk after (m)"), float),
    Column("uncollected_after", msg("Share of the waste uncollected after"), float),
)
# A GeoPackage has the last two of its own.
_RESERVED = {c.key for c in (*_TASK, *_TASK_DETAILS, *_AFTERWARDS)} | {"action", "fid", "geom"}


def plan_records(instance: Instance, plan: Plan, language: str, *, titled: bool = False) -> Records:
    """Return a row for each bin type at each site. Amounts add up to the plan's totals.

    A site's load is shared by capacity, and its opening cost is in its first row. `titled` names
    bins and the fraction for people; without it, the file can be read back as a plan.
    """
    flows, rows = assign(instance, plan), []
    fraction = fraction_of(instance).title.render(language) if titled else instance.fraction
    for row in np.flatnonzero(plan.used).tolist():
        opening_cost = instance.assumptions.opening_cost
        for kind, count in zip(instance.bins, plan.counts[row].tolist(), strict=True):
            if not count:
                continue
            part = count * kind.capacity_m3 / flows.capacity_m3[row]
            amounts = {
                "capacity_m3": count * kind.capacity_m3,
                "load_m3": part * flows.load_m3[row],
                "cost": count * kind.cost + opening_cost,
                "overflow_m3": part * flows.overflow_m3[row],
                "overflow_chance": flows.overflow_chance[row],
            }
            rows.append(
                {
                    **located(instance, row, language),
                    "bin": render(bin_title(kind.name), language) if titled else kind.name,
                    "count": count,
                    "fraction": fraction,
                    **{key: rounded(value) for key, value in amounts.items()},
                }
            )
            opening_cost = 0.0
    return Records([*_PLAN, *(_OVERFLOW if instance.model == "street" else ())], rows)


def task_records(instance: Instance, tasks: Sequence[Task], language: str) -> Records:
    """Return a row for each task, with the city's identifiers of the container that it handles."""
    keys = _label_keys(tasks)
    rows = [
        {
            "number": number,
            "task": action_title(task).render(language),
            "bin": render(bin_title(task.bin), language),
            **{keys[name]: label for name, label in task.labels.items()},
            **{
                f"{end}_{key}": value
                for end, row in (("from", task.origin), ("to", task.destination))
                if row is not None
                for key, value in located(instance, row, language).items()
            },
            "metres": None if task.metres is None else round(task.metres),
            "fraction": fraction_of(instance).title.render(language),
        }
        for number, task in enumerate(tasks, 1)
    ]
    labels = [Column(key, name) for name, key in keys.items()]
    return Records([*_TASK, *labels, *_TASK_DETAILS], rows)


def work_order_records(instance: Instance, tasks: Sequence[Task], language: str) -> Records:
    """Return the tasks with the figures after each, so that a department can stop anywhere."""
    records = task_records(instance, tasks, language)
    rows = [
        {
            **row,
            "walk_after_m": round(after.mean_walk_m, 2),
            "uncollected_after": rounded(instance.overflow_share(after.collected_m3)),
        }
        for row, after in zip(records.rows, figures_along(instance, tasks), strict=True)
    ]
    return Records([*records.columns, *_AFTERWARDS], rows)


def located(instance: Instance, row: int, language: str) -> dict[str, Any]:
    sites = instance.sites
    return {
        "site": sites.ids[row],
        "street": sites.street[row],
        "place": render(place(instance, row), language),
        "lon": round(float(sites.lon[row]), 7),
        "lat": round(float(sites.lat[row]), 7),
    }


def rounded(amount: float) -> float:
    value = round(float(amount), 4)
    return int(value) if value.is_integer() else value


def _label_keys(tasks: Sequence[Task]) -> dict[str, str]:
    """Return a key for each of the city's columns: its name, unless that is taken."""
    keys, taken = {}, set(_RESERVED)
    for name in dict.fromkeys(name for task in tasks for name in task.labels):
        key = name
        while not key or key.casefold() in taken:
            key = f"city_{key}"
        keys[name] = key
        taken.add(key.casefold())
    return keys
