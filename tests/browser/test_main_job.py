import re
import zipfile

import pytest
from playwright.sync_api import expect

import gapcore
from tests.support import towns
from tests.support.main_job import do_the_main_job
from tests.support.server import dashboard
from tests.support.visitor import PATIENCE_MS


def test_a_city_with_several_fractions_plans_one_at_a_time(visit, tmp_path):
    (tmp_path / "cities").mkdir()
    city = towns.write_city(tmp_path / "cities" / "town")
    (city / "city.toml").write_text(towns.CITY_TOML.replace('keep = { fraction = "mixed" }', ""))
    with dashboard(tmp_path, "--cities", city.parent) as server:
        link = "?area=made-up-city/penon-west&front_view=table&map_view=sources"
        visitor = visit(link, at=server).solved()
        visitor.choose("fraction", "Glass")
        expect(visitor.at("details")).to_contain_text(re.compile("Glass: .* Containers today: 1"))
        visitor.panel("rules")
        visitor.page.get_by_text("Only beside a general-waste container").click()
        visitor.close_panel()
        visitor.sees("Rules (1)")


def test_trouville_opens_from_the_city_folder(visit, shared, tmp_path):
    with dashboard(tmp_path, "--cities", shared / "cities") as server:
        visitor = visit("explore", at=server)
        instance, geojson = do_the_main_job(visitor, tmp_path)
        assert instance.name == "Trouville"
        assert (instance.today.counts.sum(), instance.model) == (102, "street")
        assert geojson["totals"]["today"]["mean_walk_m"] == pytest.approx(44.7, abs=2)
        visitor.sees("Outside the area")
        visitor.sees("Containers outside the area")


def test_a_place_is_found_by_name_and_downloaded(visit, shared, tmp_path):
    visitor = visit("?area=karhula&front_view=table").solved()
    picker = visitor.page.locator("[class*='st-key-area-'] input")
    picker.click()
    picker.fill("Malasaña")
    picker.press("Enter")
    visitor.sees("only a point")
    visitor.type("Radius around it (m)", 300)
    visitor.type("Residents, if you know", 3000)
    visitor.press("build")
    expect(picker.first).to_have_value(re.compile("Malasaña"), timeout=PATIENCE_MS)
    expect(visitor.at("build")).to_be_hidden(timeout=PATIENCE_MS)
    saved = visitor.solved().save("download-instance-zip", tmp_path)
    zipfile.ZipFile(saved).extractall(tmp_path / "area")
    instance = gapcore.load_instance(tmp_path / "area")
    assert instance.residents == pytest.approx(3000)
    assert any("Calle" in street for street in instance.sites.street)
