"""Independent tasks on this machine's cores, or on a Dask cluster."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import joblib
from joblib.externals.loky.process_executor import TerminatedWorkerError

from gapcore.errors import GapError
from gapcore.messages import Message, msg

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")

CONNECT_SECONDS = 10


@dataclass(frozen=True)
class Outcome(Generic[Key, Value]):
    """What a task returned, or why it failed."""

    key: Key
    value: Value | None = None
    error: Message | None = None


def run_tasks(
    function: Callable[..., Value],
    tasks: Mapping[Key, tuple[Any, ...]],
    *,
    workers: int | None = None,
    cluster: str | None = None,
    threads: bool = False,
) -> Iterator[Outcome[Key, Value]]:
    """Yield the outcome of `function(*arguments)` for each task, as each one ends.

    A failure stops no other task. `workers` is a number of processes: one a core by default, and
    1 runs the tasks in this process. With `threads` they are threads instead. `cluster` is the
    address of a Dask scheduler, whose workers may not share this machine's files: so return
    results, and let the caller write them.
    """
    if not tasks:
        return
    if cluster is not None:
        with _on_cluster(cluster):
            yield from _run(function, tasks, -1)
    elif threads:
        yield from _run(function, tasks, workers or joblib.cpu_count(), "threading")
    else:
        yield from _run_locally(function, dict(tasks), workers or joblib.cpu_count())


def _run_locally(
    function: Callable[..., Value], waiting: dict[Key, tuple[Any, ...]], workers: int
) -> Iterator[Outcome[Key, Value]]:
    # A killed process takes the whole pool down. The tasks that were under way then run one at a
    # time, to tell which of them was the cause.
    suspects = 0
    while waiting:
        first = next(iter(waiting))
        batch = {first: waiting[first]} if suspects else dict(waiting)
        try:
            for outcome in _run(function, batch, workers):
                del waiting[outcome.key]
                yield outcome
        except TerminatedWorkerError:
            if not suspects:
                suspects = 2 * workers
                continue
            del waiting[first]
            yield Outcome(first, error=msg("Its process was killed, perhaps for lack of memory."))
        suspects = max(suspects - 1, 0)


def _run(
    function: Callable[..., Value],
    tasks: Mapping[Key, tuple[Any, ...]],
    workers: int,
    backend: str | None = None,
) -> Iterator[Outcome[Key, Value]]:
    # Without max_nbytes=None, large arrays arrive read-only and every kernel compiles again.
    parallel = joblib.Parallel(
        workers, backend, return_as="generator_unordered", batch_size=1, max_nbytes=None
    )
    return parallel(joblib.delayed(_attempt)(function, *task) for task in tasks.items())


def _attempt(
    function: Callable[..., Value], key: Key, arguments: tuple[Any, ...]
) -> Outcome[Key, Value]:
    try:
        return Outcome(key, function(*arguments))
    except GapError as error:
        return Outcome(key, error=error.message)
    except Exception as error:
        return Outcome(key, error=msg("Unexpected error: {error}", error=repr(error)))


@contextmanager
def _on_cluster(address: str) -> Iterator[None]:
    try:
        from distributed import Client
    except ImportError as error:
        raise GapError(msg("A cluster needs Dask. Install gap-planner[cluster].")) from error
    try:
        client = Client(address, timeout=CONNECT_SECONDS)
    except (OSError, ValueError) as error:
        raise GapError(msg("No Dask scheduler answers at {address}.", address=address)) from error
    with client:
        try:
            client.wait_for_workers(1, timeout=CONNECT_SECONDS)
        except TimeoutError as error:
            raise GapError(
                msg("The Dask cluster at {address} has no workers.", address=address)
            ) from error
        with joblib.parallel_config(backend="dask"):
            yield
