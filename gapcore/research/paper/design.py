"""Which runs the study and its calibration consist of."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gapcore.research.paper.cases import Case
from gapcore.research.paper.runs import Run
from gapcore.research.paper.schematic import schematic_grid
from gapcore.solvers import DEFAULT_METHOD, Evolution, Options

EVOLUTIONARY = ("nsga2", "spea2")
HEURISTICS = ("pagerank-cost", "pagerank-dist", "pagerank-vol")
PAGERANKS = (*HEURISTICS, "mo-pagerank")
CROSSOVER_RATES = (0.5, 0.7, 0.9)
MUTATION_RATES = (0.01, 0.05, 0.1)
# Corners and residents. As in the paper, the rates are not chosen on the areas that test them.
CALIBRATION_GRIDS = {"A": (70, 3_000), "B": (80, 7_000), "C": (90, 14_000)}


@dataclass(frozen=True, kw_only=True)
class Design:
    seeds: int = 30
    search_seeds: int = 30  # of the local search; 0 leaves it out
    calibration_seeds: int = 0
    evolution: Evolution = field(default_factory=lambda: Evolution(start="uniform"))
    search_seconds: float | None = None

    def options(self, seed: int) -> Options:
        return Options(seed=seed, threads=1, paper_configurations=True, evolution=self.evolution)

    def study_runs(self, cases: Sequence[Case]) -> list[Run]:
        """Seed by seed, so that an interrupted study is complete for a smaller number of seeds."""
        runs = [Run(case, method, self.options(0)) for case in cases for method in PAGERANKS]
        for seed in range(max(self.seeds, self.search_seeds)):
            options = self.options(seed)
            if seed < self.seeds:
                runs += [Run(case, method, options) for case in cases for method in EVOLUTIONARY]
            if seed < self.search_seeds:
                options = replace(options, seconds=self.search_seconds)
                runs += [Run(case, DEFAULT_METHOD, options) for case in cases]
        return runs

    def calibration_runs(self) -> list[Run]:
        cases = [
            Case.of(schematic_grid(name, *size), "normal")
            for name, size in CALIBRATION_GRIDS.items()
        ]
        settings = [
            replace(self.evolution, crossover=crossover, mutation=mutation)
            for crossover, mutation in itertools.product(CROSSOVER_RATES, MUTATION_RATES)
        ]
        return [
            Run(case, method, replace(self.options(seed), evolution=evolution))
            for seed in range(self.calibration_seeds)
            for case, method, evolution in itertools.product(cases, EVOLUTIONARY, settings)
        ]


QUICK = Design(
    seeds=3,
    search_seeds=1,
    evolution=Evolution(population=20, generations=15, elite=10, start="uniform"),
    search_seconds=0.1,
)
