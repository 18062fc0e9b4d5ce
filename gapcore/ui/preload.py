"""Prepares the first screen while the server starts, and then the solver."""

import gc
import time

_DRAWING_SECONDS = 5  # the first browser may be drawing on these same cores


def preload() -> None:
    try:
        # Not streamlit_folium, whose files are served only if a page's run imports it.
        import folium.plugins  # noqa: F401

        from gapcore.ui import session
    finally:
        gc.freeze()
        gc.enable()
    session.WORKSPACES.shared_results.preload()
    session.FIRST_SCREEN.wait()
    time.sleep(_DRAWING_SECONDS)
    from gapcore.workspace.compiling import warm_up

    warm_up()
