"""Outcome-based payment: part of the price is paid back for each patient for whom the treatment fails."""

from dataclasses import dataclass

import numpy as np

from societal_lib.core.cohort.timeline import discount_factor, share_within
from societal_lib.core.errors import InputError, Message
from societal_lib.engine.limits import POSITIVE
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.engine.simulate import Run
from societal_lib.features.icer.comparison import (
    CostAndRatios,
    Goal,
    Reckoning,
    cost_and_ratios,
    goals_of,
    parameters_of,
    payer_view,
)
from societal_lib.features.icer.value.treatment_costs import categories_using, roles
from societal_lib.schema.access import check_states, states_named
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.icer import OutcomePayment


@dataclass(frozen=True)
class Refund:
    """One strategy under an outcome-based payment.

    Attributes
    ----------
    years : when success is judged
    failing : the share of patients for whom the treatment has failed by then
    expected : the present value of the refund, per patient treated
    ratios : the extra cost and the ICERs after the refund
    needed : the share of the price to pay back so as to meet each goal; None where all of it is not enough
    """

    terms: OutcomePayment
    years: float
    failing: float
    expected: float
    ratios: CostAndRatios
    needed: dict[Goal, float | None]


@computed_once
def refunds(outcome: Outcome) -> dict[str, Refund]:
    """The outcome-based payment, for each strategy that has a price."""
    terms = outcome.analysis.outcome_payment
    if terms is None:
        return {}
    success = _states_of_success(outcome.analysis, terms)
    acquisition = set(roles(outcome)["acquisition"])
    by_strategy = {}
    for strategy, parameter in parameters_of(outcome.analysis).items():
        refundable = acquisition & categories_using(outcome, {parameter})
        by_strategy[strategy] = _refund(outcome, terms, strategy, success, refundable)
    return by_strategy


def _states_of_success(analysis: Analysis, terms: OutcomePayment) -> list[str]:
    """The states under `success`, with each parent replaced by its sub-states."""
    key = ("outcome_payment", "success")
    check_states(analysis, terms.success, key)
    states = states_named(analysis, terms.success)
    if not states or any(state in analysis.dead for state in states):
        raise InputError(Message("icer.success_states"), key=key)
    return states


def _refund(outcome: Outcome, terms: OutcomePayment, strategy: str, success: list[str], refundable: set[str]) -> Refund:
    """A full refund is the share that fails at T × what the average patient has been charged by T × (1 + r)^−T."""
    discount_rate, _ = outcome.rates
    years = failing = full_refund = 0.0
    for group, run in outcome.runs:
        cycle = _cycle_of_judgement(run, terms)
        years = float(run.timeline.time[cycle])
        fails = 1 - run.traces[strategy].share(success)[cycle].item()
        charged = _charged_by(run, strategy, refundable, years)
        failing += group.share * fails
        full_refund += group.share * fails * charged * discount_factor(discount_rate, years)

    expected = terms.refund * full_refund
    ratios = cost_and_ratios(outcome, strategy, Reckoning(payer_view(outcome), added_cost=-expected))
    goals = goals_of(outcome, strategy, outcome.inputs.thresholds)
    needed = {goal: _share_needed(outcome, goal, full_refund) for goal in goals}
    return Refund(terms, years, failing, expected, ratios, needed)


def _cycle_of_judgement(run: Run, terms: OutcomePayment) -> int:
    """The cycle that is nearest to `after`."""
    key = ("outcome_payment", "after")
    timeline = run.timeline
    if terms.after.count is None:
        raise InputError(Message("icer.success_needs_time"), key=key)
    years = run.fixed(terms.after.count, key, POSITIVE).item() * (terms.after.unit or timeline.cycle)
    cycle = int(years / timeline.cycle + 0.5)
    if not 1 <= cycle <= timeline.cycles:
        raise InputError(Message("icer.success_outside_horizon"), key=key)
    return cycle


def _charged_by(run: Run, strategy: str, categories: set[str], years: float) -> float:
    """What the average patient has cost in these categories up to a time, undiscounted."""
    timeline = run.timeline
    of_yearly_amounts = share_within(*timeline.spans, np.zeros(1), np.array(years))
    of_one_off_amounts = timeline.time <= years
    charged = 0.0
    for amount in run.amounts[strategy]:
        if amount.measure == "cost" and amount.component in categories:
            undiscounted = run.by_point(amount)[1, :, 0]
            charged += float(undiscounted @ (of_one_off_amounts if amount.once else of_yearly_amounts))
    return charged


def _share_needed(outcome: Outcome, goal: Goal, full_refund: float) -> float | None:
    payer = Reckoning(payer_view(outcome))
    worth = goal.threshold * payer.extra_health(outcome.totals, goal.strategy, goal.effect).item()
    excess = payer.extra_cost(outcome.totals, goal.strategy).item() - worth
    if excess <= 0:
        return 0.0
    if excess > full_refund:
        return None
    return excess / full_refund
