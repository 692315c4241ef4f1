import io
import re

import docx
import pytest

from societal_lib.output import html, style, terminal, word
from societal_lib.output.document import Bullets, Figure, Paragraph, Report, ReportRow, ReportTable, Section
from societal_lib.output.language import Language

T = Language("cs")
NAMES = ["=1+1", "<b>", "[red]x[/red] :smile:", "{{ 7*7 }}", "$a^$", "_first"]
NUMBERS = [T.number(-123456789.0 * n) for n in range(1, 13)]


def draw():
    figure, axes = style.new_figure(T)
    for i, name in enumerate(NAMES):
        axes.plot([0, 0.5], [0, 1e6 * i], label=style.label(name), **style.line(i))
    axes.legend()
    return figure


@pytest.fixture(scope="module")
def report():
    header = ["Stav", *NAMES, *(f"Strategie s dlouhým názvem {n}" for n in range(6))]
    wide = ReportTable(
        "Široká", header, [ReportRow(["Předčasné úmrtí pacienta v produktivním věku", *NUMBERS], "sub")], "Pozn."
    )
    blocks = [wide, Paragraph(" ".join(NUMBERS)), Bullets(["a\x1b[2J\x00b\nc"]), Figure("Křivky", 'Popis "<i>"', draw)]
    return Report("<script>", T, [Section("Výsledky", blocks), Section("Příloha", [Paragraph("x", "note")], True)])


@pytest.mark.parametrize("width", [50, 80, 200])
def test_the_terminal_never_cuts_or_wraps_a_number(report, width):
    text = terminal.text(report, width)
    assert all(text.count(number) == 2 for number in NUMBERS)
    assert max(map(len, text.splitlines())) <= width


def test_the_terminal_shows_names_as_typed_and_no_detail(report):
    text = terminal.text(report, 400)
    assert all(name in text for name in NAMES)
    assert not re.search("[\x00\x1b]|Příloha|Křivky", text)


def test_the_page_is_escaped_and_self_contained(report):
    page = html.page(report)
    assert '<html lang="cs">' in page
    assert "&lt;b&gt;" in page and "{{ 7*7 }}" in page and "Příloha" in page
    assert not re.search("<script|<i>|\x00|https?:", page)
    assert all(link.startswith(("data:", "#")) for link in re.findall(r'(?:src|href)="([^"]*)"', page))


def test_word_has_real_headings_captions_and_tables(report):
    doc = docx.Document(io.BytesIO(word.document(report)))
    styled = [(p.style.name, p.text) for p in doc.paragraphs]
    assert {("Heading 1", "Příloha"), ("Caption", "Tabulka 1. Široká"), ("Caption", "Obrázek 1. Křivky")} <= set(styled)
    assert "SEQ Tabulka" in doc.element.xml and 'w:val="cs-CZ"' in doc.styles.element.xml
    assert [cell.text for table in doc.tables for cell in table.rows[1].cells[1:]] == NUMBERS
    assert [cell.text for table in doc.tables for cell in table.rows[0].cells[1:]][:6] == NAMES
    assert all("tblHeader" in table.rows[0]._tr.xml for table in doc.tables)
    assert doc.inline_shapes[0]._inline.docPr.get("descr") == 'Popis "<i>"'


def test_a_figure_keeps_names_has_czech_ticks_and_the_same_bytes():
    figure = draw()
    assert style.png(figure) == style.png(draw())
    axes = figure.axes[0]
    assert [text.get_text().lstrip("\u200b") for text in axes.get_legend().get_texts()] == NAMES
    assert "0,1" in [tick.get_text() for tick in axes.get_xticklabels()]
    assert "1\u00a0000\u00a0000" in [tick.get_text() for tick in axes.get_yticklabels()]
