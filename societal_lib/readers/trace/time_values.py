"""The time that each row of a trace stands for, as its columns show it by their headers or by their values alone.

Time is told from the other columns that rise, such as the dead or a running total of costs, by its steps: they are
equal, or they change by jumps, as when monthly cycles give way to yearly ones. The others rise along a curve.
"""

import re
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.readers.tables.grid import AmbiguousNumber, Grid
from societal_lib.readers.tables.sheet_scan import column_letters
from societal_lib.readers.text import fold
from societal_lib.readers.trace.dates import dates_in_column
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.time_columns import (
    YEARS_IN,
    header_of,
    kinds_mentioned,
    table_span,
    times_in_column,
    unit_mentioned,
)
from societal_lib.readers.trace.words import NO_TIME

_QUARTERS = re.compile(r"quarters?|ctvrtleti|kvartal|quartal|trimestre")
_USUAL_CYCLES = [months * YEARS_IN["month"] for months in (1, 2, 3, 4, 6, 12, 24, 60)]
_USUAL_CYCLES += [weeks * YEARS_IN["week"] for weeks in (*range(1, 14), 16, 24, 26, 52)] + [YEARS_IN["day"]]


@dataclass(frozen=True, eq=False)
class RowTimes:
    """What one column shows in those rows of a trace where it has a value."""

    column: int
    header: str
    kind: str  # cycle, age, year, month, week, day, or time in no known unit
    is_named: bool  # its header says what it counts, and nothing else
    positions: np.ndarray  # of those rows in the trace, counted from 0
    shown: Array

    @property
    def name(self) -> str:
        """The column's header, or else its letter."""
        return " ".join(self.header.split())[:60] or column_letters(self.column)

    @property
    def unit(self) -> str | None:
        """The unit of its values, where that is known. Time that runs in small fractions is in years."""
        if self.kind == "age" or (self.kind == "time" and 0 < np.median(self.steps) < 0.4):
            return "year"
        return self.kind if self.kind in YEARS_IN else None

    @property
    def unit_or_cycle(self) -> str | None:
        """The unit to state under `time`, where that is known."""
        return "cycle" if self.kind == "cycle" else self.unit

    @property
    def steps(self) -> Array:
        return np.asarray(np.diff(self.shown) / np.diff(self.positions))

    @property
    def is_uneven(self) -> bool:
        """Whether the rows follow one another at different intervals."""
        if len(self.shown) < 3:
            return False
        first, second = self.steps[:2]
        # A model may show when each cycle begins, or its middle. The first step is then none, or half a step.
        start = 1 if first == 0 or abs(first - second / 2) < 0.02 * second else 0
        return not is_even(self.shown[start:], self.positions[start:])

    def cycle_years(self) -> float | None:
        """The length of the cycle that the column shows; where the rows are uneven, of the shortest."""
        if self.unit is None or self.shown[-1] <= self.shown[0]:
            return None
        steps = self.steps
        start = 1 if len(steps) > 2 and steps[0] < 0.6 * steps[1] else 0
        step = float(steps.min() if self.is_uneven else steps[start:].mean())
        if step <= 0:
            return None
        doubt = _rounding(self.shown, step) / step / (1 if self.is_uneven else len(steps))
        years = step * YEARS_IN[self.unit]
        usual = usual_cycle(years, 0.005)
        if usual is None and np.ptp(steps[start:]) > 1e-3 * step and not self.is_uneven:  # the times are rounded
            return usual_cycle(years, 0.005 + doubt) if doubt < 0.04 else None
        return usual or years


def usual_cycle(years: float, tolerance: float) -> float | None:
    """The nearest of the lengths that models give a cycle, if it is within a relative `tolerance`."""
    nearest = min(_USUAL_CYCLES, key=lambda length: abs(length - years))
    return nearest if abs(years / nearest - 1) <= tolerance else None


def printed_unit(shown: Array) -> float:
    """The last decimal place that the numbers have, such as 0.01."""
    for decimals in range(5):
        if np.allclose(shown, np.round(shown, decimals), rtol=0, atol=1e-9):
            return 10.0**-decimals
    return 1e-5


def _rounding(shown: Array, step: float) -> float:
    """How far rounding may have moved a time. Small whole steps are counted, not rounded."""
    printed = printed_unit(shown)
    return 0.0 if printed == 1 <= step < 4 else printed


