"""Noticing that a portal's reply holds only one page of a list."""

from collections.abc import Iterator
from typing import Any

from gapcore.messages import Message, msg
from gapcore.readers.text import normalise_name

_DEEPEST = 3
_TOTALS = {
    *("totalfeatures", "numbermatched", "totalcount", "nhits", "total", "count", "totalresults"),
    *("odatacount", "iotcount", "totalrows", "recordstotal", "totalelements", "totalitems"),
    *("totalrecords", "totalhits", "numfound", "hydratotalitems", "filteredtablerowscount"),
}
_PAGE_TOTALS = {"totalpages", "pagecount", "lastpage", "pages"}
_MORE = {
    *("exceededtransferlimit", "hasmore", "hasnext", "hasnextpage", "truncated", "next", "nexturl"),
    *("nextpage", "nextpagetoken", "nextlink", "odatanextlink", "iotnextlink", "nextcursor"),
    "incompleteresults",
}


def partial_list(data: Any, rows: int, name: str) -> tuple[Message, ...]:
    """A warning if the document says that the list has more than these rows."""
    if (
        isinstance(data, dict)
        and len(data) == rows
        and all(isinstance(v, dict) for v in data.values())
    ):
        return ()  # nothing but the rows, by their keys
    fields = [(key, normalise_name(key), value) for key, value in _wrapping(data, 0)]
    totals = [(key, _count(value)) for key, plain, value in fields if plain in _TOTALS]
    for key, total in totals:
        if total > rows:
            return (
                msg(
                    "{name} holds only {rows:,} of {total:,} rows ({key}): it is one page of a "
                    "longer list. Download the whole list.",
                    name=name,
                    rows=rows,
                    total=total,
                    key=key,
                ),
            )
    # CKAN links to a next page even from the last one.
    whole = any(total == rows and key != "count" for key, total in totals)
    for key, plain, value in fields:
        more = plain in _MORE and value not in (None, False, "", "false", {}) and not whole
        linked = plain == "links" and isinstance(value, list) and any(map(_is_next, value))
        cut_short = key == "remark" and "runtime error" in str(value)
        if (
            more
            or (linked and not whole)
            or cut_short
            or (plain in _PAGE_TOTALS and _count(value) > 1)
        ):
            return (
                msg(
                    "{name} holds {rows:,} rows and says that there are more ({key}): it is one "
                    "page of a longer list. Download the whole list.",
                    name=name,
                    rows=rows,
                    key=key,
                ),
            )
    return ()


def _wrapping(data: Any, depth: int) -> Iterator[tuple[str, Any]]:
    """The keys and values that surround the rows."""
    if isinstance(data, dict) and depth < _DEEPEST:
        for key, value in data.items():
            yield key, value
            yield from _wrapping(value, depth + 1)


def _count(value: Any) -> int:
    text = str(value.get("value") if isinstance(value, dict) else value)[:20].removesuffix(".0")
    return int(text) if text.isdecimal() else -1


def _is_next(link: Any) -> bool:
    return isinstance(link, dict) and link.get("rel") == "next"
