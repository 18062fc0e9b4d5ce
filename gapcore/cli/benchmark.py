"""Measure the default solver. See docs/benchmarks.md."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated

import typer

from gapcore import api
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.research.benchmark.city import city_tables
from gapcore.research.benchmark.fronts import read_references, require
from gapcore.research.benchmark.paper import paper_tables
from gapcore.research.benchmark.pmed import pmed_table, read_problems
from gapcore.research.benchmark.street import read_weightings, routing_table, street_tables

PARTS = ("street", "routes", "pmed", "city", "paper")
_AREAS_TO_ROUTE = ("trouville", "montevideo/villa-espanola", "montevideo/pocitos")


def command(
    folder: Annotated[
        Path, typer.Argument(metavar="DIR", help="Instance folders, and their reference files.")
    ] = Path("../shared/instances"),
    only: Annotated[str | None, typer.Option(metavar="NAME", help="Only this instance.")] = None,
    part: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help=f"Only these of: {', '.join(PARTS)}.")
    ] = None,
    copies: Annotated[
        int, typer.Option(min=0, max=100, help="The size of the scaling test; 0 leaves it out.")
    ] = 10,
    rival_seconds: Annotated[
        int, typer.Option(min=0, help="The time limit of spopt and HiGHS; 0 leaves them out.")
    ] = 120,
) -> None:
    """Print the solver's times and results beside reference figures, optima, spopt and HiGHS."""
    if set(part or ()) - set(PARTS):
        raise GapError(msg("{name} must be one of: {names}.", name="--part", names=PARTS))
    pmed, cities = folder.parent / "pmed", folder.parent / "cities"
    has_city = only is None and (cities / "montevideo").is_dir()
    has_data = {
        "street": (folder / "street-reference.csv").exists(),
        "routes": has_city,
        "pmed": only is None and pmed.is_dir(),
        "city": has_city,
    }
    parts = part or [name for name in PARTS if has_data.get(name, True)]
    require("psutil", *(("spopt", "pulp") if rival_seconds and "paper" in parts else ()))
    weightings = read_weightings(folder) if "street" in parts else []
    weightings = [row for row in weightings if only in (None, row.instance)]
    references = read_references(folder) if "paper" in parts else []
    references = [row for row in references if only in (None, row.instance)]
    if {"street", "paper"} & set(parts) and not weightings and not references:
        raise GapError(msg("There is no reference row for {name}.", name=only or str(folder)))
    for table in street_tables(folder, weightings, copies) if weightings else ():
        _print(table)
    if "routes" in parts:
        areas = [api.build_instance(n, cities=cities, equipment="side") for n in _AREAS_TO_ROUTE]
        _print(routing_table(areas))
    if "pmed" in parts:
        _print(pmed_table(read_problems(pmed)))
    if "city" in parts:
        for table in city_tables(cities / "montevideo"):
            _print(table)
    for table in paper_tables(folder, references, copies, rival_seconds) if references else ():
        _print(table)


def _print(lines: Iterator[str]) -> None:
    """As a Markdown table, each row as soon as it is measured."""
    header = next(lines)
    print(f"| {header} |\n{'|---' * (header.count('|') + 1)}|", flush=True)
    for line in lines:
        print(f"| {line} |", flush=True)
    print()
