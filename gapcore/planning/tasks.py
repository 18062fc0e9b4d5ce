"""The official's three tasks. Each is a pair of limits, on moves and on new containers."""

from typing import Literal

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Instance

TaskName = Literal["move", "add", "redesign"]

_USUAL_MOVES, _USUAL_NEW = 10, 5


def tasks_for(instance: Instance) -> tuple[TaskName, ...]:
    """Return the tasks that an area offers: nothing can be moved where nothing stands."""
    return ("add", "redesign") if instance.today is None else ("move", "add", "redesign")


def task_limits(
    instance: Instance, task: TaskName, number: int | None = None
) -> tuple[int | None, int | None]:
    """Return a task's `max_moves` and `max_new`. With no number, it gets a usual one."""
    if task == "redesign":
        return None, None
    if task not in tasks_for(instance):
        raise GapError(msg("This area has no containers today, so there are none to move."))
    if number is not None and number < 1:
        raise GapError(msg("The number of containers must be at least 1."))
    if task == "add" or instance.today is None:
        return 0, number or _USUAL_NEW
    return number or max(min(_USUAL_MOVES, int(instance.today.counts.sum())), 1), 0


def task_of(max_moves: int | None, max_new: int | None) -> TaskName:
    """Return the task that a pair of limits amounts to."""
    if max_new == 0 and max_moves is not None:
        return "move"
    return "add" if max_new and max_moves == 0 else "redesign"
