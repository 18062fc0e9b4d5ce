import re
from dataclasses import replace

from gapcore.progress import Progress
from gapcore.research.paper.design import QUICK
from gapcore.research.paper.schematic import schematic_grid
from gapcore.research.paper.study import run_study


def test_the_report_draws_every_chart_with_no_network(browser, tmp_path):
    design = replace(QUICK, seeds=1, search_seeds=0)
    report = run_study([schematic_grid("Grid", 9, 500)], design, tmp_path, Progress(), workers=1)
    faults = []
    with browser.new_page() as page:
        page.route(re.compile("^http"), lambda route: (faults.append(route), route.abort()))
        page.on("pageerror", lambda error: faults.append(error))
        page.goto(report.as_uri())
        page.wait_for_selector(".chart .gl-container canvas")
        assert page.locator(".js-plotly-plot").count() == page.locator(".chart").count() == 9
        assert page.locator(".scatterlayer .point").count() > 0
    assert not faults
