"""Keeps a poll from wiping out the answer to a click.

A poll that arrives just after a run has ended, while a busy server has yet to send that run's
output, makes Streamlit start a new runner and discard the output. The page then stays half drawn,
and may never poll again. So such a poll is skipped: the next one is due in a moment.
"""

from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.runtime.app_session import AppSession

_request_rerun = AppSession.request_rerun


def skip_while_running() -> None:
    AppSession.request_rerun = _request_unless_running  # type: ignore[method-assign]


def _request_unless_running(self: AppSession, client_state: ClientState | None) -> None:
    if not (client_state and client_state.is_auto_rerun and self._scriptrunner):
        _request_rerun(self, client_state)
