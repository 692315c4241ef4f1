"""Life-years, QALYs, evLYs, costs and events, as amounts on a trace."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from societal_lib.core.cohort.amounts import Amount
from societal_lib.core.cohort.trace import InState, Trace
from societal_lib.core.decision.evly import added_life
from societal_lib.engine.arms import Arm
from societal_lib.engine.context import Context
from societal_lib.engine.flows import check_amounts_on_moves
from societal_lib.engine.limits import ANY, DISUTILITY, POSITIVE, UTILITY, Limits
from societal_lib.schema.measures import measure_named

_MINUS = np.full((1, 1, 1), -1.0)


def health_amounts(context: Context, arm: Arm, trace: Trace) -> Iterator[Amount]:
    """Everything but productivity and evLYs."""
    for state in context.inputs.living:
        yield Amount("life_years", "", state, InState(trace, state))
    for state, entry in arm.utilities.items():
        yield Amount("qalys", "", state, InState(trace, state), (context.value(entry, UTILITY),))
    amounts = chain(
        _yearly_amounts(context, arm, trace), _amounts_at_start(context, arm), _amounts_on_moves(context, arm, trace)
    )
    for amount in amounts:
        yield amount * _MINUS if measure_named(amount.measure).given_as_loss else amount


def _yearly_amounts(context: Context, arm: Arm, trace: Trace) -> Iterator[Amount]:
    for (measure, component), by_state in arm.yearly.items():
        for state, entry in by_state.items():
            amount = context.value(entry, _limits(measure))
            yield Amount(measure, component, state, InState(trace, state), (amount,))


def _amounts_at_start(context: Context, arm: Arm) -> Iterator[Amount]:
    people = np.zeros((context.timeline.cycles + 1, 1, 1))
    people[0] = 1  # the whole cohort at the start, and nobody later
    for (measure, component), entry in arm.at_start.items():
        amount = context.value(entry, _limits(measure), "once")[:1, :1]
        yield Amount(measure, component, "", people, (amount,), once=True)


def _amounts_on_moves(context: Context, arm: Arm, trace: Trace) -> Iterator[Amount]:
    """An amount on a move is reported under the state that it leads to."""
    for (measure, component), by_move in arm.on_moves.items():
        if arm.spec.shows_only_shares:
            check_amounts_on_moves(context, arm, trace, component, by_move)
        for move, entry in by_move.items():
            if move in trace.moves:
                _, target = move
                amount = context.value(entry, _limits(measure), "once")
                yield Amount(measure, component, target, trace.flow(move), (amount,), once=True)


def _limits(measure: str) -> Limits:
    if measure_named(measure).given_as_loss:
        return DISUTILITY
    return POSITIVE if measure_named(measure).unit == "count" else ANY


def evly_amounts(amounts: list[Amount], trace: Trace, comparator: Trace, healthy: float) -> Iterator[Amount]:
    """The QALYs of shared survival, and added life at the general population's utility."""
    extra, shared = added_life(trace.alive, comparator.alive)
    for amount in amounts:
        if amount.measure != "qalys":
            continue
        factors = amount.factors if amount.once else (*amount.factors, shared)
        yield replace(amount, measure="evlys", factors=factors)
    yield Amount("evlys", "added_life", "", extra, (np.full((1, 1, 1), healthy),))