def is_even(shown: Array, positions: np.ndarray) -> bool:
    """Whether the values lie on a straight line, but for rounding. An age in completed years does."""
    step = (shown[-1] - shown[0]) / (positions[-1] - positions[0])
    line = shown[0] + (positions - positions[0]) * step
    return bool(np.abs(shown - line).max() <= _rounding(shown, step) * 1.001 + 0.05 * abs(step))


def row_times(table: TraceTable, rows: list[int]) -> list[RowTimes]:
    """Each column of cycles, time or age: first those that their headers name, then those that their values show."""
    grid = table.grid
    named = []
    for time in table.time_columns:
        shown = times_in_column(grid, rows, time.column)
        positions = _before_last_age(shown) if time.kind == "age" else np.flatnonzero(~np.isnan(shown))
        if len(positions) > 1:
            header = header_of(grid, table.header, time.column)
            named.append(RowTimes(time.column, header, time.kind, True, positions, shown[positions]))
    taken = set(table.indexes)
    for times in named:
        if times.kind not in ("cycle", "time") or not unit_mentioned(_words_beneath(table, rows, times.column)):
            taken.add(times.column)
    by_values = _by_values(table, rows, sorted(_nearby_columns(table) - taken))
    if not named and not by_values:  # strategies side by side share the time at the sheet's left edge
        edge = [column for column in range(min(table.indexes)) if grid.text(rows[-1], column)][:4]
        headers = [fold(grid.text(table.header, column)) for column in edge]
        if "qx" not in headers:  # a life table has ages of its own
            by_values = _by_values(table, rows, edge)
    return named + by_values


def _before_last_age(shown: Array) -> np.ndarray:
    """The positions that have a value. An age for looking up a life table stops at the table's last, and so do they."""
    positions = np.flatnonzero(~np.isnan(shown))
    if 80 <= shown[-1] <= 120:
        positions = positions[positions <= np.argmax(shown == shown[-1])]
    return positions


def _words_beneath(table: TraceTable, rows: list[int], column: int) -> str:
    """What may say a column's unit besides its header: a second row of headers, or cells such as `Month 3`."""
    second_header = table.header + 1
    if second_header < rows[0] and table.kind(second_header) == "text" and table.grid.is_word(second_header, column):
        return table.grid.text(second_header, column)
    in_cell = re.fullmatch(r"([^\W\d]+) ?\d+", table.grid.text(rows[-1], column))
    return in_cell[1] if in_cell else ""


def _nearby_columns(table: TraceTable) -> set[int]:
    """The table's own columns, those beside its named time, and those without a header on its left."""
    span = table_span(table.grid, table.header, table.indexes)
    columns = set(span)
    for time in table.time_columns:
        columns.update(table_span(table.grid, table.header, [time.column]))
    for column in range(max(0, span.start - 3), span.start):
        if not table.grid.label(table.header, column):
            columns.add(column)
    return columns


def _by_values(table: TraceTable, rows: list[int], columns: list[int]) -> list[RowTimes]:
    state_headers = set(map(fold, table.texts(table.header))) - {""}
    recognised = []
    for column in columns:
        header = header_of(table.grid, table.header, column)
        if fold(header) in state_headers:  # another strategy's state
            continue
        beneath = _words_beneath(table, rows, column)
        if kinds_mentioned(beneath) and table.grid.file:  # a DataFrame's column is named by its header alone
            header = f"{header} {beneath}".strip()
        with suppress(AmbiguousNumber):
            times = recognise(table.grid, rows, column, header, is_on_the_left=column < min(table.indexes))
            if times is not None:
                recognised.append(times)
    return sorted(recognised, key=lambda times: not kinds_mentioned(times.header))


