"""Settings as JSON, for project files and links."""

from collections.abc import Callable
from dataclasses import asdict
from typing import Any, get_args

from gapcore.errors import GapError
from gapcore.formats.geojson import WRONG_SHAPE, positions_of
from gapcore.messages import msg
from gapcore.model import Assumptions, BinType, Catalogue, Instance, ModelName, Objective
from gapcore.model.assumptions import FORMAT_1_ASSUMPTIONS
from gapcore.planning.settings import Settings, Zone
from gapcore.solvers import METHODS, Evolution, Options

_FORMAT_1_METHODS = frozenset(
    {"local-search", "nsga2", "spea2", "mo-pagerank", "exact"}
    | {"pagerank-vol", "pagerank-dist", "pagerank-cost"}
)
_LARGEST = 1e15  # products of several such numbers still fit a float
_NESTED = ("assumptions", "options")


def settings_to_json(settings: Settings, area: Instance | None = None) -> dict[str, Any]:
    """Return the settings; with `area`, only what differs from its defaults, for a link."""
    data = {
        **vars(settings),
        "assumptions": asdict(settings.assumptions),
        "bins": [asdict(kind) for kind in settings.bins],
        **{name: sorted(getattr(settings, name)) for name in ("kept", "required", "forbidden")},
        "space_m2": dict(sorted(settings.space_m2)),
        "zones": [[list(corner) for corner in zone] for zone in settings.zones],
        "options": asdict(settings.options),
    }
    if area is None:
        return data
    usual = settings_to_json(Settings.defaults(area, settings.model, settings.equipment))
    differing = _differing(data, usual)
    nested = {name: _differing(data[name], usual[name]) for name in _NESTED if name in differing}
    return {"model": settings.model, "equipment": settings.equipment, **differing, **nested}


def settings_from_json(data: Any, area: Instance) -> Settings:
    """Return the settings for an area. What the JSON leaves out has its default."""
    try:
        return parsed_settings(data, area)
    except WRONG_SHAPE as error:
        raise GapError(msg("These settings are damaged, or incomplete.")) from error


def parsed_settings(data: Any, area: Instance) -> Settings:
    """As `settings_from_json`, but JSON of another structure raises one of `WRONG_SHAPE`."""
    # Format 1 names no model, and knew only the paper's.
    model = _one_of(data.get("model", "paper"), get_args(ModelName))
    equipment = _text(data.get("equipment", area.equipment))
    usual = settings_to_json(Settings.defaults(area, model, equipment))
    data = {**usual, **data, **{name: {**usual[name], **data.get(name, {})} for name in _NESTED}}
    settings = Settings(
        Assumptions(**{name: _finite(value) for name, value in data["assumptions"].items()}),
        Catalogue(tuple(map(_bin_type, data["bins"]))),
        today_type_only=bool(data["today_type_only"]),
        model=model,
        equipment=equipment,
        currency=_text(data["currency"]),
        objective=_one_of(data["objective"], get_args(Objective)),
        kept=frozenset(data["kept"]),
        required=frozenset(data["required"]),
        forbidden=frozenset(data["forbidden"]),
        space_m2=frozenset((site, _finite(space)) for site, space in data["space_m2"].items()),
        zones=tuple(map(_zone, data["zones"])),
        beside_general=bool(data["beside_general"]),
        budget=_optional(_finite, data["budget"]),
        max_moves=_optional(int, data["max_moves"]),
        max_new=_optional(int, data["max_new"]),
        max_overflow=_optional(_finite, data["max_overflow"]),
        method=_one_of(data["method"], METHODS),
        options=_options(data["options"]),
    )
    for site in (*settings.kept, *settings.required, *settings.forbidden, *data["space_m2"]):
        area.sites.row(site)
    return settings


def format_1_json(settings: Settings) -> dict[str, Any] | None:
    """Return the settings as the first release wrote them; None if it would misread them."""
    newer = ("model", "equipment", "objective", "kept", "beside_general", "max_new", "max_overflow")
    blank = Settings(settings.assumptions, settings.bins)
    if (
        any(getattr(settings, name) != getattr(blank, name) for name in newer)
        or not settings.assumptions.fit_format_1
        or settings.method not in _FORMAT_1_METHODS
    ):
        return None
    data = {name: value for name, value in settings_to_json(settings).items() if name not in newer}
    if not settings.currency:
        del data["currency"]
    return {**data, "assumptions": {k: data["assumptions"][k] for k in FORMAT_1_ASSUMPTIONS}}


def _differing(data: dict[str, Any], usual: dict[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in data.items() if value != usual[name]}


def _bin_type(data: dict[str, Any]) -> BinType:
    numbers = {name: _finite(value) for name, value in data.items() if name != "name"}
    return BinType(_text(data["name"]), **numbers)


def _options(data: dict[str, Any]) -> Options:
    options = Options(**{**data, "evolution": Evolution(**data["evolution"])})
    given = vars(options) | vars(options.evolution)
    for name, usual in (vars(Options()) | vars(Evolution())).items():
        if isinstance(usual, int | str) and type(given[name]) is not type(usual):
            raise TypeError(name)
    if options.threads < 1:
        raise ValueError(options)
    return options


def _zone(corners: Any) -> Zone:
    if len(corners) < 3:
        raise ValueError(corners)
    return tuple((lon, lat) for lon, lat in positions_of(corners).tolist())


def _one_of(value: Any, choices: Any) -> Any:
    if value not in choices:
        raise ValueError(value)
    return value


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise TypeError(value)
    return value


def _finite(value: Any) -> float:
    if not abs(value) < _LARGEST:
        raise ValueError(value)
    return float(value)


def _optional(convert: Callable[[Any], Any], value: Any) -> Any:
    return None if value is None else convert(value)
