"""Which inputs a run makes use of.

The engine notes the key of every number that it works out, so a new key needs no entry here. A number that belongs
to a state or to a move is of use only if it also comes to something there.
"""

from collections.abc import Iterator
from weakref import WeakKeyDictionary

from societal_lib.core.cohort.expressions import Formula
from societal_lib.core.errors import Key
from societal_lib.engine.arms import Arm, Entry
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.simulate import Run
from societal_lib.features.dossier.sources import statistics_used
from societal_lib.schema.base import formulas_in
from societal_lib.schema.blocks import Duration
from societal_lib.schema.budget import BudgetImpact
from societal_lib.schema.keys import stated_in, without_strategy

Input = tuple[Key, object]  # where it stands, and its value, since a scenario may put another in the same place

# The settings that are no numbers of the model, and so leave no trace when they are used.
SETTINGS: tuple[Key, ...] = (
    ("productivity", "hour_value_year"),
    ("productivity", "friction", "at_start"),
    ("reference", "employment"),
    ("reference", "paid_hours"),
    ("reference", "utility_norms"),
    ("price_index",),
    ("evly_utility",),
    ("substantial_impact",),
    ("thresholds",),
)


_LISTED: WeakKeyDictionary[Inputs, list[Input]] = WeakKeyDictionary()  # every check goes through the same list


def inputs_of(inputs: Inputs) -> list[Input]:
    """The numbers and settings that the analyst has given. Parameters and tables are known by their names."""
    if inputs not in _LISTED:
        _LISTED[inputs] = list(_given(inputs))
    return _LISTED[inputs]


def _given(inputs: Inputs) -> Iterator[Input]:
    for block, content in inputs.analysis:
        if block != "parameters":
            for key, expression in formulas_in(content, (block,)):
                if stated_in(inputs.analysis, key) is not None:
                    yield key, expression
    for key in SETTINGS:
        setting = stated_in(inputs.analysis, key)
        if setting is not None:
            yield key, repr(setting)


def inputs_used(run: Run) -> set[Input]:
    """The inputs that reach a result of this run."""
    of_states: set[Key] = set()
    used = _settings_used(run)
    for arm in run.inputs.arms.values():
        of_states.update(entry.key for _, entry in arm.entries())
        used |= _amounts_used(run, arm) & run.keys_read

    # Strategies with the same transitions share one trace, so what is read for one of them is used by all.
    read = run.keys_read - of_states
    given = inputs_of(run.inputs)
    shared = set()
    for key, value in given:
        was_read = key in read or key[:-1] in read  # the causes of death are read together
        if was_read and key[0] != "epidemiology":
            used.add(key)
            if key[0] == "strategies":
                shared.add((key[2:], value))
    for key, value in given:
        if key[0] == "strategies" and key not in of_states and (key[2:], value) in shared:
            used.add(key)
    return {(key, value) for key, value in given if key in used}


def _amounts_used(run: Run, arm: Arm) -> set[Key]:
    """The keys of a strategy's entries that apply to somebody, and come to more than 0."""
    trace = run.traces[arm.name]
    is_nonzero: dict[str, dict[str, bool]] = {}  # by state and by component
    for amount, total in run.amounts_with_totals(arm.name):
        by_component = is_nonzero.setdefault(amount.state, {})
        by_component[amount.component] = by_component.get(amount.component, False) or bool(total.any())

    def comes_to_something(entry: Entry, state: str) -> bool:
        by_component = is_nonzero.get(state, {})
        inner = without_strategy(entry.key)
        is_of_family = inner[:2] == ("productivity", "family")  # its kinds of loss are not the patients' components
        components = by_component.keys() & (["caregiver_paid"] if is_of_family else inner[1:])
        return not components or any(by_component[component] for component in components)

    used = set()
    on_moves = set()
    for by_move in (*arm.on_moves.values(), *arm.move_hours.values()):
        for move, entry in by_move.items():
            on_moves.add(entry.key)
            if move in trace.moves and trace.flow(move).any() and comes_to_something(entry, move[1]):
                used.add(entry.key)
    for state, entry in arm.entries():
        if entry.key in on_moves:
            continue
        if without_strategy(entry.key)[0] == "utilities":  # each strategy must have one for every state
            is_used = is_entered(run, state)
        else:
            is_used = bool(trace.people[state].any()) and comes_to_something(entry, state)
        if is_used:
            used.add(entry.key)
    return used


def is_entered(run: Run, state: str) -> bool:
    """Whether anybody is ever in a state, under any strategy."""
    return any(trace.people[state].any() for trace in run.traces.values())


def _settings_used(run: Run) -> set[Key]:
    """The settings that apply, and the figures of `epidemiology`, which are read even where nothing needs them."""
    inputs = run.inputs
    work = inputs.productivity
    budget = inputs.analysis.budget_impact or BudgetImpact()
    budget_from_rates = bool(budget.uptake) and not (budget.eligible or budget.incident)
    measures = {measure for (_, measure, _, _), _ in run.totals}
    counts_patients = budget_from_rates or "productivity_society" in measures
    applies: dict[Key, object] = {
        ("productivity", "hour_value_year"): work.hour_value or work.unpaid_hour_value or work.caregiver_hour_value,
        ("productivity", "friction", "at_start"): inputs.method == "fca",
        ("price_index",): inputs.analysis.price_year,
        ("evly_utility",): inputs.has_utilities,
        ("substantial_impact",): inputs.guideline.asks_for("co_base_case"),
        ("thresholds",): inputs.has_utilities or "cost" in measures,
        ("epidemiology", "prevalence"): counts_patients,
        ("epidemiology", "population"): counts_patients,
        ("epidemiology", "incidence"): budget_from_rates,
        ("epidemiology", "growth"): budget.uptake,
    }
    used = {key for key, condition in applies.items() if condition}
    return used | {("reference", name) for name in statistics_used(inputs)}


def is_meant_as_zero(value: object, inputs: Inputs) -> bool:
    """Whether an input is 0, or is switched off by a parameter that is 0. The analyst then expects nothing of it."""
    if not isinstance(value, Formula):
        return False
    if value.number is not None:
        return value.number == 0
    parameters = inputs.parameters
    names = parameters.reads(value)
    if not parameters.changes_with_time(value):
        return not inputs.base(value).any()
    return any(parameters.formulas[name].number == 0 for name in names & parameters.formulas.keys())


def names_used(inputs: Inputs) -> set[str]:
    """The parameters, drugs and tables that some input names, directly or through parameters and their spreads."""
    analysis = inputs.analysis
    formulas = [length.count for length in _lengths(inputs) if length and length.count]
    formulas += [value for _, value in inputs_of(inputs) if isinstance(value, Formula)]
    names = {analysis.price_index or ""}
    for expression in formulas:
        names |= inputs.parameters.reads(expression)
    for name in names & analysis.parameters.keys():
        for _, expression in formulas_in(analysis.parameters[name]):
            names |= inputs.parameters.reads(expression)
    return names


def _lengths(inputs: Inputs) -> list[Duration | None]:
    """The lengths of time, each of which may hold a parameter."""
    analysis = inputs.analysis
    lengths = [analysis.cycle, analysis.horizon]
    if analysis.outcome_payment:
        lengths.append(analysis.outcome_payment.after)
    if analysis.calibration:
        lengths += [target.at for target in analysis.calibration.targets.values()]
    return lengths
