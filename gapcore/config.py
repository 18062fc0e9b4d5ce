"""Which outside services are used. Read from the environment each time they are needed."""

import os
from urllib.parse import urlsplit

from gapcore.errors import GapError
from gapcore.messages import msg

NOMINATIM_POLICY_URL = "https://operations.osmfoundation.org/policies/nominatim/"


def offline() -> bool:
    """Whether nothing may be contacted."""
    return _setting("GAP_PLANNER_OFFLINE").lower() not in ("", "0", "false", "no", "off")


def nominatim_url() -> str:
    return url_setting("GAP_PLANNER_NOMINATIM_URL", "https://nominatim.openstreetmap.org")


def overpass_url() -> str:
    url = url_setting("GAP_PLANNER_OVERPASS_URL", "https://overpass-api.de/api")
    # Lists of Overpass servers give this ending, and osmnx adds it.
    return url.rstrip("/").removesuffix("/interpreter")


def tile_url() -> str | None:
    """The template of the maps' backdrop, or None for no backdrop."""
    if offline() or _setting("GAP_PLANNER_TILE_URL").lower() == "off":
        return None
    return url_setting("GAP_PLANNER_TILE_URL", "https://tile.openstreetmap.org/{z}/{x}/{y}.png")


def tile_credit() -> str:
    """The credit that the backdrop needs, as plain text; empty with no backdrop."""
    if not (host := _tile_host()):
        return ""
    usual = "© OpenStreetMap contributors" if _is_openstreetmap(host) else f"© {host}"
    return _setting("GAP_PLANNER_TILE_CREDIT") or usual


def tile_credit_url() -> str | None:
    """The page that the backdrop's credit links to, where one is known."""
    return "https://www.openstreetmap.org/copyright" if _is_openstreetmap(_tile_host()) else None


def download_seconds() -> float:
    """How long one request may take, with its retries."""
    name = "GAP_PLANNER_DOWNLOAD_SECONDS"
    text = _setting(name) or "180"
    if not text.isdecimal() or not 0 < int(text) <= 86_400:
        raise GapError(
            msg("{name} must be a whole number of seconds, not “{text}”.", name=name, text=text)
        )
    return int(text)


def url_setting(name: str, default: str) -> str:
    url = _setting(name) or default
    if not url.lower().startswith(("http://", "https://")):
        raise GapError(
            msg("{name} must start with http:// or https://, unlike “{text}”.", name=name, text=url)
        )
    return url


def _tile_host() -> str:
    return (urlsplit(tile_url() or "").hostname or "").removeprefix("{s}.")


def _is_openstreetmap(host: str) -> bool:
    return f".{host}".endswith((".openstreetmap.org", ".osm.org"))


def _setting(name: str) -> str:
    return os.environ.get(name, "").strip()
