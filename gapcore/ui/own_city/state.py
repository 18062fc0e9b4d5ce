"""The visitor's draft, which is replaced whole at each change."""

from dataclasses import replace
from typing import Any

from gapcore.ui.widgets.visit import Visit
from gapcore.workspace.draft import Draft


def draft_of(visit: Visit) -> Draft:
    return visit.workspace.view.setdefault("draft", Draft())


def keep(visit: Visit, draft: Draft) -> None:
    visit.set(draft=draft)


def amend(visit: Visit, **values: Any) -> None:
    keep(visit, replace(draft_of(visit), **values))
