import csv

import pytest
from playwright.sync_api import expect

from tests.support.cities import write_large_city
from tests.support.server import dashboard
from tests.support.towns import at
from tests.support.visitor import PATIENCE_MS

_PIXEL = """([lon, lat]) => {
  const {x, y} = gapMap.state.panes[0].map.latLngToContainerPoint([lat, lon]);
  return {x, y};
}"""


@pytest.fixture(scope="module")
def city_server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("city-server")
    with dashboard(folder, "--cities", write_large_city(folder / "city")) as running:
        yield running
        assert "Traceback" not in running.log.read_text()


def names(visitor):
    return visitor.at("ranking").locator("tbody td:first-child")


def test_with_no_city_the_page_leads_to_the_own_city_page(visit):
    visitor = visit("city")
    visitor.sees("It needs a file of neighbourhoods")
    visitor.press("bring-city")
    visitor.page.wait_for_url("**/own_city*")


def test_flagged_neighbourhoods_rank_last_and_a_click_opens_one(visit, city_server):
    visitor = visit("city", at=city_server)
    expect(names(visitor)).to_have_text(["Centre", "Peñón", "Far Fields ⚑"])
    visitor.at("ranking").get_by_role("button", name="Mean walk").click()
    expect(names(visitor)).to_have_text(["Peñón", "Centre", "Far Fields ⚑"])
    visitor.choose("city-figure", "Residents unserved")
    visitor.page.get_by_text("Include those with few").click()
    expect(names(visitor).first).to_have_text("Far Fields ⚑")

    frame = visitor.at("frame-city").locator("iframe").element_handle().content_frame()
    frame.wait_for_function("window.gapMap?.state.shown")
    frame.locator("#map_div").click(position=frame.evaluate(_PIXEL, at(200, 150)))
    area = visitor.page.locator("[class*='st-key-area-'] input").first
    expect(area).to_have_value("Peñón, Made-up Port")


def test_the_page_fits_a_phone(visit, city_server):
    visitor = visit("city", at=city_server, size=(390, 844), locale="es-UY")
    expect(names(visitor)).to_have_count(3)
    main = visitor.page.get_by_test_id("stMain")
    assert main.evaluate("main => main.scrollWidth") == 390


def test_the_best_moves_can_be_cancelled_found_and_downloaded(visit, city_server, tmp_path):
    visitor = visit("city", at=city_server)
    visitor.switch("The best moves")
    visitor.type("Containers to move", 3)
    visitor.type("Containers to buy", 1)
    visitor.press("find")
    visitor.press("cancel")
    visitor.sees("Say how many containers")
    visitor.press("find")
    visitor.sees("this plan moves 3 containers and adds 1", timeout=PATIENCE_MS)
    expect(visitor.page.locator(".gap-table tbody tr")).to_have_count(4)
    with visitor.page.expect_download() as download:
        visitor.at("download-work-order-csv").locator("button:visible").click()
    download.value.save_as(tmp_path / "order.csv")
    tasks = list(csv.DictReader((tmp_path / "order.csv").read_text("utf-8-sig").splitlines()))
    assert [task["rank"] for task in tasks] == ["1", "2", "3", "4"]
    visitor.sees(f"to {float(tasks[-1]['walk_after_m']):.1f} m")

    # Other numbers never show this result as theirs.
    visitor.type("Containers to buy", 0)
    visitor.sees("Say how many containers")
    visitor.type("Containers to buy", 1)
    visitor.page.reload()
    visitor.sees("this plan moves 3 containers and adds 1")
