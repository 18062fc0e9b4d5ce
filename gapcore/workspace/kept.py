"""Results for an area's default settings, kept on disk or shipped with the product.

`python -m gapcore.workspace.ship` remakes the shipped ones.
"""

import functools
import hashlib
import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from gapcore.cache import Entry, code_digest
from gapcore.formats.front import front_from_json, front_to_json
from gapcore.model import Front, ScoredPlan
from gapcore.paths import DATA_DIR, PACKAGE_DIR
from gapcore.planning.scenario import Scenario

SHIPPED_DIR = DATA_DIR / "fronts"
_FILE = "result.json"
_SOLVER_SOURCE = (
    "model/**/*.py",
    "routing/**/*.py",
    "solvers/*.py",
    "solvers/local_search/**/*.py",
    "planning/rule_of_thumb.py",
    "planning/scenario.py",
    "planning/search.py",
)

Curve = list[tuple[int, ScoredPlan]]  # the best plan for each limit on moves


@dataclass(frozen=True)
class SearchResult:
    front: Front
    baseline: ScoredPlan  # routed


def read_front(scenario: Scenario) -> SearchResult | None:
    shipped = shipped_path(scenario)
    data = json.loads(shipped.read_bytes()) if shipped.is_file() else _read("front", scenario)
    if data is None:
        return None
    front, baseline = (front_from_json(data[k], scenario.instance) for k in ("front", "baseline"))
    return SearchResult(replace(front, rules=scenario.rules), baseline[0])


def keep_front(scenario: Scenario, result: SearchResult) -> None:
    _entry("front", scenario).write({_FILE: result_bytes(scenario, result)})


def result_bytes(scenario: Scenario, result: SearchResult) -> bytes:
    fronts = {"front": result.front, "baseline": Front("baseline", (result.baseline,))}
    data = {name: front_to_json(scenario.instance, front) for name, front in fronts.items()}
    credited = {"credits": scenario.instance.credits, **data}
    return json.dumps(credited, separators=(",", ":")).encode() + b"\n"


def read_curve(scenario: Scenario) -> Curve | None:
    data = _read("moves", scenario)
    return data and list(zip(data["limits"], front_from_json(data, scenario.instance), strict=True))


def keep_curve(scenario: Scenario, curve: Curve) -> None:
    plans = Front("moves", tuple(scored for _, scored in curve))
    data = {**front_to_json(scenario.instance, plans), "limits": [limit for limit, _ in curve]}
    _entry("moves", scenario).write({_FILE: json.dumps(data).encode()})


def shipped_path(scenario: Scenario) -> Path:
    """Name a shipped front by its problem and its solver, so that a stale one is never found."""
    inputs = (scenario.instance.fingerprint, scenario.rules.bins, _solver_digest())
    return SHIPPED_DIR / f"{hashlib.sha256(repr(inputs).encode()).hexdigest()[:16]}.json"


@functools.cache
def _solver_digest() -> str:
    digest = hashlib.sha256()
    for pattern in _SOLVER_SOURCE:
        for path in sorted(PACKAGE_DIR.glob(pattern), key=Path.as_posix):
            digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _entry(kind: str, scenario: Scenario) -> Entry:
    return Entry("fronts", kind, code_digest(), scenario.instance.fingerprint, scenario.rules.bins)


def _read(kind: str, scenario: Scenario) -> Any:
    hit = _entry(kind, scenario).read()
    return hit and json.loads(hit.files[_FILE])
