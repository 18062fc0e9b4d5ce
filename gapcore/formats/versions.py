"""The format number that every saved JSON file carries."""

from typing import Any

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.readers.archive import damaged


def check_format(data: Any, name: str, newest: int) -> None:
    """Raise unless `data` is a JSON object in a format that this release reads."""
    found = data.get("format", 1) if isinstance(data, dict) else None
    if not isinstance(found, int | float) or isinstance(found, bool) or not found >= 1:
        raise damaged(name)
    if found > newest:
        raise GapError(
            msg(
                "{name} was saved by a newer GAP Planner (format {found}; this one reads up to "
                "{newest}). Update GAP Planner to open it.",
                name=name,
                found=str(found),
                newest=newest,
            )
        )