def recognise(grid: Grid, rows: list[int], column: int, header: str, is_on_the_left: bool) -> RowTimes | None:
    """The column as time or age, if its values are such."""
    if len(rows) < 3 or NO_TIME.search(fold(header)):
        return None
    dates = dates_in_column(grid, rows, column)
    if dates is not None:
        shown, unit = dates
        return RowTimes(column, header, unit, False, np.arange(len(rows)), shown) if shown[-1] > 0 else None
    second, last = times_in_column(grid, [rows[1], rows[-1]], column)
    if not last > second:  # most columns fail here, and are never read whole
        return None
    shown = times_in_column(grid, rows, column)
    positions = _before_last_age(shown)
    shown = shown[positions]
    if len(shown) < 3 or shown[0] < 0 or np.any(np.diff(shown) < 0) or np.any(np.diff(positions) > 1):
        return None
    if shown[0] > 1 and np.array_equal(shown, np.array(rows)[positions] + 1) and not kinds_mentioned(header):
        return None  # the sheet's own row numbers
    kind = _kind_of_values(header, shown, positions, is_on_the_left)
    if kind is None:
        return None
    if kind == "cycle" and _QUARTERS.fullmatch(fold(header)):
        return RowTimes(column, header, "month", False, positions, 3 * shown)
    if kind == "age":
        shown = shown * YEARS_IN[unit_mentioned(header) or "year"]
    return RowTimes(column, header, kind, False, positions, shown)


def _kind_of_values(header: str, shown: Array, positions: np.ndarray, is_on_the_left: bool) -> str | None:
    """What values that never fall count. The header may give a hint, and the unit."""
    mentioned = kinds_mentioned(header)
    steps = np.diff(shown)
    step = float(steps[1:].mean())
    even = is_even(shown[1:], positions[1:]) and (len(shown) > 3 or steps[0] == steps[1])
    if (
        not even
        and not _changes_by_jumps(shown, bool(mentioned), is_on_the_left)
        and not _lengthens(shown, header, is_on_the_left)
    ):
        return None
    if "age" in mentioned:
        return "age"
    if 1900 <= shown[0] <= 2100 and steps.max() <= 10:
        return "year"  # of the calendar
    starts_at_zero = shown[0] <= max(steps[:2].max(), 1 if printed_unit(shown) == 1 else 0) * 1.01
    if not starts_at_zero:
        is_age = 1 < shown[0] <= 100 and shown[-1] <= 200 and (not even or _is_usual(shown, step, ["year"]))
        return "age" if is_age else None
    counts_rows = bool(np.all(steps[1:] == 1))
    if counts_rows and (not unit_mentioned(header) or re.search(r"\d", header)):
        return "cycle"  # as under "Period (4 weeks)"
    if mentioned or not even or _is_usual(shown, step, list(YEARS_IN)):
        return unit_mentioned(header) or "time"
    return None


def _lengthens(shown: Array, header: str, is_on_the_left: bool) -> bool:
    """Whether values from 0 take ever longer steps, and stand where time does. Sums over a dying cohort slow down."""
    steps = np.diff(shown)
    may_be_time = is_on_the_left or bool(kinds_mentioned(header))
    never_shorten = np.all(np.diff(steps) >= -1.001 * _rounding(shown, steps[0]))
    return bool(
        may_be_time
        and shown[0] == 0
        and shown[-1] > 1
        and steps[0] > 0
        and never_shorten
        and steps[-1] > 1.5 * steps[0]
    )


def _is_usual(shown: Array, step: float, units: list[str]) -> bool:
    """Whether a step is a usual length of cycle in one of the units."""
    is_rounded = np.ptp(np.diff(shown[1:])) > 1e-9
    tolerance = 0.02 + (_rounding(shown, step) / (shown[-1] - shown[1]) if is_rounded else 0)
    return any(usual_cycle(step * YEARS_IN[unit], tolerance) for unit in units)


def _changes_by_jumps(shown: Array, is_hinted: bool, is_on_the_left: bool) -> bool:
    """Whether uneven steps are those of time: each repeats the last one, or differs from it plainly."""
    steps = np.diff(shown)
    printed = printed_unit(shown)
    if np.any(steps[1:] == 0):  # completed years, or a rounded number of patients
        return is_hinted and printed == 1 == steps.max()
    change = np.abs(np.diff(steps))
    repeats = change <= (1.001 * printed if printed < 1 else 0) + 1e-6 * steps[1:]
    jumps = ~repeats & (change > 0.15 * steps[1:])
    if not jumps.any() or np.mean(repeats | jumps) < (0.6 if is_hinted else 0.8):
        return False
    if is_hinted:
        return True
    # With no word to go by, the steps must come in a few long runs, or else lengthen and stand where time does.
    return bool(np.sum(~repeats) <= min(3, len(steps) / 4) or (is_on_the_left and steps[-1] >= steps[0]))
