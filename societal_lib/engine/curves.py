"""A strategy's trace from its survival curves, and where those curves cross."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.inferred_flows import trace_from_shares
from societal_lib.core.cohort.partitioned import partition, with_background
from societal_lib.core.cohort.trace import Trace
from societal_lib.core.errors import InputError, Message
from societal_lib.engine.arms import Arm
from societal_lib.engine.context import Context
from societal_lib.engine.flows import relative_mortality
from societal_lib.engine.limits import TOLERANCE
from societal_lib.engine.refusals import significant
from societal_lib.schema.base import at

LEAST_CROSSING = 1e-6  # of the cohort: curves that cross by less are cut without a word


def curve_trace(context: Context, arm: Arm) -> Trace:
    """The trace of a partitioned survival model, in which patients never return to an earlier state."""
    curves = []
    for state in context.inputs.living:
        curves.append(_curve(context, arm, state))
        _check_curve(context, arm, state, curves[-1])
    if arm.spec.at_least_background:
        curves[-1] = with_background(curves[-1], 1 - context.dead_in_population)
    analysis = context.analysis
    shares = dict(zip([*context.inputs.living, *analysis.dead], partition(curves), strict=True))
    people = {state: shares[state] for state in analysis.states}
    return trace_from_shares(people, analysis.dead, True, relative_mortality(context, arm))


def _curve(context: Context, arm: Arm, state: str) -> Array:
    """A state's curve at each cycle, as the user gave it."""
    key = ("strategies", arm.name, "survival", state)
    context.keys_read.add(key)
    with at(*key):
        curve = context.scope("point").scope(arm.spec.survival[state])
    return np.broadcast_to(curve, (context.timeline.cycles + 1, 1, curve.shape[2]))


def _check_curve(context: Context, arm: Arm, state: str, curve: Array) -> None:
    """Refuse a curve unless it begins at 1, never rises, and stays a number that is not negative."""
    starts_elsewhere = abs(curve[:1] - 1) > TOLERANCE
    never_rises = (curve[1:] <= curve[:-1]).all()  # what is not a number fails this too
    if never_rises and not starts_elsewhere.any() and curve[-1].min() >= 0:
        return
    lowest_so_far = np.minimum.accumulate(curve, axis=0)
    faults: dict[str, NDArray[np.bool_]] = {
        "not_a_number": ~np.isfinite(curve),
        "starts_elsewhere": starts_elsewhere,
        "rises": curve > lowest_so_far + TOLERANCE,
        "negative": curve < -TOLERANCE,
    }
    for fault, is_bad in faults.items():
        if not is_bad.any():
            continue
        draw, cycle, _ = np.argwhere(is_bad.transpose(2, 0, 1))[0].tolist()
        years = significant(context.timeline.time[cycle], 4)
        when = Message("engine.curve.when", cycle=cycle, years=years)
        if context.describe:
            when = Message("engine.curve.in_draw", cycle=cycle, years=years, draw=context.describe(draw))
        value = significant(curve[cycle, 0, draw], 9)
        lowest = significant(lowest_so_far[cycle, 0, draw], 9)
        cause = Message(f"engine.curve.{fault}", strategy=arm.name, state=state, when=when, value=value, lowest=lowest)
        raise InputError(cause, key=("strategies", arm.name, "survival", state))


@dataclass(frozen=True, eq=False)
class Crossing:
    """The curve of `state` lies above that of `later_state` by `excess`, with the axes (cycle, draw)."""

    strategy: str
    state: str
    later_state: str
    excess: Array


def crossings(context: Context) -> Iterator[Crossing]:
    """Each curve that lies above the next one, in any cycle of any draw."""
    living = context.inputs.living
    for arm in context.inputs.arms.values():
        if not arm.spec.survival:
            continue
        for state, later_state in pairwise(living):
            curve = _curve(context, arm, state)
            later = _curve(context, arm, later_state)
            if (curve > later).any():
                excess = (curve - later)[:, 0]
                if excess.max() > LEAST_CROSSING:
                    yield Crossing(arm.name, state, later_state, excess)
