"""Score one plan."""

import json
from pathlib import Path
from typing import Annotated

import typer

from gapcore import api, routing
from gapcore.cli.console import printed_notes, stderr
from gapcore.cli.options import AsJson, InstanceFolder, Model
from gapcore.formats.plan import read_plan
from gapcore.messages import percent, printable
from gapcore.model import Figures, Instance, Plan, StreetFigures
from gapcore.readers.upload import Upload


def command(
    folder: InstanceFolder,
    plan_file: Annotated[
        Path, typer.Argument(metavar="PLAN", help="A plan: CSV, or an exported GeoJSON.")
    ],
    model: Model = None,
    as_json: AsJson = False,
) -> None:
    """Print a plan's cost, waste collected, walk and truck stops."""
    instance = api.load_instance(folder).under(model)
    with printed_notes() as notes:
        plan = read_plan(Upload.from_path(plan_file), instance, notes)
    figures = api.score(instance, plan)
    warn_about_driving(instance, plan)
    print(json.dumps(figures.to_json()) if as_json else describe(instance, figures))


def describe(instance: Instance, figures: Figures) -> str:
    if not isinstance(figures, StreetFigures):
        share = percent(instance.share(figures.collected_m3))
        return (
            f"cost {figures.cost:,.0f}, mean walk {figures.mean_walk_m:.2f} m, "
            f"{figures.collected_m3:,.2f} m³ collected ({share}), truck stops {figures.stops:,}."
        )
    money = f"{printable(instance.currency)} {figures.yearly_cost:,.0f}".strip()
    return (
        f"{money} a year, mean walk {figures.mean_walk_m:.2f} m, "
        f"overflow {instance.overflow_share(figures.collected_m3):.2%}, "
        f"truck stops {figures.stops:,}, {figures.truck_hours:.2f} h a round."
    )


def warn_about_driving(instance: Instance, *plans: Plan) -> None:
    """Say when driving is left out, or the truck cannot reach or leave a stop of these plans."""
    if instance.model != "street":
        return
    if instance.roads is None:
        stderr.print("Warning: this instance has no roads, so driving is left out of the cost.")
        return
    messages = (message for plan in plans for message in routing.route(instance, plan).messages)
    for text in dict.fromkeys(map(str, messages)):
        stderr.print(f"Warning: {printable(text)}")
