"""What the figures rest on, in words."""

from gapcore.messages import Message, first_few, money, msg
from gapcore.model import Catalogue, Instance, Note
from gapcore.planning.robustness import DRAWS, VARIATION
from gapcore.planning.scenario import Scenario
from gapcore.reports.tables import TextTable

CATALOGUE_HINT = msg("A table with the columns name, cost, capacity_m3 and space_m2")
CATALOGUE_HEADER = (msg("Bin type"), msg("Cost"), msg("Capacity (m³)"), msg("Space (m²)"))
ODBL_URL = "https://www.openstreetmap.org/copyright"


def area_sentence(instance: Instance) -> Message:
    return msg(
        "Residents: {residents:,.0f}. Waste between collections: {waste:,.1f} m³. Groups of homes: "
        "{generators:,}. Sites in all: {sites:,}. Containers today: {containers:,}.",
        residents=instance.residents,
        waste=instance.waste_m3,
        generators=len(instance.generators),
        sites=len(instance.sites),
        containers=instance.today.counts.sum() if instance.today else 0,
    )


def notes(scenario: Scenario) -> list[Note]:
    """Warnings first, then the sources, the assumptions and the rules."""
    instance, given = scenario.instance, scenario.instance.assumptions
    found = list(instance.notes)
    if not scenario.has_today:
        text = msg(
            "No containers are known here today. Plans are compared with a made-up rule-of-thumb "
            "layout: equal bins, evenly spaced, enough for the waste."
        )
        found.append(Note(text, warning=True))
    lines = [
        msg(
            "Waste: {litres:g} litres per resident a day, {days:g} days between collections, at "
            "{demand:.0%} of normal demand.",
            litres=given.litres_per_resident_day,
            days=given.days_between_collections,
            demand=given.demand,
        ),
        msg(
            "People use the nearest bin with room, and walk at most {limit:,.0f} m. The mean walk "
            "is one way, over the waste that is collected.",
            limit=given.max_walk_m,
        ),
        msg(
            "A usual site has {space:g} m² and costs {opening} to open. Costs are in the units of "
            "the bin catalogue, and leave out the trucks: more stops make collection dearer.",
            space=given.site_space_m2,
            opening=money(given.opening_cost),
        ),
        *rule_lines(scenario),
    ]
    return sorted([*found, *map(Note, lines)], key=lambda note: not note.warning)


def rule_lines(scenario: Scenario) -> list[Message]:
    rules, lines = scenario.rules, []
    if rules.bins is not None:
        lines.append(msg("Bin types allowed: {names}.", names=rules.bins))
    if rules.budget is not None:
        lines.append(msg("Budget ceiling: {budget}.", budget=money(rules.budget)))
    if rules.max_moves is not None:
        lines.append(msg("Containers that may leave their site: {limit}.", limit=rules.max_moves))
    if rules.required:
        lines.append(msg("Required sites: {sites}.", sites=_some(rules.required)))
    if rules.forbidden:
        lines.append(
            msg(
                "Forbidden sites, no-go zones included ({count}): {sites}.",
                count=len(rules.forbidden),
                sites=_some(rules.forbidden),
            )
        )
    if rules.space_m2:
        sizes = [
            Message("{site} ({space:g} m²)", {"site": site, "space": space})
            for site, space in sorted(rules.space_m2.items())
        ]
        lines.append(msg("Sites with their space changed: {sites}.", sites=sizes))
    return lines


def catalogue_table(bins: Catalogue) -> TextTable:
    return TextTable(
        CATALOGUE_HEADER,
        [
            [
                kind.name,
                money(kind.cost),
                *(Message("{x:g}", {"x": x}) for x in (kind.capacity_m3, kind.space_m2)),
            ]
            for kind in bins
        ],
    )


def odbl_url(instance: Instance) -> str | None:
    """The licence that must be linked from anything derived from OpenStreetMap."""
    return ODBL_URL if any("OpenStreetMap" in credit for credit in instance.credits) else None


def _some(sites: frozenset[str]) -> list[str]:
    return first_few(sorted(sites, key=lambda site: (len(site), site)), 20)


def variation_sentence() -> Message:
    return msg(
        "In each of {draws} random draws, the waste of every group of homes varies on its own, "
        "typically by {variation:.0%}. Waste that meets a full site goes on to the next one.",
        draws=DRAWS,
        variation=VARIATION,
    )
