import csv
import io
import zipfile
from functools import cache

import pytest
from playwright.sync_api import expect

from gapcore.model import Front
from gapcore.planning.project import Project, SavedFront
from gapcore.planning.project_file import read_project
from gapcore.planning.search import find_front
from gapcore.planning.settings import Settings
from gapcore.readers.upload import Upload
from tests.support.instances import DEGREES_PER_M
from tests.support.planning import ROWS, street_town

AREA = street_town()
NO_CHART = {"front_view": "table"}  # the 3D chart is slow without a graphics card


def spot(site):
    return AREA.sites.lon[AREA.sites.row(site)], AREA.sites.lat[AREA.sites.row(site)]


def outline(west, south, east, north):
    corners = [(west, south), (east, south), (east, north), (west, north)]
    return [(x * DEGREES_PER_M, y * DEGREES_PER_M) for x, y in corners]


@cache
def solved_town():
    project = Project(AREA, Settings.of(AREA))
    project.keep(project.settings, SavedFront(find_front(project.scenario), True))
    return project


@pytest.fixture
def visitor(visit_with):
    """A fresh tab on a town with roads, addresses and an open edge."""
    return visit_with(solved_town(), view=NO_CHART).solved()


def saved_settings(visitor, folder):
    path = visitor.save("save-project", folder, "project")
    visitor.close_panel()
    return read_project(Upload(path.name, path.read_bytes())).settings


def test_each_task_sets_its_rules_and_leads_to_the_crews_files(visitor, tmp_path):
    redesign = visitor.figures
    visitor.switch("Add some")
    visitor.type("Containers to add", 2)
    added = visitor.solved().figures
    visitor.sees("this plan adds 2 containers")
    assert added["moved"] == 0 < added["money"]
    visitor.switch("Redesign")
    assert visitor.solved().figures == redesign

    visitor.page.get_by_role("button", name="2 moves: ").click()
    expect(visitor.page.get_by_role("radio", name="Move a few")).to_be_checked()
    expect(visitor.page.get_by_label("Containers to move")).to_have_value("2")
    assert visitor.solved().figures["moved"] == 2
    visitor.switch("Work order")
    visitor.sees("Moved: 2. Added: 0. Removed: 0.")
    numbers = "gapMap.state.panes[1].numbers.placed?.map(badge => badge.text).join() === '1,2'"
    visitor.maps.wait_for_function(numbers)
    visitor.switch("Route")
    expect(visitor.map_titles()).to_contain_text([" km", " km"])
    visitor.switch("Overflow")
    visitor.sees("High demand")

    text = visitor.save("download-work-order-csv", tmp_path).read_text(encoding="utf-8-sig")
    tasks = list(csv.DictReader(io.StringIO(text)))
    assert [(task["Task"], task["circuit_id"]) for task in tasks] == [("Move", "1-2")] * 2
    starts = {"work-order-xlsx": b"PK", "work-order-gpkg": b"SQLite", "route-gpx": b"<?xml"}
    for name, start in starts.items():
        assert visitor.save(f"download-{name}", tmp_path).read_bytes().startswith(start)


def test_improving_finds_a_shorter_walk_for_no_more(visit_with):
    project = Project(AREA, Settings.of(AREA))
    today = project.scenario.baseline
    project.keep(project.settings, SavedFront(Front.of("local-search", [today]), True))
    visitor = visit_with(project, view=NO_CHART).solved()
    before = visitor.figures
    visitor.sees("no plan found beats today's layout")
    visitor.press("improve")
    after = visitor.solved().figures
    assert after["walk"] < before["walk"]
    assert after["cost"] <= before["cost"] == 0
    assert after["overflow"] <= before["overflow"]


