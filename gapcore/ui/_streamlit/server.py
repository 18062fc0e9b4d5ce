"""Streamlit's server, run in this process, while another thread gets the first screen ready."""

import gc
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path


def serve(app: Path, host: str, port: int | None, preload: Callable[[], None]) -> None:
    # While the libraries load there is no garbage to find, so they are imported after this.
    gc.disable()
    # Each file sent to a browser waits for the interpreter several times.
    sys.setswitchinterval(0.001)
    # No matrix here is large enough for threads, which spin when they start.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from streamlit.runtime.pages_manager import PagesManager
    from streamlit.web import cli

    threading.Thread(target=preload, daemon=True).start()
    # Otherwise a direct link to a page on a cold server would skip app.py.
    PagesManager.uses_pages_directory = False
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    cli.main(["run", str(app), *flags], prog_name="streamlit")
