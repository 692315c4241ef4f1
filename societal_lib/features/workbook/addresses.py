"""Where each cell and column of a finished plan stands, and its formulas with those addresses in them."""

import re
from itertools import groupby
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from societal_lib.core.errors import InputError, Message
from societal_lib.features.dossier.labels import TOPICS, topic
from societal_lib.features.workbook.layout import BANDS, FIRST_ROW, ColumnPlan, InputCell, SheetPlan, WorkbookPlan
from societal_lib.output.document import Report
from societal_lib.output.spreadsheet.sheets import ExcelFile
from societal_lib.output.spreadsheet.terms import REFERENCE, Term, Text, stored

THIS_ROW, ROW_ABOVE = "\x01", "\x02"  # they stand for the rows' numbers in a column's formula
FIRST_INPUT_ROW = 5  # counted from 0
TOTAL_ROWS = {"discounted": 2, "undiscounted": 3}  # counted from 0
_MAX_FORMULA = 8_192  # characters, in Excel


class PlannedFile(ExcelFile):
    """The file that a plan is written into."""

    def __init__(self, plan: WorkbookPlan, report: Report) -> None:
        self.plan = plan
        self.column_sheets = [sheet for sheet in plan.sheets if sheet.columns]
        super().__init__(report, len(self.column_sheets) + 3)  # with the results, the inputs and the report
        self.inputs_name = self.t("workbook.sheet.inputs")
        self.results_name = self.t("workbook.sheet.results")
        self.input_cells = _arrange_inputs(plan)
        for sheet in self.column_sheets:
            _arrange_columns(sheet)

    def addressed(self, formula: str, on_sheet: str) -> str:
        """A formula as it is written on a sheet, with an address for each reference."""
        text = REFERENCE.sub(lambda match: self._address(int(match[1]), match[2], on_sheet), formula)
        if len(text) > _MAX_FORMULA:
            raise InputError(Message("workbook.formula_too_long"))
        return text

    def _address(self, number: int, part: str, on_sheet: str) -> str:
        place = self.plan.places[number]
        if isinstance(place, InputCell):
            sheet, cells = self.inputs_name, f"$B${place.row + 1}"
        else:
            sheet, cells = place.sheet.name, _cells_of(place, part)
        return cells if sheet == on_sheet else f"'{sheet}'!{cells}"

    def formula(self, sheet: Any, row: int, column: int, formula: Term | Text, look: Any = None) -> None:
        """Write one formula, with its value."""
        sheet.write_formula(row, column, "=" + self.addressed(formula.text, sheet.name), look, stored(formula.value))

    def define_names(self) -> None:
        """Name the cells that other workbooks and programs may want to find."""
        for name, reference in self.plan.defined_names.items():
            address = self.addressed(reference.text, on_sheet="")
            if "!" not in address:  # a cell of results, such as D7
                address = f"'{self.results_name}'!" + re.sub(r"([A-Z]+)", r"$\1$", address)
            self.file.define_name(name, f"={address}")


def _cells_of(column: ColumnPlan, part: str) -> str:
    letters = xl_col_to_name(column.position)
    if part == "row":
        return f"{letters}{THIS_ROW}"
    if part == "before":
        return f"{letters}{ROW_ABOVE}"
    if part == "all":
        return f"${letters}${FIRST_ROW}:${letters}${FIRST_ROW + len(column.values) - 1}"
    if part in TOTAL_ROWS:
        return f"{letters}{TOTAL_ROWS[part] + 1}"
    return f"${letters}${FIRST_ROW + int(part)}"


def _arrange_inputs(plan: WorkbookPlan) -> list[InputCell]:
    """Give each input its row: by topic, the common ones first, and those of one block together."""
    cells = [place for place in plan.places if isinstance(place, InputCell)]
    block_order: dict[object, int] = {}
    for cell in cells:
        block_order.setdefault(cell.key[:2], len(block_order))
    cells.sort(key=lambda cell: (TOPICS.index(topic(cell.key)), cell.key[0] == "strategies", block_order[cell.key[:2]]))
    row = FIRST_INPUT_ROW
    for _, cells_of_topic in groupby(cells, lambda cell: topic(cell.key)):
        row += 1  # for the topic's heading
        for cell in cells_of_topic:
            cell.row = row
            row += 1
    return cells


def _arrange_columns(sheet: SheetPlan) -> None:
    """Give each column its position: band by band, with an empty column between tables of reference figures."""
    order = {band: i for i, band in enumerate(BANDS)}
    for column in sheet.columns:
        order.setdefault(column.band, len(order))
    sheet.columns.sort(key=lambda column: order[column.band])
    for i, column in enumerate(sheet.columns):
        tables_before = max(0, order[column.band] - len(BANDS))
        column.position = i + tables_before
