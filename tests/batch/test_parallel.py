import os
import socket

import pytest

from gapcore.batch import parallel
from gapcore.batch.parallel import run_tasks
from gapcore.errors import GapError
from gapcore.messages import msg


def halver():
    # Nested, so that it reaches the workers by value: they cannot import a test module.
    def halve(number):
        if number == 3:
            raise GapError(msg("Three is odd."))
        if number == 13:
            os._exit(1)
        return 1 / (2 / number)

    return halve


def outcomes(numbers, **options):
    found = run_tasks(halver(), {number: (number,) for number in numbers}, **options)
    return {o.key: o.value if o.error is None else str(o.error) for o in found}


def test_a_failure_stops_no_other_task():
    found = outcomes([0, 2, 3, 4], workers=1)
    assert "ZeroDivisionError" in found.pop(0)
    assert found == {2: 1, 3: "Three is odd.", 4: 2}


def test_a_killed_process_fails_its_own_task_only():
    found = outcomes([2, 13, 4, 8, 16, 32, 64], workers=2)
    assert "killed" in found.pop(13)
    assert found == {2: 1, 4: 2, 8: 4, 16: 8, 32: 16, 64: 32}


def test_a_cluster_runs_the_same_tasks():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
    ) as cluster:
        found = outcomes([2, 3, 4], cluster=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks >= 3
    assert found == {2: 1, 3: "Three is odd.", 4: 2}


def test_a_cluster_that_does_not_answer_is_named(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(parallel, "CONNECT_SECONDS", 0.2)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        with pytest.raises(GapError, match="No Dask scheduler answers at"):
            outcomes([2], cluster=f"tcp://127.0.0.1:{silent.getsockname()[1]}")
