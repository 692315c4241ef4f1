"""Warnings about prices."""

from collections.abc import Iterator
from math import isclose

import numpy as np

from societal_lib.core.errors import InputError, Note
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.passes import repeat
from societal_lib.features.icer.comparison import goals_of, parameters_of
from societal_lib.features.icer.price.drugs import priced_strategies, value_of
from societal_lib.features.icer.price.thresholds import payer_prices
from societal_lib.features.icer.value.treatment_costs import categories_using, roles


def cautions(outcome: Outcome) -> Iterator[Note]:
    if parameters_of(outcome.analysis) and not priced_strategies(outcome):
        yield Note("price_needs_thresholds")
    yield from _missing_prices(outcome)
    yield from _mixed_categories(outcome)
    yield from _restated_in_subgroups(outcome)
    yield from _drug_cautions(outcome)


def _missing_prices(outcome: Outcome) -> Iterator[Note]:
    """A price that changes nothing for any strategy, and each strategy that misses a threshold even when free."""
    prices = payer_prices(outcome)
    reasons: dict[str, set[str | None]] = {}
    missed: dict[str, set[float]] = {}
    for strategy, parameter in parameters_of(outcome.analysis).items():
        for goal in goals_of(outcome, strategy, outcome.inputs.thresholds):
            reasons.setdefault(parameter, set()).add(prices[goal].reason)
            if prices[goal].reason == "never":
                missed.setdefault(strategy, set()).add(goal.threshold)
    for parameter in reasons:
        if reasons[parameter] == {"unused"}:
            yield Note("price_unused", {"name": parameter})
    for strategy, thresholds in missed.items():
        yield Note("no_positive_price", {"name": strategy, "thresholds": sorted(thresholds)})


def _mixed_categories(outcome: Outcome) -> Iterator[Note]:
    """The categories that count as acquisition only for holding a price, and still cost something at a price of 0."""
    analysis = outcome.analysis
    priced = parameters_of(analysis)
    guessed = set(roles(outcome)["acquisition"]) - set(analysis.treatment_costs.acquisition)
    if not guessed or not priced:
        return
    try:
        when_free = repeat(outcome.model, dict.fromkeys([*priced.values(), *analysis.drugs], np.zeros(1)))
    except InputError:
        return
    mixed = set()
    for strategy, parameter in priced.items():
        for category in guessed & categories_using(outcome, {parameter}, strategy):
            if when_free.get("cost", strategy, category).any():
                mixed.add(category)
    if mixed:
        yield Note("price_mixed", {"names": sorted(mixed)})


def _restated_in_subgroups(outcome: Outcome) -> Iterator[Note]:
    """A subgroup's own value stays as it is while the common one is searched."""
    prices = parameters_of(outcome.analysis).values()
    durations = parameters_of(outcome.analysis, "benefit_duration").values()
    for group in outcome.groups:
        for parameter in sorted({*prices, *durations} & group.own):
            yield Note("subgroup_own_value", {"subgroup": group.name, "name": parameter})


def _drug_cautions(outcome: Outcome) -> Iterator[Note]:
    analysis = outcome.analysis
    for name, drug in analysis.drugs.items():
        price = value_of(outcome.inputs, name, "drugs")
        has_only_list_price = bool(drug.list) and drug.kind == "branded" and drug.discount is None
        if drug.placeholder:
            yield Note("placeholder", {"name": name, "price": price})
        elif has_only_list_price:
            if name not in analysis.parameters:
                yield Note("no_net_price", {"name": name})
        elif drug.by_rule and not isclose(price, drug.by_rule, rel_tol=1e-6):
            yield Note("price_overridden", {"name": name, "price": price, "rule": drug.by_rule})
