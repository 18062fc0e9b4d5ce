import threading
import time

from gapcore import turns
from gapcore.workspace.queue import Queue


def run_page(order, name):
    with turns.turn():
        order.append(name)


def test_runs_go_one_at_a_time_in_order_of_arrival(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN_S", 600)
    order = []
    pages = [threading.Thread(target=run_page, args=(order, name)) for name in "abc"]
    with turns.turn():
        for waiting, page in enumerate(pages, 2):
            page.start()
            while len(turns._turns) < waiting:
                time.sleep(0.001)
        assert (order, turns.taken()) == ([], True)
    for page in pages:
        page.join()
    assert (order, turns.taken()) == (["a", "b", "c"], False)


def test_a_slow_run_holds_nobody_up(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN_S", 0.01)
    order = []
    with turns.turn():
        run_page(order, "next")
        assert (order, turns.taken()) == (["next"], False)


def test_background_work_pauses_while_a_page_is_drawn(monkeypatch):
    monkeypatch.setattr(turns, "_LONGEST_TURN_S", 600)
    with turns.turn():
        job = Queue(1).submit("ann", lambda progress: progress.cancelled or "done")
        turns.give_way()  # the page's own thread never waits
        assert not job.wait(0.05)
    assert job.wait(10)
    assert job.result == "done"
