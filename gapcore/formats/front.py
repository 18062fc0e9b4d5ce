"""A front as JSON. Its figures are for other readers: here every plan is scored again."""

import json
import math
from dataclasses import asdict
from pathlib import Path
from typing import Any, get_args

import numpy as np

from gapcore.atomic import write_atomically
from gapcore.errors import GapError
from gapcore.formats.versions import check_format
from gapcore.messages import Message, msg
from gapcore.model import Front, Instance, Objective, Plan, ScoredPlan
from gapcore.model.ground import misplaced_m
from gapcore.model.plan import MAX_BINS_A_ROW
from gapcore.readers.archive import decompress
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload

FORMAT = 1
MAX_PLANS = 20_000


def front_to_json(instance: Instance, front: Front) -> dict[str, Any]:
    sites = instance.sites
    used = np.zeros(len(sites), dtype=bool)
    for scored in front:
        used |= scored.plan.used
    return {
        "format": FORMAT,
        "method": front.method,
        "objective": front.objective,
        "area": instance.name,
        "sites": {
            sites.ids[row]: [round(float(sites.lon[row]), 6), round(float(sites.lat[row]), 6)]
            for row in np.flatnonzero(used)
        },
        "plans": [
            {**asdict(scored.figures), "bins": instance.bins_from_plan(scored.plan)}
            for scored in front
        ],
    }


def front_from_json(data: Any, instance: Instance, name: str = "front.json") -> Front:
    """The plans in their saved order. Space is not checked: rules may have given a site more."""
    check_format(data, name, FORMAT)
    entries, method = data.get("plans"), data.get("method", "")
    objective = data.get("objective", "walk")
    if not (isinstance(entries, list) and isinstance(method, str)) or (
        objective not in get_args(Objective)
    ):
        raise GapError(msg("{name} is not a front of plans, or it is damaged.", name=name))
    if len(entries) > MAX_PLANS:
        raise GapError(msg("{name} has more than {limit:,} plans.", name=name, limit=MAX_PLANS))
    positions = _positions(data.get("sites"))
    _check_positions(positions, instance, name)
    plans = [
        ScoredPlan.of(instance, _plan(entry, number, instance, name))
        for number, entry in enumerate(entries)
    ]
    # Without positions, only the figures can tell one area's s4 from another's.
    if plans and not positions and not any(map(_agrees, entries, plans)):
        raise _of_another_area(name, msg("None of its plans has the figures that it reports."))
    return Front(method, tuple(plans), objective)


def write_front(instance: Instance, front: Front, path: Path) -> None:
    data = {**front_to_json(instance, front), "credits": list(instance.credits)}
    write_atomically(path, json.dumps(data) + "\n")


def read_front(path: Path, instance: Instance) -> Front:
    front = front_from_json(parse_json(decompress(Upload.from_path(path))), instance, path.name)
    for scored in front:
        try:
            instance.check_fits(scored.plan)
        except GapError as error:
            raise _of_another_area(path.name, error.message) from error
    return front


def _plan(entry: Any, number: int, instance: Instance, name: str) -> Plan:
    bins = entry.get("bins") if isinstance(entry, dict) else None
    if not isinstance(bins, dict) or not all(
        isinstance(held, dict) and all(map(_is_count, held.values())) for held in bins.values()
    ):
        raise GapError(
            msg(
                "{name} is damaged: plan {number} does not give a whole number of bins for each "
                "site and type.",
                name=name,
                number=number,
            )
        )
    try:
        return instance.plan_from_bins(bins)
    except GapError as error:
        raise _of_another_area(name, error.message) from error


def _is_count(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= MAX_BINS_A_ROW and value % 1 == 0


def _is_figure(value: Any) -> bool:
    return isinstance(value, int | float) and abs(value) < 1e300


def _positions(sites: Any) -> dict[str, list[float]]:
    # Further keys are free, so another program's "sites" may mean something else.
    return {
        site: position
        for site, position in (sites.items() if isinstance(sites, dict) else ())
        if isinstance(position, list) and len(position) == 2 and all(map(_is_figure, position))
    }


def _check_positions(positions: dict[str, list[float]], instance: Instance, name: str) -> None:
    shared = [site for site in positions if site in instance.sites.rows]
    rows = [instance.sites.rows[site] for site in shared]
    lon, lat = np.array([positions[site] for site in shared], dtype=float).reshape(-1, 2).T
    metres = misplaced_m(instance.sites, rows, lon, lat)
    for row in np.flatnonzero(metres):
        raise _of_another_area(
            name,
            msg(
                "Its site {site} is {metres:,.0f} m from where this area has it.",
                site=shared[row],
                metres=float(metres[row]),
            ),
        )


def _agrees(entry: dict[str, Any], scored: ScoredPlan) -> bool:
    return all(
        math.isclose(entry[key], getattr(scored.figures, key), rel_tol=0.01, abs_tol=0.05)
        for key in ("collected_m3", "mean_walk_m")
        if _is_figure(entry.get(key))
    )


def _of_another_area(name: str, fault: Message) -> GapError:
    return GapError(
        msg("{name} was made for another area or other settings. {fault}", name=name, fault=fault)
    )
