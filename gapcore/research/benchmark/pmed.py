"""Beasley's OR-Library p-median problems, as instances with a proven optimum."""

import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy.sparse import csgraph, csr_array

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import (
    Assumptions,
    BinType,
    Catalogue,
    Generators,
    Instance,
    Pairs,
    Rules,
    Sites,
    prices,
)
from gapcore.model.scoring import MODELS
from gapcore.solvers import Problem, solve

_WASTE_M3 = 0.001  # of each node: so little that one bin holds it all
_BINS = Catalogue((BinType("median", 1000, 10, 1),))


@dataclass(frozen=True)
class PMedian:
    instance: Instance
    medians: int
    optimum: float  # the least total distance


def pmed_table(problems: Sequence[PMedian]) -> Iterator[str]:
    """Each model's shortest walk in a front whose budget buys one bin for each median."""
    yield "problem | nodes | medians | " + " | ".join(f"{m} / optimum | seconds" for m in MODELS)
    for problem in problems:
        nodes, cells = len(problem.instance.sites), []
        for model in MODELS:
            instance = problem.instance.under(model)
            budget = problem.medians * (prices(instance).per_bin[0] + prices(instance).per_stop)
            began = time.monotonic()
            front = solve(Problem(instance, Rules(budget=budget)))
            seconds = time.monotonic() - began
            walk_m = min(scored.figures.mean_walk_m for scored in front)
            cells.append(f"{walk_m * nodes / problem.optimum:.4f} | {seconds:.1f}")
        yield f"{instance.name} | {nodes} | {problem.medians} | " + " | ".join(cells)


def read_problems(folder: Path) -> list[PMedian]:
    """Read every problem of the folder that `pmedopt.txt` gives an optimum for."""
    try:
        rows = [line.split() for line in (folder / "pmedopt.txt").read_text().splitlines()[1:]]
        paths = {folder / f"{row[0]}.txt": float(row[1]) for row in rows if row}
        return [read_problem(path, optimum) for path, optimum in paths.items() if path.exists()]
    except (OSError, ValueError, IndexError) as error:
        raise GapError(
            msg("{path} does not hold OR-Library p-median problems.", path=str(folder))
        ) from error


def read_problem(path: Path, optimum: float) -> PMedian:
    (nodes, _, medians), *edges = (
        np.array(path.read_text().split(), dtype=int).reshape(-1, 3).tolist()
    )
    # A repeated edge takes its last length.
    lengths = {(min(a, b) - 1, max(a, b) - 1): length for a, b, length in edges}
    graph = csr_array((list(lengths.values()), tuple(np.array(list(lengths)).T)), (nodes, nodes))
    metres = csgraph.shortest_path(graph, directed=False)
    generator, site = np.indices(metres.shape).reshape(2, -1)
    ids, zeros, ones = tuple(map(str, range(1, nodes + 1))), np.zeros(nodes), np.ones(nodes)
    reach_m = max(float(metres.max()), Assumptions.max_walk_m)
    instance = Instance(
        Generators(ids, zeros, zeros, ones, ones * _WASTE_M3),
        Sites(ids, zeros, zeros, ones, ("",) * nodes),
        Pairs.ordered(generator, site, metres.ravel()),
        _BINS,
        assumptions=Assumptions(max_walk_m=reach_m),
        reach_m=reach_m,
        name=path.stem,
        schematic=True,
    )
    return PMedian(instance, medians, optimum)
