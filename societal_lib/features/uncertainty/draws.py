"""The probabilistic analysis: every distribution drawn at once, and the model's results in each draw."""

import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.distributions import Uncertain, sample
from societal_lib.core.errors import InputError, Message, Note
from societal_lib.engine.model import Group
from societal_lib.engine.outcome import Outcome, computed_once, of_subgroup
from societal_lib.engine.passes import FinishedPass, repeat, summary_row
from societal_lib.engine.simulate import Run
from societal_lib.engine.totals import Totals
from societal_lib.features.budget.impact import DrawnBudget, FirstYears, budgets
from societal_lib.features.uncertainty.crossing import DrawnCrossings, Pair, Tally, crossings_in
from societal_lib.features.uncertainty.missed_interval import missed_interval
from societal_lib.schema.measures import PERSPECTIVES, Perspective

MAX_KEPT = 250_000_000  # the numbers that the draws and their results may take, which is 2 GB
FEW_DRAWS = 1_000


def drawn_parameters(uncertain: Mapping[str, Uncertain]) -> list[str]:
    """The parameters that have a distribution, and not only a range."""
    return [name for name, parameter in uncertain.items() if parameter.kind]


def require_distributions(uncertain: Mapping[str, Uncertain]) -> None:
    """Refuse a probabilistic analysis in which every draw would be the base case."""
    if not uncertain:
        raise InputError(Message("uncertainty.no_distribution"), key=("parameters",))
    if not drawn_parameters(uncertain):
        raise InputError(Message("uncertainty.only_ranges"), key=("parameters",))


@computed_once
def parameter_draws(outcome: Outcome) -> dict[str, Array]:
    """The draws of each parameter that has a distribution; none where no probabilistic analysis is wanted."""
    if outcome.psa is None:
        return {}
    require_distributions(outcome.uncertain)
    most = MAX_KEPT // _numbers_in_a_draw(outcome)
    if outcome.psa > most:
        raise InputError(Message("uncertainty.too_many_draws", draws=outcome.psa, most=str(most)))
    return sample(outcome.uncertain, outcome.psa, outcome.seed)


def _numbers_in_a_draw(outcome: Outcome) -> int:
    """The parameters, the totals with and without discounting, and what the budget impact keeps of each year."""
    rows = {summary_row(row) for row in outcome.totals.rows}
    numbers = len(outcome.uncertain) + 2 * len(rows) * (1 + len(outcome.subgroups))
    all_budgets = budgets(outcome)
    if all_budgets is not None:
        in_a_year = (1 + len(PERSPECTIVES)) * len(outcome.strategies) + len(PERSPECTIVES)
        numbers += all_budgets.base_case.years * in_a_year
    return numbers


@dataclass(frozen=True, eq=False)
class Drawn:
    """In each draw: the totals of the whole cohort and of each subgroup, and the budget impact in each year."""

    totals: Totals
    subgroups: dict[str, Totals]
    budget: dict[Perspective, Array]
    notes: list[Note]


@computed_once
def drawn(outcome: Outcome) -> Drawn | None:
    """The results in each draw, where a probabilistic analysis is wanted."""
    if outcome.psa is None:
        return None
    parameters = parameter_draws(outcome)
    by_group = {group.name: Totals({}, outcome.comparator, outcome.psa) for group in outcome.groups}
    block = outcome.analysis.budget_impact
    budget = DrawnBudget(outcome, block, outcome.psa) if block and budgets(outcome) else None
    crossings = DrawnCrossings(outcome.psa)

    def watch(group: Group, finished: FinishedPass) -> None:
        tallies, first_years = finished.seen
        crossings.add(tallies, finished.part)
        if group.name:
            finished.add_to(by_group[group.name])
        if budget:
            budget.add(group, first_years, finished.part)

    look = partial(_look, budget.look() if budget else None)
    with progress_bar(outcome.psa, outcome.progress) as advance:
        totals = repeat(outcome.model, parameters, progress=advance, look=look, watch=watch)
    subgroups = {group.name: of_subgroup(by_group[group.name], group) for group in outcome.groups if group.name}
    return Drawn(totals, subgroups, budget.impacts(parameters) if budget else {}, list(crossings.notes()))


def _look(at_budget: Callable[[Run], FirstYears] | None, run: Run) -> tuple[dict[Pair, Tally], FirstYears | None]:
    """What is needed of a pass besides its totals."""
    return crossings_in(run), at_budget(run) if at_budget else None


def draws(outcome: Outcome) -> Totals | None:
    """The whole cohort's totals in each draw."""
    results = drawn(outcome)
    return None if results is None else results.totals


@contextmanager
def progress_bar(total: int, wanted: bool) -> Iterator[Callable[[int], object] | None]:
    """A function that advances a bar on standard error, if that is a terminal. The bar goes when the work is done."""
    if not (wanted and sys.stderr.isatty()):
        yield None
        return
    from rich import progress
    from rich.console import Console

    columns = (progress.BarColumn(), progress.MofNCompleteColumn(), progress.TimeRemainingColumn())
    with progress.Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task("", total=total)
        yield lambda done: bar.advance(task, done)


def notes(outcome: Outcome) -> list[Note]:
    results = drawn(outcome)
    if results is None:
        return []
    return draw_notes(outcome.uncertain, results.totals.draws) + results.notes


def draw_notes(uncertain: dict[str, Uncertain], count: int) -> list[Note]:
    """What to know about so many draws of these parameters, whatever the model."""
    warnings = []
    if count < FEW_DRAWS:
        warnings.append(Note("few_draws", {"draws": count, "enough": FEW_DRAWS}))
    only_ranges = [name for name, parameter in uncertain.items() if not parameter.kind and not parameter.group]
    if only_ranges:
        warnings.append(Note("range_not_drawn", {"names": only_ranges}))
    for name, parameter in uncertain.items():
        if abs(parameter.mean - parameter.value) > 1e-3 * parameter.scale:
            warnings.append(Note("other_mean", {"name": name, "mean": parameter.mean, "value": parameter.value}))
        warnings += missed_interval(name, parameter)
    return warnings
