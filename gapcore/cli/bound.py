"""Prove how short the walk can be."""

import json
import math
from typing import Annotated

import typer

from gapcore.cli.console import progress_bar
from gapcore.cli.options import AsJson, Bins, InstanceFolder, MaxMoves, Seconds, bin_names
from gapcore.errors import GapError
from gapcore.formats.instance import read_instance
from gapcore.messages import msg
from gapcore.model import Rules
from gapcore.model.conflicts import check_rules
from gapcore.solvers import Options, Problem
from gapcore.solvers.bound import bound_walk


def command(
    folder: InstanceFolder,
    budget: Annotated[float, typer.Option(help="The most that a plan may cost.")],
    share: Annotated[
        float, typer.Option(help="The least share of the reachable waste that it must collect.")
    ] = 0.999,
    bins: Bins = None,
    max_moves: MaxMoves = None,
    seconds: Seconds = None,
    as_json: AsJson = False,
) -> None:
    """Print a mean walk that no plan within a budget can beat."""
    if not 0 < share <= 1:
        raise GapError(msg("The share must be above 0 and at most 1, not {x:g}.", x=share))
    options, instance = Options(seconds=seconds), read_instance(folder)
    rules = Rules(bins=bin_names(bins), budget=budget, max_moves=max_moves)
    check_rules(instance, rules)
    least_m3 = share * instance.reachable_m3
    with progress_bar(str(msg("Checking how short the walk can be"))) as progress:
        bound = bound_walk(
            Problem(instance, rules), budget, least_m3, seconds=options.seconds, progress=progress
        )
    if bound.walk_m is None and bound.finished:
        raise GapError(
            msg(
                "No plan that costs at most {budget:,.0f} can collect {least:,.1f} m³.",
                budget=budget,
                least=least_m3,
            )
        )
    walk_m = bound.walk_m or 0.0
    if as_json:
        print(json.dumps({"bound_walk_m": walk_m, "finished": bound.finished}))
        return
    sentence = msg(
        "No plan that costs at most {budget:,.0f} and collects {least:,.1f} m³ can get the walk "
        "below {walk:,.2f} m.",
        budget=budget,
        least=least_m3,
        walk=math.floor(walk_m * 100) / 100,
    )
    if not bound.finished:
        sentence = msg(
            "{proof} The check ran out of time, so the true limit may be higher.", proof=sentence
        )
    print(sentence)
