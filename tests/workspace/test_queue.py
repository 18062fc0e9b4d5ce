import threading

import pytest

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.workspace.queue import Queue


def test_owners_take_turns_and_see_their_place():
    queue, gate, order = Queue(1), threading.Event(), []
    first = queue.submit("ann", lambda _: gate.wait())
    names = ["ann", "ann", "bob", "cy"]
    jobs = [queue.submit(name, lambda _, name=name: order.append(name)) for name in names]
    assert (first.place, [job.place for job in jobs]) == (0, [3, 4, 1, 2])
    gate.set()
    assert all(job.wait(10) for job in jobs)
    assert order == ["bob", "cy", "ann", "ann"]


def test_cancel_keeps_what_was_found_and_a_waiting_job_never_starts():
    def work(progress):
        while not progress.cancelled:
            threading.Event().wait(0.001)
        return "found so far"

    queue = Queue(1)
    running, waiting = queue.submit("ann", work), queue.submit("bob", work)
    waiting.cancel()
    running.cancel()
    assert running.wait(10)
    assert (running.result, waiting.done, waiting.result) == ("found so far", True, None)


@pytest.mark.parametrize(
    ("error", "shown"),
    [(GapError(msg("No streets.")), "No streets."), (MemoryError("/secret"), "Try again")],
)
def test_a_failure_becomes_a_message_and_frees_the_queue(error, shown):
    def fail(_):
        raise error

    queue = Queue(1)
    failed, following = queue.submit("ann", fail), queue.submit("ann", lambda _: 1)
    assert following.wait(10)
    assert shown in str(failed.error)
    assert "secret" not in str(failed.error)
    assert following.result == 1


def test_identical_work_runs_once_and_stops_only_when_nobody_waits():
    calls, reported = [], threading.Event()

    def work(progress):
        calls.append(progress)
        progress.report(0.5, partial="half")
        reported.set()
        while not progress.cancelled:
            threading.Event().wait(0.001)
        return "stopped"

    queue = Queue(2)
    ann = queue.submit("ann", work, "same")
    assert reported.wait(10)
    bob = queue.submit("bob", work, "same")
    assert (bob.progress.fraction, bob.progress.partial) == (0.5, "half")
    ann.cancel()
    assert (ann.done, ann.progress.cancelled, calls[0].cancelled) == (True, True, False)
    calls[0].report(0.75, partial="more")
    assert (ann.progress.partial, bob.progress.partial, bob.done) == ("half", "more", False)
    bob.cancel()
    assert bob.wait(10)
    assert (len(calls), bob.result) == (1, "stopped")
