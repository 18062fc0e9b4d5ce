import os

import psutil
import pytest

from gapcore.batch.child import in_child_process
from gapcore.errors import CancelledError, GapError
from gapcore.progress import Progress
from tests.support import child_work


def test_a_child_reports_its_progress_and_returns_its_result():
    seen = []
    progress = Progress(lambda now: seen.append((now.fraction, str(now.stage))))
    assert in_child_process(child_work.finish, progress) not in (None, os.getpid())
    assert seen == [(0.5, "Half")]


@pytest.mark.parametrize(
    ("work", "cause"), [(child_work.refuse, "No such file"), (child_work.die, "lack of memory")]
)
def test_a_failure_in_the_child_is_a_sentence(work, cause):
    with pytest.raises(GapError, match=cause):
        in_child_process(work, Progress())


def test_cancel_ends_a_child_that_never_looks():
    progress = Progress(Progress.cancel)
    with pytest.raises(CancelledError):
        in_child_process(child_work.hang, progress)
    assert not psutil.pid_exists(int(progress.stage.text))
