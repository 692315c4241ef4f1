"""Words and numbers in Czech and English.

The catalogue of a language is made of the files `wording/TOPIC.<code>.toml`, which lie in the folders that use them.
Errors are in those whose names begin with "errors". A placeholder in an entry takes a format:

    {x:n0} {x:n2}         a number with so many decimals      {x:g}      with as few as it needs
    {x:p1} {x:p}          per cent, likewise                  {x:years}  1 rok, 3 roky, 30 let
    {x:money} {x:money2}  with the currency                   {x:big}    CZK 2.18 million

An entry may quote keys of the analysis file in backticks, and a warning tells the analyst what to do. An assessor's
document does neither: see `wording_for_assessor`.

A list is joined. The spaces inside a number, and before its unit, do not break.
"""

import math
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from decimal import ROUND_HALF_UP, Context, Decimal
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any

from societal_lib.core.errors import InputError, Message, Note
from societal_lib.core.numerals import plural_form

PACKAGE = Path(__file__).parents[1]
LANGUAGES = ("cs", "en")
DASH = "–"
MILLION = 1e6
_MARKS = {"en": str.maketrans({"-": "−"}), "cs": str.maketrans({"-": "−", ",": "\u00a0", ".": ","})}
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)  # halves round as they do in a spreadsheet
_FORMAT = re.compile(r"(n|g|p|money|big|years)(\d*)")
_SENTENCE_BREAK = re.compile(r"(?<=\.) (?=[^a-zá-ž\d(])")
_BIG_UNITS = (  # the name, the size, and the least amount that would be rounded up to it
    ("trillion", 1e12, 1e12 * (1 - 5e-6)),
    ("billion", 1e9, 1e9 * (1 - 5e-6)),
    ("million", 1e6, 1e6 * (1 - 5e-7)),
)
_default = "en"


@dataclass(frozen=True)
class Language:
    """Words catalogue entries and numbers. By convention an instance is called `t`."""

    code: str
    currency: str = "CZK"
    # For an assessor, who has never seen the analysis file: the words that stand in place of one of its keys.
    name_of_key: Callable[[str], str] | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        if self.code not in LANGUAGES:
            raise InputError(Message("output.no_such_language", code=str(self.code)))

    def __call__(self, key: str, /, **values: Any) -> str:
        """The entry `key`, with its placeholders filled."""
        if self.name_of_key is None:
            return self._filled(_entry(key, self.code), values)
        pieces = []
        for position, piece in enumerate(wording_for_assessor(key, self.code).split("`")):  # prose and keys take turns
            words = self._filled(piece, values)
            pieces.append(self.name_of_key(words) if position % 2 else words)
        return "".join(pieces)

    @property
    def for_assessor(self) -> bool:
        return self.name_of_key is not None

    def _filled(self, entry: str, values: dict[str, Any]) -> str:
        pieces = []
        for words, name, form, _ in Formatter().parse(entry):
            pieces.append(words)
            if name is not None:
                pieces.append(self.fill(values[name], form or ""))
        return "".join(pieces)

    def note(self, note: Note) -> str:
        """A warning in words."""
        return self(f"warning.{note.code}", **note.values)

    def message(self, message: Message) -> str:
        """An error, or a piece of one, in words."""
        return self(f"error.{message.code}", **message.values)

    def knows(self, key: str) -> bool:
        """Whether the catalogue has this entry."""
        return key in catalogue(self.code)

    @property
    def unit(self) -> str:
        """The currency as it is written beside a number: Kč, CZK, $."""
        return _symbol(self.currency, self.code)

    def number(self, x: float | None, digits: int | None = 0) -> str:
        """`x` with `digits` decimals, or with as few as it needs. A missing number is a dash."""
        if x is None or math.isnan(x):
            return DASH
        if math.isinf(x):
            return "∞" if x > 0 else "−∞"
        if digits is None:
            digits = _decimals_needed(x)
        rounded = _ROUNDING.quantize(Decimal(f"{x:.15g}"), Decimal(1).scaleb(-int(digits)))
        if rounded == 0:
            rounded = abs(rounded)  # never −0
        return f"{rounded:,f}".translate(_MARKS[self.code])

    def percent(self, x: float | None, digits: int | None = None) -> str:
        """A share as per cent: 0.03 is 3%."""
        number = self.number(None if x is None else 100 * x, digits)
        return number if number == DASH else self("number.percent", x=number)

    def money(self, x: float | None, digits: int | None = 0) -> str:
        """An amount with its currency."""
        return self._priced(self.number(x, digits))

    def big(self, x: float | None, beside: float = 0) -> str:
        """An amount in millions, billions or trillions, to two decimals at most; a smaller one in full.

        `beside` a larger amount it takes that one's unit and keeps both decimals, unless they could not show it.
        """
        if x is None or not math.isfinite(x):
            return self.money(x)
        for name, size, least in _BIG_UNITS:
            if max(abs(x), abs(beside)) >= least and abs(x) >= size / 100:
                number = self.number(x / size, 2)
                if not beside:
                    number = number.rstrip("0").rstrip(".,")
                return self._priced(self(f"number.{name}", x=number))
        return self.money(x)

    def years(self, x: float | None) -> str:
        """A number of years, to two decimals at most, with the right plural."""
        if x is None or not math.isfinite(x):
            return self.number(x)
        return self.length_of_time(round(float(x), 2), "years")

    def length_of_time(self, count: float, unit: str) -> str:
        """So many "years", "months", "weeks" or "days"."""
        return self(f"number.{unit}.{plural_form(count)}", x=self.number(count, None))

    def _priced(self, number: str) -> str:
        """A worded number with the currency: after it in Czech, and between the sign and the digits in English."""
        if number == DASH or not self.currency:
            return number
        if self.code == "cs":
            return f"{number}\u00a0{self.unit}"
        sign = "−" if number.startswith("−") else ""
        gap = "\u00a0" if self.unit[-1:].isalpha() else ""
        return f"{sign}{self.unit}{gap}{number.removeprefix('−')}"

    def fill(self, value: Any, form: str) -> str:
        """The words for one placeholder."""
        if isinstance(value, str):
            return value
        if isinstance(value, Note):
            return self.note(value)
        if isinstance(value, Message):
            return self.message(value)
        if isinstance(value, list | tuple):
            has_numbers = any(not isinstance(item, str | Message) for item in value)
            separator = "; " if has_numbers and self.code == "cs" else ", "  # Czech numbers hold commas
            return separator.join(self.fill(item, form) for item in value)
        if form:
            return self._formatted(value, form)
        if value is None or isinstance(value, float):
            return self.number(value, None)
        return str(value)  # a whole number without a format is a year or a line, and is not grouped

    def _formatted(self, number: float | None, form: str) -> str:
        match = _FORMAT.fullmatch(form)
        if match is None:
            raise KeyError(f"no such format: {form}")
        kind = match[1]
        digits = int(match[2]) if match[2] else None
        if kind == "money":
            return self.money(number, digits or 0)
        if kind == "big":
            return self.big(number)
        if kind == "years":
            return self.years(number)
        if kind == "p":
            return self.percent(number, digits)
        return self.number(number, digits)


