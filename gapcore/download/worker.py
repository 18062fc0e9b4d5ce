"""One request, run as a script in a process of its own: a job in, the reply or a fault out.

osmnx retries without end, keeps its settings in globals and replaces the process's DNS lookup, so
it never runs in the server. This is the only module that leans on its internals. It imports
nothing from gapcore, and answers with one line of JSON followed by the reply's bytes.
"""

import gc
import json
import os
import sys
import tempfile
import threading
from pathlib import Path
from typing import Any

import requests


class FaultError(Exception):
    """Its arguments are the kind of fault and, for a refusal, the HTTP status."""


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
    except requests.exceptions.Timeout:
        fault = ("slow",)
    except requests.exceptions.ChunkedEncodingError:
        fault = ("partial",)
    except (requests.exceptions.RequestException, OSError):
        fault = ("unreachable",)
    except (ValueError, LookupError, TypeError, AttributeError, RuntimeError):
        fault = ("unreadable",)
    sys.stdout.buffer.write(json.dumps(fault).encode() + b"\n" + reply)
    sys.stdout.flush()
    os._exit(0)


def _options(job: dict[str, Any]) -> dict[str, Any]:
    """A hook sees each reply before osmnx does, which would retry it or take it for complete."""

    def check(response: requests.Response, **_: Any) -> None:
        if response.is_redirect:
            return
        if not response.ok:
            kinds = {429: "busy", 504: "overloaded"}
            raise FaultError(kinds.get(response.status_code, "refused"), response.status_code)
        content = bytearray()
        for chunk in response.iter_content(2**16):
            content += chunk
            if len(content) > job["max_bytes"]:
                raise FaultError("large")
        response._content = bytes(content)
        _check_content(response, is_json=job["kind"] != "file")

    return {"hooks": {"response": check}, "stream": True}


def _check_content(response: requests.Response, *, is_json: bool) -> None:
    start = response.content[:1000].strip().lower()
    if not start:
        raise FaultError("empty")
    if start.startswith(b"<") and b"html" in start:
        raise FaultError("page")
    if is_json:
        try:
            data = response.json()
        except ValueError:
            raise FaultError("partial" if start[:1] in b"{[" else "unreadable") from None
        if isinstance(data, dict) and data.get("remark"):
            raise FaultError("partial")


def _file(job: dict[str, Any]) -> bytes:
    headers = {"User-Agent": job["user_agent"]}
    return requests.get(
        job["url"], headers=headers, timeout=job["seconds"], **_options(job)
    ).content


def _osmnx(job: dict[str, Any]) -> Any:
    # osmnx loads these if they are installed, which takes seconds and is of no use here.
    unwanted: dict[str, Any] = dict.fromkeys(("matplotlib", "sklearn", "scipy", "rasterio"))
    sys.modules.update(unwanted)
    import osmnx

    settings = osmnx.settings
    settings.nominatim_url = settings.overpass_url = job["url"]
    settings.http_user_agent = settings.http_referer = job["user_agent"]
    settings.http_accept_language = ""  # names as they are written on the spot
    settings.requests_timeout = int(job["seconds"])
    settings.requests_kwargs = _options(job)
    settings.use_cache = False
    settings.doh_url_template = None
    settings.overpass_rate_limit = False  # an unreadable /status would cost a minute a query
    return osmnx


def _search(job: dict[str, Any]) -> bytes:
    """Every match: osmnx's public geocoder would pick one, and fails on a point."""
    found = _osmnx(job)._nominatim._download_nominatim_element(job["text"], limit=job["limit"])
    for match in found:
        if not (abs(float(match["lon"])) <= 180 and abs(float(match["lat"])) <= 90):
            raise FaultError("unreadable")
    return json.dumps(found).encode() if found else b""


def _map(job: dict[str, Any]) -> bytes:
    """Raw elements as a PBF file, so that no filter of osmnx's makes a download differ from one."""
    import shapely

    overpass, polygon = _osmnx(job)._overpass, shapely.from_wkt(job["polygon"])
    if "tags" in job:
        replies = overpass._download_overpass_features(polygon, job["tags"])
    else:
        replies = overpass._download_overpass_network(polygon, "all", job["ways"])
    elements = {(e["type"], e["id"]): e for reply in replies for e in reply["elements"]}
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
