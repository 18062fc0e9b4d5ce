from contextlib import closing

from playwright.sync_api import expect

from tests.support.wifi import Wifi

_IS_REDRAWN = """new Promise(done => {
  const app = document.querySelector("[data-testid=stApp]");
  const watcher = new MutationObserver(() => done(true));
  watcher.observe(app, {attributeFilter: ["data-test-script-state"]});
  setTimeout(() => done(false), 1000);
})"""


def solve_for_long(visitor):
    visitor.panel("assumptions")
    visitor.page.get_by_text("Solver settings").click()
    visitor.page.get_by_label("Seed").and_(visitor.page.locator("input")).click()
    visitor.settle()
    visitor.choose("method", "NSGA-II")
    visitor.type("Generations", 100_000)
    visitor.close_panel()
    expect(visitor.at("cancel")).to_be_visible()


def test_a_lost_connection_loses_neither_the_search_nor_the_edits(new_tab_in_town, server):
    with closing(Wifi(server)) as wifi:
        visitor = new_tab_in_town(at=wifi)
        visitor.press("edit")
        visitor.press("add-0")
        visitor.press("close-site")
        edited = visitor.figures
        solve_for_long(visitor)
        wifi.cut()
        app = visitor.page.get_by_test_id("stApp")
        expect(app).not_to_have_attribute("data-test-connection-state", "CONNECTED")
        wifi.up = True
        expect(app).to_have_attribute("data-test-connection-state", "CONNECTED")
        visitor.press("cancel")
        assert visitor.solved().figures == edited
        expect(visitor.maps.get_by_text("Edited plan")).to_be_visible()
        visitor.click_plan(next(p for p in visitor.points() if p["cost"] < edited["cost"]))


def test_a_full_queue_shows_the_place_and_nobody_sees_anothers_area(visitor, visit):
    late = visit().solved()
    solve_for_long(visitor)
    visitor.go("Compare methods")
    visitor.press("compare")
    late.press("solve")
    late.sees("Waiting: number 1 in the queue")
    late.settle()
    assert not late.page.evaluate(_IS_REDRAWN)  # waiting costs the browser nothing
    late.page.locator("[class*='st-key-area-'] input").click()
    expect(late.page.get_by_role("option", name="Karhula")).to_be_visible()
    expect(late.page.get_by_role("option", name="Made-up")).to_have_count(0)
    visitor.press("cancel")
    expect(late.at("cancel")).to_be_hidden()


def test_polling_never_changes_a_setting_or_undoes_a_click(visitor):
    solve_for_long(visitor)
    visitor.switch("Table")
    for _ in range(8):
        visitor.at("edit").locator("button:visible").click()
        visitor.at("close-site").locator("button:visible").click()
        expect(visitor.page.locator(".gap-rows")).to_be_visible()
    visitor.press("cancel")
    expect(visitor.at("panel-rules")).not_to_contain_text("(")
    expect(visitor.page.locator(".gap-rows")).to_be_visible()
