"""Progress reports and cancelling, for long work."""

import threading
from collections.abc import Callable
from typing import Any

from gapcore.errors import CancelledError
from gapcore.messages import Message


class Progress:
    """Written by the worker, read by anyone. `on_report` is called on the worker's thread."""

    def __init__(
        self,
        on_report: Callable[["Progress"], None] | None = None,
        cancel: threading.Event | None = None,
    ) -> None:
        self.fraction = 0.0
        self.stage: Message | None = None
        self.partial: Any = None  # the result so far, such as a growing front
        self._on_report = on_report
        self._cancel = cancel or threading.Event()

    def report(self, fraction: float, stage: Message | None = None, partial: Any = None) -> None:
        self.fraction = min(max(fraction, 0.0), 1.0)
        if stage is not None:
            self.stage = stage
        if partial is not None:
            self.partial = partial
        if self._on_report:
            self._on_report(self)

    def nested(self, on_report: Callable[["Progress"], None]) -> "Progress":
        """For one part of the work: it reports on its own, and is cancelled with the whole."""
        return Progress(on_report, self._cancel)

    def cancel(self) -> None:
        self._cancel.set()

    @property
    def cancelled(self) -> bool:
        return self._cancel.is_set()

    def raise_if_cancelled(self) -> None:
        if self.cancelled:
            raise CancelledError
