"""What an imported trace, or one from survival curves, can tell about the moves between states.

It shows how many patients die, but not from which state. It shows no other moves, unless it is one-way.
"""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.trace import Move, Trace
from societal_lib.core.errors import InputError, Message, sentences
from societal_lib.engine.arms import Arm, Entry
from societal_lib.engine.context import Context
from societal_lib.engine.limits import POSITIVE
from societal_lib.engine.refusals import significant

if TYPE_CHECKING:
    from societal_lib.readers.trace.reading import TraceRead

NEGLIGIBLE = 1e-6  # of the cohort: so small a rise is put down to the digits that the user's model kept
COARSEST_DIGIT = 0.002  # of the cohort: rows that add up exactly are taken to be exact if their last digit is larger


def is_one_way(arm: Arm) -> bool:
    """Whether the strategy's flows are inferred on the understanding that patients never return."""
    if arm.spec.trace is not None:
        return arm.spec.trace.one_way
    return bool(arm.spec.survival)


def relative_mortality(context: Context, arm: Arm) -> dict[str, Array]:
    """Each living state's relative risk of death in the cycle that ends at each row. It is empty if none is stated."""
    ratios = {}
    for state, entry in arm.relative_mortality.items():
        ratio = context.value(entry, POSITIVE, "cycle")
        if len(ratio) > 1:
            ratio = np.concatenate((ratio[:1], ratio))  # no cycle ends at the start, so that row is never used
        ratios[state] = ratio
    return ratios


def require_flows(context: Context, arm: Arm, trace: Trace, need: Message) -> None:
    """Refuse an imported trace whose moves between living states cannot be known. `need` says what asks for them."""
    living = context.inputs.living
    if arm.spec.trace is None or len(living) == 1:
        return
    if not arm.spec.trace.one_way:
        cure = Message("engine.cure.one_way", order=" → ".join(living))
        raise InputError(sentences(need, cure), key=("strategies", arm.name, "trace"))
    _refuse_returns(context, arm, trace)


def _refuse_returns(context: Context, arm: Arm, trace: Trace) -> None:
    """If nobody returns, the share in a state or an earlier one never rises. Rises are added up over the cycles."""
    living = context.inputs.living
    this_far = np.zeros(1)
    for position, (origin, target) in enumerate(zip(living, [*living[1:], *trace.dead], strict=False)):
        this_far = this_far + trace.people[origin].ravel()
        returned = this_far - np.minimum.accumulate(this_far)
        if returned.max() <= NEGLIGIBLE:
            continue
        too_many = returned > NEGLIGIBLE + rounding_slack(context.inputs.imported[arm.name], position)
        if too_many.any():
            cycle = int(np.argmax(too_many))
            flow = significant(-returned[cycle], 3)
            cause = Message(
                "engine.negative_flow", strategy=arm.name, origin=origin, target=target, flow=flow, cycle=cycle
            )
            raise InputError(cause, key=("strategies", arm.name, "trace"))


def rounding_slack(imported: "TraceRead", position: int) -> float:
    """How far rounding can move the change in the share that is in the living state at `position`, or before it."""
    from societal_lib.readers.trace.checks import rounding_of  # slow to import, and most analyses have no trace

    # Rows add up exactly, although they are rounded, if one column was worked out as the rest.
    by_row = rounding_of(imported.shares * imported.cohort_size).max(axis=1)
    last_digit = 2 * float(np.median(by_row)) / imported.cohort_size
    hidden = position * last_digit if last_digit <= COARSEST_DIGIT else 0.0
    states = len(imported.shares[0])
    return max(2 * states * imported.rounding, hidden)


def check_amounts_on_moves(
    context: Context, arm: Arm, trace: Trace, component: str, by_move: Mapping[Move, Entry]
) -> None:
    """Refuse an amount on a move that an imported trace does not show."""
    for (origin, target), entry in by_move.items():
        if target in trace.dead:
            continue
        need = Message("engine.amount_needs_flows", strategy=arm.name, name=component, origin=origin, target=target)
        require_flows(context, arm, trace, need)
        if (origin, target) not in trace.moves:
            code = "engine.curve.no_such_move" if arm.spec.survival else "engine.no_such_move"
            raise InputError(Message(code, origin=origin, target=target), key=entry.key)
