import json
import zipfile

import pytest
from playwright.sync_api import expect

import gapcore
from tests.support.server import dashboard


def do_the_main_job(visitor, folder):
    """From a front to a clicked plan, changed maps, and downloads that agree with the screen."""
    visitor.solved()
    before, today, plan = visitor.figures, visitor.picture(0), visitor.picture(1)
    points = [p for p in visitor.points() if p["cost"] < 0.9 * before["cost"]]
    visitor.click_plan(points[len(points) // 2])
    visitor.settle()
    shown = visitor.figures
    assert shown != before
    assert visitor.picture(1) != plan
    assert visitor.picture(0) == today
    box = visitor.maps.frame_element().bounding_box()
    assert visitor.page.evaluate("document.querySelector('[data-testid=stMain]').scrollTop") == 0
    assert box["y"] + box["height"] <= 768

    table = visitor.save("download-plan-csv", folder)
    geojson = json.loads(visitor.save("download-plan-geojson", folder).read_text())
    zipfile.ZipFile(visitor.save("download-instance-zip", folder)).extractall(folder / "area")
    visitor.close_panel()
    instance = gapcore.load_instance(folder / "area")
    figures = gapcore.score(instance, table)
    assert (figures.cost, figures.stops) == (shown["cost"], shown["stops"])
    assert figures.mean_walk_m == pytest.approx(shown["walk"], abs=0.051)
    assert 100 * instance.share(figures.collected_m3) == pytest.approx(shown["collected"], abs=0.1)
    assert geojson["totals"]["mean_walk_m"] == pytest.approx(figures.mean_walk_m)
    assert len(geojson["features"]) == figures.stops
    return instance, geojson


def test_the_embedded_area_goes_from_start_to_downloads(visit, services, tmp_path):
    asked = len(services.requests)
    visitor = visit()
    instance, geojson = do_the_main_job(visitor, tmp_path)
    assert "Karhula" in instance.name
    assert any("OpenStreetMap" in credit for credit in geojson["credits"])
    expect(visitor.maps.get_by_text("Rule of thumb (made up)")).to_be_visible()
    assert len(services.requests) == asked


def test_trouville_opens_from_the_city_folder(visit, shared, tmp_path):
    with dashboard(tmp_path, "--cities", shared / "cities") as server:
        visitor = visit("explore", at=server)
        instance, geojson = do_the_main_job(visitor, tmp_path)
        assert instance.name == "Trouville"
        assert geojson["totals"]["today"]["cost"] == 306_000
        visitor.press("pick-budget")
        visitor.sees("No plan at this cost that collects this much can get the walk below")


def test_a_place_is_found_by_name_and_downloaded(visit, shared, tmp_path):
    visitor = visit()
    picker = visitor.page.locator("[class*='st-key-area-'] input")
    visitor.solved()
    picker.click()
    picker.fill("Malasaña")
    picker.press("Enter")
    visitor.sees("only a point")
    visitor.type("Radius around it (m)", 200)
    visitor.type("Residents, if you know", 3000)
    visitor.press("build")
    instance, _ = do_the_main_job(visitor, tmp_path)
    assert instance.residents == pytest.approx(3000)
    assert any("Calle" in street for street in instance.sites.street)
