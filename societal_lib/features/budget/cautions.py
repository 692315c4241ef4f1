"""Warnings about the budget impact: a model that has no costs or ends too early, and savings that are not real."""

from societal_lib.core.errors import Note
from societal_lib.engine.limits import TOLERANCE
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.simulate import Run
from societal_lib.engine.traces import EXTINCT
from societal_lib.features.budget.impact import budgets
from societal_lib.features.budget.market import YEARS
from societal_lib.schema.budget import BudgetImpact
from societal_lib.schema.measures import PAYER


def budget_notes(outcome: Outcome) -> list[Note]:
    block = outcome.analysis.budget_impact or BudgetImpact()
    patients_are_counted = block.eligible or block.incident
    notes = []
    if (patients_are_counted or block.uptake) and not outcome.totals.has(PAYER.cost):
        notes.append(Note("budget_no_costs"))
    years = _years_followed(block)
    short_horizons = [float(run.timeline.time[-1]) for _, run in outcome.runs if _ends_early(run, years)]
    if short_horizons:
        notes.append(Note("budget_horizon", {"horizon": min(short_horizons), "years": years}))
    for strategy in _left_after_start_costs(outcome):
        notes.append(Note("budget_start_costs", {"name": strategy}))
    return notes


def _left_after_start_costs(outcome: Outcome) -> list[str]:
    """The strategies that have health care costs at their start, and that prevalent patients leave in a later year."""
    all_budgets = budgets(outcome)
    if all_budgets is None:
        return []
    markets = [budget.market for budget in (all_budgets.base_case, *all_budgets.scenarios.values())]
    strategies = []
    for row, strategy in enumerate(outcome.strategies):
        is_left = any(market.switches[row].min() < 0 for market in markets)
        start_cost = outcome.total(PAYER.cost, strategy, state="")  # only a cost at the start belongs to no state
        if is_left and start_cost > 0:
            strategies.append(strategy)
    return strategies


def _years_followed(block: BudgetImpact) -> int:
    """For how long the potential impact or the expected one follows a patient."""
    years = 0
    if block.uptake:
        years = block.years if block.carry_over else 1
    if block.eligible or block.incident:
        years = max(years, YEARS)
    return years


def _ends_early(run: Run, years: int) -> bool:
    """Whether patients are alive when the model ends, more than half a cycle (or year) before the budget does."""
    timeline = run.timeline
    covered = max(timeline.time[-1], timeline.years.sum()) + min(timeline.cycle, 1) / 2
    if covered > years + TOLERANCE:
        return False
    return any(trace.alive[-1].item() > EXTINCT for trace in run.traces.values())
