"""The prices in an analysis: their values, and the rule that gave each."""

from dataclasses import dataclass

import numpy as np

from societal_lib.core.cohort.expressions import formula
from societal_lib.core.errors import InputError, Message
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.comparison import health_measures, parameters_of
from societal_lib.schema.base import at
from societal_lib.schema.icer import Drug, markup_of


def value_of(inputs: Inputs, parameter: str, key: str = "price") -> float:
    """The base case's value of a parameter that cannot be negative. `key` is the entry of the file that names it."""
    with at(key):
        value = float(inputs.base(formula(parameter)).item())
        if not 0 <= value < np.inf:
            raise InputError(Message("icer.negative", name=parameter, value=f"{value:g}"))
    return value


def priced_strategies(outcome: Outcome) -> dict[str, str]:
    """The strategies that have threshold prices, each with its parameter."""
    if not health_measures(outcome) or not outcome.inputs.thresholds:
        return {}
    return parameters_of(outcome.analysis)


def drug_of(outcome: Outcome, strategy: str) -> Drug:
    """What is known of a strategy's price. With `price` alone, it is a net price with no list price."""
    parameter = parameters_of(outcome.analysis).get(strategy, "")
    return outcome.analysis.drugs.get(parameter) or Drug()


@dataclass(frozen=True)
class DrugPrice:
    """A drug's price in the model, the rule that gave it, and its list price or the provider's mark-up."""

    rule: str
    list: float | None
    price: float
    markup: float | None


def prices_in_model(outcome: Outcome) -> dict[str, DrugPrice]:
    """Each entry of `drugs`."""
    prices = {}
    for name, drug in outcome.analysis.drugs.items():
        rule = _rule(drug, is_stated=name in outcome.analysis.parameters)
        price = value_of(outcome.inputs, name, "drugs")
        if drug.provider:
            prices[name] = DrugPrice(rule, None, price, value_of(outcome.inputs, markup_of(name), "drugs"))
        else:
            prices[name] = DrugPrice(rule, drug.quoted, price, None)
    return prices


def _rule(drug: Drug, is_stated: bool) -> str:
    if drug.placeholder:
        return "placeholder"
    if is_stated:
        return "stated"
    if drug.provider:
        return "asp" if drug.originator is None else "biosimilar"
    return "net" if drug.kind == "branded" else "lowest"
