"""The test of whether society's perspective is a co-base case, to be reported beside the payer's."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from societal_lib.engine.outcome import Outcome, View, computed_once
from societal_lib.features.icer.comparison import (
    Reckoning,
    cost_and_ratios,
    health_measures,
    pricing_rules,
    societal_view,
)
from societal_lib.schema.guideline import Pricing


@dataclass(frozen=True)
class LargeChange:
    """One way in which an ICER moves far from the payer's perspective to society's, with the figures that show it."""

    reason: str
    effect: str
    figures: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class CoBaseTest:
    """The three conditions: direct data, a large change, and the analyst's judgement that the impact is substantial."""

    direct_data: bool
    large_changes: list[LargeChange]
    substantial: bool | None

    @property
    def met(self) -> bool:
        """Without a judgement, the impact counts as substantial where it is large."""
        return self.direct_data and bool(self.large_changes) and self.substantial is not False


@computed_once
def co_base_tests(outcome: Outcome) -> dict[str, CoBaseTest]:
    """The test for each intervention, where the guideline has one and both perspectives have a ratio."""
    if not outcome.inputs.guideline.asks_for("co_base_case"):
        return {}
    rules = pricing_rules(outcome.inputs)
    society = societal_view(outcome)
    if rules is None or society is None or not health_measures(outcome):
        return {}
    direct_data = outcome.inputs.method != "time-use"
    tests = {}
    for strategy in outcome.interventions:
        changes: list[LargeChange] = []
        for effect in health_measures(outcome):
            changes += _large_changes(outcome, society, strategy, effect, rules)
        tests[strategy] = CoBaseTest(direct_data, changes, outcome.analysis.substantial_impact)
    return tests


def _large_changes(
    outcome: Outcome, society: View, strategy: str, effect: str, rules: Pricing
) -> Iterator[LargeChange]:
    """A strategy that is dominant from both perspectives has no ratio to move."""
    before = cost_and_ratios(outcome, strategy).cost_per[effect]
    after = cost_and_ratios(outcome, strategy, Reckoning(society)).cost_per[effect]

    if {before.verdict, after.verdict} == {"ratio", "saves"}:  # a cost of health gained, and a saving for health lost
        yield LargeChange("direction", effect)
    elif before.icer is not None and after.icer is not None:
        change = after.icer - before.icer
        if abs(change) > rules.co_base_share * before.icer:
            yield LargeChange("share", effect, {"change": after.icer / before.icer - 1, "limit": rules.co_base_share})
        if abs(change) > rules.co_base_amount:
            yield LargeChange("amount", effect, {"change": change, "limit": rules.co_base_amount})
    elif before.verdict != after.verdict:
        yield LargeChange("dominance", effect)

    if before.extra_effect or after.extra_effect:
        for threshold in rules.benchmark:
            met_for_payer = before.extra_cost <= threshold * before.extra_effect
            met_for_society = after.extra_cost <= threshold * after.extra_effect
            if met_for_payer != met_for_society:
                yield LargeChange("crosses", effect, {"threshold": threshold})
