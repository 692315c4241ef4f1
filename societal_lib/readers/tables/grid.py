"""The one reader of tables: a workbook, a text file or a DataFrame becomes grids of cells that know their address.

Rows and columns are counted from 0 here, and from 1 or A in every message.
"""

import hashlib
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from societal_lib.core.errors import InputError, Message, Words, suggest, with_commas
from societal_lib.core.numerals import parse_number
from societal_lib.readers.limits import MAX_FILE
from societal_lib.readers.tables.delimited import decimal_marks, split_text
from societal_lib.readers.tables.excerpt import Excerpt
from societal_lib.readers.tables.formats import is_workbook, table_text, unpacked
from societal_lib.readers.tables.frames import frame_rows
from societal_lib.readers.tables.sheet_scan import FAULT, NO_VALUE, column_index, column_letters
from societal_lib.readers.text import fold, read_bytes

if TYPE_CHECKING:
    import pandas as pd

Source: TypeAlias = "Path | str | pd.DataFrame | Excerpt"
_LETTER = re.compile(r"[^\W\d_eE]")  # an e may belong to a number
_is_plain_number = re.compile(r"-?(?:\d+|0\.\d+|\d+\.\d{4,})(?:[eE][+-]?\d\d?)?", re.ASCII).fullmatch


class AmbiguousNumber(InputError):
    """A number such as `1,500` in a file that does not show which mark is the decimal one."""


@dataclass(eq=False)
class Grid:
    """One sheet. `file` is empty for a DataFrame, and `sheet` is None for all but a workbook."""

    rows: Sequence[Sequence[Any]]
    file: str = ""
    sheet: str | None = None
    merged: Sequence[tuple[tuple[int, int], tuple[int, int]]] = ()
    separator: str = ""  # of a text file
    decimal: str | None = None  # the decimal mark of numbers kept as text, where the user has stated it
    header_rows: int = 0  # of a DataFrame
    _marks: dict[int | None, set[str]] = field(default_factory=dict, repr=False)

    @cached_property
    def width(self) -> int:
        return max(map(len, self.rows), default=0)

    @cached_property
    def worded_rows(self) -> list[int]:
        """The rows that hold a word, and so may be headers."""
        worded = []
        for row, cells in enumerate(self.rows):
            if _LETTER.search("".join([cell for cell in cells if type(cell) is str])):
                worded.append(row)
        return worded

    def place(self, row: int | None = None, column: int | None = None) -> Words:
        """The sheet, a row or a cell, as a message names it."""
        if not self.file:
            return self._place_in_frame(row, column)
        if not self.sheet:
            if row is None:
                return self.file
            if column is None:
                return Message("line", file=self.file, line=row + 1)
            return Message("tables.place.line_column", file=self.file, line=row + 1, column=column_letters(column))
        sheet = Message("tables.place.sheet", file=self.file, sheet=self.sheet)
        if row is None:
            return sheet
        if column is None:
            return Message("tables.place.row", sheet=sheet, row=row + 1)
        return Message("tables.place.cell", sheet=sheet, cell=f"{column_letters(column)}{row + 1}")

    def short_place(self, row: int, column: int | None = None) -> Words:
        """A place without the file's folders, as a report names it."""
        return replace(self, file=Path(self.file).name).place(row, column)

    def _place_in_frame(self, row: int | None, column: int | None) -> Words:
        parts = [Message("tables.place.frame")]
        if row is not None and row >= self.header_rows:
            parts.append(Message("tables.place.frame_row", row=row - self.header_rows))
        if row is not None and column is not None:
            parts.append(Message("tables.place.frame_column", header=self.text(self.header_rows - 1, column)))
        return with_commas(*parts)

    def lettered_column(self, label: str) -> int | None:
        """The column that a label such as `E` or `$E` means, if it is a letter and the sheet reaches that far."""
        letters = label.strip("$ ")
        if re.fullmatch(r"[A-Za-z]{1,3}", letters) and column_index(letters) < self.width:
            return column_index(letters)
        return None

    def raw(self, row: int, column: int) -> Any:
        """The cell as it was read. One outside the sheet is empty."""
        if 0 <= row < len(self.rows) and 0 <= column < len(self.rows[row]):
            return self.rows[row][column]
        return ""

    def text(self, row: int, column: int) -> str:
        """The cell as text, trimmed. An empty cell, or one outside the sheet, gives ""."""
        cell = self.raw(row, column)
        return f"{cell:.15g}" if isinstance(cell, float) else str(cell).strip().strip("\u200b\ufeff")

    def texts(self, row: int) -> list[str]:
        """Each cell of a row as text."""
        if not 0 <= row < len(self.rows):
            return []
        return [self.text(row, column) for column in range(len(self.rows[row]))]

    def label(self, row: int, column: int) -> str:
        """The cell's text, or that of the merged cell that covers it."""
        for (top, left), (bottom, right) in self.merged:
            if top <= row <= bottom and left <= column <= right:
                return self.text(top, left)
        return self.text(row, column)

    def hanging(self, row: int) -> dict[int, str]:
        """By column, the headers that begin in one of the two rows above and reach down to this, merged or not."""
        headers = {}
        for column in range(self.width):
            if self.text(row, column) or not self.is_number(row + 1, column):
                continue
            top = row - 1 if self.text(row - 1, column) else row - 2
            if self.is_word(top, column):
                headers[column] = self.text(top, column)
        return headers

    def spanning(self, row: int, column: int) -> str:
        """The header over a column: its own, or the one on its left that stands over several headers beneath."""
        while column > 0 and not self.label(row, column):
            if not (self.is_word(row + 1, column) and self.is_word(row + 1, column - 1)):
                break
            column -= 1
        return self.label(row, column)

    def is_word(self, row: int, column: int) -> bool:
        return bool(self.text(row, column)) and not self.is_number(row, column) and not self.is_fault(row, column)

    def is_fault(self, row: int, column: int) -> bool:
        """Whether the cell holds an error, or a formula without a stored value."""
        cell = self.raw(row, column)
        return isinstance(cell, str) and bool(FAULT.fullmatch(cell.strip()))

    def is_number(self, row: int, column: int) -> bool:
        try:
            return self.peek(row, column) is not None
        except AmbiguousNumber:
            return True

    def peek(self, row: int, column: int) -> float | None:
        """The cell's number, or None for anything else, a faulty cell too."""
        cell = self.raw(row, column)
        if type(cell) is not str:
            return float(cell) if type(cell) in (float, int) and math.isfinite(cell) else None
        if not cell or len(cell) > 60:
            return None
        if self.decimal != "," and _is_plain_number(cell):
            return float(cell)
        if self.decimal:
            return parse_number(cell, self.decimal)
        with_point = parse_number(cell, ".")
        with_comma = parse_number(cell, ",")
        if with_point is None:
            return with_comma
        if with_comma is None or with_point == with_comma:
            return with_point
        marks = self._decimal_marks(column) or self._decimal_marks(None)
        if not marks and self.separator == "," and "." in cell:
            return with_point
        if len(marks) != 1:
            cause = Message("tables.ambiguous", text=cell.strip(), first=f"{with_point:g}", second=f"{with_comma:g}")
            raise AmbiguousNumber(cause, place=self.place(row, column))
        return with_point if marks == {"."} else with_comma

    def number(self, row: int, column: int) -> float:
        """The cell's number. Anything else is refused by name."""
        value = self.peek(row, column)
        if value is None:
            raise self.refusal(row, column)
        return value

    def refusal(self, row: int, column: int) -> InputError:
        """The error for a cell that should hold a number and does not."""
        text = self.text(row, column)
        if text == NO_VALUE:
            cause = Message("tables.no_stored_value")
        elif text.startswith("###"):
            cause = Message("tables.narrow_column", text=text)
        elif self.is_fault(row, column):
            cause = Message("tables.error_cell", text=text)
        elif not text:
            cause = Message("tables.empty_cell")
        elif re.fullmatch(r"\d{4}-\d\d-\d\d.*", text):
            cause = Message("tables.date_cell", date=text[:10])
        else:
            cause = Message("tables.not_a_number", text=text[:60])
        return InputError(cause, place=self.place(row, column))

    def _decimal_marks(self, column: int | None) -> set[str]:
        """The decimal marks that a column shows, or with None the whole sheet."""
        if column not in self._marks:
            part = slice(None) if column is None else slice(column, column + 1)
            self._marks[column] = decimal_marks(cells[part] for cells in self.rows)
        return self._marks[column]


