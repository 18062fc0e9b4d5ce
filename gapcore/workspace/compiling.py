"""Numba's compiling, which happens once after installing: starting it early, and noticing it."""

import time

import numpy as np
from numba.core import event

from gapcore.model import Generators, Instance, Pairs, Sites
from gapcore.solvers import Options, Problem, solve

_PAUSE_SECONDS = 1.5  # between two kernels of one compile


class _Listener(event.Listener):
    depth = 0
    ended = -float("inf")

    def on_start(self, _: event.Event) -> None:
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        self.ended = time.monotonic()


_listener = _Listener()
event.register("numba:compile", _listener)


def is_compiling() -> bool:
    return _listener.depth > 0 or time.monotonic() - _listener.ended < _PAUSE_SECONDS


def warm_up() -> None:
    """Load what a first search, route and work order need, on one home beside one site."""
    import pyvrp  # noqa: F401
    import scipy.optimize  # noqa: F401

    from gapcore.planning.ranking import ranked

    zero, one, row = np.zeros(1), np.ones(1), np.zeros(1, dtype=np.int32)
    home, site = Generators(("g",), zero, zero, one, one), Sites(("s",), zero, zero, 5 * one, ("",))
    instance = Instance(home, site, Pairs.ordered(row, row, one), model="street")
    solve(Problem(instance), options=Options(seconds=0.01))
    ranked(instance, zero, [[(0, 1.0)], [(0, 2.0)]], [1, 1])
