"""Whether a trace's columns of cycles, time and age agree with the length of the analysis's cycle.

A column that its header names is trusted, so its disagreement stops the run. One that only its values show may be
something else, so it gives a warning.
"""

from typing import NamedTuple

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Note, Words, sentences
from societal_lib.core.numerals import plural_form
from societal_lib.readers.tables.grid import Grid
from societal_lib.readers.tables.sheet_scan import column_letters
from societal_lib.readers.trace.time_columns import YEARS_IN, cycle_in_units, kinds_mentioned
from societal_lib.readers.trace.time_values import RowTimes, printed_unit
from societal_lib.readers.yaml_file import as_yaml

ONE_ROW_A_CYCLE = "time: {unit: cycles}"  # the line that overrules every column of time


class Objection(NamedTuple):
    """Where in the trace a column first disagrees with the cycle, and how."""

    position: int
    cause: Message
    is_uneven: bool


class Pace(NamedTuple):
    """What holding the columns against the cycle has shown."""

    confirmed_by: RowTimes | None
    doubted_by: RowTimes | None
    ages: RowTimes | None
    notes: list[Note]


def length_in_words(count: float, unit: str) -> Message:
    """`1 year`, `3 months` or `0,25 roku`, within a sentence."""
    return Message(f"trace.length.{unit}.{plural_form(count)}", count=float(f"{count:.6g}"))


def length_to_type(count: float, unit: str) -> Message:
    """The same as an analysis file has it, with a decimal point in either language."""
    return Message(f"trace.length.{unit}.{plural_form(count)}", count=f"{count:.6g}")


def check_pace(grid: Grid, rows: list[int], columns: list[RowTimes], cycle_years: float) -> Pace:
    """Object to a trace whose cycles repeat or skip, or whose time runs at another pace than the analysis's."""
    confirmed_by = None
    doubted_by = None
    ages = None
    notes = []
    for times in columns:
        if times is not columns[0] and np.any(times.steps < 0):
            continue  # the month of the year starts anew, and says nothing
        objection = _objection(times, cycle_years)
        if objection and times.is_named:
            cause = sentences(objection.cause, _cure(grid, len(rows), times, columns, objection, cycle_years))
            raise InputError(cause, place=grid.place(rows[objection.position], times.column))
        objection = objection or _short_first_cycle(times, cycle_years)
        if objection and confirmed_by and not kinds_mentioned(times.header):
            continue  # the time is known, so this column counts something else
        if times.kind == "age" and times.positions[0] == 0:
            ages = ages or times
        if objection is None and times.unit:
            confirmed_by = confirmed_by or times
        if objection and doubted_by is None:
            doubted_by = times
            cure = _cure(grid, len(rows), times, columns, objection, cycle_years)
            where = {"column": times.name, "row": rows[objection.position] + 1}
            notes.append(Note("trace_time_doubt", where | {"cause": sentences(objection.cause, cure)}))
    return Pace(confirmed_by, doubted_by, ages, notes)


def _objection(times: RowTimes, cycle_years: float) -> Objection | None:
    if times.kind == "cycle":
        return _cycles_out_of_order(times)
    shown = times.shown
    positions = times.positions
    if len(shown) > 3 and 0 <= shown[1] - shown[0] < shown[2] - shown[1]:  # the first cycle may begin where 0 does
        shown = shown[1:]
        positions = positions[1:]
    cycles = positions - positions[0]
    units = [cycle_years, *YEARS_IN.values()] if times.kind == "time" else [YEARS_IN.get(times.kind, 1.0)]
    wrong = min((_misfits(shown, cycles, cycle_years / unit) for unit in units), key=np.sum)
    if not wrong.any():
        return None

    steps = np.diff(shown) / np.diff(cycles)
    step = (shown[-1] - shown[0]) / cycles[-1]
    if times.is_uneven or step <= 0:
        printed = printed_unit(shown)
        rounding = 0 if printed == 1 <= step else 1.001 * printed
        odd = np.abs(steps - np.median(steps)) > 0.1 * np.median(steps) + rounding
        after = int(np.argmax(odd)) + 1 if odd.any() else max(1, int(np.argmax(wrong)))
        return Objection(positions[after], _uneven(times, shown[after - 1], shown[after], cycle_years), True)
    cycle = length_in_words(*cycle_in_units(cycle_years))
    step = float(f"{step:.3g}")
    if times.kind == "age":
        cause = Message("trace.pace_of_age", step=length_in_words(step, "year"), cycle=cycle)
    elif times.kind == "time":
        cause = Message("trace.pace_of_time", step=step, cycle=cycle)
    else:
        cause = Message("trace.pace_of_time", step=length_in_words(step, times.kind), cycle=cycle)
    return Objection(positions[max(1, int(np.argmax(wrong)))], cause, False)


