"""Progress on standard error, so that standard output holds results alone."""

from collections.abc import Iterator
from contextlib import contextmanager

from rich import progress as bars
from rich.console import Console

from gapcore.messages import Message, printable
from gapcore.progress import Progress

stderr = Console(stderr=True, markup=False, highlight=False, soft_wrap=True)


@contextmanager
def printed_notes() -> Iterator[list[Message]]:
    """A list for a reader's notes, which are printed once it is done."""
    notes: list[Message] = []
    yield notes
    for note in notes:
        stderr.print(printable(str(note)))


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on a terminal; elsewhere, a line for each new stage."""
    columns = (
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TimeElapsedColumn(),
    )
    with bars.Progress(*columns, console=stderr, disable=not stderr.is_terminal) as bar:
        task = bar.add_task(title, total=1.0)

        def show(progress: Progress) -> None:
            stage = str(progress.stage or title)
            if not stderr.is_terminal and stage != bar.tasks[0].description:
                stderr.print(stage)
            bar.update(task, completed=progress.fraction, description=stage)

        yield Progress(show)
