"""Made-up roads, drawn in metres east and north of a point on the equator."""

from dataclasses import replace

import numpy as np

from gapcore.model import Plan, Roads
from gapcore.model.ground import METRES_PER_DEGREE
from tests.support.instances import along_a_street


def degrees(points):
    return np.array(points, dtype=float).reshape(-1, 2) / METRES_PER_DEGREE


def on_roads(sites, two_way=(), one_way=()):
    """A street-model instance with sites s0, s1... at these points."""
    instance = along_a_street([0], 1.0, [0] * len(sites), model="street")
    lon, lat = degrees(sites).T
    lines = tuple(degrees(line) for line in (*two_way, *one_way))
    roads = Roads(lines, np.arange(len(lines)) >= len(two_way))
    return replace(instance, sites=replace(instance.sites, lon=lon, lat=lat), roads=roads)


def grid(blocks, one_way=False):
    """Blocks of 100 m with a site in the middle of each side; one-way streets alternate."""
    at = np.arange(blocks + 1) * 100
    rows = [[(x, y) for x in at][:: (-1) ** k] for k, y in enumerate(at)]
    columns = [[(x, y) for y in at][:: -((-1) ** k)] for k, x in enumerate(at)]
    middles = [(x + 50, y) for x in at[:-1] for y in at]
    sites = [*middles, *((y, x) for x, y in middles)]
    return on_roads(sites, **{"one_way" if one_way else "two_way": rows + columns})


def stopping_at(instance, rows=slice(None), column=0):
    counts = np.zeros((len(instance.sites), len(instance.bins)), dtype=int)
    counts[rows, column] = 1
    return Plan(counts)
