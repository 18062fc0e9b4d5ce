"""From bytes to text, whichever encoding a file was saved in."""

import codecs
import contextlib
import json
import re
import unicodedata
from typing import Any

from gapcore.errors import GapError
from gapcore.messages import Message, msg
from gapcore.readers.archive import damaged
from gapcore.readers.upload import Upload, check_bytes

# Parsed, a JSON or XML document takes some ten times its size in memory.
MAX_DOCUMENT_MB = 100
MAX_DOCUMENT_ITEMS = 6_000_000
MAX_DOCUMENT_VALUES = 15_000_000
PADDING = " \t\r\n\xa0\u202f\u2007\u2009\u3000\u200b\u200e\u200f\ufeff"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WESTERN = ("áéíóúüñ", "àèéíïòóúüç", "áâãàçéêíóôõú", "àâçéèêëîïôùûüœ", "äöüßé", "àèéìòù", "åäöæøé")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäľô", "áéíóöőúüű", "ăâîşţ", "čćđšž")
# The letters of the languages written in each code page. The first that fits best is taken.
_LATIN_PAGES = {
    "cp1252": _WESTERN,
    "cp1250": _CENTRAL,
    "cp850": _WESTERN,
    "mac_roman": _WESTERN,
    "cp1254": ("çğıöşüâi̇",),
    "iso8859_2": _CENTRAL,
    "cp1257": ("ąčęėįšųūž", "āčēģīķļņšūž"),
}
_OTHER_PAGES = ["cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gbk", "cp950"]
_SIGNS = "ºª°²³€£·´–—‘’“”«»\xa0"
_SAMPLE_BYTES = 2**20


def decode(upload: Upload, declared: str | None = None) -> tuple[str, tuple[Message, ...]]:
    """The text, and a note if its encoding had to be guessed."""
    content = upload.content
    wide = _wide_encoding(content)
    if not wide and re.match(rb"(\xef\xbb\xbf)?\s*(<[?\w]|\{\s*\"|\[\s*[{\[])", content[:1000]):
        check_bytes(upload.name, len(content), MAX_DOCUMENT_MB)
    if not wide and b"\x00" in content[:1000].rstrip(b"\x00"):
        raise unreadable(upload.name)
    notes: tuple[Message, ...] = ()
    try:
        text = content.decode(wide or "utf-8")
    except UnicodeDecodeError as error:
        if wide:
            raise damaged(upload.name) from error
        text, page = _legacy_text(content, declared)
        notes = (
            msg(
                "{name} is not in UTF-8, so it was read as {encoding}. Check that accents look "
                "right.",
                name=upload.name,
                encoding=page,
            ),
        )
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if text.startswith("```"):  # copied from a chat or a Markdown page
        text = re.sub(r"\A```\w*", "", text).rstrip().removesuffix("```")
    if "\x00" in text:
        raise unreadable(upload.name)
    return unicodedata.normalize("NFC", text), notes


def unreadable(name: str) -> GapError:
    return GapError(msg("{name} is not a kind of file that can be read here.", name=name))


def check_document_size(text: str, name: str) -> None:
    check_bytes(name, len(text), MAX_DOCUMENT_MB)
    for marks, limit in (("{[<", MAX_DOCUMENT_ITEMS), (",", MAX_DOCUMENT_VALUES)):
        if sum(map(text.count, marks)) > limit:
            raise too_many_elements(name, limit)


def too_many_elements(name: str, limit: int) -> GapError:
    return GapError(
        msg(
            "{name} has more than {limit:,} elements. Cut it down to your area first.",
            name=name,
            limit=limit,
        )
    )


def refuse_doctype(text: str, name: str) -> None:
    """XML entities can name other files, or swell without limit."""
    if re.search(r"<!(?:ENTITY|DOCTYPE[^<>]*(?:\[|SYSTEM|PUBLIC))", text):
        raise GapError(
            msg(
                "{name} declares XML entities or an outside definition, which are not read. "
                "Export it again from the program that made it.",
                name=name,
            )
        )


