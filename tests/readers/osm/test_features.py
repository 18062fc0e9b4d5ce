"""A small made-up map for each kind of thing that is read."""

import numpy as np
import pytest
import shapely

from gapcore.model.road_network import truck_reaches
from gapcore.progress import Progress
from gapcore.readers.osm.file import read_map
from tests.support.towns import Town, at, box, line, square


@pytest.fixture
def town():
    town = Town()
    town.way(line((0, 0), (50, 0), (100, 0), (200, 0)), highway="residential")
    return town


def read(town, area=None):
    return read_map(town.upload(), area or box(-50, -200, 500, 200), 500, Progress())


def parts(*lines):
    """How many separate networks some arrays of lines form."""
    return shapely.get_num_geometries(shapely.union_all(shapely.buffer(np.hstack(lines), 1e-6)))


def reached(data, *points):
    return truck_reaches(data.roads, *np.array(line(*points)).T).tolist()


def positions(points):
    return pytest.approx(shapely.get_coordinates(points), abs=1e-7)


@pytest.mark.parametrize(
    ("barrier", "walked", "driven"),
    [
        ({"barrier": "gate"}, True, True),
        ({"barrier": "gate", "locked": "yes"}, False, False),
        ({"barrier": "gate", "access": "private"}, False, False),
        ({"barrier": "bollard"}, True, False),
    ],
)
def test_a_barrier_cuts_the_street_for_those_whom_it_stops(town, barrier, walked, driven):
    town.node(at(100, 0), **barrier)
    data = read(town)
    assert parts(data.streets.lines) == (1 if walked else 2)
    assert reached(data, (10, 0), (60, 0), (150, 0)) == [True, True, driven]
    assert data.private is None


def test_a_drive_s_gate_that_is_drawn_on_the_road_closes_only_the_drive(town):
    town.way(line((100, 0), (100, 90)), highway="service")
    town.node(at(100, 0), barrier="gate", access="private")
    assert reached(read(town), (10, 0), (190, 0), (100, 80)) == [True, True, False]


def test_a_private_road_joins_the_street_through_its_gate_and_has_no_truck(town):
    town.way(line((200, 0), (200, 100)), highway="residential", access="private", name="Close")
    town.node(at(200, 0), barrier="gate", access="private")
    data = read(town)
    assert "Close" in set(data.private.names) - set(data.streets.names)
    assert parts(data.streets.lines, data.private.lines) == 1
    assert (data.private.truck.any(), len(data.roads.lines)) == (False, 1)


def test_a_truck_reaches_no_road_behind_steps_or_a_low_bridge_or_against_the_traffic(town):
    town.way(line((0, 0), (0, 50)), highway="steps")
    town.way(line((100, 0), (100, 50)), highway="residential", maxheight="2.2")
    town.way(line((200, 0), (200, 50)), highway="residential", oneway="-1")
    for x in (0, 100, 200):
        town.way(line((x, 50), (x, 150)), highway="residential")
    data = read(town)
    found = reached(data, (10, 0), (60, 0), (0, 100), (100, 100), (200, 100))
    assert found == [True, True, False, False, False]
    (row,) = np.flatnonzero(data.roads.one_way)
    assert data.roads.lines[row] == pytest.approx(np.array(line((200, 50), (200, 0))), abs=1e-7)


def test_a_motorway_is_driven_and_bars_walkers_except_where_it_is_a_bridge(town):
    town.way(line((0, 50), (100, 50)), highway="motorway")
    town.way(line((100, 50), (200, 50)), highway="motorway", bridge="yes")
    data = read(town)
    assert [len(data.streets.lines), len(data.roads.lines), len(data.motorways)] == [1, 3, 1]
    assert data.roads.through_only.tolist() == [False, True, True]


@pytest.mark.parametrize(("lon", "lat", "walked"), [(26.9, 60.5, ["Open"]), (13.4, 52.5, [])])
def test_a_cycleway_with_no_foot_tag_is_walked_in_finland_but_not_in_germany(lon, lat, walked):
    town = Town()
    town.way([(lon, lat), (lon + 0.001, lat)], highway="cycleway", name="Open")
    town.way([(lon, lat), (lon, lat + 0.001)], highway="cycleway", foot="no")
    assert list(read(town, shapely.Point(lon, lat).buffer(0.002)).streets.names) == walked


def test_crossings_bus_stops_and_hydrants(town):
    town.node(at(0, 0), highway="crossing", crossing="no")
    town.node(at(50, 0), highway="traffic_signals", crossing="traffic_signals")
    town.way(line((100, -6), (100, 0), (100, 6)), highway="footway", footway="crossing")
    town.node(at(200, 0), highway="crossing")
    town.node(at(20, 5), highway="bus_stop")
    town.node(at(70, 5), public_transport="platform", bus="yes")
    town.node(at(80, 5), public_transport="platform", train="yes")
    town.node(at(30, 5), emergency="fire_hydrant")
    data = read(town)
    assert np.array(line((50, 0), (100, 0), (200, 0))) == positions(data.crossings)
    assert np.array(line((20, 5), (70, 5))) == positions(data.bus_stops)
    assert np.array(line((30, 5))) == positions(data.hydrants)


@pytest.mark.parametrize(
    ("tags", "floor_m2"),
    [
        ({}, 400),
        ({"railway": "station"}, 0),
        ({"public_transport": "station"}, 0),
        ({"healthcare": "hospital"}, 0),
        ({"building:use": "commercial"}, 0),
        ({"building": "apartments", "building:use": "commercial"}, 0),
        ({"building": "apartments", "tourism": "hotel"}, 0),
        ({"building": "warehouse", "building:use": "residential"}, 400),
        ({"building": "house", "shop": "bakery", "height": "20'"}, 800),
        ({"shop": "bakery", "building:flats": "32"}, 3200),
        ({"building": "construction", "building:flats": "32"}, 0),
    ],
)
def test_which_buildings_are_homes(town, tags, floor_m2):
    town.way(square(10, 10, 20), **{"building": "yes", "addr:housenumber": "1"} | tags)
    data = read(town)
    assert data.floor_m2.sum() == pytest.approx(floor_m2, rel=0.01)
    assert len(data.addresses) == bool(floor_m2)


@pytest.mark.parametrize(
    ("tags", "homes"),
    [
        ({"amenity": "hospital"}, 0),
        ({"railway": "station"}, 0),
        ({"railway": "station", "station": "subway"}, 1),
        ({"amenity": "school"}, 1),
    ],
)
def test_a_point_inside_an_untyped_building_may_give_its_use(town, tags, homes):
    town.way(square(10, 10, 20), building="yes")
    town.node(at(12, 12), **tags)
    assert len(read(town).buildings) == homes


def test_addresses_have_their_door_numbers_and_streets(town):
    town.node(at(10, 8), **{"addr:housenumber": "12 bis", "addr:street": "Ñu"})
    town.node(at(30, 8), **{"addr:housenumber": "14"})
    data = read(town)
    assert (data.address_numbers, data.address_streets) == (("12 bis", "14"), ("Ñu", ""))


def test_containers_of_every_fraction_are_read_out_to_the_margin(town):
    glass = town.node(at(10, 3), amenity="recycling", **{"recycling:glass": "yes"})
    town.node(at(900, 3), amenity="waste_disposal")
    town.node(at(990, 690), amenity="waste_disposal")
    data = read(town)
    assert [found.fractions for found in data.all_containers] == [("glass",), ("general",)]
    assert data.all_containers[0].osm_id == f"node/{glass}"
    assert np.array(line((900, 3))) == positions(data.containers)
