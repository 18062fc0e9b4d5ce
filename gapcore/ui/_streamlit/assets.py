"""Serves scripts, styles and large data to the browser, with no outside host."""

import functools
import zlib
from collections.abc import Callable
from importlib import resources
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit import runtime
from streamlit.components import v1
from streamlit.runtime.scriptrunner import get_script_run_ctx

STATIC = Path(__file__).parents[1] / "static"


def file_url(name: str) -> str:
    """The address of a static file, relative to the app's root."""
    return f"component/{_served()}/{name}"


@functools.cache
def lasting_url(name: str) -> str:
    """An address that changes with the file, so that a browser may keep it for good."""
    return f"{file_url(name)}?{zlib.crc32((STATIC / name).read_bytes()):x}"


def data_url(content: bytes, name: str) -> str:
    """The address of JSON that is too large to send with every click. Call it on every run."""
    files = runtime.get_instance().media_file_mgr
    return files.add(content, "application/json", name).lstrip("/")


def connection() -> str:
    context = get_script_run_ctx()
    return context.session_id if context else ""


def is_connected(name: str) -> bool:
    return runtime.exists() and runtime.get_instance().is_active_session(name)


@functools.cache
def component(name: str, *helpers: str) -> Callable[..., Any]:
    """Return the component of a script in `static/`, with the scripts that it calls."""
    files = (STATIC / f"{each}.js" for each in (*helpers, name))
    script = "\n".join(file.read_text(encoding="utf-8") for file in files)
    return st.components.v2.component(f"gap_{name}", js=script, isolate_styles=False)


@functools.cache
def stylesheet() -> str:
    shared = resources.files("gapcore.reports") / "templates" / "parts.css"
    own = (STATIC / "app.css", STATIC / "link.css")
    return "".join(f.read_text(encoding="utf-8") for f in (shared, *own))


@functools.cache
def _served() -> str:
    return v1.declare_component("static", path=STATIC).name
