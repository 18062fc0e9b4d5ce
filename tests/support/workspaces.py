"""A server's workspaces without Streamlit, with a clock and connections that the test controls."""

import threading
import time
from dataclasses import replace

import numpy as np

from gapcore.model import Roads
from gapcore.planning.search import find_front
from gapcore.workspace import WorkspaceRegistry
from tests.support.instances import along_a_street

STREET = along_a_street([0, 100, 200], 1, [10, 90, 190], today=[[0, 0, 1], [0, 0, 1], [0, 0, 0]])


class Registry(WorkspaceRegistry):
    def __init__(self):
        self.now, self.connected = 0.0, set()
        super().__init__(self.connected.__contains__, lambda: self.now)

    def workspace(self, token, connection="tab"):
        return self.enter(token, connection).workspace

    def saved(self, token):
        visitor = self.enter(token, "tab")
        visitor.save()
        assert visitor.saver.wait(60)
        return visitor

    def later(self, seconds):
        self.now += seconds
        self.expire_idle()


class HeldSearches:
    """Stands in for `find_front`. Each search shows part of its front, then waits for `finish`."""

    def __init__(self, monkeypatch, shown=lambda number, plans: plans):
        self.starts, self.finish, self._shown = [], threading.Event(), shown
        monkeypatch.setattr("gapcore.workspace.searches.find_front", self)

    def __call__(self, scenario, method, options, progress, start):
        self.starts.append(start)
        number, front = len(self.starts), find_front(scenario, method, options)
        partial = replace(front, plans=self._shown(number, front.plans))
        progress.report(0.5, partial=partial)
        while not (progress.cancelled or self.finish.wait(0.005)):
            pass
        return partial


def until(workspace, condition):
    for _ in range(24_000):
        workspace.jobs.poll()
        if condition():
            return workspace
        time.sleep(0.005)
    raise TimeoutError


def idle(workspace):
    return until(workspace, lambda: not workspace.jobs.busy)


def opened(workspace, area=STREET, key="street"):
    workspace.open_area(key, lambda _: area)
    return idle(workspace)


def change(workspace, **values):
    workspace.change(replace(workspace.project.settings, **values))
    return workspace


def with_roads(instance):
    """Add two-way roads along the rows and the columns of a grid of sites."""
    points = np.column_stack([instance.sites.lon, instance.sites.lat])
    lines = tuple(points[axis == value] for axis in points.T for value in np.unique(axis))
    return replace(instance, roads=Roads(lines, np.zeros(len(lines), dtype=bool)))
