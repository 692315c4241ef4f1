"""The sheets that the user fills: the inputs, the two traces and the statistics."""

from typing import Any

import numpy as np
from xlsxwriter.utility import xl_rowcol_to_cell

from societal_lib.features.form import fields
from societal_lib.features.form.calculation import Calculation
from societal_lib.features.form.entries import GUIDELINE
from societal_lib.features.form.fields import FORMAT, FORMAT_CELL, LEFT, MAX_ROWS, MAX_STATES, TRACE_TOP, Field
from societal_lib.features.form.formulas import either, pick_text
from societal_lib.features.form.pages import Page
from societal_lib.output.spreadsheet.terms import Text, pick, term, test
from societal_lib.readers import shipped
from societal_lib.schema.guideline import guideline

_WIDTH = 1 + MAX_STATES  # of the sheet's content, in columns
_FINDINGS = 7
_PRINTED_ROWS = 25  # of a trace
_OPEN = {"bg_color": "#FFC98A"}
_UNUSED = {"bg_color": "#F3F3F3"}
_NUMBER_LOOKS = {"prevalence": "small_share", "population": "whole"}


def write_inputs(page: Page, calculation: Calculation) -> None:
    t = calculation.t
    sheet = page.sheet
    sheet.set_landscape()
    sheet.set_column(1, 1, 39)
    sheet.set_column(LEFT, _WIDTH, 11.3)
    page.heading(t("form.title"))
    page.put(1, 1, t("form.intro"))
    page.status(2, calculation, _WIDTH, _FINDINGS)
    sheet.freeze_panes(3, 0)

    groups = {"model": fields.SETTINGS, "names": fields.NAMES, "friction": fields.FRICTION, "others": fields.OTHERS}
    for name, group in groups.items():
        _step(page, group[0].row - 1, t(f"form.step.{name}"))
        for field in group:
            _write_single(page, field, calculation)
    _write_states(page, calculation)

    row = fields.NAMES[0].row - 4
    _step(page, row, t("form.step.traces"))
    for number, arm in enumerate(fields.ARMS, 1):
        title = t(f"form.sheet.{arm}")
        link = f"internal:'{title}'!{xl_rowcol_to_cell(TRACE_TOP, LEFT)}"
        sheet.write_url(row + number, 1, link, page.look("link"), t("form.trace.go", sheet=title))
        page.put(row + number, LEFT, _trace_said_back(calculation, arm), span=MAX_STATES)
    sheet.set_h_pagebreaks([fields.NAMES[0].row - 1])

    page.put(FORMAT_CELL[0], 1, t("form.format"), "hint")
    page.put(*FORMAT_CELL, FORMAT, "hint", "left")
    page.define("form_format", *FORMAT_CELL)
    sheet.set_selection(fields.SETTINGS[0].row, LEFT, fields.SETTINGS[0].row, LEFT)


def _step(page: Page, row: int, title: str) -> None:
    page.sheet.set_row(row, 24)
    page.put(row, 1, title, "step", span=_WIDTH)


def _write_single(page: Page, field: Field, calculation: Calculation) -> None:
    t = calculation.t
    page.sheet.set_row(field.row, 17)
    page.put(field.row, 1, t.message(field.label))
    content = calculation.entries.value(field.name)
    if field.kind == "text":
        span = MAX_STATES if field.name.endswith(("_source", "_title")) else 4
        looks = ["input", "text", "left"]
        if field.name == "trace_source":
            page.sheet.set_row(field.row, 42)
            looks += ["wrap", "top"]
        page.put(field.row, LEFT, content, *looks, span=span)
        return
    page.put(field.row, LEFT, content, *_looks_of(field))
    page.put(field.row, LEFT + 1, t(f"form.hint.{field.name}"), "hint", "indent")
    _validate(page, field, calculation)
    if field.required:
        cell = xl_rowcol_to_cell(field.row, LEFT)
        page.highlight((field.row, LEFT, field.row, LEFT), f"ISBLANK({cell})", _OPEN)


