"""The part of a plan's cost that no table of configurations holds: the truck's driving."""

import numpy as np

from gapcore.model import Instance
from gapcore.model.arrays import Floats, Ints
from gapcore.model.street import driving_hours
from gapcore.model.tour import estimated_route_m
from gapcore.solvers.configurations import Configurations

_SAMPLES = 12


class Driving:
    """Costs for rows of genes: 0 in the paper's model, and where there are no roads.

    The model's estimate is too slow for every child of an evolutionary run. Once fitted, `costs`
    goes by the number of stops alone.
    """

    def __init__(self, instance: Instance, table: Configurations) -> None:
        self._instance, self._table = instance, table
        self.counts = instance.model == "street" and instance.roads is not None
        self._fit: tuple[Floats, Floats] | None = None

    def estimates(self, genes: Ints) -> Floats:
        """Return the costs by the model's own estimate of each tour."""
        if not self.counts:
            return np.zeros(len(genes))
        instance = self._instance
        route_m = np.array([estimated_route_m(instance, self._table.plan(row)) for row in genes])
        return (
            route_m * driving_hours(instance, 1) * instance.assumptions.yearly_cost_per_round_hour
        )

    def fit(self, genes: Ints) -> None:
        """Fit to a sample of these plans. A tour grows about as the square root of its stops."""
        stops, rows = np.unique(np.count_nonzero(genes, axis=1), return_index=True)
        sample = np.unique(np.linspace(0, len(rows) - 1, _SAMPLES).round().astype(int))
        if self.counts:
            roots = np.sqrt(stops[sample].clip(1))
            self._fit = roots, self.estimates(genes[rows[sample]]) / roots

    def costs(self, genes: Ints) -> Floats:
        if self._fit is None:
            return self.estimates(genes)
        roots = np.sqrt(np.count_nonzero(genes, axis=1))
        return roots * np.interp(roots, *self._fit)
