"""Prepares the first screen while the server starts."""

import gc


def preload() -> None:
    try:
        # Not streamlit_folium, whose files are served only if a page's run imports it.
        import folium.plugins  # noqa: F401

        from gapcore.ui import session
    finally:
        gc.freeze()
        gc.enable()
    session.WORKSPACES.shared_results.preload()
