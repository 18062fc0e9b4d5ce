from playwright.sync_api import expect


def test_valencia_from_an_extract_and_a_container_list(visit, shared):
    visitor = visit("own_city")
    visitor.switch("2 Streets")
    visitor.upload("streets", shared / "samples" / "osm" / "valencia.osm")
    visitor.sees("The area is all that this file covers.")
    visitor.switch("3 Containers today")
    visitor.upload("containers", shared / "samples" / "containers" / "valencia_res_contenedor.CSV")
    visitor.choose("containers-filter-0", "tipo")
    visitor.choose("containers-keep-0", "RESIDUOS URBANOS")
    visitor.page.keyboard.press("Escape")
    visitor.sees("17 repeated")
    visitor.page.get_by_text("Count repeated rows too").click()
    visitor.sees("Rows used: 849 of 14,417.")
    visitor.press("build")
    visitor.sees("almost no", timeout=120_000)
    visitor.type("Residents, if you know", 60000)
    visitor.press("build")
    visitor.sees("Against today's layout", timeout=120_000)
    visitor.press("cancel")
    visitor.solved()
    visitor.sees("Residents: 60,000.")
    visitor.sees("containers from the city's file")
    assert visitor.figures["collected"] > 95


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
    visitor.solved()
    assert visitor.figures["collected"] >= 99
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
    visitor.switch("3 Containers today")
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
