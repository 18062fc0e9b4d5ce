"""The command line. Each command is the function `command` of the module of its name."""

import importlib
import io
import sys

import typer

from gapcore.cli.console import stderr
from gapcore.errors import CancelledError, GapError

COMMANDS = (
    "build",
    "solve",
    "score",
    "route",
    "bound",
    "export",
    "inspect",
    "survey",
    "city",
    "study",
    "benchmark",
)


def main(arguments: list[str] | None = None) -> None:
    arguments = sys.argv[1:] if arguments is None else arguments
    # On Windows a pipe has a legacy code page, which lacks the letters of many street names.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    app = typer.Typer(add_completion=False, pretty_exceptions_enable=False)
    app.callback(invoke_without_command=True)(
        importlib.import_module("gapcore.cli.dashboard").command
    )
    # Importing every command would add seconds to each one's start.
    wanted = [name for name in COMMANDS if arguments[:1] == [name]]
    launching = not arguments or (arguments[0].startswith("-") and "--help" not in arguments)
    for name in wanted or (() if launching else COMMANDS):
        app.command(name)(importlib.import_module(f"gapcore.cli.{name}").command)
    try:
        app(arguments, prog_name="gap-planner")
    except GapError as error:
        stderr.print(str(error))
        sys.exit(1)
    except CancelledError:
        sys.exit(130)
