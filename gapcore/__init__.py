"""Decide where a city's communal waste bins go.

The names in `__all__` are the public interface, described in docs/python.md. Everything else may
change between releases.
"""

import importlib
from typing import TYPE_CHECKING, Any

from gapcore.errors import GapError

if TYPE_CHECKING:
    from gapcore.api import best_plan, build_instance, export_plan, load_instance, score, solve

__all__ = [
    "GapError",
    "best_plan",
    "build_instance",
    "export_plan",
    "load_instance",
    "score",
    "solve",
]


def __getattr__(name: str) -> Any:
    # On first use, since numba and pandas take a second to import.
    if name in __all__:
        return getattr(importlib.import_module("gapcore.api"), name)
    raise AttributeError(f"module 'gapcore' has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
