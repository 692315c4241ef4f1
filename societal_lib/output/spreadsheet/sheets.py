"""An .xlsx file with the look of its cells, and a report's tables on a sheet of pasted values."""

import io
import math
import re
import textwrap
from collections.abc import Sequence
from typing import Any

import xlsxwriter

from societal_lib.core.numerals import parse_number
from societal_lib.output.document import Bullets, Paragraph, Report, ReportTable, printable

_SHAPES = {
    "general": "General",
    "whole": "#,##0",
    "two": "#,##0.00",
    "three": "#,##0.000",
    "share": "0.0000",
    "risk": "0.000000",
    "percent": "0.00%",
}
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 14, "font_color": "#0B5394"},
    "section": {"bold": True, "font_size": 12, "font_color": "#0B5394"},
    "head": {"bold": True, "bg_color": "#E8F0F8", "text_wrap": True, "bottom": 1},
    "band": {"bold": True, "bg_color": "#0B5394", "font_color": "white", "text_wrap": True, "border": 1},
    "remark": {"italic": True, "font_color": "#555555"},
    "input": {"font_color": "#0000C0", "bg_color": "#FFF9DB"},
    "pasted": {"bg_color": "#E4E4E4"},
    "alarm": {"bold": True, "font_color": "#9C0006", "bg_color": "#FFC7CE"},
    "total": {"bold": True},
    "sub": {"indent": 2, "align": "left"},
    "apart": {"indent": 1, "align": "left"},
    "right": {"align": "right"},
    "wrap": {"text_wrap": True, "valign": "top"},
    "top": {"valign": "top"},
}
_NUMBER = {  # as a report prints one; the group holds its decimals
    "cs": re.compile(r"−?\d{1,3}(?:\xa0\d{3})*(?:,(\d+))?(?:\xa0%)?", re.ASCII),
    "en": re.compile(r"−?\d{1,3}(?:,\d{3})*(?:\.(\d+))?%?", re.ASCII),
}
A4 = 9  # Excel's number for that size of paper
_MAX_TEXT = 32_000  # characters in a cell
_MAX_HEIGHT = 400  # of a row, in points
_LINE_HEIGHT = 15
_FIRST_WIDTH = 50  # of the pasted report's first column, in characters
_WIDTH = 20  # of its other columns
_PROSE_COLUMNS = 5  # that its running text spans
_PROSE_WIDTH = _FIRST_WIDTH + (_PROSE_COLUMNS - 1) * _WIDTH


def cell_text(text: str) -> str:
    """A text that a cell can hold. XlsxWriter would take `<r>…</r>` for its own markup."""
    text = printable(text)[:_MAX_TEXT]
    return text + " " if text.endswith("</r>") else text


def _make_room(sheet: Any, row: int, cells: Sequence[str]) -> None:
    """Not every spreadsheet program grows a row to fit its wrapped text."""
    lines = 1
    for column, text in enumerate(cells):
        width = _FIRST_WIDTH if column == 0 else _WIDTH
        lines = max(lines, len(textwrap.wrap(text, width)))
    sheet.set_row(row, min(_MAX_HEIGHT, _LINE_HEIGHT * lines))


