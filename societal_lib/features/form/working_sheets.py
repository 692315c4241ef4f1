"""The sheets on which the form works: its checks, its totals and its cycles. Nothing is hidden from an assessor."""

import re
from dataclasses import dataclass

import numpy as np
from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from societal_lib.features.form.calculation import Calculation
from societal_lib.features.form.formulas import either, has_words
from societal_lib.features.form.pages import Page
from societal_lib.features.form.workings import WorkingLine
from societal_lib.features.workbook.addresses import ROW_ABOVE, THIS_ROW
from societal_lib.features.workbook.fill_down import ROWS_WRITTEN, FilledColumn
from societal_lib.features.workbook.layout import FIRST_ROW
from societal_lib.output.spreadsheet.terms import REFERENCE, Text

_PRINTED_CYCLES = 40
_STORED_DIGITS = 9  # of a cycle's figures. A spreadsheet works them out afresh, and more would only swell the file


@dataclass(frozen=True)
class PlacedTable:
    """Lines on a sheet, from the first cell of the first. They are rows if `is_across`, and otherwise columns."""

    page: Page
    lines: list[WorkingLine]
    top: int
    left: int
    is_across: bool = False

    def cell(self, line: int, position: int) -> tuple[int, int]:
        if self.is_across:
            return self.top + line, self.left + position
        return self.top + position, self.left + line

    def formula(self, text: str, position: int | None) -> str:
        """A formula in one position, or with None in every row. Whole lines are left to their names."""
        numbers = [line.number for line in self.lines]

        def address(reference: re.Match[str]) -> str:
            part = reference[2]
            if part == "all":
                return self.page.names[int(reference[1])]
            line = numbers.index(int(reference[1]))
            if part.isdigit():
                return str(xl_rowcol_to_cell(*self.cell(line, int(part)), row_abs=True, col_abs=True))
            if position is None:
                return str(xl_col_to_name(self.left + line)) + (THIS_ROW if part == "row" else ROW_ABOVE)
            return str(xl_rowcol_to_cell(*self.cell(line, position if part == "row" else position - 1)))

        return REFERENCE.sub(address, text)

    def write(self, *looks: str, count: int | None = None) -> int:
        """Name each line, and write its label and its first `count` cells. Returns the next free row."""
        for number, line in enumerate(self.lines):
            length = len(line.values)
            shape = (1, length) if self.is_across else (length, 1)
            self.page.define(line.name, *self.cell(number, 0), *shape)
            self.page.put(*self.cell(number, -1), line.label, *([] if self.is_across else ["head"]))
            for position, value in enumerate(line.values[:count]):
                content = value
                if line.formulas:
                    text = line.formulas[position if len(line.formulas) > 1 else 0]
                    content = Text(self.formula(text, position), value)
                self.page.put(*self.cell(number, position), content, *looks)
        return self.cell(len(self.lines) - 1, length - 1)[0] + 1


def write_checks(page: Page, calculation: Calculation) -> None:
    t = calculation.t
    page.sheet.set_landscape()
    page.sheet.set_column(1, 1, 40)
    page.sheet.set_column(2, 2, 11)
    page.sheet.set_column(3, 3, 105)
    page.sheet.set_column(4, 4, 7)
    page.heading(t("form.sheet.checks"))
    page.put(1, 1, t("form.checks_intro"))
    page.status(2, calculation, 4, 0)
    row = 5
    for name, findings in (("failures", calculation.failures), ("cautions", calculation.cautions)):
        page.put(row - 1, 1, t(f"form.table.{name}"), "head", span=2)
        for position, subject in enumerate(findings.subjects):
            page.sheet.set_row(row + position, 27)
            page.put(row + position, 1, subject, "wrap", "ruled")
            verdict = either(has_words(findings.about(subject)), "", t("form.passed"))
            if findings is calculation.cautions:
                verdict = either(calculation.is_ready, verdict, "")
            page.put(row + position, 2, verdict, "passed", "ruled")
        row = PlacedTable(page, calculation.workings.tables[name], row, 3).write("wrap", "ruled") + 2


def write_totals(page: Page, calculation: Calculation) -> None:
    t = calculation.t
    page.sheet.set_landscape()
    page.sheet.set_column(1, 1, 62)
    page.sheet.set_column(2, 16, 14)
    page.heading(t("form.sheet.totals"))
    page.put(1, 1, t("form.totals_intro"))
    row = 3
    for name in ("figures", "states", "rows", "lines", "statistics"):
        page.put(row, 1, t(f"form.table.{name}"), "caption")
        lines = calculation.workings.tables[name]
        if name in ("figures", "states"):
            table = PlacedTable(page, lines, row + 1, 2, is_across=True)
        else:
            page.sheet.set_row(row + 1, 54)
            table = PlacedTable(page, lines, row + 2, 1)
        row = table.write() + 1


def write_cycles(page: Page, calculation: Calculation) -> list[FilledColumn]:
    """Write the first rows, and return the columns for `fill_down` to finish."""
    t = calculation.t
    lines = calculation.workings.tables["cycles"]
    top = FIRST_ROW - 1
    page.sheet.set_landscape()
    page.sheet.set_column(1, len(lines), 13)
    page.heading(t("form.sheet.cycles"))
    page.put(1, 1, t("form.cycles_intro"))
    page.sheet.set_row(top - 1, 68)
    page.sheet.freeze_panes(top, 2)
    page.sheet.print_area(0, 0, top + _PRINTED_CYCLES, len(lines))
    page.sheet.set_header("&R&8" + t("form.first_rows"))
    table = PlacedTable(page, lines, top, 1)
    table.write(count=ROWS_WRITTEN)
    columns = []
    for number, line in enumerate(lines, 1):
        formula = table.formula(line.formulas[0], None) if line.formulas else None
        values = np.array([float(f"{value:.{_STORED_DIGITS}g}") for value in line.values])
        columns.append(FilledColumn(xl_col_to_name(number), formula, values, shared_as=number - 1))
    return columns
