"""The figures that depend on how a trace's deaths are shared among the living states, with their ranges."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.amounts import Amount
from societal_lib.core.cohort.deaths import costliest_deaths, in_proportion
from societal_lib.core.cohort.inferred_flows import InferredFlows
from societal_lib.core.cohort.trace import Move
from societal_lib.core.errors import Note
from societal_lib.engine.arms import Arm
from societal_lib.engine.flows import is_one_way, relative_mortality, rounding_slack
from societal_lib.engine.simulate import Run
from societal_lib.engine.totals import Totals, weight
from societal_lib.readers.yaml_file import as_yaml
from societal_lib.schema.measures import LOSS, LOSS_SOURCES, measure_named

MISFIT = 0.005  # of all deaths: if more cannot be shared as `relative_mortality` says, the user is told

OpenFigure = tuple[str, str | None]  # a measure, and one of its components or else all of them
WeightedRuns = Sequence[tuple[float, Run]]  # each subgroup's share of the patients, and its base case


def sharing_cautions(runs: WeightedRuns, totals: Totals) -> Iterator[Note]:
    """For each strategy, the figures that its trace leaves open. They are those of all subgroups together."""
    _, first_run = runs[0]
    for strategy in first_run.inputs.arms:
        open_runs = []
        for share, run in runs:
            arm = run.inputs.arms[strategy]
            if arm.spec.transitions or len(run.inputs.living) == 1 or not run.inputs.analysis.dead:
                continue
            if arm.relative_mortality:
                yield from _misfit(run, arm)
            else:
                open_runs.append((share, run))
        if open_runs:
            yield from _open_figures(open_runs, totals, strategy)


def _flows_of(run: Run, arm: Arm) -> InferredFlows:
    trace = run.traces[arm.name]
    return InferredFlows(trace.people, trace.dead, is_one_way(arm), relative_mortality(run.context, arm))


def _misfit(run: Run, arm: Arm) -> Iterator[Note]:
    """Stated ratios that would have more patients die in some states than the trace allows."""
    flows = _flows_of(run, arm)
    deaths = np.maximum(flows.deaths, 0)
    moved = np.maximum(flows.shares_of_deaths - in_proportion(flows.weights), 0).sum(axis=0) * deaths
    if arm.name in run.inputs.imported:
        slack = rounding_slack(run.inputs.imported[arm.name], len(flows.living))
        moved = np.where(moved > slack, moved, 0)
    if moved.sum() > MISFIT * deaths.sum():
        share = float(moved.sum() / deaths.sum())
        yield Note("mortality_misfit", {"strategy": arm.name, "share": share, "cycle": int(np.argmax(moved))})


def _open_figures(runs: WeightedRuns, totals: Totals, strategy: str) -> Iterator[Note]:
    """One warning for friction cost, and one for the amounts on moves."""
    _, first_run = runs[0]
    friction: list[OpenFigure] = []
    if first_run.inputs.method == "fca":
        friction = [(LOSS, source) for source in (*LOSS_SOURCES, None)]
    on_moves: list[OpenFigure] = []
    for _, run in runs:
        arm = run.inputs.arms[strategy]
        on_moves += arm.on_moves
        if any(arm.move_hours.values()) and not friction:
            on_moves += [(LOSS, source) for source in LOSS_SOURCES]

    for code, figures in (("sharing_friction", friction), ("sharing_moves", on_moves)):
        ranges: list[Note] = []
        for figure in dict.fromkeys(figures):
            ranges += _range_of(runs, totals, strategy, figure)
        if ranges:
            yield Note(code, {"strategy": strategy, "figures": ranges, "line": _line(first_run.inputs.living)})


def _range_of(runs: WeightedRuns, totals: Totals, strategy: str, figure: OpenFigure) -> Iterator[Note]:
    """A figure with the least and the most that it can be, unless the sharing makes no difference to it."""
    measure, component = figure
    value = totals.get(measure, strategy, component).item()
    low = value
    high = value
    for share, run in runs:
        down, up = _leeway(run, run.inputs.arms[strategy], figure)
        low -= share * down
        high += share * up
    if high - low <= 1e-9 + 1e-6 * abs(value):
        return
    numbers = {"value": value, "low": low, "high": high}
    if measure == LOSS:
        name = Note(f"sharing.loss.{component or 'total'}")
    else:
        name = Note("sharing.category", {"name": component, "key": measure_named(measure).move_key})
    kind = "money" if measure_named(measure).unit == "money" else "number"
    yield Note(f"sharing.{kind}", {"name": name, **numbers})


def _leeway(run: Run, arm: Arm, figure: OpenFigure) -> tuple[float, float]:
    """How much lower, and how much higher, a figure can be under another sharing."""
    worth = _worth_of_moves(run, arm, figure)
    if not worth:
        return 0.0, 0.0
    flows = _flows_of(run, arm)
    down = 0.0
    up = 0.0
    for deaths, cost in _worth_of_deaths(flows, worth):
        deaths = np.maximum(deaths, 0)
        ours = (flows.shares_of_deaths * deaths * cost).sum()
        down += ours - (costliest_deaths(deaths, flows.at_risk, flows.left, -cost) * cost).sum()
        up += (costliest_deaths(deaths, flows.at_risk, flows.left, cost) * cost).sum() - ours
    return max(float(down), 0.0), max(float(up), 0.0)


def _worth_of_moves(run: Run, arm: Arm, figure: OpenFigure) -> dict[Move, Array]:
    """What one patient who makes a move adds to the figure in each cycle, discounted."""
    measure, component = figure
    amounts: list[Amount] = []
    for amount in run.amounts[arm.name]:
        if amount.once and weight((arm.name, amount.measure, amount.component, ""), measure, component):
            amounts.append(amount)
    if not amounts:
        return {}

    trace = run.traces[arm.name]
    move_of = {id(trace.flow(move)): move for move in trace.moves}  # an amount on a move has its very flow as people
    one_patient = np.ones((run.timeline.cycles + 1, 1, 1))
    worth: dict[Move, Array] = {}
    for amount in amounts:
        move = move_of.get(id(amount.people))
        if move is not None:
            discounted = run.by_point(replace(amount, people=one_patient))[0]
            worth[move] = worth.get(move, 0) + discounted[:, None]
    return worth


def _worth_of_deaths(flows: InferredFlows, worth: dict[Move, Array]) -> Iterator[tuple[Array, Array]]:
    """Groups of deaths, each with what one of them adds to the figure if it comes from each living state.

    Dead states that differ in their amounts are taken one by one, so the range may then be wider than it need be.
    """
    nothing = np.zeros(flows.deaths.shape)
    living = flows.living

    # A patient who dies in a state makes none of the later moves. Each state after it has one more who stayed.
    forgone = np.zeros((len(living), *nothing.shape))
    for position in reversed(range(len(living) - 1)):
        state, following = living[position : position + 2]
        step = worth.get((state, following), nothing) - worth.get((following, following), nothing)
        forgone[position] = forgone[position + 1] + step

    by_cause = {cause: np.stack([worth.get((state, cause), nothing) for state in living]) for cause in flows.dead}
    first_cause = next(iter(by_cause.values()))
    if all(np.array_equal(cost, first_cause) for cost in by_cause.values()):
        yield flows.deaths, first_cause - forgone
        return
    yield flows.deaths, -forgone
    for cause, cost in by_cause.items():
        yield flows.rise(cause), cost


def _line(living: list[str]) -> str:
    """The line to add to the strategy, in which the user is to replace each 1."""
    entries = [f"{as_yaml(state)}: 1" for state in living]
    return f"relative_mortality: {{{', '.join(entries)}}}"
