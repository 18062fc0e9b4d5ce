"""The builder, on made-up streets whose walks can be worked out on paper."""

import sys
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
import shapely

from gapcore.builder import distances
from gapcore.builder.build import instance_from_request, instance_from_sources
from gapcore.builder.gather import gather
from gapcore.builder.request import Request
from gapcore.errors import CancelledError, GapError, ResidentsUnknownError
from gapcore.geometry import circle
from gapcore.model import Assumptions, score
from gapcore.progress import Progress
from gapcore.readers.upload import Upload
from tests.support.builds import STREET, build, said, streets, walks
from tests.support.towns import EAST_M, NORTH_M, ORIGIN, at, box, grid, line, placed

BLOCKS = box(0, 0, 200, 200).bounds


def test_sites_cut_a_street_into_equal_pieces_of_at_most_50_m():
    east_m = np.sort(build().sites.lon - ORIGIN[0]) * EAST_M
    assert east_m == pytest.approx([0, 49.5, 99, 148.5, 198], abs=0.15)


def test_a_walk_is_the_mean_of_the_homes_weighted_by_residents():
    homes = placed([(10, 5), (40, 5)], residents=[3, 1])
    instance = build(addresses=homes, residents=None, sites=placed([(190, 0)]))
    assert walks(instance) == pytest.approx([(3 * 180 + 150) / 4], abs=0.15)
    assert instance.generators.waste_m3 == pytest.approx([4 * 0.012])


def test_a_walk_goes_round_by_the_streets():
    bend = [(0, 0), (100, 0), (100, 40), (0, 40)]
    instance = build([bend], [(10, -3)], sites=placed([(10, 40)]))
    assert walks(instance) == pytest.approx([90 + 40 + 90], abs=0.3)


def test_a_walk_may_leave_the_area():
    bend = [(0, 0), (100, 0), (100, 40), (0, 40)]
    instance = build([bend], [(10, -3)], box(-10, -10, 20, 50), sites=placed([(10, 40)]))
    assert walks(instance) == pytest.approx([220], abs=0.3)


@pytest.mark.parametrize("seed", range(3))
def test_walks_agree_with_networkx_on_a_grid_with_gaps(seed):
    rng = np.random.default_rng(seed)
    graph = nx.grid_2d_graph(9, 9)
    graph.remove_edges_from([edge for edge in graph.edges if rng.random() < 0.25])
    corners = sorted(max(nx.connected_components(graph), key=len))
    home, *sites = (corners[k] for k in rng.choice(len(corners), 25, replace=False))
    instance = build(
        [np.multiply(edge, 70) for edge in graph.edges],
        [tuple(np.multiply(home, 70))],
        box(-10, -10, 600, 600),
        sites=placed([tuple(np.multiply(site, 70)) for site in sites]),
        reach_m=500,
    )
    steps = nx.single_source_shortest_path_length(graph, home)
    expected = sorted(70 * steps[site] for site in sites if 70 * steps[site] <= 500)
    assert expected
    assert walks(instance) == pytest.approx(expected, abs=0.6)


def test_a_home_in_front_of_a_site_still_walks_to_the_street():
    assert walks(build(homes=[(100, 8)], sites=placed([(100, 0)]))) == [8.0]


def test_a_home_far_from_its_street_walks_the_rest():
    instance = build(homes=[(100, 225)], sites=placed([(160, 0)]))
    assert walks(instance) == pytest.approx([60 + 225 - distances.FRONT_M], abs=0.2)


@pytest.mark.parametrize("side_street", [[(100, -50), (100, 50)], [(100, 0.6), (100, 50)]])
def test_lines_that_cross_or_nearly_touch_are_joined(side_street):
    instance = build([STREET, side_street], [(20, 5)], sites=placed([(100, 50)]))
    assert walks(instance) == pytest.approx([130], abs=0.5)


def test_a_greater_reach_adds_pairs_and_changes_none():
    long = [[(0, 0), (900, 0)]]
    near, far = (build(long, None, reach_m=reach_m) for reach_m in (0, 500))
    assert far.distances.metres.max() > 450
    for field in ("generator", "site", "metres"):
        assert np.array_equal(getattr(far.pairs, field), getattr(near.distances, field))