@dataclass(frozen=True)
class Book:
    """A file's sheets, each read when it is first asked for. A text file or a DataFrame has one, without a name."""

    file: str
    names: Sequence[str]
    load: Callable[[str], Grid]
    texts: Callable[[str], list[str] | None] = lambda _: None  # a sheet's distinct texts, where they are quick to find
    hidden: Sequence[str] = ()  # those of the names that Excel does not show

    def place(self) -> Words:
        """The file or the DataFrame, as a message names it."""
        return self.file or Message("tables.place.frame")

    def sheet(self, name: str | int) -> Grid:
        """The sheet of this name, in any letter case. A text file has no sheets, and ignores the name."""
        if list(self.names) == [""]:
            return self.load("")
        name = str(name)
        if name in self.names:
            return self.load(name)
        alike = [known for known in self.names if fold(known) == fold(name)]
        if len(alike) != 1:
            raise InputError(Message("tables.no_sheet", name=name, hint=suggest(name, self.names)), place=self.file)
        return self.load(alike[0])

    def grids(self, sheet: str | int | None = None) -> Iterable[Grid]:
        """The named sheet, or else every sheet in turn."""
        return map(self.load, self.names) if sheet is None else [self.sheet(sheet)]


_recent: dict[tuple[str, bytes], Book] = {}  # the last two files, by name and content


def open_book(source: Source) -> Book:
    """Open a file by its content, whatever its name ends in. An unchanged file is parsed only once."""
    if isinstance(source, Excerpt):
        return _single_sheet(source.grid)
    if not isinstance(source, Path | str):
        rows, header_rows = frame_rows(source)
        return _single_sheet(Grid(rows, header_rows=header_rows))
    data = read_bytes(Path(source), MAX_FILE)
    key = (str(source), hashlib.sha256(data).digest())
    if key not in _recent:
        for old in list(_recent)[:-1]:
            del _recent[old]
        _recent[key] = _parse(data, str(source))
    return _recent[key]


def _single_sheet(grid: Grid) -> Book:
    return Book(grid.file, [""], lambda _: grid)


def _parse(data: bytes, file: str) -> Book:
    data = unpacked(data, file, MAX_FILE)
    if not is_workbook(data):
        rows, separator = split_text(table_text(data, file), file)
        return _single_sheet(Grid(rows, file, separator=separator))

    from societal_lib.readers.tables.spreadsheet import Spreadsheet

    spreadsheet = Spreadsheet(data, file)

    @lru_cache(maxsize=3)
    def load(name: str) -> Grid:
        rows, merged = spreadsheet.read(name)
        return Grid(rows, file, name, merged)

    return Book(file, spreadsheet.names, load, cache(spreadsheet.texts), spreadsheet.hidden)
