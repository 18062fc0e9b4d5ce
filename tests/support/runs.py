"""Follows a tab's connection, to know whether the server has answered the last action."""

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg


class Runs:
    def __init__(self, page):
        self.asked = 0  # the actions sent so far
        self._state = "answered"
        page.on("websocket", self._follow)

    @property
    def answered(self):
        return self._state == "answered"

    def _follow(self, socket):
        self._state = "answered"
        socket.on("framesent", self._sent)
        socket.on("framereceived", self._received)

    def _sent(self, frame):
        message = BackMsg.FromString(frame)
        if message.HasField("rerun_script") and not message.rerun_script.is_auto_rerun:
            self.asked += 1
            self._state = "asked"

    def _received(self, frame):
        message = ForwardMsg.FromString(frame)
        if message.HasField("new_session"):
            self._state = "running"
        elif self._state == "running" and message.HasField("script_finished"):
            early = message.script_finished == ForwardMsg.FINISHED_EARLY_FOR_RERUN
            self._state = "asked" if early else "answered"
