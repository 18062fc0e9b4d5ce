"""Lets the dashboard's page runs take turns, first come first served, ahead of background work.

Threads share one interpreter, so runs that overlap all finish as late as the last, and later
still for handing the interpreter back and forth.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

_LONGEST_TURN_S = 0.5  # a slower run goes on, but holds nobody up
_changed = threading.Condition()


@dataclass(eq=False)
class _Turn:
    started: float | None = None
    thread: int = field(default_factory=threading.get_ident)

    @property
    def blocks(self) -> bool:
        return self.started is None or time.monotonic() - self.started < _LONGEST_TURN_S


_turns: list[_Turn] = []


def taken() -> bool:
    """Whether a run that began now would have to wait."""
    return any(turn.blocks for turn in list(_turns))


def give_way() -> None:
    """Pause background work while pages are being drawn, for one turn's length at most."""
    if taken() and all(turn.thread != threading.get_ident() for turn in list(_turns)):
        with _changed:
            _changed.wait_for(lambda: not taken(), _LONGEST_TURN_S)


@contextmanager
def turn() -> Iterator[None]:
    own = _Turn()
    with _changed:
        _turns.append(own)
        while any(earlier.blocks for earlier in _turns[: _turns.index(own)]):
            _changed.wait(_LONGEST_TURN_S / 10)
        own.started = time.monotonic()
    try:
        yield
    finally:
        with _changed:
            _turns.remove(own)
            _changed.notify_all()
