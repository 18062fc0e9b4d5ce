"""Times `gap-planner solve` as a user runs it, and holds its fronts to reference walks."""

import csv
import importlib.util
import math
import tempfile
from collections.abc import Sequence
from dataclasses import astuple, dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from gapcore.errors import GapError
from gapcore.formats.front import read_front
from gapcore.formats.instance import write_instance
from gapcore.messages import msg
from gapcore.model import Figures, Front, Generators, Instance, Pairs, Plan, Sites
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.picks import best_within
from gapcore.research.benchmark.timing import timed_command

SHARE = 0.999  # of the waste, which every plan in a comparison must collect


@dataclass(frozen=True)
class Reference:
    instance: str
    bins: str  # a bin type, or "all"
    budget: float
    walk_m: float
    bound_walk_m: float


@dataclass(frozen=True)
class TimedSolve:
    """One process, from its start to its front on disk."""

    instance: Instance
    front: Front
    seconds: float
    cpu_seconds: float
    peak_mb: float

    @property
    def resources(self) -> str:
        """The cells under "seconds | cpu_seconds | peak_mb"."""
        return f"{self.seconds:.1f} | {self.cpu_seconds:.1f} | {self.peak_mb:.0f}"

    def best(self, budget: float) -> Figures | None:
        """The plan with the shortest walk, of those within a budget that collect enough."""
        pick = best_within(self.front, budget, SHARE * self.instance.waste_m3 - WASTE_TOLERANCE_M3)
        return None if pick is None or pick.short else pick.scored.figures

    def walk_m(self, budget: float) -> float:
        best = self.best(budget)
        return best.mean_walk_m if best else math.inf


def read_references(folder: Path) -> list[Reference]:
    rows = read_rows(folder / "reference.csv", ("budget", "reference_walk_m", "bound_walk_m"))
    return [Reference(*row) for row in rows]


def read_rows(path: Path, numbers: Sequence[str]) -> list[tuple[Any, ...]]:
    """Return each row's instance, bins and these numbers."""
    try:
        rows = csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines())
        return [(r["instance"], r["bins"], *(float(r[k]) for k in numbers)) for r in rows]
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise GapError(
            msg(
                "The benchmark needs {path}, with the columns {names}.",
                path=str(path),
                names=["instance", "bins", *numbers],
            )
        ) from error


def require(*packages: str) -> None:
    if missing := [name for name in packages if importlib.util.find_spec(name) is None]:
        raise GapError(msg("The benchmark needs {names}. Install gap-planner[dev].", names=missing))


def timed_solve(instance: Instance, bins: str, *arguments: str) -> TimedSolve:
    with tempfile.TemporaryDirectory() as scratch:
        folder, out = Path(scratch, "instance"), Path(scratch, "front.json")
        write_instance(instance, folder)
        only = () if bins == "all" else ("--bins", bins)
        usage = timed_command("solve", folder, "-o", out, *arguments, *only)
        return TimedSolve(instance, read_front(out, instance), *astuple(usage))


def repeated(instance: Instance, copies: int) -> Instance:
    """A made-up area of copies out of each other's reach, so its best walks are the original's."""
    homes, sites, pairs = instance.generators, instance.sites, instance.pairs

    def ids(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(f"{name}-{copy}" for copy in range(copies) for name in names)

    def tiled(*arrays: np.ndarray) -> list[np.ndarray]:
        return [np.concatenate([array] * copies) for array in arrays]

    lon, lat, space_m2 = tiled(sites.lon, sites.lat, sites.space_m2)
    generator, site, metres = tiled(pairs.generator, pairs.site, pairs.metres)
    copy = np.arange(copies).repeat(len(pairs))
    return replace(
        instance,
        generators=Generators(
            ids(homes.ids), *tiled(homes.lon, homes.lat, homes.residents, homes.waste_m3)
        ),
        sites=Sites(ids(sites.ids), lon, lat, space_m2, sites.street * copies),
        distances=Pairs.ordered(generator + copy * len(homes), site + copy * len(sites), metres),
        today=instance.today and Plan(*tiled(instance.today.counts)),
        reach_m=instance.assumptions.max_walk_m,
        streets=None,
        homes=None,
        roads=None,
        containers=(),
        schematic=True,
    )
