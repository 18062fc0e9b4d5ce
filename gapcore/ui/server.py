"""Streamlit's server, run in this process."""

from pathlib import Path

from streamlit.runtime.pages_manager import PagesManager
from streamlit.web import cli


def serve(app: Path, host: str, port: int | None) -> None:
    # Otherwise a direct link to a page on a cold server would skip app.py.
    PagesManager.uses_pages_directory = False
    flags = ["--server.address", host, *(["--server.port", str(port)] if port else [])]
    cli.main(["run", str(app), *flags], prog_name="streamlit")
