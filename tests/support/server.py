"""The dashboard on loopback, started as a user starts it."""

import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager


@contextmanager
def dashboard(folder, *arguments, environment=None, program=None, port_flag="--port", port=0):
    """Yields the server's process, with its `port`, its `url`, and its `log` and `work` paths."""
    with socket.create_server(("127.0.0.1", port)) as free:
        port = free.getsockname()[1]
    variables = {
        "GAP_PLANNER_OFFLINE": "1",
        "GAP_PLANNER_TILE_URL": "off",
        "GAP_PLANNER_CACHE": str(folder / "cache"),
        "GAP_PLANNER_WORK": str(folder / "work"),
        "STREAMLIT_SERVER_HEADLESS": "true",
    }
    command = [*(program or [sys.executable, "-m", "gapcore"]), *arguments, port_flag, port]
    with (folder / "server.log").open("w") as log:
        server = subprocess.Popen(
            list(map(str, command)),
            cwd=folder,
            env=os.environ | variables | (environment or {}),
            stdout=log,
            stderr=log,
        )
    server.port, server.url, server.log = port, f"http://localhost:{port}", folder / "server.log"
    server.work = folder / "work"
    try:
        _wait_for(server)
        yield server
    finally:
        server.kill()
        server.wait()


def _wait_for(server):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    for _ in range(1200):
        assert server.poll() is None, server.log.read_text()
        try:
            return direct.open(f"{server.url}/_stcore/health").close()
        except OSError:
            time.sleep(0.05)
    raise TimeoutError(server.log.read_text())
