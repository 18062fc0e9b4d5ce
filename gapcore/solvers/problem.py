"""What every solver is given."""

from dataclasses import dataclass, field, replace
from typing import Literal

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Figures, Instance, Objective, Plan, Rules


@dataclass(frozen=True)
class Problem:
    instance: Instance
    rules: Rules = field(default_factory=Rules)
    objective: Objective = "walk"
    # The layout that picks must beat, routed: today's or the rule of thumb. A search works hardest
    # near it. If None, today's is scored with an estimated tour.
    baseline: Figures | None = None
    start: tuple[Plan, ...] = ()  # plans of an earlier search; they need not meet the rules
    filling: float = 1.0  # scales the local search's work on the plans other than the picks


@dataclass(frozen=True, kw_only=True)
class Evolution:
    """The settings of NSGA-II and SPEA2. The numbers are the paper's."""

    population: int = 100
    generations: int = 1000
    crossover: float = 0.9
    mutation: float = 0.01
    elite: int = 20
    start: Literal["seeded", "uniform"] = "seeded"

    def __post_init__(self) -> None:
        if not (4 <= self.population <= 2000 and 2 <= self.elite <= 2000 and self.generations >= 1):
            raise GapError(
                msg(
                    "The population must be between 4 and 2,000, the elite between 2 and 2,000, "
                    "and the generations at least 1."
                )
            )
        if not (0 <= self.crossover <= 1 and 0 <= self.mutation <= 1):
            raise GapError(msg("The crossover and mutation rates must be between 0 and 1."))


@dataclass(frozen=True, kw_only=True)
class Options:
    seed: int = 0
    seconds: float | None = None  # None: a fixed amount of work, so the seed decides the front
    threads: int = 2  # never changes the front
    paper_configurations: bool = False  # the paper's methods use only its table of 12
    evolution: Evolution = field(default_factory=Evolution)

    def __post_init__(self) -> None:
        if not 0 <= self.seed < 2**32:
            raise GapError(msg("The seed must be a whole number from 0 to 4,294,967,295."))
        if self.seconds is not None and not 0 < self.seconds < float("inf"):
            raise GapError(msg("The time limit must be above 0 seconds."))

    def reseeded(self, step: int) -> "Options":
        return replace(self, seed=(self.seed + step) % 2**32)
