"""The look of the form, and a sheet to write on."""

import math
from typing import Any

from xlsxwriter.utility import xl_range_abs

from societal_lib.features.form.calculation import Calculation
from societal_lib.features.form.formulas import CellFormula
from societal_lib.output.spreadsheet.sheets import A4, cell_text
from societal_lib.output.spreadsheet.terms import REFERENCE, stored

BLUE = "#0B5394"
ORANGE = "#E07B00"
RULE = "#C9D3DE"
LINE_HEIGHT = 13.5  # in points
LOOKS: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 17, "font_color": BLUE},
    "step": {"bold": True, "font_size": 12, "font_color": BLUE, "bottom": 2, "bottom_color": BLUE},
    "caption": {"bold": True, "font_size": 11, "font_color": BLUE},
    "head": {"bold": True, "bg_color": "#E8F0F8", "text_wrap": True, "bottom": 1, "bottom_color": BLUE},
    "hint": {"font_size": 9, "font_color": "#555555"},
    "input": {"font_color": "#0000C0", "bg_color": "#FFF9DB", "border": 1, "border_color": RULE, "locked": False},
    "banner": {"bold": True, "font_size": 11, "indent": 1, "font_color": "#1E5C2E", "bg_color": "#DFF0DF"},
    "finding": {"indent": 1, "font_color": "#7A4A00"},
    "key": {"bold": True, "font_size": 13, "bg_color": "#E8F0F8"},
    "link": {"font_color": BLUE, "underline": 1},
    "ruled": {"bottom": 1, "bottom_color": RULE},
    "unseen": {"num_format": ";;;"},
    "bold": {"bold": True},
    "large": {"font_size": 11},
    "indent": {"indent": 1},
    "left": {"align": "left"},
    "centre": {"align": "center"},
    "right": {"align": "right"},
    "wrap": {"text_wrap": True},
    "shrink": {"shrink": True},  # a long name or amount gets smaller, and is not cut off
    "top": {"valign": "top"},
    "text": {"num_format": "@"},  # so that a name such as 1-2 does not become a date
    "share": {"num_format": "0.0#%"},
    "small_share": {"num_format": "0.0#########"},
    "whole": {"num_format": "#,##0"},
    "two": {"num_format": "#,##0.00"},
    "patients": {"num_format": "#,##0.00000"},
    "passed": {"font_color": "#1E5C2E"},
    "risk": {"num_format": "0.000000"},
}
_ALARM = {"font_color": "#9C0006", "bg_color": "#FFD9DC"}
_CAUTION = {"font_color": "#6B4200", "bg_color": "#FFE9C2"}


class Page:
    """One protected sheet. `names` gives the defined name of each line of the workings, by its number."""

    def __init__(self, file: Any, title: str, formats: dict[tuple[str, ...], Any]) -> None:
        self.file = file
        self.title = title
        self.names: dict[int, str] = {}
        self._formats = formats
        self.sheet = file.add_worksheet(title)
        self.sheet.protect("", {"format_columns": True, "format_rows": True, "objects": True})
        self.sheet.hide_gridlines(2)
        self.sheet.set_default_row(15.01)  # exactly 15 would leave the height to the spreadsheet
        self.sheet.set_paper(A4)
        self.sheet.fit_to_pages(1, 0)
        self.sheet.set_margins(0.6, 0.6, 0.6, 0.7)
        self.sheet.set_footer("&L&8&F, &A&R&8&P / &N")
        self.sheet.set_column(0, 0, 1.5)

    def look(self, *names: str) -> Any:
        if names not in self._formats:
            settings: dict[str, Any] = {"valign": "vcenter"}
            for name in names:
                settings.update(LOOKS[name])
            self._formats[names] = self.file.add_format(settings)
        return self._formats[names]

    def put(self, row: int, column: int, content: CellFormula | str | float | None, *looks: str, span: int = 1) -> None:
        """Write a cell, which may span several columns. A text stays text, whatever it looks like."""
        look = self.look(*looks)
        if span > 1:
            self.sheet.merge_range(row, column, row, column + span - 1, "", look)
        if content is None or content == "":
            self.sheet.write_blank(row, column, None, look)
        elif isinstance(content, str):
            self.sheet.write_string(row, column, cell_text(content), look)
        elif isinstance(content, float | int):
            self.sheet.write_number(row, column, content, look)
        else:
            self.sheet.write_formula(row, column, self._named(content.text), look, stored(content.value))

    def _named(self, formula: str) -> str:
        """A formula with each line of the workings called by its defined name."""
        return "=" + REFERENCE.sub(lambda reference: self.names[int(reference[1])], formula)

    def prose(self, row: int, content: CellFormula | str, *looks: str, span: int, lines: int) -> None:
        """Running text from column B on. A row does not grow to fit a formula's text, so its lines are stated."""
        self.sheet.set_row(row, LINE_HEIGHT * lines + 3)
        self.put(row, 1, content, *looks, "wrap", span=span)

    def paragraph(self, row: int, text: str, *looks: str, span: int, letters: int) -> None:
        """Fixed text, in columns that hold about so many letters."""
        self.prose(row, text, *looks, "top", span=span, lines=math.ceil(len(text) / letters))

    def heading(self, content: CellFormula | str, span: int = 1) -> None:
        self.sheet.set_row(0, 32)
        self.put(0, 1, content, "title", span=span)

    def define(self, name: str, row: int, column: int, rows: int = 1, columns: int = 1) -> None:
        cells = xl_range_abs(row, column, row + rows - 1, column + columns - 1)
        self.file.define_name(name, f"='{self.title}'!{cells}")

    def highlight(self, cells: tuple[int, int, int, int], condition: str, look: dict[str, Any]) -> None:
        """A look for as long as a formula holds, which is written for the first of the cells."""
        rule = {"type": "formula", "criteria": self._named(condition), "format": self.file.add_format(look)}
        self.sheet.conditional_format(*cells, rule | {"stop_if_true": True})

    def status(self, row: int, calculation: Calculation, span: int, findings: int, lines: int = 1) -> None:
        """The banner, and under it the first findings. It is red while a check fails, and amber with a caution."""
        self.sheet.set_row(row, 23)
        self.put(row, 1, calculation.banner(), "banner", span=span)
        has_failed = f"IFERROR({calculation.failures.count.text},1)>0"
        self.highlight((row, 1, row, span), has_failed, _ALARM)
        self.highlight((row, 1, row, span), f"{calculation.cautions.count.text}>0", _CAUTION)
        for number in range(1, findings + 1):
            self.prose(row + number, calculation.finding(number), "finding", span=span, lines=lines)
        if findings:
            self.highlight((row + 1, 1, row + findings, span), has_failed, {"font_color": _ALARM["font_color"]})
