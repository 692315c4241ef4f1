"""Which rows under a header are a trace: not its units, its totals, its notes or the table beneath."""

import re

import numpy as np

from societal_lib.core.errors import InputError, Message
from societal_lib.readers.limits import MAX_CYCLES
from societal_lib.readers.tables.grid import Grid
from societal_lib.readers.text import fold
from societal_lib.readers.trace.table import TraceTable


def parse_rows(text: str, grid: Grid) -> range:
    """`12-42` as rows counted from 0. The last may be left out."""
    match = re.fullmatch(r"\s*(\d{1,7})\s*(?:(?:[-–—:]|\.\.)\s*(\d{1,7})?)?\s*", text)
    if not match or int(match[1]) < 1 or (match[2] and int(match[2]) <= int(match[1])):
        raise InputError(Message("trace.rows_form", rows=text))
    first = int(match[1])
    last = int(match[2] or len(grid.rows))
    if max(first, last) > len(grid.rows):
        raise InputError(Message("trace.rows_past_end", rows=text, last=len(grid.rows)), place=grid.place())
    return range(first - 1, last)


def stated_rows(table: TraceTable, text: str, strategy: str) -> tuple[list[int], int | None]:
    """The rows that `text` states, without a header, empty rows and totals. Without a last one, as `find_rows`."""
    span = parse_rows(text, table.grid)
    has_end = len(re.findall(r"\d+", text)) == 2
    if not has_end or (span.stop == len(table.grid.rows) and table.arms):
        return find_rows(table, strategy, span.start)
    rows = [row for row in span if row > table.header and table.kind(row) != "empty"]
    rows = [row for row in rows if not table.is_summary(row) and not _is_label(table, row)]
    _check_length(table, rows)
    if len(rows) > 2 and _is_footer(table, rows[:-1], rows[-1]):
        rows.pop()
    return rows, None


def _is_label(table: TraceTable, row: int) -> bool:
    """Whether the row holds units, a repeated header or the title of a section."""
    if table.kind(row) != "text" or table.time(row) is not None:
        return False
    texts = table.texts(row)
    return row == table.header + 1 or texts == table.texts(table.header) or not all(texts)


def find_rows(table: TraceTable, strategy: str, start: int | None = None) -> tuple[list[int], int | None]:
    """The trace's rows, and the next row that holds numbers but was left out for no plain reason."""
    candidates = iter(_rows_of_strategy(table, strategy, start)) if table.arms else table.body(start)
    row = next(candidates, None)
    if row is None:
        return [], None
    if not table.arms:
        _check_length_early(table, row)
    rows: list[int] = []
    left_out = None
    while row is not None:
        following = next(candidates, None)
        if rows and not _continues(table, rows, row, following):
            if _may_be_lost(table, rows, row):
                left_out = row
            break
        rows.append(row)
        _check_length(table, rows)
        row = following
    beneath = rows[-1] + 1
    if table.kind(beneath) == "text" and _is_later(table, beneath, rows[-1]):
        rows.append(beneath)  # such as "n/a" in the next cycle, which is refused by name
    return rows, left_out


def _may_be_lost(table: TraceTable, rows: list[int], row: int) -> bool:
    """Whether the first row that was left out may yet belong to the trace.

    Words beside it or above it mostly begin another table. But they may name a phase, such as "Extrapolation".
    """
    last = rows[-1]
    if _is_footer(table, rows, row):
        return False
    if not table.labels(row) and not _text_between(table, last, row):
        return True
    if table.time(last) is not None or any(table.is_summary(between) for between in range(last + 1, row)):
        return False
    has_grown = table.numbers(row).sum() > 1.02 * table.numbers(last).sum()
    return _fits(table, rows, row) and not has_grown


def _check_length(table: TraceTable, rows: list[int]) -> None:
    if len(rows) > MAX_CYCLES + 1:
        raise InputError(Message("trace.too_long", limit=MAX_CYCLES), place=table.grid.place(rows[MAX_CYCLES + 1]))


def _check_length_early(table: TraceTable, first: int) -> None:
    """Refuse a trace that is plainly too long from one of its columns, without reading the others."""
    rows = list(range(first, first + MAX_CYCLES + 2))
    column = table.time_columns[0].column if table.time_columns else table.indexes[0]
    is_filled = all(table.grid.is_number(row, column) for row in reversed(rows))
    if is_filled and _total_fits(table, rows, rows[-1]) and not table.is_summary(rows[-1]):
        _check_length(table, rows)


