import csv
import io
import zipfile

from playwright.sync_api import expect

from tests.support.instances import DEGREES_PER_M, town

SITES = town().sites


def spot(site):
    return SITES.lon[SITES.row(site)], SITES.lat[SITES.row(site)]


def test_rules_bind_every_plan_and_a_conflict_is_explained(visitor, tmp_path):
    visitor.click_map(spot("s20"))
    visitor.switch("Required")
    visitor.click_map(spot("s3"))
    visitor.switch("Forbidden")
    visitor.press("close-site")
    visitor.panel("rules")
    visitor.press("draw-zone")
    zone = [(-15, 150), (150, 150), (150, 255), (-15, 255)]
    visitor.draw([(x * DEGREES_PER_M, y * DEGREES_PER_M) for x, y in zone])
    visitor.sees("Rules (3)")
    visitor.solved()
    used = {row["site"] for row in visitor.plan_rows(tmp_path)}
    assert "s20" in used
    assert not used & {"s3", "s21", "s22", "s23", "s28", "s29", "s30"}

    visitor.panel("rules")
    visitor.type("Move at most this many of today's containers", 0)
    visitor.sees("make 1 of today's containers leave their site, but the limit on moves is 0")
    expect(visitor.page.locator(".gap-card")).to_have_count(0)
    visitor.type("Move at most this many of today's containers", "")
    visitor.type("Budget ceiling", 15000)
    visitor.close_panel()
    visitor.solved()
    assert max(p["cost"] for p in visitor.points() if p["tip"][0] != "Today") <= 15000
    visitor.sees("No plan found within this budget and these rules collects enough.")


def test_the_work_order_follows_the_limit_on_moves(visitor, tmp_path):
    visitor.panel("assumptions")
    visitor.page.get_by_text("Today's bin type only").click()
    visitor.close_panel()
    visitor.switch("Fewer moves")
    point = next(p for p in visitor.points("moves") if p["tip"][0] == "Moves allowed: 2")
    visitor.page.mouse.click(point["x"], point["y"])
    visitor.sees("Rules (1)")
    visitor.solved()
    visitor.switch("What changes")
    visitor.sees("Bins kept: 6. Moved: 2. Added: 0. Removed: 0.")
    visitor.sees("Still to spend: 0")
    visitor.press("map-changes")
    expect(visitor.maps.get_by_text("What changes")).to_be_visible()
    text = visitor.save("download-work-order-csv", tmp_path).read_text(encoding="utf-8-sig")
    tasks = list(csv.DictReader(io.StringIO(text)))
    assert [task["Task"] for task in tasks] == ["Move", "Move"]
    assert all(task["To street"].startswith("Street") for task in tasks)
    visitor.close_panel()


def test_who_gains_and_whether_it_holds(visitor):
    visitor.switch("Who gains and who loses")
    rows = [row.locator("td").all_inner_texts() for row in visitor.page.locator("tbody tr").all()]
    for column in (1, 2):
        counted = sum(float(row[column].replace(",", "")) for row in rows[:5])
        assert abs(counted - town().residents) < 3
    visitor.press("map-shift")
    expect(visitor.maps.get_by_text("residents worse off")).to_be_visible()
    visitor.click_map(spot("s10"), pane=0)
    visitor.sees("Today: 1 × j3: 3.0 of 3.0 m³, 100% full. It serves 250 residents")
    visitor.sees("Homes that this site serves")
    visitor.press("close-site")

    visitor.switch("Capacity per site")
    assert len(visitor.points("capacity")) >= visitor.figures["stops"]
    visitor.switch("Will it hold?")
    visitor.sees("High demand (20% more)")
    visitor.sees("Draws in which the site fills up")
    visitor.press("high-demand")
    visitor.sees(f"of {town().waste_m3 * 1.2:.1f} m³")


