"""The long table of results as nested keys, for JSON."""

from collections.abc import Callable
from functools import lru_cache
from typing import Any

from societal_lib.core.arrays import Array
from societal_lib.engine.late_work import late_shares
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.amounts import MeasurePart, main_measures, sums_with_caregivers, wider_perspectives
from societal_lib.features.base_case.comparison import Comparison, against_comparator, efficiency_frontier
from societal_lib.features.base_case.productivity import illness_kinds, loss_sources
from societal_lib.schema.measures import PRODUCTIVITY

Keys = dict[str, Any]
# What the JSON holds of a measure, a component and a state: a number in the base case, an interval among the draws.
FigureOf = Callable[[str, str | None, str | None], Any]


@lru_cache
def threshold_key(threshold: float) -> str:
    """A threshold as the JSON writes it, such as "1200000"."""
    return f"{threshold:.15g}"


def by_threshold(figures: dict[float, Any]) -> Keys:
    return {threshold_key(threshold): figure for threshold, figure in figures.items()}


def strategies_and_increments(
    outcome: Outcome,
    totals: Totals,
    summarise: Callable[[Array], Any],
    more_keys: Callable[[Outcome, FigureOf], Keys],
) -> Keys:
    """Each strategy's totals and increments, discounted and not. The base case and the draws have the same keys.

    `summarise` turns the draws of a figure into what the JSON holds, and `more_keys` adds the keys that differ.
    """

    def keys_of(strategy: str, look_up: Callable[[MeasurePart, Totals, str], Array], discounted: bool) -> Keys:
        def figure_of(name: str, component: str | None, state: str | None) -> Any:
            return summarise(look_up(MeasurePart(name, component, state, discounted), totals, strategy))

        return _measures(outcome, figure_of) | more_keys(outcome, figure_of)

    keys: Keys = {"strategies": {}, "increments": {}}
    for key, strategies, look_up in (
        ("strategies", outcome.strategies, MeasurePart.total),
        ("increments", outcome.interventions, MeasurePart.increment),
    ):
        for strategy in strategies:
            keys[key][strategy] = keys_of(strategy, look_up, discounted=True)
            keys[key][strategy]["undiscounted"] = keys_of(strategy, look_up, discounted=False)
    return keys


def _measures(outcome: Outcome, figure_of: FigureOf) -> Keys:
    """One strategy's keys."""
    keys: Keys = {}
    for measure in outcome.measures:
        if measure.json_total:
            keys[measure.name] = figure_of(measure.name, None, None)
        if measure.json_components:
            components = outcome.totals.components(measure.name)
            keys[measure.json_components] = {part: figure_of(measure.name, part, None) for part in components}
    for perspective in wider_perspectives(outcome):
        keys[perspective.cost] = figure_of(perspective.cost, None, None)
    for name in sums_with_caregivers(outcome):
        keys[name] = figure_of(name, None, None)
    for unit, name in _units_of_loss(outcome).items():
        loss = {"illness": {state: figure_of(name, "illness", state) for state in outcome.states}}
        for source in loss_sources(outcome):
            if source != "illness":
                loss[source] = figure_of(name, source, None)
        loss["total"] = figure_of(name, None, None)
        keys.setdefault("productivity", {})[unit] = loss
    return keys


def _units_of_loss(outcome: Outcome) -> dict[str, str]:
    """The analysis's measures of productivity, by their keys under `productivity`."""
    names = [measure.name for measure in outcome.measures if measure.name in PRODUCTIVITY]
    return {name.removeprefix("productivity_"): name for name in names}


def _illness_by_kind(outcome: Outcome, figure_of: FigureOf) -> Keys:
    by_unit = {}
    for unit, name in _units_of_loss(outcome).items():
        kinds = [kind for kind in illness_kinds(outcome) if outcome.totals.has(name, kind)]
        by_unit[unit] = {kind: figure_of(name, kind, None) for kind in kinds}
    return {"illness_by_kind": by_unit} if by_unit else {}


def comparison_keys(comparison: Comparison) -> Keys:
    return {"verdict": comparison.verdict, "icer": comparison.icer, "net_benefit": by_threshold(comparison.net_benefit)}


def _results(outcome: Outcome, totals: Totals) -> Keys:
    """The results of all the patients, or of a subgroup."""
    keys = strategies_and_increments(outcome, totals, lambda draws: draws.item(), _illness_by_kind)
    for view in outcome.views:
        places = efficiency_frontier(outcome, totals, view)
        keys[view.perspective.frontier_key] = [dict(vars(place)) for place in places]
        for strategy in outcome.interventions:
            comparison = {"per": view.effect} | comparison_keys(against_comparator(outcome, totals, strategy, view))
            if not outcome.inputs.has_utilities:
                del comparison["net_benefit"]
            keys.setdefault("comparisons", {}).setdefault(strategy, {})[view.name] = comparison
    return keys


def _by_year(outcome: Outcome, strategy: str) -> Keys:
    discounted = {}
    undiscounted = {}
    for name in main_measures(outcome):
        discounted[name], undiscounted[name] = outcome.by_year_both_ways(name, strategy).tolist()
    return discounted | {"undiscounted": undiscounted}


def late_work(outcome: Outcome) -> Keys:
    """The share of an increment in productivity that arises after 75, where the report mentions it."""
    shares = {strategy: {"productivity_share_after_75": share} for strategy, share in late_shares(outcome).items()}
    return {"increments": shares} if shares else {}


def data(outcome: Outcome) -> Keys:
    """The base case: in all, year by year, and by subgroup."""
    keys = _results(outcome, outcome.totals)
    keys["by_year"] = {strategy: _by_year(outcome, strategy) for strategy in outcome.strategies}
    if outcome.subgroups:
        keys["subgroups"] = {}
        for group in outcome.groups:
            keys["subgroups"][group.name] = {"share": group.share} | _results(outcome, outcome.subgroups[group.name])
    return keys
