"""The scopes in which inputs are worked out, and checked against their limits.

A value has the axes (cycle, time in state, draw), and is worked out at one of four kinds of time:

    "fixed"   once, for the whole horizon, as a discount rate is
    "point"   at the start and at the end of each cycle, as a cost or a utility is
    "cycle"   within each cycle, as the risk of a move is
    "once"    like "point", for an amount that falls at the start or on a move; only `during` differs
"""

import math
from functools import partial
from typing import Literal

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import Formula
from societal_lib.core.cohort.parameters import Scope
from societal_lib.core.cohort.timeline import Timeline, share_within
from societal_lib.engine.arms import Entry
from societal_lib.engine.limits import TOLERANCE, Limits
from societal_lib.engine.refusals import ValueAxes, out_of_limits
from societal_lib.schema.base import at

When = Literal["fixed", "point", "cycle", "once"]


class CheckedScope:
    """Works out each input once, and refuses one that leaves its limits in any draw."""

    def __init__(self, scope: Scope, axes: ValueAxes) -> None:
        self.scope = scope
        self.axes = axes
        self._checked: dict[tuple[Formula, Limits], Array] = {}

    def value(self, entry: Entry, limits: Limits) -> Array:
        request = (entry.formula, limits)
        if request not in self._checked:
            with at(*entry.key):
                value = _where_reachable(self.scope(entry.formula))
            self._check(entry, limits, value)
            self._checked[request] = value
        return self._checked[request]

    def _check(self, entry: Entry, limits: Limits, value: Array) -> None:
        low, high = limits.low - TOLERANCE, limits.high + TOLERANCE
        if value.size == 1:
            least = most = value.item()
        else:
            least, most = float(value.min()), float(value.max())
        if math.isfinite(least) and math.isfinite(most) and low <= least and most <= high:
            return
        bad = ~np.isfinite(value) | (value < low) | (value > high)
        reads = self.scope.parameters.reads(entry.formula)
        raise out_of_limits(entry, limits, self.axes.first_bad(bad, value), reads)


def _where_reachable(value: Array) -> Array:
    """Nobody has been in a state for longer than the model has run, so no value there may cause a refusal."""
    rows, times_in_state, _ = value.shape
    if rows == 1 or times_in_state == 1:
        return value
    reachable = np.tri(rows, times_in_state, dtype=np.bool_)[:, :, None]
    return np.where(reachable, value, value[:, :1])


def years_elapsed(timeline: Timeline) -> Array:
    """Years since the start, rounded so that twelve months compare as equal to a year."""
    return np.round(timeline.time, 11)[:, None, None]


def scope_at_points(fixed: Scope, timeline: Timeline, age: float) -> Scope:
    """The scope of amounts: row 0 is the start of the model, and row t the end of cycle t."""
    return _with_time(fixed, years_elapsed(timeline), age, first_cycle=0, spans=timeline.spans)


def scope_of_one_offs(fixed: Scope, timeline: Timeline, age: float) -> Scope:
    """The scope of amounts that fall once. No counting weight applies to them, so `during` follows no counting rule."""
    return scope_at_points(fixed, timeline, age).extended({}, during=partial(_during_once, timeline.time))


def scope_within_cycles(fixed: Scope, timeline: Timeline, age: float) -> Scope:
    """The scope of risks: row 0 is cycle 1, and time and age are those at which a cycle begins."""
    spans = timeline.time[:-1], timeline.time[1:]
    return _with_time(fixed, years_elapsed(timeline)[:-1], age, first_cycle=1, spans=spans)


def _with_time(fixed: Scope, time: Array, age: float, first_cycle: int, spans: tuple[Array, Array]) -> Scope:
    """Adds the variables and functions of time. `spans` holds when each row begins and ends, in years."""
    rows = np.arange(len(time), dtype=float)
    variables = {
        "time": time,
        "age": np.round(age + time, 11),
        "cycle": (rows + first_cycle).reshape(-1, 1, 1),
        "time_in_state": (rows + 1).reshape(1, -1, 1),
    }
    begin, end = spans
    during = partial(_during, begin[:, None, None], end[:, None, None])
    return fixed.extended(variables, during=during, waning=partial(_waning, time))


def _during(begin: Array, end: Array, start: Array, stop: Array) -> Array:
    """The share of each row's span that lies between `start` and `stop`."""
    return np.where(stop < start, np.nan, share_within(begin, end, start, stop))


def _during_once(time: Array, start: Array, stop: Array) -> Array:
    """The share of the cycle just ended that lies in the period. At the start, 1 if the period has begun."""
    end = time[:, None, None]
    begin = np.concatenate((end[:1], end[:-1]))
    includes_start = (end == 0) & (start <= 0) & (stop > 0)
    return np.where(includes_start, 1.0, _during(begin, end, start, stop))


def _waning(time: Array, start: Array, stop: Array) -> Array:
    """1 before `start`, then falling in a straight line to 0 at `stop`."""
    start, stop = np.round(start, 11), np.round(stop, 11)  # as `time` is, so that 4/12 is the fourth month's end
    falling = np.minimum((stop - time) / (stop - start), 1)
    effect = np.where(time >= stop, 0.0, falling)
    return np.where(stop < start, np.nan, effect)
