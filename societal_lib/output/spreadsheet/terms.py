"""Arithmetic that yields a spreadsheet formula and its value together, so that each formula can store its value.

A reference is written «place:part» until the layout is known. A value is one number, or one for each row, and it is
NaN wherever a spreadsheet would show an error.
"""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.output.document import printable

REFERENCE = re.compile(r"«(\d+):(\w+)»")
_SIGNED, _SUM, _PRODUCT, _POWER, _ATOM = range(5)  # how tightly a term binds
_MAX_DEPTH = 55  # of brackets, a little under Excel's limit
_MAX_LENGTH = 8000  # in characters, likewise
_REFERENCE_LENGTH = 40  # what a reference may grow by when it is written out
_NOISE = 1e-14  # a spreadsheet shows 15 digits, and may ignore a difference that is this share of a number
_SIGNS = {
    "<": np.less,
    "<=": np.less_equal,
    ">": np.greater,
    ">=": np.greater_equal,
    "=": np.equal,
    "<>": np.not_equal,
}


@dataclass(frozen=True, eq=False)
class Term:
    """A piece of a spreadsheet formula, with its value. Arithmetic on terms gives longer terms.

    `reads` holds the places of the input cells and tables that the term depends on, however indirectly.
    `rank` says how tightly it binds, and so whether it needs brackets inside another term.
    """

    text: str
    value: Array
    reads: frozenset[int] = frozenset()
    rank: int = _ATOM

    @property
    def varies(self) -> bool:
        """Whether it has a value for each row."""
        return self.value.ndim > 0

    def before(self) -> "Term":
        """The same term in the row above."""
        if not self.varies:
            return self
        return Term(self.text.replace(":row»", ":before»"), np.roll(self.value, 1), self.reads, self.rank)

    def at(self, row: int) -> "Term":
        """The same term in one fixed row."""
        if not self.varies:
            return self
        return Term(self.text.replace(":row»", f":{row}»"), np.asarray(self.value[row]), self.reads, self.rank)

    def whole(self) -> "Term":
        """A column as a range."""
        return Term(self.text.replace(":row»", ":all»"), self.value, self.reads)

    def __add__(self, other: "Operand") -> "Term":
        other = term(other)
        if self.text == "0":
            return other
        if other.text == "0":
            return self
        return _join(self, "+", other, _SUM, np.add)

    def __sub__(self, other: "Operand") -> "Term":
        other = term(other)
        if other.text == "0":
            return self
        return _join(self, "-", other, _SUM, np.subtract)

    def __mul__(self, other: "Operand") -> "Term":
        other = term(other)
        if self.text == "0" or other.text == "0":
            return ZERO
        if self.text == "1":
            return other
        if other.text == "1":
            return self
        return _join(self, "*", other, _PRODUCT, np.multiply)

    def __truediv__(self, other: "Operand") -> "Term":
        other = term(other)
        if other.text == "1":
            return self
        return _join(self, "/", other, _PRODUCT, np.divide)

    def __pow__(self, other: "Operand") -> "Term":
        other = term(other)
        power = _apply(f"{_bound(self, _ATOM)}^{_bound(other, _ATOM)}", np.power, self, other, rank=_POWER)
        if np.any((self.value == 0) & (other.value == 0)):  # 0^0 is an error in Excel
            return when(test(other, "=", 0), 1, power)
        return power

    def __neg__(self) -> "Term":
        return Term(f"-{_bound(self, _ATOM)}", np.asarray(-self.value), self.reads, _SIGNED)

    def __radd__(self, other: float) -> "Term":
        return term(other) + self

    def __rtruediv__(self, other: float) -> "Term":
        return term(other) / self

    def __rsub__(self, other: float) -> "Term":
        return term(other) - self

    def __rmul__(self, other: float) -> "Term":
        return term(other) * self


@dataclass(frozen=True, eq=False)
class Text:
    """A piece of a formula that may give words, with its value."""

    text: str
    value: Any


Operand = Term | float


def stored(value: Any) -> float | str:
    """A formula's value as the file keeps it."""
    if isinstance(value, str):
        return printable(value)
    return float(value) if math.isfinite(value) else "#NUM!"


def term(operand: Operand) -> Term:
    """A number as a term; a term as it is."""
    if isinstance(operand, Term):
        return operand
    number = float(operand)
    text = repr(number).removesuffix(".0").upper()
    return Term(text, np.asarray(number), rank=_SIGNED if number < 0 else _ATOM)


ZERO = term(0)
ONE = term(1)


def _bound(part: Term, rank: int) -> str:
    """A term's text, in brackets if it binds less tightly than `rank`."""
    return part.text if part.rank >= rank else f"({part.text})"


def _apply(text: str, calculate: Callable[..., Any], *parts: Term, rank: int = _ATOM, strict: bool = True) -> Term:
    """A new term, whose value is calculated from its parts. If it is `strict`, an error in any part is passed on."""
    with np.errstate(all="ignore"):
        value = np.asarray(calculate(*(part.value for part in parts)), dtype=float)
    is_sound = np.isfinite(value)
    if strict:
        for part in parts:
            is_sound = is_sound & ~np.isnan(part.value)
    reads = frozenset[int]().union(*(part.reads for part in parts))
    return Term(text, np.where(is_sound, value, np.nan), reads, rank)


