"""Score one plan."""

import json
from pathlib import Path
from typing import Annotated

import typer

from gapcore import api
from gapcore.cli.options import AsJson, InstanceFolder
from gapcore.messages import percent
from gapcore.model import Figures, Instance


def command(
    folder: InstanceFolder,
    plan: Annotated[Path, typer.Argument(help="A plan: CSV, or an exported GeoJSON.")],
    as_json: AsJson = False,
) -> None:
    """Print a plan's cost, waste collected, walk and truck stops."""
    instance = api.load_instance(folder)
    figures = api.score(instance, plan)
    print(json.dumps(figures.to_json()) if as_json else describe(instance, figures))


def describe(instance: Instance, figures: Figures) -> str:
    share = percent(instance.share(figures.collected_m3))
    return (
        f"cost {figures.cost:,.0f}, mean walk {figures.mean_walk_m:.2f} m, "
        f"{figures.collected_m3:,.2f} m³ collected ({share}), truck stops {figures.stops:,}."
    )
