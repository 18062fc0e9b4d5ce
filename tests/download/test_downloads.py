"""Real osmnx, in its child process, against the stand-in."""

import dataclasses
import datetime
import shutil
import socket
import ssl
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from gapcore import config
from gapcore.areas.named import area_request, find_area, list_areas, load_area
from gapcore.builder.build import instance_from_request
from gapcore.builder.request import Request
from gapcore.download.fetch import Service, fetch
from gapcore.download.nominatim import search_places
from gapcore.download.overpass import download_map
from gapcore.errors import (
    CancelledError,
    ContainersDownloadError,
    DownloadError,
    GapError,
    ResidentsUnknownError,
)
from gapcore.geometry import widened
from gapcore.messages import msg
from gapcore.paths import cache_dir
from gapcore.progress import Progress
from gapcore.readers.osm.file import read_map
from tests.support.standin import TOWN, StandIn
from tests.support.towns import Town, at, grid, line, square

FETCH = sys.modules[fetch.__module__]


def download(progress=None, **more):
    return instance_from_request(Request(name="Made up", boundary=TOWN, **more), progress)


def fetch_file(server, progress=None, retries=0, **job):
    """The cheapest request: it needs no osmnx."""
    url = server.environment["GAP_PLANNER_MONTEVIDEO_CONTAINERS_URL"]
    service = Service(url, msg(""), retries)
    return fetch(service, {"kind": "file", **job}, msg(""), progress or Progress())


def kept():
    return list(cache_dir().glob("downloads/*"))


def test_a_download_equals_the_same_map_as_a_file_and_then_opens_offline(server, monkeypatch):
    lookup = socket.getaddrinfo
    first = download()
    from_file = download(streets=grid(widened(TOWN, 1500).bounds).upload())
    monkeypatch.setenv("GAP_PLANNER_OFFLINE", "1")
    for other in (from_file, download()):
        assert np.array_equal(first.distances.metres, other.distances.metres)
        assert first.residents == pytest.approx(other.residents)
    assert server.asked == ["streets", "features"]
    assert all(headers["User-Agent"].startswith("GAP-Planner") for _, headers in server.requests)
    assert socket.getaddrinfo is lookup


def test_every_kind_of_feature_downloads_as_it_reads_from_a_file_after_retries(server):
    server.town = town = Town()
    town.way(line((0, 0), (50, 0), (100, 0), (800, 0)), highway="residential", oneway="yes")
    town.way(line((100, 0), (100, 40), (100, 90)), highway="service", access="private")
    town.way(line((0, -50), (300, -50)), highway="motorway")
    town.node(at(50, 0), highway="crossing", barrier="bollard")
    town.node(at(100, 40), **{"addr:housenumber": "7", "addr:street": "Made-up Lane"})
    town.node(at(20, 5), highway="bus_stop")
    town.node(at(30, 5), emergency="fire_hydrant")
    town.node(at(700, 5), amenity="waste_disposal")
    town.node(at(210, 20), railway="station")
    for x in (200, 700, 3000):
        town.way(square(x, 10, 20), building="yes")
    server.faults["streets"] = [504, 429]
    downloaded = download_map(TOWN, 500, Progress())
    assert server.asked == ["streets"] * 3 + ["features"]
    read = read_map(town.upload(), TOWN, 500, Progress())
    for name in {field.name for field in dataclasses.fields(read)} - {"notes"}:
        first, second = (getattr(data, name) for data in (downloaded, read))
        if name == "roads":
            assert first.fingerprint == second.fingerprint
        else:
            first, second = (list(getattr(found, "lines", found)) for found in (first, second))
            assert first == second != [], name


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("remark", "only part of the data"),
        ("memory", "choose a smaller area"),
        ("nothing", "sent no streets"),
        ("nonsense", "cannot be read"),
    ],
)
def test_each_failure_has_its_own_message_and_is_neither_retried_nor_kept(server, fault, cause):
    server.faults["streets"] = fault
    with pytest.raises(DownloadError, match=f"{cause}.* OpenStreetMap file instead"):
        download()
    assert server.asked == ["streets"]
    assert not kept()


def test_no_network_has_its_own_message(server):
    server.stop()
    with pytest.raises(DownloadError, match="cannot be reached"):
        download()


