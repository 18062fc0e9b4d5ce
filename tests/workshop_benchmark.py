"""Times the dashboard in Chromium, for one visitor and for a room of them.

python -m tests.workshop_benchmark ../shared/cities [--visitors 10]
"""

import argparse
import contextlib
import math
import multiprocessing
import os
import random
import re
import shutil
import statistics
import sys
import tempfile
import time
from itertools import chain
from pathlib import Path

import psutil
from playwright.sync_api import Error, expect, sync_playwright

from tests.support import chromium
from tests.support.server import dashboard
from tests.support.visitor import Visitor

CLICKS = 20
STARTS = 5
ROOM_CLICKS = 5  # at least
PATIENCE_MS = 120_000
QUEUE_MS = 600_000
ROOM_AREAS = ("Trouville", "Karhula", "POCITOS", "Villa Española (centre)", "Karhula")
_FIRST_PLANS = "document.querySelector('.gap-chart')?.chart.points[3]"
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
    cost = float(visitor.page.locator(".gap-card-value").first.inner_text().replace(",", ""))
    point = rng.choice([point for point in visitor.points() if point["cost"] != cost])
    visitor.maps  # noqa: B018 - waits for them
    visitor.page.evaluate(_STOPWATCH)
    visitor.page.mouse.click(point["x"], point["y"])
    lap = visitor.page.evaluate("window.lap")
    assert lap < math.inf, f"nothing came of a click on {point}"
    return lap


def clicks(visitor, count, pause_s, seed=0):
    rng, laps = random.Random(seed), []
    for _ in range(count):
        laps.append(timed_click(visitor, rng))
        time.sleep(rng.uniform(0.5, 1.5) * pause_s)
    return laps


def solve_own_front(visitor, number):
    """An area under a demand that nobody else has, so that another's front would show."""
    visitor.at("solve").wait_for()
    visitor.switch("2D")  # ten copies of WebGL in software would be all that is measured
    area = ROOM_AREAS[number % len(ROOM_AREAS)]
    picker = visitor.page.locator("[class*='st-key-area-'] input")
    if not picker.input_value().startswith(area):
        visitor.choose("area", area)
    litres = 5 + (number + 1) / 20
    visitor.panel("assumptions")
    visitor.type("Litres per resident a day", litres)
    visitor.close_panel()
    # Until these show, the figures on screen are those of the old settings.
    visitor.sees(f"Waste: {litres:g} litres")
    expect(picker).to_have_value(re.compile(re.escape(area)))
    visitor.page.locator(".gap-card").first.wait_for(timeout=QUEUE_MS)
    visitor.at("cancel").wait_for(state="hidden", timeout=QUEUE_MS)


def in_the_room(url, number, unfinished):
    """Solves, then clicks until everyone has had a turn. Returns the laps and the faults."""
    expect.set_options(timeout=PATIENCE_MS)
    time.sleep(5 * number)
    laps = []
    with sync_playwright() as playwright:
        visitor = Visitor(chromium.launch(playwright), "about:blank")
        visitor.page.set_default_timeout(PATIENCE_MS)
        try:
            visitor.page.goto(url)
            solve_own_front(visitor, number)
            print(f"Visitor {number + 1} has a front", file=sys.stderr)
            while len(unfinished):
                laps += clicks(visitor, 1, 8, number + 100 * len(laps))
                if len(laps) == ROOM_CLICKS:
                    unfinished.pop(number)
        except (Error, AssertionError) as error:
            picture = Path(tempfile.gettempdir(), f"gap-visitor-{number + 1}.png")
            visitor.faults.append(f"stuck, as {picture} shows: {error}")
            unfinished.pop(number, None)
            with contextlib.suppress(Error):
                visitor.page.screenshot(path=picture)
        finally:
            unfinished.pop(number, None)
    return laps, [f"Visitor {number + 1}: {fault}" for fault in visitor.faults]


def hold_browsers_back():
    """Real ones would not take the server's cores. Chromium raises its own threads' priority."""
    for process in psutil.Process().children(recursive=True):
        with contextlib.suppress(psutil.Error, OSError):
            for thread in process.threads() if "chrom" in process.name() else ():
                os.setpriority(os.PRIO_PROCESS, thread.id, 15)