def _cycles_out_of_order(times: RowTimes) -> Objection | None:
    wrong = np.abs(times.steps - 1) > 1e-6
    wrong[0] &= times.steps[0] != 0.5  # the middles of the cycles follow the start
    if not times.is_named:
        wrong[0] &= times.steps[0] != 0
    if not wrong.any():
        return None
    after = int(np.argmax(wrong)) + 1
    cause = Message("trace.cycle_out_of_order", cycle=times.shown[after], before=times.shown[after - 1])
    return Objection(times.positions[after], cause, True)


def _short_first_cycle(times: RowTimes, cycle_years: float) -> Objection | None:
    """A first cycle that is shorter than the rest, as one for an operation and its first 30 days is."""
    if times.is_uneven and 0 < times.steps[0] < 0.8 * times.steps[1] - printed_unit(times.shown):
        return Objection(times.positions[1], _uneven(times, times.shown[0], times.shown[1], cycle_years), True)
    return None


def _uneven(times: RowTimes, before: float, after: float, cycle_years: float) -> Message:
    counted = Message(f"trace.counted.{times.kind}")
    cycle = length_in_words(*cycle_in_units(cycle_years))
    return Message("trace.uneven", counted=counted, before=before, after=after, cycle=cycle)


def _misfits(shown: Array, cycles: np.ndarray, step: float) -> np.ndarray:
    """Which times do not follow from the first by `step` a cycle.

    Rounding may cost one printed unit, and a year of 52 weeks or a month of 30 days up to 2%.
    """
    printed = printed_unit(shown)
    is_rounded = abs(step / printed - round(step / printed)) > 1e-6
    rounding = printed if is_rounded else 0
    late = step if shown[0] == 0 and step < printed else 0  # "year 0" for the start, then "year 1"
    drifts = np.abs(shown - shown[0] - cycles * step) > rounding * (1 - 1e-6) + 0.02 * cycles * step + late
    jumps = np.abs(np.diff(shown) / np.diff(cycles) - step) > rounding * 1.001 + 0.05 * step
    return np.asarray(drifts | np.append(False, jumps))


def uneven_time(columns: list[RowTimes], row_count: int) -> RowTimes | None:
    """The column by which uneven rows are best placed: it rises in every row, and if possible has a known unit."""
    usable = [times for times in columns if len(times.shown) == row_count and np.all(times.steps > 0)]
    uneven = [times for times in usable if times.is_uneven]
    return min(uneven, key=lambda times: (times.unit is None, times.kind == "age"), default=None)


def _cure(
    grid: Grid, row_count: int, times: RowTimes, columns: list[RowTimes], objection: Objection, cycle_years: float
) -> Words:
    overrule = Message("trace.cure_overrule", line=ONE_ROW_A_CYCLE)
    if not objection.is_uneven:
        years = times.cycle_years()
        if years is None:
            return sentences(Message("trace.cure_cycle"), overrule)
        return sentences(Message("trace.cure_this_cycle", cycle=length_to_type(*cycle_in_units(years))), overrule)
    placing = uneven_time(columns, row_count)
    if placing is None:
        return sentences(Message("trace.cure_rows"), overrule)
    line = _time_line(grid, placing, cycle_years)
    if placing.kind == "cycle":
        return sentences(Message("trace.cure_rows"), Message("trace.cure_time", line=line))
    code = "trace.cure_time" if placing.unit else "trace.cure_time_and_unit"
    return sentences(Message(code, line=line), overrule)


def _time_line(grid: Grid, times: RowTimes, cycle_years: float) -> str:
    """The `time` to write. Where the unit is unknown, it is the one that makes some step a cycle, or else years."""
    unit = times.unit_or_cycle
    if unit is None:
        fitting = [name for name in YEARS_IN if np.isclose(times.steps * YEARS_IN[name], cycle_years, rtol=0.02).any()]
        unit = fitting[0] if fitting else "year"
    column = column_letters(times.column)
    if not grid.file and times.header:  # a DataFrame shows no letters
        column = as_yaml(times.header)
    return f"time: {{column: {column}, unit: {unit}s}}"
