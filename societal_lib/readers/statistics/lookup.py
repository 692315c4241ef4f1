"""A table of two columns, such as a price index by year or a risk by age."""

import math
import re
from collections.abc import Iterable
from itertools import pairwise
from pathlib import Path

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Note, sentences, suggest
from societal_lib.readers.statistics.ages import Age, age_of, ages_of
from societal_lib.readers.statistics.words import role_of, words, year_of
from societal_lib.readers.tables.delimited import counts_up
from societal_lib.readers.tables.grid import Book, Grid, Source, open_book
from societal_lib.readers.tables.records import check_row_length, quoted
from societal_lib.readers.tables.sheet_scan import column_letters
from societal_lib.readers.text import fold
from societal_lib.readers.trace.time_columns import kind_of_header

_SUMMARY = re.compile(r"(total|sum|all|overall|mean|average|source|note|celkem|soucet|prumer|zdroj|pozn\w*)\b")
_ROW_NAMES = re.compile(r"|x|v?1|unnamed 0|id|no|row|radek|poradi")  # the headers over a column that numbers the rows


def read_lookup(
    source: Source,
    *,
    sheet: str | None = None,
    key: str | None = None,
    value: str | None = None,
    notes: list[Note] | None = None,
    ends: list[float] | None = None,
) -> tuple[Array, Array]:
    """Keys in rising order, and their values. A band such as 15-19 has its start as its key.

    `key` and `value` are headers or letters. The key is by default the first column, not counting one that
    numbers the rows, and the value the only other.
    A row with a number that had to be left out is added to `notes`. Where the last band is closed, as 80-84 is,
    the first key that it does not cover is added to `ends`.
    """
    grid, first = _only_table(open_book(source), sheet, value)
    headers = _headers(grid, first)
    key_column, value_column = _columns(grid, first, headers, key, value)
    rows = _rows(grid, first, key_column, value_column, headers)
    if not rows:
        raise grid.refusal(first, key_column)

    bands = ages_of(grid.text(row, key_column) for row in rows)
    width = len(grid.rows[max(first - 1, 0)])
    values: dict[float, float] = {}
    for row in rows:
        check_row_length(grid, row, width)
        text = grid.text(row, key_column)
        is_band = text in bands and not grid.is_number(row, key_column)
        number = bands[text][0] if is_band else grid.number(row, key_column)
        if number in values:
            raise InputError(Message("statistics.key_twice", key=f"{number:g}"), place=grid.place(row, key_column))
        values[number] = grid.number(row, value_column)

    left_out = _row_left_out(grid, rows, key_column, value_column, max(values))
    if left_out is not None and notes is not None:
        notes.append(Note("table_row_left_out", {"place": grid.short_place(left_out)}))
    if notes is not None:
        notes += _gaps(bands.values(), Path(grid.file).name)
    if ends is not None:
        ends += _closed_end(list(bands.values()), max(values))
    keys = sorted(values)
    return np.array(keys), np.array([values[number] for number in keys])


def _closed_end(bands: list[Age], last_key: float) -> list[float]:
    """The first key past the last band, unless that band is open or a lone number."""
    return [last + 1 for first, last in bands if first == last_key and last is not None and last != math.inf]


def _gaps(bands: Iterable[Age], file: str) -> list[Note]:
    """A warning for each band that ends before the next begins, since its value is carried across the gap."""
    notes = []
    for (_, last), (following, _) in pairwise(sorted(bands, key=lambda band: band[0])):
        if last is not None and following > last + 1:
            notes.append(Note("table_gap", {"source": file, "last": last, "following": following}))
    return notes


def _only_table(book: Book, sheet: str | None, value: str | None) -> tuple[Grid, int]:
    """The sheet that holds the table, and the table's first row."""
    tables = []
    for grid in book.grids(sheet):
        first = _first_row(grid)
        if first is not None:
            tables.append((grid, first))
    if value:
        tables = [table for table in tables if fold(value) in map(fold, _headers(*table))] or tables
    if not tables:
        raise InputError(Message("statistics.no_numbers"), place=book.file)
    if len(tables) > 1:
        sheets = quoted(grid.sheet for grid, _ in tables)
        raise InputError(Message("statistics.name_the_sheet", sheets=sheets), place=book.file)
    return tables[0]


def _is_key(grid: Grid, row: int, column: int) -> bool:
    return grid.is_number(row, column) or grid.is_fault(row, column) or bool(age_of(grid.text(row, column)))


def _first_row(grid: Grid) -> int | None:
    """The first row with two numbers, or the rows just above it that begin with one."""
    for row in range(len(grid.rows)):
        numbers = [column for column in range(len(grid.rows[row])) if _is_key(grid, row, column)]
        if len(numbers) > 1:
            while row > 0 and _is_key(grid, row - 1, numbers[0]):
                row -= 1
            return row
    return None


