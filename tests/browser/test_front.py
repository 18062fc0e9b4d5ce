import io

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

_CAMERA = "chart => Object.values(chart.scene.getCamera().eye).map(x => x.toFixed(2))"
_MISSED = """chart => {
  const box = chart.root.getBoundingClientRect();
  return chart.points.filter(point => {
    const {x, y} = chart.pixel(point);
    const hit = chart.pointAt({clientX: box.left + x, clientY: box.top + y, pointerType: "mouse"});
    return Math.hypot(hit.x - x, hit.y - y) > 0.02;
  }).length;
}"""
_TOUCHING = """labels => {
  const boxes = labels.map(label => label.getBoundingClientRect());
  return boxes.filter(a => boxes.some(b => a !== b
    && a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom)).length;
}"""


def ring_centre(visitor):
    visitor.chart()
    ring = visitor.at("front").locator(".gap-ring").bounding_box()
    return ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2


def test_a_click_takes_the_nearest_point_however_the_chart_is_turned(visitor):
    check_the_first_screen(visitor)
    mouse, before, start = visitor.page.mouse, visitor.figures, visitor.points()[0]
    labels = visitor.page.locator(".gap-axes span:visible")
    expect(labels).to_contain_text(["★", "Cost a year", "Overflow", "Mean walk"])
    assert (visitor.chart().evaluate(_MISSED), labels.evaluate_all(_TOUCHING)) == (0, 0)
    first_view = visitor.chart().evaluate(_CAMERA)
    mouse.move(start["x"], start["y"])
    expect(visitor.page.locator(".gap-tip")).to_contain_text(start["tip"][2])
    mouse.down()
    mouse.move(start["x"] + 70, start["y"] + 25, steps=6)
    mouse.up()
    turned = visitor.chart().evaluate(_CAMERA)
    assert turned != first_view
    assert visitor.figures == before
    assert (visitor.chart().evaluate(_MISSED), labels.evaluate_all(_TOUCHING)) == (0, 0)

    point = visitor.points()[3]
    for _ in range(2):  # a click on the chosen point chooses it again
        visitor.click_plan(point)
        assert ring_centre(visitor) == pytest.approx((point["x"], point["y"]), abs=1)
    mouse.move(700, 20)
    expect(visitor.page.locator(".gap-tip")).to_be_hidden()
    chosen, place = visitor.figures, visitor.at("front-bar").locator(".gap-small")
    number = int(place.inner_text().split()[0])
    visitor.press("next")
    expect(place).to_contain_text(f"{number + 1} of ")
    assert visitor.figures != chosen
    visitor.press("previous")
    assert visitor.figures == chosen

    visitor.switch("Add some")  # a new front redraws the chart
    assert visitor.solved().chart().evaluate(_CAMERA) == turned


def check_the_first_screen(visitor):
    """It holds all the main parts, and the chart stays drawn as it scrolls under the header."""

    def lower_part():
        box = visitor.at("front").bounding_box()
        right, bottom = box["x"] + box["width"], box["y"] + box["height"]
        # Of the whole window, since a clipped screenshot has no header in it.
        window = Image.open(io.BytesIO(visitor.page.screenshot())).convert("L")
        return np.array(window.crop((box["x"], bottom - 150, right, bottom)))

    for part in (".gap-purpose", ".gap-bars", ".gap-shift", ".st-key-picks", "iframe"):
        expect(visitor.page.locator(part)).to_be_in_viewport(ratio=1)
    visitor.chart()
    # Its pale panels, which are the chart's own and not the labels over it.
    drawn, main = (lower_part() < 252).sum(), visitor.page.get_by_test_id("stMain")
    main.evaluate("main => main.scrollTo(0, 300)")
    assert (lower_part() < 252).sum() > 0.9 * drawn > 5000
    main.evaluate("main => main.scrollTo(0, 0)")


def test_the_keyboard_enters_each_panel_and_keeps_its_place(plain_visitor):
    visitor = plain_visitor
    keys, focused = visitor.page.keyboard, visitor.page.locator(":focus")

    def enter(key):
        visitor.at(key).locator("button:visible").first.focus()
        keys.press("Enter")
        visitor.settle()

    enter("panel-rules")
    expect(focused).to_have_accessible_name("Highest cost a year")
    keys.press("Escape")
    expect(visitor.at("inside-rules")).to_be_hidden()
    enter("pick-compromise")
    expect(focused).to_have_attribute("data-testid", "stBaseButton-primary")
    expect(focused).to_have_text("Compromise")
    enter("edit")
    expect(focused).to_have_accessible_name("Site: press one on the map, or choose here")
    enter("close-site")
    expect(visitor.at("edit").locator(":focus")).to_have_count(1)

    # The 2D view, the table and the cards share one selection.
    visitor.switch("2D")
    point = next(point for point in visitor.points() if point["tip"][0] != "Today")
    visitor.click_plan(point)
    visitor.switch("Table")
    chosen = visitor.page.locator("tr[aria-selected=true]")
    expect(chosen.locator("td")).to_have_text([line.split(": ")[1] for line in point["tip"][1:]])
    place = visitor.at("front-bar").locator(".gap-small")
    before = place.inner_text()
    chosen.focus()
    keys.press("ArrowDown")
    expect(place).not_to_have_text(before)
    expect(visitor.card("walk")).to_have_text(chosen.locator("td").nth(1).inner_text())


def test_methods_are_compared_and_any_plan_opens_on_the_maps(visit_with, town_project):
    visitor = visit_with(town_project, "compare", view={"compare_view": "2d"}).solved()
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
    visitor.sees("Local search won")
    plan = visitor.picture(1)
    visitor.click_plan(next(p for p in visitor.points("fronts") if p["tip"][0] == "MO-PageRank"))
    visitor.settle()
    assert visitor.picture(1) != plan
    visitor.panel("methods")
    visitor.page.get_by_test_id("stPopoverBody").get_by_text("NSGA-II", exact=True).click()
    visitor.close_panel()
    visitor.sees("Methods (3)")
