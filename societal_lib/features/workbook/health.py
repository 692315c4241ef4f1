"""Columns of life-years, QALYs, evLYs, events and costs."""

from collections import defaultdict

from societal_lib.features.workbook.strategy_sheet import StrategySheet
from societal_lib.output.spreadsheet.terms import ZERO, Term, largest, ratio, test, total, when
from societal_lib.schema.measures import measure_named

Addends = dict[tuple[str, str], list[Term]]  # by measure and component
_EVLYS = ("evlys", "", "")


def add_health(strategy: StrategySheet, comparator: StrategySheet) -> None:
    """Everything but productivity and time use."""
    yearly = _yearly_amounts(strategy)
    once = _one_off_amounts(strategy)
    qalys = []
    for measure, component in yearly | once:
        amounts = strategy.counted(yearly[measure, component], once[measure, component])
        if measure_named(measure).given_as_loss:
            amounts = -amounts
        column = strategy.add_amounts((measure, component, ""), amounts)
        if measure == "qalys":
            qalys.append(column)
    _add_evlys(strategy, comparator, total(qalys), yearly["qalys", ""])


def _yearly_amounts(strategy: StrategySheet) -> Addends:
    """The share in each state × its amount a year."""
    yearly: Addends = defaultdict(list)
    yearly["life_years", ""].append(strategy.alive)
    entries = {("qalys", ""): strategy.arm.utilities, **strategy.arm.yearly}
    for key, by_state in entries.items():
        for state, entry in by_state.items():
            yearly[key].append(strategy.people[state] * strategy.value_in(state, entry))
    return yearly


def _one_off_amounts(strategy: StrategySheet) -> Addends:
    """The amounts at the start, and the flow of each move × its amount."""
    once: Addends = defaultdict(list)
    for key, entry in strategy.arm.at_start.items():
        amount = strategy.value_at_start(entry)
        once[key].append(when(test(strategy.times.cycle, "=", 0), amount, 0))
    for key, by_move in strategy.arm.on_moves.items():
        for move, entry in by_move.items():
            if move in strategy.moves:
                once[key].append(strategy.flow(move) * strategy.value_on(move, entry))
    return once


def _add_evlys(strategy: StrategySheet, comparator: StrategySheet, qalys: Term, qalys_by_state: list[Term]) -> None:
    """The QALYs, with the life that the strategy adds revalued at the general population's utility."""
    utility = strategy.inputs.healthy_utility
    if _EVLYS not in strategy.expected or not utility:
        return
    added_life = ZERO if strategy is comparator else largest(strategy.alive - comparator.alive, 0)
    at_patients_utility = strategy.sheet.total(qalys_by_state) * ratio(added_life, strategy.alive)
    at_population_utility = added_life * strategy.terms.fixed(utility, "evly_utility")
    strategy.add_amounts(_EVLYS, qalys + (at_population_utility - at_patients_utility) * strategy.times.years)
