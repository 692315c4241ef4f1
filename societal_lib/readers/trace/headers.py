"""The places on one sheet where the wanted columns stand, by their headers or their letters."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from societal_lib.readers.limits import MAX_TABLES
from societal_lib.readers.tables.grid import Grid
from societal_lib.readers.text import fold
from societal_lib.readers.trace.headings import add_headings, without_strategy
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.time_columns import table_span

_UNIT = re.compile(r"\s*(?:[(\[](?:%|n|share|podil|patients|pocet|pocet pacientu)[)\]]|,? ?%|\.\d|\.\.\.\d+)$")

Matches = dict[str, list[int]]  # the columns that each name heads in one row


@dataclass(frozen=True)
class WantedColumns:
    """The header or letter of each column that is looked for; those in `optional` may be absent."""

    labels: Mapping[str, str]
    stated: frozenset[str]  # the user gave these, so they may be letters
    optional: frozenset[str]
    dead: Sequence[str]
    strategy: str

    @property
    def has_numbered_label(self) -> bool:
        return any(label.strip()[:1].isdigit() for label in self.labels.values())


def tables_on_sheet(grid: Grid, wanted: WantedColumns) -> list[TraceTable]:
    """Every set of columns that has the wanted headers or letters, whatever stands beneath."""
    headers = {}
    for row in header_rows(grid):
        matches = matches_in_row(grid, row, wanted)
        if matches:
            headers[row] = matches
    letters = _stated_letters(grid, wanted)
    if any(letters.keys() <= matches.keys() for matches in headers.values()):
        letters = {}  # they are headers that look like letters
    required = wanted.labels.keys() - wanted.optional - letters.keys()
    if not required:
        return _tables_by_letter(grid, wanted, letters, headers)
    tables = []
    for row, matches in headers.items():
        by_header = {name: columns for name, columns in matches.items() if name not in letters}
        for group in _groups(grid, row, by_header, required):
            if required <= group.keys():
                tables.append(_table(grid, row, group | letters, wanted))
        if len(tables) > MAX_TABLES:
            break
    add_headings(tables)
    return tables


def _stated_letters(grid: Grid, wanted: WantedColumns) -> dict[str, int]:
    letters = {}
    for name in wanted.stated:
        column = grid.lettered_column(wanted.labels[name])
        if column is not None:
            letters[name] = column
    return letters


def _table(grid: Grid, header: int, columns: Mapping[str, int], wanted: WantedColumns) -> TraceTable:
    ordered = {name: columns[name] for name in wanted.labels if name in columns}
    return TraceTable(grid, header, ordered, closed=bool(wanted.dead) and len(ordered) == len(wanted.labels))


def header_rows(grid: Grid) -> list[int]:
    """The rows that may be headers: those with a word, and the first that holds anything."""
    first = next((row for row in range(len(grid.rows)) if any(grid.texts(row))), 0)
    return sorted({first, *grid.worded_rows})


def matches_in_row(grid: Grid, row: int, wanted: WantedColumns) -> Matches:
    """The columns that each name heads in this row."""
    if not grid.rows:
        return {}
    may_be_numbers = wanted.has_numbered_label
    texts = {}
    for column, cell in enumerate(grid.rows[row]):
        if cell != "" and (may_be_numbers or type(cell) is str):
            text = grid.text(row, column)
            if may_be_numbers or not text[:1].isdigit():
                texts[column] = text
    if not texts or not _match(texts, wanted):
        return {}
    matches = _match(texts | grid.hanging(row), wanted)
    spread: Matches = {}
    for name, columns in matches.items():
        for first in columns:
            spread.setdefault(name, []).extend(_columns_beneath(grid, row, first))
    subheaders = set()
    for columns in spread.values():
        subheaders.add(tuple(grid.text(row + 1, column) for column in columns))
    return spread if len(matches) > 1 and len(subheaders) == 1 else matches


def _match(headers: Mapping[int, str], wanted: WantedColumns) -> Matches:
    """Headers match loosely, unless two of the wanted names would then be the same."""
    are_distinct = len(set(map(fold, wanted.labels.values()))) == len(wanted.labels)
    normalise = fold if are_distinct else str.strip
    names = {normalise(label): name for name, label in wanted.labels.items()}
    strategy = fold(wanted.strategy)
    matches: Matches = {}
    for column, text in sorted(headers.items()):
        label = normalise(text)
        for form in (label, _UNIT.sub("", label), without_strategy(label, strategy)):
            if form in names:
                matches.setdefault(names[form], []).append(column)
                break
    return matches


def _columns_beneath(grid: Grid, row: int, first: int) -> range:
    """The columns of a header that stands over several, as a state's does over one for each strategy."""
    last = first
    while not grid.text(row, last + 1) and grid.spanning(row, last + 1) and grid.is_word(row + 1, last + 1):
        last += 1
    return range(first, last + 1)