def test_several_sites_are_kept_or_forbidden_at_once(visitor, tmp_path):
    front = visitor.figures
    visitor.panel("rules")
    visitor.press("site-rules")
    visitor.press("draw-sites")
    visitor.draw(outline(-20, -20, 80, 20))
    visitor.click_map(spot("s2"))
    visitor.sees("Rule for these 3 sites")
    assert visitor.figures == front  # no search yet
    visitor.switch("Keep")
    visitor.press("close-site")
    visitor.click_map(spot("s3"))
    visitor.page.keyboard.down("Shift")
    visitor.click_map(spot("s17"))
    visitor.page.keyboard.up("Shift")
    visitor.switch("Forbid")
    visitor.press("close-site")
    visitor.panel("rules")
    visitor.press("draw-zone")
    visitor.draw(outline(150, 150, 270, 255))  # clear of the zoom buttons
    visitor.sees("Rules (6)")
    used = {row["site"] for row in visitor.solved().plan_rows(tmp_path)}
    assert used >= {"s0", "s1", "s2"}
    assert not used & {"s3", "s17", "s24", "s25", "s31", "s32"}
    assert saved_settings(visitor, tmp_path).kept == {"s0", "s1", "s2"}

    visitor.panel("rules")
    visitor.type("Most containers to move", 0)
    visitor.sees("The rules conflict.")
    expect(visitor.page.locator(".gap-card")).to_have_count(0)
    visitor.press("clear-rules")
    visitor.close_panel()
    assert visitor.solved().figures["moved"] > 0


@pytest.mark.parametrize(
    ("locale", "bins", "waste", "typed", "refusal", "understood"),
    [
        ("es-UY", "Contenedores", "Residuos", ("12.500", "1.500", "2,5"), "es ambiguo", "Se leyó"),
        ("en-GB", "Bins", "Waste and walks", ("12,500", "1,500", "2.5"), "is ambiguous", "Read as"),
    ],
)
def test_numbers_are_read_as_the_language_writes_them(
    visit_with, tmp_path, locale, bins, waste, typed, refusal, understood
):
    def enter(key, text):
        field = visitor.at(f"number-{key}")
        field.locator("input").fill(text)
        field.locator("input").press("Enter")
        visitor.settle()
        return field

    price, opening, days = typed
    visitor = visit_with(solved_town(), locale=locale, view=NO_CHART).solved()
    visitor.assumptions(bins)
    expect(enter("bin-0-cost", price)).to_contain_text(f"{understood} 12\u202f500")
    expect(enter("opening_cost", opening)).to_contain_text(f"{understood} 1\u202f500")
    expect(enter("bin-0-cost", "3" + days[1] + "500")).to_contain_text(refusal)
    visitor.switch(waste)
    expect(enter("days_between_collections", days)).to_contain_text(f"{understood} {days}")
    visitor.close_panel()
    settings = saved_settings(visitor, tmp_path)
    given = settings.assumptions
    assert settings.bins.cost[0] == 12_500
    assert (given.opening_cost, given.days_between_collections) == (1500, 2.5)


def test_changed_assumptions_show_with_a_way_back(visitor):
    usual = visitor.figures
    expect(visitor.at("changed")).to_have_count(0)
    visitor.panel("assumptions")
    visitor.type("How full containers get today (%)", 50)
    visitor.choose("equipment", "The paper's model")
    visitor.close_panel()
    expect(visitor.at("changed")).to_contain_text("Litres per resident a day")
    expect(visitor.at("changed")).to_contain_text("paper's model")
    assert visitor.solved().figures["collected"] >= 99
    visitor.switch("Will it hold?")
    visitor.press("high-demand")
    expect(visitor.at("changed")).to_contain_text("Demand")
    visitor.press("defaults")
    expect(visitor.at("changed")).to_have_count(0)
    assert visitor.solved().figures.keys() == usual.keys()

    # A cancelled search keeps its plans, and says that it is unfinished.
    visitor.search_for_long()
    expect(visitor.card("walk")).to_be_visible()
    visitor.press("cancel")
    visitor.sees("The search was stopped early")
    expect(visitor.at("solve")).to_be_visible()


