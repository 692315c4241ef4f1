"""A report as plain text. A number is never cut or wrapped: a table that is too wide is printed in parts."""

import io
import shutil
import textwrap
from collections.abc import Iterator, Sequence

import rich.box
import rich.console
import rich.table
from rich.cells import cell_len
from rich.text import Text

from societal_lib.output.document import Bullets, Paragraph, Report, ReportBlock, ReportTable, printable

_GAP = 3  # between two columns
_INDENT = "  "  # of a row that is a part of another
_WORDS = 24  # a column of words may be wrapped to this width before a table is split
_PROSE = 100  # longer lines are hard to read


def text(report: Report, width: int | None = None) -> str:
    """The report without its figures and detail sections, `width` characters wide or as wide as the terminal."""
    width = max(20, width or shutil.get_terminal_size().columns)
    title = _heading(report.title, "=", width)
    subtitle = _wrap(report.subtitle, width)
    parts = [_join([title, subtitle], "\n")]
    for section in report.sections:
        if section.detail:
            continue
        body = blocks_text(section.blocks, width)
        if body:
            parts += [_heading(section.title, "-", width), body]
    return _join(parts, "\n\n") + "\n"


def blocks_text(blocks: Sequence[ReportBlock], width: int) -> str:
    """Blocks as text, with an empty line between them."""
    parts: list[str] = []
    for block in blocks:
        parts.extend(_block(block, width))
    return _join(parts, "\n\n")


def _join(parts: Sequence[str], separator: str) -> str:
    return separator.join(part for part in parts if part)


def _block(block: ReportBlock, width: int) -> Iterator[str]:
    if isinstance(block, Paragraph):
        yield _wrap(block.text, width, "! " if block.style == "warning" else "")
    elif isinstance(block, Bullets):
        yield "\n".join(_wrap(item, width, "- ") for item in block.items)
    elif isinstance(block, ReportTable):
        yield _wrap(block.caption, width)
        widths = [least + _GAP for least in _least_widths(block)]
        for part in block.split(widths, width + _GAP):
            yield _grid(part, width)
        yield _wrap(block.note, width)


def _heading(title: str, rule: str, width: int) -> str:
    wrapped = _wrap(title, width)
    if not wrapped:
        return ""
    return f"{wrapped}\n{rule * _widest(wrapped.splitlines())}"


def _wrap(words: str, width: int, mark: str = "") -> str:
    return "\n".join(_lines(words, min(width, _PROSE), mark))


def _lines(words: str, width: int, mark: str = "") -> list[str]:
    """Broken at ordinary spaces only. Rich would also break at the no-break spaces inside a Czech number."""
    return textwrap.wrap(
        printable(words),
        max(1, width),
        initial_indent=mark,
        subsequent_indent=" " * len(mark),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _widest(texts: Sequence[str]) -> int:
    return max(map(cell_len, texts), default=0)


def _least_widths(table: ReportTable) -> list[int]:
    """How narrow each column may be: numbers stay whole, and words and headings may be wrapped."""
    has_indent = any(row.style == "sub" for row in table.rows)
    widths = []
    for column, cells in enumerate(table.columns()):
        indent = len(_INDENT) if column == 0 and has_indent else 0
        least = _widest(cells) + indent
        if column < table.text_columns:
            longest_word = _widest(" ".join(cells).split(" "))
            least = max(min(least, _WORDS), longest_word + indent)
        heading_words = printable(table.header[column]).split(" ")
        widths.append(max(1, least, _widest(heading_words)))
    return widths


def _widths(table: ReportTable, width: int) -> list[int]:
    """Each column's least width, and what room is left: first to the words, then to the headings."""
    widths = _least_widths(table)
    unwrapped = []
    for column, cells in enumerate(table.columns()):
        indent = len(_INDENT) if column == 0 and cells else 0
        unwrapped.append(max(cell_len(table.header[column]), _widest(cells) + indent))
    spare = width - sum(widths) - _GAP * (len(widths) - 1)
    for _ in range(spare):
        too_narrow = [column for column in range(len(widths)) if widths[column] < unwrapped[column]]
        if not too_narrow:
            break
        neediest = min(too_narrow, key=lambda column: (column >= table.text_columns, widths[column]))
        widths[neediest] += 1
    return widths


def _grid(table: ReportTable, width: int) -> str:
    widths = _widths(table, width)
    grid = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for column, head in enumerate(table.header):
        heading = Text("\n".join(_lines(head, widths[column])))
        grid.add_column(heading, justify="left" if column < table.text_columns else "right", no_wrap=True)
    for row in table.rows:
        cells = []
        for column, words in enumerate(row.cells):
            indent = _INDENT if row.style == "sub" and column == 0 else ""
            cells.append(Text("\n".join(_lines(words, widths[column], indent))))
        grid.add_row(*cells)
    out = io.StringIO()
    room = 2 * sum(widths) + _GAP * len(widths)  # ample, so that Rich never crops
    rich.console.Console(
        file=out, width=room, height=25, color_system=None, force_jupyter=False, legacy_windows=False
    ).print(grid)
    return "\n".join(line.rstrip() for line in out.getvalue().splitlines())
