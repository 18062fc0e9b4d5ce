"""Somebody at the dashboard, with a real mouse, in a browser that can reach nothing else."""

import csv
import io
import re

from playwright.sync_api import expect

PATIENCE_MS = 120_000
expect.set_options(timeout=30_000)

_CHART = "document.querySelector('.st-key-{key} .gap-chart').chart"
# The points that nothing covers, where they are on the screen.
_CLICKABLE = """chart => {
  const box = chart.root.getBoundingClientRect();
  return chart.points.map(point => {
    const at = chart.pixel(point);
    const [x, y] = [Math.round(box.left + at.x), Math.round(box.top + at.y)];
    const hit = chart.pointAt({clientX: x, clientY: y, pointerType: "mouse"});
    return hit?.point === point && {x, y, cost: point.x, tip: point.tip};
  }).filter(Boolean);
}"""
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
        """Wait until the page has been drawn for the last action."""
        app = self.page.get_by_test_id("stApp")
        for _ in range(2):
            self.page.wait_for_timeout(80)
            expect(app).to_have_attribute("data-test-script-state", "notRunning")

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
        self.page.mouse.click(800, 22)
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
        expect(self.page.locator(".gap-card").first).to_be_visible(timeout=PATIENCE_MS)
        expect(self.at("cancel")).to_be_hidden(timeout=PATIENCE_MS)
        self.settle()
        expect(self.at("cancel")).to_be_hidden(timeout=PATIENCE_MS)
        return self

    @property
    def figures(self):
        """The four cards as numbers, from a page in English."""
        texts = self.page.locator(".gap-card-value").all_inner_texts()
        numbers = [float(re.sub(r"[^\d.]", "", text)) for text in texts]
        return dict(zip(("cost", "walk", "collected", "stops"), numbers, strict=True))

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
        for line, card in zip(
            point["tip"][1:], self.page.locator(".gap-card-value").all(), strict=True
        ):
            expect(card).to_have_text(line.split(": ")[1])

    @property
    def maps(self):
        frame = (
            self.page.locator("[class*='st-key-frame-'] iframe").element_handle().content_frame()
        )
        frame.wait_for_function("window.gapMap?.state.shown")
        return frame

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
        self.page.mouse.click(*self.pixel(point, pane))
        self.settle()

    def draw(self, corners, pane=1):
        self.maps.wait_for_function("gapMap.state.drawing")
        for corner in (*corners, corners[0]):
            self.page.mouse.click(*self.pixel(corner, pane))
        self.settle()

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
