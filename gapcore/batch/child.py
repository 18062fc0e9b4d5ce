"""Run a long function in a child process, which holds neither the server's GIL nor its memory."""

import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from typing import IO, Any, TypeVar

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.progress import Progress

T = TypeVar("T")
_POLL_S = 0.1


def in_child_process(function: Callable[[Progress], T], progress: Progress) -> T:
    """Return `function(progress)`, which must pickle. Cancelling kills the child at once."""
    # Not multiprocessing, whose child would run Streamlit's page again as its main module.
    command = [sys.executable, "-P", "-m", __name__]
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(sys.path)}
    pipe, news = subprocess.PIPE, queue.SimpleQueue[tuple[Any, ...]]()
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, env=environment) as child:
        assert child.stdin is not None
        reader = threading.Thread(target=_read_news, args=(child.stdout, news), daemon=True)
        reader.start()
        try:
            with contextlib.suppress(OSError):  # a child that has died is reported below
                pickle.dump(function, child.stdin)
                child.stdin.flush()
            return _outcome(news, progress)
        finally:
            child.kill()
            reader.join()


def _read_news(stream: IO[bytes], news: queue.SimpleQueue[tuple[Any, ...]]) -> None:
    try:
        with contextlib.suppress(EOFError, pickle.UnpicklingError):
            while True:
                news.put(pickle.load(stream))
    finally:
        stopped = msg(
            "The calculation stopped before its end, perhaps for lack of memory. Try again: it "
            "goes on from the last step that was finished."
        )
        news.put(("error", stopped))


def _outcome(news: queue.SimpleQueue[tuple[Any, ...]], progress: Progress) -> Any:
    while True:
        progress.raise_if_cancelled()
        with contextlib.suppress(queue.Empty):
            kind, *values = news.get(timeout=_POLL_S)
            if kind == "result":
                return values[0]
            if kind == "error":
                raise GapError(values[0])
            progress.report(*values)


def _serve() -> None:
    # Whatever a library prints goes to standard error, and not among the news.
    news, lock = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)

    def send(*item: Any) -> None:
        with lock:
            pickle.dump(item, news)
            news.flush()

    def end_with_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    function = pickle.load(sys.stdin.buffer)
    threading.Thread(target=end_with_parent, daemon=True).start()
    try:
        send("result", function(Progress(lambda now: send("progress", now.fraction, now.stage))))
    except GapError as error:
        send("error", error.message)


if __name__ == "__main__":
    _serve()
