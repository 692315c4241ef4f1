"""The targets of a calibration: that the analysis has what they name, and what the model gives for each."""

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, suggest
from societal_lib.engine.limits import POSITIVE, TOLERANCE
from societal_lib.engine.model import Model
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.simulate import Run, simulate
from societal_lib.engine.totals import weight
from societal_lib.features.base_case.productivity import loss_sources
from societal_lib.schema.access import check_states, states_named
from societal_lib.schema.base import at
from societal_lib.schema.measures import PRODUCTIVITY
from societal_lib.schema.uncertainty import Calibration, Target


def check_target(outcome: Outcome, name: str, target: Target) -> None:
    """Refuse a name that the analysis does not have, which would otherwise total 0."""
    key = ("calibration", "targets", name)
    check_states(outcome.analysis, target.states, (*key, "states"))
    _check_name(name, "strategy", target.strategy, outcome.strategies)
    _check_name(name, "measure", target.measure, [measure.name for measure in outcome.measures])
    components = loss_sources(outcome) if target.measure in PRODUCTIVITY else []
    if target.measure is not None:
        components += [component for component in outcome.totals.components(target.measure) if component]
    _check_name(name, "component", target.component, list(dict.fromkeys(components)))


def _check_name(target: str, what: str, name: str | None, known: list[str]) -> None:
    if name is not None and name not in known:
        cause = Message(f"calibration.no_such.{what}", name=name, cure=suggest(name, known))
        raise InputError(cause, key=("calibration", "targets", target, what))


def modelled(model: Model, block: Calibration, values: dict[str, float]) -> Array:
    """What the model gives for each target at these values of its parameters, weighted over subgroups."""
    one_draw = {name: np.array([value]) for name, value in values.items()}
    results = np.zeros(len(block.targets))
    for group in model.groups:
        run = simulate(group.inputs, group.values(one_draw))
        for number, (name, target) in enumerate(block.targets.items()):
            with at("calibration", "targets", name):
                results[number] += group.share * _result(run, target)
    return results


def _result(run: Run, target: Target) -> float:
    """The total of the target's measure, or else the share of the cohort in its states."""
    strategy = target.strategy or run.inputs.analysis.comparator
    if target.measure is None:
        return _share(run, target, strategy)
    result = 0.0
    for row, total in run.totals:
        if row[0] == strategy:
            discounted, undiscounted = total[:, 0]
            amount = discounted if target.discounted else undiscounted
            result += weight(row, target.measure, target.component) * amount
    return float(result)


def _share(run: Run, target: Target, strategy: str) -> float:
    """A share between two cycles lies on the straight line between them."""
    timeline = run.timeline
    assert target.at is not None
    if target.at.count is None:
        raise InputError(Message("calibration.no_time"))
    years = run.fixed(target.at.count, ("calibration",), POSITIVE).item() * (target.at.unit or timeline.cycle)
    if years > timeline.time[-1] + TOLERANCE:
        horizon = float(timeline.time[-1])
        raise InputError(Message("calibration.past_horizon", time=target.at.text, horizon=horizon))
    states = states_named(run.inputs.analysis, target.states)
    return float(np.interp(years, timeline.time, run.traces[strategy].share(states).ravel()))
