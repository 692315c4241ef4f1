"""The price of a drug that has none yet: the one at which it costs the guideline's $100,000 per evLY."""

from societal_lib.core.errors import InputError, Message
from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.comparison import health_measures, parameters_of, pricing_rules
from societal_lib.features.icer.price.thresholds import solve_prices
from societal_lib.schema.access import placing_errors
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.base import at


def with_placeholders(analysis: Analysis) -> Analysis:
    """The analysis in which each placeholder without a value has been given one."""
    for parameter, drug in analysis.drugs.items():
        if drug.placeholder and parameter not in analysis.parameters:
            with placing_errors(analysis), at("drugs", parameter):
                price = _placeholder_price(Outcome(analysis), parameter)
            analysis = analysis.replace(parameters={parameter: price})
    return analysis


def _placeholder_price(outcome: Outcome, parameter: str) -> float:
    rules = pricing_rules(outcome.inputs)
    if rules is None or "evlys" not in health_measures(outcome):
        raise InputError(Message("icer.placeholder_needs_guideline", name=parameter))
    threshold = rules.placeholder_threshold
    strategies = [strategy for strategy, name in parameters_of(outcome.analysis).items() if name == parameter]
    prices = []
    for goal, solved in solve_prices(outcome, [threshold], strategies=strategies).items():
        if goal.effect == "evlys" and solved.ceiling:
            prices.append(solved.ceiling)
    if not prices:
        raise InputError(Message("icer.placeholder_none", name=parameter, threshold=threshold))
    if len(prices) > 1:
        raise InputError(Message("icer.placeholder_several", name=parameter, threshold=threshold))
    return prices[0]
