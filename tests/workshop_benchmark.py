"""Times the dashboard in Chromium, for one visitor and for a room of them.

python -m tests.workshop_benchmark ../shared/cities [--visitors 10]
"""

import argparse
import multiprocessing
import random
import statistics
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from tests.support import chromium
from tests.support.server import dashboard
from tests.support.visitor import Visitor

CLICKS = 20
ROOM_AREAS = ("Trouville", "POCITOS", "Villa Española (centre)", "Karhula", "CORDON")
# From the button going up to the frame in which the maps show the plan that the cards name.
_STOPWATCH = """() => {
  const maps = document.querySelector(".st-key-frame-maps iframe").contentWindow.gapMap.state;
  const cards = () => document.querySelector(".gap-headline").textContent;
  window.lap = new Promise(done => addEventListener("pointerup", ({timeStamp}) => {
    const [figures, plan] = [cards(), maps.panes[1].content];
    const look = () => cards() !== figures && maps.panes[1].content !== plan
      ? requestAnimationFrame(() => done((performance.now() - timeStamp) / 1000))
      : performance.now() - timeStamp > 30000 ? done(Infinity) : setTimeout(look, 5);
    look();
  }, {capture: true, once: true}));
}"""


def timed_click(visitor, rng):
    cost = visitor.figures["cost"]
    point = rng.choice([point for point in visitor.points() if point["cost"] != cost])
    visitor.maps  # noqa: B018 - waits for them
    visitor.page.evaluate(_STOPWATCH)
    visitor.page.mouse.click(point["x"], point["y"])
    return visitor.page.evaluate("window.lap")


def clicks(visitor, count, pause_s, seed=0):
    rng, laps = random.Random(seed), []
    for _ in range(count):
        laps.append(timed_click(visitor, rng))
        time.sleep(rng.uniform(0.5, 1.5) * pause_s)
    return laps


def in_the_room(url, number, together):
    """Opens an area, solves it for a demand of its own, and clicks every few seconds."""
    with sync_playwright() as playwright:
        visitor = Visitor(chromium.launch(playwright), "about:blank")
        visitor.page.set_default_timeout(600_000)
        together.wait()
        visitor.page.goto(url)
        area = ROOM_AREAS[number % len(ROOM_AREAS)]
        visitor.at("solve").wait_for()
        visitor.choose("area", area)
        visitor.panel("assumptions")
        visitor.type("Cost of opening a site", 0)
        visitor.type("Litres per resident a day", 5 + number / 10)
        visitor.close_panel()
        visitor.page.locator(".gap-card").first.wait_for()
        visitor.at("cancel").wait_for(state="hidden")
        visitor.sees(f"Waste: {5 + number / 10:g} litres")
        laps = clicks(visitor, CLICKS, 4, number)
        assert visitor.faults == []
        return laps


def row(title, laps, single_s):
    median, slow = statistics.median(laps), statistics.quantiles(laps, n=10)[-1]
    print(f"| {title} | {len(laps)} | {median:.2f} | {slow:.2f} | {median / single_s:.1f} |")


def alone(folder, cities):
    with sync_playwright() as playwright:
        browser, laps = chromium.launch(playwright), {}
        # The first start fills the cache, and is not timed.
        for warm in (False, True):
            launched = time.perf_counter()
            with dashboard(folder, "--cities", cities) as server:
                visitor = Visitor(browser, server.url)
                visitor.page.wait_for_function(
                    "document.querySelector('.gap-chart')?.chart.points[3]"
                )
                if warm:
                    print(
                        f"Launch to first plans on screen: {time.perf_counter() - launched:.1f} s"
                    )
                    laps["Trouville"] = clicks(visitor.solved(), CLICKS, 1)
                    visitor.choose("area", "POCITOS")
                    visitor.sees("Today: 1,185,000", 120_000)
                    laps["Pocitos"] = clicks(visitor.solved(), CLICKS, 1)
                visitor.context.close()
    return laps


def room(folder, cities, visitors):
    processes = multiprocessing.get_context("spawn")
    with (
        dashboard(folder, "--cities", cities) as server,
        processes.Manager() as manager,
        processes.Pool(visitors) as pool,
    ):
        together, peak, started = manager.Barrier(visitors), 0, time.perf_counter()
        work = pool.starmap_async(
            in_the_room, [(server.url, number, together) for number in range(visitors)], 1
        )
        process = psutil.Process(server.pid)
        while not work.ready():
            peak = max(peak, process.memory_info().rss)
            work.wait(0.1)
        cores = sum(process.cpu_times()[:2]) / (time.perf_counter() - started)
        print(
            f"The server in the room: at most {peak / 2**20:,.0f} MB, {cores:.2f} cores on average"
        )
        return [lap for laps in work.get() for lap in laps]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path, help="city folders, with Montevideo among them")
    parser.add_argument("--visitors", type=int, default=10, help="0 leaves the room out")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        place = Path(folder), arguments.cities.resolve()
        laps = alone(*place)
        if arguments.visitors:
            laps[f"{arguments.visitors} browsers"] = room(*place, arguments.visitors)
    print("| Click to redrawn map | Clicks | Median (s) | 9 in 10 (s) | Median / Trouville's |")
    print("|---|---|---|---|---|")
    for title, seconds in laps.items():
        row(title, seconds, statistics.median(laps["Trouville"]))


if __name__ == "__main__":
    main()
