"""Times the dashboard: its launch, one visitor's clicks, and a room of visitors.

python -m tests.workshop_benchmark ../shared/cities [launch] [clicks] [room] [--visitors 30]
"""

import argparse
import asyncio
import math
import multiprocessing
import random
import statistics
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import chain
from pathlib import Path

import psutil
from playwright.sync_api import sync_playwright

from tests.support import chromium
from tests.support.light_client import LightClient
from tests.support.server import dashboard
from tests.support.visitor import PATIENCE_MS, Visitor

PARTS = ("launch", "clicks", "room")
CLICKS = 20
ROOM_AREAS = ("trouville", "karhula", "montevideo/pocitos", "villa-espanola", "trouville")
ROOM_PAUSE_S = 8  # between one visitor's clicks, on average
ARRIVAL_S = 0.5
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
    walk = visitor.card("walk").inner_text()
    point = rng.choice([point for point in visitor.points() if walk not in point["tip"][2]])
    visitor.maps  # noqa: B018 - waits for them
    visitor.page.evaluate(_STOPWATCH)
    visitor.page.mouse.click(point["x"], point["y"])
    lap = visitor.page.evaluate("window.lap")
    assert lap < math.inf, f"nothing came of a click on {point}"
    return lap


def table(title, rows):
    print(f"| {title} | Times | Median (s) | 9 in 10 (s) | Worst (s) |")
    print("|---|---|---|---|---|")
    for name, laps in rows.items():
        median, slow = statistics.median(laps), sorted(laps)[math.ceil(0.9 * len(laps)) - 1]
        cells = (f"{figure:.2f}" for figure in (median, slow, max(laps)))
        print(f"| {name} | {len(laps)} | {' | '.join(cells)} |")


async def see_every_area(url):
    """What a host does the day before: each area is built, and solved for its defaults."""
    for area in dict.fromkeys(ROOM_AREAS):
        client = LightClient()
        await client.open(url, f"area={area}")
        await client.until(lambda client=client: client.plans and not client.polling)
        await client.close()


def launches(browser, folder, cities, times):
    """From starting the process to plans in a new browser's chart."""
    (folder / "bare.py").write_text("import streamlit\nstreamlit.text('Ready')")
    bare = [sys.executable, "-m", "streamlit", "run", "bare.py", "--server.address", "localhost"]
    bare += ["--browser.gatherUsageStats", "false"]

    def launch(shown, *arguments, **options):
        visitor, began = Visitor(browser, "about:blank"), time.perf_counter()
        with dashboard(folder, *arguments, **options) as server, visitor.context:
            visitor.page.goto(server.url)
            visitor.page.wait_for_function(shown, timeout=PATIENCE_MS)
            return time.perf_counter() - began

    def first_launch():
        with tempfile.TemporaryDirectory() as empty:
            caches = dict.fromkeys(("NUMBA_CACHE_DIR", "GAP_PLANNER_CACHE"), empty)
            return launch(_FIRST_PLANS, environment=caches)

    kinds = {
        "A one-line Streamlit page": lambda: launch(
            "document.body.innerText.match('Ready')", program=bare, port_flag="--server.port"
        ),
        "Karhula, with no kernel compiled and nothing cached": first_launch,
        "Trouville, opened once before": lambda: launch(_FIRST_PLANS, "--cities", cities),
    }
    rounds = [{name: measure() for name, measure in kinds.items()} for _ in range(times)]
    table("Launch to plans on screen", {name: [each[name] for each in rounds] for name in kinds})


def clicks_alone(browser, server):
    laps, rng = {}, random.Random(0)
    for title, area in (("Trouville", "trouville"), ("Pocitos", "montevideo/pocitos")):
        visitor, laps[title] = Visitor(browser, f"{server.url}/?area={area}").solved(), []
        for _ in range(CLICKS):
            laps[title].append(timed_click(visitor, rng))
            time.sleep(rng.uniform(0.5, 1.5))
        visitor.context.close()
    table("Click to redrawn map", laps)


async def light_visitor(url, number, until):
    """Click plans. Where there are containers today, one click starts a search nobody else has."""
    await asyncio.sleep(ARRIVAL_S * number)
    client, rng, laps = LightClient(), random.Random(number), []
    await client.open(url, f"area={ROOM_AREAS[number % len(ROOM_AREAS)]}")
    await client.until(lambda: client.plans)
    search_at = rng.randint(1, 4)
    while (pause_s := rng.uniform(0.5, 1.5) * ROOM_PAUSE_S) < until - time.time():
        await asyncio.sleep(pause_s)
        if len(laps) == search_at and client.data("moves-bars"):
            laps.append(await client.choose("moves-bars", str(number + 1)))
        elif client.plans:
            laps.append(await client.choose("front", rng.choice(client.plans)))
    await client.close()
    return laps, [f"Visitor {number + 1}: {fault}" for fault in client.faults]


def light_room(url, visitors, seconds):
    async def everyone():
        until = time.time() + seconds
        return await asyncio.gather(*(light_visitor(url, n, until) for n in range(visitors)))

    laps, faults = zip(*asyncio.run(everyone()), strict=True)
    return list(chain(*laps)), list(chain(*faults))


def room(browser, server, visitors, seconds):
    """Light clients, so that the server is what is measured, beside one real browser."""
    visitor, process = Visitor(browser, server.url).solved(), psutil.Process(server.pid)
    real, rng, peak = [], random.Random(0), 0
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        light = pool.submit(light_room, server.url, visitors, seconds)
        began, used = time.perf_counter(), sum(process.cpu_times()[:4])
        while not light.done():
            time.sleep(rng.uniform(1, 3))
            real.append(timed_click(visitor, rng))
            family = (process, *process.children(recursive=True))
            peak = max(peak, sum(each.memory_info().rss for each in family))
        cores = (sum(process.cpu_times()[:4]) - used) / (time.perf_counter() - began)
        laps, faults = light.result()
    visitor.context.close()
    table("Click, in a room", {f"{visitors} light clients": laps, "One browser among them": real})
    print(f"The server: {peak / 2**20:,.0f} MB at most, {cores:.2f} cores")
    return [*faults, *visitor.faults]


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cities", type=Path, help="city folders, with Montevideo among them")
    parser.add_argument("parts", nargs="*", default=PARTS, help=f"any of {', '.join(PARTS)}")
    parser.add_argument("--visitors", type=int, default=30)
    parser.add_argument("--seconds", type=int, default=65, help="how long the room lasts")
    parser.add_argument("--launches", type=int, default=5)
    parser.add_argument("--keep", type=Path, help="a folder that keeps the areas between runs")
    given, faults = parser.parse_args(), []
    with tempfile.TemporaryDirectory() as temporary:
        folder, cities = (given.keep or Path(temporary)).resolve(), given.cities.resolve()
        folder.mkdir(exist_ok=True)
        with dashboard(folder, "--cities", cities) as server:
            asyncio.run(see_every_area(server.url))
            with sync_playwright() as playwright:
                browser = chromium.launch(playwright)
                if "clicks" in given.parts:
                    clicks_alone(browser, server)
                if "room" in given.parts:
                    faults = room(browser, server, given.visitors, given.seconds)
                if "Traceback" in (log := server.log.read_text()):
                    faults.append(log)
                server.kill()
                if "launch" in given.parts:
                    launches(browser, folder, cities, given.launches)
    sys.exit("\n".join(faults) or None)


if __name__ == "__main__":
    main()
