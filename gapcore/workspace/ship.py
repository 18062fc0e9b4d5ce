"""Solve the built-in area, and ship its front so that the first screen needs no search."""

from gapcore.areas.named import default_area, list_areas, load_area
from gapcore.atomic import write_atomically
from gapcore.planning.scenario import Scenario
from gapcore.planning.search import find_front
from gapcore.planning.settings import Settings
from gapcore.workspace import kept
from gapcore.workspace.shared import REACH_M


def built_in_scenario() -> Scenario:
    area = load_area(default_area(list_areas()), reach_m=REACH_M)
    return Settings.of(area).scenario(area)


def ship() -> None:
    scenario = built_in_scenario()
    result = kept.SearchResult(find_front(scenario), scenario.baseline)
    for stale in kept.SHIPPED_DIR.glob("*.json"):
        stale.unlink()
    write_atomically(kept.shipped_path(scenario), kept.result_bytes(scenario, result))
    print(f"{len(result.front)} plans in {kept.shipped_path(scenario)}")


if __name__ == "__main__":
    ship()
