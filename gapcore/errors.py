"""The errors that a person can act on. Anything else is a bug."""

from gapcore.messages import Message, msg


class GapError(Exception):
    """Bad input or an outside failure, with a sentence that names the cause."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message

    def in_file(self, name: str) -> "GapError":
        return GapError(msg("{name}: {fault}", name=name, fault=self.message))


class CancelledError(Exception):
    """The work was cancelled, and has nothing to keep."""
