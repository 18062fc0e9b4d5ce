"""What every page shares: the theme, the navigation, and finding out which browser this is.

It imports nothing slow, so that a starting server draws this much while the rest loads.
"""

import re
import threading
from typing import TYPE_CHECKING, Any

import streamlit as st

from gapcore.messages import LANGUAGES, msg
from gapcore.paths import APP_DIR
from gapcore.readers.upload import MAX_UPLOAD_MB
from gapcore.ui._streamlit import assets

if TYPE_CHECKING:
    from gapcore.ui.widgets.context import PageContext

# File name, which is also the page's address: title and icon.
PAGES = {
    "explore": (msg("Explore"), ":material/scatter_plot:"),
    "city": (msg("City"), ":material/location_city:"),
    "own_city": (msg("Your own city"), ":material/add_location_alt:"),
    "compare": (msg("Compare methods"), ":material/compare_arrows:"),
}
_TOKEN = re.compile("[0-9a-f]{40}")
_running = threading.local()


def run() -> None:
    icon = str(assets.STATIC / "icon.svg")
    st.set_page_config(page_title="GAP Planner", page_icon=icon, layout="wide")
    st.logo(str(assets.STATIC / "logo.svg"), size="large")
    st.html(f"<style>{assets.stylesheet()}</style>")
    preferred = (st.context.locale or "en")[:2].lower()
    language = preferred if preferred in LANGUAGES else "en"
    if "token" not in st.session_state:
        st.navigation(_pages(language), position="top")
        _identify(st.container(key="unseen"), language)
        st.caption(msg("Loading…").render(language))
        return

    from gapcore.ui import session

    visitor = session.enter(st.session_state["token"])
    language = visitor.workspace.view.get("language", language)
    page = st.navigation(_pages(language), position="top")
    unseen = st.container(key="unseen")
    _identify(unseen, language)
    try:
        with session.page_run(visitor, language, unseen, page.url_path) as _running.context:
            page.run()
    finally:
        _running.context = None


def context() -> "PageContext":
    """A page's first call. On a cold server, a direct link starts the page without `app.py`."""
    if getattr(_running, "context", None) is None:
        run()
        st.stop()
    return _running.context


def sides(left: float = 0.37) -> list[Any]:
    return st.container(key="sides").columns([left, 1 - left])


def _pages(language: str) -> list[Any]:
    def page(name: str, **options: Any) -> Any:
        title, icon = PAGES[name]
        file = APP_DIR / "pages" / f"{name}.py"
        return st.Page(file, title=title.render(language), icon=icon, **options)

    # Streamlit gives its default page no address but the root, and /explore must work too.
    first, *others = (name for name in PAGES if (APP_DIR / "pages" / f"{name}.py").exists())
    forward = st.Page(lambda: st.switch_page(home), url_path=first, visibility="hidden")
    home = page(first, default=True, url_path="home")
    return [home, *(page(name) for name in others), forward]


def _identify(place: Any, language: str) -> None:
    """Ask the browser for its secret token, and for the link that it was opened with."""

    def keep() -> None:
        hello = st.session_state["identity"].get("hello")
        if isinstance(hello, dict) and _TOKEN.fullmatch(str(hello.get("token"))):
            if "token" not in st.session_state:
                st.session_state["link"] = (str(hello.get("query")), bool(hello.get("own")))
            st.session_state["token"] = hello["token"]

    words = {
        "upload": msg("Choose a file"),
        "upload-limit": msg("or drop it here, up to {limit} MB", limit=MAX_UPLOAD_MB),
    }
    with place:
        assets.component("identity")(
            key="identity",
            data={
                "known": "token" in st.session_state,
                "connection": assets.connection(),
                "language": language,
                "words": {name: word.render(language) for name, word in words.items()},
                "plotly": assets.lasting_url("vendor/plotly/plotly-gl3d.min.js"),
            },
            on_hello_change=keep,
        )
        assets.component("focus")(key="focus")
