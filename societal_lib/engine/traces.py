"""Each strategy's trace, from its transitions, from its survival curves or from the user's own model."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import REST, Formula
from societal_lib.core.cohort.inferred_flows import trace_from_shares
from societal_lib.core.cohort.markov import run_cohort
from societal_lib.core.cohort.mortality import Mortality
from societal_lib.core.cohort.trace import Move, Trace
from societal_lib.core.errors import InputError, Key, Message, Words
from societal_lib.engine.arms import Arm, Entry
from societal_lib.engine.context import Context
from societal_lib.engine.curves import curve_trace
from societal_lib.engine.flows import relative_mortality
from societal_lib.engine.limits import POSITIVE, SHARE, TOLERANCE
from societal_lib.engine.refusals import significant
from societal_lib.engine.scopes import When
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.keys import dotted

EXTINCT = 1e-6  # a trace with fewer alive than this may be continued with everybody dead


def traces_of(context: Context) -> dict[str, Trace]:
    """The trace of each strategy. Strategies with the same transitions share one."""
    traces: dict[str, Trace] = {}
    for name, arm in context.inputs.arms.items():
        if arm.spec.trace is not None:
            traces[name] = _imported_trace(context, arm)
            continue
        if arm.spec.survival:
            traces[name] = curve_trace(context, arm)
            continue
        twins = [other for other in traces if _dynamics(context, other) == _dynamics(context, name)]
        traces[name] = traces[twins[0]] if twins else _markov_trace(context, arm)
    return traces


def _dynamics(context: Context, name: str) -> object:
    """All that a strategy's trace depends on."""
    strategy = context.analysis.strategies[name]
    return strategy.transitions, strategy.mortality, strategy.start, context.inputs.tunnels[name]


def starting_shares(analysis: Analysis, arm: Arm) -> tuple[Mapping[str, Formula], Key]:
    """A strategy's own shares at the start, or else the cohort's, with their key. Both may be left out."""
    if arm.spec.start:
        return arm.spec.start, ("strategies", arm.name, "start")
    return analysis.cohort.start or {}, ("cohort", "start")


def _markov_trace(context: Context, arm: Arm) -> Trace:
    analysis = context.analysis
    stated, key = starting_shares(analysis, arm)
    start = shares_of_row(context, stated or {analysis.states[0]: REST}, key, "fixed")
    tunnels = sorted(context.inputs.tunnels[arm.name])
    risks, mortality = _risks(context, arm)
    return run_cohort(analysis.states, analysis.dead, start, risks, context.timeline.cycles, tunnels, mortality)


def _risks(context: Context, arm: Arm) -> tuple[dict[Move, Array], dict[str, Mortality]]:
    """The risk of each move out of a living state, and the mortality that is still to be applied to those risks.

    That is the mortality which changes with time. Multiplied into every move, it would fill most of the memory.
    """
    risks: dict[Move, Array] = {}
    kept_apart = {}
    for state in context.inputs.living:
        stated = arm.spec.transitions.get(state, {state: REST})
        row = shares_of_row(context, stated, ("strategies", arm.name, "transitions", state), "cycle")
        if arm.spec.mortality.get(state):
            mortality = _mortality(context, arm, state)
            changes_with_time = any(len(risk) > 1 for risk in mortality.causes.values())
            if changes_with_time and state not in context.inputs.tunnels[arm.name]:
                kept_apart[state] = mortality
            else:
                row = mortality.applied_to(row)
        for target, risk in row.items():
            risks[state, target] = risk
    return risks, kept_apart


def _mortality(context: Context, arm: Arm, state: str) -> Mortality:
    """A risk of death that rises with time is capped at 1, as at the oldest ages. A constant one above 1 is a slip."""
    key = ("strategies", arm.name, "mortality", state)
    stated = arm.spec.mortality[state]
    causes = stated if isinstance(stated, dict) else {context.analysis.dead[0]: stated}
    deaths = {}
    all_constant = True
    for dead_state, expression in causes.items():
        is_constant = not context.inputs.parameters.changes_with_time(expression)
        deaths[dead_state] = context.value(Entry(expression, key), SHARE if is_constant else POSITIVE, "cycle")
        all_constant = all_constant and is_constant

    mortality = Mortality(deaths)
    if all_constant:
        total = mortality.total()
        too_high = total > 1 + TOLERANCE
        if too_high.any():
            bad_total = context.scope("cycle").axes.first_bad(too_high, total).in_words()
            cause = Message("engine.deaths_above_one", strategy=arm.name, state=state, total=bad_total)
            raise InputError(cause, key=key)
    return mortality


def _sum_of(shares: Mapping[str, Array]) -> Array:
    return reduce(np.add, shares.values()) if shares else np.zeros((1, 1, 1))


def shares_of_row(context: Context, row: Mapping[str, Formula], key: Key, when: When) -> dict[str, Array]:
    """Shares that add up to 1, `rest` filling the row."""
    shares = {}
    rest = None
    for name, share in row.items():
        if share is REST:
            rest = name
        else:
            shares[name] = context.value(Entry(share, (*key, name)), SHARE, when)

    total = _sum_of(shares)
    left = 1 - total
    if left.min() < -TOLERANCE or (rest is None and left.max() > TOLERANCE):
        wrong = abs(left) > TOLERANCE if rest is None else left < -TOLERANCE
        bad_total = context.scope(when).axes.first_bad(wrong, total).in_words()
        if rest is None:
            raise InputError(Message("engine.sum_not_one", row=_row_name(key, when), total=bad_total), key=key)
        cure = _cure_for_no_rest(context, row)
        raise InputError(Message("engine.no_rest", row=_row_name(key, when), total=bad_total, cure=cure), key=key)
    if rest is not None:
        shares[rest] = np.maximum(left, 0, out=left)
    return shares


def _row_name(key: Key, when: When) -> Words:
    if when == "cycle":
        return Message("engine.subject.transitions", strategy=key[1], state=key[3])
    return Message("engine.subject.shares", name=f"`{dotted(key)}`")


def _cure_for_no_rest(context: Context, row: Mapping[str, Formula]) -> Message:
    if any("background_mortality" in context.inputs.parameters.reads(share) for share in row.values()):
        return Message("engine.cure.mortality_first")
    if context.describe:
        return Message("engine.cure.lower_or_narrow")
    return Message("engine.cure.lower")


def _imported_trace(context: Context, arm: Arm) -> Trace:
    """The user's own trace, cut to the horizon, or continued to it if everybody has died."""
    assert arm.spec.trace is not None
    analysis = context.analysis
    cycles = context.timeline.cycles
    shares = context.inputs.imported[arm.name].shares[: cycles + 1]
    last_cycle = len(shares) - 1
    if last_cycle < cycles:
        dead = np.isin(analysis.states, analysis.dead)
        alive = shares[-1, ~dead].sum()
        if alive > EXTINCT:
            per_cent = significant(100 * alive, 3)
            cause = Message("engine.trace_too_short", strategy=arm.name, horizon=cycles, end=last_cycle, alive=per_cent)
            raise InputError(cause, key=("horizon",))
        all_dead = shares[-1] * dead / (1 - alive)
        shares = np.vstack((shares, np.tile(all_dead, (cycles - last_cycle, 1))))
    people = {state: shares[:, column, None, None] for column, state in enumerate(analysis.states)}
    return trace_from_shares(people, analysis.dead, arm.spec.trace.one_way, relative_mortality(context, arm))
