"""Building an instance: gather the sources, place them on the streets, measure, assemble."""

from gapcore.builder.assemble import assemble
from gapcore.builder.distances import measure_walks
from gapcore.builder.edge import open_edge
from gapcore.builder.gather import Sources, gather
from gapcore.builder.placement import place
from gapcore.builder.request import Request
from gapcore.messages import msg
from gapcore.model import Instance
from gapcore.progress import Progress
from gapcore.routing import fitted

WHOLE_CITY_PAIRS = 30_000_000


def instance_from_request(request: Request, progress: Progress | None = None) -> Instance:
    """Build an area. Raises `ResidentsUnknownError` where the request must state its residents."""
    progress = progress or Progress()
    return instance_from_sources(gather(request, progress), progress)


def instance_from_sources(sources: Sources, progress: Progress) -> Instance:
    """Build an area from plain data, with no input or output."""
    request, placement = sources.request, place(sources, progress)
    generators = placement.generators
    walks = measure_walks(
        placement.network,
        generators,
        placement.sites.spots,
        request.reach_m,
        progress,
        homes_on_sites=request.detail == "corners",
        max_pairs=WHOLE_CITY_PAIRS if request.whole_city else None,
    )
    edge = open_edge(
        walks,
        generators.residents,
        generators.outside,
        in_use=placement.in_use,
        neighbour=placement.neighbour,
        assumptions=request.assumptions,
    )
    instance = assemble(sources, placement, edge, walks)
    if instance.roads is not None:
        progress.raise_if_cancelled()
        progress.report(0.96, msg("Trying the truck's tour"))
        instance = fitted(instance)
    progress.report(1.0)
    return instance
