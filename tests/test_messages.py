import re

import pytest

from gapcore.messages import LANGUAGES, Message, catalogue, msg, number_readings, percent, plural
from tests.support.texts import calls

PLACEHOLDER = re.compile(r"\{[^{}]*\}")
CALLS = list(calls())
TEXTS = {text for _, texts, _ in CALLS for text in texts}


def test_every_text_is_a_literal_and_gets_its_values():
    for path, texts, names in CALLS:
        assert all(isinstance(text, str) for text in texts), path
        for text in texts:
            filled = Message(text, dict.fromkeys(names, 1)).render()
            assert None in names or not PLACEHOLDER.search(filled), f"{path}: {filled}"


@pytest.mark.parametrize("language", sorted(LANGUAGES.keys() - {"en"}))
def test_every_text_is_translated_with_the_same_placeholders(language):
    translations = {text: to for text, to in catalogue(language).items() if text}
    assert len(TEXTS) > 500
    assert sorted(TEXTS - translations.keys()) == [], "not translated"
    assert sorted(translations.keys() - TEXTS) == [], "no longer used"
    for text, translation in translations.items():
        assert sorted(PLACEHOLDER.findall(translation)) == sorted(PLACEHOLDER.findall(text)), text


def test_numbers_follow_the_language_but_names_do_not():
    message = Message("{name}: {x:,.1f}", {"name": "A.B, 1.5", "x": 1234.56})
    assert message.render("en") == "A.B, 1.5: 1,234.6"
    assert message.render("es") == "A.B, 1.5: 1.234,6"


def test_a_value_is_never_read_as_a_placeholder():
    assert str(msg("{a} and {b}", a="{b}", b="{a.__class__}")) == "{b} and {a.__class__}"


def test_a_message_survives_being_saved():
    message = msg(
        "{used} Left out: {reasons}.", used="x", reasons=[msg("{count:,} repeated", count=2)]
    )
    assert Message.from_json(message.to_json()).render("es") == "x Omitidas: 2 por repetición."
    assert str(plural("{count} bin", "{count} bins", 1)) == "1 bin"


@pytest.mark.parametrize(
    ("share", "shown"), [(1, "100%"), (1 - 1e-12, "100%"), (0.99996, "99.9%"), (0.29, "29.0%")]
)
def test_only_all_of_it_shows_as_100_percent(share, shown):
    assert str(percent(share)) == shown


@pytest.mark.parametrize(
    ("typed", "english", "spanish"),
    [
        ("12.500", [12.5, 12_500], [12_500]),
        ("300,000", [300_000], [300, 300_000]),
        ("1.125", [1.125], [1125]),
        (" 1 250\u202f000 ", [1_250_000], [1_250_000]),
        ("1.250.000,5", [1_250_000.5], [1_250_000.5]),
        ("2,5", [2.5], [2.5]),
        (",5", [0.5], [0.5]),
        ("0.240", [0.24], [0.24]),
        *[(text, [], []) for text in ("", ".", "-1", "nan", "1e9", "1,2,3", "2 5", "9" * 400)],
    ],
)
def test_a_typed_number_is_read_as_its_language_writes_it(typed, english, spanish):
    assert (number_readings(typed, "en"), number_readings(typed, "es")) == (english, spanish)
