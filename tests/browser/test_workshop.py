import copy
from contextlib import closing

from playwright.sync_api import expect

from gapcore.workspace.store import visitor_name
from tests.support.runs import Runs
from tests.support.server import dashboard
from tests.support.wifi import Wifi

FLAT = {"front_view": "2d"}
_IS_REDRAWN = """new Promise(done => {
  const app = document.querySelector("[data-testid=stApp]");
  const watcher = new MutationObserver(() => done(true));
  watcher.observe(app, {attributeFilter: ["data-test-script-state"]});
  setTimeout(() => done(false), 1000);
})"""


def another_tab(visitor, url):
    tab = copy.copy(visitor)
    tab.page = visitor.context.new_page()
    tab.runs = Runs(tab.page)
    tab.page.goto(url)
    return tab


def token_of(visitor):
    return visitor.page.evaluate("localStorage.getItem('gap-planner-token')")


def edit_the_plan(visitor):
    """Return the edited plan's figures."""
    visitor.press("edit")
    visitor.page.locator("[class*='st-key-remove-'] button:enabled:visible").first.click()
    visitor.settle()
    visitor.press("close-site")
    return visitor.solved().figures


def connected(visitor):
    return expect(visitor.page.locator("[data-test-connection-state=CONNECTED]"))


def test_a_lost_connection_loses_neither_the_search_nor_the_edits(new_tab_in_town, server):
    with closing(Wifi(server)) as wifi:
        visitor = new_tab_in_town(at=wifi, view=FLAT)
        edited = edit_the_plan(visitor)
        visitor.search_for_long()
        wifi.cut()
        connected(visitor).to_have_count(0)
        wifi.up = True
        connected(visitor).to_have_count(1)
        visitor.press("cancel")
        assert visitor.solved().figures == edited
        expect(visitor.maps.get_by_text("Edited plan")).to_be_visible()
        visitor.click_plan(visitor.points()[0])


def test_work_outlives_a_killed_server_and_a_closed_tab_until_start_afresh(
    new_tab_in_town, tmp_path
):
    with dashboard(tmp_path) as first:
        visitor = new_tab_in_town(at=first, view=FLAT)
        edited = edit_the_plan(visitor)
        visitor.switch("Overflow")
        visitor.press("pin")
    connected(visitor).to_have_count(0)
    visitor.page.evaluate("document.querySelector('.gap-cards').dataset.server = 'first'")
    with dashboard(tmp_path, port=first.port) as second:
        expect(visitor.page.locator("[data-server=first]")).to_have_count(0)
        visitor.solved().press("pin")
        visitor.sees("This plan is already pinned.")

        visitor.page.close()
        tab = another_tab(visitor, second.url)
        assert tab.solved().figures == edited
        expect(tab.at("unpin-A")).to_be_visible()
        expect(tab.page.get_by_role("radio", name="Overflow", exact=True)).to_be_checked()
        saved = {*second.work.glob("parts/*")}
        tab.panel("project")
        tab.sees("until 30 days after your last visit")
        tab.press("afresh")
        tab.press("afresh-yes")
        expect(tab.page).to_have_url(f"{second.url}/?area=karhula")
        expect(tab.at("unpin-A")).to_be_hidden()
        assert saved
        assert not saved & {*second.work.glob("parts/*")}
        assert "Traceback" not in second.log.read_text()


def test_the_address_opens_the_same_view_for_another_visitor(visit, server):
    ann = visit("explore?area=karhula&front_view=2d").solved()
    expect(ann.page).to_have_url(f"{server.url}/?area=karhula&front_view=2d")
    edited = edit_the_plan(ann)
    ann.switch("Overflow")
    ann.page.wait_for_url("**map_view=overflow*")
    assert token_of(ann) not in ann.page.url
    bob = visit(ann.page.url.removeprefix(f"{server.url}/")).solved()
    assert bob.figures == edited
    expect(bob.page.get_by_role("radio", name="Overflow", exact=True)).to_be_checked()
    bob.click_plan(bob.points()[0])
    ann.page.reload()
    assert ann.solved().figures == edited != bob.solved().figures


def test_an_uploaded_area_gets_a_link_only_when_it_is_shared(plain_visitor, visit, server):
    visitor = plain_visitor
    visitor.panel("project")
    expect(visitor.page).to_have_url(f"{server.url}/")
    visitor.press("share")
    link = visitor.page.locator(".gap-link input").input_value()
    assert visit(link.removeprefix(f"{server.url}/")).solved().figures == visitor.figures


def test_a_second_tab_follows_the_first_and_a_failed_save_warns(plain_visitor, server):
    visitor = plain_visitor
    tab = another_tab(visitor, server.url).solved()
    record = server.work / "visitors" / f"{visitor_name(token_of(visitor))}.jsonl"
    record.unlink()
    (record / "in the way").mkdir(parents=True)
    tab.press("pin")
    tab.sees("Your latest work is not saved on the server.")
    expect(visitor.at("unpin-A")).to_be_visible()
    record.rename(record.with_suffix(".moved"))
    tab.press("unpin-A")
    expect(tab.page.get_by_text("not saved on the server")).to_be_hidden()


def test_a_full_queue_shows_the_place_and_nobody_sees_anothers_area(plain_visitor, visit):
    visitor, late = plain_visitor, visit("?area=karhula&front_view=table").solved()
    visitor.search_for_long()
    visitor.go("Compare methods")
    visitor.press("compare")
    late.search_for_long()
    late.sees("Waiting: number 1 in the queue")
    late.settle()
    assert not late.page.evaluate(_IS_REDRAWN)  # waiting costs the browser nothing
    late.page.locator("[class*='st-key-area-'] input").click()
    expect(late.page.get_by_role("option", name="Karhula")).to_be_visible()
    expect(late.page.get_by_role("option", name="Made-up")).to_have_count(0)
    late.page.keyboard.press("Escape")
    visitor.press("cancel")
    expect(late.at("cancel")).to_be_visible()
    expect(late.page.get_by_text("in the queue")).to_be_hidden()


def test_polling_never_changes_a_setting_or_undoes_a_click(plain_visitor):
    visitor = plain_visitor
    visitor.search_for_long()
    rows, site = visitor.page.locator(".gap-rows"), visitor.at("site")
    for _ in range(8):
        for button, shown, gone in (("edit", site, rows), ("close-site", rows, site)):
            visitor.at(button).locator("button:visible").click()
            expect(shown).to_be_visible()
            expect(gone).to_have_count(0)
    visitor.press("cancel")
    expect(visitor.solved().at("panel-rules")).not_to_contain_text("(")
    expect(rows).to_be_visible()
