"""How a strategy is set against the comparator: which costs and which health count, and their ratio."""

from dataclasses import dataclass
from typing import Literal

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, suggest
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome, View
from societal_lib.engine.totals import Selection, Totals
from societal_lib.features.base_case.comparison import Comparison, compare
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.guideline import Pricing
from societal_lib.schema.measures import PAYER, SOCIETY, WITH_CAREGIVERS


def pricing_rules(inputs: Inputs) -> Pricing | None:
    """The guideline's figures for prices, which apply only in its own currency."""
    if inputs.currency != inputs.guideline.currency:
        return None
    return inputs.guideline.pricing


def parameters_of(analysis: Analysis, key: Literal["price", "benefit_duration"] = "price") -> dict[str, str]:
    """The parameter that this key of the file names for each intervention."""
    named = getattr(analysis, key) or {}
    interventions = [name for name in analysis.strategies if name != analysis.comparator]
    if isinstance(named, str):
        return dict.fromkeys(interventions, named)
    for name in named:
        if name not in interventions:
            cause = Message("icer.no_such_intervention", name=name, cure=suggest(name, interventions))
            raise InputError(cause, key=(key, name))
    return dict(named)


def health_measures(outcome: Outcome) -> list[str]:
    """The measures of health that thresholds apply to."""
    return [effect for effect in ("qalys", "evlys") if outcome.totals.has(effect)]


def payer_view(outcome: Outcome) -> View:
    """The health care perspective. An analysis with neither costs nor utilities has one too, in which all is 0."""
    if outcome.views:
        return outcome.views[0]
    return View(PAYER, PAYER.name, PAYER.cost, outcome.effect)


def societal_view(outcome: Outcome) -> View | None:
    """Society's perspective, where it differs from the payer's."""
    for view in outcome.views:
        if view.perspective is SOCIETY:
            return view
    return None


@dataclass(frozen=True)
class Goal:
    """A threshold for a strategy to meet: what one of its "qalys" or "evlys" may cost."""

    strategy: str
    effect: str
    threshold: float


def goals_of(outcome: Outcome, strategy: str, thresholds: list[float]) -> list[Goal]:
    """Each threshold per QALY, and then each per evLY."""
    goals = []
    for effect in health_measures(outcome):
        goals += [Goal(strategy, effect, threshold) for threshold in thresholds]
    return goals


@dataclass(frozen=True)
class Reckoning:
    """One way of counting a strategy's extra cost and extra health.

    Attributes
    ----------
    view : whose costs and whose QALYs count
    categories : the only categories of cost that count, or None for all
    added_cost : what a scenario adds to the extra cost of a patient; a refund is negative
    """

    view: View
    categories: Selection = None
    added_cost: float = 0.0

    def extra_cost(self, totals: Totals, strategy: str) -> Array:
        return totals.increment(self.view.cost, strategy, self.categories) + self.added_cost

    def measure_of(self, effect: str) -> str:
        """Where the perspective counts caregivers' QALYs, they join both QALYs and evLYs, but not life-years."""
        if self.view.counts_caregivers:
            return WITH_CAREGIVERS.get(effect, effect)
        return effect

    def extra_health(self, totals: Totals, strategy: str, effect: str) -> Array:
        return totals.increment(self.measure_of(effect), strategy)


@dataclass(frozen=True)
class CostAndRatios:
    """A strategy's extra cost per patient, and its ICER for each measure of health."""

    extra_cost: float
    cost_per: dict[str, Comparison]


def cost_and_ratios(outcome: Outcome, strategy: str, reckoning: Reckoning | None = None) -> CostAndRatios:
    """A strategy against the comparator, as the payer counts it unless `reckoning` says otherwise."""
    reckoning = reckoning or Reckoning(payer_view(outcome))
    extra_cost = reckoning.extra_cost(outcome.totals, strategy).item()
    cost_per = {}
    for effect in health_measures(outcome):
        gain = reckoning.extra_health(outcome.totals, strategy, effect).item()
        cost_per[effect] = compare(extra_cost, gain)
    return CostAndRatios(extra_cost, cost_per)