def _looks_of(field: Field) -> list[str]:
    if field.name in _NUMBER_LOOKS:
        return ["input", "right", _NUMBER_LOOKS[field.name]]
    return ["input", "right", "share"] if field.kind == "share" else ["input", "right"]


def _validate(page: Page, field: Field, calculation: Calculation) -> None:
    """Excel's own objection to what is typed. Pasting gets past it, which is why the checks are formulas."""
    t = calculation.t
    rule: dict[str, Any]
    if field.kind == "choice":
        choices = fields.offered(field.name, t)
        rule = {"validate": "list", "source": choices}
        words = t("error.form.not_in_list", input=field.label, choices=choices)
    else:
        rule = {"validate": "decimal", "criteria": "between", "minimum": field.low, "maximum": field.high}
        words = t(f"error.form.range.{field.kind}", input=field.label, low=float(field.low), high=float(field.high))
    rule["error_message"] = words[0].upper() + words[1:]
    page.sheet.data_validation(field.row, field.column, field.row, field.column + field.columns - 1, rule)


def _write_states(page: Page, calculation: Calculation) -> None:
    t = calculation.t
    states = calculation.states
    top = fields.STATES.row
    _step(page, top - 1, t("form.step.states"))
    page.sheet.set_row(top, 30)
    looks = {"states": ["input", "text", "bold", "centre", "wrap"], "dead": ["input", "text", "centre"]}
    name, mark = xl_rowcol_to_cell(top, LEFT, row_abs=True), xl_rowcol_to_cell(top + 1, LEFT, row_abs=True)
    for field in (fields.STATES, fields.DEAD, *fields.LOSSES):
        page.put(field.row, 1, t.message(field.label))
        for column, content in enumerate(calculation.entries.cells[field.name][0], LEFT):
            page.put(field.row, column, content, *looks.get(field.name, _looks_of(field)))
        if field not in fields.LOSSES:
            continue
        page.sheet.set_row(field.row, 17)
        page.sheet.set_row(field.row + 1, 16)
        page.put(field.row + 1, LEFT, t(f"form.hint.{field.name}"), "hint", "top")
        _validate(page, field, calculation)
        cells = (field.row, LEFT, field.row, _WIDTH)
        page.highlight(cells, f"OR(LEN(TRIM({name}))=0,LEN(TRIM({mark}))>0)", _UNUSED)
        if field.required:
            page.highlight(cells, f"ISBLANK({xl_rowcol_to_cell(field.row, LEFT)})", _OPEN)
    page.highlight((top, LEFT, top, LEFT + 1), f"ISBLANK({name})", _OPEN)

    page.put(top + 2, 1, t("form.state.counts_as"), "hint")
    for column in range(MAX_STATES):
        otherwise = either(pick(states.is_living, term(column + 1)), t("form.state.living"), "")
        counts_as = either(pick(states.is_dead, term(column + 1)), t("form.state.dead"), otherwise)
        page.put(top + 2, LEFT + column, counts_as, "hint", "centre")
    page.sheet.set_row(top + 3, 20)
    page.put(top + 3, LEFT, t("form.hint.states"), "hint", "top")


def _trace_said_back(calculation: Calculation, arm: str) -> Text:
    trace = calculation.traces[arm]
    years = (trace.length - 1) * calculation.settings.cycle_years
    values = {"name": calculation.names[arm], "rows": trace.length, "cohort": trace.cohort, "years": years}
    return either(
        test(trace.length, ">", 0), calculation.words("trace.read", **values), calculation.words("trace.none")
    )


