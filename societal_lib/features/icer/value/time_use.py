"""Predicted time use as a cost, and as the scenario that the reference case suggests beside direct data.

Direct data on any one cost outside health care take the place of the whole time-use method. The reference case allows
that, but a dollar of transport can then remove far more, so an analyst who has not chosen it is warned.
"""

from collections.abc import Iterator
from dataclasses import dataclass

from societal_lib.core.errors import InputError, Note, cause_of
from societal_lib.engine.arms import losses_given
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.features.icer.comparison import CostAndRatios, Reckoning, cost_and_ratios, societal_view
from societal_lib.features.uncertainty.scenarios import scenarios
from societal_lib.schema.measures import measure_named, other_costs_of_society


def time_use_costs(outcome: Outcome, strategy: str) -> dict[str, float]:
    """What each part of time use adds to society's cost, against the comparator. A gain is negative."""
    measure = measure_named("time_use")
    parts = outcome.totals.components("time_use")
    return {part: measure.sign(part) * outcome.total("time_use", strategy, part) for part in parts}


@dataclass(frozen=True)
class TimeUseScenario:
    """The analysis with predicted time use, and each intervention's societal result without it and with it."""

    outcome: Outcome
    direct: dict[str, CostAndRatios]
    predicted: dict[str, CostAndRatios]

    @property
    def notes(self) -> list[Note]:
        """What limits the prediction in these patients."""
        notes = [note for note in self.outcome.notes if note.code == "time_use_children"]
        return notes[:1]


def time_use_scenario(outcome: Outcome) -> TimeUseScenario | None:
    """None unless direct data stand where the guideline would have predicted time use."""
    if not _has_direct_data(outcome):
        return None
    predicted = _with_time_use(outcome)
    if isinstance(predicted, InputError):
        return None
    return TimeUseScenario(predicted, _societal_results(outcome), _societal_results(predicted))


def _has_direct_data(outcome: Outcome) -> bool:
    """Whether time use could be predicted, and the analysis's own data are used in its place."""
    inputs = outcome.inputs
    if inputs.guideline.time_use is None or inputs.currency != inputs.guideline.currency:
        return False
    return inputs.has_utilities and bool(outcome.interventions) and inputs.method != "time-use"


@computed_once
def _with_time_use(outcome: Outcome) -> Outcome | InputError:
    """The scenario's outcome, or why it cannot run. The analyst did not ask for it, so it never stops a run."""
    try:
        return Outcome(outcome.analysis.replace(productivity={"method": "time-use"}))
    except InputError as error:
        return error


def _societal_results(outcome: Outcome) -> dict[str, CostAndRatios]:
    view = societal_view(outcome)
    reckoning = Reckoning(view) if view else None
    return {strategy: cost_and_ratios(outcome, strategy, reckoning) for strategy in outcome.interventions}


def cautions(outcome: Outcome) -> Iterator[Note]:
    """Time use that direct data have removed unasked, from the base case or else from a scenario."""
    if outcome.inputs.guideline.time_use is None:
        return
    variants = scenarios(outcome)
    if _has_lost_time_use(outcome):
        if not _is_shown_with_time_use(outcome, variants):
            yield from _base_case_caution(outcome)
    elif outcome.inputs.method == "time-use":
        for name, scenario in variants.items():
            if _has_lost_time_use(scenario) and not _is_shown_with_time_use(scenario, variants):
                code = "scenario_time_use_replaced" if scenario.inputs.method else "scenario_time_use_left_out"
                yield Note(code, {"scenario": name})


def _has_lost_time_use(outcome: Outcome) -> bool:
    """Whether time use is gone, though no method is stated and no data on the patients' paid work stand for it."""
    if not _has_direct_data(outcome):
        return False
    for group in outcome.groups:
        if group.inputs.productivity.method or any(block.paid for block in losses_given(group.inputs.analysis)):
            return False
    return True


def _is_shown_with_time_use(outcome: Outcome, variants: dict[str, Outcome]) -> bool:
    """Whether one of the analyst's scenarios asks for time use beside the same other costs."""
    for scenario in variants.values():
        if scenario.inputs.productivity.method == "time-use" and _other_costs(scenario) == _other_costs(outcome):
            return True
    return False


def _other_costs(outcome: Outcome) -> dict[str, float]:
    costs = {}
    for strategy in outcome.strategies:
        costs[strategy] = sum(outcome.total(measure, strategy) for measure in other_costs_of_society())
    return costs


def _base_case_caution(outcome: Outcome) -> Iterator[Note]:
    predicted = _with_time_use(outcome)
    if isinstance(predicted, InputError):
        yield Note("time_use_cannot_run", {"cause": cause_of(predicted)})
        return
    amounts = {strategy: predicted.total("time_use", strategy) for strategy in outcome.interventions}
    most_changed = max(amounts, key=lambda strategy: abs(amounts[strategy]))
    if round(amounts[most_changed]) != 0:
        code = "time_use_replaced" if outcome.inputs.method else "time_use_left_out"
        yield Note(code, {"name": most_changed, "amount": amounts[most_changed]})
