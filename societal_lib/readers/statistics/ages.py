"""How tables spell an age or a band of ages."""

import math
import re
from collections.abc import Iterable
from functools import lru_cache

from societal_lib.core.numerals import parse_number
from societal_lib.readers.text import fold

Age = tuple[float, float | None]  # the first year of age and the last: inf for "65+", None for a lone number

_CODE_PREFIX = re.compile(r"^(?:age \w+ )?y ?(?=\d|lt|le|ge|gt)|^age(?=\d|lt)")  # Y15-19, AGE_5YRBANDS_Y15-19, AGE1-4
_UNITS = re.compile(r"\b(years?|yrs?|old|aged?|of|from|let[ia]?|rok[yu]?|od|vek|ve veku|jahre?n?|von|ans?|de|lata?)\b")
_FOOTNOTE = re.compile(r"(?<=\S) *(?:\*+|\[[^\]]*\]|\(\d\))$|(?<=\D) *\d\)$")

_BAND = re.compile(r"(\d{1,3}) ?(?:[-–—−]|to|t|az|do|bis|a) ?(under |unter |< ?)?(\d{1,3})")
_INTERVAL = re.compile(r"([\[(⟨<]) ?(\d{1,3}) ?[,;–-] ?(\d{1,3}|\+?inf\w*|\+?∞) ?([\])\[⟩>])")
_FROM = re.compile(
    r"(?:ge|>=|≥|ab) ?(\d{1,3})"
    r"|(\d{1,3}) ?(?:\+|[-–]|plus|(?:and|or|&|a|und|oder|et|ou|i) (?:ov|old|mo|ab|u|vi|vy|st|me|al|pl|wi)\w+)"
)
_OVER = re.compile(r"(?:gt|>|over|above|older than|more than|nad|pres|vice nez|starsi(?: nez)?|uber|plus) ?(\d{1,3})")
_UNDER = re.compile(r"(?:lt|<|&lt;|under|below|less than|younger than|pod|mene nez|unter|moins) ?(\d{1,3})")
_UP_TO = re.compile(r"(?:le|do|up to|bis|<=|≤) ?(\d{1,3})|(\d{1,3}) (?:and|or|a) (?:under|younger|less|mene)")


def whole_number(text: str) -> int | None:
    number = None if "%" in text else parse_number(text, "," if "," in text else ".")
    return int(number) if number is not None and number.is_integer() else None


def _bare(text: str) -> str:
    """An age without its unit, its footnote, and the name or the label that a colon joins to it."""
    first, _, second = fold(text).partition(":")
    text = second.strip() if second and re.match(r"age\b\D*(\(.*\))?$", first) else first
    text = _CODE_PREFIX.sub("", _FOOTNOTE.sub("", text))
    return " ".join(_UNITS.sub(" ", text).split())


def _whole_years_in(opening: str, low: str, high: str, closing: str) -> Age | None:
    """The completed years in an interval. A round bracket leaves its limit out, so `(45,55]` is 46 to 55."""
    first = float(low) + 1 if opening == "(" else float(low)
    last = float(high) if high.isdigit() else math.inf
    if closing in ")[":
        last -= 1
    if opening == "(" and closing == ")":  # mere parentheses around a band, as in "(45-54)"
        return None
    return (first, last) if first <= last else None


@lru_cache(maxsize=1024)
def age_of(text: str) -> Age | None:
    """Ages as in `15`, `15-19`, `15 až 19 let`, `65+`, `Over 84`, `<1`, `Y_LT1`, `[15,20)` or `65 years or over`."""
    interval = _INTERVAL.fullmatch(fold(text))
    if interval:
        return _whole_years_in(*interval.groups())
    text = _bare(text)
    number = whole_number(text)
    if number is not None:
        return (float(number), None) if 0 <= number <= 130 else None
    band = _BAND.fullmatch(text)
    if band:
        first = float(band[1])
        last = float(band[3]) - 1 if band[2] else float(band[3])
        return (first, last) if first <= last else None
    return _one_sided(text)


def _one_sided(text: str) -> Age | None:
    """A band that names only one of its limits."""
    for pattern in (_FROM, _OVER, _UNDER, _UP_TO):
        match = pattern.fullmatch(text)
        if not match:
            continue
        limit = float(match[match.lastindex or 1])
        if pattern is _FROM:
            return limit, math.inf
        if pattern is _OVER:
            return limit + 1, math.inf
        if pattern is _UNDER:
            return 0.0, limit - 1
        return 0.0, limit
    return None


def ages_of(texts: Iterable[str]) -> dict[str, Age]:
    """The ages of one table, by their text.

    "Over 84" begins at 85 after 75-84. But "over 85" begins at 85 too, both after 75-84 and after 65-75 and 75-85.
    """
    ages = {}
    for text in set(texts):
        age = age_of(text)
        if age:
            ages[text] = age
    closed = [age for age in ages.values() if age[1] != math.inf]
    starts = {first for first, _ in closed}
    ends = {first if last is None else last for first, last in closed}
    bands_share_limits = any(last != first and last in starts for first, last in closed)
    for text, (first, _) in ages.items():
        if _OVER.fullmatch(_bare(text)):
            named = first - 1
            if (named in ends and bands_share_limits) or (named not in ends and named - 1 in ends):
                ages[text] = (named, math.inf)
    return ages
