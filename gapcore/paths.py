"""Where the product's own files are, in a checkout and in an installed wheel."""

import os
from pathlib import Path

import platformdirs

PACKAGE_DIR = Path(__file__).resolve().parent
APP_DIR = PACKAGE_DIR / "_app" if (PACKAGE_DIR / "_app").is_dir() else PACKAGE_DIR.parent
DATA_DIR = APP_DIR / "data"
CITIES_VARIABLE = "GAP_PLANNER_CITIES"


def cities_dir() -> Path | None:
    folder = os.environ.get(CITIES_VARIABLE)
    return Path(folder) if folder else None


def work_dir() -> Path:
    """Return where the dashboard keeps its visitors' work."""
    if folder := os.environ.get("GAP_PLANNER_WORK"):
        return Path(folder)
    if os.environ.get("GAP_PLANNER_CACHE"):
        return cache_dir() / "work"
    # Not the system's cache folder, which cleaning tools empty.
    return platformdirs.user_data_path("gap-planner") / "work"


def cache_dir() -> Path:
    return Path(os.environ.get("GAP_PLANNER_CACHE") or platformdirs.user_cache_path("gap-planner"))
