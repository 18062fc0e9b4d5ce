from dataclasses import replace

import pytest

from gapcore.areas.named import default_area, list_areas
from tests.support.workspaces import STREET, Registry


@pytest.fixture
def registry():
    return Registry()


@pytest.fixture
def listed(monkeypatch):
    """An area of the picker, whose instance is a short street."""

    def load_area(_, fraction, **__):
        return replace(STREET, fraction=fraction)

    monkeypatch.setattr("gapcore.workspace.shared.load_area", load_area)
    monkeypatch.setattr("gapcore.workspace.saver._FIRST_SCREEN_S", 0)
    return default_area(list_areas())
