"""A case of the study: one area at one demand, on the paper's terms."""

from dataclasses import dataclass, replace

import numpy as np

from gapcore.messages import Text, msg
from gapcore.model import DEMANDS, PAPER_BINS, Assumptions, Figures, Instance, score


@dataclass(frozen=True, eq=False)
class Case:
    instance: Instance  # all that a method sees
    demand: str
    today: Figures | None

    @classmethod
    def of(cls, area: Instance, demand: str) -> "Case":
        """Every site gets the paper's 5 m², even where today's containers take up more."""
        adjusted = area.adjusted(Assumptions(demand=DEMANDS[demand]))
        space_m2 = np.full(len(area.sites), adjusted.assumptions.site_space_m2)
        instance = replace(
            adjusted,
            sites=replace(area.sites, space_m2=space_m2),
            bins=PAPER_BINS,
            today=None,
            streets=None,
            homes=None,
        )
        today = None if adjusted.today is None else score(adjusted, adjusted.today)
        return cls(instance, demand, today)

    @property
    def area(self) -> Text:
        """The area's name, which never shows without the mark of made-up streets."""
        name = self.instance.name
        return msg("{name} (schematic)", name=name) if self.instance.schematic else name
