"""Work for a child process, which must be able to import it."""

import os
import threading

from gapcore.errors import GapError
from gapcore.messages import Message


def finish(progress):
    print("noise from a library")
    progress.report(0.5, Message("Half"))
    return os.getpid()


def refuse(_):
    raise GapError(Message("No such file"))


def die(_):
    os._exit(9)


def hang(progress):
    progress.report(0.0, Message(str(os.getpid())))
    threading.Event().wait()
