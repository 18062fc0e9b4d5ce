"""A plan's route: its stops in order, the roads between them, and what stands in the way."""

from dataclasses import dataclass

import numpy as np

from gapcore.messages import Message, first_few, plural
from gapcore.model import Roads, Sites
from gapcore.model.arrays import Floats, Ints
from gapcore.model.road_network import ROADSIDE_M, RoadNetwork, road_network
from gapcore.model.road_paths import closed_path
from gapcore.routing.tours import shortest_tour

_NAMED_STOPS = 5


@dataclass(frozen=True, eq=False)
class Route:
    """One closed tour. A stranded stop is in it too, and the way there and back is counted."""

    stops: Ints  # site rows, in the order of the visits
    metres: float
    path: Floats  # (lon, lat) rows, back to the first; none where the truck need not move
    stranded: Ints  # the site rows that the truck cannot reach or leave
    messages: tuple[Message, ...]


def find_route(roads: Roads, sites: Sites, stops: Ints) -> Route:
    """Route the truck through some rows of the sites."""
    network = road_network(roads, sites.lon, sites.lat)
    nodes = network.site_node[stops]
    tour = shortest_tour(network, np.unique(nodes))
    metres, path = 2 * float(network.off_road_m[stops].sum()), np.zeros((0, 2))
    if len(tour) > 1:
        tour = np.roll(tour, -int((tour == nodes[0]).argmax()))
        driven, legs_m = closed_path(network, tour)
        metres, path = metres + float(legs_m.sum()), network.line_through(driven)
    # `tour.argsort()` is the place in the tour of each distinct node, in ascending order.
    place = tour.argsort()[np.unique(nodes, return_inverse=True)[1]]
    return Route(
        stops=stops[place.argsort(kind="stable")],
        metres=metres,
        path=path,
        stranded=stops[network.cut_off[stops] | (network.off_road_m[stops] > 0)],
        messages=_messages(network, sites, stops),
    )


def _messages(network: RoadNetwork, sites: Sites, stops: Ints) -> tuple[Message, ...]:
    def names(rows: Ints) -> list[str]:
        return first_few([sites.ids[row] for row in rows], _NAMED_STOPS)

    messages, far = [], network.off_road_m[stops] > 0
    if len(rows := stops[network.cut_off[stops] & ~far]):
        messages.append(
            plural(
                "The truck cannot reach or leave the stop at {sites}: its street is one-way or "
                "not joined to the rest. The route counts a trip there and back.",
                "The truck cannot reach or leave {count:,} stops ({sites}): their streets are "
                "one-way or not joined to the rest. The route counts a trip there and back.",
                len(rows),
                sites=names(rows),
            )
        )
    if len(rows := stops[far]):
        messages.append(
            plural(
                "The truck cannot reach the stop at {sites}: it is over {limit:.0f} m from any "
                "road open to trucks. The route counts a straight line there and back.",
                "The truck cannot reach {count:,} stops ({sites}): they are over {limit:.0f} m "
                "from any road open to trucks. The route counts a straight line there and back.",
                len(rows),
                sites=names(rows),
                limit=ROADSIDE_M,
            )
        )
    return tuple(messages)
