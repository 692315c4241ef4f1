"""A report as a Word document. It is formatted through Word's own styles, so it takes on those of a dossier."""

import io
from collections import Counter
from collections.abc import Sequence
from typing import Any

from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import OxmlElement, parse_xml
from docx.oxml.ns import nsdecls, qn
from docx.shared import Cm, Pt

from societal_lib.output.document import (
    Bullets,
    Equation,
    Figure,
    Paragraph,
    Report,
    ReportBlock,
    ReportTable,
    printable,
    spans,
)
from societal_lib.output.language import Language
from societal_lib.output.mathematics import word_equation, word_runs
from societal_lib.output.word_styles import TEXT_WIDTH, add_field, blank_document

_LETTER = 0.178  # centimetres that a character of a table takes
_PADDING = 0.45  # centimetres that a cell adds
_SIGN_WIDTHS = dict.fromkeys(" \xa0,.:()iíIjlt", 0.55) | dict.fromkeys("%mMW", 1.6)  # where a digit is 1
_WORDS = 18  # a column of words may be wrapped to so many characters before a table is split
_SHORT = 25  # a table of up to so many rows is kept on one page
_COMPATIBILITY = "http://schemas.openxmlformats.org/markup-compatibility/2006"
_PARAGRAPHS = {"text": "Normal", "note": "Note", "warning": "Warning"}


def document(report: Report) -> bytes:
    """The content of a .docx file."""
    doc = blank_document(report)
    doc.add_heading(printable(report.title), 0)
    if report.subtitle:
        doc.add_paragraph(printable(report.subtitle), "Subtitle")
    counts: Counter[str] = Counter()  # of the tables and of the figures so far
    for section in report.sections_with_content():
        if section.title:
            heading = doc.add_heading(printable(section.title), section.level)
            heading.paragraph_format.page_break_before = section.starts_page or None
        for position, block in enumerate(section.blocks):
            _block(doc, block, report.language, counts)
            is_introduction = position == 0 and isinstance(block, Paragraph) and len(section.blocks) > 1
            if is_introduction:
                doc.paragraphs[-1].paragraph_format.keep_with_next = True
    out = io.BytesIO()
    doc.save(out)
    return out.getvalue()


def _block(doc: Any, block: ReportBlock, t: Language, counts: Counter[str]) -> None:
    if isinstance(block, Paragraph):
        _prose(doc, block.text, _PARAGRAPHS[block.style])
    elif isinstance(block, Bullets):
        for item in block.items:
            _prose(doc, item, "List Bullet")
    elif isinstance(block, Figure):
        _picture(doc, block)
        _caption(doc, t("document.figure"), counts, block.caption)
    elif isinstance(block, Equation):
        _equation(doc, block, t)
    else:
        _table(doc, block, t, counts)


def _equation(doc: Any, equation: Equation, t: Language) -> None:
    """The formula on a line of its own, kept with the sentence before it, and then "where x is …"."""
    doc.paragraphs[-1].paragraph_format.keep_with_next = True
    line = doc.add_paragraph(style="Equation")
    _append_xml(line, word_equation(equation.formula))
    if not equation.legend:
        return
    line.paragraph_format.keep_with_next = True
    legend = doc.add_paragraph(f"{t('document.where')} ")
    for number, (symbol, meaning) in enumerate(equation.legend, start=1):
        _append_xml(legend, word_runs(symbol))
        legend.add_run(f" {meaning}; " if number < len(equation.legend) else f" {meaning}.")


def _append_xml(paragraph: Any, xml: str) -> None:
    paragraph._p.extend(parse_xml(f'<w:p {nsdecls("w", "m")} xmlns:mc="{_COMPATIBILITY}">{xml}</w:p>'))


def _prose(doc: Any, text: str, style: str) -> None:
    paragraph = doc.add_paragraph(style=style)
    for piece, is_key in spans(text):
        paragraph.add_run(piece, "Key" if is_key else None)


def _caption(doc: Any, label: str, counts: Counter[str], words: str) -> Any:
    """Numbered by a SEQ field, so that Word renumbers it and lists it in a table of figures."""
    counts[label] += 1
    paragraph = doc.add_paragraph(f"{label} ", "Caption")
    add_field(paragraph, f"SEQ {label} \\* ARABIC", str(counts[label]))
    paragraph.add_run(f". {printable(words)}")
    return paragraph


def _picture(doc: Any, figure: Figure) -> None:
    from societal_lib.output.style import png

    paragraph = doc.add_paragraph()
    paragraph.alignment = WD_ALIGN_PARAGRAPH.CENTER
    paragraph.paragraph_format.keep_with_next = True
    paragraph.paragraph_format.space_before = Pt(12)
    paragraph.paragraph_format.space_after = Pt(0)
    drawn = figure.draw()
    natural_width = 2.3 * drawn.get_figwidth()
    width_that_fits_height = 21 * drawn.get_figwidth() / drawn.get_figheight()
    width = min(TEXT_WIDTH, natural_width, width_that_fits_height)
    picture = paragraph.add_run().add_picture(io.BytesIO(png(drawn)), width=Cm(width))
    picture._inline.docPr.set("descr", printable(figure.alt))


