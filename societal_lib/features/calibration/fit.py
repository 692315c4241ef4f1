"""Calibration: the values of some parameters at which the model comes closest to observed targets."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.decision.fitting import BestFit, least_squares
from societal_lib.core.errors import InputError, Message, Note
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.model import Model
from societal_lib.engine.outcome import Outcome
from societal_lib.features.calibration.targets import check_target, modelled
from societal_lib.features.uncertainty.turning import range_to_search
from societal_lib.schema.access import placing_errors
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.base import at
from societal_lib.schema.uncertainty import Calibration, Range, Target

MISS = 0.05  # of a target without a standard error; one with it may be missed by two errors


class SearchRange(NamedTuple):
    """A parameter's value as the analysis gives it, and the bounds within which it is fitted."""

    given: float
    low: float
    high: float


@dataclass(frozen=True)
class Fit:
    """By parameter, its range and its fitted value; by target, what the model gives before and after."""

    block: Calibration
    ranges: dict[str, SearchRange]
    values: dict[str, float]
    before: dict[str, float]
    after: dict[str, float]
    search: BestFit

    @property
    def metric(self) -> str:
        """How distances are measured. Either every target has a standard error, or none has."""
        return "weighted" if any(target.se for target in self.block.targets.values()) else "relative"

    def notes(self) -> list[Note]:
        """Reasons not to trust the fit."""
        notes = []
        missed = [name for name, target in self.block.targets.items() if _misses(self.after[name], target)]
        if missed:
            notes.append(Note("calibration_misses", {"names": missed}))
        on_bound = [name for name, at_bound in zip(self.values, self.search.at_bound, strict=True) if at_bound]
        if on_bound:
            notes.append(Note("calibration_bound", {"names": on_bound}))
        if not self.search.unique:
            notes.append(Note("calibration_not_unique", {"names": list(self.values)}))
        if self.search.stop == "limit":
            notes.append(Note("calibration_limit", {"names": list(self.values)}))
        return notes


def _scale(target: Target) -> float:
    """What a target's distance is divided by."""
    return target.se or abs(target.value) or 1.0


def _misses(result: float, target: Target) -> bool:
    allowed = 2 * target.se if target.se else MISS * _scale(target)
    return abs(result - target.value) > allowed


def fit(outcome: Outcome, block: Calibration) -> Fit:
    """Minimises Σ ((model − target) ÷ s)², where s is a target's standard error, or else the target itself."""
    model = outcome.model
    for name, target in block.targets.items():
        check_target(outcome, name, target)
    ranges = {name: _search_range(model, name, asked) for name, asked in block.parameters.items()}
    before = _by_target(model, block, {})
    observed = np.array([target.value for target in block.targets.values()])
    scales = np.array([_scale(target) for target in block.targets.values()])

    def residuals(trial: Array) -> Array:
        try:
            results = modelled(model, block, dict(zip(ranges, trial, strict=True)))
        except InputError:  # the search steps back from values that the model cannot take
            return np.full(len(observed), np.inf)
        return np.asarray((results - observed) / scales)

    start, low, high = np.array(list(ranges.values())).T
    search = least_squares(residuals, start, low, high)
    if search is None:
        raise InputError(Message("calibration.no_search_ended"), key=("calibration", "parameters"))
    values = dict(zip(ranges, search.values, strict=True))
    return Fit(block, ranges, values, before, _by_target(model, block, values), search)


def _by_target(model: Model, block: Calibration, values: dict[str, float]) -> dict[str, float]:
    return dict(zip(block.targets, modelled(model, block, values).tolist(), strict=True))


def _search_range(model: Model, name: str, asked: Range) -> SearchRange:
    with at("calibration", "parameters", name):
        search_range = SearchRange(*range_to_search(model, name, asked))
        is_of_subgroup = name not in model.inputs.parameters.formulas
        is_member = any(name in parameter.members for parameter in model.analysis.parameters.values())
        if is_of_subgroup or is_member:
            raise InputError(Message("calibration.not_free"))
    return search_range


def with_values(analysis: Analysis, values: dict[str, float]) -> Analysis:
    """The analysis at the fitted values. Each parameter keeps its label, source, distribution and spread."""
    changes = {}
    for name, value in values.items():
        changes[name] = {"value": value}
        se = analysis.parameters[name].se
        if se and se.text.endswith("%"):  # beside a plain number, an error in per cent is refused as ambiguous
            changes[name]["se"] = Inputs(analysis).base(se).item()
    fitted = analysis.replace(parameters=changes)
    for name, value in values.items():
        parameter = fitted.parameters[name]
        if parameter.low and parameter.high:
            inputs = Inputs(fitted)
            if not inputs.base(parameter.low).item() <= value <= inputs.base(parameter.high).item():
                cause = Message("calibration.outside_range", name=name, value=float(f"{value:.6g}"))
                raise InputError(cause, key=("parameters", name))
    return fitted


def calibrated(analysis: Analysis) -> tuple[Analysis, Fit | None]:
    """The analysis that the results are to use, and the fit, where the analysis asks for one."""
    block = analysis.calibration
    if block is None:
        return analysis, None
    with placing_errors(analysis):
        best_fit = fit(Outcome(analysis), block)
        if block.use:
            analysis = with_values(analysis, best_fit.values)
    return analysis, best_fit


def record_fit(outcome: Outcome, best_fit: Fit | None) -> None:
    """Keep the fit with the outcome that followed it, for the report."""
    outcome.computed[Fit] = best_fit


def calibration(outcome: Outcome) -> Fit | None:
    """The fit that came before this outcome."""
    return outcome.computed.get(Fit)