def table(title, rows):
    print(f"| {title} | Times | Median (s) | 9 in 10 (s) | Worst (s) | Median / first row's |")
    print("|---|---|---|---|---|---|")
    first_s = statistics.median(next(iter(rows.values())))
    for name, laps in rows.items():
        median, slow = statistics.median(laps), sorted(laps)[math.ceil(0.9 * len(laps)) - 1]
        cells = (f"{figure:.2f}" for figure in (median, slow, max(laps), median / first_s))
        print(f"| {name} | {len(laps)} | {' | '.join(cells)} |")


def seconds_until(visitor, url, shown, since):
    visitor.page.goto(url)
    visitor.page.wait_for_function(shown)
    return time.perf_counter() - since


def bare_start(browser, folder):
    """Streamlit alone, which shows what the machine allows."""
    (folder / "bare.py").write_text("import streamlit\nstreamlit.text('Ready')")
    bare = [sys.executable, "-m", "streamlit", "run", "bare.py", "--server.address", "localhost"]
    bare += ["--browser.gatherUsageStats", "false"]
    visitor, began = Visitor(browser, "about:blank"), time.perf_counter()
    with dashboard(folder, program=bare, port_flag="--server.port") as server, visitor.context:
        return seconds_until(visitor, server.url, "document.body.innerText.match('Ready')", began)


def starts(browser, folder, cities):
    """One time for each kind of start. The kernels are compiled, and the area is cached."""
    laps, port = {"Launch a one-line Streamlit page, new browser": bare_start(browser, folder)}, 0
    shutil.rmtree(folder / "cache" / "fronts")
    first, second, third = (Visitor(browser, "about:blank") for _ in range(3))
    for title, visitor in (
        ("Launch and solve, new browser", first),
        ("Launch with the front kept, new browser", second),
        ("Launch with the front kept, the same browser again", second),
    ):
        began = time.perf_counter()
        with dashboard(folder, "--cities", cities, port=port) as server:
            laps[title], port = seconds_until(visitor, server.url, _FIRST_PLANS, began), server.port
            visitor.solved().page.goto("about:blank")
            if visitor is first:
                began = time.perf_counter()
                running = seconds_until(third, server.url, _FIRST_PLANS, began)
                third.context.close()
    first.context.close()
    second.context.close()
    return laps | {"A running server, new browser": running}


def alone(browser, folder, cities):
    with dashboard(folder, "--cities", cities) as server:
        visitor = Visitor(browser, server.url).solved()
        laps = {"Trouville": clicks(visitor, CLICKS, 1)}
        visitor.choose("area", "POCITOS")
        visitor.sees("Today: 1,185,000", PATIENCE_MS)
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
        unfinished = manager.dict(dict.fromkeys(range(visitors)))
        peak, started = 0, time.perf_counter()
        work = pool.starmap_async(
            in_the_room, [(server.url, number, unfinished) for number in range(visitors)], 1
        )
        process = psutil.Process(server.pid)
        while not work.ready():
            peak = max(peak, process.memory_info().rss)
            hold_browsers_back()
            work.wait(1)
        seconds = time.perf_counter() - started
        cores = sum(process.cpu_times()[:2]) / seconds
        print(
            f"The server, over {seconds:.0f} s: {peak / 2**20:,.0f} MB at most, {cores:.2f} cores"
        )
        laps, faults = zip(*work.get(), strict=True)
        return list(chain(*laps)), list(chain(*faults))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path, help="city folders, with Montevideo among them")
    parser.add_argument("--visitors", type=int, default=10, help="0 leaves the room out")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        place = Path(folder), arguments.cities.resolve()
        with sync_playwright() as playwright:
            browser = chromium.launch(playwright)
            laps, faults = alone(browser, *place), []  # which also fills the cache
            rounds = [starts(browser, *place) for _ in range(STARTS)]
        table("To plans on screen", {name: [each[name] for each in rounds] for name in rounds[0]})
        if arguments.visitors:
            laps[f"{arguments.visitors} browsers"], faults = room(*place, arguments.visitors)
        table("Click to redrawn map", laps)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
