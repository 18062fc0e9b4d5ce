import errno
import gc
import os
import random
import subprocess
import sys
import time
import weakref

import pytest

from gapcore.paths import work_dir
from gapcore.workspace.registry import GRACE_SECONDS, KEEP_DAYS, MAX_ABSENT_IN_MEMORY
from gapcore.workspace.snapshot import REOPEN
from tests.support.instances import town
from tests.support.workspaces import (
    STREET,
    HeldSearches,
    Registry,
    change,
    idle,
    opened,
    until,
    with_roads,
)


def with_a_pin(registry, token, area=STREET):
    opened(registry.workspace(token), area, key=None).project.pin()
    return registry.saved(token)


def files():
    return sorted(path for path in work_dir().rglob("*") if path.is_file())


def age(days):
    for path in work_dir().rglob("*"):
        os.utime(path, (time.time() - days * 86_400,) * 2)


def test_a_token_finds_all_its_work_after_a_restart_and_nobody_elses(registry):
    with_a_pin(registry, "ann's token")
    ann = opened(registry.workspace("ann's token"), with_roads(town()), key=None)
    project = idle(change(ann, max_moves=3)).project
    project.pin()
    project.adopt(project.scenario.baseline_plan)
    ann.view |= {"language": "es", "sites": ("own", ["s1"]), "memo": {"flows": object()}}
    registry.saved("ann's token")

    restarted = Registry()
    again = restarted.workspace("ann's token")
    assert list(again.projects) == list(ann.projects)
    for name in ("settings", "selection", "pins", "edits"):
        assert getattr(again.project, name) == getattr(project, name)
    assert [result.front.plans for result in again.project.results.values()] == [
        result.front.plans for result in project.results.values()
    ]
    assert again.view == {"language": "es", "sites": ("own", ["s1"])}
    assert not again.jobs.busy
    assert restarted.workspace("bob's token").project is None
    assert not any("ann's token" in f"{path}{path.read_bytes()}" for path in files())


def test_a_crowd_of_absent_visitors_frees_memory_and_loses_nothing(registry):
    tokens = [f"token {number}" for number in range(MAX_ABSENT_IN_MEMORY + 5)]
    first = weakref.ref(with_a_pin(registry, tokens[0]).workspace)
    for token in tokens[1:]:
        registry.later(1)
        with_a_pin(registry, token)
    registry.later(GRACE_SECONDS + 1)
    gc.collect()
    assert first() is None
    assert [len(registry.workspace(token).project.pins) for token in tokens] == [1] * len(tokens)
    assert len(list(work_dir().glob("parts/*"))) == 2  # one area and one front for them all


def test_a_search_that_a_restart_cut_short_starts_again(registry, monkeypatch):
    ann, held = opened(registry.workspace("ann"), key=None), HeldSearches(monkeypatch)
    until(change(ann, max_moves=1), lambda: ann.project.front)
    registry.saved("ann")
    held.finish.set()
    again = idle(Registry().workspace("ann")).project
    assert (again.settings.max_moves, again.result.complete) == (1, True)


def test_an_untouched_area_is_opened_again_from_the_picker(registry, listed):
    registry.workspace("ann").open_listed(listed)
    idle(registry.workspace("ann"))
    registry.saved("ann")
    again = Registry().workspace("ann")
    assert (again.project, again.view[REOPEN]) == (None, listed.key)


def test_start_afresh_deletes_only_that_visitors_files(registry):
    with_a_pin(registry, "bob")
    bobs, ann = files(), with_a_pin(registry, "ann", town())
    (ann.workspace.folder / "city").mkdir(parents=True)
    (ann.workspace.folder / "city" / "city.toml").touch()
    ann.start_afresh()
    assert (ann.workspace.project, files()) == (None, bobs)


def test_work_is_deleted_only_after_its_days(registry):
    with_a_pin(registry, "ann")
    kept = files()
    age(KEEP_DAYS - 1)
    Registry().maintain_store()
    assert files() == kept
    age(KEEP_DAYS + 1)
    registry.maintain_store()  # on which she is still present
    assert files() == kept
    age(KEEP_DAYS + 1)
    Registry().maintain_store()
    assert files() == []


def test_a_full_disk_warns_and_keeps_the_work_until_there_is_room(registry, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    project = with_a_pin(registry, "ann").workspace.project
    with monkeypatch.context() as disk:
        disk.setattr(os, "fsync", full)
        project.adopt(project.scenario.baseline_plan)
        assert "No space left" in str(registry.saved("ann").saver.failure)
        assert str(work_dir()) not in str(registry.saved("ann").saver.failure)
        earlier = Registry().workspace("ann").project
        assert (len(earlier.pins), earlier.edits) == (1, [])
        registry.later(10**6)
        gc.collect()
    registry.maintain_store()
    assert registry.saved("ann").saver.failure is None
    assert Registry().workspace("ann").project.edits == project.edits != []


def test_the_limit_refuses_new_work_and_deletes_nobodys(registry):
    with_a_pin(registry, "ann")
    registry.store.limit_mb = (registry.store.size() + 100) / 2**20
    assert "set aside" in str(with_a_pin(registry, "bob", town()).saver.failure)
    assert Registry().workspace("ann").project.pins


@pytest.mark.parametrize("pattern", ["visitors/*", "parts/*"])
def test_damaged_work_is_reported_and_not_overwritten(registry, pattern):
    with_a_pin(registry, "ann")
    path = max(work_dir().glob(pattern), key=lambda path: path.stat().st_size)
    path.write_bytes(path.read_bytes()[:-20])
    (record,) = (path.read_bytes() for path in work_dir().glob("visitors/*"))
    restarted = Registry()
    assert "could not be read" in str(restarted.workspace("ann").notice)
    with_a_pin(restarted, "ann")
    assert record in [path.read_bytes() for path in files()]
    assert Registry().workspace("ann").project.pins


def test_a_server_killed_while_it_writes_leaves_the_last_change_or_the_next(registry):
    with_a_pin(registry, "ann", town())
    rng = random.Random(0)
    command = [sys.executable, "-m", "tests.support.endless_saves", "ann"]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
    ) as forks:
        for _ in range(12):
            print(rng.uniform(0, 0.03), file=forks.stdin, flush=True)
            confirmed = int(forks.stdout.readline())
            workspace = Registry().workspace("ann")
            assert workspace.notice is None
            assert workspace.view["change"] in (confirmed, confirmed + 1)
            assert workspace.project.area.name == f"Change {workspace.view['change']}"
            assert workspace.project.pins
            assert workspace.project.result.complete
