import asyncio
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.runtime import Runtime, RuntimeConfig
from streamlit.runtime.app_session import AppSession
from streamlit.runtime.memory_media_file_storage import MemoryMediaFileStorage
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from gapcore.ui._streamlit import polls

PAGE = """
import streamlit as st
from gapcore.ui._streamlit import polls

{rule}
st.fragment(lambda: st.text("progress"), run_every=1)()
st.session_state["clicks"] = st.session_state.get("clicks", -1) + 1
st.text("%d clicks" % st.session_state["clicks"])
"""


class Tab:
    """Stands where the browser's connection would, so that the test decides what comes when."""

    client_context = None

    def __init__(self, runtime):
        self.received = []
        self.session = runtime._session_mgr.get_active_session_info(
            runtime.connect_session(self, {})
        ).session

    def write_forward_msg(self, message):
        self.received.append(message)

    def ask(self, **state):
        self.session.handle_backmsg(BackMsg(rerun_script=state))

    async def texts(self):
        while self.session._scriptrunner or len(self.session._browser_queue):
            await asyncio.sleep(0.01)
        await asyncio.sleep(0.05)
        return [text for m in self.received if (text := m.delta.new_element.text.body)]


async def click_then_poll_twice(page):
    files = MemoryMediaFileStorage("/media"), MemoryUploadedFileManager("/upload")
    runtime = Runtime(RuntimeConfig(str(page), *files))
    await runtime.start()
    tab = Tab(runtime)
    tab.ask()
    await tab.texts()
    poll = {"fragment_id": max(m.auto_rerun.fragment_id for m in tab.received)}
    tab.received.clear()

    tab.ask()
    tab.session._scriptrunner._script_thread.join()  # holds up the server, as a full room does
    for _ in range(2):
        tab.ask(is_auto_rerun=True, **poll)
        texts = await tab.texts()
    runtime.stop()
    await runtime.stopped
    return texts


@pytest.fixture
def texts_sent(tmp_path, monkeypatch):
    monkeypatch.setattr(Runtime, "_instance", None)
    monkeypatch.setattr(AppSession, "request_rerun", polls._request_rerun)
    # Streamlit runs a page as the main module, and leaves it there.
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])

    def run(rule):
        (tmp_path / "page.py").write_text(PAGE.format(rule=rule))
        # Playwright may have an event loop running on this thread.
        with ThreadPoolExecutor(1) as thread:
            return thread.submit(asyncio.run, click_then_poll_twice(tmp_path / "page.py")).result()

    return run


def test_a_click_is_answered_though_a_poll_follows_it(texts_sent):
    assert texts_sent("polls.answer_only_if(lambda: True)") == ["progress", "1 clicks", "progress"]


def test_a_poll_with_no_news_gets_no_answer(texts_sent):
    assert texts_sent("polls.answer_only_if(lambda: False)") == ["progress", "1 clicks"]


def test_streamlit_alone_loses_the_answer_to_that_click(texts_sent):
    """When an upgrade makes this fail, `polls.py` need no longer look for a runner."""
    assert texts_sent("") == ["progress", "progress"]
