import pytest

from tests.support.standin import StandIn


@pytest.fixture
def server(monkeypatch):
    with StandIn().used_by(monkeypatch) as stand_in:
        yield stand_in
