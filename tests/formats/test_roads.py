import json

import pytest

from gapcore import routing
from gapcore.errors import GapError
from gapcore.formats.instance import read_instance, write_instance
from gapcore.formats.roads import read_roads, roads_json
from gapcore.model import score
from gapcore.readers.upload import Upload
from tests.support.roads import grid, stopping_at


def read(data):
    return read_roads(Upload("roads.geojson", json.dumps(data).encode()))


@pytest.fixture
def saved():
    return json.loads(roads_json(grid(1, one_way=True).roads))


def test_a_saved_instance_keeps_its_one_way_streets_and_its_fit(tmp_path):
    instance = routing.fitted(grid(4, one_way=True))
    write_instance(instance, tmp_path)
    opened, plan = read_instance(tmp_path), stopping_at(instance, slice(0, None, 2))
    assert opened.roads.fit == instance.roads.fit is not None
    assert opened.roads.fingerprint == instance.roads.fingerprint
    assert score(opened, plan).route_m == score(instance, plan).route_m


@pytest.mark.parametrize(
    "damage",
    [
        {"patched_factor": "x"},
        {"tree_factors": [1]},
        {"tree_factors": [1, -1]},
        {"stop_shares": [0.5, 0.1]},
    ],
)
def test_a_damaged_fit_is_dropped(saved, damage):
    fit = {"patched_factor": 0, "stop_shares": [0.1, 0.5], "tree_factors": [1.2, 1.3]}
    assert read(saved | {"tour_fit": fit}).fit.tree_factors == (1.2, 1.3)
    assert read(saved | {"tour_fit": fit | damage}).fit is None


def test_a_road_that_serves_no_stop_stays_so(saved):
    saved["features"][1]["properties"]["through_only"] = True
    again = read(json.loads(roads_json(read(saved))))
    assert again.through_only.tolist() == [False, True, False, False]


def test_a_word_for_one_way_is_refused_rather_than_guessed(saved):
    saved["features"][0]["properties"]["one_way"] = "no"
    with pytest.raises(GapError, match='one_way must be true or false, not "no"'):
        read(saved)
