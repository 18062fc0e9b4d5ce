"""Somebody at the dashboard, with a real mouse, in a browser that can reach nothing else."""

import csv
import io
import re
import time

from playwright.sync_api import expect

from tests.support.runs import Runs

PATIENCE_MS = 120_000
expect.set_options(timeout=30_000)

_CHART = "document.querySelector('.st-key-{key} .gap-chart').chart"
# The points that a click at a whole pixel can choose, and where they are on the screen.
_CLICKABLE = """chart => {
  const box = chart.root.getBoundingClientRect();
  return chart.points.map(point => {
    const at = chart.pixel(point);
    const [x, y] = [Math.round(box.left + at.x), Math.round(box.top + at.y)];
    const hit = chart.pointAt({clientX: x, clientY: y, pointerType: "mouse"});
    return hit?.point === point && {x, y, cost: point.x, walk: point.z ?? point.y, tip: point.tip};
  }).filter(Boolean);
}"""
_NEXT_FRAME = "new Promise(done => requestAnimationFrame(() => setTimeout(done)))"
_DRAWN = """() =>
  document.querySelector("[data-testid=stApp]")?.dataset.testScriptState === "notRunning"
  && !document.querySelector("[data-stale=true], [data-testid=stSkeleton]")"""
_CARDS = "all => all.map(c => [c.dataset.figure, c.querySelector('.gap-card-value').innerText])"
_PIXEL = """([pane, [lon, lat]]) => {
  const {map} = gapMap.state.panes[pane], at = map.latLngToContainerPoint([lat, lon]);
  const box = map.getContainer().getBoundingClientRect();
  return [box.left + at.x + 1, box.top + at.y + 1];
}"""


