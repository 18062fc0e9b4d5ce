"""Failures that a screen answers with a question of its own."""

from gapcore.errors import GapError


class ResidentsUnknownError(GapError):
    """Nothing tells how many people live in the area: ask for the number."""


class DownloadError(GapError):
    """A service gave no usable answer: offer to try again, or to upload a file."""


class ContainersDownloadError(DownloadError):
    """The city's list of containers could not be fetched: offer to upload it, or to go without."""
