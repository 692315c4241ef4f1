"""Text split into rows of cells, at the separator that the text itself shows."""

import csv
import io
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from societal_lib.core.errors import InputError, Message
from societal_lib.core.numerals import parse_number
from societal_lib.readers.limits import MAX_CELLS, MAX_COLUMNS, MAX_ROWS

_SEPARATORS = "\t;|,"  # the earlier wins a tie
_LINED_UP_CELL = re.compile(r'"[^"]*"|[^ \t\n]+')


def split_text(text: str, file: str) -> tuple[list[list[str]], str]:
    """The rows of `text`, and its separator: a space stands for columns that are lined up with spaces."""
    declared = re.match(r'"?sep=(.)"?[ \t]*(?=[\r\n])', text, re.IGNORECASE)
    if declared:
        separator = declared[1]
        text = text[declared.end() :]
    else:
        separator = _find_separator(text)
    lines = max(text.count("\n"), text.count("\r"))
    if lines > MAX_ROWS or (separator != " " and text.count(separator) + lines > MAX_CELLS):
        raise InputError(Message("tables.too_many_lines", lines=MAX_ROWS, cells=MAX_CELLS), place=file)

    rows: list[list[str]] = []
    cells = 0
    try:
        for row in _rows(text, separator):
            cells += len(row)
            if len(row) > MAX_COLUMNS or cells > MAX_CELLS:
                cause = Message("tables.too_many_columns", columns=MAX_COLUMNS, cells=MAX_CELLS)
                raise InputError(cause, place=Message("line", file=file, line=len(rows) + 1))
            if row and row[-1].endswith("\n") and row[-1].count("\n") > 1 and separator in row[-1]:
                raise csv.Error  # a quotation mark has swallowed the rest of the file
            rows.append(row)
    except csv.Error:
        place = Message("line", file=file, line=len(rows) + 1)
        raise InputError(Message("tables.open_quotation"), place=place) from None
    if _lacks_header_over_row_names(rows, separator, text):
        rows[0].insert(0, "")
    return rows, separator


def _lacks_header_over_row_names(rows: list[list[str]], separator: str, text: str) -> bool:
    """Whether the headers stand one column too far to the left, as in R's `write.table` or a printed DataFrame.

    Every row then has one cell more than the headers, and begins with its name in quotation marks or its number.
    """
    if separator == "," or len(rows) < 3 or not rows[0]:  # a decimal comma, too, makes a row longer
        return False
    body = [row for row in rows[1:] if row]
    if any(len(row) != len(rows[0]) + 1 for row in body) or not any(row[-1] for row in body):
        return False
    names = [row[0] for row in body]
    if f'\n"{names[0]}"{separator}' in text and len(set(names)) == len(names):
        return True
    return counts_up(names)


def counts_up(texts: list[str]) -> bool:
    """Whether the cells count from 0 or from 1, as those do that only number the rows or the columns."""
    return any(texts == list(map(str, range(start, start + len(texts)))) for start in (0, 1))


def decimal_marks(rows: Iterable[Sequence[object]]) -> set[str]:
    """The decimal marks that some of these cells cannot be read without."""
    texts: set[str] = set()
    for cells in rows:
        texts.update(cell for cell in cells if type(cell) is str and ("," in cell or "." in cell))
    marks = set()
    for text in texts:
        fitting = [mark for mark in ".," if parse_number(text, mark) is not None]
        if len(fitting) == 1 and text.strip()[-1] not in ".,":  # "1." is an ordinal
            marks.add(fitting[0])
    return marks


def _rows(text: str, separator: str) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline=None)
    if separator == " ":
        return map(_lined_up_cells, lines)
    return csv.reader(lines, delimiter=separator, skipinitialspace=True)


def _lined_up_cells(line: str) -> list[str]:
    return [cell[0].strip('"') for cell in islice(_LINED_UP_CELL.finditer(line), MAX_COLUMNS + 1)]


def _find_separator(text: str) -> str:
    """The separator that lays bare the most numbers in the first lines."""
    lines = [line for line in islice(text[:200_000].splitlines(), 200) if line.strip()]
    if all(_is_number(line) or not re.search(r"[\t;|,]|\d +\S*\d", line) for line in lines):
        return "\t"  # one column, whose commas are decimal marks
    sample = "\n".join(lines)
    numbers = {separator: _count_numbers(lines, separator) for separator in _SEPARATORS + " "}
    best = max(_SEPARATORS, key=lambda separator: (numbers[separator], separator in sample))
    if best != "," and numbers[best]:
        return best

    # Commas may be the decimal marks of columns that are lined up with spaces. Headers without a comma suggest it.
    headers = "\n".join(line for line in lines if re.search(r"[^\W\d_eE]", line))
    needed = numbers[best] if headers and best not in headers else 2 * numbers[best] + 1
    return " " if numbers[" "] >= max(needed, 1) else best


def _count_numbers(lines: list[str], separator: str) -> int:
    count = 0
    try:
        for line in lines:
            for row in _rows(line, separator):
                if len(row) > 1:
                    count += sum(map(_is_number, row[:50]))
    except csv.Error:
        return 0
    return count


def _is_number(text: str) -> bool:
    return any(parse_number(text, mark) is not None for mark in ".,")
