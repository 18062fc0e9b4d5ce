"""The benchmark's tables for the street model: reference values, scaling and routing."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from gapcore import routing
from gapcore.formats.instance import read_instance
from gapcore.model import Instance, Rules, score
from gapcore.planning.scenario import Scenario
from gapcore.planning.search import find_front
from gapcore.research.benchmark.fronts import TimedSolve, read_rows, repeated, timed_solve
from gapcore.solvers import Options

# The time limits at which the reference values are to be met.
TIME_LIMITS_S = {"trouville": 6, "villa-espanola": 15, "pocitos": 25}
_PLANS_TO_ROUTE = 12


@dataclass(frozen=True)
class Weighting:
    """A weighted sum of the three figures, and the least that a search for it alone found."""

    instance: str
    bins: str
    per_overflow: float
    per_cost: float
    value: float

    def ratio(self, run: TimedSolve) -> float:
        """The front's least weighted sum, over the reference's."""
        area = run.instance
        sums = (
            f.mean_walk_m
            + self.per_overflow * area.overflow_share(f.collected_m3)
            + self.per_cost * f.model_cost / area.residents
            for f in (scored.figures for scored in run.front)
        )
        return min(sums) / self.value


def read_weightings(folder: Path) -> list[Weighting]:
    rows = read_rows(folder / "street-reference.csv", ("per_overflow", "per_cost", "value"))
    return [Weighting(*row) for row in rows]


def street_tables(folder: Path, rows: list[Weighting], copies: int) -> Iterator[Iterator[str]]:
    instances = {row.instance: read_instance(folder / row.instance).under("street") for row in rows}
    first = rows[0]
    # Compiles the kernels, if need be, off the clock.
    timed_solve(instances[first.instance], first.bins, "--seconds", "0.1")
    yield _reference_table(instances, rows)
    if copies:
        yield _scaling_table(instances[first.instance], first, copies)


def routing_table(areas: Sequence[Instance]) -> Iterator[str]:
    """For areas with roads: what routing adds to a search, and how far its estimates are out."""
    yield (
        "area | sites | seconds with no roads | seconds routed | routed / no roads "
        "| worst error of an estimated yearly cost"
    )
    for area in areas:
        scenario = Scenario(area, Rules(bins=area.today_bin_types or None))
        no_roads = Scenario(replace(area, roads=None), scenario.rules)
        find_front(no_roads, options=Options(seconds=0.1))  # loads the kernels
        began = time.monotonic()
        find_front(no_roads)
        plain_s = time.monotonic() - began
        front = find_front(scenario)
        routed_s = time.monotonic() - began - plain_s
        sample = [scored.plan for scored in front.plans[:: len(front) // _PLANS_TO_ROUTE + 1]]
        error = max(
            abs(score(area, plan).model_cost / routing.routed(area, plan).figures.model_cost - 1)
            for plan in (scenario.baseline_plan, *sample)
        )
        yield (
            f"{area.name} | {len(area.sites):,} | {plain_s:.1f} | {routed_s:.1f} "
            f"| {routed_s / plain_s:.2f} | {error:.1%}"
        )


def _reference_table(instances: dict[str, Instance], rows: list[Weighting]) -> Iterator[str]:
    yield "instance | bins | --seconds | best / reference | plans | seconds | cpu_seconds | peak_mb"
    for name, bins in dict.fromkeys((row.instance, row.bins) for row in rows):
        own = [row for row in rows if (row.instance, row.bins) == (name, bins)]
        for limit in dict.fromkeys((None, TIME_LIMITS_S.get(name))):
            run = timed_solve(instances[name], bins, *(("--seconds", str(limit)) if limit else ()))
            ratios = ", ".join(f"{row.ratio(run):.3f}" for row in own)
            cells = (name, bins, limit or "none", ratios, len(run.front), run.resources)
            yield " | ".join(map(str, cells))


def _scaling_table(instance: Instance, row: Weighting, copies: int) -> Iterator[str]:
    yield f"copies of {row.instance} | pairs | best / reference | seconds | cpu_seconds | peak_mb"
    for count in (1, copies):
        run = timed_solve(repeated(instance, count), row.bins)
        yield f"{count} | {len(run.instance.pairs):,} | {row.ratio(run):.3f} | {run.resources}"
