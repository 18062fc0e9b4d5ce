"""What the figures rest on, in words."""

from gapcore.areas.equipment import bin_title, profiles
from gapcore.messages import Message, Text, money, msg
from gapcore.model import Catalogue, Instance, Note
from gapcore.model.assumptions import LABELS
from gapcore.planning.fairness import fraction_of
from gapcore.planning.rule_of_thumb import MOST_OVERFLOW, USUAL_FILL
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings
from gapcore.reports.amounts import plain
from gapcore.reports.rules import rule_lines
from gapcore.reports.sources import shown_value
from gapcore.reports.tables import TextTable
from gapcore.reports.titles import MODEL_TITLES, OBJECTIVE_TITLES

CATALOGUE_HINT = msg("A table with the columns name, cost, capacity_m3 and space_m2")
CATALOGUE_HEADER = (msg("Bin type"), msg("Cost"), msg("Capacity (m³)"), msg("Space (m²)"))
ODBL_URL = "https://www.openstreetmap.org/copyright"


def area_sentence(instance: Instance) -> Message:
    people = msg(
        "{fraction}: {waste:,.1f} m³ between collections, from {residents:,.0f} residents.",
        fraction=fraction_of(instance).title,
        residents=instance.residents,
        waste=instance.generators.waste_m3[~instance.generators.outside].sum(),
    )
    if instance.today is None:
        return people
    return msg(
        "{area} Containers today: {count:,}.", area=people, count=instance.today.counts.sum()
    )


def notes(scenario: Scenario) -> list[Note]:
    """Return the warnings, then the data's sources, the model's limits and the rules."""
    instance = scenario.instance
    found = [*instance.notes, *map(Note, (*limits(instance), *rule_lines(scenario)))]
    if not scenario.has_today:
        found.append(Note(rule_of_thumb_sentence(instance), warning=True))
    return sorted(found, key=lambda note: not note.warning)


def rule_of_thumb_sentence(instance: Instance) -> Message:
    sized = msg("enough for the waste")
    if instance.model == "street":
        sized = msg(
            "about {fill:.0%} full, with more wherever needed to keep overflow under {most:.0%}",
            fill=USUAL_FILL,
            most=MOST_OVERFLOW,
        )
    return msg(
        "No containers are known here today. Plans are compared with a made-up rule-of-thumb "
        "layout: equal bins, evenly spaced, {sized}.",
        sized=sized,
    )


def limits(instance: Instance) -> list[Message]:
    """Return how the figures are worked out, and what the model leaves out."""
    lines = _street_limits(instance) if instance.model == "street" else _paper_limits(instance)
    lines.append(
        msg("The map knows little of driveways, trees or cables: check each new place on site.")
    )
    return [*lines, edge] if (edge := edge_sentence(instance)) else lines


def edge_sentence(instance: Instance) -> Message | None:
    generators = instance.generators
    if not generators.outside.any():
        return None
    return msg(
        "{people:,.0f} people just outside the area count in the mean walk and the waste, so that "
        "no plan gains at their expense. Their containers, in grey, stay as they are and cost "
        "nothing here.",
        people=generators.residents[generators.outside].sum(),
    )


def _street_limits(instance: Instance) -> list[Message]:
    return [
        msg(
            "People walk to the nearest container, or to one almost as near, and at most "
            "{limit:,.0f} m one way. Overflow is the waste that does not fit there, on average "
            "over good and bad days, or that has no container in reach.",
            limit=instance.assumptions.max_walk_m,
        ),
        msg(
            "The cost a year is the price of all the containers spread over their life, their "
            "upkeep, and the truck's time. Trips to the tip are left out."
        ),
        msg(
            "The model is not calibrated, and real overflow is likely to be higher: it knows "
            "nothing of shops, missed rounds or the week's longest gap between collections."
        ),
    ]


def _paper_limits(instance: Instance) -> list[Message]:
    return [
        msg(
            "People use the nearest bin with room, and walk at most {limit:,.0f} m. The mean walk "
            "is one way, over the waste that is collected.",
            limit=instance.assumptions.max_walk_m,
        ),
        msg(
            "The paper's model prices only the bins and the opening of sites. It leaves out the "
            "trucks, though more stops make collection dearer."
        ),
    ]


def variation_sentence(instance: Instance) -> Message:
    """Return what "Will it hold?" assumes."""
    return msg(
        "Each site's load varies from day to day, typically by {variation:.0%}, and nobody walks "
        "on from a full container.",
        variation=instance.assumptions.load_variation,
    )


def changed_sentence(settings: Settings, area: Instance) -> Message | None:
    """Return the settings that differ from the area's defaults, if any do."""
    profile = profiles().get(settings.equipment)
    others: dict[str, Text] = {
        "model": MODEL_TITLES[settings.model],
        "equipment": profile.title if profile else msg("Own catalogue"),
        "currency": _named(msg("Currency"), settings.currency or "–"),
        "bins": msg("Edited catalogue"),
        "today_type_only": msg("Today's bin types only")
        if settings.today_type_only
        else msg("All bin types"),
        "objective": OBJECTIVE_TITLES[settings.objective],
    }
    values = vars(settings.assumptions)
    items = [
        others.get(name) or _named(LABELS[name], shown_value(settings, name, values[name]))
        for name in settings.changed(area)
    ]
    return msg("Changed from the defaults: {items}.", items=items) if items else None


def catalogue_table(bins: Catalogue) -> TextTable:
    rows = [
        [bin_title(kind.name), money(kind.cost), plain(kind.capacity_m3), plain(kind.space_m2)]
        for kind in bins
    ]
    return TextTable(CATALOGUE_HEADER, rows)


def credits_of(instance: Instance) -> list[str]:
    return [*instance.credits, *filter(None, [odbl_url(instance)])]


def odbl_url(instance: Instance) -> str | None:
    """Return the licence that must be linked from anything derived from OpenStreetMap."""
    return ODBL_URL if any("OpenStreetMap" in credit for credit in instance.credits) else None


def _named(name: Text, value: Text) -> Message:
    return Message("{name}: {value}", {"name": name, "value": value})
