"""What the draws say of the decision. Every probability that a strategy is worth its cost is worked out here."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from societal_lib.core.arrays import Array
from societal_lib.core.decision.net_benefit import net_monetary_benefit
from societal_lib.core.decision.probabilistic import Interval, acceptability, interval, perfect_information
from societal_lib.engine.outcome import Outcome, View, computed_once
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.comparison import Comparison, compare, efficiency_frontier, thresholds
from societal_lib.features.uncertainty.draws import draws

CURVE_STEPS = 40
ROUND_STEPS = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10)  # times a power of ten
USUAL_THRESHOLD = 50_000  # sets the length of the curves where neither a threshold nor an ICER does


def chance_cost_effective(totals: Totals, strategy: str, cost: str, effect: str, threshold: float) -> float:
    """The share of draws in which a strategy has a higher net benefit than the comparator. They share a tie.

    It is the strategy's point on the acceptability curve of the two alone.
    """
    benefit = net_monetary_benefit(threshold, totals.increment(effect, strategy), totals.increment(cost, strategy))
    return _chance_above_zero(benefit)


def _chance_above_zero(benefit: Array) -> float:
    return _share_of(benefit > 0) + _share_of(benefit == 0) / 2


def _share_of(holds: NDArray[np.bool_]) -> float:
    """The share of the draws in which something holds."""
    return int(np.count_nonzero(holds)) / len(holds)


def chance_lower(totals: Totals, strategy: str, measure: str) -> float:
    """The share of draws in which a strategy has less of a measure than the comparator."""
    return _share_of(totals.increment(measure, strategy) < 0)


@dataclass(frozen=True)
class DrawnComparison:
    """A strategy against the comparator across the draws.

    Attributes
    ----------
    of_means : the mean increments and their ICER, since the mean of the draws' ratios means nothing
    dominant, dominated : the shares of the draws in which the strategy is so
    net_benefit : its mean and interval, by threshold
    cost_effective : its chance of being so, by threshold
    """

    of_means: Comparison
    dominant: float
    dominated: float
    net_benefit: dict[float, Interval]
    cost_effective: dict[float, float]


def compare_draws(outcome: Outcome, totals: Totals, strategy: str, view: View) -> DrawnComparison:
    """From one perspective. `totals` are those of all the patients, or of a subgroup."""
    extra_cost = totals.increment(view.cost, strategy)
    extra_effect = totals.increment(view.effect, strategy)
    differs = (extra_cost != 0) | (extra_effect != 0)
    benefits = {}
    chances = {}
    for threshold in thresholds(outcome):
        benefit = net_monetary_benefit(threshold, extra_effect, extra_cost)
        benefits[threshold] = interval(benefit)
        chances[threshold] = _chance_above_zero(benefit)
    return DrawnComparison(
        of_means=compare(float(extra_cost.mean()), float(extra_effect.mean())),
        dominant=_share_of((extra_cost <= 0) & (extra_effect >= 0) & differs),
        dominated=_share_of((extra_cost >= 0) & (extra_effect <= 0) & differs),
        net_benefit=benefits,
        cost_effective=chances,
    )


@computed_once
def comparisons(outcome: Outcome) -> dict[str, dict[View, DrawnComparison]]:
    """Each intervention against the comparator among all the patients, from each perspective."""
    totals = draws(outcome)
    return {} if totals is None else comparisons_in(outcome, totals)


def comparisons_in(outcome: Outcome, totals: Totals) -> dict[str, dict[View, DrawnComparison]]:
    """The same in any table of draws, such as a subgroup's."""
    by_strategy: dict[str, dict[View, DrawnComparison]] = {}
    for strategy in outcome.interventions:
        for view in outcome.views:
            by_strategy.setdefault(strategy, {})[view] = compare_draws(outcome, totals, strategy, view)
    return by_strategy


@dataclass(frozen=True)
class Decision:
    """At one threshold: each strategy's chance of being the best, the best on average, and the EVPI per patient."""

    threshold: float
    probability: dict[str, float]
    best: str
    evpi: float


@computed_once
def curves(outcome: Outcome) -> dict[View, list[Decision]]:
    """For each perspective, the decision at thresholds from 0 up, the analysis's own among them."""
    totals = draws(outcome)
    if totals is None or not outcome.interventions:
        return {}
    levels = _curve_thresholds(outcome)
    return {view: _decisions(outcome, totals, view, levels) for view in outcome.views}


def _decisions(outcome: Outcome, totals: Totals, view: View, levels: Iterable[float]) -> list[Decision]:
    """The choice among all strategies by net benefit. Where they tie on average, the comparator stays."""
    strategies = [outcome.comparator, *outcome.interventions]
    costs = np.array([totals.increment(view.cost, strategy) for strategy in strategies])
    effects = np.array([totals.increment(view.effect, strategy) for strategy in strategies])
    mean_costs = costs.mean(axis=1)
    mean_effects = effects.mean(axis=1)
    benefits = np.zeros(costs.shape)  # the comparator's row stays 0, and the others are rewritten, which saves time
    decisions = []
    for threshold in levels:
        np.multiply(threshold, effects[1:], out=benefits[1:])
        benefits[1:] -= costs[1:]
        highest = benefits.max(axis=0)
        chances = dict(zip(strategies, acceptability(benefits, highest).tolist(), strict=True))
        in_order = {strategy: chances[strategy] for strategy in outcome.strategies}
        best = int(net_monetary_benefit(threshold, mean_effects, mean_costs).argmax())
        decisions.append(Decision(threshold, in_order, strategies[best], perfect_information(benefits, highest, best)))
    return decisions


def _curve_thresholds(outcome: Outcome) -> list[float]:
    """From 0 to twice the highest threshold, or the highest ICER on a frontier if that is not out of all reach."""
    highest_threshold = max(thresholds(outcome), default=0)
    highest_icer = 0.0
    for view in outcome.views:
        for place in efficiency_frontier(outcome, outcome.totals, view):
            highest_icer = max(highest_icer, place.icer or 0)
    if highest_threshold:
        middle = max(highest_threshold, min(highest_icer, 5 * highest_threshold))
    else:
        middle = highest_icer or USUAL_THRESHOLD
    step = _round_up(2 * middle / CURVE_STEPS)
    evenly_spaced = [step * number for number in range(CURVE_STEPS + 1)]
    return sorted({*evenly_spaced, *thresholds(outcome)})


def _round_up(step: float) -> float:
    """The smallest round number that is not below `step`."""
    power_of_ten = float(10 ** np.floor(np.log10(step)))
    return min(size * power_of_ten for size in ROUND_STEPS if size * power_of_ten >= step * (1 - 1e-9))
