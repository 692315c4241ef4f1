"""One parameter at a time: the results at both ends of its range."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from societal_lib.core.arrays import Array
from societal_lib.core.decision.net_benefit import net_monetary_benefit
from societal_lib.core.decision.sensitivity import Results, Swing, swings
from societal_lib.core.errors import Note, Words
from societal_lib.engine.outcome import Outcome, View, computed_once
from societal_lib.engine.passes import repeat
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.amounts import (
    MeasurePart,
    headline_names,
    strategies_of_interest,
    wider_perspectives,
)
from societal_lib.features.base_case.comparison import Comparison, compare, thresholds


@computed_once
def varied_names(outcome: Outcome) -> list[str]:
    """The measures and the perspectives' costs that the one-way analysis follows."""
    return headline_names(outcome) + [perspective.cost for perspective in wider_perspectives(outcome)]


def _headline(outcome: Outcome, totals: Totals) -> dict[tuple[str, str], Array]:
    """Their increments by strategy and name; where there is only one strategy, its totals."""
    results = {}
    for strategy in strategies_of_interest(outcome):
        for name in varied_names(outcome):
            results[strategy, name] = MeasurePart(name).result(totals, strategy)
    return results


def main_threshold(outcome: Outcome) -> float | None:
    """The threshold of tornadoes and figures: the middle one, and of two in the middle the lower."""
    levels = thresholds(outcome)
    if not levels or not outcome.interventions:
        return None
    return levels[(len(levels) - 1) // 2]


def comparison_in(outcome: Outcome, results: Results, strategy: str, view: View) -> Comparison:
    """A strategy against the comparator in the base case, or at one end of a range."""
    extra_cost = results.get((strategy, view.cost), 0)  # an analysis may have utilities and no costs
    return compare(extra_cost, results[strategy, view.effect], thresholds(outcome))


def _with_net_benefits(outcome: Outcome, results: Results) -> Results:
    """The results, with the net benefit at the main threshold under the key (strategy, view)."""
    threshold = main_threshold(outcome)
    if not results or threshold is None:
        return results
    benefits: Results = {}
    for strategy in outcome.interventions:
        for view in outcome.views:
            extra_cost = results.get((strategy, view.cost), 0)
            benefits[strategy, view] = net_monetary_benefit(threshold, results[strategy, view.effect], extra_cost)
    return results | benefits


@computed_once
def base_results(outcome: Outcome) -> Results:
    """The results of the base case, under the keys that those of `one_way` have."""
    results: Results = {key: result.item() for key, result in _headline(outcome, outcome.totals).items()}
    return _with_net_benefits(outcome, results)


@computed_once
def one_way(outcome: Outcome) -> list[Swing]:
    """The results at both ends of every range. An end at which the model cannot run has none."""

    def model(values: Mapping[str, Array], describe: Callable[[int], Words]) -> Mapping[Any, Array]:
        return _headline(outcome, repeat(outcome.model, values, describe=describe))

    completed = []
    for swing in swings(outcome.uncertain, model):
        at_low, at_high = swing.results
        results = (_with_net_benefits(outcome, at_low), _with_net_benefits(outcome, at_high))
        completed.append(replace(swing, results=results))
    return completed


def notes(outcome: Outcome) -> list[Note]:
    """The ends of ranges that break the model."""
    warnings = []
    for swing in one_way(outcome):
        for cause in swing.problems:
            warnings.append(Note("one_way_breaks", {"parameter": swing.parameter, "cause": cause}))
    return warnings
