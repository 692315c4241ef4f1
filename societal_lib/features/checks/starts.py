"""Strategies that start in different states, as after a decision tree, and what then goes uncounted before cycle 0."""

from collections.abc import Iterator

import numpy as np

from societal_lib.core.errors import Note
from societal_lib.engine.arms import BEREAVEMENT
from societal_lib.engine.limits import TOLERANCE
from societal_lib.engine.simulate import Run
from societal_lib.schema.measures import CAREGIVER_QALYS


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


def bereavement_left_out(run: Run) -> Iterator[Note]:
    """Bereavement falls on moves, so a death before cycle 0 would spare the caregivers their grief."""
    inputs = run.inputs
    if not any(arm.spec.start for arm in inputs.arms.values()):
        return
    dead_at_start = {name: trace.deceased[0].item() for name, trace in run.traces.items()}
    for name, arm in inputs.arms.items():
        has_more_deaths = dead_at_start[name] > min(dead_at_start.values()) + TOLERANCE
        is_counted = (CAREGIVER_QALYS, BEREAVEMENT) in arm.at_start
        if has_more_deaths and (CAREGIVER_QALYS, BEREAVEMENT) in arm.on_moves and not is_counted:
            yield Note("bereavement_own_start", {"name": name})


def _starting_shares(run: Run, strategy: str) -> list[float]:
    trace = run.traces[strategy]
    return [trace.share([state])[0].item() for state in sorted(trace.people)]