class ExcelFile:
    """Rows are written from the top down, so that a large workbook need not be held in memory."""

    def __init__(self, report: Report, sheets: int = 1) -> None:
        self.report = report
        self.t = report.language
        self._out = io.BytesIO()
        # Each sheet then keeps a temporary file open, and the system allows only so many.
        self.file = xlsxwriter.Workbook(self._out, {"constant_memory": 1 < sheets < 100})
        self.file.set_properties({"title": printable(report.title)[:255]})
        self._formats: dict[tuple[str, ...], Any] = {}

    def look(self, *names: str, shape: str = "general") -> Any:
        """A cell format from named looks, and a named or a literal number format."""
        key = (shape, *names)
        if key not in self._formats:
            settings: dict[str, Any] = {}
            for name in names:
                settings.update(_LOOKS.get(name, {}))
            self._formats[key] = self.file.add_format(settings | {"num_format": _SHAPES.get(shape, shape)})
        return self._formats[key]

    def sheet(self, name: str) -> Any:
        """A new sheet, which prints on A4 paper lying on its side."""
        sheet = self.file.add_worksheet(name)
        sheet.set_paper(A4)
        sheet.set_landscape()
        return sheet

    def words(self, sheet: Any, row: int, column: int, text: str, *looks: str) -> None:
        """Text, whatever it looks like."""
        text = cell_text(text)
        if text:
            sheet.write_string(row, column, text, self.look(*looks))
        else:
            sheet.write_blank(row, column, None, self.look(*looks))

    def prose(self, sheet: Any, row: int, columns: int, letters: int, text: str, *looks: str) -> None:
        """Text across several columns, which are about `letters` wide together."""
        lines = max(1, math.ceil(len(text) / letters))
        sheet.set_row(row, min(_MAX_HEIGHT, _LINE_HEIGHT * lines + 2))
        sheet.merge_range(row, 0, row, columns - 1, "", self.look(*looks, "wrap"))
        self.words(sheet, row, 0, text, *looks, "wrap")

    def pasted(self) -> None:
        """The whole report but its figures, with the numbers rounded as it prints them."""
        sheet = self.sheet(self.t("workbook.sheet.report"))
        sheet.set_column(0, 0, _FIRST_WIDTH)
        sheet.set_column(1, 120, _WIDTH)
        sheet.fit_to_pages(1, 0)
        sheet.hide_gridlines(2)
        self.words(sheet, 0, 0, self.report.title, "title")
        self.words(sheet, 1, 0, self.report.subtitle, "remark")
        self._paragraph(sheet, 2, self.t("workbook.note.report"), "total", "pasted")
        row = 3
        sheet.freeze_panes(row, 0)
        for section in self.report.sections:
            blocks = [block for block in section.blocks if isinstance(block, Paragraph | Bullets | ReportTable)]
            if blocks:
                self.words(sheet, row + 1, 0, section.title, "section")
                row += 2
            for block in blocks:
                if isinstance(block, ReportTable):
                    row = self._table(sheet, row, block)
                elif isinstance(block, Paragraph):
                    row = self._paragraph(sheet, row, block.text)
                else:
                    for item in block.items:
                        row = self._paragraph(sheet, row, f"• {item}")

    def _paragraph(self, sheet: Any, row: int, text: str, *looks: str) -> int:
        """Write running text, and return the next free row."""
        self.prose(sheet, row, _PROSE_COLUMNS, _PROSE_WIDTH, text, *looks)
        return row + 1

    def _table(self, sheet: Any, row: int, table: ReportTable) -> int:
        """Write a table with an empty row below it, and return the next free row."""
        self.words(sheet, row, 0, f"{table.caption} ({self.t('workbook.pasted')})".strip(), "total")
        _make_room(sheet, row + 1, table.header)
        for column, head in enumerate(table.header):
            alignment = "" if column < table.text_columns else "right"
            self.words(sheet, row + 1, column, head, "head", alignment)
        row += 2
        for line in table.rows:
            _make_room(sheet, row, line.cells)
            for column, text in enumerate(line.cells):
                style = line.style if column == 0 or line.style == "total" else ""
                if column < table.text_columns:
                    self.words(sheet, row, column, text, style, "wrap")
                else:
                    self._printed_number(sheet, row, column, text, style)
            row += 1
        if table.note:
            row = self._paragraph(sheet, row, table.note, "remark")
        return row + 1

    def _printed_number(self, sheet: Any, row: int, column: int, text: str, style: str) -> None:
        """A cell that the report has worded: a number with the same decimals if it is one, and otherwise its text."""
        match = _NUMBER[self.t.code].fullmatch(text)
        if match is None:
            self.words(sheet, row, column, text, style, "pasted", "right", "wrap")
            return
        shape = "#,##0"
        if match[1]:
            shape += "." + "0" * len(match[1])
        if text.endswith("%"):
            shape += "%"
        number = parse_number(text, "," if self.t.code == "cs" else ".")
        sheet.write(row, column, number, self.look(style, "pasted", "top", shape=shape))

    def close(self) -> bytes:
        """The content of the .xlsx file."""
        self.file.close()
        return self._out.getvalue()