class Visitor:
    def __init__(self, browser, url, *, size=(1366, 768), **options):
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, reduced_motion="reduce", **options
        )
        self.faults = []
        self.context.on("request", self._note_outside)
        self.page = self.context.new_page()
        self.page.set_default_timeout(30_000)
        self.page.on("pageerror", lambda error: self.faults.append(str(error)))
        self.runs = Runs(self.page)
        self.page.goto(url)

    def _note_outside(self, request):
        # The browser's own flags have already stopped it.
        if re.match(r"https?://(?!localhost[:/])", request.url):
            self.faults.append(f"asked for {request.url}")

    def at(self, key):
        return self.page.locator(f".st-key-{key}")

    def sees(self, text, timeout=None):
        expect(self.page.get_by_text(text).locator("visible=true").first).to_be_visible(
            timeout=timeout
        )

    def settle(self):
        """Wait until the server has answered the last action, and the page shows its answer."""
        self._until(
            lambda: self.runs.answered and self.page.evaluate(_DRAWN) and self.runs.answered
        )

    def _until(self, holds):
        deadline = time.monotonic() + 30
        while time.monotonic() < deadline:
            self.page.evaluate(_NEXT_FRAME)  # a control sends its value once it has been redrawn
            if holds():
                return
        raise TimeoutError("The page did not answer.")

    def press(self, key):
        self.at(key).locator("button:visible").first.click()
        self.settle()

    def switch(self, title):
        option = self.page.get_by_role("radio", name=title, exact=True)
        if not option.is_checked():
            option.click()
            self.settle()

    def panel(self, name):
        if not self.at(f"inside-{name}").is_visible():
            self.press(f"panel-{name}")
        expect(self.at(f"inside-{name}")).to_be_visible()

    def close_panel(self):
        self.page.mouse.click(3, self.page.viewport_size["height"] - 3)
        expect(self.page.get_by_test_id("stPopoverBody")).to_be_hidden()
        self.settle()

    def type(self, label, value):
        field = self.page.get_by_label(label, exact=True).and_(self.page.locator("input"))
        field.fill(str(value))
        field.press("Enter")
        self.settle()

    def choose(self, key, option):
        field = self.page.locator(f"[class*='st-key-{key}-'] input").first
        field.click()
        field.fill(option)
        self.page.get_by_role("option", name=option).first.click()
        self.settle()

    def upload(self, name, path):
        self.page.locator(f"[class*='st-key-upload-{name}-'] input").set_input_files(path)
        self.settle()

    def go(self, title):
        self.page.get_by_role("link", name=title).click()
        self.settle()

    def solved(self):
        """Wait until the search has ended, and the figures on show are no estimates."""
        self.settle()
        crash = self.page.get_by_test_id("stException")
        expect(self.page.locator(".gap-card").or_(crash).first).to_be_visible(timeout=PATIENCE_MS)
        assert not crash.count(), "The page raised an exception: see the server's log."
        self.settle()
        expect(self.at("cancel")).to_be_hidden(timeout=PATIENCE_MS)
        expect(self.page.locator(".gap-cards")).not_to_contain_text("≈", timeout=PATIENCE_MS)
        self.settle()
        return self

    def assumptions(self, part):
        self.panel("assumptions")
        self.switch(part)

    def search_for_long(self):
        """Start a search that runs until it is cancelled."""
        self.assumptions("Solver")
        self.type("Time limit (seconds)", 600)
        self.close_panel()
        expect(self.at("cancel")).to_be_visible()

    def card(self, key):
        return self.page.locator(f"[data-figure={key}] .gap-card-value")

    @property
    def figures(self):
        """The cards as numbers by key, from a page in English."""
        texts = self.page.locator(".gap-card").evaluate_all(_CARDS)
        return {key: float(re.sub(r"[^\d.-]", "", text.replace("−", "-"))) for key, text in texts}

    def chart(self, key="front"):
        chart = _CHART.format(key=key)
        expect(self.at(key).locator(".gap-chart")).to_be_visible()
        self.at(key).scroll_into_view_if_needed()
        self.page.wait_for_function(
            f"(c => !c.drawing && c.drawn?.startsWith(c.data.revision) "
            f"&& performance.now() > c.followUntil)({chart})"
        )
        return self.page.evaluate_handle(chart)

    def points(self, key="front"):
        return self.chart(key).evaluate(_CLICKABLE)

    def click_plan(self, point):
        self.page.mouse.click(point["x"], point["y"])
        self.settle()
        expect(self.card("walk")).to_have_text(point["tip"][2].split(": ")[1])

    @property
    def maps(self):
        frame = (
            self.page.locator("[class*='st-key-frame-'] iframe").element_handle().content_frame()
        )
        frame.wait_for_function("window.gapMap?.state.shown")
        return frame

    def map_titles(self):
        return self.maps.locator(".gap-map-title")

    def picture(self, pane):
        """What one map's canvas really shows."""
        return self.maps.evaluate(
            """async pane => {
              await new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)));
              return document.querySelectorAll("canvas")[pane].toDataURL();
            }""",
            pane,
        )

    def pixel(self, point, pane=1):
        frame = self.maps.frame_element()
        frame.scroll_into_view_if_needed()
        (x, y), box = self.maps.evaluate(_PIXEL, [pane, list(point)]), frame.bounding_box()
        return box["x"] + x, box["y"] + y

    def click_map(self, point, pane=1):
        # The maps' frame reports to the page by a message, which takes a moment.
        asked = self.runs.asked
        self.page.mouse.click(*self.pixel(point, pane))
        self._until(lambda: self.runs.asked > asked)
        self.settle()

    def draw(self, corners, pane=1):
        self.maps.wait_for_function("gapMap.state.drawing")
        for corner in corners:
            self.page.mouse.click(*self.pixel(corner, pane))
        self.click_map(corners[0], pane)

    def save(self, key, folder, panel="download"):
        self.panel(panel)
        with self.page.expect_download() as download:
            self.at(key).locator("button:visible").first.click()
        path = folder / download.value.suggested_filename
        download.value.save_as(path)
        return path

    def plan_rows(self, folder):
        path = self.save("download-plan-csv", folder)
        self.close_panel()
        return list(csv.DictReader(io.StringIO(path.read_text(encoding="utf-8-sig"))))
