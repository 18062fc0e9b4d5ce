"""The keys of a visitor's projects: `SOURCE[~COPY][#FRACTION]`.

SOURCE is the key of a listed area, or a random name after `OWN`. `~COPY` marks a project that a
link opened beside the visitor's own work on that area.
"""

import secrets

OWN = "own:"  # an uploaded area, which cannot be loaded again by its key
OWN_CITY = "mine:"  # a neighbourhood of the visitor's own city folder


def new_own() -> str:
    return OWN + secrets.token_hex(4)


def new_copy(key: str) -> str:
    return with_fraction(f"{source(key)}~{secrets.token_hex(4)}", fraction(key))


def source(key: str) -> str:
    return without_fraction(key).partition("~")[0]


def fraction(key: str) -> str | None:
    return key.partition("#")[2] or None


def without_fraction(key: str) -> str:
    return key.partition("#")[0]


def with_fraction(key: str, name: str | None) -> str:
    return f"{without_fraction(key)}#{name}" if name else without_fraction(key)


def is_own(key: str) -> bool:
    return key.startswith(OWN)


def is_private(key: str) -> bool:
    """Whether other visitors cannot open the area by this key."""
    return key.startswith((OWN, OWN_CITY))
