"""The sheets that the user reads: the results, and the guide."""

from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from societal_lib.features.form.formulas import either, has_words, whole
from societal_lib.features.form.pages import BLUE, LOOKS, RULE, Page
from societal_lib.features.form.results import INDENT, FormResults
from societal_lib.features.form.tables import CAPTION, HEADER, Tables
from societal_lib.output.language import Language, catalogue

_WIDTH = 4  # of the sheet's content, in columns
_LETTERS = 112  # that a line of small print holds
_FINDINGS = 2
_CHART_ROWS = 16


def write_results(page: Page, tables: Tables) -> None:
    """The first page holds the answer and what it rests on, and the second the guideline's three tables."""
    results = tables.results
    calculation = results.calculation
    t = calculation.t
    sheet = page.sheet
    sheet.set_column(1, 1, 50)
    sheet.set_column(2, _WIDTH, 16.5)
    page.heading(t("form.results.title"))
    title = calculation.entries.text("analysis_title")
    page.put(1, 1, either(has_words(title), title, t("form.results.subtitle")), "large", span=_WIDTH)
    page.status(2, calculation, _WIDTH, _FINDINGS, lines=2)

    row = 3 + _FINDINGS
    sheet.set_row(row, 30)
    page.put(row, 1, t("form.results.increment"), "key", "indent", span=_WIDTH - 1)
    page.put(row, _WIDTH, results.shown(results.increment), "key", "whole", "right", "shrink")
    page.define("productivity_cost_increment", row, _WIDTH)
    page.prose(row + 1, results.interpretation(), "large", span=_WIDTH, lines=5)

    row = _write_summary(page, results, row + 2)
    page.put(row, 1, t("form.basis.title"), "caption")
    for text in results.assumptions():
        row += 1
        page.prose(row, text, "hint", "top", span=_WIDTH, lines=2)
    row += 1
    sheet.set_h_pagebreaks([row])
    page.put(row, 1, t("form.results.tables"), "step", span=_WIDTH)
    sheet.set_row(row, 24)
    page.paragraph(row + 1, t("form.results.years_note"), "hint", span=_WIDTH, letters=_LETTERS)
    _write_tables(page, tables, row + 2)
    sheet.print_area(0, 0, row + 1 + tables.height, _WIDTH)


def _write_summary(page: Page, results: FormResults, top: int) -> int:
    """The loss by source with its chart, and the total by each method. Returns the next free row."""
    t = results.t
    page.sheet.set_row(top, 20)
    page.put(top, 1, results.calculation.words("results.summary", prices=results.prices()), "caption", span=_WIDTH)
    page.sheet.set_row(top + 1, 27)
    page.put(top + 1, 1, None, "head")
    for column, header in enumerate(results.headers(), 2):
        page.put(top + 1, column, header, "head", "right")
    row = top + 2
    for source in (*results.by_source.values(), results.total):
        looks = ["bold"] if source is results.total else []
        first, second = results.costs(source)
        page.put(row, 1, t("form.row.human_capital") if looks else source.label.value, *looks)
        for column, figure in enumerate((first, second, first - second), 2):
            page.put(row, column, results.shown(figure), "whole", "right", *looks)
        row += 1
    page.put(row, 1, t("form.row.friction"))
    for column, cell in enumerate(results.friction_row(), 2):
        page.put(row, column, cell, "whole", "right")
    page.define("friction_cost_increment", row, _WIDTH)
    page.prose(row + 1, results.friction_note(), "hint", "top", span=_WIDTH, lines=2)
    _write_chart(page, t, top + 1, len(results.by_source), row + 2)
    return row + 2 + _CHART_ROWS


def _write_chart(page: Page, t: Language, header: int, sources: int, row: int) -> None:
    """A dark bar and a light one, which can be told apart in greyscale."""
    chart = page.file.add_chart({"type": "column"})
    for column, colour in ((2, BLUE), (3, "#F2B36B")):
        series = {
            "name": [page.title, header, column],
            "categories": [page.title, header + 1, 1, header + sources, 1],
            "values": [page.title, header + 1, column, header + sources, column],
        }
        chart.add_series(series | {"fill": {"color": colour}, "gap": 90, "overlap": -5})
    font = {"name": "Arial", "size": 9, "color": "#333333"}
    chart.set_title({"none": True})
    chart.set_legend({"position": "top", "font": font})
    chart.set_x_axis({"num_font": font, "label_position": "low", "line": {"color": "#777777"}})
    axis = {"name": t("form.results.axis"), "name_font": font | {"bold": False}, "num_font": font}
    gridlines = {"visible": True, "line": {"color": "#E6E6E6"}}
    chart.set_y_axis(axis | {"num_format": "#,##0", "line": {"none": True}, "major_gridlines": gridlines})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": 705, "height": 20 * _CHART_ROWS - 10})
    page.sheet.insert_chart(row, 1, chart, {"description": t("form.results.chart")})


def _write_tables(page: Page, tables: Tables, top: int) -> None:
    """What a line holds depends on the number of states, so its look is conditional too."""
    for number in range(tables.height):
        page.sheet.set_row(top + number, 12.75)
        label, *figures = tables.line(number + 1)
        page.put(top + number, 1, label, "shrink")
        for column, figure in enumerate(figures, 2):
            page.put(top + number, column, figure, "two", "right", "shrink")

    t = tables.results.t
    cells = (top, 1, top + tables.height - 1, _WIDTH)
    label = xl_rowcol_to_cell(top, 1, col_abs=True)
    line = f"ROWS({xl_rowcol_to_cell(top, 1, row_abs=True, col_abs=True)}:{label})"
    step = f"INDEX({whole(tables.step)},{line})"
    page.highlight(cells, f"{step}={CAPTION}", {"bold": True, "font_color": BLUE})
    page.highlight(cells, f"{step}={HEADER}", LOOKS["head"])
    is_money = f"INDEX({whole(tables.table)},{line})>1"
    is_total = f'OR({label}="{t("form.row.total")}",{label}="{t("form.row.patients")}")'
    is_state = f'LEFT({label},{len(INDENT)})="{INDENT}"'
    looks: dict[str, dict[str, Any]] = {
        is_total: {"bold": True, "top": 1, "top_color": RULE},
        is_state: {"font_color": "#555555"},
    }
    for condition, look in looks.items():  # only the first rule that holds is applied
        page.highlight(cells, f"AND({is_money},{condition})", look | LOOKS["whole"])
        page.highlight(cells, condition, look)
    page.highlight(cells, is_money, LOOKS["whole"])


def write_guide(page: Page, t: Language) -> None:
    """The catalogue's sections `form.guide.<section>`, in their order."""
    page.sheet.set_column(1, 1, 105)
    page.heading(t("form.sheet.guide"))
    keys = [key for key in catalogue(t.code) if key.startswith("form.guide.")]
    for row, key in enumerate(keys, 1):
        if key.endswith(".title"):
            page.sheet.set_row(row, 26)
            page.put(row, 1, t(key), "step")
        else:
            page.paragraph(row, t(key), span=1, letters=_LETTERS)
