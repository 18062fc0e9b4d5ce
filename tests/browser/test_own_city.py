import re
import zipfile

from playwright.sync_api import expect

from gapcore.areas.named import list_areas
from tests.support import towns


def test_valencia_from_an_extract_and_a_container_list(visit, shared):
    visitor = visit("own_city")
    visitor.switch("2 Streets")
    visitor.upload("streets", shared / "samples" / "osm" / "valencia.osm")
    visitor.sees("The area is all that this file covers.")
    visitor.switch("3 Containers")
    visitor.upload("containers", shared / "samples" / "containers" / "valencia_res_contenedor.CSV")
    visitor.sees("Rows used: 832 of 14,417.")
    visitor.switch("Glass")
    visitor.sees("Rows used: 88 of 14,417.")
    visitor.switch("General waste")
    visitor.sees("17 repeated")
    visitor.page.get_by_text("Count repeated rows too").click()
    visitor.sees("Rows used: 849 of 14,417.")
    visitor.press("build")
    visitor.sees("almost no", timeout=120_000)
    visitor.type("Residents, if you know", 60000)
    visitor.press("build")
    expect(visitor.card("walk")).to_be_visible(timeout=120_000)
    visitor.press("cancel")
    visitor.solved().switch("Sources")
    for fact in ("60,000", "849 containers from the city's file", "modelo may hold the size"):
        expect(visitor.at("details")).to_contain_text(fact)


def test_monaco_from_an_extract_and_a_drawn_area(visit, shared):
    visitor = visit("own_city")
    visitor.switch("2 Streets")
    visitor.upload("streets", shared / "samples" / "osm" / "monaco_2023.osm.pbf")
    visitor.sees("The area is all that this file covers.")
    visitor.switch("1 Area")
    visitor.switch("Draw it")
    visitor.maps.evaluate(
        "gapMap.state.panes[0].map.setView([43.7335, 7.42], 16, {animate: false}) && 0"
    )
    visitor.draw([(7.418, 43.732), (7.422, 43.732), (7.422, 43.735), (7.418, 43.735)], pane=0)
    expect(visitor.maps.get_by_text("0.11 km²")).to_be_visible()
    visitor.type("Name of the area", "La Condamine")
    visitor.press("build")
    expect(visitor.card("walk")).to_be_visible(timeout=120_000)
    visitor.switch("Sources")
    visitor.sees("Streets: OpenStreetMap, from monaco_2023.osm.pbf.")


def test_a_failed_download_says_why_and_an_unnamed_system_is_asked_for(visit, services, tmp_path):
    visitor = visit().solved()
    services.faults["containers"] = 504
    before = visitor.figures
    visitor.choose("area", "Trouville")
    visitor.sees("Today's containers could not be downloaded.")
    assert visitor.figures == before
    visitor.press("bring")

    # A failed search or file does not follow the visitor round for good.
    services.faults["search"] = 504
    visitor.switch("1 Area")
    visitor.type("A neighbourhood or a town, with its city or country", "Nowhere")
    errors = visitor.page.locator(".gap-error")
    expect(errors).to_have_count(1)
    visitor.switch("3 Containers")
    expect(errors).to_have_count(0)
    (tmp_path / "empty.csv").touch()
    visitor.upload("containers", tmp_path / "empty.csv")
    visitor.press("close-file")
    expect(errors).to_have_count(0)

    trap = "<img src=x onerror=alert(1)> ![a](http://localhost:9/a) **b**"
    listed = tmp_path / "made-up.csv"
    listed.write_text(f"X;Y;{trap}\n577400,5;6135600,5;{trap}\n577500,5;6135800,5;b\n", "utf-16")
    visitor.upload("containers", listed)
    visitor.sees("The file does not name its coordinate system.")
    visitor.page.get_by_text("UTM zone 21S").first.click()
    visitor.sees("Rows used: 2 of 2.")
    visitor.page.get_by_text("The first rows of the file").click()
    expect(visitor.page.get_by_role("cell", name=trap)).to_be_visible()
    expect(visitor.page.get_by_test_id("stMain").locator("img, strong")).to_have_count(0)


def test_a_list_raises_questions_and_its_fractions_can_be_corrected(visit, tmp_path):
    rows = ["Resto;1100", "Vidrio;3000", "Gris;240", "Resto;1100"]
    lines = [f"15.00{k}1;49.50{k}3;{row}" for k, row in enumerate(rows)]
    (tmp_path / "made-up.csv").write_text("\n".join(["lon;lat;tipo;velikost", *lines]))
    visitor = visit("own_city")
    visitor.switch("3 Containers")
    visitor.upload("containers", tmp_path / "made-up.csv")
    visitor.sees("Rows used: 2 of 4. Left out: 1 of other fractions, 1 of an unknown fraction.")
    visitor.sees("Does column velikost say the size of a container?")
    visitor.page.get_by_role("button", name="Yes (suggested)").click()
    expect(visitor.page.get_by_text("Does column")).to_have_count(0)
    visitor.choose("containers-value-0", "General waste")
    visitor.sees("Rows used: 3 of 4.")
    visitor.switch("Glass")
    visitor.sees("Rows used: 1 of 4.")
    visitor.page.reload()
    visitor.sees("Rows used: 1 of 4.")


def test_a_file_of_neighbourhoods_opens_the_city_page_and_saves_as_a_folder(visit, tmp_path):
    folder = towns.write_city(tmp_path / "town")
    visitor = visit("own_city")
    visitor.switch("Whole city")
    visitor.upload("neighbourhoods", folder / "neighbourhoods.geojson")
    visitor.sees("Rows used: 2 of 2.")
    visitor.type("Or residents a row", 400)
    visitor.switch("2 Streets")
    visitor.upload("streets", folder / "streets.geojson")
    visitor.sees("Rows used: 9 of 9.")
    visitor.switch("3 Containers")
    visitor.upload("containers", folder / "containers.csv")
    visitor.sees("Rows used: 3 of 4.")
    with visitor.page.expect_download() as download:
        visitor.at("save-city").locator("button:visible").first.click()
    zipfile.ZipFile(download.value.path()).extractall(tmp_path / "saved")
    own = [area for area in list_areas(tmp_path / "saved") if area.city]
    assert [(area.title, area.residents) for area in own] == [("East", 400), ("Peñón West", 400)]
    visitor.press("open-city")
    expect(visitor.page).to_have_url(re.compile("/city$"))
    visitor.sees("Peñón West")
