"""Finds a Chromium for the browser tests. Run as a program, it installs one if there is none."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import sync_playwright

_NAMES = ("chromium", "chromium-browser", "google-chrome", "google-chrome-stable", "chrome")
# Keeps Chromium from calling home, and from looking up any host but this one.
_FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE localhost, EXCLUDE 127.0.0.1",
    # Each new window would spend a second on its address bar. The flag replaces Playwright's own.
    "--disable-features=WebUIOmniboxPopup,WebUIOmniboxAimPopup,WebUIOmniboxFullPopup,InitialWebUI,"
    "PreloadTopChromeWebUI,AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,"
    "HttpsUpgrades,LensOverlay,MediaRouter,OptimizationHints,PaintHolding,Translate",
]


def find(playwright):
    found = (os.environ.get("GAP_PLANNER_CHROMIUM"), *map(shutil.which, _NAMES))
    paths = filter(None, (*found, playwright.chromium.executable_path))
    return next((path for path in paths if Path(path).exists()), None)


def launch(playwright, *flags):
    return playwright.chromium.launch(executable_path=find(playwright), args=[*_FLAGS, *flags])


def _installers():
    if shutil.which("apt-get") and os.geteuid() == 0:
        yield "apt-get update -qq && apt-get install -y -qq --no-install-recommends chromium"
    yield f'"{sys.executable}" -m playwright install --no-shell chromium'


def _install():
    with sync_playwright() as playwright:
        for command in _installers():
            if find(playwright):
                return
            subprocess.run(
                command, shell=True, env=os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
            )
        if not find(playwright):
            sys.exit("Could not install Chromium. Install it, or set GAP_PLANNER_CHROMIUM to one.")


if __name__ == "__main__":
    _install()
