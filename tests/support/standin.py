"""A stand-in on loopback for Nominatim, Overpass and Montevideo's list of containers.

    with StandIn(shared / "samples" / "replies") as server:
        environment = os.environ | server.environment

"Made-up Town" has a boundary, "Made-up Corner" is only a point, and "made-up" matches both. Every
part of the world holds the same made-up grid of streets and flats. With a folder of real replies,
"Centro" and "Malasaña" are Madrid's, with its real streets and no buildings.
"""

import io
import json
import re
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import shapely

from tests.support.towns import grid

TOWN = shapely.box(-20.0002, 0.0098, -19.9958, 0.0132)  # four blocks by three
MADRID = shapely.box(-3.75, 40.38, -3.66, 40.45)
_POINT = {"type": "Point", "coordinates": [-19.998, 0.012]}
_PLACES = [
    {
        "name": name,
        "display_name": f"{name}, Atlantic Ocean",
        "addresstype": kind,
        "lon": "-19.998",
        "lat": "0.012",
        "geojson": shape,
    }
    for name, kind, shape in (
        ("Made-up Town", "town", TOWN.__geo_interface__),
        ("Made-up Corner", "neighbourhood", _POINT),
    )
]
# Made-up containers in Trouville, in the city's format. The last is out of service.
_CONTAINERS = """GID;COD_CIRCUITO;TURNO_HORARIO;X;Y;MOTIVO
1;A;made-up;577400.5;6135600.5;
2;A;made-up;577500.5;6135800.5;
3;A;made-up;577300.5;6135400.5;
4;A;made-up;577450.5;6135700.5;Mantenimiento
"""
_REMARKS = {
    "remark": "runtime error: Query timed out",
    "memory": "runtime error: Query run out of memory using about 2048 MB of RAM.",
}
_PAGE = b"<!DOCTYPE html><html><body>Runtime error: the server is too busy.</body></html>"


class StandIn:
    """Set `faults[kind] = fault`, where the kind is search, streets, features or containers.

    The faults: an HTTP status, "html", "remark", "memory", "cut", "dropped", "blank", "nothing",
    "nonsense" and "hang". A list of faults is used up, one a request. `requests` lists the kind
    and the headers of each request. Set `town` to serve that map in place of the grid. A 429 or a
    504 asks for a retry after `retry_after` seconds, unless that is None.
    """

    def __init__(self, replies=None, tls=None):
        self.faults, self.requests = {}, []
        self.town, self.retry_after = None, 0
        self._replies = replies
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.stand_in = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        url = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"
        self.environment = {
            "GAP_PLANNER_OFFLINE": "0",
            "GAP_PLANNER_TILE_URL": "off",
            "GAP_PLANNER_NOMINATIM_URL": url,
            "GAP_PLANNER_OVERPASS_URL": f"{url}/api",
            "GAP_PLANNER_MONTEVIDEO_CONTAINERS_URL": f"{url}/containers.zip",
            "NO_PROXY": "127.0.0.1",
            "no_proxy": "127.0.0.1",
        }

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=[0.02], daemon=True).start()
        return self

    def __exit__(self, *_):
        self.stop()

    def used_by(self, monkeypatch):
        """Point this process's downloads here, for one test."""
        for name, value in self.environment.items():
            monkeypatch.setenv(name, value)
        return self

    def stop(self):
        """From now on, it is as if there were no network."""
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    @property
    def asked(self):
        return [kind for kind, _ in self.requests]

    def answer(self, path, query, headers):
        """The status, the body, and the length to declare."""
        kind = {"/search": "search", "/containers.zip": "containers"}.get(path)
        if path == "/api/interpreter":
            kind = "streets" if '["highway"]' in query["data"][0] else "features"
        self.requests.append((kind or path, headers))
        fault = self.faults.get(kind) if kind else 404
        if isinstance(fault, list):
            fault = fault.pop(0) if fault else None
        if fault == "hang":
            self._closing.wait()
        if isinstance(fault, int):
            return fault, _PAGE, len(_PAGE)
        body = self._body(kind, query)
        whole = len(body)
        if fault in _REMARKS:
            body = _json(json.loads(body) | {"remark": _REMARKS[fault]})
        elif fault in ("cut", "dropped"):
            body = body[: whole // 2]
        elif fault:
            nothing = _json([] if kind == "search" else {"elements": []})
            body = {"html": _PAGE, "nothing": nothing, "nonsense": b'{"a": 1}'}.get(fault, b"")
        return 200, body, whole if fault == "dropped" else len(body)

    def _body(self, kind, query):
        if kind == "containers":
            buffer = io.BytesIO()
            with zipfile.ZipFile(buffer, "w") as archive:
                # A fixed date, so that every reply has the same bytes.
                archive.writestr(zipfile.ZipInfo("Contenedores_domiciliarios.csv"), _CONTAINERS)
            return buffer.getvalue()
        if kind == "search":
            text = query["q"][0].casefold()
            for word, name in (("malasa", "point_only"), ("centro", "centro_madrid")):
                if self._replies and word in text:
                    return (self._replies / f"nominatim_{name}.json").read_bytes()
            return _json([place for place in _PLACES if text in place["display_name"].casefold()])
        numbers = [float(n) for n in re.search(r"poly:'([^']*)'", query["data"][0])[1].split()]
        area = shapely.MultiPoint(list(zip(numbers[1::2], numbers[::2], strict=True)))
        if self._replies and MADRID.intersects(area):
            name = "streets_madrid" if kind == "streets" else "buildings_elsewhere"
            return (self._replies / f"overpass_{name}.json").read_bytes()
        if self.town:
            return _json({"elements": _selected(self.town.elements, query["data"][0])})
        town = grid(area.bounds, streets=kind == "streets", buildings=kind == "features")
        return _json({"version": 0.6, "generator": "made-up", "elements": town.elements})


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        url = urlsplit(self.path)
        form = self.rfile.read(int(self.headers.get("Content-Length", 0))).decode()
        status, body, length = self.server.stand_in.answer(
            url.path, parse_qs(form or url.query), self.headers
        )
        try:
            self.send_response(status)
            self.send_header("Content-Length", str(length))
            if status in (429, 504) and self.server.stand_in.retry_after is not None:
                self.send_header("Retry-After", str(self.server.stand_in.retry_after))
            self.end_headers()
            self.wfile.write(body)
        except ConnectionError:
            pass  # the request was cancelled

    def do_POST(self):
        self.do_GET()

    def log_message(self, *_):
        pass


def _selected(elements, query):
    """The elements that a query's tag filters match, with their members and nodes."""
    filters = re.findall(r"""(node|way|relation)\[["']([^"']+)["'](?:='([^']+)')?\]""", query)
    wanted = set()
    for element in reversed(elements):
        tags, own = element["tags"], (element["type"], element["id"])
        if own in wanted or any(
            kind == own[0] and key in tags and value in ("", tags[key])
            for kind, key, value in filters
        ):
            wanted |= {own, *(("node", ref) for ref in element.get("nodes", ()))}
            wanted |= {("way", member["ref"]) for member in element.get("members", ())}
    return [element for element in elements if (element["type"], element["id"]) in wanted]


def _json(data):
    return json.dumps(data).encode()
