"""A trace whose rows stand at times that the user states, brought onto the analysis's cycles."""

from typing import NamedTuple

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Note, sentences, suggest
from societal_lib.readers.limits import MAX_CYCLES
from societal_lib.readers.text import fold
from societal_lib.readers.trace.dates import dates_in_column
from societal_lib.readers.trace.pace import length_in_words
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.time_columns import (
    YEARS_IN,
    cycle_in_units,
    header_of,
    kind_of_header,
    time_in_cell,
    unit_mentioned,
)
from societal_lib.readers.trace.time_values import RowTimes

_NEARLY_A_CYCLE = 0.95  # 52 weeks reach the end of a yearly cycle


class Resampled(NamedTuple):
    """The shares in each of the analysis's cycles, and the column that placed the rows."""

    shares: Array
    times: RowTimes
    notes: list[Note]


def resample(
    table: TraceTable, rows: list[int], shares: Array, label: str, unit: str, cycle_years: float, ages: RowTimes | None
) -> Resampled:
    """Interpolate linearly between the rows. The first row is the start, so the column may hold ages or dates.

    `label` is the column's header or letter, and `unit` is year, month, week, day or cycle.
    """
    times = _read_times(table, rows, _find_column(table, label), unit)
    years = (times.shown - times.shown[0]) * YEARS_IN.get(times.kind, cycle_years)
    cycles = int(min(years[-1] / cycle_years, MAX_CYCLES + 1) + 1 - _NEARLY_A_CYCLE)
    if not 1 <= cycles <= MAX_CYCLES:
        cycle = length_in_words(*cycle_in_units(cycle_years))
        cause = Message("trace.time_span", years=float(years[-1]), cycle=cycle, limit=MAX_CYCLES)
        raise InputError(cause, place=table.grid.place(rows[-1], times.column))
    wanted = np.arange(cycles + 1) * cycle_years
    resampled = np.column_stack([np.interp(wanted, years, state) for state in shares.T])

    notes = _doubts_about_unit(times, years, ages)
    left_over = float(years[-1] - wanted[-1])
    if left_over > (1 - _NEARLY_A_CYCLE) * cycle_years:
        notes.append(Note("trace_time_left", {"years": left_over, "cycles": cycles}))
    return Resampled(resampled, times, notes)


def _find_column(table: TraceTable, label: str) -> int:
    """The column with this header that is nearest to the trace, on its left if possible; or else with this letter."""
    grid = table.grid
    left = min(table.indexes)
    others = [column for column in range(grid.width) if column not in table.indexes]
    headers = {column: header_of(grid, table.header, column) for column in others}
    matching = [column for column in others if headers[column] and fold(headers[column]) == fold(label)]
    if matching:
        return min(matching, key=lambda column: (column > left, abs(column - left)))
    lettered = grid.lettered_column(label)
    if lettered is not None and lettered in others:
        return lettered
    known = [header[:40] for header in headers.values() if header]
    cause = sentences(Message("trace.no_time_column", label=label), suggest(label, known) if known else "")
    raise InputError(cause, place=grid.place(max(table.header, 0)))


def _read_times(table: TraceTable, rows: list[int], column: int, unit: str) -> RowTimes:
    grid = table.grid
    dates = dates_in_column(grid, rows, column)
    if dates is not None:
        shown, unit = dates
    else:
        shown = np.array([_time_of_row(table, row, column, unit) for row in rows])
    stalled = np.flatnonzero(np.diff(shown) <= 0)
    if stalled.size:
        before = rows[stalled[0]]
        after = rows[stalled[0] + 1]
        cause = Message("trace.time_stalls", before=grid.text(before, column), after=grid.text(after, column))
        raise InputError(cause, place=grid.place(after, column))
    return RowTimes(column, header_of(grid, table.header, column), unit, True, np.arange(len(rows)), shown)


def _time_of_row(table: TraceTable, row: int, column: int, unit: str) -> float:
    """A number, or a label such as `Week 4` in the stated unit."""
    word = table.grid.text(row, column).rstrip("0123456789 ")
    labelled = time_in_cell(table.grid, row, column) if kind_of_header(word) == unit else None
    return table.grid.number(row, column) if labelled is None else labelled


def _doubts_about_unit(times: RowTimes, years: Array, ages: RowTimes | None) -> list[Note]:
    """A wrong unit stretches the whole trace, so it is held against the ages, or else against the column's header."""
    if ages is not None and ages.column != times.column:
        aged = float(ages.shown[-1] - ages.shown[0])
        elapsed = float(years[ages.positions[-1]] - years[ages.positions[0]])
        if abs(aged - elapsed) <= 1 + 0.02 * elapsed:
            return []
        return [Note("trace_time_against_age", {"column": ages.name, "aged": aged, "elapsed": elapsed})]
    in_header = "year" if ages is not None and not unit_mentioned(times.header) else unit_mentioned(times.header)
    if in_header and times.kind not in (in_header, "cycle"):
        return [Note("trace_time_unit", {"column": times.name, "unit": f"{in_header}s"})]
    return []
