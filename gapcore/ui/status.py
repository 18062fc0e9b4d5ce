"""Progress of the background jobs, and the redraw when they have news."""

import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import streamlit as st

from gapcore.jobs import Job
from gapcore.messages import Message, msg
from gapcore.ui.visit import Visit
from gapcore.workspace.compiling import is_compiling
from gapcore.workspace.errands import Errands, Purpose

_POLL_SECONDS = 0.5
_QUEUED_POLL_SECONDS = 2.0
_GROWTH_SECONDS = 1.0  # a growing front is redrawn no more often than this


def reserve(*purposes: Purpose) -> None:
    """Keep a place for the first of these jobs that is under way. Every page does so once."""
    st.session_state["status-place"] = (st.container(key="status"), purposes)


def show(visit: Visit) -> None:
    """Fill that place. It comes last, since any part of the page may have started a job."""
    place, purposes = st.session_state.pop("status-place")
    errands = visit.workspace.errands
    drawn_at, first = time.monotonic(), True
    had_plans = bool(visit.workspace.project and visit.workspace.project.result)

    @st.fragment(run_every=_poll_seconds(errands, purposes))
    def watch() -> None:
        nonlocal first
        due = not had_plans or time.monotonic() - drawn_at > _GROWTH_SECONDS
        acted = st.session_state.pop("acted", False)
        if not first and (acted or errands.has_news(partial=due)):
            st.rerun()
        first = False
        if job := next(filter(None, map(errands.running, purposes)), None):
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.progress(job.progress.fraction, visit.label(_stage(job)))
                visit.button(msg("Cancel"), "cancel", job.cancel)

    with place:
        watch()


def show_trouble(visit: Visit, *purposes: Purpose) -> Any:
    """Why the last action or job failed. Returns the place, for buttons that lead on."""
    workspace = visit.workspace
    place = st.container(key="trouble")
    with place:
        if workspace.notice:
            _closable(visit, workspace.notice, "notice", lambda: None)
        if "solve" in purposes and workspace.project and (conflict := workspace.conflict):
            visit.say(msg("The rules conflict. {reason}", reason=conflict), "error")
        for purpose in purposes:
            if (job := workspace.errands.latest(purpose)) and job.error:
                _closable(visit, job.error, purpose, partial(workspace.errands.drop, purpose))
    return place


def _closable(visit: Visit, error: Message, name: str, close: Callable[[], object]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        visit.say(error, "error")
        visit.button(msg("Close"), f"close-{name}", close)


def _poll_seconds(errands: Errands, purposes: Sequence[Purpose]) -> float | None:
    if not errands.busy:
        return None
    queued = any(job.place for job in filter(None, map(errands.running, purposes)))
    return _QUEUED_POLL_SECONDS if queued else _POLL_SECONDS


def _stage(job: Job[object]) -> Message:
    if place := job.place:
        return msg("Waiting: number {place} in the queue", place=place)
    if job.progress.cancelled:
        return msg("Stopping…")
    if is_compiling():
        return msg("First start: preparing the solver. This wait happens only once.")
    return job.progress.stage or msg("Working…")