def test_edits_and_pins_survive_a_reload_and_travel_in_a_project(visitor, visit, tmp_path):
    visitor.click_plan(next(p for p in visitor.points() if p["tip"][0] == "Today"))
    today = visitor.figures
    visitor.press("pin")
    visitor.click_map(spot("s0"))
    visitor.press("move-2")
    visitor.click_map(spot("s31"))
    assert visitor.figures["walk"] < today["walk"]
    moved = visitor.figures
    visitor.press("add-2")
    visitor.sees("The bins at site s31 need 6 m², but it has 5 m².")
    visitor.press("add-0")
    assert visitor.figures["cost"] == today["cost"] + 1000
    visitor.press("undo")
    assert visitor.figures == moved
    visitor.press("close-site")
    visitor.press("pin")
    assert "Edited" in [point["tip"][0] for point in visitor.points()]
    plan = visitor.save("download-plan-geojson", tmp_path)
    visitor.close_panel()
    saved = visitor.save("save-project", tmp_path, "project")

    visitor.page.reload()
    assert visitor.solved().figures == moved
    expect(visitor.page.locator("th")).to_have_text(["", "Today", "Plan A", "Plan B"])

    other = visit().solved()
    other.sees("Against a rule-of-thumb layout")
    own = other.figures
    broken, newer = tmp_path / "broken.gap", tmp_path / "newer.gap"
    broken.write_bytes(saved.read_bytes()[:-200])
    with zipfile.ZipFile(newer, "w") as archive:
        archive.writestr("project.json", '{"format": 99}')
    for path, reason in ((broken, "is damaged"), (newer, "saved by a newer GAP Planner")):
        other.panel("project")
        other.upload("project", path)
        other.sees(reason)
        assert other.figures == own
    other.panel("project")
    other.upload("project", saved)
    other.sees("Against today's layout")
    assert other.figures == moved
    other.press("pick-least-overflow")
    other.panel("project")
    other.upload("plan", plan)
    expect(other.maps.get_by_text("Edited plan")).to_be_visible()
    assert other.figures == moved


def test_everything_comes_in_spanish_and_the_report_prints(visitor, tmp_path):
    english = visitor.figures
    visitor.switch("Español")
    visitor.sees("Frente a la distribución actual")
    cost, walk, *_ = visitor.page.locator(".gap-card-value").all_inner_texts()
    assert cost == f"{english['cost']:,.0f}".replace(",", ".")
    assert walk == f"{english['walk']} m".replace(".", ",")
    table = visitor.save("download-plan-csv", tmp_path).read_bytes()
    assert table.startswith(b"\xef\xbb\xbfsite;street;")

    report = visitor.context.new_page()
    asked = []
    report.on("request", lambda request: asked.append(request.url))
    path = visitor.save("download-report-html", tmp_path)
    report.goto(path.as_uri())
    expect(report.locator("svg.map")).to_have_count(4)
    expect(report.get_by_role("heading", name="Orden de trabajo")).to_be_visible()
    assert asked == [path.as_uri()]
    assert 2 <= report.pdf(prefer_css_page_size=True).count(b"/Type /Page\n") <= 5
    report.close()
    visitor.close_panel()


def test_cancel_keeps_the_plans_and_old_results_never_pass_as_new(visitor):
    visitor.panel("assumptions")
    visitor.page.get_by_text("Solver settings").click()
    visitor.type("Time limit (seconds)", 300)
    visitor.type("Cost of opening a site", 7)
    visitor.close_panel()
    visitor.sees("Today: 24,056")
    figures = visitor.figures
    assert figures["cost"] % 1000 == 7 * figures["stops"]
    # The other pages stay usable, and a reload finds the same search.
    visitor.go("Your own city")
    visitor.sees("Name of the area")
    visitor.go("Explore")
    visitor.page.reload()
    visitor.sees("Today: 24,056")
    visitor.press("cancel")
    visitor.sees("The search was stopped early")
    assert len(visitor.points()) > 2
