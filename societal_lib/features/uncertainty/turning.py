"""Turning points: the values of a parameter at which another strategy becomes the best."""

from dataclasses import dataclass
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import formula
from societal_lib.core.decision.net_benefit import net_monetary_benefit
from societal_lib.core.decision.sensitivity import best, moved, turns
from societal_lib.core.errors import InputError, Message, cause_of, suggest
from societal_lib.engine.model import Model
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.engine.passes import repeat
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.amounts import MeasurePart, amounts_apart
from societal_lib.features.base_case.comparison import thresholds
from societal_lib.schema.base import at
from societal_lib.schema.measures import measure_named
from societal_lib.schema.uncertainty import Range

MAX_TURNS = 20


@dataclass(frozen=True)
class Turn:
    """The strategy that is best just `below` a value, and the one just `above` it."""

    value: float
    below: str
    above: str


@dataclass(frozen=True)
class Choice:
    """The best strategy at the low end of a range, and where that changes.

    Best is the highest net benefit at the `threshold`, or without one the lowest cost of the `perspective`.
    """

    perspective: str
    threshold: float | None
    best_at_low: str
    turns: list[Turn]


@dataclass(frozen=True)
class Turning:
    """A parameter's value in the base case, the range that was searched, and what was found."""

    value: float
    low: float
    high: float
    choices: list[Choice]


@dataclass(frozen=True)
class DecisionRule:
    """What makes a strategy the best. `name` is that of a perspective, or of a cost that is judged alone."""

    name: str
    cost: str
    effect: str
    threshold: float | None = None


@computed_once
def turning_points(outcome: Outcome) -> dict[str, Turning]:
    """Those that the analysis asks for."""
    by_parameter = {}
    for name, asked in outcome.analysis.turning_points.items():
        with at("turning_points", name):
            by_parameter[name] = turning(outcome, name, asked)
    return by_parameter


def turning(outcome: Outcome, name: str, asked: Range) -> Turning:
    """Where the best strategy changes as one parameter crosses a range, for each perspective and threshold."""
    value, low, high = range_to_search(outcome.model, name, asked)
    search = _Search(outcome, name)
    choices = [search.choice(rule, low, high) for rule in _rules(outcome)]
    return Turning(value, low, high, choices)


def range_to_search(model: Model, name: str, asked: Range) -> tuple[float, float, float]:
    """A parameter's value, and the low and the high end of the range: as asked, or else the parameter's own."""
    value = _base_value(model, name)
    if asked.low is not None and asked.high is not None:
        return value, asked.low, asked.high
    if name in model.uncertain:
        low, high = model.uncertain[name].range()
        if low != high:
            return value, low, high
    raise InputError(Message("uncertainty.no_range", name=name))


def _base_value(model: Model, name: str) -> float:
    """The value of a parameter, or of a subgroup's own one, which is called "subgroup: parameter"."""
    known = {}
    for group in model.groups:
        for parameter in group.inputs.parameters.formulas:
            known[group.label(parameter)] = (group, parameter)
    if name in known:
        group, parameter = known[name]
        return float(group.inputs.base(formula(parameter)).item())
    if name in model.inputs.parameters.formulas:
        labels = [group.label(name) for group in model.groups]
        raise InputError(Message("uncertainty.only_in_subgroups", name=name, cure=suggest("", labels)))
    raise InputError(Message("uncertainty.no_such_parameter", name=name, cure=suggest(name, known)))


def _rules(outcome: Outcome) -> list[DecisionRule]:
    """The least of each headline cost, and the best for each perspective at each threshold."""
    if outcome.inputs.has_utilities and not thresholds(outcome):
        raise InputError(Message("uncertainty.no_threshold"))
    rules = []
    for name in amounts_apart(outcome):
        measure = measure_named(name)
        if measure.unit == "money":
            rules.append(DecisionRule(measure.short_name or name, name, outcome.effect))
    for view in outcome.views:
        if thresholds(outcome):
            rules += [DecisionRule(view.name, view.cost, view.effect, level) for level in thresholds(outcome)]
        else:
            rules.append(DecisionRule(view.name, view.cost, view.effect))
    if not rules or not outcome.interventions:
        raise InputError(Message("uncertainty.no_decision"))
    return rules


class _Search:
    """The search along one parameter. All the rules share the runs of the model."""

    def __init__(self, outcome: Outcome, parameter: str) -> None:
        self.outcome = outcome
        self.parameter = parameter
        self.strategies = [outcome.comparator, *outcome.interventions]  # of those that tie, the first is chosen
        self._totals: dict[bytes, Totals] = {}

    def choice(self, rule: DecisionRule, low: float, high: float) -> Choice:
        best_at = partial(self._best, rule)
        changes = []
        for value, below, above in islice(turns(best_at, low, high), MAX_TURNS + 1):
            changes.append(Turn(value, self.strategies[below], self.strategies[above]))
        if len(changes) > MAX_TURNS:
            raise InputError(Message("uncertainty.too_many_turns", most=MAX_TURNS, name=self.parameter))
        best_at_low = self.strategies[best_at(np.array([low]))[0]]
        return Choice(rule.name, rule.threshold, best_at_low, changes)

    def _best(self, rule: DecisionRule, grid: Array) -> Any:
        """The place of the best strategy at each value of the parameter."""
        totals = self._run(grid)
        costs = np.array([MeasurePart(rule.cost).total(totals, strategy) for strategy in self.strategies])
        effects = np.array([totals.get(rule.effect, strategy) for strategy in self.strategies])
        return best(net_monetary_benefit(rule.threshold or 0, effects, costs))

    def _run(self, grid: Array) -> Totals:
        def describe(case: int) -> Message:
            return Message("case", name=self.parameter, value=f"{grid[case]:.6g}")

        key = grid.tobytes()
        if key not in self._totals:
            values = moved(self.outcome.uncertain, self.parameter, grid)
            try:
                self._totals[key] = repeat(self.outcome.model, values, describe=describe)
            except InputError as error:
                cause = cause_of(error)
                raise InputError(Message("uncertainty.range_too_wide", name=self.parameter, cause=cause)) from None
        return self._totals[key]