def test_an_outage_is_not_read_as_no_containers_and_an_empty_list_is_asked_for_again(server):
    server.faults["features"] = "nothing"
    notes = [str(note.message) for note in download(residents=500).notes if note.warning]
    assert any("does not show that there are none" in note for note in notes)
    server.faults["features"] = 500
    with pytest.raises(DownloadError, match="refused"):
        download(residents=500)
    assert server.asked == ["streets", "features", "features"]


@pytest.mark.parametrize(
    ("fault", "cause"),
    [
        ("dropped", "only part"),
        (403, "refused.*403"),
        ("html", "a web page instead of data"),
        ("blank", "an empty reply"),
    ],
)
def test_the_faults_of_any_request_are_told_apart(server, fault, cause):
    server.faults["containers"] = fault
    with pytest.raises(DownloadError, match=cause):
        fetch_file(server, retries=3)
    assert (len(server.asked), kept()) == (1, [])


def test_a_reply_past_the_limit_is_refused(server, monkeypatch):
    monkeypatch.setattr(FETCH, "MAX_UPLOAD_MB", 1e-5)
    with pytest.raises(DownloadError, match="sent more than"):
        fetch_file(server)


def test_a_download_has_a_deadline(server, monkeypatch):
    monkeypatch.setenv("GAP_PLANNER_DOWNLOAD_SECONDS", "1")
    server.faults["streets"] = "hang"
    with pytest.raises(DownloadError, match="did not finish within 1 s"):
        download()


def test_requests_take_turns_and_cancel_frees_the_turn(server):
    server.faults["containers"] = "hang"
    started, waiting = threading.Event(), threading.Event()
    first = Progress(lambda _: started.set())
    second = Progress(lambda progress: "Waiting" in str(progress.stage) and waiting.set())
    with ThreadPoolExecutor() as pool:
        hanging = pool.submit(fetch_file, server, first)
        assert started.wait(30)
        queued = pool.submit(fetch_file, server, second)
        assert waiting.wait(30)
        second.cancel()
        first.cancel()
        assert [type(job.exception(30)) for job in (hanging, queued)] == [CancelledError] * 2
    server.faults.clear()
    assert fetch_file(server).content


def test_a_server_rests_after_a_429(server):
    server.faults["containers"], server.retry_after = 429, None
    with pytest.raises(DownloadError):
        fetch_file(server)
    server.faults.clear()
    with pytest.raises(CancelledError):
        fetch_file(server, Progress(lambda p: "is busy" in str(p.stage) and p.cancel()))
    assert len(server.asked) == 1


@pytest.mark.parametrize(("status", "cause"), [(429, "too many requests"), (504, "is overloaded")])
def test_a_busy_server_is_asked_a_few_times_and_no_more(server, status, cause):
    server.faults["containers"] = status
    with pytest.raises(DownloadError, match=cause):
        fetch_file(server, retries=2)
    assert (len(server.asked), kept()) == (3, [])


def test_the_pause_doubles_and_no_retry_starts_past_the_deadline(server, monkeypatch):
    pauses = []
    monkeypatch.setattr(FETCH.Turn, "pause", lambda _, seconds: pauses.append(seconds))
    monkeypatch.setattr(FETCH, "BACKOFF_S", 50)
    server.faults["containers"], server.retry_after = 504, None
    with pytest.raises(DownloadError, match="is overloaded"):
        fetch_file(server, retries=3)
    assert pauses == [50, 100]


def test_a_long_job_reaches_a_worker_that_is_slow_to_start(server, monkeypatch):
    monkeypatch.setattr(FETCH, "POLL_S", 0.001)
    assert fetch_file(server, padding="x" * 300_000).content


