"""The `bound` command: a lower bound on the walk."""

import json
import math
from typing import Annotated, Any, Literal

import typer

from gapcore.api import load_instance
from gapcore.cli.console import progress_bar
from gapcore.cli.options import (
    AsJson,
    Bins,
    InstanceFolder,
    MaxMoves,
    MaxNew,
    MaxOverflow,
    Model,
    Seconds,
    bin_names,
)
from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.model import Rules
from gapcore.model.conflicts import check_rules
from gapcore.solvers import Options, Problem
from gapcore.solvers.bound import bound_walk

_RELAXATION = msg("This bounds a relaxation of the street model: capacity ignored, no driving.")


def command(
    folder: InstanceFolder,
    budget: Annotated[
        float, typer.Option(help="The most that a plan may cost; a year, in the street model.")
    ],
    share: Annotated[
        float,
        typer.Option(
            help="The least share of the reachable waste that it must collect; in the street "
            "model, that must have a bin in reach."
        ),
    ] = 0.999,
    model: Model = None,
    objective: Annotated[
        Literal["walk", "even"], typer.Option(help="The mean walk, or the root-mean-square walk.")
    ] = "walk",
    bins: Bins = None,
    max_moves: MaxMoves = None,
    max_new: MaxNew = None,
    max_overflow: MaxOverflow = None,
    seconds: Seconds = None,
    as_json: AsJson = False,
) -> None:
    """Print a walk that no plan within a budget can beat."""
    if not 0 < share <= 1:
        raise GapError(msg("The share must be above 0 and at most 1, not {x:g}.", x=share))
    options, instance = Options(seconds=seconds), load_instance(folder).under(model)
    rules = Rules(
        bins=bin_names(bins),
        budget=budget,
        max_moves=max_moves,
        max_new=max_new,
        max_overflow=max_overflow,
    )
    check_rules(instance, rules)
    least_m3 = max(share * instance.reachable_m3, rules.least_m3(instance))
    street, rms = instance.model == "street", objective == "even"
    with progress_bar(str(msg("Checking how short the walk can be"))) as progress:
        problem = Problem(instance, rules)
        bound = bound_walk(
            problem, budget, least_m3, rms=rms, seconds=options.seconds, progress=progress
        )
    if bound.walk_m is None and bound.finished:
        raise GapError(_impossible(budget, least_m3, street=street))
    walk_m = bound.walk_m or 0.0
    if as_json:
        answer: dict[str, Any] = {"bound_walk_m": walk_m, "finished": bound.finished}
        if rms:
            answer["objective"] = objective
        if street:
            answer |= {"model": instance.model, "relaxation": str(_RELAXATION)}
        print(json.dumps(answer))
        return
    sentence = _proof(budget, least_m3, walk_m, street=street, rms=rms)
    if not bound.finished:
        sentence = msg(
            "{proof} The check ran out of time, so the true limit may be higher.", proof=sentence
        )
    print(sentence)
    if street:
        print(_RELAXATION)


def _impossible(budget: float, least_m3: float, *, street: bool) -> Message:
    values = {"budget": budget, "least": least_m3}
    if street:
        return msg(
            "No plan that costs at most {budget:,.0f} a year can put a bin in reach of "
            "{least:,.1f} m³.",
            **values,
        )
    return msg("No plan that costs at most {budget:,.0f} can collect {least:,.1f} m³.", **values)


def _proof(budget: float, least_m3: float, walk_m: float, *, street: bool, rms: bool) -> Message:
    values = {
        "budget": budget,
        "least": least_m3,
        "measure": msg("the root-mean-square walk") if rms else msg("the walk"),
        "walk": math.floor(walk_m * 100) / 100,
    }
    if street:
        return msg(
            "No plan that costs at most {budget:,.0f} a year and has a bin in reach of "
            "{least:,.1f} m³ can get {measure} below {walk:,.2f} m.",
            **values,
        )
    return msg(
        "No plan that costs at most {budget:,.0f} and collects {least:,.1f} m³ can get {measure} "
        "below {walk:,.2f} m.",
        **values,
    )
