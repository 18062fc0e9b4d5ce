"""The rules of a search, as JSON."""

from typing import Any

from gapcore.model import Rules

_SITE_SETS = ("required", "kept", "forbidden")
_LIMITS = {"budget": float, "max_moves": int, "max_new": int, "max_overflow": float}


def rules_to_json(rules: Rules) -> dict[str, Any]:
    """Return only the rules that are set."""
    data = {
        "bins": None if rules.bins is None else list(rules.bins),
        **{name: sorted(getattr(rules, name)) or None for name in _SITE_SETS},
        "space_m2": dict(sorted(rules.space_m2.items())) or None,
        **{name: getattr(rules, name) for name in _LIMITS},
    }
    return {name: value for name, value in data.items() if value is not None}


def rules_from_json(data: Any) -> Rules:
    """Raises one of `WRONG_SHAPE` if the JSON has another structure."""
    given: dict[str, Any] = {name: frozenset(map(str, data.get(name, ()))) for name in _SITE_SETS}
    given |= {name: kind(data[name]) for name, kind in _LIMITS.items() if name in data}
    return Rules(
        bins=tuple(map(str, data["bins"])) if "bins" in data else None,
        space_m2={site: float(space) for site, space in data.get("space_m2", {}).items()},
        **given,
    )