def _table(doc: Any, table: ReportTable, t: Language, counts: Counter[str]) -> None:
    """A table with its caption and its note, in several parts if it is too wide for the page."""
    label = t("document.table")
    continued = ""
    if table.caption:
        _caption(doc, label, counts, table.caption).paragraph_format.keep_with_next = True
        continued = t("document.continued", label=label, number=counts[label])
    first, *others = _parts(table)
    _grid(doc, first)
    for part in others:
        doc.add_paragraph(continued, "Caption").paragraph_format.keep_with_next = True
        _grid(doc, part)
    _prose(doc, table.note, "Note")  # an empty one keeps two tables from merging


def _grid(doc: Any, table: ReportTable) -> None:
    grid = doc.add_table(0, len(table.header), "Table Grid")
    grid.autofit = False
    for column, width in zip(grid.columns, _widths(table), strict=True):
        column.width = Cm(width)
    text_style = doc.styles["Table Text"].style_id
    number_style = doc.styles["Table Number"].style_id
    styles = [text_style if column < table.text_columns else number_style for column in range(len(table.header))]

    _row(grid, table.header, styles, "head", keep_with_next=True)
    is_short = 1 + len(table.rows) <= _SHORT
    for number, row in enumerate(table.rows, start=1):
        is_subheading = not any(row.cells[1:])
        is_followed = number < len(table.rows) or bool(table.note)
        _row(grid, row.cells, styles, row.style, keep_with_next=is_subheading or (is_short and is_followed))


def _row(grid: Any, texts: Sequence[str], styles: Sequence[str], kind: str, keep_with_next: bool) -> None:
    """One row, which no page break cuts. `kind` is the style of a `ReportRow`, or "head"."""
    row = grid.add_row()
    row._tr.get_or_add_trPr().append(OxmlElement("w:cantSplit"))
    if kind == "head":
        row._tr.get_or_add_trPr().append(OxmlElement("w:tblHeader"))  # repeated on every page
    for column, (cell, words) in enumerate(zip(row.cells, texts, strict=True)):
        paragraph = cell.paragraphs[0]
        paragraph._p.style = styles[column]  # by id: a name is slow to look up
        paragraph.add_run(words).bold = True if kind in ("head", "total") else None
        if kind == "head":
            shade = {qn("w:val"): "clear", qn("w:color"): "auto", qn("w:fill"): "E8F0F8"}
            cell._tc.get_or_add_tcPr().append(OxmlElement("w:shd", shade))
        if kind == "sub" and column == 0:
            paragraph.paragraph_format.left_indent = Cm(0.35)
        if keep_with_next:
            paragraph.paragraph_format.keep_with_next = True


def _parts(table: ReportTable) -> list[ReportTable]:
    """As few tables as fit the page. The room is narrowed while no more are needed, which shares the columns evenly."""
    widths = _least_widths(table)
    parts = table.split(widths, TEXT_WIDTH)
    room = TEXT_WIDTH - 0.5
    while len(parts) > 1 and room > 0:
        narrower = table.split(widths, room)
        if len(narrower) != len(parts):
            break
        parts = narrower
        room -= 0.5
    return parts


def _length(text: str) -> float:
    """A text's width, measured in digits."""
    return sum(_SIGN_WIDTHS.get(sign, 1) for sign in text)


def _least_widths(table: ReportTable) -> list[float]:
    """How narrow each column may be, in centimetres: numbers stay whole, and words and headings may be wrapped."""
    widths = []
    for column, cells in enumerate(table.columns()):
        letters = max(map(_length, cells), default=1)
        if column < table.text_columns:
            letters = min(letters, _WORDS)
        heading_words = table.header[column].split(" ")
        longest_word = min(_WORDS, 1.08 * max(map(_length, heading_words)))  # in bold
        widths.append(_PADDING + _LETTER * max(longest_word, letters))
    return widths


def _widths(table: ReportTable) -> list[float]:
    """The least widths, with the rest of the page shared by how much more each column would take on one line."""
    least = _least_widths(table)
    spare = TEXT_WIDTH - sum(least)
    if spare < 0:
        return [width * TEXT_WIDTH / sum(least) for width in least]
    claims = []
    for head, cells, width in zip(table.header, table.columns(), least, strict=True):
        lengths = [len(cell) for cell in cells if cell] or [0]
        usual = min(max(lengths), 1.4 * sum(lengths) / len(lengths))  # a few long cells may wrap
        letters = max(0.8 * len(head), usual)
        on_one_line = _PADDING + _LETTER * min(110, letters)
        claims.append(0.5 + max(0, on_one_line - width))
    return [width + spare * claim / sum(claims) for width, claim in zip(least, claims, strict=True)]
