"""Writing the sheet of inputs, whose hidden columns notice a change that the results could not follow."""

import math
from collections import Counter
from typing import Any

import numpy as np
from xlsxwriter.utility import xl_col_to_name, xl_rowcol_to_cell

from societal_lib.core.cohort.expressions import REST
from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.labels import is_share, label, topic
from societal_lib.features.dossier.sources import source_of
from societal_lib.features.workbook.addresses import FIRST_INPUT_ROW, PlannedFile
from societal_lib.features.workbook.layout import FIRST_ROW, InputCell
from societal_lib.output.spreadsheet.terms import Term, Text, down

_COLUMNS = ("input", "value", "written", "source", "remark", "kept", "changed", "checks")
_WIDTHS = (66, 16, 30, 42, 56)  # of those that are not hidden
_VALUE = _COLUMNS.index("value")
_KEPT = _COLUMNS.index("kept")
_CHANGED = _COLUMNS.index("changed")
_CHECKS = _COLUMNS.index("checks")


def verdict_on_inputs(file: PlannedFile) -> Text:
    """A formula that says in words whether the results can still be used."""
    sound, broken, stale = (file.t(f"workbook.check.{name}") for name in ("sound", "broken", "stale"))
    changed = _column_sum(file, _CHANGED)
    errors = _column_sum(file, _CHECKS)
    return Text(f'IF({changed}>0,"{stale}",IF({errors}>1E-7,"{broken}","{sound}"))', sound)


def _column_sum(file: PlannedFile, column: int) -> str:
    letter = xl_col_to_name(column)
    return f"SUM('{file.inputs_name}'!{letter}:{letter})"


def write_inputs(file: PlannedFile, outcome: Outcome) -> None:
    """A row for each input under its topic's heading, with the checks in a hidden column beside them."""
    t = file.t
    sheet = file.sheet(file.inputs_name)
    _write_head(file, sheet)
    cells = {cell.row: cell for cell in file.input_cells}
    checks = dict(enumerate(file.plan.checks, FIRST_INPUT_ROW))
    versions = Counter(cell.key for cell in file.input_cells)  # subgroups may differ in an input
    end = max(*cells, *checks) + 1
    for row in range(FIRST_INPUT_ROW, end):
        if row in cells:
            cell = cells[row]
            _write_words(file, sheet, cell, outcome, len(outcome.groups) > 1 and versions[cell.key] > 1)
            if cell.term is not None:
                _write_value(file, sheet, cell, cell.term)
        elif row + 1 in cells:
            file.words(sheet, row, 0, t(f"dossier.topic.{topic(cells[row + 1].key)}"), "section")
        if row in checks:
            file.formula(sheet, row, _CHECKS, checks[row])
    for row, column in enumerate(file.plan.stale_tables(), end):
        _watch(file, sheet, row, _fingerprint(column))


def _fingerprint(column: Term) -> Term:
    """One number that changes with any figure of a column, and with their order."""
    rows = Term(f"ROW({column.text})", FIRST_ROW + np.arange(len(column.value), dtype=float))
    return down("SUMPRODUCT", column, rows)


def _watch(file: PlannedFile, sheet: Any, row: int, watched: Term) -> None:
    """Keep a value as it was run, beside a formula that is 1 once it has changed."""
    sheet.write_number(row, _KEPT, float(watched.value))
    kept = xl_rowcol_to_cell(row, _KEPT)
    file.formula(sheet, row, _CHANGED, Text(f"IF(ABS({watched.text}-{kept})>1E-9*ABS({kept}),1,0)", 0.0))


def _write_head(file: PlannedFile, sheet: Any) -> None:
    for column, width in enumerate(_WIDTHS):
        sheet.set_column(column, column, width)
    sheet.set_column(_KEPT, _CHECKS, 14, None, {"level": 1, "hidden": True})
    sheet.fit_to_pages(1, 0)
    sheet.freeze_panes(FIRST_INPUT_ROW, 0)
    file.words(sheet, 0, 0, file.inputs_name, "title")
    for row, kind in enumerate(("input", "formula", "pasted"), 1):
        file.words(sheet, row, 0, file.t(f"workbook.legend.{kind}"), kind)
    for column, name in enumerate(_COLUMNS):
        alignment = "right" if column == _VALUE else "apart"
        file.words(sheet, FIRST_INPUT_ROW - 1, column, file.t(f"workbook.head.{name}"), "head", alignment)


def _write_words(file: PlannedFile, sheet: Any, cell: InputCell, outcome: Outcome, names_subgroups: bool) -> None:
    """An input's name, how it was written, its source and its remark, in a row high enough for them."""
    t = file.t
    name = label(cell.key, t)
    if names_subgroups:
        name += f" ({', '.join(cell.subgroups)})"
    group = next((group for group in outcome.groups if group.name in cell.subgroups), outcome.groups[0])
    remark = cell.remark
    if not remark and cell.number in file.plan.stale:
        remark = t("workbook.remark.stale")
    texts = (name, "", cell.written, source_of(cell.key, group.inputs, t), remark)
    lines = max(math.ceil(len(text) / (width - 4)) for text, width in zip(texts, _WIDTHS, strict=True))
    sheet.set_row(cell.row, min(400, 15 * lines))
    for column, text in enumerate(texts):
        file.words(sheet, cell.row, column, text, "wrap", "apart")


def _write_value(file: PlannedFile, sheet: Any, cell: InputCell, content: Term) -> None:
    row = cell.row
    value = float(content.value)
    is_plain_arithmetic = cell.kind == "formula" and not content.reads and cell.written != REST.text
    may_be_changed = cell.kind == "input" or is_plain_arithmetic
    look = file.look("input" if may_be_changed else cell.kind, "top", shape=_shape(cell, value))
    if cell.kind == "formula":
        file.formula(sheet, row, _VALUE, content, look)
    else:
        sheet.write_number(row, _VALUE, value, look)
    if may_be_changed and is_share(cell.key):
        limits = {"validate": "decimal", "criteria": "between", "minimum": 0, "maximum": 1}
        sheet.data_validation(row, _VALUE, row, _VALUE, limits | {"error_message": file.t("workbook.share_due")})
    if cell.number in file.plan.stale:
        _watch(file, sheet, row, Term(xl_rowcol_to_cell(row, _VALUE), content.value))


def _shape(cell: InputCell, value: float) -> str:
    """The number format of an input. A share that is too small for per cent is shown in full."""
    if value >= 10_000 and value % 1 == 0:
        return "whole"
    if is_share(cell.key) and (value == 0 or abs(value) >= 0.001):
        return "percent"
    return "general"
