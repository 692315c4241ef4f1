"""A table with one filled questionnaire in each row, read into arrays of answers."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Words, sentences, suggest
from societal_lib.features.questionnaires.answers import (
    MissingCodes,
    Question,
    is_yes_or_no,
    offer_to_declare,
    read_answer,
    yes_no_codes,
)
from societal_lib.features.questionnaires.headers import Header, find_header
from societal_lib.features.questionnaires.people import find_id_column, label
from societal_lib.readers.tables.grid import Source, open_book
from societal_lib.readers.tables.records import MISSING, Record, check_row_length
from societal_lib.readers.text import fold

Rows = NDArray[np.bool_]  # for each row, whether something holds
_SUMMARY = re.compile(
    r"(total|sum|count|mean|average|median|minimum|maximum|standard deviation"
    r"|celkem|soucet|pocet|prumer|smerodatna odchylka)( ?\(.*\))?:?"
)
# How a survey tool marks the rows that its author made in trying the survey out, by the column's header.
_PREVIEW_MARKS = {
    "status": {"survey preview", "survey test", "preview"},
    "response type": {"survey preview", "survey test", "preview"},
    "distributionchannel": {"preview", "test"},
    "distribution channel": {"preview", "test"},
}


@dataclass(frozen=True)
class Reading:
    """What the user has said about the table.

    Attributes
    ----------
    sheet : the sheet of a workbook
    columns : the header of a question's column, or of "state" or "id"
    missing : the codes that stand for a missing answer
    yes_no : the codes for yes and for no, as in "1/2"
    """

    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    missing: Sequence[object] = ()
    yes_no: str | None = None

    @property
    def has_no_ids(self) -> bool:
        """Whether the user has said that each row is another person."""
        return self.columns.get("id", "").casefold() == "none"


@dataclass(frozen=True)
class Respondents:
    """The answers to every question. One that the table lacks is missing throughout, and not among `asked`."""

    questions: Sequence[Question]
    answers: Mapping[str, Array]
    records: Sequence[Record]
    header: Header
    codes: MissingCodes
    previews: Sequence[int]  # the rows of the grid that a survey tool marks as trials, which were left out

    @property
    def asked(self) -> set[str]:
        """The questions that the table has, and "id" and "state" where it has those."""
        return set(self.header.columns)

    def ids(self) -> list[str | None]:
        """The person in each row. A code for missing answers does not apply here, since a patient may be number 99."""
        return [label(record.text("id")) for record in self.records]

    def states(self) -> list[str | None]:
        """The health state in each row. Spellings that differ only in case or accents become the commonest one."""
        typed = []
        for record in self.records:
            text = record.text("state")
            typed.append(None if self.codes.cover("state", text) else label(text))
        spelling: dict[str, str] = {}
        for name, _ in Counter(filter(None, typed)).most_common():
            spelling.setdefault(fold(name), name)
        return [name and spelling[fold(name)] for name in typed]

    def row_number(self, index: int) -> int:
        """A row of the grid as a message names it: in a file from 1, and in a DataFrame from 0."""
        grid = self.header.grid
        return index + 1 if grid.file else index - grid.header_rows

    def rows(self) -> list[int]:
        return [self.row_number(record.index) for record in self.records]

    def refuse(self, impossible: Rows, code: str, **quoted: Array | str) -> None:
        """Name the first row whose answers cannot all be true. The message `code` may quote that row's answers."""
        positions = np.flatnonzero(impossible)
        if positions.size == 0:
            return
        first = int(positions[0])
        values = {name: value if isinstance(value, str) else float(value[first]) for name, value in quoted.items()}
        cause = sentences(Message(f"scores.impossible.{code}", **values), Message("scores.correct_the_row"))
        if positions.size > 1:
            cause = sentences(cause, Message("scores.rows_with_fault", count=positions.size))
        raise InputError(sentences(cause, self._offer_for_code_in(first)), place=self.records[first].place())

    def _offer_for_code_in(self, position: int) -> Words:
        for question in self.questions:
            answer = self.answers[question.name][position]
            if question.is_likely_code(answer):
                return offer_to_declare(question, f"{answer:g}")
        return ""


