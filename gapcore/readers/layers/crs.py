"""Coordinate systems. One that comes from a file or a visitor can name no file or address."""

import functools
import re

import numpy as np
from pyproj import CRS, Transformer
from pyproj.exceptions import ProjError

from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model.arrays import Bools, Floats
from gapcore.readers.text import words

WGS84 = "EPSG:4326"

_CODE = re.compile(
    r"(?:(?:urn:[a-z:-]*|https?://www\.opengis\.net/[a-z/]*)?(epsg|esri)"
    r"(?:[:/][\d.]*[:/]|\.xml#|[:/ ]*))?(\d{4,6})",
    re.IGNORECASE,
)
_WKT = re.compile(r"(PROJ|GEOG|GEOD|COMPD_|COMPOUND|BOUND)CR?S\[")
# The parts of WKT through which PROJ can be told to open a grid file.
_OPENS_FILES = re.compile(r"EXTENSION|FILE|REMARK|GEOIDMODEL|PROJ[ -]|=", re.IGNORECASE)
_LONGEST_WKT = 10_000
_NAMED_IN_TITLES = {"lambert93": "EPSG:2154", "l93": "EPSG:2154", "lv95": "EPSG:2056"}


@functools.lru_cache(maxsize=64)
def parse_crs(text: str) -> CRS:
    """From a code such as `EPSG:25830` or `25830`, or from WKT that stands by itself."""
    text, crs = text.strip(), None
    try:
        if re.search(r"(CRS:?84|^WGS ?84)$", text, re.IGNORECASE):
            crs = CRS(WGS84)
        elif code := _CODE.fullmatch(text):
            crs = CRS.from_authority((code[1] or "EPSG").upper(), code[2])
        elif _WKT.match(text) and len(text) < _LONGEST_WKT and not _OPENS_FILES.search(text):
            crs = CRS.from_wkt(text)
    except ProjError:
        pass
    if crs is None or not (crs.is_projected or crs.is_geographic):
        raise _unknown(text)
    return crs


def declared_crs(text: object) -> str | None:
    """What a file says of its system, as a code where it has one. None if it cannot be used."""
    try:
        crs = parse_crs(str(text))
    except GapError:
        return None
    authority = crs.to_authority(min_confidence=90)
    return ":".join(authority) if authority and authority[0] in ("EPSG", "ESRI") else str(text)


def crs_in_title(title: str) -> str | None:
    """The system that a column's name gives, as in `x_25831` or `X_L93`."""
    parts = words(title)
    # Four digits alone are more often a year.
    codes = [w for w in parts if w.isdigit() and (len(w) == 5 or "epsg" in parts)]
    named = [code for name, code in _NAMED_IN_TITLES.items() if name in "".join(parts)]
    return next(filter(None, map(declared_crs, codes + named)), None)


def crs_title(text: str) -> str:
    name = parse_crs(text).name
    return name if _WKT.match(text.strip()) else f"{name} ({declared_crs(text)})"


@functools.lru_cache(maxsize=64)
def transformer(text: str) -> Transformer:
    """From the system to longitude and latitude, always with x before y."""
    try:
        return Transformer.from_crs(parse_crs(text), WGS84, always_xy=True)
    except ProjError as error:
        raise _unknown(text) from error


def to_degrees(xy: Floats, text: str) -> Floats:
    return xy if text == WGS84 else np.column_stack(transformer(text).transform(*xy.T))


def on_earth(lon_lat: Floats) -> Bools:
    return np.asarray((np.abs(lon_lat) <= (180, 90)).all(axis=1))


def look_like_degrees(xy: Floats) -> bool:
    known = xy[np.isfinite(xy).all(axis=1)]
    return bool(2 * (np.abs(known) <= 180).all(axis=1).sum() >= len(known))


def _unknown(text: str) -> GapError:
    return GapError(
        msg(
            "“{text}” is not a known coordinate system. Give its EPSG code, such as EPSG:25830.",
            text=text[:60],
        )
    )
