"""Progress of the background jobs, and the redraw when they have news."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from gapcore import turns
from gapcore.messages import Message, msg
from gapcore.ui._streamlit import polls
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.compiling import is_compiling
from gapcore.workspace.jobs import JobKind
from gapcore.workspace.queue import Job
from gapcore.workspace.saver import Saver

_POLL_SECONDS = 0.3
_SAVE_SECONDS = 0.02  # a save that takes longer is polled for, in case it fails
_LONGEST_DELAY_SECONDS = 10.0
_BAR_STEPS = 40
_GROWTH_SECONDS = 1.0  # a growing front is redrawn no more often than this


class _Bar(NamedTuple):
    fraction: float
    stage: Message


def reserve(*kinds: JobKind) -> None:
    """Keep a place for the first of these jobs that is under way. Every page does so once."""
    st.session_state["status-place"] = (st.container(key="status"), kinds)


def show(context: PageContext, saver: Saver) -> None:
    """Fill that place. It comes last, since any part of the page may have started a job."""
    place, kinds = st.session_state.pop("status-place")
    jobs = context.workspace.jobs
    if saver.busy:
        saver.wait(_SAVE_SECONDS)
    saving, failure = saver.busy, saver.failure
    _warn_unsaved(context, failure)
    drawn_at = time.monotonic()
    had_plans = bool(context.workspace.project and context.workspace.project.result)
    bars: list[_Bar | None] = []  # the one on screen, once there has been a run

    def job() -> Job[Any] | None:
        return next(filter(None, map(jobs.running, kinds)), None)

    def activity() -> tuple[bool, ...]:
        return jobs.busy, job() is not None, saving and saver.busy

    was_active = activity()

    def outdated() -> bool:
        due = not had_plans or time.monotonic() - drawn_at > _GROWTH_SECONDS
        changed = activity() != was_active or saver.failure != failure
        return changed or jobs.has_news(partial=due, shown=kinds)

    @st.fragment(run_every=_POLL_SECONDS if saving or any(was_active) else None)
    def watch() -> None:
        acted = st.session_state.pop("acted", False)
        if bars and (acted or outdated()):
            st.rerun()
        running = job()
        bars[:] = [bar := _bar(running)]
        if running and bar:
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.progress(bar.fraction, context.label(bar.stage))
                context.button(msg("Cancel"), "cancel", running.cancel)

    def worth_answering() -> bool:
        """Clicks go first: while pages are being drawn, news waits for a later poll."""
        if turns.taken() and time.monotonic() - drawn_at < _LONGEST_DELAY_SECONDS:
            return False
        return outdated() or bars != [_bar(job())]

    polls.answer_only_if(worth_answering)
    with place:
        watch()


def show_trouble(context: PageContext, *kinds: JobKind) -> Any:
    """Why the last action or job failed. Returns the place, for buttons that lead on."""
    workspace = context.workspace
    st.session_state["trouble-place"] = place = st.container(key="trouble")
    with place:
        if workspace.notice:
            _closable(context, workspace.notice, "notice", lambda: None)
        if "solve" in kinds and workspace.project and (conflict := workspace.conflict):
            context.say(msg("The rules conflict. {reason}", reason=conflict), "error")
        for kind in kinds:
            if (job := workspace.jobs.latest(kind)) and job.error:
                _closable(context, job.error, kind, partial(workspace.jobs.drop, kind))
    return place


def _warn_unsaved(context: PageContext, failure: Message | None) -> None:
    place = st.session_state.pop("trouble-place", None)
    if failure:
        warning = msg(
            "Your latest work is not saved on the server. {reason} You can go on, but use Save "
            "project to keep a copy.",
            reason=failure,
        )
        with place or st.container():
            context.say(warning, "warning")


def _closable(context: PageContext, error: Message, name: str, close: Callable[[], object]) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        context.say(error, "error")
        context.button(msg("Close"), f"close-{name}", close)


def _bar(job: Job[Any] | None) -> _Bar | None:
    if job is None:
        return None
    return _Bar(round(job.progress.fraction * _BAR_STEPS) / _BAR_STEPS, _stage(job))


def _stage(job: Job[object]) -> Message:
    if place := job.place:
        return msg("Waiting: number {place} in the queue", place=place)
    if job.progress.cancelled:
        return msg("Stopping…")
    if is_compiling():
        return msg("First start: preparing the solver. This wait happens only once.")
    return job.progress.stage or msg("Working…")
