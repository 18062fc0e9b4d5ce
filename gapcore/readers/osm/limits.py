"""OpenStreetMap's limits on a vehicle's size and weight, with their units."""

import math
import re

from gapcore.readers.osm.elements import Tags

# Assumed: a laden two-axle refuse truck, in metres and tonnes.
TRUCK = {"height": 3.5, "width": 2.5, "length": 9.0, "weight": 18.0, "axleload": 10.0}

# By key: what it limits. A road's own `width` is a limit too.
_KEYS = {f"max{measure}": measure for measure in TRUCK} | {
    "maxheight:physical": "height",
    "maxwidth:physical": "width",
    "width": "width",
    "maxweightrating": "weight",
}
_METRES = {"m": 1.0, "cm": 0.01, "ft": 0.3048, "'": 0.3048, "in": 0.0254, '"': 0.0254}
_TONNES = {"t": 1.0, "kg": 0.001, "st": 0.907185, "lt": 1.016047, "lbs": 0.00045359, "cwt": 0.0508}
_UNITS = {"": 1.0, "km/h": 1.0, "mph": 1.609344} | _METRES | _TONNES
_QUANTITY = r"(\d+(?:[.,]\d+)?) *([a-z/]*|['\"]) *"
_COMPARISON = re.compile(rf"({'|'.join(TRUCK)})(?:rating)? *([<>])=? *([^()]+?)(?= AND |\)|$)")


def quantity(text: str) -> float:
    """Return a value such as `3.5`, `11'6"` or `7500 kg` in metres, tonnes or km/h; else NaN."""
    text = text.strip().lower().replace("''", '"')
    text = re.sub(r",(?=\d{3}\b)", "", text)  # as in "10,000 lbs"
    if not (found := re.fullmatch(f"{_QUANTITY}(?:(?<=[ t']){_QUANTITY})?", text)):
        return math.nan
    number, unit, inches, _ = found.groups()
    whole = float(number.replace(",", ".")) * _UNITS.get(unit, math.nan)
    return whole + float((inches or "0").replace(",", ".")) * _UNITS["in"]


def speed_kmh(tags: Tags) -> float:
    return quantity(tags.get("maxspeed", ""))


def truck_fits(tags: Tags, direction: str) -> bool:
    """Whether the truck is within every limit. Words such as `default` and `none` set no limit."""
    for key, measure in _KEYS.items():
        forms = (f"{key}:hgv", f"{key}:{direction}", key)
        limit = next((tags[form] for form in forms if form in tags), None)
        if limit is None or _exempt(tags, key):
            continue
        if any(0 < quantity(part) < TRUCK[measure] for part in limit.split(";")):
            return False
    return True


def conditions(text: str) -> list[tuple[str, str]]:
    """Return the (value, condition) pairs of a tag such as `no @ (weight>7.5); yes @ delivery`."""
    pairs = re.findall(r"([^;@]+)@((?:\([^)]*\)|[^;])+)", text)
    return [(value.strip(), condition.strip()) for value, condition in pairs]


def truck_meets(condition: str) -> bool | None:
    """Whether the truck meets a condition such as `weight>7.5`; None where the time decides."""
    comparisons = _COMPARISON.findall(condition)
    for measure, sign, limit in comparisons:
        if (TRUCK[measure] > quantity(limit)) != (sign == ">"):
            return False
    return True if len(comparisons) == len(condition.split(" AND ")) else None


def _exempt(tags: Tags, key: str) -> bool:
    """Whether a limit is signed "except for access", which a round has."""
    exceptions = conditions(tags.get(f"{key}:hgv:conditional", tags.get(f"{key}:conditional", "")))
    return any(
        tags.get(f"{key}:{purpose}") == "none"
        or any(value == "none" and purpose in condition for value, condition in exceptions)
        for purpose in ("destination", "delivery")
    )
