"""GeoJSON as RFC 7946 has it, with what the figures rest on as foreign members."""

import json
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

from gapcore.formats.rules import rules_to_json
from gapcore.planning.scenario import Scenario
from gapcore.reports.assumptions import credits_of, notes


def feature(positions: Sequence[list[float]], properties: dict[str, Any]) -> dict[str, Any]:
    """A point, or with two positions a line."""
    geometry: dict[str, Any] = {"type": "LineString", "coordinates": positions}
    if len(positions) == 1:
        geometry = {"type": "Point", "coordinates": positions[0]}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def collection(
    scenario: Scenario, features: Sequence[dict[str, Any]], totals: dict[str, Any], language: str
) -> bytes:
    instance = scenario.instance
    document = {
        "type": "FeatureCollection",
        "name": instance.name,
        "model": instance.model,
        "fraction": instance.fraction,
        "currency": instance.currency,
        "rules": rules_to_json(scenario.rules),
        "totals": totals,
        "assumptions": {
            **asdict(instance.assumptions),
            "bins": [asdict(kind) for kind in instance.bins],
            "notes": [note.message.render(language) for note in notes(scenario)],
        },
        "credits": credits_of(instance),
        "features": features,
    }
    return json.dumps(document, ensure_ascii=False, allow_nan=False, indent=1).encode()
