"""Where in a file a strategy's trace stands. One clear place is taken; several are listed, never picked from."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from societal_lib.core.errors import InputError, Message, Words, sentences, suggest
from societal_lib.readers.tables.grid import Book, Grid
from societal_lib.readers.tables.sheet_scan import column_letters
from societal_lib.readers.trace.choice import choose, has_data
from societal_lib.readers.trace.headers import (
    WantedColumns,
    header_rows,
    matches_in_row,
    names_by_column,
    tables_on_sheet,
)
from societal_lib.readers.trace.headings import Naming, add_headings, name_score, naming
from societal_lib.readers.trace.rows import parse_rows
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.words import CURVES
from societal_lib.readers.yaml_file import as_yaml

_MOST_LISTED = 12


class _Miss(NamedTuple):
    """Why a sheet holds no trace, and how near it came to one."""

    nearness: int
    error: InputError


def find_table(
    book: Book, sheet: str | None, wanted: WantedColumns, rows: str | None, decimal: str | None
) -> TraceTable:
    """The one place that holds the trace."""
    tables = _candidates(book, sheet, wanted, rows, decimal)
    if len(tables) > 1:
        tables = choose(tables, wanted.dead, wanted.strategy)
    if len(tables) > 1:
        raise InputError(_several_places(tables, wanted.strategy), place=book.place())
    if not rows and not name_score(tables[0], wanted.strategy).naming:
        _refuse_other_arm(book, sheet, tables[0], wanted)
    return tables[0]


def _candidates(
    book: Book, sheet: str | None, wanted: WantedColumns, rows: str | None, decimal: str | None
) -> list[TraceTable]:
    """Every table with the wanted columns and with numbers. If there is none, the nearest miss is raised."""
    tables: list[TraceTable] = []
    misses: list[_Miss] = []
    for grid in _promising_sheets(book, wanted) if sheet is None else book.grids(sheet):
        grid = replace(grid, decimal=decimal)
        on_sheet = [table for table in tables_on_sheet(grid, wanted) if has_data(table, wanted.labels)]
        if rows and on_sheet:
            try:
                on_sheet = _just_above(on_sheet, parse_rows(rows, grid).start)
            except InputError as error:
                misses.append(_Miss(len(wanted.labels) + 1, error))
                continue
        tables += on_sheet
        if not tables:
            misses.append(_miss(grid, wanted))
    if tables:
        return tables
    if not misses:
        raise InputError(Message("trace.no_sheets"), place=book.file)
    raise max(misses, key=lambda miss: miss.nearness).error


def _promising_sheets(book: Book, wanted: WantedColumns) -> Iterable[Grid]:
    """The sheets that name a wanted column; all of them where none does, or where a column may have no name."""
    has_letter = any(re.fullmatch(r"\$?[A-Za-z]{1,2}", wanted.labels[name]) for name in wanted.stated)
    if has_letter or wanted.has_numbered_label or len(book.names) < 2:
        return book.grids()
    names = []
    for name in book.names:
        texts = book.texts(name)
        if texts is None or matches_in_row(Grid([texts]), 0, wanted):
            names.append(name)
    return map(book.load, names or book.names)


def _just_above(tables: list[TraceTable], start: int) -> list[TraceTable]:
    """The tables whose headers stand nearest above the row `start`."""
    headers = [table.header for table in tables if table.header <= start]
    if not headers:
        cause = Message("trace.rows_above_headers", start=start + 1, header=tables[0].header + 1)
        raise InputError(cause, place=tables[0].grid.place())
    return [table for table in tables if table.header == max(headers)]


def _refuse_other_arm(book: Book, sheet: str | None, table: TraceTable, wanted: WantedColumns) -> None:
    """Where the strategy's own columns have a faulty header, another strategy's must not be read in their place."""
    for name, column in table.columns.items():
        if wanted.labels[name].strip("$ ").upper() == column_letters(column):
            return  # the user chose these columns by letter
    its_sheets = [name for name in book.names if naming(name, wanted.strategy) == Naming.WHOLE]
    if sheet is None and its_sheets:
        miss = _miss(book.sheet(its_sheets[0]), wanted)
        if miss.nearness:
            raise miss.error
    grid = table.grid
    for row in grid.worded_rows:
        for column, name in names_by_column(matches_in_row(grid, row, wanted)).items():
            if row == table.header and column in table.indexes:
                continue
            other = TraceTable(grid, row, {name: column}, closed=False)
            add_headings([other])
            is_named = other.headings and naming(other.headings[0], wanted.strategy) == Naming.WHOLE
            if is_named and has_data(other, wanted.labels):
                cause = Message("trace.own_columns_faulty", heading=other.headings[0])
                raise InputError(cause, place=grid.place(row, column))


def describe(table: TraceTable) -> Message:
    """Where a table stands, in words."""
    letters = [column_letters(column) for column in table.indexes]
    place = Message("trace.place", letters=letters, row=next(table.body()) + 1)
    if table.grid.sheet:
        place = Message("trace.place_on_sheet", sheet=table.grid.sheet, place=place)
    if table.headings:
        place = Message("trace.place_under", place=place, heading=table.headings[0][:50])
    return place


def _several_places(tables: list[TraceTable], strategy: str) -> Message:
    places: Words = describe(tables[0])
    for table in tables[1:_MOST_LISTED]:
        places = Message("trace.with_semicolon", first=places, second=describe(table))
    if len(tables) > _MOST_LISTED:
        places = Message("trace.with_semicolon", first=places, second="…")
    code = "trace.several_places" if name_score(tables[0], strategy).naming else "trace.several_unnamed_places"
    return Message(code, strategy=strategy, count=len(tables), places=places, keys=_keys_for_first(tables))


def _keys_for_first(tables: list[TraceTable]) -> Words:
    """The keys that tell the first table from the others."""
    first = tables[0]
    keys = []
    if any(table.grid.sheet != first.grid.sheet for table in tables):
        keys.append(f"`sheet: {as_yaml(first.grid.sheet or '')}`")
    if any(table.indexes != first.indexes for table in tables):
        key = "curves" if tuple(first.columns) == CURVES else "columns"
        pairs = ", ".join(f"{as_yaml(name)}: {column_letters(column)}" for name, column in first.columns.items())
        keys.append(f"`{key}: {{{pairs}}}`")
    if len(keys) == 2:
        return Message("trace.both_keys", first=keys[0], second=keys[1])
    return keys[0] if keys else f"`rows: {next(first.body()) + 1}-`"


def _miss(grid: Grid, wanted: WantedColumns) -> _Miss:
    matches = {row: matches_in_row(grid, row, wanted) for row in header_rows(grid)}
    best_row = max(matches, key=lambda row: (len(matches[row]), sum(map(bool, grid.texts(row)))))
    required = [name for name in wanted.labels if name not in wanted.optional]
    lacking = [name for name in required if name not in matches[best_row]]
    anywhere = set().union(*matches.values())
    if len(anywhere) > len(matches[best_row]) and len(anywhere) >= len(required) > 1:
        return _Miss(len(required) - 1, InputError(Message("trace.transposed"), place=grid.place()))
    if not lacking:
        return _Miss(len(required), InputError(Message("trace.no_numbers"), place=grid.place(best_row)))
    label = wanted.labels[lacking[0]]
    if lacking[0] in wanted.stated and re.fullmatch(r"[A-Z]{1,2}", label):
        return _Miss(0, InputError(Message("trace.nothing_at_letters", label=label), place=grid.place()))
    headers = [text[:40] for text in grid.texts(best_row) if re.search(r"[^\W\d_eE]", text)]
    cause = sentences(
        Message("trace.no_such_header", label=label),
        suggest(label, dict.fromkeys(headers)) if headers else "",
        Message("trace.give_columns", line=f"columns: {{{as_yaml(required[0])}: E, …}}"),
    )
    return _Miss(len(matches[best_row]), InputError(cause, place=grid.place(best_row)))