def test_edits_and_pins_survive_a_reload_and_travel_in_a_project(visitor, tmp_path):
    visitor.switch("2D")
    visitor.click_plan(next(p for p in visitor.points() if p["tip"][0] == "Today"))
    today = visitor.solved().figures
    visitor.press("pin")
    visitor.click_map(spot("s0"))
    visitor.sees("Today: 1 × 3.2 m³ container")
    visitor.press("move-1")
    visitor.click_map(spot("s31"))
    moved = visitor.solved().figures
    assert (moved["moved"], moved["walk"] < today["walk"]) == (1, True)
    visitor.press("add-1")
    assert visitor.figures["money"] > moved["money"]
    visitor.press("add-1")
    visitor.sees("need 7.5 m², but it has 5 m².")
    visitor.press("undo")
    assert visitor.solved().figures == moved
    visitor.press("close-site")
    visitor.press("pin")
    assert "Edited" in [point["tip"][0] for point in visitor.points()]
    plan = visitor.save("download-plan-geojson", tmp_path)
    visitor.close_panel()
    saved = visitor.save("save-project", tmp_path, "project")

    visitor.page.reload()
    assert visitor.solved().figures == moved
    expect(visitor.at("pins").locator("th")).to_have_text(["", "Today", "Plan A", "Plan B"])

    visitor.press("pick-least-overflow")
    other = visitor.solved().figures
    broken, newer = tmp_path / "broken.gap", tmp_path / "newer.gap"
    broken.write_bytes(saved.read_bytes()[:-200])
    with zipfile.ZipFile(newer, "w") as archive:
        archive.writestr("project.json", '{"format": 99}')
    for path, reason in ((broken, "is damaged"), (newer, "saved by a newer GAP Planner")):
        visitor.panel("project")
        visitor.upload("project", path)
        visitor.sees(reason)
        assert visitor.figures == other != moved
    for name, path in (("plan", plan), ("project", saved)):
        visitor.press("pick-least-overflow")
        visitor.panel("project")
        visitor.upload(name, path)
        expect(visitor.map_titles().last).to_have_text("Edited plan")
        assert visitor.solved().figures == moved


def test_the_maps_move_together_and_name_sites_and_streets(visitor):
    x, y = visitor.pixel(spot("s2"), pane=0)
    visitor.page.mouse.move(x, y, steps=2)
    tip = visitor.maps.locator(".gap-map-tip")
    expect(tip).to_contain_text(f"{ROWS[0]} 120")
    expect(tip).to_contain_text("% full")
    visitor.page.mouse.move(100, 20)
    expect(tip).to_have_count(0)

    centres = "gapMap.state.panes.map(({map}) => map.getCenter().lng.toFixed(5))"
    before = visitor.maps.evaluate(centres)
    visitor.page.mouse.move(x, y)
    visitor.page.mouse.down()
    visitor.page.mouse.move(x + 60, y, steps=4)
    visitor.page.mouse.up()
    visitor.maps.wait_for_function(
        f"before => ({centres}).every((lng, _, both) => lng === both[0] && lng !== before)",
        arg=before[0],
    )
    expect(visitor.at("site")).to_be_hidden()

    names = "gapMap.state.panes[0].names.placed.map(label => label.name)"
    visitor.maps.wait_for_function(f"{names}.some(name => name.startsWith('Calle'))")
    visitor.maps.get_by_role("button", name="Zoom out").first.click()
    visitor.maps.wait_for_function(f"!{names}.length")


def test_a_phone_in_spanish_does_a_task_and_prints_the_report(visit_with, tmp_path):
    phone = {"size": (390, 844), "has_touch": True, "is_mobile": True, "locale": "es-UY"}
    visitor = visit_with(solved_town(), **phone).solved()
    walk = visitor.card("walk").inner_text()
    assert "," in walk
    point = max(visitor.points(), key=lambda point: point["walk"])
    visitor.page.touchscreen.tap(point["x"], point["y"])
    expect(visitor.card("walk")).not_to_have_text(walk)
    expect(visitor.page.locator(".gap-tip")).to_be_hidden()
    visitor.switch("Trasladar algunos")
    visitor.switch("Orden de trabajo")
    visitor.solved()
    cut = "all => all.filter(e => e.scrollWidth > e.clientWidth + 1).map(e => e.innerText)"
    whole = "[data-testid=stMain], :is(.st-key-picks, .st-key-toolbar, .st-key-map-bar) button p"
    assert visitor.page.locator(whole).evaluate_all(cut) == []

    table = visitor.save("download-plan-csv", tmp_path).read_bytes()
    assert table.startswith(b"\xef\xbb\xbfsite;street;")
    visitor.type("Título (opcional)", "Plan <b>2027</b>")
    visitor.type("Autor (opcional)", "Limpieza")
    path = visitor.save("download-report-html", tmp_path)
    report, asked = visitor.context.new_page(), []
    report.on("request", lambda request: asked.append(request.url))
    report.goto(path.as_uri())
    expect(report.get_by_role("heading", name="Plan <b>2027</b>")).to_be_visible()
    expect(report.get_by_text("Limpieza")).to_be_visible()
    assert asked == [path.as_uri()]
    assert 2 <= report.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") <= 8
