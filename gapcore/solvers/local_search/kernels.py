"""What the annealing kernels of both models share: their decorators and random numbers."""

import hashlib
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

Records = NDArray[np.void]
Seed = tuple[int, ...]

# numba's type stubs lack the options below, and its int() leaves unsigned numbers unsigned.
_jit: Any = numba.njit
signed: Any = np.int64

# These kernels allocate nothing. Counting references to their arrays would double their time.
inner_kernel = _jit(error_model="numpy", _nrt=False, no_cpython_wrapper=True, no_cfunc_wrapper=True)


def lean_kernel(function: Callable[..., Any]) -> Any:
    """Compile an entry point for Python that allocates nothing, and cache it on disk."""
    # numba names a cache after the function, and watches only its file. So it would keep the old
    # code of an inner kernel from another file, or fail to load after a NamedTuple is renamed.
    function.__qualname__ += f"_{_digest_of_kernels(Path(inspect.getfile(function)).parent)}"
    return _jit(nogil=True, cache=True, error_model="numpy", _nrt=False)(function)


def _digest_of_kernels(folder: Path) -> str:
    sources = (path.read_bytes() for path in (Path(__file__), *sorted(folder.glob("*.py"))))
    relevant = (source for source in sources if b"_kernel" in source or b"NamedTuple" in source)
    return hashlib.sha256(b"".join(relevant)).hexdigest()[:8]


def random_state(seed: Seed) -> np.uint64:
    """Return the first value of a run's `random` field."""
    return np.random.SeedSequence(seed).generate_state(1, np.uint64)[0]


@inner_kernel
def uniform(run: Any) -> float:
    """Draw from 0 up to 1 by a linear congruential generator, whose state is `run.random`."""
    run.random = run.random * np.uint64(6364136223846793005) + np.uint64(1442695040888963407)
    return signed(run.random >> np.uint64(11)) * 2.0**-53
