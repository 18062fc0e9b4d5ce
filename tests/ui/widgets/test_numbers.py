import pytest

from gapcore.errors import GapError
from gapcore.ui.widgets.numbers import NumberFormat, confirmation


@pytest.mark.parametrize(
    ("accepted", "typed", "reason"),
    [
        (NumberFormat(), " ", "Type a number."),
        (NumberFormat(), "many", "“many” is not a number of 0 or more."),
        (NumberFormat(), "1.500", "“1.500” is ambiguous. Type 1.5 or 1500."),
        (NumberFormat(whole=True), "2.5", "“2.5” is not a whole number."),
        (NumberFormat(least=10), "9", "Type 10 or more."),
        (NumberFormat(most=500), "501", "Type 500 or less."),
    ],
)
def test_a_refusal_names_its_reason(accepted, typed, reason):
    with pytest.raises(GapError) as refusal:
        accepted.read(typed, "en")
    assert str(refusal.value.message) == reason


def test_what_was_understood_is_shown_back_with_no_separator_to_mistake():
    number = NumberFormat().read("12.500,25", "es")
    assert confirmation("12.500,25", number, "es").render("es") == "Se leyó 12\u202f500,25"
    assert NumberFormat(optional=True).read("", "es") is None
