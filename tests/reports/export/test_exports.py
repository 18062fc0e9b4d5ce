import csv
import io
import json
import re

import pytest

from gapcore.formats.plan import read_plan
from gapcore.model import Front
from gapcore.readers.upload import Upload
from gapcore.reports.export.plan import plan_csv, plan_geojson
from gapcore.reports.export.report import report_html
from gapcore.reports.export.work_order import work_order_csv, work_order_geojson

PAPER_COLUMNS = ["site", "street", "lon", "lat", "bin", "count", "capacity_m3", "load_m3", "cost"]


def rows_of(content, separator=","):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig")), delimiter=separator))


@pytest.mark.parametrize(("language", "separator", "mark"), [("en", ",", "."), ("es", ";", ",")])
def test_a_csv_adds_up_and_opens_in_excel(scenario, chosen, language, separator, mark):
    content = plan_csv(scenario.instance, chosen.plan, language)
    rows = rows_of(content, separator)
    assert list(rows[0]) == PAPER_COLUMNS
    assert content.startswith(b"\xef\xbb\xbf")
    assert mark in rows[0]["load_m3"] + rows[-1]["lon"]
    cost, load = (
        sum(float(r[key].replace(mark, ".")) for r in rows) for key in ("cost", "load_m3")
    )
    assert (cost, load) == pytest.approx(
        (chosen.figures.cost, chosen.figures.collected_m3), abs=0.01
    )
    assert not any(row["street"].startswith("=") for row in rows)
    assert rows[-1]["street"] == 'Ñandú; "2", 3'
    assert read_plan(Upload("plan.csv", content), scenario.instance) == chosen.plan


def test_geojson_has_the_totals_assumptions_and_credits(scenario, chosen):
    content = plan_geojson(scenario, chosen)
    document = json.loads(content)
    assert "crs" not in document
    assert document["features"][0]["geometry"] == {"type": "Point", "coordinates": [0.0005396, 0]}
    assert sum(f["properties"]["cost"] for f in document["features"]) == 25_400
    assert (document["totals"]["cost"], document["totals"]["today"]["cost"]) == (25_400, 24_400)
    assert document["assumptions"]["opening_cost"] == 50
    assert document["credits"][-1] == "https://www.openstreetmap.org/copyright"
    assert read_plan(Upload("plan.geojson", content), scenario.instance) == chosen.plan


def test_the_work_order_names_both_ends_of_each_move(scenario, chosen):
    rows = rows_of(work_order_csv(scenario.instance, chosen.plan))
    assert list(rows[0])[:5] == ["Task", "Bin", "From site", "From street", "From longitude"]
    assert [row["No."] for row in rows] == list("123456")
    assert sorted(row["Task"] for row in rows) == ["Add", "Add", "Add", "Move", "Move", "Remove"]
    assert {(row["From street"], row["To site"]) for row in rows if row["Task"] == "Move"} == {
        ("Street 6", "s33"),
        ("Street 10", "s32"),
    }
    document = json.loads(work_order_geojson(scenario, chosen.plan))
    assert [f["geometry"]["type"] for f in document["features"]].count("LineString") == 2
    totals = {"kept": 5, "moved": 2, "added": 3, "removed": 1, "still_to_spend": 4150}
    assert document["totals"] == totals


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", ["For 4,150 now", "25,400", "Work order", "not real streets"]),
        ("es", ["Por 4.150 ahora", "25.400", "Orden de trabajo", "estas calles no existen"]),
    ],
)
def test_the_report_stands_alone_and_keeps_names_as_text(scenario, chosen, language, words):
    page = report_html(scenario, chosen, Front.of("test", [chosen]), language).decode()
    assert [word for word in words if word not in page] == []
    assert "&lt;script&gt;" in page
    assert not re.search(r"<script|stylesheet|<img|@import|\bsrc=|url\((?!#)", page)
    assert "© OpenStreetMap contributors" in page
