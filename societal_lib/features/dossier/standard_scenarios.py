"""The scenarios that an assessor expects of any analysis. Only a document asks for them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

from societal_lib.core.cohort.expressions import Formula, formula
from societal_lib.core.productivity.valuation import LABOUR_SHARE, LABOUR_SHARE_LIMITS
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.methods import by_method
from societal_lib.features.dossier.traits import traits_of
from societal_lib.schema.measures import CAREGIVER_QALYS, LOSS_SOURCES, PRODUCTIVITY

DISCOUNT_RATES = (0.0, 0.05)
RETIREMENT_AGE = 65


@dataclass(frozen=True)
class StandardScenario:
    """A scenario's name in the catalogues, the values that its words need, and its results."""

    name: str
    totals: Totals
    values: dict[str, float] = field(default_factory=dict)


@computed_once
def standard_scenarios(outcome: Outcome) -> list[StandardScenario]:
    """Each scenario that applies, and that is not the base case itself."""
    scenarios: list[StandardScenario] = []
    for find in (_discounting, _labour_share, _without_caregivers, _retirement, _other_method):
        scenarios += find(outcome)
    return scenarios


def _discounting(outcome: Outcome) -> Iterator[StandardScenario]:
    for rate in DISCOUNT_RATES:
        if outcome.rates != (rate, rate):
            totals = Outcome(outcome.analysis.replace(discount=rate)).totals
            yield StandardScenario("discount", totals, {"rate": rate})


def _labour_share(outcome: Outcome) -> Iterator[StandardScenario]:
    """The value of a paid hour is proportional to labour's share, and other hours follow unless they have their own."""
    traits = traits_of(outcome)
    if not traits.is_societal_analysis or outcome.inputs.currency != traits.guideline.currency:
        return
    if any(inputs.hour_value[0].function for inputs in traits.inputs):  # a Python function cannot be scaled
        return
    for share in LABOUR_SHARE_LIMITS:
        totals = _with_productivity(outcome, "hour_value", partial(_hour_at, share))
        yield StandardScenario("labour_share", totals, {"share": share})


def _hour_at(labour_share: float, inputs: Inputs) -> Formula:
    """The value of an hour under another labour share. It comes to the same prices as the base case's."""
    stated, year = inputs.hour_value
    factor = labour_share / LABOUR_SHARE
    # `hour_value_year` applies to every stated value, as this one will be, while the guideline's had a year of its own.
    stated_year = inputs.productivity.hour_value_year
    price_year = inputs.analysis.price_year
    if year and stated_year and price_year and stated_year != year:
        uprating = inputs.reference.price_factor
        factor *= uprating(year, price_year) / uprating(stated_year, price_year)
    scaled = f"({stated.text}) * {factor!r}" if stated.number is None else stated.number * factor
    return replace(formula(scaled), price_year=year)


def _without_caregivers(outcome: Outcome) -> Iterator[StandardScenario]:
    """Caregivers change nothing for patients, so their rows are simply set to 0."""
    rows = dict(outcome.totals.rows)
    theirs = [row for row in rows if _is_of_caregivers(measure=row[1], component=row[2])]
    for row in theirs:
        rows[row] = 0 * rows[row]
    if theirs:
        yield StandardScenario("no_caregivers", Totals(rows, outcome.comparator))


def _is_of_caregivers(measure: str, component: str) -> bool:
    if measure in (*PRODUCTIVITY, "time_use"):
        return component in LOSS_SOURCES["caregiver"]
    return measure == CAREGIVER_QALYS


def _retirement(outcome: Outcome) -> Iterator[StandardScenario]:
    traits = traits_of(outcome)
    ages = [inputs.productivity.work_until for inputs in traits.inputs]
    if traits.has_loss and not all(age and age.number == RETIREMENT_AGE for age in ages):
        totals = _with_productivity(outcome, "work_until", lambda _: RETIREMENT_AGE)
        yield StandardScenario("retirement", totals, {"age": RETIREMENT_AGE})


def _other_method(outcome: Outcome) -> Iterator[StandardScenario]:
    if not traits_of(outcome).has_loss:
        return
    for method, valued in by_method(outcome).items():
        if isinstance(valued, Outcome) and valued is not outcome:
            yield StandardScenario(method, valued.totals)


def _with_productivity(outcome: Outcome, key: str, value_for: Callable[[Inputs], object]) -> Totals:
    """The results with one key of `productivity` changed. It is set in each subgroup, which may have had its own."""
    changes: dict[str, Any] = {}
    for group in outcome.groups:
        change = {"productivity": {key: value_for(group.inputs)}}
        if group.name:
            changes.setdefault("subgroups", {})[group.name] = change
        else:
            changes = change
    return Outcome(outcome.analysis.replace(**changes)).totals


def amount_compared(outcome: Outcome) -> str:
    """What the scenarios' figure shows: the productivity loss, or else the widest cost, or else health."""
    if traits_of(outcome).has_loss:
        return "productivity_cost"
    costs = [view.cost for view in outcome.views if not view.perspective.outside_guideline]
    if costs and outcome.totals.has(costs[-1]):
        return costs[-1]
    return outcome.effect


def relative_change(amount: float, base_case: float) -> float | None:
    """By what share an amount is further from 0 than the base case's. None if the two point different ways."""
    if base_case == 0 or amount / base_case < 0:
        return None
    return amount / base_case - 1
