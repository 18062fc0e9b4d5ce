"""A front as JSON. Its figures are for other readers: here every plan is scored again."""

import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any, get_args

import numpy as np

from gapcore.atomic import write_atomically
from gapcore.errors import GapError
from gapcore.formats.geojson import WRONG_SHAPE
from gapcore.formats.rebuilt import NearbySites, refuse_paper_bins
from gapcore.formats.rules import rules_from_json, rules_to_json
from gapcore.formats.versions import check_format
from gapcore.messages import Message, msg
from gapcore.model import Front, Instance, ModelName, Objective, Plan, Rules, ScoredPlan
from gapcore.model.ground import misplaced_m
from gapcore.model.picks import Pick
from gapcore.model.plan import MAX_BINS_A_ROW
from gapcore.readers.archive import decompress
from gapcore.readers.text import parse_json
from gapcore.readers.upload import Upload
from gapcore.solvers import relaxation

FORMAT = 2
MAX_PLANS = 20_000


def front_to_json(
    instance: Instance, front: Front, picks: Mapping[str, Pick | None] | None = None
) -> dict[str, Any]:
    sites = instance.sites
    used = np.zeros(len(sites), dtype=bool)
    for scored in front:
        used |= scored.plan.used
    street = (front.model or instance.model) == "street"
    even = front.objective == "even"
    numbers = {name: front.plans.index(pick.scored) for name, pick in (picks or {}).items() if pick}
    rules, caveat = rules_to_json(front.rules), relaxation(front.method, front.model)
    return {
        "format": 2 if street or even or len(instance.neighbours) else 1,
        **({"model": "street", "picks": numbers} if street else {}),
        **({"rules": rules} if rules else {}),
        "method": front.method,
        **({"relaxation": str(caveat)} if caveat else {}),
        "objective": front.objective,
        "area": instance.name,
        "sites": {
            sites.ids[row]: [round(float(sites.lon[row]), 6), round(float(sites.lat[row]), 6)]
            for row in np.flatnonzero(used)
        },
        "plans": [
            {
                **scored.figures.to_json(),
                **({"rms_walk_m": scored.figures.rms_walk_m} if even else {}),
                "bins": instance.bins_from_plan(scored.plan),
            }
            for scored in front
        ],
    }


def front_from_json(
    data: Any, instance: Instance, name: str = "front.json", notes: list[Message] | None = None
) -> Front:
    """The plans in their saved order, scored by the front's own model.

    Space is not checked: rules may have given a site more. If the bins had to be moved to the
    sites of a rebuilt area, `notes` gets a message.
    """
    check_format(data, name, FORMAT)
    entries, method = data.get("plans"), data.get("method", "")
    objective = data.get("objective", "walk")
    model: Any = data.get("model", "paper")
    own = data.get("format", 1) > 1
    # In format 1 further keys are free, so another program's "model" or "rules" may be anything.
    if not own and model not in get_args(ModelName):
        model = "paper"
    if not (isinstance(entries, list) and isinstance(method, str)) or (
        objective not in get_args(Objective) or model not in get_args(ModelName)
    ):
        raise GapError(msg("{name} is not a front of plans, or it is damaged.", name=name))
    if len(entries) > MAX_PLANS:
        raise GapError(msg("{name} has more than {limit:,} plans.", name=name, limit=MAX_PLANS))
    instance = instance.under(model)
    positions = _positions(data.get("sites"))
    _check_positions(positions, instance, name)
    nearby = NearbySites.if_renamed(instance, {s: (x, y) for s, (x, y) in positions.items()})
    plans = [
        ScoredPlan.of(
            instance,
            _plan(entry, number, instance, name, nearby),
            None if nearby else _route_m(entry),
        )
        for number, entry in enumerate(entries)
    ]
    # Without positions, only the figures can tell one area's s4 from another's.
    if plans and not positions and not any(map(_agrees, entries, plans)):
        raise _of_another_area(name, msg("None of its plans has the figures that it reports."))
    try:
        rules = rules_from_json(data.get("rules", {}))
    except WRONG_SHAPE as error:
        if own:
            raise GapError(
                msg("{name} is damaged: its rules cannot be read.", name=name)
            ) from error
        rules = Rules()
    if nearby:
        rules = Rules(bins=rules.bins)  # the others were for the earlier sites
        if notes is not None:
            notes.append(nearby.note(name))
    return Front(method, tuple(plans), objective, rules)


def write_front(
    instance: Instance, front: Front, path: Path, picks: Mapping[str, Pick | None] | None = None
) -> None:
    data = {**front_to_json(instance, front, picks), "credits": list(instance.credits)}
    write_atomically(path, json.dumps(data) + "\n")


def read_front(path: Path, instance: Instance, notes: list[Message] | None = None) -> Front:
    data = parse_json(decompress(Upload.from_path(path)))
    front = front_from_json(data, instance, path.name, notes)
    for scored in front:
        try:
            front.rules.restricted(instance).check_fits(scored.plan)
        except GapError as error:
            raise _of_another_area(path.name, error.message) from error
    return front


def _plan(
    entry: Any, number: int, instance: Instance, name: str, nearby: NearbySites | None
) -> Plan:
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
    refuse_paper_bins(instance, (kind for held in bins.values() for kind in held), name)
    try:
        return instance.plan_from_bins(nearby.moved(bins) if nearby else bins)
    except GapError as error:
        raise _of_another_area(name, error.message) from error


def _route_m(entry: dict[str, Any]) -> float | None:
    """The length of a tour that was routed; an estimate is made again."""
    route_m: Any = entry.get("route_m")
    routed = entry.get("routed") is True and _is_figure(route_m) and route_m >= 0
    return float(route_m) if routed else None


def _is_count(value: Any) -> bool:
    return type(value) in (int, float) and 0 <= value <= MAX_BINS_A_ROW and value % 1 == 0


def _is_figure(value: Any) -> bool:
    return isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e300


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