@pytest.mark.skipif(not shutil.which("openssl"), reason="needs openssl to make a certificate")
def test_an_untrusted_certificate_is_named_and_can_be_trusted(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    make = "openssl req -x509 -newkey rsa:2048 -nodes -subj /CN=made-up -addext"
    names = ["subjectAltName=IP:127.0.0.1", "-keyout", key, "-out", certificate]
    subprocess.run([*make.split(), *names], check=True, capture_output=True)
    tls = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    tls.load_cert_chain(certificate, key)
    with StandIn(tls=tls).used_by(monkeypatch) as server:
        with pytest.raises(DownloadError, match="does not trust the certificate") as error:
            fetch_file(server)
        assert "internet" not in str(error.value)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        assert fetch_file(server).content


@pytest.mark.parametrize(
    ("url", "stated", "credit", "linked"),
    [
        ("", "", "© OpenStreetMap contributors", True),
        ("https://{s}.maps.example/{z}/{x}/{y}.png?key=secret", "", "© maps.example", False),
        ("https://maps.example/{z}/{x}/{y}.png", "The city", "The city", False),
        ("off", "The city", "", False),
    ],
)
def test_the_tile_credit_follows_the_tile_address(monkeypatch, url, stated, credit, linked):
    for name, value in {"OFFLINE": "0", "TILE_URL": url, "TILE_CREDIT": stated}.items():
        monkeypatch.setenv(f"GAP_PLANNER_{name}", value)
    assert (config.tile_credit(), bool(config.tile_credit_url())) == (credit, linked)


def test_an_old_answer_is_asked_for_again_but_serves_while_there_is_no_network(server, monkeypatch):
    first = fetch_file(server)
    monkeypatch.setattr(FETCH, "FRESH_DAYS", -1)
    fetch_file(server)
    assert len(server.asked) == 2
    server.stop()
    assert fetch_file(server).content == first.content


def test_offline_nothing_is_contacted(server, monkeypatch):
    monkeypatch.setenv("GAP_PLANNER_OFFLINE", "1")
    monkeypatch.delenv("GAP_PLANNER_TILE_URL")
    trouville = find_area(list_areas(), "trouville")
    for attempt in (download, lambda: search_places("Made-up"), lambda: load_area(trouville)):
        with pytest.raises(DownloadError, match="set to work offline"):
            attempt()
    assert server.asked == []
    assert config.tile_url() is None


def test_a_search_gives_every_match_and_a_point_gets_a_radius(server):
    town, corner = search_places("  made-up ")
    assert town.outline().equals(TOWN)
    assert town.size_km2 == pytest.approx(0.184, abs=0.001)
    assert (corner.boundary, corner.size_km2) == (None, None)
    assert corner.outline(200).centroid.coords[0] == pytest.approx((corner.lon, corner.lat))
    assert search_places("made-up") == [town, corner]
    assert server.asked == ["search"]


@pytest.mark.parametrize(("fault", "cause"), [("nothing", "No place called"), ("cut", "only part")])
def test_a_failed_search_is_not_kept(server, fault, cause):
    server.faults["search"] = fault
    with pytest.raises(GapError, match=cause):
        search_places("Made-up Town")
    assert not kept()


def test_a_preset_downloads_the_containers_that_are_in_service(server):
    instance = load_area(find_area(list_areas(), "trouville"))
    assert instance.bins_from_plan(instance.today).popitem()[1] == {"j3": 1}
    assert (instance.today.counts.sum(), instance.residents) == (3, pytest.approx(17_500))
    assert any(str(datetime.date.today()) in str(note.message) for note in instance.notes)


@pytest.mark.parametrize("fault", ["html", "cut"])
def test_a_failed_list_of_containers_is_told_apart_and_can_be_skipped(server, fault):
    server.faults["containers"] = fault
    trouville = find_area(list_areas(), "trouville")
    with pytest.raises(ContainersDownloadError, match="file of containers instead"):
        load_area(trouville)
    assert not kept()
    assert area_request(trouville, with_containers=False).containers is None


def test_real_replies_from_madrid_build_once_the_residents_are_given(shared, monkeypatch):
    with StandIn(shared / "samples" / "replies").used_by(monkeypatch):
        (place,) = search_places("Malasaña")
        given = {"name": place.name, "boundary": place.outline(300)}
        with pytest.raises(ResidentsUnknownError, match="almost no residential buildings"):
            instance_from_request(Request(**given))
        instance = instance_from_request(Request(**given, residents=9000))
    assert instance.name == "Malasaña"
    assert any(street.startswith("Calle") for street in instance.sites.street)


@pytest.mark.parametrize(
    ("name", "read"),
    [
        ("GAP_PLANNER_OVERPASS_URL", config.overpass_url),
        ("GAP_PLANNER_DOWNLOAD_SECONDS", config.download_seconds),
    ],
)
def test_a_wrong_setting_is_named(monkeypatch, name, read):
    monkeypatch.setenv(name, "soon")
    with pytest.raises(GapError, match=name):
        read()
