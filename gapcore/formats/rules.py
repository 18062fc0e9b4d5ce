"""The rules of a search, as JSON."""

import math
from typing import Any

from gapcore.model import Rules

_SITE_SETS = ("required", "kept", "forbidden")
_LIMITS = {"budget": float, "max_moves": int, "max_new": int, "max_overflow": float}


def rules_to_json(rules: Rules) -> dict[str, Any]:
    """Return only the rules that are set."""
    limits = {name: getattr(rules, name) for name in _LIMITS}
    data = {
        "bins": None if rules.bins is None else list(rules.bins),
        **{name: sorted(getattr(rules, name)) or None for name in _SITE_SETS},
        "space_m2": dict(sorted(rules.space_m2.items())) or None,
        **{name: limit for name, limit in limits.items() if limit != math.inf},
    }
    return {name: value for name, value in data.items() if value is not None}


def rules_from_json(data: Any) -> Rules:
    """Raises one of `WRONG_SHAPE` if the JSON has another structure, or a value out of range."""
    stated = {name: value for name, value in data.items() if value is not None}
    given: dict[str, Any] = {name: frozenset(_names(stated.get(name, []))) for name in _SITE_SETS}
    given |= {name: _amount(stated[name], kind) for name, kind in _LIMITS.items() if name in stated}
    return Rules(
        bins=_names(stated["bins"]) if "bins" in stated else None,
        space_m2={site: _amount(m2, float) for site, m2 in stated.get("space_m2", {}).items()},
        **given,
    )


def _names(listed: Any) -> tuple[str, ...]:
    if not isinstance(listed, list) or not all(isinstance(name, str) for name in listed):
        raise TypeError("not a list of names")
    return tuple(listed)


def _amount(value: Any, kind: type) -> Any:
    if type(value) not in (int, float) or not 0 <= value < math.inf or kind(value) != value:
        raise ValueError("not a number of 0 or more, or not a whole one")
    return kind(value)
