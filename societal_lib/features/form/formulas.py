"""What the form's formulas need beyond the arithmetic of terms: logic, and sentences with figures in them."""

from collections.abc import Mapping
from functools import reduce
from string import Formatter
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from societal_lib.output.language import Language
from societal_lib.output.spreadsheet.terms import Operand, Term, Text, term, test, when

_LONGEST_LITERAL = 200  # Excel takes at most 255 characters between quotation marks


CellFormula = Term | Text


def spelt(text: str, value: ArrayLike) -> Term:
    """A function call or a name that is written out, with its value."""
    return Term(text, np.asarray(value, dtype=float))


def all_of(*conditions: Term) -> Term:
    values = [condition.value for condition in conditions]
    return spelt(f"AND({','.join(condition.text for condition in conditions)})", reduce(np.minimum, values))


def any_of(*conditions: Term) -> Term:
    values = [condition.value for condition in conditions]
    return spelt(f"OR({','.join(condition.text for condition in conditions)})", reduce(np.maximum, values))


def none_of(condition: Term) -> Term:
    return spelt(f"NOT({condition.text})", condition.value == 0)


def outside(number: Term, low: Operand, high: Operand) -> Term:
    return any_of(test(number, "<", low), test(number, ">", high))


def whole_part(number: Term) -> Term:
    return spelt(f"INT({number.text})", np.floor(number.value))


def is_odd(number: Term) -> Term:
    return spelt(f"ISODD({number.text})", number.value % 2 == 1)


def first_that_holds(cases: list[tuple[Term, Operand]], otherwise: Operand) -> Term:
    """Nested IFs: the value that goes with the first condition that holds."""
    result = term(otherwise)
    for condition, value in reversed(cases):
        result = when(condition, value, result)
    return result


def running(function: str, line: Term) -> Term:
    """SUM or PRODUCT of a line, from its first cell to the present one."""
    accumulate = np.cumsum if function == "SUM" else np.cumprod
    return spelt(f"{function}({line.at(0).text}:{line.text})", accumulate(line.value))


def first_with(line: Term, value: float) -> Term:
    """The position of a value in a line, counted from 1, or 0 if it is not there."""
    positions = np.flatnonzero(line.value == value)
    return spelt(f"IFERROR(MATCH({value},{line.whole().text},0),0)", positions[0] + 1 if positions.size else 0)


def whole(line: CellFormula) -> str:
    """All the cells of a line, in a formula."""
    return line.text.replace(":row»", ":all»")


def pick_text(line: Text, position: Operand) -> Text:
    """The text in one cell of a line, counted from 1."""
    position = term(position)
    return Text(f"INDEX({whole(line)},{position.text})", line.value[int(position.value) - 1])


def literal(words: str) -> Text:
    pieces = [words[start : start + _LONGEST_LITERAL] for start in range(0, len(words), _LONGEST_LITERAL)]
    quoted = ['"' + piece.replace('"', '""') + '"' for piece in pieces or [""]]
    return Text("&".join(quoted), words)


def joined(*parts: Text | str) -> Text:
    texts = [literal(part) if isinstance(part, str) else part for part in parts]
    return Text("&".join(part.text for part in texts), "".join(part.value for part in texts))


def either(condition: Term, yes: CellFormula | str, no: CellFormula | str) -> Text:
    """IF for one cell that may show words."""
    if_so = literal(yes) if isinstance(yes, str) else yes
    if_not = literal(no) if isinstance(no, str) else no
    chosen = if_so if condition.value else if_not
    return Text(f"IF({condition.text},{if_so.text},{if_not.text})", chosen.value)


def has_words(text: Text) -> Term:
    return spelt(f"(LEN({text.text})>0)", np.char.str_len(np.asarray(text.value, dtype=str)) > 0)


def sentence(t: Language, words: str, values: Mapping[str, Any]) -> Text:
    """An entry of the catalogue, in which the values that are formulas stay live."""
    parts: list[Text | str] = []
    for fixed_words, name, form, _ in Formatter().parse(words):
        if fixed_words:
            parts.append(fixed_words)
        if name is None:
            continue
        value = values[name]
        if isinstance(value, Term):
            parts.append(_figure(t, value, form or ""))
        elif isinstance(value, Text):
            parts.append(value)
        else:
            parts.append(t.fill(value, form or ""))
    return joined(*parts)


def _figure(t: Language, number: Term, form: str) -> Text:
    """A number in a sentence. TEXT is avoided, because its format codes differ between Czech and English Excel."""
    value = float(np.nan_to_num(number.value))
    if form.startswith("n"):
        digits = int(form[1:])
        return Text(f"FIXED({number.text},{digits})", t.number(value, digits))
    if form == "g":
        shown = f"{value:.4f}".rstrip("0").rstrip(".")  # a spreadsheet groups no thousands here
        return Text(f"ROUND({number.text},4)", shown.replace(".", ",") if t.code == "cs" else shown)
    return Text(f"({number.text})", f"{value:.0f}")  # a year or a row
