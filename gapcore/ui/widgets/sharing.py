"""The link to the present view, and what the server keeps of the visitor's work."""

import streamlit as st

from gapcore.messages import msg, plural
from gapcore.planning.project import Project
from gapcore.ui._streamlit import assets
from gapcore.ui.widgets.context import PageContext
from gapcore.workspace import keys, links
from gapcore.workspace.registry import Visitor


def show(context: PageContext, project: Project | None) -> None:
    if project:
        _link(context)
    _start_afresh(context, st.session_state["visitor"])


def _link(context: PageContext) -> None:
    workspace = context.workspace
    query = links.query_of(workspace)
    if not query:
        context.say(
            msg("Only you can see this area. Anyone who has its link gets a copy of its data."),
            "small",
        )
        title, icon = msg("Share by link"), ":material/link:"
        context.button(title, "share", links.share, workspace, icon=icon, width="stretch")
        return
    label = msg("This link opens the same view for others, as their own copy.")
    words = {
        "label": label,
        "copy": msg("Copy link"),
        "copied": msg("Copied"),
        "local": msg("This address works only on this computer."),
    }
    context.say(label, "small")
    data = {"query": query, **{name: context.text(text) for name, text in words.items()}}
    assets.component("link")(key="link-field", data=data)
    if keys.is_private(workspace.key or ""):
        context.button(
            msg("Stop sharing"), "stop-sharing", links.stop_sharing, workspace, type="tertiary"
        )


def _start_afresh(context: PageContext, visitor: Visitor) -> None:
    def ask(asking: bool) -> None:
        st.session_state["afresh-asked"] = asking

    def erase() -> None:
        ask(False)
        visitor.start_afresh()
        context.close_panels()

    if st.session_state.get("afresh-asked"):
        context.say(msg("Delete all your areas, pins and edits from this server?"), "warning")
        with st.container(horizontal=True, gap="xsmall"):
            context.button(msg("Delete my work"), "afresh-yes", erase, type="primary")
            context.button(msg("Keep it"), "afresh-no", ask, False)
        return
    kept = plural(
        "Your work is kept for this browser until {count} day after your last visit.",
        "Your work is kept for this browser until {count} days after your last visit.",
        visitor.saver.keep_days,
    )
    context.say(kept, "small")
    icon = ":material/restart_alt:"
    context.button(msg("Start afresh"), "afresh", ask, True, icon=icon, width="stretch")
