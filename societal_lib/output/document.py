"""The one model of a report, which the terminal, HTML, Word and Excel render. All its text is plain and worded."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from societal_lib.output.language import Language

if TYPE_CHECKING:
    import matplotlib.figure

_CONTROL = re.compile("[\x00-\x08\x0e-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_KEY = re.compile(r"`([a-z][a-z_.]*(?:: [a-z0-9%]+)?)`")
_BREAK = re.compile("[\t\n\v\f\r\u2028\u2029]+")


@dataclass(frozen=True)
class Paragraph:
    """Running text, a note in small print, or a warning that stands out."""

    text: str
    style: Literal["text", "note", "warning"] = "text"


@dataclass(frozen=True)
class Bullets:
    """An unordered list."""

    items: Sequence[str]


@dataclass(frozen=True)
class ReportRow:
    """A row of a table: an ordinary one, a total in bold, or an indented part of another."""

    cells: Sequence[str]
    style: Literal["", "total", "sub"] = ""


@dataclass(frozen=True)
class ReportTable:
    """The first `text_columns` columns are words, aligned left. The rest are numbers."""

    caption: str
    header: Sequence[str]
    rows: Sequence[ReportRow]
    note: str = ""
    text_columns: int = 1

    def columns(self) -> list[list[str]]:
        """The cells below the header, by column. A short row ends in empty cells."""
        columns: list[list[str]] = [[] for _ in self.header]
        for row in self.rows:
            for position, column in enumerate(columns):
                column.append(printable(row.cells[position]) if position < len(row.cells) else "")
        return columns

    def split(self, widths: Sequence[float], room: float) -> list["ReportTable"]:
        """As few tables as fit `room`, given each column's least width. Each repeats the columns of words."""
        repeated = list(range(min(self.text_columns, len(self.header))))
        parts = [list(repeated)]
        for column in range(len(repeated), len(self.header)):
            has_numbers = parts[-1] != repeated
            needed = sum(widths[position] for position in [*parts[-1], column])
            if has_numbers and needed > room:
                parts.append(list(repeated))
            parts[-1].append(column)
        columns = self.columns()
        return [self._with_columns(part, columns) for part in parts]

    def _with_columns(self, positions: list[int], columns: list[list[str]]) -> "ReportTable":
        header = [printable(self.header[position]) for position in positions]
        rows = []
        for number, row in enumerate(self.rows):
            cells = [columns[position][number] for position in positions]
            rows.append(ReportRow(cells, row.style))
        return ReportTable(self.caption, header, rows, self.note, self.text_columns)


@dataclass(frozen=True)
class Figure:
    """A figure, which is drawn only for the outputs that show it."""

    caption: str
    alt: str
    draw: Callable[[], "matplotlib.figure.Figure"]


@dataclass(frozen=True)
class Equation:
    """A formula in the notation of `mathematics`, and the symbols to explain below it, each with its meaning."""

    formula: str
    legend: Sequence[tuple[str, str]] = ()


ReportBlock = Paragraph | Bullets | ReportTable | Figure | Equation


@dataclass(frozen=True)
class Section:
    """Blocks under a heading. The terminal leaves a `detail` section out. One of `level` 2 is part of the one above."""

    title: str
    blocks: Sequence[ReportBlock]
    detail: bool = False
    level: Literal[1, 2] = 1
    starts_page: bool = False


@dataclass(frozen=True)
class Report:
    """A whole document."""

    title: str
    language: Language
    sections: Sequence[Section]
    subtitle: str = ""

    def sections_with_content(self) -> list[Section]:
        """Those that have blocks of their own, or sections below them."""
        levels_after = [section.level for section in self.sections[1:]] + [1]
        pairs = zip(self.sections, levels_after, strict=False)
        return [section for section, level_after in pairs if section.blocks or level_after > section.level]


def printable(text: str) -> str:
    """`text` on one line, without the characters that steer a terminal or that XML forbids."""
    return _CONTROL.sub("\ufffd", _BREAK.sub(" ", text))


def spans(text: str) -> list[tuple[str, bool]]:
    """Prose in pieces, each with whether it is a key of the analysis file, which the catalogues put in backticks."""
    pieces = _KEY.split(printable(text))  # prose and keys take turns
    return [(piece, position % 2 == 1) for position, piece in enumerate(pieces) if piece]
