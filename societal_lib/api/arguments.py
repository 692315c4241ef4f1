"""Checks of the arguments of public functions. An error names the argument."""

import re
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Words, sentences
from societal_lib.core.numerals import parse_number
from societal_lib.core.population.bands import Bands

FIRST_YEAR = 1900
LAST_YEAR = 2200
_DEGREES = {"I": 1, "II": 2, "III": 3}


def number(name: str, value: Any, highest: float = np.inf, *, zero: bool = True) -> float:
    """An argument as a finite number from 0 to `highest`. It may be typed as in an analysis file ("20 %")."""
    amount = _as_float(value)
    if not np.isfinite(amount):
        raise InputError(Message("api.not_a_number", value=repr(value)), place=name)
    typed = f"{amount:g}"
    if amount <= 0 and not zero:
        raise InputError(Message("api.not_above_zero", value=typed), place=name)
    if amount < 0:
        raise InputError(Message("api.negative", value=typed), place=name)
    if amount > highest:
        cause: Words = Message("api.too_high", value=typed, highest=f"{highest:g}")
        if highest == 1 and amount <= 100:
            cause = sentences(cause, Message("api.write_a_share", value=typed, share=f"{amount / 100:g}"))
        raise InputError(cause, place=name)
    return amount


def _as_float(value: Any) -> float:
    """NaN stands for anything that is not clearly a number."""
    try:
        if isinstance(value, str):
            value = parse_number(value)
        return float(value)
    except (TypeError, ValueError):
        return np.nan


def numbers(name: str, values: Any, highest: float = np.inf, *, zero: bool = True) -> Array:
    """One such number or several."""
    if getattr(values, "ndim", 1) > 1:  # a DataFrame would yield its headers, which may be years
        raise InputError(Message("api.not_one_column"), place=name)
    if isinstance(values, Mapping):
        values = values.values()
    elif isinstance(values, str) or not isinstance(values, Iterable):
        values = [values]
    return np.array([number(name, value, highest, zero=zero) for value in values])


def _labels(values: Any) -> list[Any]:
    """The keys of a dictionary, the index of a Series, or the columns of a DataFrame. A list has none."""
    return list(values.keys()) if hasattr(values, "keys") else []


def _year_or_degree(label: Any) -> int:
    """The one number in a label such as 2019.0, a date, "2019 (p)" or "III. stupeň". With none or several, it is 0."""
    text = str(getattr(label, "year", label)).upper().removesuffix(".0")
    numerals = re.findall(r"\d+|\bI{1,3}\b", text)
    if len(numerals) != 1:
        return 0
    return _DEGREES.get(numerals[0]) or int(numerals[0])


def years_or_degrees(values: Any) -> list[int]:
    """The years, or the degrees 1, 2, 3 or I, II, III, that label a dictionary or a Series; none for other labels."""
    ranks = [_year_or_degree(label) for label in _labels(values)]
    are_years = all(FIRST_YEAR <= rank <= LAST_YEAR for rank in ranks)
    are_degrees = sorted(ranks) == list(range(1, len(ranks) + 1))
    return ranks if are_years or are_degrees else []


def in_order(name: str, values: Any, highest: float = np.inf, *, zero: bool = True) -> Array:
    """Several numbers, by year or degree where those label them, and else as they are given."""
    amounts = numbers(name, values, highest, zero=zero)
    ranks = years_or_degrees(values)
    if not ranks:
        return amounts
    return amounts[np.argsort(ranks, kind="stable")]


def calendar_year(name: str, value: Any) -> int:
    """An argument as a year."""
    year = number(name, value)
    if not year.is_integer() or not FIRST_YEAR <= year <= LAST_YEAR:
        raise InputError(Message("api.not_a_year", value=f"{year:g}"), place=name)
    return int(year)


def bands(name: str, table: Any, year: int, highest: float) -> Bands:
    """A table with the columns age, male and female; where it has a column `year`, the rows of that year."""
    if not {"age", "male", "female"} <= set(_labels(table)):
        raise InputError(Message("api.not_age_bands"), place=name)
    ages = numbers(name, table["age"])
    is_wanted = np.full(len(ages), True)
    if "year" in table:
        is_wanted = numbers(name, table["year"]) == year
    if not is_wanted.any():
        raise InputError(Message("api.no_rows_for_year", year=year), place=name)
    male = numbers(name, table["male"], highest)
    female = numbers(name, table["female"], highest)
    return Bands(ages[is_wanted], male[is_wanted], female[is_wanted])
