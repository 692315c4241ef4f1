"""ICERs and threshold prices in other cases than the base case: without other care, and in the analyst's scenarios."""

from dataclasses import dataclass

from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.features.icer.comparison import CostAndRatios, Reckoning, cost_and_ratios, health_measures, payer_view
from societal_lib.features.icer.price.drugs import priced_strategies
from societal_lib.features.icer.price.thresholds import ThresholdPrices, payer_prices, solve_prices
from societal_lib.features.icer.value.treatment_costs import treatment_categories
from societal_lib.features.uncertainty.scenarios import scenarios
from societal_lib.schema.access import placing_errors


@dataclass(frozen=True)
class PriceCase:
    """A strategy in one case: its ICERs at the analysis's price, and its threshold prices if it has a price."""

    ratios: CostAndRatios
    prices: ThresholdPrices | None


def price_case(outcome: Outcome, strategy: str, reckoning: Reckoning) -> PriceCase:
    """The same model, with the strategy's extra cost counted in another way."""
    prices = solve_prices(outcome, outcome.inputs.thresholds, reckoning, [strategy])
    return PriceCase(cost_and_ratios(outcome, strategy, reckoning), prices)


@computed_once
def without_other_care(outcome: Outcome) -> dict[str, PriceCase]:
    """For each strategy that gains health and still misses a threshold when free: treatments' costs alone."""
    cases = {}
    for goal, solved in payer_prices(outcome).items():
        if solved.reason == "never" and not solved.loses_health and goal.strategy not in cases:
            reckoning = Reckoning(payer_view(outcome), categories=treatment_categories(outcome))
            cases[goal.strategy] = price_case(outcome, goal.strategy, reckoning)
    return cases


def scenario_cases(outcome: Outcome, strategy: str) -> dict[str, PriceCase]:
    """The analyst's scenarios that still have this strategy and these measures of health.

    There are none without a price or evLYs, since the ordinary table of scenarios then says as much.
    """
    has_price = strategy in priced_strategies(outcome)
    has_cost_per_evly = outcome.totals.has("evlys") and outcome.totals.has("cost")
    if not has_price and not has_cost_per_evly:
        return {}
    cases = {}
    for name, scenario in scenarios(outcome).items():
        if strategy not in scenario.interventions or health_measures(scenario) != health_measures(outcome):
            continue
        prices = None
        if has_price and strategy in priced_strategies(scenario):
            prices = _prices_by_scenario(outcome)[name]
        cases[name] = PriceCase(cost_and_ratios(scenario, strategy), prices)
    return cases


@computed_once
def _prices_by_scenario(outcome: Outcome) -> dict[str, ThresholdPrices]:
    """Each scenario's prices, at the base case's thresholds."""
    prices = {}
    for name, scenario in scenarios(outcome).items():
        with placing_errors(scenario.analysis):
            prices[name] = solve_prices(scenario, outcome.inputs.thresholds)
    return prices
