"""A question, the codes that stand for a missing answer, and the reading of one answer.

An answer is a number. NaN is a missing answer, 1 is yes and 0 is no.
"""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from societal_lib.core.errors import InputError, Message, Words, cause_of, sentences, suggest
from societal_lib.core.numerals import parse_number
from societal_lib.readers.tables.records import MISSING, Record
from societal_lib.readers.text import fold

_YES = frozenset({1, "yes", "y", "ano", "a", "true", "pravda"})
_NO = frozenset({0, "no", "n", "ne", "false", "nepravda"})
NO_ANSWER = MISSING | {"{question_not_shown}"}  # the last is LimeSurvey's mark of a skipped question
TOP_RATING = 10
_NINES = (99, 999, 9999, 99999)
_CODES = (77, 88, 97, 98, 666, 777, 888, 996, 997, 998, 7777, 8888, 9996, 9997, 9998)
_LABELLED_RATING = re.compile(r"(\d\d?)\s*[-–=:(]\s*[^\W\d]\D*")  # an end of a scale, as in "0 - no effect"


@dataclass(frozen=True)
class Question:
    """A column of answers: numbers from 0 to `highest`, or yes and no where there is no `highest`.

    `usual` is the most that an ordinary answer reaches, where that is less than `highest`.
    """

    name: str
    highest: float | None = None
    required: bool = True
    usual: float | None = None

    def is_ordinary(self, number: float) -> bool:
        """Whether a number is an everyday answer to this question."""
        return 0 <= number <= (self.usual or self.highest or 1) and number not in _NINES

    def is_likely_code(self, number: float) -> bool:
        """Whether a number is one that questionnaires use for a missing answer, and no everyday answer here."""
        if self.is_ordinary(number):
            return False
        return number < 0 or number in (7, 8, 9) or number in _NINES or number in _CODES


class MissingCodes:
    """The codes that the user has declared: `99` for every column, or `q1=9` for one.

    The code `none` says that the table has no further codes, so that unusual answers are taken as they stand.
    """

    def __init__(self, declared: Iterable[object], questions: Sequence[Question]) -> None:
        self.are_complete = False
        self.everywhere: set[float | str] = set()
        self.by_column: dict[str, set[float | str]] = {question.name: set() for question in questions}
        self.by_column["state"] = set()
        for entry in declared:
            self._add(str(entry).strip())

    def _add(self, entry: str) -> None:
        column, equals, code = entry.partition("=")
        column = column.strip().casefold()
        if entry.casefold() == "none":
            self.are_complete = True
        elif equals and column in self.by_column:
            self.by_column[column].add(_declared_code(code))
        elif equals and column.isidentifier():
            hint = suggest(column, self.by_column)
            raise InputError(Message("scores.no_question", name=column, hint=hint), place="missing")
        else:
            self.everywhere.add(_declared_code(entry))

    def cover(self, column: str, text: str) -> bool:
        """Whether a cell of this column holds a declared code."""
        if not self.everywhere and not self.by_column[column]:
            return False
        code = as_code(text)
        return code in self.everywhere or code in self.by_column[column]


def _declared_code(text: str) -> float | str:
    if re.fullmatch(r"-?\d+(?:[,;] ?-?\d+)+", text):  # 98,99 would be read as one number
        options = [f"--missing {code}" for code in re.findall(r"-?\d+", text)]
        raise InputError(Message("scores.several_codes", text=text, options=" ".join(options)), place="missing")
    return as_code(text)


def as_code(text: str) -> float | str:
    """A cell in the form in which codes are compared, so that 99, 99.0 and 99,0 are the same."""
    for decimal_mark in ",.":
        number = parse_number(text, decimal_mark)
        if number is not None:
            return number
    return fold(text)


def yes_no_codes(stated: str | None) -> list[float | str]:
    """The codes for yes and for no, from a text such as `1/2`."""
    if stated is None:
        return []
    codes = [as_code(part.strip()) for part in re.split("[/,;]", stated)]
    if len(codes) != 2 or codes[0] == codes[1] or "" in codes:
        raise InputError(Message("scores.two_codes", text=stated), place="yes_no")
    return codes


