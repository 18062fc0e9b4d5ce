"""Whether numba is compiling, which happens once after installing and is worth explaining."""

import time

from numba.core import event

_PAUSE_SECONDS = 1.5  # between two kernels of one compile


class _Listener(event.Listener):
    depth = 0
    ended = -float("inf")

    def on_start(self, _: event.Event) -> None:
        self.depth += 1

    def on_end(self, _: event.Event) -> None:
        self.depth -= 1
        self.ended = time.monotonic()


_listener = _Listener()
event.register("numba:compile", _listener)


def is_compiling() -> bool:
    return _listener.depth > 0 or time.monotonic() - _listener.ended < _PAUSE_SECONDS
