"""Writing a finished plan into a file: the results, the inputs, the sheets of columns, and the pasted report."""

from itertools import groupby
from typing import Any

from xlsxwriter.utility import xl_col_to_name

from societal_lib.engine.outcome import Outcome
from societal_lib.features.workbook.addresses import ROW_ABOVE, THIS_ROW, TOTAL_ROWS, PlannedFile
from societal_lib.features.workbook.fill_down import ROWS_WRITTEN, FilledColumn, fill_down
from societal_lib.features.workbook.inputs_sheet import verdict_on_inputs, write_inputs
from societal_lib.features.workbook.layout import BANDS, FIRST_ROW, ColumnPlan, SheetPlan, WorkbookPlan, band_label
from societal_lib.features.workbook.results import FIRST_RESULT_ROW, ResultRow
from societal_lib.output.document import Report
from societal_lib.output.spreadsheet.terms import Term, stored

_BAND_ROW = 4  # counted from 0
_TITLE_ROW = 5
_CYCLES_PRINTED = 10  # a printout shows the totals and how the cycles begin, and not hundreds of pages


def write_workbook(plan: WorkbookPlan, results: list[ResultRow], report: Report, outcome: Outcome) -> bytes:
    """The content of the .xlsx file."""
    file = PlannedFile(plan, report)
    _write_results(file, results)
    write_inputs(file, outcome)
    to_fill = {}
    for number, sheet in enumerate(file.column_sheets, 3):  # after the results and the inputs
        _write_top_of_columns(file, sheet)
        to_fill[number] = [_to_fill(file, column) for column in sheet.columns]
    file.pasted()
    file.define_names()
    return fill_down(file.close(), to_fill)


def _write_results(file: PlannedFile, rows: list[ResultRow]) -> None:
    t = file.t
    sheet = file.sheet(file.results_name)
    last_column = 1 + max(3, *(len(row.cells) for row in rows))
    sheet.set_column(0, 0, 60)
    sheet.set_column(1, last_column, 22)
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(2)
    file.words(sheet, 0, 0, file.report.title, "title")
    file.words(sheet, 1, 0, t("workbook.as_run", settings=file.report.subtitle), "remark")
    file.prose(sheet, 2, 4, 125, t("workbook.note.results") + " " + _note_on_pasted_columns(file))

    verdict = verdict_on_inputs(file)
    file.formula(sheet, 3, 0, verdict, file.look("remark"))
    alarm = {"type": "formula", "criteria": f'=$A$4<>"{verdict.value}"', "format": file.look("alarm")}
    sheet.conditional_format(3, 0, 3, 3, alarm)

    for number, row in enumerate(rows, FIRST_RESULT_ROW):
        file.words(sheet, number, 0, row.label, row.style)
        style = "" if row.style == "sub" else row.style  # only the label is indented
        for column, cell in enumerate(row.cells, 1):
            if isinstance(cell, str):
                file.words(sheet, number, column, cell, style, "right")
            else:
                file.formula(sheet, number, column, cell, file.look(style, "right", shape=row.shape))


def _note_on_pasted_columns(file: PlannedFile) -> str:
    names = []
    for sheet in file.column_sheets:
        if any(column.kind == "pasted" for column in sheet.columns):
            names.append(sheet.name)
    return file.t("workbook.some_pasted", sheets=names) if names else ""


def _write_top_of_columns(file: PlannedFile, planned: SheetPlan) -> None:
    """A sheet of columns down to the row from which it is filled."""
    columns = planned.columns
    sheet = file.sheet(planned.name)
    sheet.set_column(0, columns[-1].position, 15)
    sheet.freeze_panes(FIRST_ROW - 1, 1 if columns[0].band == "time" else 0)
    sheet.repeat_rows(_BAND_ROW, _TITLE_ROW)
    sheet.set_landscape()
    sheet.print_area(0, 0, FIRST_ROW - 1 + _CYCLES_PRINTED, columns[-1].position)
    file.words(sheet, 0, 0, planned.title, "title")
    file.words(sheet, 1, 0, planned.note, "remark")
    _name_stale_tables(file, sheet, planned)
    _write_totals(file, sheet, columns)
    _write_headings(file, sheet, columns)
    for cycle in range(ROWS_WRITTEN):
        for column in columns:
            if cycle < len(column.values):
                _write_value(file, sheet, column, cycle)


def _name_stale_tables(file: PlannedFile, sheet: Any, planned: SheetPlan) -> None:
    columns = map(file.plan.column, file.plan.stale_tables())
    titles = list(dict.fromkeys(column.band for column in columns if column.sheet is planned))
    if titles:
        file.words(sheet, 2, 0, file.t("workbook.remark.stale_tables", tables=titles), "remark")


def _write_totals(file: PlannedFile, sheet: Any, columns: list[ColumnPlan]) -> None:
    if not any(column.totals for column in columns):
        return
    for name, row in TOTAL_ROWS.items():
        file.words(sheet, row, 0, file.t(f"workbook.total.{name}"), "total")
        for column in columns:
            if column.totals:
                total = column.totals.choose(discounted=name == "discounted")
                file.formula(sheet, row, column.position, total, file.look("total", shape=column.shape))


def _write_headings(file: PlannedFile, sheet: Any, columns: list[ColumnPlan]) -> None:
    """A heading across each band, and a title above each column."""
    t = file.t
    sheet.set_row(_BAND_ROW, 48)
    for band, columns_of_band in groupby(columns, lambda column: column.band):
        positions = [column.position for column in columns_of_band]
        if len(positions) > 1:
            sheet.merge_range(_BAND_ROW, positions[0], _BAND_ROW, positions[-1], "", file.look("band"))
        file.words(sheet, _BAND_ROW, positions[0], band_label(t, band) if band in BANDS else band, "band")

    titles = {}
    for column in columns:
        mark = f" ({t('workbook.pasted')})" if column.kind == "pasted" else ""
        titles[column.position] = column.title + mark
    lines = 1 + max(map(len, titles.values())) // 12
    sheet.set_row(_TITLE_ROW, min(120, 15 * lines))
    for position, title in titles.items():
        file.words(sheet, _TITLE_ROW, position, title, "head", "right")


def _write_value(file: PlannedFile, sheet: Any, column: ColumnPlan, cycle: int) -> None:
    row = FIRST_ROW + cycle  # as Excel counts
    look = file.look(column.kind, shape=column.shape)
    formula = _formula(file, column, column.first if cycle == 0 and column.first else column.formula)
    value = float(column.values[cycle])
    if formula is None:
        sheet.write_number(row - 1, column.position, value, look)
    else:
        formula = formula.replace(THIS_ROW, str(row)).replace(ROW_ABOVE, str(row - 1))
        sheet.write_formula(row - 1, column.position, f"={formula}", look, stored(value))


def _to_fill(file: PlannedFile, column: ColumnPlan) -> FilledColumn:
    return FilledColumn(xl_col_to_name(column.position), _formula(file, column, column.formula), column.values)


def _formula(file: PlannedFile, column: ColumnPlan, formula: Term | None) -> str | None:
    """The text of a column's formula, or None where a plain number stands."""
    if formula is None or formula.text in ("0", "1"):
        return None
    return file.addressed(formula.text, column.sheet.name)