def declaration(question: Question, text: str) -> str:
    """What to give `--missing` for a code. A small number is declared for one column, as others may need it."""
    code = as_code(text)
    if isinstance(code, str):
        return f"{question.name}={text}" if "=" in text else text
    if 0 <= code <= TOP_RATING:
        return f"{question.name}={code:g}"
    return f"{code:g}"


def typed(option: str, value: str) -> str:
    """An option of the command as it must be typed, on Windows and elsewhere."""
    if re.fullmatch(r"[\w.=-]+", value):
        return f"{option} {value}"
    escaped = value.replace('"', '\\"')
    return f'{option} "{escaped}"'


def offer_to_declare(question: Question, text: str) -> Message:
    """The sentence that tells how to declare a cell's content as a code."""
    code = declaration(question, text)
    return Message("scores.declare_code", text=text, option=typed("--missing", code), argument=repr([code]))


def is_yes_or_no(text: str) -> bool:
    """Whether a cell says yes or no, in a word or as 1 or 0. SPSS writes these as 1.00 and .00."""
    return as_code(text) in _YES | _NO and "%" not in text


def is_answer(text: str) -> bool:
    """Whether a cell could be somebody's answer to some question, and so is no header."""
    is_number = not isinstance(as_code(text), str)
    return is_number or is_yes_or_no(text) or bool(_LABELLED_RATING.fullmatch(text))


def read_answer(record: Record, question: Question, codes: MissingCodes, yes_no: Sequence[float | str] = ()) -> float:
    """One respondent's answer to one question. Anything that the question cannot have for an answer is refused.

    `yes_no` holds the codes for yes and for no, where the user has stated them.
    """
    text = record.text(question.name)
    if text.casefold() in NO_ANSWER or codes.cover(question.name, text):
        return np.nan
    if question.highest is None:
        return _read_yes_or_no(record, question, yes_no)

    labelled = _LABELLED_RATING.fullmatch(text) if question.highest == TOP_RATING else None
    try:
        number = float(labelled[1]) if labelled else record.number(question.name)
    except InputError as error:
        cause = sentences(cause_of(error), _offer_if_code(question, text))
        raise InputError(cause, place=record.place(question.name)) from None
    if number is None or not 0 <= number <= question.highest or "%" in text:
        raise _refusal(record, question, Message("scores.write_a_number", highest=question.highest))
    return number


def _read_yes_or_no(record: Record, question: Question, yes_no: Sequence[float | str]) -> float:
    text = record.text(question.name)
    code = as_code(text)
    if code in yes_no:
        return 1.0 if code == yes_no[0] else 0.0
    if yes_no and not isinstance(code, str):
        raise _refusal(record, question, Message("scores.neither_yes_nor_no"))
    if is_yes_or_no(text):
        return 1.0 if code in _YES else 0.0
    cure: Words = Message("scores.write_yes_or_no")
    if code == 2:
        cure = sentences(cure, Message("scores.state_yes_no"))
    raise _refusal(record, question, cure)


def _refusal(record: Record, question: Question, cure: Words) -> InputError:
    text = record.text(question.name)
    if record.grid.file:
        cause = Message("scores.bad_answer_in_row", question=question.name, row=record.row, text=text[:60])
    else:
        cause = Message("scores.bad_answer", question=question.name, text=text[:60])
    return InputError(sentences(cause, cure, _offer_if_code(question, text)), place=record.place(question.name))


def _offer_if_code(question: Question, text: str) -> Words:
    """Words such as "Don't know" may be a code. A 2 for no, or a rating of 11, is a mistake of another kind."""
    code = as_code(text)
    if isinstance(code, str):
        may_be_code = len(text) <= 60 and not re.search(r"[\d$`\\]", text)
    else:
        may_be_code = question.is_likely_code(code)
    return offer_to_declare(question, text) if may_be_code else ""
