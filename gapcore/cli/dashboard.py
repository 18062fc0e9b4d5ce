"""Start the dashboard."""

import os
import socket
from pathlib import Path
from typing import Annotated

import typer

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.paths import APP_DIR, CITIES_VARIABLE
from gapcore.ui._streamlit.server import serve
from gapcore.ui.preload import preload


def command(
    context: typer.Context,
    cities: Annotated[
        Path | None, typer.Option(envvar=CITIES_VARIABLE, help="A folder of city folders.")
    ] = None,
    host: Annotated[
        str, typer.Option(help="Where to listen. 0.0.0.0 lets in everyone on the network.")
    ] = "localhost",
    port: Annotated[
        int | None, typer.Option(min=1, max=65535, help="By default the first free one from 8501.")
    ] = None,
) -> None:
    """Decide where a city's communal waste bins go. With no command, this starts the dashboard."""
    if cities is not None:
        os.environ[CITIES_VARIABLE] = str(cities.resolve())
    if context.invoked_subcommand:
        return
    if cities is not None and not cities.is_dir():
        raise GapError(msg("There is no folder of cities at {path}.", path=str(cities)))
    _check_address(host, port or 0)
    serve(APP_DIR / "app.py", host, port, preload)


def _check_address(host: str, port: int) -> None:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        socket.create_server((host, port), family=family).close()
    except OSError as error:
        code = error.errno or 0
        raise GapError(
            msg(
                "Cannot listen on {address}: {reason}. Choose another --host or --port.",
                address=f"{host}:{port}" if port else host,
                reason=os.strerror(code) if code > 0 else error.strerror,
            )
        ) from error
