"""How the methods on the Compare page are measured, and the sentence on which one won."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gapcore.messages import Message, Text, amount, msg
from gapcore.model import Figures, Instance, Objective, ScoredPlan
from gapcore.model.metrics import FrontMetrics, compare_fronts
from gapcore.reports.amounts import cash
from gapcore.reports.front import CUT_SHARE
from gapcore.reports.tables import TextTable
from gapcore.solvers import METHODS
from gapcore.solvers.span import MOST_COST, MOST_OVERFLOW
from gapcore.workspace.analyses import Trial

_TIE = 0.005  # of hypervolume


@dataclass(frozen=True)
class Ranking:
    """The methods that found plans, in the order that they ran."""

    measured: tuple[tuple[Trial, FrontMetrics], ...]
    scope: Message  # which plans were measured

    @classmethod
    def of(
        cls, instance: Instance, baseline: Figures, objective: Objective, trials: Sequence[Trial]
    ) -> "Ranking":
        """Measure only plans that a city might adopt, if there are any.

        Otherwise a method would win by the plans that leave half of the waste in the street.
        """
        if instance.model == "street":
            least_share, most_cost = 1 - MOST_OVERFLOW, MOST_COST * baseline.model_cost
            scope = msg(
                "Measured on the plans with at most {overflow:.0%} overflow that cost at most "
                "{cost} a year.",
                overflow=MOST_OVERFLOW,
                cost=cash(instance, most_cost),
            )
        else:
            least_share, most_cost = CUT_SHARE, float("inf")
            scope = msg(
                "Measured on the plans that collect at least {share:.0%} of the waste.",
                share=CUT_SHARE,
            )

        def adoptable(scored: ScoredPlan) -> bool:
            share = instance.share(scored.figures.collected_m3)
            return share >= least_share - 1e-9 and scored.figures.model_cost <= most_cost

        whole = {trial.method: trial.front for trial in trials if trial.front}
        fronts = {
            method: replace(front, plans=tuple(filter(adoptable, front)))
            for method, front in whole.items()
        }
        if not any(fronts.values()):
            fronts, scope = whole, msg("Measured on all the plans.")
        metrics = compare_fronts(fronts, objective)
        return cls(tuple((t, metrics[t.method]) for t in trials if t.method in metrics), scope)

    def table(self) -> TextTable:
        def number(template: str, value: float | None) -> Text:
            return "–" if value is None else Message(template, {"x": value})

        rows = [
            [
                METHODS[trial.method].title,
                number("{x:.3f}", metrics.hypervolume),
                number("{x:.2f}", metrics.spread),
                amount(metrics.plans),
                msg("unfinished") if trial.seconds is None else number("{x:,.1f} s", trial.seconds),
            ]
            for trial, metrics in self.measured
        ]
        header: list[Text] = [msg("Method"), msg("Hypervolume"), msg("Spread"), msg("Plans")]
        return TextTable([*header, msg("Time")], rows)

    def verdict(self) -> Message:
        """One sentence on which method won, by hypervolume."""
        if any(trial.seconds is None for trial, _ in self.measured):
            return msg("The comparison was stopped early, so it has no winner.")
        ranked = sorted(self.measured, key=lambda entry: -entry[1].hypervolume)
        if not ranked:
            return msg("No method found a plan, so none won.")
        titles = [METHODS[trial.method].title for trial, _ in ranked]
        shares = [metrics.hypervolume for _, metrics in ranked]
        if len(ranked) == 1:
            return msg("Only {method} gave plans, so it had nothing to beat.", method=titles[0])
        tied = [trial for trial, metrics in ranked if metrics.hypervolume > shares[0] - _TIE]
        if len(tied) > 1:
            return msg(
                "It is a tie: {methods} and {last} found plans about as good, and {quickest} was "
                "the quickest.",
                methods=titles[: len(tied) - 1],
                last=titles[len(tied) - 1],
                quickest=METHODS[min(tied, key=lambda trial: trial.seconds or 0).method].title,
            )
        return msg(
            "{winner} won: its plans cover {share:.1%} of the best found here, against "
            "{second_share:.1%} for {second}.",
            winner=titles[0],
            share=shares[0],
            second=titles[1],
            second_share=shares[1],
        )