def _join(left: Term, sign: str, right: Term, rank: int, calculate: Callable[..., Any]) -> Term:
    right_rank = rank + 1 if sign in "-/" else rank  # a-(b-c) needs its brackets, and a+(b+c) does not
    text = _bound(left, rank) + sign + _bound(right, right_rank)
    return _apply(text, calculate, left, right, rank=rank)


def _call(name: str, calculate: Callable[..., Any], *arguments: Operand, strict: bool = True) -> Term:
    parts = [term(argument) for argument in arguments]
    return _apply(f"{name}({','.join(part.text for part in parts)})", calculate, *parts, strict=strict)


def total(parts: Iterable[Term]) -> Term:
    """The parts added up, and 0 if there are none."""
    return sum(parts, ZERO)


def look_equal(left: Array, right: Array) -> Any:
    """Where a spreadsheet may take two numbers for equal, although their last digits differ."""
    return np.isclose(left, right, rtol=_NOISE, atol=0)


def test(left: Operand, sign: str, right: Operand) -> Term:
    """A comparison, for `when`. Its value is a spreadsheet's, which is not always Python's."""

    def holds(first: Array, second: Array) -> Any:
        return _SIGNS[sign](np.where(look_equal(first, second), second, first), second)

    left, right = term(left), term(right)
    return _apply(left.text + sign + right.text, holds, left, right, rank=_SIGNED)


def when(condition: Term, yes: Operand, no: Operand) -> Term:
    """IF, in which an error in the branch not taken does no harm."""

    def choose(holds: Array, if_so: Array, if_not: Array) -> Array:
        return np.where(np.isnan(holds), np.nan, np.where(holds, if_so, if_not))

    return _call("IF", choose, condition, yes, no, strict=False)


def ratio(top: Term, bottom: Term) -> Term:
    """top / bottom, and 0 where there is nothing to divide by."""
    return ZERO if top.text == "0" else when(test(bottom, ">", 0), top / bottom, 0)


def largest(*values: Operand) -> Term:
    return _call("MAX", lambda *arrays: reduce(np.maximum, arrays), *values)


def least(*values: Operand) -> Term:
    return _call("MIN", lambda *arrays: reduce(np.minimum, arrays), *values)


def exp(argument: Term) -> Term:
    return _call("EXP", np.exp, argument)


def log(argument: Term) -> Term:
    return _call("LN", np.log, argument)


def sqrt(argument: Term) -> Term:
    return _call("SQRT", np.sqrt, argument)


def normal_below(point: Term) -> Term:
    """The standard normal distribution function."""
    from scipy import special  # slow to load, so only where it is needed

    return _call("NORMSDIST", special.ndtr, point)


def gamma_below(point: Term, shape: Term) -> Term:
    """The distribution function of a gamma variable with the scale 1."""
    from scipy import special

    return _apply(f"GAMMADIST({point.text},{shape.text},1,TRUE)", special.gammainc, shape, point)


def gamma_above(point: Term, shape: Term) -> Term:
    """1 minus `gamma_below`. Its stored value keeps the digits below 1e-16, which a spreadsheet loses."""
    from scipy import special

    return _apply(f"1-{gamma_below(point, shape).text}", special.gammaincc, shape, point, rank=_SUM)


def absolute(argument: Term) -> Term:
    return _call("ABS", np.abs, argument)


def rounded(argument: Term, digits: int) -> Term:
    return _call("ROUND", lambda value, _: np.round(value, digits), argument, digits)


def position(wanted: Term, keys: Term, exact: bool = False) -> Term:
    """The row, counted from 1, of the last key that is not above the wanted one, or that equals it."""

    def find(value: Array, among: Array, _: Array) -> Array:
        row = np.searchsorted(among, value, side="right")
        is_found = (row > 0) & np.isfinite(value)
        if exact:
            is_found = is_found & (among[row - 1] == value)
        return np.where(is_found, row, np.nan)

    return _call("MATCH", find, wanted, keys.whole(), 0 if exact else 1, strict=False)


def pick(values: Term, row: Term) -> Term:
    """The value of a column in a row that `position` found."""

    def find(among: Array, rows: Array) -> Array:
        index = np.nan_to_num(rows, nan=1).astype(int) - 1
        return np.where(np.isnan(rows), np.nan, among[index])

    return _call("INDEX", find, values.whole(), row, strict=False)


def down(name: str, *columns: Term) -> Term:
    """SUM, SUMPRODUCT, MIN or MAX over whole columns."""
    summarise: Callable[..., Any] = {"MIN": np.min, "MAX": np.max}.get(name, np.sum)
    ranges = [column.whole() for column in columns]
    return _call(name, lambda *values: summarise(np.prod(values, axis=0)), *ranges, strict=False)


def agrees(formula: Term, expected: Array, first_row: int = 0, slack: float = 1e-11) -> bool:
    """Whether a formula gives the library's values, and is short and shallow enough for Excel.

    `slack` is a difference that does not matter, however small the values are.
    """
    if not fits_excel(formula.text):
        return False
    value = formula.value[first_row:] if formula.varies else formula.value
    return bool(np.allclose(value, expected, rtol=1e-9, atol=slack + 1e-11 * np.abs(expected).max()))


def fits_excel(text: str) -> bool:
    """Whether a formula is short and shallow enough."""
    steps = [1 if bracket == "(" else -1 for bracket in re.findall("[()]", text)]
    depth = np.cumsum(steps).max(initial=0)
    length = len(text) + _REFERENCE_LENGTH * text.count("«")
    return bool(depth <= _MAX_DEPTH and length <= _MAX_LENGTH)
