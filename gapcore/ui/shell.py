"""What every page shares: who is visiting, the navigation, the theme and the language."""

import threading
from typing import Any

import streamlit as st

from gapcore.messages import LANGUAGES, msg
from gapcore.paths import APP_DIR
from gapcore.readers.upload import MAX_UPLOAD_MB
from gapcore.ui._streamlit import assets
from gapcore.ui.widgets import areas, status
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import WorkspaceRegistry

# File name, which is also the page's address: title and icon.
PAGES = {
    "explore": (msg("Explore"), ":material/scatter_plot:"),
    "own_city": (msg("Your own city"), ":material/add_location_alt:"),
    "compare": (msg("Compare methods"), ":material/compare_arrows:"),
}
WORKSPACES = WorkspaceRegistry(assets.is_connected)
_running = threading.local()


def run() -> None:
    _start_expiry()
    icon = str(assets.STATIC / "icon.svg")
    st.set_page_config(page_title="GAP Planner", page_icon=icon, layout="wide")
    st.logo(str(assets.STATIC / "logo.svg"), size="large")
    st.html(f"<style>{assets.stylesheet()}</style>")
    token = st.session_state.get("token")
    workspace = WORKSPACES.enter(token, assets.connection()) if token else None
    preferred = (st.context.locale or "en")[:2].lower()
    language = workspace.view.get("language", preferred) if workspace else preferred
    language = language if language in LANGUAGES else "en"
    page = st.navigation(_pages(language), position="top")
    with st.container(key="unseen"):
        _identify(language)
        assets.component("focus")(key="focus")
    if workspace is None:
        return
    _running.context = current = PageContext(workspace, language)
    try:
        with workspace.lock:
            workspace.jobs.poll()
            areas.open_first(workspace)
            areas.follow_link()
            _language_switch(current)
            page.run()
            status.show(current)
    finally:
        _running.context = None


def context() -> PageContext:
    """A page's first call. On a cold server, a direct link starts the page without `app.py`."""
    if getattr(_running, "context", None) is None:
        run()
        st.stop()
    return _running.context


def sides(left: float = 0.37) -> list[Any]:
    return st.container(key="sides").columns([left, 1 - left])


@st.cache_resource(show_spinner=False)
def _start_expiry() -> None:
    threading.Thread(target=WORKSPACES.expire_idle_forever, daemon=True).start()


def _pages(language: str) -> list[Any]:
    def page(name: str, **options: Any) -> Any:
        title, icon = PAGES[name]
        file = APP_DIR / "pages" / f"{name}.py"
        return st.Page(file, title=title.render(language), icon=icon, **options)

    # Streamlit gives its default page no address but the root, and /explore must work too.
    first, *others = PAGES
    forward = st.Page(lambda: st.switch_page(home), url_path=first, visibility="hidden")
    home = page(first, default=True, url_path="home")
    return [home, *(page(name) for name in others), forward]


def _identify(language: str) -> None:
    """The tab keeps a secret token, by which it finds its workspace again after a reload."""

    def keep() -> None:
        token = st.session_state["identity"].get("token")
        if isinstance(token, str) and 32 <= len(token) <= 64:
            st.session_state["token"] = token

    words = {
        "upload": msg("Choose a file"),
        "upload-limit": msg("or drop it here, up to {limit} MB", limit=MAX_UPLOAD_MB),
    }
    assets.component("identity")(
        key="identity",
        data={
            "known": "token" in st.session_state,
            "connection": assets.connection(),
            "language": language,
            "words": {name: word.render(language) for name, word in words.items()},
            "plotly": assets.lasting_url("vendor/plotly/plotly-gl3d.min.js"),
        },
        on_token_change=keep,
    )


def _language_switch(current: PageContext) -> None:
    with st.container(key="language"):
        current.choice(
            st.segmented_control,
            msg("Language"),
            "language",
            LANGUAGES,
            current.language,
            lambda language: current.set(language=language),
            required=True,
            label_visibility="collapsed",
        )
