"""Any table by age as a list of figures, each of which knows its cell and what the table says of it.

What a row, a column or a title says is kept twice. *Tags* are in this library's words: age, sex, year, country,
measure, indicator and header. *Labels* are the table's own, such as {"citizen": "NAT"}, and `where` chooses by them.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from societal_lib.core.errors import InputError, Message, Words
from societal_lib.readers.statistics.ages import Age
from societal_lib.readers.statistics.words import measure_of, sex_of, year_of
from societal_lib.readers.tables.grid import Grid
from societal_lib.readers.tables.records import MISSING

Tags = dict[str, str]
_FLAGGED = re.compile(r"(-?\d+(?:\.\d+)?) *[a-z@]{0,4}")  # Eurostat's flags follow the figure


@dataclass(frozen=True)
class Strip:
    """A row or a column of figures."""

    index: int
    tags: Tags
    labels: Tags = field(default_factory=dict)


@dataclass(eq=False)
class AgeTable:
    """The figures of one sheet. They stand where its rows and its columns cross."""

    grid: Grid
    title: list[str] = field(default_factory=list)  # the texts above the table
    rows: list[Strip] = field(default_factory=list)
    columns: list[Strip] = field(default_factory=list)
    ages: dict[str, Age] = field(default_factory=dict)  # by their text
    age_columns: list[int] = field(default_factory=list)  # none, where the ages are in the tags
    stated: dict[str, int] = field(default_factory=dict)  # the columns that the user named, by their key
    label_names: Tags = field(default_factory=dict)  # by the letter of their column
    has_flags: bool = False
    left_out: int | None = None  # a row of figures at the table's edge that has no age

    @property
    def file_name(self) -> str:
        return Path(self.grid.file).name or "DataFrame"

    def values_of(self, tag: str) -> set[str]:
        return {strip.tags[tag] for strip in self.rows + self.columns if strip.tags.get(tag)}

    def age_column_of(self, column: int) -> int:
        """Where tables stand side by side, each has its own ages on its left."""
        return max((left for left in self.age_columns if left < column), default=self.age_columns[0])

    def figures(self, chosen: Tags) -> Iterator["AgeFigure"]:
        """Those whose tags do not differ from the chosen ones."""
        rows = _agreeing(self.rows, chosen)
        for column in _agreeing(self.columns, chosen):
            age_column = self.age_column_of(column.index) if self.age_columns else -1
            for row in rows:
                tags = row.tags | column.tags
                age = tags.setdefault("age", self.grid.text(row.index, age_column))
                if age in self.ages:
                    yield AgeFigure(self, row.index, column.index, self.ages[age], tags, row.labels | column.labels)


def _agreeing(strips: list[Strip], chosen: Tags) -> list[Strip]:
    for tag, value in chosen.items():
        strips = [strip for strip in strips if strip.tags.get(tag, value) == value]
    return strips


@dataclass(frozen=True, eq=False)
class AgeFigure:
    """One cell of a table by age."""

    table: AgeTable
    row: int
    column: int
    age: Age
    tags: Mapping[str, str]
    labels: Mapping[str, str]

    @property
    def place(self) -> Words:
        return self.table.grid.place(self.row, self.column)

    @property
    def short_place(self) -> Words:
        return self.table.grid.short_place(self.row, self.column)

    @property
    def text(self) -> str:
        return self.table.grid.text(self.row, self.column)

    @property
    def is_missing(self) -> bool:
        return is_missing(self.text)

    def value(self) -> float:
        """The cell's number. Anything else is refused."""
        flagged = _FLAGGED.fullmatch(self.text) if self.table.has_flags else None
        if flagged:
            return float(flagged[1])
        if self.is_missing and self.text:
            raise InputError(Message("statistics.figure_missing", age=self.age[0], text=self.text), place=self.place)
        return self.table.grid.number(self.row, self.column)


def numbers_by_age(figures: Sequence[AgeFigure]) -> dict[float, float]:
    """The first readable number at each age, in order of age: enough to judge what a series looks like."""
    numbers: dict[float, float] = {}
    for figure in figures:
        if figure.age[0] not in numbers and not figure.is_missing:
            try:
                numbers[figure.age[0]] = figure.value()
            except InputError:
                continue
    return dict(sorted(numbers.items()))


def is_missing(text: str) -> bool:
    return text.casefold() in MISSING or text.startswith(":")


def tag_for(role: str | None, text: str) -> Tags:
    """What a text means in a column, or a row of headers, that has this role."""
    if not role or not text:
        return {}
    if role == "sex":
        return {"sex": sex_of(text) or "unknown"}
    if role == "year":
        return {"year": year_of(text) or text}
    if role == "measure":
        measure = measure_of(text)
        return {"indicator": text, "measure": measure} if measure else {"indicator": text}
    return {role: text}


def content_of(grid: Grid, rows: Sequence[int], column: int) -> str:
    """Whether a column holds "figures", "words" or "nothing" in these rows, judged by its first filled cells."""
    numbers = others = 0
    has_marks = False
    for row in rows:
        text = grid.text(row, column)
        if is_missing(text):
            has_marks = has_marks or bool(text)
        elif grid.is_number(row, column) or grid.is_fault(row, column):
            numbers += 1
        else:
            others += 1
        if numbers + others == 30:
            break
    if others > numbers:
        return "words"
    return "figures" if numbers or has_marks else "nothing"


def has_figures(grid: Grid, row: int, after: int = -1) -> bool:
    """Whether a row holds a number that is no year, to the right of a column."""
    for column, text in enumerate(grid.texts(row)):
        if column > after and grid.is_number(row, column) and not year_of(text):
            return True
    return False
