"""The journey that every way of starting the dashboard must allow."""

import json
import zipfile

import pytest

import gapcore


def do_the_main_job(visitor, folder):
    """From a front to a clicked plan, changed maps, and downloads that agree with the screen."""
    visitor.solved()
    before, today, plan = visitor.figures, visitor.picture(0), visitor.picture(1)
    points = [p for p in visitor.points() if p["walk"] > before["walk"] + 1]
    visitor.click_plan(points[len(points) // 2])
    visitor.solved()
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
    in_use = geojson["totals"].get("today")
    cost = figures.yearly_cost - (in_use["yearly_cost"] if in_use else 0)
    assert cost == pytest.approx(shown["cost"], abs=1)
    assert figures.mean_walk_m == pytest.approx(shown["walk"], abs=0.051)
    overflow = 100 * instance.overflow_share(figures.collected_m3)
    assert overflow == pytest.approx(shown["overflow"], abs=0.1)
    assert geojson["totals"]["mean_walk_m"] == pytest.approx(figures.mean_walk_m)
    assert len(geojson["features"]) == figures.stops
    return instance, geojson
