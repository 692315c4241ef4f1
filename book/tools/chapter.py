"""What a stored chapter lends to the course: its numbers, figures, tables and exercises, and its length."""

import base64
import re
from dataclasses import dataclass
from functools import cache, cached_property

import nbformat
from bs4 import BeautifulSoup

from book.tools.cells import for_readers
from book.tools.contents import BOOK, chapters
from book.tools.plain import ROLE, glued

PIPE_TABLE = re.compile(r"(?:^\|.*\|$\n?)+", re.MULTILINE)
CAPTION = re.compile(r"\{caption\}\n:name: (?P<label>\S+)\n:alt: (?P<alt>.+)")
EXERCISE = re.compile(
    r"^(?P<fence>[`:]{3,})\{exercise\} *(?P<title>[^\n]*)\n:label: (?P<label>\S+)\n(?P<task>.*?)^(?P=fence)$"
    r".*?\{solution-start\}.*?^[`:]{3,}$(?P<solution>.*?)^[`:]{3,}\{solution-end\}",
    re.MULTILINE | re.DOTALL,
)
CODE = re.compile(r"<code-cell>(.*?)<prints>(.*?)</code-cell>", re.DOTALL)


class CourseError(Exception):
    """A slide or a plan names something that the book does not have."""


@dataclass(frozen=True)
class Picture:
    png: bytes
    alt: str


@dataclass(frozen=True)
class Table:
    """The first row is the header. A cell's text is MyST, as a chapter's prose is."""

    caption: str
    rows: list[list[str]]


@dataclass(frozen=True)
class Exercise:
    label: str
    chapter: str
    title: str
    task: str
    whole_solution: str  # with its cells of code, marked as `CODE` finds them

    @property
    def solution(self) -> str:
        """Its prose alone."""
        return CODE.sub("", self.whole_solution).strip()

    @property
    def lines_of_code(self) -> int:
        """In the solution, without comments."""
        code = "\n".join(source for source, _ in CODE.findall(self.whole_solution))
        return len(re.findall(r"(?m)^ *[^#\s]", code))


def count_words(text: str) -> int:
    """A number, a link or a citation counts as one word."""
    return len(re.findall(r"\S*\w\S*", ROLE.sub("word", text)))


def printed(cell: nbformat.NotebookNode) -> str:
    """What a cell of code shows, as plain text and without its figures."""
    pieces = []
    for output in cell.get("outputs", []):
        if output.output_type == "stream":
            pieces.append(output.text.rstrip())
        elif "image/png" not in output.data:
            pieces.append(output.data.get("text/plain", ""))
    return "\n".join(pieces)


def pipe_table(text: str) -> Table:
    rows = []
    for line in text.strip().splitlines():
        if not re.fullmatch(r"[|: -]+", line) or "-" not in line:
            rows.append([cell.strip() for cell in line[1:-1].split("|")])
    return Table("", rows)


def html_tables(html: str) -> list[Table]:
    tables = []
    for table in BeautifulSoup(html, "html.parser").select("table"):
        rows = []
        for row in table.select("tr"):
            kinds = row.get_attribute_list("class")
            cells = [cell.get_text() for cell in row.select("th, td")]
            if "sl-total" in kinds:
                cells = [f"**{cell}**" if cell else "" for cell in cells]
            if "sl-sub" in kinds:
                cells[0] = "\N{EM SPACE}" + cells[0]
            rows.append(cells)
        tables.append(Table(table.caption.get_text() if table.caption else "", rows))
    return tables


class Chapter:
    def __init__(self, name: str, language: str) -> None:
        path = BOOK / language / f"{name}.ipynb"
        if not path.exists():
            raise CourseError(f"the book has no chapter {name}")
        self.name = name
        self.notebook = nbformat.read(path, as_version=4)
        self.cells = for_readers(self.notebook.cells)
        self.numbers = glued(self.notebook)

    @cached_property
    def text(self) -> str:
        """All that a reader gets, with each cell of code and what it prints between marks."""
        pieces = []
        for cell in self.cells:
            is_code = cell.cell_type == "code"
            pieces.append(f"<code-cell>{cell.source}<prints>{printed(cell)}</code-cell>" if is_code else cell.source)
        return "\n\n".join(pieces)

    @property
    def title(self) -> str:
        return str(re.findall(r"(?m)^# (.+)", self.text)[0])

    @property
    def words(self) -> int:
        """The length of the prose, without the exercises."""
        return count_words(CODE.sub("", EXERCISE.sub("", self.text)))

    @cached_property
    def exercises(self) -> dict[str, Exercise]:
        exercises = {}
        for match in EXERCISE.finditer(self.text):
            exercises[match["label"]] = Exercise(
                label=match["label"],
                chapter=self.name,
                title=match["title"],
                task=match["task"].strip(),
                whole_solution=match["solution"],
            )
        return exercises

    @cached_property
    def tables(self) -> list[Table]:
        """Those typed in the prose and those that the cells show, in their order."""
        tables = []
        for cell in self.cells:
            if cell.cell_type == "markdown":
                tables += [pipe_table(text) for text in PIPE_TABLE.findall(cell.source)]
            for output in cell.get("outputs", []):
                tables += html_tables(output.get("data", {}).get("text/html", ""))
        return tables

    def number(self, name: str) -> str:
        if name not in self.numbers:
            raise CourseError(f"the chapter {self.name} glues no number {name}")
        return self.numbers[name]

    def picture(self, label: str) -> Picture:
        """The last picture above the caption with this label."""
        png = ""
        for cell in self.cells:
            for output in cell.get("outputs", []):
                png = output.get("data", {}).get("image/png", png)
            for caption in CAPTION.finditer(cell.source):
                if caption["label"] == label:
                    return Picture(base64.b64decode(png), caption["alt"])
        raise CourseError(f"the chapter {self.name} has no figure {label}")

    def table(self, words: str) -> Table:
        """The first table that has these words in its caption, or in its header as `One | Two`."""
        for table in self.tables:
            if words in f"{table.caption} {' | '.join(table.rows[0])}".replace("\N{NO-BREAK SPACE}", " "):
                return table
        raise CourseError(f"the chapter {self.name} has no table headed {words}")


@cache
def chapter(name: str, language: str) -> Chapter:
    return Chapter(name, language)


def exercise(label: str, language: str) -> Exercise:
    """An exercise's label begins with the name of its chapter."""
    for name in chapters():
        if label.startswith(f"{name}-") and label in chapter(name, language).exercises:
            return chapter(name, language).exercises[label]
    raise CourseError(f"the book has no exercise {label}")