def test_with_no_addresses_residents_follow_street_length_and_never_sit_on_a_site():
    instance = build([STREET, [(0, 0), (0, 99)]], None, residents=600)
    assert instance.generators.residents == pytest.approx([100] * 6, abs=0.2)
    assert min(walks(instance)) > 20
    assert "spread evenly along the streets" in said(instance, warning=True)


def test_an_unknown_population_is_asked_for():
    with pytest.raises(ResidentsUnknownError):
        build(residents=None)


def test_a_census_polygon_is_shared_among_its_homes_inside_and_outside():
    census = placed([box(0, -50, 2000, 50)], residents=[400])
    homes = [(20, 5), (1500, 5), (1600, 5), (1700, 5)]
    assert build(homes=homes, census=census, residents=None).residents == pytest.approx(100)


def test_a_cut_census_polygon_gives_its_share_of_ground_where_outside_homes_are_unknown():
    census = placed([box(0, -50, 2000, 50)], residents=[400])
    assert build(census=census, residents=None).residents == pytest.approx(200, abs=0.1)


def test_census_residents_with_no_known_home_are_kept_and_reported():
    census = placed([box(0, -50, 100, 50), box(100, -50, 200, 50)], residents=[30, 70])
    instance = build(census=census, residents=None)
    assert instance.residents == pytest.approx(100)
    assert "70 residents are counted where no home is known" in said(instance, warning=True)


def test_containers_become_sites_with_room_and_those_left_out_are_counted():
    containers = placed([(70, 2), (71, 2), (70, 200), (5000, 0)], count=[2, 1, 1, 1])
    instance = build(containers=containers)
    (site,) = np.flatnonzero(instance.today.used)
    assert instance.today.counts[site].tolist() == [0, 0, 3]
    assert instance.sites.space_m2[site] == 9
    assert score(instance, instance.today).mean_walk_m == pytest.approx(50, abs=0.2)
    assert "1 outside the area, 1 far from any street" in said(instance, warning=True)


def test_a_container_keeps_its_real_capacity():
    instance = build(
        containers=placed([(70, 2), (150, 2)], capacity_m3=[2.4, np.nan]), today_bin="j1"
    )
    assert instance.today.counts.sum(axis=0) @ instance.bins.capacity_m3 == pytest.approx(3.4)
    assert instance.today_bin_types == ("j1", "2400 L")


def test_a_file_of_containers_elsewhere_gives_no_layout_and_a_warning():
    instance = build(containers=placed([(5000, 0)]))
    assert instance.today is None
    assert "No container is known" in said(instance, warning=True)


def test_listed_sites_keep_their_space_and_name():
    instance = build(sites=placed([(60, 1), (120, 1)], space_m2=[8, np.nan], name=["Market", ""]))
    assert instance.sites.space_m2.tolist() == [8, 5]
    assert instance.sites.street[0] == "Market"


def test_a_site_listed_at_the_standard_space_keeps_it():
    instance = build(sites=placed([(60, 1), (120, 1)], space_m2=[5, np.nan]))
    assert instance.adjusted(Assumptions(site_space_m2=9)).sites.space_m2.tolist() == [5, 9]


def test_census_centroids_are_shared_among_their_nearest_homes():
    census = placed([(20, 20), (150, 20), (500, 200), (5000, 0)], residents=[30, 70, 5, 999])
    instance = build(homes=[(10, 5), (60, 5), (160, 5)], census=census, residents=None)
    assert instance.homes.residents.tolist() == [15, 15, 70, 5]


def test_building_from_gathered_sources_reads_no_file(monkeypatch):
    request = Request(name="", boundary=box(0, 0, 200, 200), streets=grid(BLOCKS).upload())
    expected = instance_from_request(request)
    sources = gather(request, Progress())
    for module in ("gapcore.readers.osm.file", "gapcore.download.overpass"):
        monkeypatch.setitem(sys.modules, module, None)
    sources = replace(sources, request=replace(sources.request, streets=Upload("gone.osm", b"")))
    assert instance_from_sources(sources, Progress()).fingerprint == expected.fingerprint


