"""One request, run as a script in a process of its own: a job in, the reply or a fault out.

osmnx retries without end, keeps its settings in globals and replaces the process's DNS lookup, so
it never runs in the server. Only its public interface is used. This script imports nothing from
gapcore, and answers with one line of JSON followed by the reply's bytes.
"""

import contextlib
import gc
import io
import json
import os
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

import requests
import urllib3


class FaultError(Exception):
    """Its arguments are the kind of fault and, for a refusal, the status and any Retry-After."""


def main() -> None:
    gc.disable()  # it slows the imports, and the process is short-lived
    job = json.load(sys.stdin)
    # The parent enforces the deadline, unless it was itself killed.
    orphaned = threading.Timer(job["seconds"] + 5, os._exit, [1])
    orphaned.daemon = True
    orphaned.start()
    fault: tuple[Any, ...] = ()
    reply = b""
    try:
        reply = {"file": _file, "search": _search, "map": _map}[job["kind"]](job)
    except FaultError as error:
        fault = error.args
    except requests.exceptions.SSLError as error:
        fault = ("untrusted" if "certificate" in str(error).lower() else "unreachable",)
    except (requests.exceptions.Timeout, urllib3.exceptions.TimeoutError):
        fault = ("slow",)
    except urllib3.exceptions.HTTPError:
        fault = ("partial",)
    except (requests.exceptions.RequestException, OSError):
        fault = ("unreachable",)
    except (ValueError, LookupError, TypeError, AttributeError, RuntimeError):
        fault = ("unreadable",)
    sys.stdout.buffer.write(json.dumps(fault).encode() + b"\n" + reply)
    sys.stdout.flush()
    os._exit(0)


class Replies:
    """A `requests` hook that checks each reply before osmnx can retry it or accept part of it."""

    def __init__(self, job: dict[str, Any]) -> None:
        self.parsed: list[Any] = []
        self.options: dict[str, Any] = {"hooks": {"response": self._check}, "stream": True}
        self._job = job

    def _check(self, response: requests.Response, **_: Any) -> None:
        if response.is_redirect:
            return
        if not response.ok:
            kind = {429: "busy", 504: "overloaded"}.get(response.status_code, "refused")
            after = response.headers.get("Retry-After", "")
            raise FaultError(kind, response.status_code, int(after) if after.isdecimal() else None)
        content = bytearray()
        for chunk in response.raw.stream(2**16, decode_content=True):
            content += chunk
            if len(content) > self._job["max_bytes"]:
                raise FaultError("large")
        response.raw = io.BytesIO(content)
        start = content[:1000].strip().lower()
        if not start:
            raise FaultError("empty")
        if start.startswith(b"<") and b"html" in start:
            raise FaultError("page")
        if self._job["kind"] != "file":
            self.parsed.append(_complete_json(content))


def _complete_json(content: bytearray) -> Any:
    try:
        data = json.loads(content)
    except ValueError:
        raise FaultError("partial" if content.lstrip()[:1] in b"{[" else "unreadable") from None
    if isinstance(data, dict) and (remark := data.get("remark")):
        raise FaultError("memory" if "out of memory" in remark.lower() else "partial")
    return data


def _file(job: dict[str, Any]) -> bytes:
    headers = {"User-Agent": job["user_agent"]}
    return requests.get(
        job["url"], headers=headers, timeout=job["seconds"], **Replies(job).options
    ).content


def _osmnx(job: dict[str, Any], replies: Replies) -> Any:
    # osmnx loads these if they are installed, which takes seconds and is of no use here.
    unwanted: dict[str, Any] = dict.fromkeys(("matplotlib", "sklearn", "scipy", "rasterio"))
    sys.modules.update(unwanted)
    import osmnx

    settings = osmnx.settings
    settings.nominatim_url = settings.overpass_url = job["url"]
    settings.http_user_agent = settings.http_referer = job["user_agent"]
    settings.http_accept_language = ""  # names as they are written on the spot
    settings.requests_timeout = round(job["seconds"])
    settings.requests_kwargs = replies.options
    settings.use_cache = False
    settings.cache_only_mode = True  # download, then stop with an InterruptedError
    settings.doh_url_template = None
    settings.overpass_rate_limit = False  # an unreadable /status would cost a minute a query
    return osmnx


def _search(job: dict[str, Any]) -> bytes:
    """Return every match. osmnx returns only the last that it asks for, and raises with fewer."""
    replies = Replies(job)
    try:
        _osmnx(job, replies).geocode_to_gdf(job["text"], which_result=job["limit"])
    except (ValueError, LookupError, TypeError):
        if not replies.parsed:
            raise
    (found,) = replies.parsed
    for match in found:
        if not (abs(float(match["lon"])) <= 180 and abs(float(match["lat"])) <= 90):
            raise FaultError("unreadable")
    return json.dumps(found).encode() if found else b""


def _map(job: dict[str, Any]) -> bytes:
    """Return the raw elements as a PBF file, so that a download is read exactly as a file is."""
    import shapely

    replies = Replies(job)
    osmnx, polygon = _osmnx(job, replies), shapely.from_wkt(job["polygon"])
    with contextlib.suppress(InterruptedError):
        if "tags" in job:
            osmnx.features_from_polygon(polygon, job["tags"])
        else:
            osmnx.graph_from_polygon(polygon, custom_filter=job["ways"])
    elements = {(e["type"], e["id"]): e for reply in replies.parsed for e in reply["elements"]}
    return _pbf(elements) if elements else b""


def _pbf(elements: dict[tuple[str, int], Any]) -> bytes:
    import osmium
    from osmium.osm.mutable import Node, Relation, Way

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "reply.osm.pbf"
        with osmium.SimpleWriter(path) as writer:
            for (kind, _), element in sorted(elements.items()):
                common = {"id": element["id"], "tags": element.get("tags", {})}
                if kind == "node":
                    writer.add_node(Node(location=(element["lon"], element["lat"]), **common))
                elif kind == "way":
                    writer.add_way(Way(nodes=element["nodes"], **common))
                elif kind == "relation":
                    members = [(m["type"][0], m["ref"], m["role"]) for m in element["members"]]
                    writer.add_relation(Relation(members=members, **common))
        return path.read_bytes()


if __name__ == "__main__":
    main()
