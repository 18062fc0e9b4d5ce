"""What a scoring model returns: a plan's figures, where its waste goes, and its prices."""

from dataclasses import InitVar, dataclass
from typing import ClassVar

from gapcore.model.arrays import Floats, Ints
from gapcore.model.instance import ModelName

# Less than this is rounding left over from a subtraction, not waste.
WASTE_TOLERANCE_M3 = 1e-6


@dataclass(frozen=True)
class Figures:
    """A plan's figures by the paper's model."""

    model: ClassVar[ModelName] = "paper"
    PUBLISHED: ClassVar[tuple[str, ...]] = (
        "cost",
        "collected_m3",
        "mean_walk_m",
        "paper_distance_m",
        "stops",
    )

    cost: float  # the price of the bins, and of opening their sites
    collected_m3: float
    mean_walk_m: float
    paper_distance_m: float
    stops: int  # the sites that the truck must visit
    # Not a field: programs rely on `dataclasses.asdict` giving the five above.
    rms: InitVar[float] = 0.0

    def __post_init__(self, rms: float) -> None:
        object.__setattr__(self, "rms", rms)

    @property
    def rms_walk_m(self) -> float:
        """The root-mean-square walk, which weighs long walks more than the mean does."""
        return vars(self)["rms"]

    @property
    def model_cost(self) -> float:
        """The cost that the model minimises: a front's cost axis, and what a budget limits."""
        return self.cost

    @property
    def estimated(self) -> bool:
        """Whether the cost rests on an estimate of the truck's tour."""
        return False

    def to_json(self) -> dict[str, float]:
        """The figures that files and commands give."""
        return {name: getattr(self, name) for name in self.PUBLISHED}


@dataclass(frozen=True, kw_only=True)
class StreetFigures(Figures):
    """A plan's figures by the street model."""

    model: ClassVar[ModelName] = "street"
    PUBLISHED = (
        "cost",
        "yearly_cost",
        "truck_hours",
        "route_m",
        "routed",
        "collected_m3",
        "mean_walk_m",
        "rms_walk_m",
        "unserved_m3",
        "stops",
    )

    yearly_cost: float
    truck_hours: float  # of one round
    route_m: float
    routed: bool  # False where `route_m` is an estimate
    unserved_m3: float  # the waste of homes with no bin in reach

    @property
    def model_cost(self) -> float:
        return self.yearly_cost

    @property
    def estimated(self) -> bool:
        return not self.routed


@dataclass(frozen=True, eq=False)
class Flows:
    """Where the waste goes. The first four arrays have a row for each pair that carries some."""

    generator: Ints
    site: Ints
    metres: Floats  # the walk that the model counts; in the street model, to the nearest bin
    waste_m3: Floats
    capacity_m3: Floats  # by site, with the neighbours'
    load_m3: Floats  # by site: what the instance's generators bring, without any background
    uncollected_m3: Floats  # by generator: what is brought to no site
    walk_m: Floats  # by generator, over the waste that it brings; NaN where there is none
    overflow_m3: Floats  # by site: the expected part of `load_m3` that does not fit
    overflow_chance: Floats  # by site, on a collection day. Both are 0 in the paper's model


@dataclass(frozen=True, eq=False)
class Prices:
    """The model's cost, less the driving, is `counts @ per_bin + stops * per_stop`."""

    per_bin: Floats  # by type
    per_stop: float
