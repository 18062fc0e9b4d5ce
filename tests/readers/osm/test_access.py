import math

import pytest

from gapcore.readers.osm import access, limits
from gapcore.readers.osm.country import walks_on_cycleways
from gapcore.readers.osm.features import container_fractions


def parsed(text):
    """Tags such as `highway=primary hgv=no`. In a value, ~ stands for a space."""
    return dict(pair.replace("~", " ").split("=", 1) for pair in text.split())


@pytest.mark.parametrize(
    ("way", "who"),
    [
        ("residential", "walk drive stop"),
        ("primary sidewalk:both=separate foot=no", "walk drive stop"),
        ("primary foot=use_sidepath", "walk drive stop"),
        ("primary foot=no", "drive stop"),
        ("primary_link", "walk drive"),
        ("cycleway foot=designated", "walk"),
        ("cycleway", ""),
        ("footway access=yes", "walk"),
        ("steps hgv=yes", "walk"),
        ("construction", ""),
        ("pedestrian", "walk"),
        ("pedestrian motorcar=yes", "walk"),
        ("pedestrian motor_vehicle=delivery", "walk drive stop"),
        ("pedestrian hgv=destination", "walk drive stop"),
        ("pedestrian hgv=yes area=yes", "walk"),
        ("pedestrian vehicle:conditional=delivery~@~(Mo-Fr~06:00-11:00;~Sa)", "walk drive stop"),
        ("pedestrian vehicle:conditional=yes~@~disabled", "walk"),
        ("residential hgv=no", "walk"),
        ("residential motorcar=no", "walk drive stop"),
        ("residential motor_vehicle=no", "walk"),
        ("residential motor_vehicle=no hgv=yes", "walk drive stop"),
        ("residential motor_vehicle=yes hgv=no", "walk"),
        ("residential vehicle=agricultural;delivery", "walk drive stop"),
        ("residential vehicle=agricultural;forestry", "walk"),
        ("residential hgv=unknown", "walk drive stop"),
        ("residential hgv:conditional=no~@~(22:00-06:00)", "walk drive stop"),
        ("residential hgv:conditional=no~@~(weight>7.5)", "walk"),
        ("residential hgv:conditional=no~@~(weight>7.5~AND~22:00-06:00)", "walk drive stop"),
        ("residential hgv:conditional=no~@~length>12", "walk drive stop"),
        ("residential access=no hgv=delivery foot=yes", "walk drive stop"),
        ("residential access=military", "private"),
        ("residential access=private", "private"),
        ("service access=private foot=yes", "walk"),
        ("service service=driveway", "walk drive"),
        ("service service=emergency_access", "walk"),
        ("residential junction=roundabout", "walk drive"),
        ("residential junction=circular", "walk drive"),
        ("residential tunnel=yes", "walk drive"),
        ("residential bridge=viaduct", "walk drive"),
        ("residential covered=yes", "walk drive"),
        ("residential location=underground", "walk drive"),
        ("service level=-1", "walk drive"),
        ("service layer=-2", "walk drive"),
        ("trunk", "walk drive stop"),
        ("trunk expressway=yes", "walk drive"),
        ("trunk maxspeed=55~mph", "walk drive"),
        ("trunk motorroad=yes", "drive"),
        ("motorway foot=yes", "drive"),
        ("residential maxheight=2.2", "walk"),
        ("residential maxheight=10'6\"", "walk"),
        ("residential maxheight=14'", "walk drive stop"),
        ("residential maxheight=default", "walk drive stop"),
        ("residential maxheight=4.5 maxheight:physical=3", "walk"),
        ("residential maxweight=3.5", "walk"),
        ("residential maxweight=19~st", "walk"),
        ("residential maxweight=19", "walk drive stop"),
        ("residential maxweightrating:hgv=7500~kg", "walk"),
        ("residential maxweight=3.5 maxweight:conditional=none~@~destination", "walk drive stop"),
        ("residential maxwidth=6'6\"", "walk"),
        ("residential width=2", "walk"),
        ("residential maxlength=7", "walk"),
    ],
)
def test_who_may_use_a_way(way, who):
    tags = parsed(f"highway={way}")
    found = {
        "walk": access.is_walkable(tags),
        "private": access.is_private(tags),
        "drive": any(access.truck_directions(tags)),
        "stop": access.truck_can_stop(tags),
    }
    assert [name for name in found if found[name]] == who.split()


