"""What a build chooses besides the place: the fraction, the equipment and changed assumptions."""

from dataclasses import dataclass, field, replace

from gapcore.areas.equipment import find_profile
from gapcore.areas.overrides import Numbers, Overrides
from gapcore.builder.request import Request
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import PAPER_BINS, Assumptions, Note
from gapcore.readers import fractions


@dataclass(frozen=True)
class BuildOptions:
    """A city folder has its own, and a caller's are laid over them."""

    fraction: str = fractions.GENERAL
    equipment: str | None = None
    assumptions: Numbers = ()  # for the fraction being planned
    overrides: Overrides = field(default_factory=Overrides)

    def over(self, city: "BuildOptions") -> "BuildOptions":
        theirs, ours = city.overrides.currency, self.overrides.currency
        if theirs and ours and theirs != ours:
            raise GapError(
                msg("The city's money is in {theirs}, not in {ours}.", theirs=theirs, ours=ours)
            )
        stated = {name: value for name, value in vars(self.overrides).items() if value}
        return BuildOptions(
            self.fraction,
            self.equipment or city.equipment,
            (*city.assumptions, *self.assumptions),
            replace(city.overrides, **stated),
        )

    def final_assumptions(self, general: Assumptions | None = None) -> Assumptions:
        """Return those for general waste, changed by the fraction's and then by the stated."""
        usual = fractions.fraction(self.fraction).applied_to(general or Assumptions())
        return replace(usual, **dict(self.assumptions))

    def applied_to(self, request: Request) -> Request:
        request = replace(
            request,
            fraction=fractions.fraction(self.fraction).name,
            assumptions=self.final_assumptions(request.assumptions),
        )
        if self.equipment is None:
            if replace(self.overrides, assumptions=()) == Overrides():
                return request
            unused = msg(
                "The city's currency and bin types are not used, since it names no equipment."
            )
            return replace(request, notes=(*request.notes, Note(unused, warning=True)))
        profile = find_profile(self.equipment)
        notes = self.overrides.notes(profile, own_catalogue=request.bins != PAPER_BINS)
        return replace(
            request, equipment=self.overrides.applied_to(profile), notes=(*request.notes, *notes)
        )