def test_cut_off_streets_and_unreached_homes_are_listed_and_drawn():
    lines = streets(STREET, [(0, 150), (40, 150)], name=["Main Street", "Island Lane"])
    instance = build(homes=[(20, 5), (20, 155)], streets=lines, sites=placed([(60, 0)]))
    assert instance.reachable.tolist().count(False) == instance.streets.cut_off.sum() == 1
    assert "40 m of street are cut off" in said(instance, warning=True)
    assert "50 residents have no site within 300 m" in said(instance, warning=True)
    assert said(instance).count("Island Lane") == 2


def test_corners_detail_has_one_generator_on_each_corner():
    crossing = [[(0, 0), (300, 0)], [(100, -80), (100, 80)], [(200, -80), (200, 80)]]
    instance = build(crossing, None, detail="corners")
    assert (len(instance.generators), len(instance.sites)) == (2, 2)
    assert walks(instance) == pytest.approx([0, 0, 100, 100], abs=0.2)
    assert "understated" in said(instance, warning=True)


def test_a_drawn_boundary_that_crosses_itself_is_mended():
    bow = shapely.Polygon(line((0, -50), (200, 50), (200, -50), (0, 50)))
    assert build(boundary=bow).residents == pytest.approx(100)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"boundary": box(0, 0, 13_000, 13_000)}, "169 km², and the limit is 150"),
        ({"boundary": box(0, 0, 60_000, 100)}, "60 km across"),
        ({"boundary": shapely.box(5e5, 6e6, 6e5, 7e6)}, "not in degrees"),
        ({"boundary": shapely.Point(at(0, 0))}, "encloses no area"),
        ({"boundary": shapely.Polygon()}, "encloses no area"),
        ({"boundary": box(5000, 5000, 5100, 5100)}, "No street that people can walk"),
        ({"streets": placed([(0, 0)])}, "holds no lines"),
        ({"homes": [(5000, 0)]}, "None of the 1 addresses"),
        ({"sites": placed([(100, 200)])}, "No candidate site"),
        ({"census": placed([box(0, 0, 9, 9)])}, "a column with their residents"),
        ({"census": placed([box(0, 900, 9, 909)], residents=[5])}, "census polygons touches"),
        ({"residents": 0}, "must be above 0"),
        ({"residents": float("nan")}, "must be above 0"),
        ({"assumptions": Assumptions(max_walk_m=2500)}, "up to 2,000 m"),
        ({"detail": "corners"}, "no street corner"),
        ({"new_sites": False}, "No container is known in Made up"),
        ({"corner_m": -1}, "by 0 to 100 m, not -1"),
        ({"corner_m": float("nan")}, "by 0 to 100 m"),
        ({"containers": placed([(9, 0)] * 60, count=[10_000] * 60)}, "600,000 containers"),
        ({"containers": placed([(9, 0)]), "today_bin": "j9"}, "no bin type called j9"),
    ],
)
def test_what_cannot_be_built_is_refused_with_its_cause(change, cause):
    with pytest.raises(GapError, match=cause):
        build(**change)


def test_too_many_pairs_are_refused_before_most_are_measured(monkeypatch):
    lines = [[(0, y), (4000, y)] for y in range(0, 4000, 200)]
    request = Request(
        name="", boundary=box(0, -9, 4000, 4000), streets=streets(*lines), residents=9
    )
    pairs = len(instance_from_request(request).distances)
    monkeypatch.setattr(distances, "MAX_PAIRS", pairs)
    assert len(instance_from_request(request).distances) == pairs
    monkeypatch.setattr(distances, "MAX_PAIRS", pairs // 2)
    progress = Progress()
    with pytest.raises(GapError, match=f"more than {pairs // 2:,} pairs"):
        instance_from_request(request, progress)
    assert progress.fraction < 0.7


def test_cancel_stops_a_build():
    request = Request(name="", boundary=box(0, -9, 99, 9), streets=streets(STREET), residents=9)
    with pytest.raises(CancelledError):
        instance_from_request(request, Progress(Progress.cancel))


def test_a_circle_has_its_radius_in_metres():
    _, south, _, north = circle(*ORIGIN, 500).bounds
    assert (north - south) * NORTH_M == pytest.approx(1000, abs=0.3)
