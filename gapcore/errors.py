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


class ResidentsUnknownError(GapError):
    """Nothing tells how many people live in the area: ask for the number."""


class DownloadError(GapError):
    """A service gave no usable answer: offer to try again, or to upload a file."""


class ContainersDownloadError(DownloadError):
    """The city's list of containers could not be fetched: offer to upload it, or to go without."""