@pytest.mark.parametrize(
    ("way", "forward", "backward"),
    [
        ("residential oneway=yes", True, False),
        ("residential oneway=-1", False, True),
        ("residential oneway=yes oneway:bicycle=no", True, False),
        ("residential oneway=yes oneway:hgv=no", True, True),
        ("residential oneway:motor_vehicle=yes", True, False),
        ("residential oneway=alternating", True, True),
        ("residential hgv:forward=no", False, True),
        ("residential maxweight:backward=3.5", True, False),
        ("residential junction=roundabout", True, False),
        ("motorway", True, False),
    ],
)
def test_which_way_a_truck_may_drive(way, forward, backward):
    assert access.truck_directions(parsed(f"highway={way}")) == (forward, backward)


@pytest.mark.parametrize(
    ("barrier", "walkers", "trucks"),
    [
        ("gate", False, False),
        ("gate locked=yes", True, True),
        ("gate locked=yes access=yes", True, True),
        ("gate access=private", True, True),
        ("gate access=private foot=yes", False, True),
        ("gate access=no hgv=delivery", True, False),
        ("bollard", False, True),
        ("bollard access=no", False, True),
        ("bollard motor_vehicle=delivery", False, False),
        ("kerb", False, False),
        ("fence", True, True),
        ("height_restrictor", False, True),
        ("height_restrictor maxheight=2.1", False, True),
        ("height_restrictor maxheight=4.5", False, False),
    ],
)
def test_whom_a_barrier_stops(barrier, walkers, trucks):
    tags = parsed(f"barrier={barrier}")
    assert (access.stops_walkers(tags), access.stops_trucks(tags)) == (walkers, trucks)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("3,5 m", 3.5),
        ("220 cm", 2.2),
        ("11'6\"", 3.505),
        ("11 ft 6 in", 3.505),
        ("7.5t", 7.5),
        ("10,000 lbs", 4.536),
        ("none", math.nan),
        ("3 cubits", math.nan),
    ],
)
def test_units(text, value):
    assert limits.quantity(text) == pytest.approx(value, abs=1e-3, nan_ok=True)


def test_walking_on_cycleways_follows_the_country():
    kotka, stockholm, oslo = (26.95, 60.53), (18.06, 59.33), (10.75, 59.9)
    maastricht, detroit = (5.69, 50.85), (-83.04, 42.34)
    assert all(walks_on_cycleways(*at) for at in (kotka, stockholm, oslo, maastricht, detroit))
    aachen, windsor, montevideo = (6.08, 50.78), (-83.03, 42.3), (-56.15, -34.9)
    assert not any(walks_on_cycleways(*at) for at in (aachen, windsor, montevideo))


@pytest.mark.parametrize(
    ("node", "fractions"),
    [
        ("waste_disposal", "general"),
        ("waste_disposal waste=trash;organic", "general organic"),
        ("waste_disposal waste=organic", "organic"),
        ("waste_disposal waste=litter", ""),
        ("waste_disposal access=private", ""),
        ("waste_basket", ""),
        ("recycling", ""),
        ("recycling recycling:glass_bottles=yes recycling:paper=no", "glass"),
        (
            "recycling recycling:PET=yes recycling:cans=yes recycling:shoes=yes",
            "packaging textiles",
        ),
        ("recycling recycling:waste=yes recycling:cardboard=yes", "general paper"),
        ("recycling recycling:waste=yes recycling_type=centre", ""),
    ],
)
def test_the_fractions_of_a_container(node, fractions):
    assert list(container_fractions(parsed(f"amenity={node}"))) == fractions.split()