def write_trace(page: Page, arm: str, calculation: Calculation) -> None:
    """The block's look is that of its columns, so its empty cells take no room in the file."""
    t = calculation.t
    sheet = page.sheet
    sheet.set_landscape()
    sheet.set_column(1, 1, 7)
    sheet.set_column(LEFT, _WIDTH, 13, page.look("input", "patients"))
    for row in range(TRACE_TOP):
        for column in range(1, _WIDTH + 1):
            page.put(row, column, None)
    page.heading(calculation.words("trace.title", name=calculation.names[arm]), span=_WIDTH)
    page.prose(1, t("form.trace.how"), span=_WIDTH, lines=3)
    page.status(2, calculation, _WIDTH, 0)
    subject = t.message(fields.TRACES[arm].label)
    page.put(3, 1, calculation.failures.about(subject), "finding", span=_WIDTH)
    page.highlight((3, 1, 3, _WIDTH), "TRUE", {"font_color": "#9C0006"})
    page.put(4, 1, _trace_said_back(calculation, arm), "hint", "indent", span=_WIDTH)

    sheet.set_row(TRACE_TOP - 1, 28)
    page.put(TRACE_TOP - 1, 1, t("form.trace.cycle"), "head", "centre")
    for column in range(MAX_STATES):
        page.put(TRACE_TOP - 1, LEFT + column, pick_text(calculation.states.names, column + 1), "head", "right")
    for cycle in range(MAX_ROWS):
        page.put(TRACE_TOP + cycle, 1, cycle, "hint", "centre")
    _write_block(page, fields.TRACES[arm], calculation)
    sheet.freeze_panes(TRACE_TOP, LEFT)
    sheet.set_selection(TRACE_TOP, LEFT, TRACE_TOP, LEFT)
    sheet.print_area(0, 0, TRACE_TOP + _PRINTED_ROWS, _WIDTH)
    sheet.set_header("&R&8" + t("form.first_rows"))


def _write_block(page: Page, field: Field, calculation: Calculation) -> None:
    cells = calculation.entries.cells[field.name]
    for row, column in np.argwhere(calculation.entries.are_filled(field.name)).tolist():
        page.put(field.row + row, field.column + column, cells[row, column], "input", "patients")


def write_statistics(page: Page, calculation: Calculation) -> None:
    t = calculation.t
    sheet = page.sheet
    preset = guideline(GUIDELINE)
    width = fields.PAID_HOURS[1].column
    sheet.set_column(1, 1, 0.5)
    sheet.set_column(LEFT, width, 10.5)
    page.heading(t("form.statistics.title"))
    page.prose(1, t("form.statistics.how"), span=width, lines=2)
    page.status(2, calculation, width, 1, lines=2)
    top = fields.TABLE_TOP
    sheet.set_row(top - 2, 112)
    sources = {
        "life_table": shipped.source(preset.life_table, t.code),
        "employment": f"{shipped.source(preset.employment or '', t.code)} ({preset.employment_year})",
        "price_index": shipped.source(shipped.PRICE_INDEXES[preset.price_index], t.code),
        "paid_hours": shipped.source(preset.paid_hours or "", t.code),
    }
    blocks = [(field.name, field.column) for field in fields.TABLES] + [("paid_hours", fields.PAID_HOURS[0].column)]
    for name, left in blocks:
        headers = t(f"form.statistics.{name}.headers").split(", ")
        sheet.set_column(left + len(headers), left + len(headers), 2)
        page.put(top - 3, left, t(f"form.statistics.{name}.title"), "caption", span=len(headers))
        about = t(f"form.statistics.{name}.about") + " " + t("form.statistics.source", source=sources[name])
        page.put(top - 2, left, about, "hint", "wrap", "top", span=len(headers))
        for column, header in enumerate(headers, left):
            page.put(top - 1, column, header, "head", "right")
    for field in (*fields.TABLES, *fields.PAID_HOURS):
        for (row, column), content in np.ndenumerate(calculation.entries.cells[field.name]):
            looks = ["input"]
            if column and field.kind == "share":
                looks.append("risk" if field is fields.LIFE_TABLE else "share")
            page.put(field.row + row, field.column + column, content, *looks)
    sheet.repeat_rows(top - 1)
