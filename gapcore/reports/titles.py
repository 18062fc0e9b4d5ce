"""The names of the models, tasks, picks and figures."""

import itertools

from gapcore.messages import Message, Text, msg
from gapcore.model import Instance
from gapcore.planning.changes import Task
from gapcore.planning.fairness import band_edges_m
from gapcore.planning.scenario import Scenario
from gapcore.planning.tasks import TaskName

MODEL_TITLES = {"street": msg("Street model"), "paper": msg("The paper's model")}
TASK_TITLES: dict[TaskName, Message] = {
    "move": msg("Move a few"),
    "add": msg("Add some"),
    "redesign": msg("Redesign"),
}
PICK_TITLES = {
    "today-budget": msg("Shortest walk"),
    "least-cost": msg("Least cost"),
    "least-overflow": msg("Least overflow"),
    "compromise": msg("Compromise"),
}
OBJECTIVE_TITLES = {
    "walk": msg("Shortest mean walk"),
    "even": msg("Even walks: long ones weigh more"),
    "paper": msg("The paper's sum of distances"),
}
ACTION_TITLES = {"move": msg("Move"), "add": msg("Add"), "remove": msg("Remove")}


def baseline_title(scenario: Scenario) -> Message:
    return msg("Today") if scenario.has_today else msg("Rule of thumb")


def baseline_phrase(scenario: Scenario) -> Message:
    return msg("today's layout") if scenario.has_today else msg("a rule-of-thumb layout")


def cost_title(instance: Instance) -> Message:
    return msg("Cost a year") if instance.model == "street" else msg("Cost of the bins")


def waste_title(instance: Instance) -> Message:
    return msg("Overflow") if instance.model == "street" else msg("Waste collected")


def band_titles(instance: Instance) -> list[Text]:
    """Return the names of the bands of walks. The last is beyond the walking norm."""
    edges = band_edges_m(instance)
    within = [f"{low:.0f}–{high:.0f} m" for low, high in itertools.pairwise((0, *edges))]
    return [*within, msg("over {norm:,.0f} m", norm=edges[-1])]


def action_title(task: Task) -> Message:
    if task.held:
        return msg("Lift and hold") if task.action == "remove" else msg("Set down the one held")
    return ACTION_TITLES[task.action]


def task_hint(scenario: Scenario, task: TaskName) -> Message:
    if task == "move":
        return msg("Move up to this many of today's containers, and buy none.")
    if task == "redesign":
        return msg("Choose the number of containers and their places afresh.")
    if scenario.has_today:
        return msg("Keep every container where it is, and buy up to this many more.")
    return msg("Buy up to this many containers.")


def pick_title(scenario: Scenario, pick: str) -> Message:
    if (scenario.instance.model, pick) == ("paper", "least-overflow"):
        return msg("Collects all")
    return PICK_TITLES[pick]


def pick_hint(scenario: Scenario, pick: str) -> Message:
    """Return what a pick promises."""
    street = scenario.instance.model == "street"
    if pick == "compromise":
        return msg("The plan nearest to the best of every figure at once.")
    if pick == "least-overflow" and not street:
        return msg("The cheapest plan that collects all the waste within reach.")
    worse = {
        "least-cost": msg("higher cost") if scenario.pick_budget is None else None,
        "today-budget": msg("longer walk"),
        "least-overflow": msg("more overflow") if street else msg("more waste left"),
    }
    one, *other = (text for name, text in worse.items() if text and name != pick)
    title, baseline = (
        PICK_TITLES[pick],
        msg("today") if scenario.has_today else msg("the rule of thumb"),
    )
    if not other:
        return msg("{pick}, with no {one} than {baseline}.", pick=title, one=one, baseline=baseline)
    return msg(
        "{pick}, with no {one} and no {other} than {baseline}.",
        pick=title,
        one=one,
        other=other[0],
        baseline=baseline,
    )


def both(one: Message, other: Message) -> Message:
    return msg("{one} and {other}", one=one, other=other)
