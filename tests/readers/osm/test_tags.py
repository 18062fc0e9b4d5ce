import pytest

from gapcore.readers.osm import tags


def parsed(text):
    return dict(pair.split("=") for pair in text.split())


@pytest.mark.parametrize(
    ("way", "walk", "truck"),
    [
        ("highway=residential", True, True),
        ("highway=primary sidewalk=separate", True, True),
        ("highway=primary sidewalk:both=separate foot=no", True, True),
        ("highway=primary foot=use_sidepath", True, True),
        ("highway=primary foot=no", False, None),
        ("highway=cycleway foot=designated", True, False),
        ("highway=cycleway", False, None),
        ("highway=footway", True, False),
        ("highway=steps", True, False),
        ("highway=pedestrian", True, False),
        ("highway=pedestrian motor_vehicle=delivery", True, True),
        ("highway=residential tunnel=yes", True, False),
        ("highway=residential bridge=viaduct", True, False),
        ("highway=residential motor_vehicle=no", True, False),
        ("highway=service service=driveway", True, False),
        ("highway=service access=private", False, None),
        ("highway=service access=private foot=yes", True, False),
        ("highway=motorway foot=yes", False, None),
        ("highway=trunk motorroad=yes", False, None),
        ("highway=construction", False, None),
        ("building=yes", False, None),
    ],
)
def test_where_people_walk_and_trucks_stop(way, walk, truck):
    assert tags.is_walkable(parsed(way)) == walk
    assert not walk or tags.truck_can_stop(parsed(way)) == truck


@pytest.mark.parametrize(
    ("node", "container"),
    [
        ("amenity=waste_disposal", True),
        ("amenity=waste_disposal waste=trash;organic", True),
        ("amenity=waste_disposal waste=litter", False),
        ("amenity=waste_disposal access=private", False),
        ("amenity=waste_basket", False),
        ("amenity=recycling recycling:glass=yes", False),
        ("amenity=recycling recycling:waste=yes", True),
        ("amenity=recycling recycling:waste=yes recycling_type=centre", False),
    ],
)
def test_only_communal_bins_for_household_waste_are_containers(node, container):
    assert tags.is_container(parsed(node)) == container
