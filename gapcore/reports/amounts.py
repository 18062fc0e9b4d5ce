"""Money and shares, written the same way wherever they show."""

from typing import Protocol

from gapcore.messages import Message, amount, money, percent
from gapcore.model import Figures, Instance

_CENTS_BELOW = 100


class Priced(Protocol):
    """An instance, or settings."""

    @property
    def currency(self) -> str: ...


def cash(priced: Priced, value: float) -> Message:
    """Return an amount with its currency label, if there is one."""
    number = money(value) if abs(value) < _CENTS_BELOW else amount(value)
    if not priced.currency:
        return number
    return Message("{currency}\xa0{number}", {"currency": priced.currency, "number": number})


def cash_change(priced: Priced, whole: int) -> Message:
    """Return a difference with its sign."""
    sign = "+" if whole > 0 else "−" if whole else ""
    return Message("{sign}{amount}", {"sign": sign, "amount": cash(priced, abs(whole))})


def overflow(share: float) -> Message:
    """Return a share to a tenth of a percent. Only nothing at all shows as 0%."""
    if share < 1e-9:
        return Message("{share:.0%}", {"share": 0.0})
    if share < 0.0005:
        return Message("<{share:.1%}", {"share": 0.001})
    return Message("{share:.1%}", {"share": share})


def waste_figure(instance: Instance, figures: Figures) -> Message:
    """Return the model's third figure: the overflow, or in the paper's the share collected."""
    if instance.model == "street":
        return overflow(instance.overflow_share(figures.collected_m3))
    return percent(instance.share(figures.collected_m3))


def plain(value: float) -> Message:
    return Message("{value:,g}", {"value": float(value)})
