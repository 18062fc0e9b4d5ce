import re
from dataclasses import replace

import numpy as np
import pytest

from gapcore import routing
from gapcore.model import assign
from gapcore.planning.changes import changes
from gapcore.planning.scenario import Scenario
from gapcore.reports import palette, scenes
from gapcore.reports.lettering import Lettering
from gapcore.reports.shapes import Dots, extent, legend
from gapcore.reports.svg import MapSheet, sheets_for
from tests.support.instances import DEGREES_PER_M, along_a_street
from tests.support.planning import moved, street_town

AREA = street_town().under("street")
PLAN = moved(AREA, (1, 30), (2, 19), (3, None), (4, 30))


def layer(scene, label):
    return next(each for each in scene.layers if str(each.label) == label)


def every_scene(instance):
    scenario, flows = Scenario(instance), assign(instance, PLAN)
    return [
        scenes.area_scene(instance),
        scenes.baseline_scene(scenario),
        scenes.overflow_scene("", instance, PLAN, flows),
        scenes.route_scene("", instance, PLAN, routing.route(instance, PLAN)),
        scenes.shift_scene(scenario, PLAN, flows),
        scenes.changes_scene(instance, changes(instance, PLAN)),
    ]


@pytest.mark.parametrize("model", ["street", "paper"])
def test_every_map_has_neighbours_and_other_fractions_in_grey(model):
    for scene in every_scene(AREA.under(model)):
        for label in ("Containers outside the area", "Other fractions"):
            marks = layer(scene, label)
            assert (marks.colour, len(marks.lon)) == (palette.OUTSIDE, 1)


def test_removed_containers_and_unserved_homes_have_marks_of_their_own():
    near = AREA.adjusted(replace(AREA.assumptions, max_walk_m=60))
    shapes = {str(label): shape for label, _, shape in legend(*every_scene(near))}
    assert (shapes["Removed"], shapes["Homes not fully served"]) == ("cross", "triangle")


@pytest.mark.parametrize("model", ["street", "paper"])
def test_sites_are_coloured_by_their_chance_of_overflowing(model):
    street = along_a_street([0, 900], [1, 4], [0, 900], today=[[0, 0, 1]] * 2, model=model)
    scene = scenes.overflow_scene("", street, street.today, assign(street, street.today))
    assert [len(marks.lon) for marks in scene.layers] == [1, 0, 0, 1]
    assert "overflows on 80% of days" in str(layer(scene, "over 50%").tips[0][1])


def test_each_task_has_its_number_where_it_ends():
    work = changes(AREA, PLAN)
    scene, drawn = scenes.changes_scene(AREA, work), {}
    for dots in (each for each in scene.layers if isinstance(each, Dots)):
        for text, *position in zip(dots.numbers, dots.lon, dots.lat, strict=False):
            drawn |= dict.fromkeys(map(int, re.findall(r"\d+", text)), position)
    ends = [task.origin if task.destination is None else task.destination for task in work.tasks]
    assert drawn == {k: [AREA.sites.lon[r], AREA.sites.lat[r]] for k, r in enumerate(ends, 1)}


def test_a_site_on_an_empty_road_does_not_widen_the_frame():
    west, _, east, _ = extent(along_a_street([0, 100], 1, [0, 2000]))
    assert (east - west) / DEGREES_PER_M == pytest.approx(150)


@pytest.mark.parametrize("area", [AREA, replace(AREA, streets=None)], ids=["lines", "sites"])
def test_a_printed_map_names_its_streets(area):
    svg = MapSheet(area).svg(scenes.area_scene(area), "en")
    assert re.search(r'rotate\(-?0.0\)"[^>]*>21 DE SETIEMBRE<', svg)


def test_numbers_on_one_spot_do_not_cover_each_other():
    page = Lettering(200, 200)
    labels = [page.number(str(k), np.array([100.0, 100.0])) for k in range(10, 22)]
    gaps = np.abs(np.array([[(a.x - b.x, a.y - b.y) for a in labels] for b in labels]))
    assert ((gaps < (11, 8)).all(axis=2)).sum() == len(labels)


def test_many_tasks_are_spread_over_sheets_that_show_them_all():
    lon, lat = AREA.sites.lon, AREA.sites.lat
    frames = [sheet.extent for sheet in sheets_for(MapSheet(AREA), lon, lat, most=10)]
    shown = [(w < lon) & (lon < e) & (s < lat) & (lat < n) for w, s, e, n in frames]
    assert (len(frames), np.any(shown, axis=0).all()) == (4, True)
