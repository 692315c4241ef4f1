"""A form that starts with something in it: an example, or the traces of the user's own model."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from societal_lib.core.errors import InputError, Message, with_commas
from societal_lib.engine.outcome import Outcome
from societal_lib.features.form.calculation import Calculation
from societal_lib.features.form.entries import GUIDELINE, Entries, blank_entries
from societal_lib.features.form.fields import ARMS, CHOICES, MAX_ROWS, MAX_STATES
from societal_lib.features.form.results import FormResults
from societal_lib.features.new_file.model_search import search_model
from societal_lib.features.new_file.model_traces import ModelTrace
from societal_lib.features.new_file.strategies import all_states, state_names, strategy_names
from societal_lib.output.language import Language
from societal_lib.readers.text import fold
from societal_lib.readers.trace.pace import uneven_time
from societal_lib.readers.trace.search import describe
from societal_lib.readers.trace.time_columns import cycle_in_units
from societal_lib.readers.trace.time_values import row_times
from societal_lib.schema.blocks import Loss

_COMPARATOR = re.compile(
    r"\b(compar\w*|kompar\w*|control|kontrol\w*|placebo|standard\w*|soc|bsc|usual|supportive|podpurn\w*|current|bez|no)\b"
)


def entries_of_example(outcome: Outcome, name: str, t: Language) -> Entries:
    """An example's productivity loss. One that the form would not reproduce is refused."""
    analysis, inputs = outcome.analysis, outcome.inputs
    refusal = InputError(Message("form.example_unfit", name=name))
    if analysis.guideline != GUIDELINE or inputs.method != "hca" or len(analysis.strategies) != len(ARMS):
        raise refusal

    def number(expression: Any) -> float | None:
        if expression is None:
            return None
        if inputs.parameters.changes_with_time(expression):
            raise refusal
        return float(inputs.base(expression).item())

    entries = blank_entries(t)
    productivity = inputs.productivity
    stated = {
        "analysis_title": analysis.title,
        "start_age": number(analysis.cohort.age),
        "male_share": number(analysis.cohort.male_share),
        "discount_costs": outcome.rates[0],
        "hour_value": number(inputs.hour_value[0]),
        "price_year": analysis.price_year,
        "hours_per_year": number(productivity.hours_per_year),
        "prevalence": (outcome.patients or 0) / entries.value("population"),
        "loss_source": analysis.sources.get("productivity.paid"),
    }
    for field, value in stated.items():
        entries.set(field, value)
    _set_cycle(entries, inputs.cycle, t)
    entries.choose("counting", analysis.counting, t)
    _set_states(entries, analysis.states, analysis.dead)

    losses = [productivity.paid.get(state) for state in analysis.states]
    kinds = [dict(loss) if isinstance(loss, Loss) else {"permanent": loss} for loss in losses]
    for kind in Loss.model_fields:
        entries.put(kind, [[number(by_kind.get(kind)) for by_kind in kinds]])
    for source, hours in (("caregiver", productivity.caregiver), ("unpaid", productivity.unpaid)):
        entries.put(f"{source}_hours", [[number(hours.get(state)) for state in analysis.states]])

    _, run = outcome.runs[0]
    for arm, strategy in zip(ARMS, [*outcome.interventions, outcome.comparator], strict=True):
        people = run.traces[strategy].people
        entries.set(f"{arm}_name", strategy)
        shares = np.column_stack([people[state].sum(axis=1)[:, 0] for state in analysis.states])
        cohort = inputs.imported[strategy].cohort_size if strategy in inputs.imported else 1
        entries.put(f"trace_{arm}", shares * cohort)
    if all(_moves_one_way(strategy, analysis.states) for strategy in analysis.strategies.values()):
        entries.choose("one_way", "yes", t)

    increment = outcome.increment("productivity_cost", outcome.interventions[0])
    if not np.isclose(FormResults(Calculation(entries, t)).increment.value, increment):
        raise refusal
    return entries


