"""Decides which of a browser's polls are answered. Streamlit would answer them all, and so:

- Each answer makes the browser go over the whole page. A slow one falls ever further behind.
- A poll that arrives just after a run has ended, while a busy server has yet to send that run's
  output, makes Streamlit discard the output. The page stays half drawn, and may never poll again.
"""

from collections.abc import Callable

import streamlit as st
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession

_TEST = "poll-test"
_request_rerun = AppSession.request_rerun


def answer_only_if(has_news: Callable[[], bool]) -> None:
    """For this tab, from now on. `has_news` runs on the server's thread, so keep it quick."""
    AppSession.request_rerun = _request_if_needed  # type: ignore[method-assign]
    st.session_state[_TEST] = has_news


def _request_if_needed(self: AppSession, client_state: ClientState | None) -> None:
    state, is_poll = self.session_state, client_state and client_state.is_auto_rerun
    if is_poll and (self._scriptrunner or (_TEST in state and not state[_TEST]())):
        return
    _request_rerun(self, client_state)
