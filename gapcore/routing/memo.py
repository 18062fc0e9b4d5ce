"""The routes found so far, shared by all threads."""

import hashlib
import threading
from collections import OrderedDict

import numpy as np

from gapcore.model import Roads, Sites
from gapcore.model.arrays import Ints
from gapcore.model.roads import DECIMALS
from gapcore.routing.routes import Route, find_route

MAX_ROUTES = 2000
MAX_POINTS = 3_000_000  # of all their paths: 48 MB


class RouteMemo:
    """A least-recently-used cache. Threads that want the same route share one search."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._routes: OrderedDict[bytes, Route] = OrderedDict()
        self._searches: dict[bytes, threading.Lock] = {}

    def peek(self, roads: Roads, sites: Sites, stops: Ints) -> Route | None:
        return self._get(_key(roads, sites, stops))

    def find(self, roads: Roads, sites: Sites, stops: Ints) -> Route:
        key = _key(roads, sites, stops)
        with self._lock:
            search = self._searches.setdefault(key, threading.Lock())
        try:
            with search:
                return self._get(key) or self._put(key, find_route(roads, sites, stops))
        finally:
            with self._lock:
                self._searches.pop(key, None)

    def _get(self, key: bytes) -> Route | None:
        with self._lock:
            if key in self._routes:
                self._routes.move_to_end(key)
            return self._routes.get(key)

    def _put(self, key: bytes, route: Route) -> Route:
        with self._lock:
            self._routes[key] = route
            points = sum(len(kept.path) for kept in self._routes.values())
            while len(self._routes) > (1 if points > MAX_POINTS else MAX_ROUTES):
                points -= len(self._routes.popitem(last=False)[1].path)
        return route


def _key(roads: Roads, sites: Sites, stops: Ints) -> bytes:
    digest = hashlib.sha256(repr((roads.fingerprint, [sites.ids[row] for row in stops])).encode())
    for array in (stops, np.round([sites.lon, sites.lat], DECIMALS)):
        digest.update(array.tobytes())
    return digest.digest()
