import csv
import datetime
import html
import io
import json
import re
from dataclasses import replace

import openpyxl
import pyogrio
import pytest

from gapcore import routing
from gapcore.errors import GapError
from gapcore.formats.plan import read_plan
from gapcore.model import Container, Front, Rules, ScoredPlan
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings
from gapcore.readers.upload import Upload
from gapcore.reports.export.files import SUFFIXES, export_bytes, write_export
from gapcore.reports.export.report import report_html
from gapcore.reports.export.work_order import work_order_csv
from tests.support.planning import moved, street_town

AREA = replace(street_town(), fraction="glass")
SCENARIO = Settings.of(AREA).scenario(AREA)
PLAN = moved(SCENARIO.instance, (1, 30), (2, 19), (None, 22))


def sheets(content):
    book = openpyxl.load_workbook(io.BytesIO(content))
    return {page.title: list(page.iter_rows()) for page in book}


def text_of(page):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", page)).split())


@pytest.mark.parametrize("suffix", [".csv", ".geojson"])
@pytest.mark.parametrize("language", ["en", "es"])
def test_a_plan_names_its_fraction_and_reads_back(suffix, language):
    content = export_bytes(suffix, SCENARIO, PLAN, language=language)
    assert b"glass" in content
    assert read_plan(Upload(f"plan{suffix}", content), SCENARIO.instance) == PLAN


def test_an_export_is_routed_and_so_is_today():
    area = street_town(east_m=17).under("street")
    plan = moved(area, (1, 30))
    totals = json.loads(export_bytes(".geojson", Scenario(area), plan))["totals"]
    assert (totals["routed"], totals["today"]["routed"]) == (True, True)
    assert totals["route_m"] == routing.route(area, plan).metres > totals["today"]["route_m"]


def test_the_work_order_ends_at_the_plans_figures_and_has_the_citys_identifiers():
    text = work_order_csv(SCENARIO.instance, PLAN).decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert {row["container_id"]: row["From site"] for row in rows} == {
        "001": "s1",
        "002": "s2",
        "": "",
    }
    assert {row["Fraction"] for row in rows} == {"Glass"}
    walk_m = SCENARIO.routed(PLAN).figures.mean_walk_m
    assert float(rows[-1]["Mean walk after (m)"]) == pytest.approx(walk_m, abs=0.01)


def test_a_geopackage_has_one_kind_of_shape_in_each_layer(tmp_path):
    clashing = (Container("s1", "3.2 m³ container", {"FID": "007", "bin": "x"}),)
    path = tmp_path / "plan.GPKG"
    write_export(path, Scenario(replace(SCENARIO.instance, containers=clashing)), PLAN)
    kinds = {"plan": "Point", "tasks": "Point", "route": "LineString"}
    assert dict(pyogrio.list_layers(path).tolist()) == kinds
    plan, tasks, route = (pyogrio.read_dataframe(path, layer=name) for name in kinds)
    assert (plan["count"].sum(), tasks["number"].tolist()) == (9, [1, 2, 3])
    assert tasks["city_FID"].dropna().tolist() == ["007"]
    assert tasks.geometry.x.tolist() == tasks["to_lon"].tolist()
    assert route["route_m"][0] == pytest.approx(
        routing.route(SCENARIO.instance, PLAN).metres, abs=0.1
    )
    assert plan.crs == "EPSG:4326"
    assert pyogrio.read_info(path, layer="plan")["layer_metadata"]["credits"] == "Made-up data"


@pytest.mark.parametrize(
    ("language", "names", "heading"),
    [
        ("en", "Work order, Plan, Route, Summary, Assumptions, Credits", "From street"),
        (
            "es",
            "Orden de trabajo, Plan, Recorrido, Resumen, Supuestos, Créditos",
            "Calle de origen",
        ),
    ],
)
def test_a_workbook_speaks_the_language_and_keeps_text_as_text(language, names, heading):
    book = sheets(export_bytes(".xlsx", SCENARIO, PLAN, language=language))
    assert ", ".join(book) == names
    work, *_, assumed, credits = book.values()
    columns = {column[0].value: column[1:] for column in zip(*work, strict=True)}
    texts = [
        c for name in (heading, "container_id", "circuit_id") for c in columns[name] if c.value
    ]
    assert {cell.value for cell in texts} == {"21 DE SETIEMBRE", "001", "002", "1-2"}
    assert {(cell.data_type, cell.number_format) for cell in texts} == {("s", "@")}
    assert (work[1][0].value, assumed[1][1].value, credits[1][0].value) == (1, 6, "Made-up data")


def test_no_name_becomes_a_formula_in_a_workbook(scenario, chosen):
    named = Scenario(replace(scenario.instance, name="=A1\x07"))
    book = sheets(export_bytes(".xlsx", named, chosen.plan))
    cells = [cell for rows in book.values() for row in rows for cell in row]
    assert {"=1+1", "=A1 "} <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}


@pytest.mark.parametrize(
    ("language", "facts"),
    [
        (
            "en",
            ["5 March 2027", "Glass", "US$ 1,370 now", "a year", "walk less", "Outside the area"],
        ),
        ("es", ["5 de marzo de 2027", "Vidrio", "US$ 1.370 ahora", "por año", "Fuera del área"]),
    ],
)
def test_the_reports_first_page_stands_alone(language, facts):
    page = report_html(
        SCENARIO,
        ScoredPlan.of(SCENARIO.instance, PLAN),
        None,
        language,
        title="Spring <plan>",
        author="A & B",
        date=datetime.date(2027, 3, 5),
    ).decode()
    first = text_of(re.search(r'(?s)<section class="first">.*?</section>', page)[0])
    assert [
        fact for fact in (*facts, "Spring <plan>", "A & B", "Calle C") if fact not in first
    ] == []
    assert "≈" not in page
    assert sorted(re.findall(r'<text class="task"[^>]*>([^<]*)', page)) == ["1", "2", "3"]


def test_a_report_made_from_a_front_states_its_model_and_rules():
    area = street_town()
    scored = ScoredPlan.of(area.under("street"), moved(area, (1, 30)))
    front = Front("test", (scored,), rules=Rules(bins=("j3",), max_moves=4))
    page = text_of(
        export_bytes(".html", Scenario.of(area, front), scored.plan, front=front).decode()
    )
    assert "Bin types allowed: j3. Containers that may leave their site: 4." in page
    assert "Cost a year" in page


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_every_file_can_be_made_with_nothing_to_do_and_with_nothing_today(tmp_path, suffix):
    bare = replace(SCENARIO.instance, today=None, roads=None, streets=None, containers=())
    for scenario, plan in ((SCENARIO, SCENARIO.instance.today), (Scenario(bare), PLAN)):
        write_export(tmp_path / f"plan{suffix}", scenario, plan, language="es")
        assert (tmp_path / f"plan{suffix}").stat().st_size > 500


def test_an_unknown_ending_or_language_is_refused(tmp_path):
    with pytest.raises(GapError, match=r"plan\.pdf must end in one of: \.csv, .*\.xlsx"):
        write_export(tmp_path / "plan.pdf", SCENARIO, PLAN)
    with pytest.raises(GapError, match="language must be one of"):
        write_export(tmp_path / "plan.csv", SCENARIO, PLAN, language="fr")
    assert not list(tmp_path.iterdir())