def read_respondents(source: Source, questions: Sequence[Question], reading: Reading) -> Respondents:
    """Find the table of answers in a file or a DataFrame, and read it."""
    codes = MissingCodes(reading.missing, questions)
    yes_no = yes_no_codes(reading.yes_no)
    book = open_book(source)
    header = find_header(book, reading.sheet, questions, _stated_columns(reading, questions))
    previews = _previews(header)
    if "id" not in reading.columns:
        id_column = find_id_column(header, _filled_rows(header, previews))
        if id_column is not None:
            header = replace(header, columns=header.columns | {"id": id_column})

    records = [Record(header.grid, row, header.columns) for row in _filled_rows(header, previews)]
    records = [record for record in records if not _is_summary(record, records, questions[0].name)]
    records = _without_footnotes(records)
    if not records:
        raise InputError(Message("scores.no_respondents"), place=book.place())
    by_row = []
    for record in records:
        by_row.append([read_answer(record, question, codes, yes_no) for question in questions])
    answers = {question.name: column for question, column in zip(questions, np.array(by_row).T, strict=True)}
    return Respondents(questions, answers, records, header, codes, sorted(previews))


def _stated_columns(reading: Reading, questions: Sequence[Question]) -> dict[str, str]:
    question_names = [question.name for question in questions]
    known = [*question_names, "state", "id"]
    for name in reading.columns:
        if name not in known:
            raise InputError(Message("scores.no_question", name=name, hint=suggest(name, known)), place="columns")
    stated = dict(reading.columns)
    if reading.has_no_ids:
        del stated["id"]
    not_states = [stated.get(name, name) for name in (*question_names, "id")]
    if "id" not in stated:
        not_states += ["respondent", "respondent id", "patient id", "id pacienta"]
    if "state" in stated and fold(stated["state"]) in map(fold, not_states):
        raise InputError(Message("scores.not_a_state_column", header=stated["state"]), place="by")
    return stated


def _filled_rows(header: Header, previews: set[int]) -> list[int]:
    """The rows under the header that hold something in its columns, but for previews and repeated header rows."""
    grid = header.grid
    width = max(len(grid.rows[row]) for row in (header.row, *header.extra_rows))

    def cells_of(row: int) -> list[str]:
        return [grid.text(row, column) for column in header.columns.values()]

    header_rows = [cells_of(row) for row in (header.row, *header.extra_rows)]
    rows = []
    for row in range(header.row + 1, len(grid.rows)):
        cells = cells_of(row)
        if cells not in header_rows and any(cell.casefold() not in MISSING for cell in cells):
            check_row_length(grid, row, width)
            rows.append(row)
    return [row for row in rows if row not in previews]


def _previews(header: Header) -> set[int]:
    """The rows that are marked as a preview or a test, as Qualtrics marks them."""
    grid = header.grid
    rows: set[int] = set()
    for column, text in enumerate(grid.texts(header.row)):
        marks = _PREVIEW_MARKS.get(fold(text))
        if marks:
            rows |= {row for row in range(header.row + 1, len(grid.rows)) if fold(grid.text(row, column)) in marks}
    return rows


def _is_summary(record: Record, records: list[Record], first_question: str) -> bool:
    """Whether a row is labelled as a total, a mean or the like. A health state may be called "Average" too."""
    cells = record.grid.texts(record.index)
    column = next(column for column, cell in enumerate(cells) if cell)
    if not _SUMMARY.fullmatch(fold(cells[column])):
        return False
    labels = list(filter(None, (other.grid.text(other.index, column) for other in records)))
    is_state = column == record.columns.get("state")
    if is_state and first_question not in record.columns:  # the HPQ need not ask who is employed
        return labels.count(cells[column]) == 1
    if column == record.columns.get("id") or not is_yes_or_no(record.text(first_question)):
        return True
    if is_state:
        return False
    return len(set(labels)) == len(labels)  # names of people, where those of states would repeat


def _without_footnotes(records: list[Record]) -> list[Record]:
    """Leave out last lines that are each a lone cell of several words, where an empty row stands above them."""
    for position in range(len(records) - 1, 0, -1):
        record = records[position]
        cells = list(filter(None, record.grid.texts(record.index)))
        if len(cells) > 1 or " " not in cells[0].strip():
            break
        if not any(record.grid.texts(record.index - 1)):
            return _without_footnotes(records[:position])
    return records
