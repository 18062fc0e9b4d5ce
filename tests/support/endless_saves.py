"""For each delay read from standard input, kill a process that does nothing but save a visitor.

Every change writes a new area and a new record. Prints the last change that was confirmed saved.
"""

import itertools
import multiprocessing
import sys
import time
from dataclasses import replace

from tests.support.workspaces import Registry


def save_for_ever(token, confirmed):
    registry = Registry()
    workspace = registry.workspace(token)
    for number in itertools.count(workspace.view.get("change", 0) + 1):
        workspace.view["change"] = number
        workspace.project.area = replace(workspace.project.area, name=f"Change {number}")
        assert registry.saved(token).saver.failure is None
        confirmed.value = number


if __name__ == "__main__":
    Registry().workspace(sys.argv[1])  # loads the kernels once, for all the forks
    processes = multiprocessing.get_context("fork")
    for line in sys.stdin:
        confirmed = processes.RawValue("i", 0)
        saving = processes.Process(target=save_for_ever, args=(sys.argv[1], confirmed))
        saving.start()
        while not confirmed.value and saving.is_alive():
            time.sleep(0.001)
        time.sleep(float(line))
        saving.kill()
        saving.join()
        print(confirmed.value, flush=True)
