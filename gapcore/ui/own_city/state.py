"""The visitor's draft, which is replaced whole at each change."""

from dataclasses import replace
from typing import Any

from gapcore.ui.widgets.context import PageContext
from gapcore.workspace.draft import Draft


def draft_of(context: PageContext) -> Draft:
    return context.workspace.view.setdefault("draft", Draft())


def keep(context: PageContext, draft: Draft) -> None:
    context.set(draft=draft)


def amend(context: PageContext, **values: Any) -> None:
    keep(context, replace(draft_of(context), **values))
