"""Each assumption and bin type, with where its value comes from or that it is assumed."""

from gapcore.areas.equipment import DEFAULT_PROFILE, Source, bin_title, profiles
from gapcore.messages import Message, Text, msg
from gapcore.model import PAPER_BINS, Assumptions, BinType, Instance
from gapcore.model.assumptions import FORMAT_1_ASSUMPTIONS, LABELS
from gapcore.planning.fairness import fraction_of
from gapcore.reports.amounts import Priced, cash, plain
from gapcore.reports.tables import TextTable

_MONEY = ("opening_cost", "upkeep_per_bin_year", "truck_cost_per_hour", "move_cost", "cost")
_SHARES = ("demand", "load_variation")
_BIN_VALUES = {"cost": msg("price"), "capacity_m3": msg("m³"), "space_m2": msg("space in m²")}
_FROM_THE_PAPER = msg(
    "Toutouh, Rossit and Nesmachnow, “Soft computing methods for multiobjective location of "
    "garbage accumulation points in smart cities”."
)
_ASSUMED = msg("Assumed.")
_GIVEN = msg("Set for this area or plan.")
_MONTEVIDEO_LITRES = msg(
    "Montevideo's homes make about 1,200 t a day among 1.32 million people, and a 3.2 m³ "
    "container holds about 500 kg."
)


def assumption_rows(instance: Instance) -> list[tuple[str, Text, float, Message]]:
    """Return the name, title, value and origin of all that the instance's model uses."""
    values = vars(instance.assumptions)
    used = LABELS if instance.model == "street" else (*FORMAT_1_ASSUMPTIONS, "move_cost")
    rows: list[tuple[str, Text, float, Message]] = [
        (name, LABELS[name], values[name], _origin(instance, name, values[name])) for name in used
    ]
    norm = _assumed(msg("It follows Amsterdam's norms: 150 m, and 300 m for textiles."))
    rows.append(("walk_norm_m", msg("Walking norm (m)"), fraction_of(instance).walk_norm_m, norm))
    for kind in instance.bins:
        for name, what in _BIN_VALUES.items():
            title = Message("{bin}: {what}", {"bin": bin_title(kind.name), "what": what})
            rows.append((name, title, getattr(kind, name), _bin_origin(instance, kind, name)))
    return rows


def assumptions_table(instance: Instance) -> TextTable:
    rows = [
        [title, shown_value(instance, name, value), origin]
        for name, title, value, origin in assumption_rows(instance)
    ]
    return TextTable([msg("Assumption"), msg("Value"), msg("Origin")], rows, text_columns=3)


def shown_value(priced: Priced, name: str, value: float) -> Message:
    if name in _SHARES:
        return Message("{percent:g}%", {"percent": 100 * value})
    return cash(priced, value) if name in _MONEY else plain(value)


def _origin(instance: Instance, name: str, value: float) -> Message:
    # The model's own defaults are those of the default profile.
    profile = profiles().get(instance.equipment or DEFAULT_PROFILE)
    if source := profile and profile.source_of(name, value):
        return _marked(source)
    if value != getattr(fraction_of(instance).applied_to(Assumptions()), name):
        return _GIVEN
    if instance.fraction == "general" and name == "litres_per_resident_day":
        return _assumed(_MONTEVIDEO_LITRES)
    if name == "site_space_m2" or (instance.fraction, name) == ("general", "max_walk_m"):
        return _sourced(_FROM_THE_PAPER)
    return _ASSUMED


def _bin_origin(instance: Instance, kind: BinType, name: str) -> Message:
    profile = profiles().get(instance.equipment)
    if source := profile and profile.source_of((kind.name, name), getattr(kind, name)):
        return _marked(source)
    return _sourced(msg("The paper's catalogue.")) if kind in PAPER_BINS.types else _GIVEN


def _marked(source: Source) -> Message:
    return _assumed(source.text) if source.assumed else _sourced(source.text)


def _assumed(reason: Message) -> Message:
    return Message("{assumed} {reason}", {"assumed": _ASSUMED, "reason": reason})


def _sourced(source: Message) -> Message:
    return msg("Source: {source}", source=source)