def parse_json(upload: Upload) -> Any:
    """Parse JSON, leaving its text exactly as it was written if that is UTF-8."""
    check_bytes(upload.name, len(upload.content), MAX_DOCUMENT_MB)
    if upload.content.startswith(b"{") and upload.content.rstrip().endswith(b"}"):
        with contextlib.suppress(UnicodeDecodeError):
            return json_from_text(upload.content.decode(), upload.name)
    return json_from_text(decode(upload)[0], upload.name)


def json_from_text(text: str, name: str) -> Any:
    check_document_size(text, name)
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as error:
        raise GapError(
            msg(
                "{name} is damaged: it stops being valid JSON at line {line}, character {column}.",
                name=name,
                line=error.lineno,
                column=error.colno,
            )
        ) from error
    except (RecursionError, ValueError) as error:
        raise damaged(name) from error


def normalise_name(text: str) -> str:
    """A name without case, accents, spaces or punctuation: `Capacity (m³)` is `capacitym3`."""
    return "".join(c for c in unicodedata.normalize("NFKD", text).casefold() if c.isalnum())


def folded(text: str) -> str:
    """A value without its letter case and extra spaces, however its accents are encoded."""
    return " ".join(unicodedata.normalize("NFC", text).casefold().split())


def words(text: str) -> list[str]:
    """The words and numbers of a name, without case or accents: `posX_m³` is pos, x, m and 3."""
    letters = unicodedata.normalize("NFKD", text[:200].replace("º", "o").replace("ª", "a"))
    plain = "".join(c for c in letters if not unicodedata.combining(c))
    return re.findall(r"[^\W\d_]+|\d+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


def code_page(content: bytes) -> str:
    """The legacy code page in which these bytes read most like a language."""
    start = next((found.start() for found in re.finditer(rb"[\x80-\xff]", content)), 0)
    sample = content[max(start - 40, 0) : start + _SAMPLE_BYTES]
    words = list(dict.fromkeys(w for w in re.findall(rb"[@-\xff]+", sample) if not w.isascii()))
    joined = b" ".join(words[:2000])
    # Latin alphabets have an accent here and there; the others have no plain letters at all.
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", joined)))
    if in_runs > 0.3 * len(joined):
        from charset_normalizer import from_bytes

        if best := from_bytes(joined, cp_isolation=_OTHER_PAGES).best():
            return best.encoding
    return max(_LATIN_PAGES, key=lambda page: _fit(joined.decode(page, "replace"), page))


def _fit(text: str, page: str) -> float:
    marked = [c for c in text.lower() if not c.isascii()]
    letters = max(sum(c in alphabet for c in marked) for alphabet in _LATIN_PAGES[page])
    signs = sum(c in _SIGNS for c in marked)
    odd = sum(
        (a.islower() and b.isupper() and not (a + b).isascii() and a not in "ºªß")
        or (b in _SIGNS and b not in "·´’\xa0" and a.isalpha() and c.isalpha())
        for a, b, c in zip(text, text[1:], text[2:] + " ", strict=False)
    )
    # Most files are Western, and a few foreign names must not tip them into another page.
    return (letters + 0.9 * signs - odd) * (1.15 if page == "cp1252" else 1.0)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and min(even, odd) < max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _legacy_text(content: bytes, declared: str | None) -> tuple[str, str]:
    if declared and not declared.lower().startswith("utf"):
        try:
            return content.decode(declared), declared
        except (LookupError, ValueError):
            pass  # a wrong declaration is no better than none
    sample = content[:_SAMPLE_BYTES].decode("utf-8", "surrogateescape")
    stray = re.compile("[\udc80-\udcff]")
    if len(re.findall("[\xa0-\u017f]", sample)) >= max(len(stray.findall(sample)) / 2, 1):
        # UTF-8 with a few lines pasted in from an older file.
        text = content.decode("utf-8", "surrogateescape")
        mended = stray.sub(lambda c: bytes([ord(c[0]) - 0xDC00]).decode("cp1252", "replace"), text)
        return mended, "UTF-8 + cp1252"
    page = code_page(content)
    return content.removeprefix(codecs.BOM_UTF8).decode(page, "replace"), page