def _groups(grid: Grid, row: int, matches: Matches, required: set[str]) -> list[dict[str, int]]:
    """A row's headers in sets, each of which holds a name once."""
    if len({len(columns) for columns in matches.values()}) == 1:
        return [dict(zip(matches, columns, strict=True)) for columns in zip(*matches.values(), strict=True)]
    names = names_by_column(matches)
    groups: list[dict[str, int]] = [{}]
    for column in sorted(names):
        if names[column] in groups[-1]:
            groups.append({})
        groups[-1][names[column]] = column
    if sum(required <= group.keys() for group in groups) > 1:
        return groups
    # One table, in which some names stand twice, as over a lag column: either may be the state's.
    fullest = max(groups, key=len)
    span = table_span(grid, row, list(fullest.values()))
    likeliest = {name: columns[0] for name, columns in matches.items()} | fullest
    groups = [likeliest]
    for column, name in names.items():
        if column != likeliest[name] and column in span:
            groups.append(likeliest | {name: column})
    return groups


def names_by_column(matches: Matches) -> dict[int, str]:
    names: dict[int, str] = {}
    for name, columns in matches.items():
        names |= dict.fromkeys(columns, name)
    return names


def _tables_by_letter(
    grid: Grid, wanted: WantedColumns, letters: dict[str, int], headers: Mapping[int, Matches]
) -> list[TraceTable]:
    """A table for each run of numbers in the columns that the user gave by letter."""
    lettered = TraceTable(grid, -1, letters, closed=False)
    tables = []
    header = -1
    in_numbers = False
    for row in range(len(grid.rows)):
        kind = lettered.kind(row)
        is_text = kind == "text" or len(headers.get(row, ())) == len(wanted.labels)
        if kind == "flawed" and not in_numbers:  # words and numbers side by side, above the trace
            is_text = is_text or not any(grid.is_fault(row, column) for column in lettered.indexes)
        if is_text:
            texts = lettered.texts(row)
            is_section_title = in_numbers and not all(texts)
            holds_units = header == row - 1 >= 0 and len(set(texts)) == 1 < len(letters)
            if not is_section_title and not holds_units:
                header = row
                in_numbers = False
        elif kind != "empty" and not in_numbers:
            in_numbers = True
            others = _columns_beside(lettered, header, headers.get(header, {}))
            tables.append(_table(grid, header, letters | others, wanted))
    add_headings(tables)
    return tables


def _columns_beside(lettered: TraceTable, header: int, matches: Matches) -> dict[str, int]:
    """The columns of the states that have no letter, if the same table has their headers; first on the right."""
    span = table_span(lettered.grid, header, lettered.indexes)
    beside = {}
    for name, columns in matches.items():
        free = [column for column in columns if column in span and column not in lettered.indexes]
        if free and name not in lettered.columns:
            beside[name] = min(free, key=lambda column: (column < min(lettered.indexes), column))
    return beside
