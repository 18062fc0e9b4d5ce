import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

_CAMERA = "chart => Object.values(chart.scene.getCamera().eye).map(x => x.toFixed(2))"


def test_rotating_selects_nothing_and_the_camera_stays_put(visitor):
    mouse, before, start = visitor.page.mouse, visitor.figures, visitor.points()[0]
    first_view = visitor.chart().evaluate(_CAMERA)
    mouse.move(start["x"], start["y"])
    mouse.down()
    mouse.move(start["x"] + 70, start["y"] + 25, steps=6)
    mouse.up()
    turned = visitor.chart().evaluate(_CAMERA)
    assert turned != first_view
    assert visitor.figures == before

    point = visitor.points()[3]
    visitor.click_plan(point)
    ring = visitor.at("front").locator(".gap-ring").bounding_box()
    assert abs(ring["x"] + ring["width"] / 2 - point["x"]) < 2
    assert abs(ring["y"] + ring["height"] / 2 - point["y"]) < 2
    # A new front redraws the chart.
    visitor.panel("assumptions")
    visitor.switch("High")
    visitor.close_panel()
    visitor.solved()
    assert visitor.chart().evaluate(_CAMERA) == turned


def test_the_3d_front_stays_drawn_while_it_scrolls_under_the_header(visitor):
    def lower_part():
        box = visitor.at("front").bounding_box()
        right, bottom = box["x"] + box["width"], box["y"] + box["height"]
        # Of the whole window, since a clipped screenshot has no header in it.
        window = Image.open(io.BytesIO(visitor.page.screenshot())).convert("L")
        return np.array(window.crop((box["x"], bottom - 150, right, bottom)))

    visitor.chart()
    drawn, main = (lower_part() < 200).sum(), visitor.page.get_by_test_id("stMain")
    main.evaluate("main => main.scrollTo(0, 350)")
    scrolled = (lower_part() < 200).sum()
    main.evaluate("main => main.scrollTo(0, 0)")
    assert scrolled > 0.9 * drawn > 100


def test_the_2d_view_the_table_and_the_picks_share_one_selection(visitor):
    visitor.switch("2D")
    points = [point for point in visitor.points() if point["tip"][0] != "Today"]
    assert all(float(point["tip"][3].split(": ")[1][:-1]) >= 90 for point in points)
    visitor.click_plan(points[-1])
    visitor.switch("Table")
    chosen = visitor.page.locator("tr[aria-selected=true] td")
    expect(chosen).to_have_text([line.split(": ")[1] for line in points[-1]["tip"][1:]])

    visitor.press("pick-least-overflow")
    assert visitor.figures["collected"] == 100
    expect(chosen).to_have_text(visitor.page.locator(".gap-card-value").all_inner_texts())

    # The same by keyboard alone.
    cheapest = visitor.figures
    visitor.page.get_by_role("radio", name="Table").focus()
    for key in ["Tab"] * 5 + ["ArrowDown"]:
        visitor.page.keyboard.press(key)
    visitor.settle()
    expect(visitor.page.locator(".gap-card-value")).to_have_text(chosen.all_inner_texts())
    assert visitor.figures != cheapest


def test_the_maps_move_together_and_tell_of_each_site(visitor, tmp_path):
    row = visitor.plan_rows(tmp_path)[0]
    x, y = visitor.pixel((float(row["lon"]), float(row["lat"])))
    visitor.page.mouse.move(x, y)
    tip = visitor.maps.locator(".gap-map-tip")
    expect(tip).to_contain_text(f"{row['street']} ({row['site']})")
    expect(tip).to_contain_text("% full")

    centres = "gapMap.state.panes.map(({map}) => map.getCenter().lng.toFixed(5))"
    before = visitor.maps.evaluate(centres)
    visitor.page.mouse.down()
    visitor.page.mouse.move(x + 60, y, steps=4)
    visitor.page.wait_for_timeout(200)
    visitor.page.mouse.up()
    visitor.maps.wait_for_function(
        f"before => ({centres}).every((lng, _, both) => lng === both[0] && lng !== before)",
        arg=before[0],
    )
    expect(visitor.at("site")).to_be_hidden()


def test_a_tablet_shows_the_front_and_takes_a_tap(new_tab_in_town):
    visitor = new_tab_in_town(size=(820, 1180), has_touch=True)
    before = visitor.figures
    point = next(p for p in visitor.points() if p["cost"] < before["cost"])
    visitor.page.touchscreen.tap(point["x"], point["y"])
    expect(visitor.page.locator(".gap-card-value").first).not_to_have_text(f"{before['cost']:,.0f}")
    overflow = (
        "(e => e.scrollWidth - e.clientWidth)(document.querySelector('[data-testid=stMain]'))"
    )
    assert visitor.page.evaluate(overflow) == 0
    assert visitor.maps.frame_element().bounding_box()["width"] > 700

    # Turned on its side, it has room for every plan and for each row of buttons.
    visitor.page.set_viewport_size({"width": 1024, "height": 768})
    visitor.page.wait_for_function("document.querySelector('.gap-plot').clientWidth < 400")
    spots = visitor.chart().evaluate("c => c.points.map(p => c.pixel(p).x / c.root.clientWidth)")
    assert 0.1 < min(spots) < max(spots) < 0.97
    assert visitor.at("toolbar").bounding_box()["height"] < 60
    assert visitor.at("map-bar").bounding_box()["height"] < 60


def test_the_keyboard_enters_each_panel_and_keeps_its_place(visitor):
    keys, focused = visitor.page.keyboard, visitor.page.locator(":focus")

    def enter(key):
        visitor.at(key).locator("button:visible").first.focus()
        keys.press("Enter")
        visitor.settle()

    enter("panel-rules")
    expect(focused).to_have_accessible_name("Budget ceiling")
    keys.press("Escape")
    expect(visitor.at("inside-rules")).to_be_hidden()
    enter("pick-compromise")
    expect(focused).to_have_attribute("data-testid", "stBaseButton-primary")
    expect(focused).to_have_text("Best compromise")
    enter("edit")
    expect(focused).to_have_accessible_name("Site: click one on the map, or choose here")
    keys.press("Tab")
    keys.press("Enter")
    expect(visitor.at("picks")).to_be_visible()


def test_methods_are_compared_and_any_plan_opens_on_the_maps(visitor):
    visitor.go("Compare methods")
    visitor.panel("methods")
    for method in ("NSGA-II", "SPEA2", "MO-PageRank"):
        visitor.page.get_by_text(method, exact=True).click()
        visitor.settle()
    visitor.close_panel()
    visitor.press("compare")
    rows = visitor.page.locator(".gap-table tbody tr")
    expect(rows).to_have_count(2, timeout=120_000)
    visitor.solved()
    ours, theirs = (row.locator("td").all_inner_texts() for row in rows.all())
    assert (ours[0], theirs[0]) == ("Local search", "MO-PageRank")
    assert 1 >= float(ours[1]) > float(theirs[1]) >= 0
    plan = visitor.picture(1)
    visitor.click_plan(next(p for p in visitor.points("fronts") if p["tip"][0] == "MO-PageRank"))
    visitor.settle()
    assert visitor.picture(1) != plan
    visitor.panel("methods")
    visitor.page.get_by_test_id("stPopoverBody").get_by_text("NSGA-II").click()
    visitor.close_panel()
    visitor.sees("Methods (3)")
