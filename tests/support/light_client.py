"""A visitor without a browser: it speaks Streamlit's protocol, polls as a page does, and clicks."""

import asyncio
import json
import re
import secrets
import time

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.asyncio.client import connect

_CLICK_S, _SEARCH_S = 15, 300
_FAULT = re.compile(r'class="gap-error"[^>]*>([^<]*)')


class LightClient:
    def __init__(self):
        self.components = {}  # by key: the id and data of each, as the last whole page had them
        self.faults = []
        self.pages = 0
        self._drawing, self._page_hash, self._poll = {}, "", None
        self._drawn = asyncio.Condition()

    async def open(self, url, query):
        address = f"{url.replace('http', 'ws', 1)}/_stcore/stream"
        self._socket = await connect(address, proxy=None, max_size=None, ping_interval=None)
        self._tasks = [asyncio.create_task(job()) for job in (self._listen, self._keep_polling)]
        await self._ask()
        await self.until(lambda: "identity" in self.components)
        await self._trigger("identity", "hello", {"token": secrets.token_hex(20), "query": query})

    async def close(self):
        for task in self._tasks:
            if task.done():
                self.faults.append(f"lost its connection: {task.exception()}")
            task.cancel()
        await self._socket.close()

    @property
    def polling(self):
        """Whether the page is waiting for a job."""
        return self._poll is not None

    def data(self, key):
        return json.loads(self.components[key][1]) if key in self.components else {}

    @property
    def plans(self):
        """The ids of the chart's plans, without the chosen one."""
        chart = self.data("front")
        traces = json.loads(chart["figure"])["data"] if chart.get("selected") else []
        discs = (trace for trace in traces if trace.get("marker", {}).get("symbol") != "diamond")
        ids = [row[0] for trace in discs for row in trace.get("customdata", ())]
        return [each for each in ids if each != chart["selected"]["id"]]

    async def choose(self, key, chosen):
        """Click in a chart. Return the seconds until a whole page shows the choice."""

        def shown():
            selected = self.data(key).get("selected")
            return chosen == (selected["id"] if isinstance(selected, dict) else selected)

        began = time.perf_counter()
        await self._trigger(key, "chosen", chosen)
        try:
            await self.until(shown, _CLICK_S)
        except TimeoutError:
            self.faults.append(f"nothing came of a click in {key}")
        return time.perf_counter() - began

    async def until(self, holds, seconds=_SEARCH_S):
        async with asyncio.timeout(seconds), self._drawn:
            await self._drawn.wait_for(holds)

    async def _trigger(self, key, event, value):
        widget = {
            "id": f"$$STREAMLIT_INTERNAL_KEY_{self.components[key][0]}__events",
            "json_trigger_value": json.dumps([{"event": event, "value": value}]),
        }
        await self._ask(widget_states={"widgets": [widget]})

    async def _ask(self, **state):
        message = BackMsg(rerun_script={"page_script_hash": self._page_hash, **state})
        await self._socket.send(message.SerializeToString())

    async def _keep_polling(self):
        while True:
            await asyncio.sleep(self._poll.interval if self._poll else 0.1)
            if self._poll:
                await self._ask(is_auto_rerun=True, fragment_id=self._poll.fragment_id)

    async def _listen(self):
        async for frame in self._socket:
            message = ForwardMsg.FromString(frame)
            kind = message.WhichOneof("type")
            if kind == "new_session" and not message.metadata.run.fragment_ids:
                self._drawing, self._poll = {}, None
            elif kind == "navigation":
                self._page_hash = message.navigation.page_script_hash
            elif kind == "auto_rerun":
                self._poll = message.auto_rerun
            elif kind == "delta":
                self._note(message.delta.new_element)
            elif kind == "script_finished" and not message.script_finished:
                async with self._drawn:
                    self.components, self.pages = self._drawing, self.pages + 1
                    self._drawn.notify_all()

    def _note(self, element):
        if element.HasField("bidi_component"):
            component = element.bidi_component
            data = component.json or component.mixed.json
            self._drawing[component.id.split("-", 2)[2]] = (component.id, data)
        elif element.HasField("exception"):
            self.faults.append(f"exception: {element.exception.message}")
        else:
            self.faults += _FAULT.findall(element.html.body)