def _moves_one_way(strategy: Any, states: list[str]) -> bool:
    if strategy.trace is not None:
        return bool(strategy.trace.one_way)
    for origin, targets in strategy.transitions.items():
        if min(map(states.index, targets)) < states.index(origin):
            return False
    return True


def _set_cycle(entries: Entries, years: float, t: Language) -> None:
    count, unit = cycle_in_units(years)
    if f"{unit}s" in CHOICES["cycle_unit"]:
        entries.set("cycle_length", count)
        entries.choose("cycle_unit", f"{unit}s", t)


def _set_states(entries: Entries, states: list[str], dead: list[str]) -> None:
    entries.put("states", [states])
    entries.put("dead", [["x" if state in dead else None for state in states]])


def entries_of_model(model: Path, t: Language) -> Entries:
    """The traces that a model holds, and the age and the cycle where its columns show them."""
    _, _, traces, main = search_model(model)
    states, dead = all_states(traces, main, t)
    named = list(zip(strategy_names(traces, t), traces, strict=True))
    named.sort(key=lambda pair: bool(_COMPARATOR.search(fold(pair[0]))))
    used = named if len(named) <= len(ARMS) else [named[0], named[-1]]

    entries = blank_entries(t)
    remarks = []
    for arm, (name, trace) in zip(ARMS, used, strict=False):
        _check_fit(trace, states)
        entries.set(f"{arm}_name", name)
        entries.put(f"trace_{arm}", _rows_of(trace, main, states, dead))
        remarks.append(t("form.from_model.trace", name=name, place=with_commas(model.name, describe(trace.table))))
        if not trace.table.closed:
            remarks.append(t("form.from_model.rest"))
        if trace.is_corrected:
            remarks.append(t("form.from_model.corrected"))
    unused = [name for name, trace in named if (name, trace) not in used]
    if unused:
        remarks.append(t("form.from_model.not_used", names=unused))
    entries.set("trace_source", " ".join(remarks))
    entries.set("analysis_title", model.stem)
    if len(used) > 1:
        entries.set("comparator_sheet", None)  # a guess, of which the form warns until it is confirmed
    _set_states(entries, states, dead)
    _set_age_and_cycle(entries, main, t)
    return entries


def _check_fit(trace: ModelTrace, states: list[str]) -> None:
    place = trace.table.grid.place(trace.rows[0])
    if len(states) > MAX_STATES or len(trace.rows) > MAX_ROWS:
        raise InputError(Message("form.model_too_large", states=MAX_STATES, rows=MAX_ROWS), place=place)
    if uneven_time(row_times(trace.table, trace.rows), len(trace.rows)):
        raise InputError(Message("form.model_uneven"), place=place)


def _rows_of(trace: ModelTrace, main: ModelTrace, states: list[str], dead: list[str]) -> list[list[Any]]:
    """The trace with a column for each state. A cell that holds no number keeps its text, for the form to point out."""
    table = trace.table
    values = np.zeros((len(trace.rows), len(states)))
    if trace.is_curves:
        overall, progression_free = trace.values.T
        values[:, 0] = np.minimum(progression_free, overall)
        values[:, 1] = overall - values[:, 0]
        positions = [1, 0]
    else:
        names = state_names(trace, main)
        positions = [states.index(names[header]) for header in table.columns]
        values[:, positions] = trace.values
    if trace.is_curves or not table.closed:
        values[:, states.index(dead[-1])] = trace.cohort_size - values.sum(axis=1)
    rows: list[list[Any]] = values.tolist()
    for cycle, row in enumerate(trace.rows):
        for column in np.flatnonzero(np.isnan(table.values(row))):
            rows[cycle][positions[column]] = table.grid.text(row, table.indexes[column])
    return rows


def _set_age_and_cycle(entries: Entries, trace: ModelTrace, t: Language) -> None:
    for times in reversed(row_times(trace.table, trace.rows)):  # the first column that shows either has the last word
        if times.kind == "age" and times.positions[0] == 0:
            entries.set("start_age", float(times.shown[0]))
        years = times.cycle_years()
        if years is not None:
            _set_cycle(entries, years, t)
