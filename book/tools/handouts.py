"""A page's cells that are tagged `handout`, as one HTML file to print. Of a cell of code, only the result is shown."""

import copy
import html
import re
from typing import Literal

from markdown_it import MarkdownIt
from nbformat import NotebookNode

from book.tools.build import render
from book.tools.cells import is_removed
from book.tools.contents import tie, wording
from book.tools.plain import Plain

# Each handout's file, and the page that it comes from
HANDOUTS = {"case": "course", "without-python": "without-python"}


def from_markdown(text: str) -> str:
    return str(MarkdownIt("commonmark").enable("table").render(text))


def sheet(body: str, language: str, **options: bool) -> str:
    """A whole page around this HTML, whose first heading is its title."""
    title = re.findall(r"<h\d>(.*?)</h\d>", body)[0]
    return render("handout.html", language=language, words=wording(language), title=title, body=body, **options)


def as_html(cell: NotebookNode, language: str) -> str:
    if cell.cell_type == "markdown":
        return from_markdown(tie(cell.source, language))
    pieces = []
    for output in cell.outputs:
        if output.output_type == "stream":
            pieces.append(f"<pre>{html.escape(output.text)}</pre>")
        else:
            pieces.append(output.data["text/html"])
    return "\n".join(pieces)


def handout(name: str, source: NotebookNode, plain: Plain, solutions: Literal["none", "all"]) -> str:
    chosen = copy.copy(source)
    chosen.cells = [cell for cell in source.cells if is_removed(cell) or "handout" in cell.metadata.get("tags", [])]
    cells = plain.notebook(chosen, solutions).cells
    body = "\n".join(as_html(cell, plain.language) for cell in cells)
    with_grid = name == "case" and solutions == "none"
    return sheet(body, plain.language, with_answers=solutions == "all", with_grid=with_grid)
