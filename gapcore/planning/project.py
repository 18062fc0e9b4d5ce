"""One area's work: settings, fronts, the selection, pins and edits."""

from dataclasses import dataclass, field

from gapcore import routing
from gapcore.errors import GapError
from gapcore.messages import msg
from gapcore.model import Front, Instance, Plan, ScoredPlan
from gapcore.model.figures import WASTE_TOLERANCE_M3
from gapcore.model.picks import DEFAULT_PICK, Pick, shortest_within
from gapcore.planning.edits import broken_rule, edited
from gapcore.planning.scenario import Scenario
from gapcore.planning.settings import Settings

MAX_PINS = 4
MAX_FRONTS = 4
MAX_UNDO = 100

# A plan by site and bin names, which outlives a change of catalogue.
Layout = dict[str, dict[str, int]]


@dataclass(frozen=True)
class SavedFront:
    front: Front
    complete: bool  # False while it grows, and after Cancel


@dataclass(frozen=True)
class Pin:
    name: str
    layout: Layout


@dataclass(frozen=True)
class Edit:
    before: str | Layout  # the selection that Undo returns to
    after: Layout


@dataclass(eq=False)
class Project:
    area: Instance
    settings: Settings
    results: dict[Settings, SavedFront] = field(default_factory=dict)
    selection: str | Layout = DEFAULT_PICK  # a named pick follows the front as it grows
    pins: list[Pin] = field(default_factory=list)
    edits: list[Edit] = field(default_factory=list)
    scenario: Scenario = field(init=False)
    _picks: tuple[object, dict[str, Pick | None]] = field(init=False, default=(None, {}))
    _last_scored: tuple[object, ScoredPlan | None] = field(init=False, default=(None, None))

    def __post_init__(self) -> None:
        self.scenario = self.settings.scenario(self.area)

    @property
    def result(self) -> SavedFront | None:
        """The front of the present settings. Those of other settings never show."""
        return self.results.get(self.settings)

    @property
    def front(self) -> Front | None:
        return self.result.front if self.result else None

    def keep(self, settings: Settings, result: SavedFront) -> None:
        self.results.pop(settings, None)
        self.results[settings] = result
        for oldest in [key for key in self.results if key != self.settings][: 1 - MAX_FRONTS]:
            del self.results[oldest]

    def change(self, settings: Settings) -> None:
        scenario = settings.scenario(self.area)
        self.settings, self.scenario = settings, scenario
        if not isinstance(self.selection, str) and not (self.editing and self.edited_plan):
            self.selection = DEFAULT_PICK

    def scored(self, layout: Layout) -> ScoredPlan | None:
        """A layout under the present settings; None if one of its bin types is gone."""
        instance, key = self.scenario.instance, (layout, self.scenario, self.front)
        # One run of the page asks for the selected plan a dozen times.
        last_key, last = self._last_scored
        same = last if last_key == key else None
        if same and not (same.figures.estimated and routing.known_route(instance, same.plan)):
            return same
        try:
            plan = instance.plan_from_bins(layout)
        except GapError:
            return None
        self._last_scored = key, (scored := self._known(plan))
        return scored

    def _known(self, plan: Plan) -> ScoredPlan:
        """Score a plan without waiting for a route. A saved front knows its picks' tours."""
        routed = (p for p in self.front or () if not p.figures.estimated and p.plan == plan)
        return next(routed, None) or routing.known(self.scenario.instance, plan)

    @property
    def picks(self) -> dict[str, Pick | None]:
        """The present front's named picks; empty while there is no front."""
        front, scenario = self.front, self.scenario
        if front is None:
            return {}
        key, picks = (front, scenario, scenario.known_baseline.figures), self._picks
        if picks[0] != key:
            self._picks = picks = key, scenario.picks(front, wait=False)
        return picks[1]

    @property
    def selected(self) -> ScoredPlan | None:
        if not isinstance(self.selection, str):
            return self.scored(self.selection)
        front, picks = self.front, self.picks
        if not front:
            return None
        if pick := picks[self.selection]:
            scored = pick.scored
        elif self.selection == DEFAULT_PICK and self.scenario.pick_budget is not None:
            # So few containers cannot match the baseline, so they should take what they can.
            scored = max(front, key=lambda p: p.figures.collected_m3)
        else:
            scored = pick.scored if (pick := picks["compromise"]) else front[0]
        return self._known(scored.plan) if scored.figures.estimated else scored

    @property
    def unrouted(self) -> list[Plan]:
        """The plans on show whose cost is still an estimate: the baseline, selection and pins."""
        pins = (self.scored(pin.layout) for pin in self.pins)
        shown = filter(None, (self.scenario.known_baseline, self.selected, *pins))
        return list(dict.fromkeys(scored.plan for scored in shown if scored.figures.estimated))

    def better_than(self, scored: ScoredPlan) -> ScoredPlan | None:
        """The front's shortest walk for no more money and no less waste, if it shows as shorter."""
        old = scored.figures
        pick = self.result and shortest_within(
            self.result.front, old.model_cost, old.collected_m3 - WASTE_TOLERANCE_M3
        )
        if not pick or pick.short:
            return None
        shorter = round(pick.scored.figures.mean_walk_m, 1) < round(old.mean_walk_m, 1)
        return pick.scored if shorter else None

    @property
    def has_work(self) -> bool:
        settings = self.settings
        return bool(self.pins or self.edits or settings.rule_count or settings.task != "redesign")

    def follow(self, pick: str) -> None:
        self.selection = pick

    def select(self, plan: Plan) -> None:
        self.selection = self.scenario.instance.bins_from_plan(plan)

    @property
    def position(self) -> int | None:
        """The selected plan's number in the front, from 0; None if it is not of the front."""
        selected = self.selected
        plans = [scored.plan for scored in self.front or ()]
        return plans.index(selected.plan) if selected and selected.plan in plans else None

    def can_step(self, direction: int) -> bool:
        return self._next(direction) is not None

    def step(self, direction: int) -> None:
        """Select the front's next dearer plan (+1), or its next cheaper one (-1)."""
        if following := self._next(direction):
            self.select(following.plan)

    def _next(self, direction: int) -> ScoredPlan | None:
        front, selected, position = self.front, self.selected, self.position
        if not front or selected is None:
            return None
        if position is None:
            cheaper = sum(p.figures.model_cost < selected.figures.model_cost for p in front)
            position = cheaper - (direction > 0)
        return front[position + direction] if 0 <= position + direction < len(front) else None

    @property
    def editing(self) -> bool:
        return bool(self.edits) and self.selection == self.edits[-1].after

    @property
    def edited_plan(self) -> ScoredPlan | None:
        """The latest edit, while the present rules allow it."""
        scored = self.scored(self.edits[-1].after) if self.edits else None
        return scored if scored and not broken_rule(self.scenario, scored) else None

    def edit(self, bin_name: str, *, take_from: str | None, put_at: str | None) -> None:
        if (selected := self.selected) is None:
            raise GapError(msg("Choose a plan first."))
        self.adopt(
            edited(self.scenario, selected.plan, bin_name, take_from=take_from, put_at=put_at)
        )

    def adopt(self, plan: Plan) -> None:
        """Make an edited or uploaded plan the selected one, in a step that Undo takes back."""
        before = self.selection
        self.select(plan)
        edit = Edit(before, self.scenario.instance.bins_from_plan(plan))
        self.edits = [*self.edits, edit][-MAX_UNDO:]

    def undo(self) -> None:
        if self.edits:
            self.selection = self.edits.pop().before

    def pin(self) -> None:
        if (selected := self.selected) is None:
            raise GapError(msg("Choose a plan first."))
        layout = self.scenario.instance.bins_from_plan(selected.plan)
        if any(pin.layout == layout for pin in self.pins):
            raise GapError(msg("This plan is already pinned."))
        if len(self.pins) >= MAX_PINS:
            raise GapError(msg("{limit} plans are pinned already. Unpin one.", limit=MAX_PINS))
        taken = {pin.name for pin in self.pins}
        self.pins.append(Pin(next(name for name in "ABCD" if name not in taken), layout))

    def unpin(self, pin: Pin) -> None:
        self.pins = [other for other in self.pins if other != pin]
