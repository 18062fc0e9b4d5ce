"""A site in words that someone can find it by."""

import math

from gapcore.messages import Message, Text, msg
from gapcore.model import Instance
from gapcore.model.ground import xy_m

_COMPASS = (
    *(msg("north"), msg("north-east"), msg("east"), msg("south-east")),
    *(msg("south"), msg("south-west"), msg("west"), msg("north-west")),
)


def site_name(instance: Instance, row: int) -> str:
    """Return a short name that no other site has."""
    address = _address(instance, row)
    return f"{address} ({instance.sites.ids[row]})" if address else instance.sites.ids[row]


def place(instance: Instance, row: int) -> Text:
    """Return the street, door number and cross streets, as far as the data has them."""
    address, crossing = _address(instance, row), instance.sites.cross_streets[row]
    if not crossing:
        return address or msg("Site {site}", site=instance.sites.ids[row])
    street = address or msg("Unnamed street")
    if len(set(crossing)) == 1:  # a dead end, which may be long
        return msg("{street}, off {cross}", street=street, cross=crossing[0])
    return msg(
        "{street}, between {one} and {other}", street=street, one=crossing[0], other=crossing[1]
    )


def coordinates(instance: Instance, row: int) -> str:
    """Return latitude and longitude as a phone's map takes them, in any language."""
    return f"{instance.sites.lat[row]:.6f}, {instance.sites.lon[row]:.6f}"


def offset(instance: Instance, origin: int, destination: int) -> Message:
    """Return how far and which way one site lies from another, which may be on the same block."""
    rows, sites = [origin, destination], instance.sites
    start, end = xy_m(instance, sites.lon[rows], sites.lat[rows])
    east, north = end - start
    point = round(math.atan2(east, north) / math.tau * len(_COMPASS)) % len(_COMPASS)
    return msg("{metres:,.0f} m {way}", metres=math.hypot(east, north), way=_COMPASS[point])


def _address(instance: Instance, row: int) -> str:
    street, door = instance.sites.street[row], instance.sites.door[row]
    return f"{street} {door}" if street and door else street
