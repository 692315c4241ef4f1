"""Strategies that start in different states, as after a decision tree, where friction cost leaves the start out."""

from collections.abc import Iterator

import numpy as np

from societal_lib.core.errors import Note
from societal_lib.engine.limits import TOLERANCE
from societal_lib.engine.simulate import Run


def vacancies_left_out(run: Run) -> Iterator[Note]:
    """Whoever dies or leaves work before cycle 0 then opens no vacancy, so the harm would count as a saving."""
    inputs = run.inputs
    if inputs.method != "fca" or inputs.productivity.friction.at_start:
        return
    if not any(arm.spec.start for arm in inputs.arms.values()):
        return
    under_comparator = _starting_shares(run, inputs.analysis.comparator)
    for strategy in run.traces:
        if not np.allclose(_starting_shares(run, strategy), under_comparator, rtol=0, atol=TOLERANCE):
            yield Note("friction_own_start", {"name": strategy})


def _starting_shares(run: Run, strategy: str) -> list[float]:
    trace = run.traces[strategy]
    return [trace.share([state])[0].item() for state in sorted(trace.people)]
