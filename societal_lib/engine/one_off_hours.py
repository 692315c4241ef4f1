"""Hours of work or of care that fall once, at the start or on a move."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.trace import Trace
from societal_lib.core.errors import InputError, Message
from societal_lib.engine.arms import Arm
from societal_lib.engine.context import Context
from societal_lib.engine.flows import check_amounts_on_moves
from societal_lib.engine.limits import ONE_OFF_HOURS


@dataclass(frozen=True, eq=False)
class OneOffHours:
    """The hours of each patient among `people`, who start in a state or arrive in it."""

    state: str
    people: Array
    hours: Array
    stays: bool = False  # whether the move is from the state to itself


def one_off_hours(context: Context, arm: Arm, trace: Trace, kind: str) -> Iterator[OneOffHours]:
    """Those of one kind: "paid", "unpaid" or "caregiver"."""
    if kind in arm.start_hours:
        hours = context.value(arm.start_hours[kind], ONE_OFF_HOURS, "once")[:1, :1]
        for state in context.inputs.living:
            starting = np.zeros_like(trace.people[state][:, :1])
            starting[0] = trace.people[state][0, :1]
            yield OneOffHours(state, starting, hours)

    by_move = arm.move_hours[kind]
    if not arm.spec.transitions:
        check_amounts_on_moves(context, arm, trace, f"transition_hours.{kind}", by_move)
    for (origin, target), entry in by_move.items():
        if kind == "paid" and target in trace.dead:
            raise InputError(Message("engine.dead.remove_loss", state=target), key=entry.key)
        if (origin, target) in trace.moves:
            hours = context.value(entry, ONE_OFF_HOURS, "once")
            yield OneOffHours(target, trace.flow((origin, target)), hours, stays=origin == target)