def _headers(grid: Grid, first: int) -> list[str]:
    header = next((row for row in reversed(range(first)) if any(grid.texts(row))), -1)
    return [grid.text(header, column) for column in range(grid.width)]


def _columns(grid: Grid, first: int, headers: list[str], key: str | None, value: str | None) -> tuple[int, int]:
    """The column of keys and that of values."""
    filled = []
    for column in range(grid.width):
        if any(_is_key(grid, row, column) for row in range(first, first + 5)):
            filled.append(column)
    value_column = None if value is None else _column(grid, headers, str(value))
    if key is None:
        while _has_row_names(grid, first, headers, filled, value_column):
            del filled[0]
        key_column = next(column for column in filled if column != value_column)
    else:
        key_column = _column(grid, headers, str(key))
    if value_column is not None:
        return key_column, value_column
    others = [column for column in filled if column != key_column]
    if len(others) > 1:
        names = quoted(headers[column] for column in others if headers[column])
        raise InputError(Message("statistics.name_the_value", names=names), place=grid.place())
    return key_column, others[0]


def _has_row_names(grid: Grid, first: int, headers: list[str], filled: list[int], value_column: int | None) -> bool:
    """Whether the first of the `filled` columns only names the rows, as R and pandas write it, and the keys follow.

    Ages from 0 without a header look just the same, so where the next column may be either, the user is asked.
    """
    if len(filled) < 3 or value_column in filled[:2]:
        return False
    names, following = filled[:2]
    if not _ROW_NAMES.fullmatch(words(headers[names])):
        return False
    rows = [row for row in range(first, len(grid.rows)) if _is_key(grid, row, names)]
    keys = [grid.text(row, following) for row in rows]
    if len(set(keys)) < len(keys):
        return False
    header = headers[following]
    is_named_as_keys = role_of(header) in ("age", "year") or kind_of_header(header) is not None
    is_counter = counts_up([grid.text(row, names) for row in rows])
    if words(headers[names]) == "x":  # R's name for row numbers that it has read back, and many people's for the keys
        is_in_doubt = is_counter and is_named_as_keys
    elif is_counter and is_named_as_keys:
        return True
    else:
        is_in_doubt = is_named_as_keys or (is_counter and all(age_of(key) or year_of(key) for key in keys))
    if is_in_doubt:
        letters = {"first": column_letters(names), "second": column_letters(following)}
        raise InputError(Message("statistics.name_the_key", **letters), place=grid.place())
    return False


def _column(grid: Grid, headers: list[str], name: str) -> int:
    matching = [column for column, header in enumerate(headers) if fold(header) == fold(name)]
    if len(matching) > 1:
        raise InputError(Message("statistics.header_twice", name=name), place=grid.place())
    if matching:
        return matching[0]
    lettered = grid.lettered_column(name)
    if lettered is not None:
        return lettered
    cause = sentences(Message("statistics.no_column", name=name), suggest(name, filter(None, headers)))
    raise InputError(cause, place=grid.place())


def _rows(grid: Grid, first: int, key_column: int, value_column: int, headers: list[str]) -> list[int]:
    """The rows that have a key, as far as totals, a footnote or another table. A value without a key is refused."""
    filled = [row for row in range(first, len(grid.rows)) if grid.text(row, key_column) or grid.text(row, value_column)]
    rows = []
    for row, following in zip(filled, [*filled[1:], -1], strict=True):
        if _is_key(grid, row, key_column):
            rows.append(row)
            continue
        text = grid.text(row, key_column)
        has_value = grid.is_number(row, value_column)
        key_follows = _is_key(grid, following, key_column)
        if has_value and key_follows and following == row + 1:
            raise grid.refusal(row, key_column)
        if (text, grid.text(row, value_column)) == (headers[key_column], headers[value_column]):
            continue
        looks_like_a_band = re.search(r"\d", text) and row - 1 in rows[-1:] and not _SUMMARY.match(words(text))
        if has_value and (text[:1].isdigit() or looks_like_a_band):
            raise InputError(Message("statistics.no_key", text=text[:60]), place=grid.place(row, key_column))
        if grid.text(row, value_column) or not key_follows:
            break
    return rows


def _row_left_out(grid: Grid, rows: list[int], key_column: int, value_column: int, last_key: float) -> int | None:
    """A row that may belong to the table: one with a value at either edge, or one further down with a higher key."""
    above = rows[0] - 1
    edges = [rows[-1] + 1]
    if grid.is_word(above - 1, value_column) and not year_of(grid.text(above, value_column)):
        edges.insert(0, above)  # it stands under the headers, and so is not one of them
    for row in edges:
        if grid.is_number(row, value_column) and not _SUMMARY.match(words(" ".join(grid.texts(row)))):
            return row
    for row in range(rows[-1] + 1, len(grid.rows)):
        if _is_key(grid, row, key_column) and grid.is_number(row, value_column):
            key = (age_of(grid.text(row, key_column)) or (grid.peek(row, key_column), None))[0]
            return row if key is not None and key > last_key else None
    return None
