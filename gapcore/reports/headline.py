"""The top of a plan's page or report: its sentence, its five figures, and what to beware of."""

from gapcore.reports.cards import cards
from gapcore.reports.cautions import pick_warnings, proof, warnings
from gapcore.reports.summary import summary
from gapcore.reports.titles import (
    MODEL_TITLES,
    PICK_TITLES,
    TASK_TITLES,
    baseline_title,
    pick_hint,
    pick_title,
    task_hint,
)

__all__ = [
    "MODEL_TITLES",
    "PICK_TITLES",
    "TASK_TITLES",
    "baseline_title",
    "cards",
    "pick_hint",
    "pick_title",
    "pick_warnings",
    "proof",
    "summary",
    "task_hint",
    "warnings",
]