def _rows_of_strategy(table: TraceTable, strategy: str, start: int | None) -> list[int]:
    """Where strategies share a header: the rows under this one's name, or else those that begin at `start`."""
    for name, rows in table.arms.items():
        if fold(name) == fold(strategy):
            return [row for row in rows if row >= (start or 0)]
    if start is None:
        cause = Message("trace.no_row_of_strategy", strategy=strategy, names=list(table.arms)[:10])
        raise InputError(cause, place=table.grid.place(max(table.header, 0)))
    remainders = []
    for rows in table.arms.values():
        if rows[-1] >= start:
            remainders.append([row for row in rows if row >= start])
    return min(remainders, default=[])


def _continues(table: TraceTable, rows: list[int], row: int, following: int | None) -> bool:
    """Whether `row` belongs to the trace. In doubt it does, so that a fault in it is refused and not skipped.

    `rows` are those taken so far, and `following` is the next row with numbers after `row`.
    """
    last = rows[-1]
    is_adjacent = row == last + 1
    has_successor = following == row + 1
    if _is_later(table, row, last):
        if not has_successor and not _total_fits(table, rows, row) and _is_footer(table, rows, row):
            return False  # the cycles were summed too
        return is_adjacent or not _text_between(table, last, row) or _fits(table, rows, row)
    if _is_footer(table, rows, row):
        return False
    if table.time(row) is not None and table.time(last) is not None:
        return is_adjacent
    if is_adjacent and has_successor and (_is_later(table, row + 1, last) or _fits(table, rows, row + 1)):
        return True
    has_new_label = len(table.labels(row)) > len(table.labels(last))
    if table.time(last) is not None and (has_new_label or not _fits(table, rows, row)):
        return is_adjacent and not has_new_label and table.kind(row) == "flawed"
    if is_adjacent:
        return not has_new_label or _fits(table, rows, row)
    return not has_new_label and _continues_after_gap(table, rows, row, has_successor)


def _continues_after_gap(table: TraceTable, rows: list[int], row: int, has_successor: bool) -> bool:
    """Whether the trace goes on after empty rows or text, where no time shows it."""
    if any(table.is_summary(between) for between in range(rows[-1] + 1, row)):
        return False
    successor_fits = has_successor and _fits(table, rows, row + 1)
    if _text_between(table, rows[-1], row):
        return table.closed and successor_fits and _fits(table, rows, row)
    if _fits(table, rows, row) or table.kind(row) == "flawed":
        return True
    differs_from_start = any(table.values(row) != table.values(rows[0]))
    return successor_fits and differs_from_start and not _total_fits(table, rows, row)


def _is_later(table: TraceTable, row: int, earlier_row: int) -> bool:
    now = table.time(row)
    before = table.time(earlier_row)
    return now is not None and before is not None and now >= before


def _text_between(table: TraceTable, above: int, below: int) -> bool:
    return any(table.kind(row) == "text" for row in range(above + 1, below))


def _total_fits(table: TraceTable, rows: list[int], row: int) -> bool:
    total = table.numbers(row).sum()
    cohort = table.numbers(rows[0]).sum()
    if table.closed:
        return bool(abs(total - cohort) <= 0.02 * cohort)
    return bool(total <= 1.02 * cohort)


def _fits(table: TraceTable, rows: list[int], row: int) -> bool:
    """Whether the row holds the same cohort, and lies nearer to the trace's end than to its start."""
    if table.kind(row) != "numbers" or not _total_fits(table, rows, row):
        return False
    from_start = np.abs(table.numbers(row) - table.numbers(rows[0])).sum()
    from_end = np.abs(table.numbers(row) - table.numbers(rows[-1])).sum()
    return len(rows) < 3 or bool(from_end <= from_start)


def _is_footer(table: TraceTable, rows: list[int], row: int) -> bool:
    """Whether the row holds the sums or the means of the columns above it."""
    if len(rows) < 2 or (table.kind(row + 1) == "numbers" and _total_fits(table, rows, row)):
        return False
    filled = ~np.isnan(table.values(row))
    values = table.values(row)[filled]
    above = np.array([table.numbers(earlier) for earlier in rows])[:, filled]
    if not values.any() or not np.ptp(above, axis=0).any():
        return False
    sums = above.sum(axis=0)
    totals = [sums]
    if len(rows) > 2:  # the sums under each counting rule
        totals += [sums - (above[0] + above[-1]) / 2, sums - above[0], sums - above[-1]]
    if any(np.allclose(values, total, rtol=0, atol=0.005 * sums.sum()) for total in totals):
        return True
    cohort = table.numbers(rows[0]).sum()
    is_mean = len(rows) > 4 and np.allclose(values, above.mean(axis=0), rtol=0, atol=1e-4 * cohort)
    return bool(is_mean and np.abs(values - above[-1]).max() > 0.02 * cohort)