def set_language(code: str) -> None:
    """Choose the language of tables, figures, numbers, reports and errors. Until you choose, it is English.

    Parameters
    ----------
    code : str
        "cs" for Czech, or "en" for English.

    Examples
    --------
    >>> sl.set_language("cs")
    >>> nb.number(0.6796, 4)
    '0,6796'
    >>> sl.set_language("en")
    """
    global _default
    _default = Language(code).code


def current_language() -> str:
    """The code of the language that applies where none is given."""
    return _default


def _in_current_language(message: Message) -> str:
    return Language(current_language()).message(message)


Message.in_words = _in_current_language


def _entry(key: str, code: str) -> str:
    return error_catalogue(code)[key] if key.startswith("error.") else catalogue(code)[key]


@cache
def wording_for_assessor(key: str, code: str) -> str:
    """An entry as an assessor reads it: its twin under `assessor.`, if it has one.

    Otherwise a warning keeps its first sentence, which states the finding, and any other entry loses the sentences
    that quote a key. A key that is still quoted then gives way to the name of its input.
    """
    twin = catalogue(code).get(f"assessor.{key}")
    if twin is not None:
        return twin
    first, *others = _SENTENCE_BREAK.split(_entry(key, code))
    if key.startswith("warning."):
        return first
    return " ".join([first, *(sentence for sentence in others if "`" not in sentence)])


@cache
def catalogue(code: str) -> dict[str, str]:
    """Every entry of a language but its errors, by its dotted key."""
    return _entries(file for file in _wording_files(code) if not file.name.startswith("errors"))


@cache
def error_catalogue(code: str) -> dict[str, str]:
    """The errors of a language. They stand apart because most runs never need them."""
    return _entries(file for file in _wording_files(code) if file.name.startswith("errors"))


def _wording_files(code: str) -> list[Path]:
    return sorted([*PACKAGE.glob(f"*/wording/*.{code}.toml"), *PACKAGE.glob(f"*/*/wording/*.{code}.toml")])


def _entries(files: Iterable[Path]) -> dict[str, str]:
    entries: dict[str, str] = {}
    for file in files:
        for key, words in _flat(tomllib.loads(file.read_text(encoding="utf-8"))):
            if key in entries:
                raise KeyError(f"{key} is defined twice, the second time in {file}")
            entries[key] = words
    return entries


def _flat(table: dict[str, Any], prefix: str = "") -> Iterator[tuple[str, str]]:
    for key, value in table.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{key}.")
        else:
            yield prefix + key, value


def _decimals_needed(x: float) -> int:
    """Decimals enough for a typed number in full, and for six significant digits of a computed one."""
    typed = Decimal(f"{x:.14g}").normalize()
    shown = typed if len(typed.as_tuple().digits) <= 11 else Decimal(f"{x:.6g}").normalize()
    return min(15, max(0, -int(shown.as_tuple().exponent)))


@cache
def _symbol(currency: str, code: str) -> str:
    if code == "cs":  # Czech prose names foreign currencies by their codes
        return "Kč" if currency == "CZK" else currency
    from babel.numbers import get_currency_symbol

    return get_currency_symbol(currency, code)
