"""Today's layout scored for a whole city in one pass, by neighbourhood."""

import statistics
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from gapcore.areas.named import Area
from gapcore.batch.steps import SavedStep, part_of, sources_digest
from gapcore.batch.together import Service, build_together, no_containers
from gapcore.formats.csv import to_csv
from gapcore.messages import Message, msg
from gapcore.model import Note
from gapcore.progress import Progress

# Past either limit, a neighbourhood is probably collected door to door, or the list is partial.
# Both are assumed.
FLAG_UNSERVED_SHARE = 1 / 3
FLAG_TIMES_MEDIAN = 2.5  # residents a container, against the city's median neighbourhood

_COLUMNS = (
    *("area", "residents", "containers", "mean_walk_m", "over_150_m", "unserved"),
    *("overflow_share", "residents_per_container", "flagged", "note", "city"),
)


@dataclass(frozen=True)
class Surveyed:
    name: str
    service: Service
    flag: Message | None  # why its figures may not be what its residents get

    @property
    def residents_per_container(self) -> float | None:
        return _residents_per_container(self.service)


@dataclass(frozen=True)
class Survey:
    city: str
    rows: tuple[Surveyed, ...]
    limit_m: float  # a home with no container this near is unserved
    notes: tuple[Note, ...]
    credits: tuple[str, ...]

    @property
    def flagged(self) -> frozenset[str]:
        return frozenset(row.name for row in self.rows if row.flag)


def saved_survey(areas: Sequence[Area], equipment: str | None = None) -> SavedStep[Survey]:
    return SavedStep("survey", sources_digest(areas), equipment)


def survey(areas: Sequence[Area], equipment: str | None, progress: Progress) -> Survey:
    """Score all the neighbourhoods of one city, or read the result from the cache."""
    return saved_survey(areas, equipment).read_or(lambda: _survey(areas, equipment, progress))


def survey_csv(surveys: Iterable[Survey], language: str = "en") -> bytes:
    rows = [
        [
            row.name,
            round(row.service.residents),
            *row.service.rounded().values(),
            row.residents_per_container and round(row.residents_per_container),
            int(row.flag is not None),
            row.flag.render(language) if row.flag else "",
            each.city,
        ]
        for each in surveys
        for row in each.rows
    ]
    return to_csv(_COLUMNS, rows, language)


def flags(services: Sequence[Service], limit_m: float) -> list[Message | None]:
    """Say of each neighbourhood whether it has too few containers to be compared with the rest."""
    ratios = [ratio for service in services if (ratio := _residents_per_container(service))]
    median = statistics.median(ratios) if ratios else 0.0

    def flag(service: Service) -> Message | None:
        ratio = _residents_per_container(service)
        if service.residents < 1:
            return None
        if ratio is None:
            return msg("No container is listed here.")
        if service.unserved > FLAG_UNSERVED_SHARE * service.residents:
            return msg(
                "{share:.0%} of its residents have no container within {limit:,.0f} m.",
                share=service.unserved / service.residents,
                limit=limit_m,
            )
        if ratio > FLAG_TIMES_MEDIAN * median:
            return msg(
                "{ratio:,.0f} residents a container, where {median:,.0f} is usual.",
                ratio=ratio,
                median=median,
            )
        return None

    return [flag(service) for service in services]


def _residents_per_container(service: Service) -> float | None:
    return service.residents / service.containers if service.containers else None


def _survey(areas: Sequence[Area], equipment: str | None, progress: Progress) -> Survey:
    built = build_together(areas, equipment, part_of(progress, 0, 0.95), new_sites=False)
    if built.instance.today is None:
        raise no_containers(areas)
    instance, limit_m = built.instance, built.instance.assumptions.max_walk_m
    assert instance.today is not None
    services = built.service(instance.today)
    rows = map(Surveyed, built.names, services, flags(services, limit_m))
    return Survey(areas[0].group, tuple(rows), limit_m, instance.notes, instance.credits)
