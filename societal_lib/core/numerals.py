"""Numbers as people type them: `0.2`, `20 %`, `0,2`, `1 890,60`, `1,890.60`, `1e5`."""

import math
import re

from societal_lib.core.errors import InputError, Message

_SPACES = " \u00a0\u202f\u2009'’"
_PLAIN_SIGNS = str.maketrans({"−": "-", "–": "-"} | dict.fromkeys(_SPACES, " "))
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2},\d{3}")

_CURRENCY = (
    r"(?<![^\W\d])(?:Kč|Kc|CZK|korun|USD|EUR|euros?|GBP|PLN|CHF|dollars?)(?![^\W\d])\.?|(?:US)?\$|[€£]|[,.][-–]+(?!\S)"
)
_MULTIPLES = {
    r"tis\.?|tisíce?|thousand|k": 1e3,
    r"mil\.?|mili[oó]n[yů]?|million|mio\.?|(?-i:M)": 1e6,
    r"mld\.?|miliard[ay]?|billion|bn": 1e9,
}


def _pattern(decimal_mark: str, group_mark: str) -> re.Pattern[str]:
    """The pattern of a number. Its four groups are the sign, the digits, the exponent and the per cent sign."""
    spaced = r"[1-9]\d{0,2}(?: \d{3})+"
    grouped = rf"[1-9]\d{{0,2}}(?:[{group_mark}]\d{{3}})+"
    digits = rf"(?:{spaced}|{grouped}|\d+)(?:[{decimal_mark}]\d*)?|[{decimal_mark}]\d+"
    return re.compile(rf"([+-]?) ?({digits})([eE][+-]?\d{{1,3}})? ?(%?)", re.ASCII)


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


def parse_number(text: str, decimal: str | None = None) -> float | None:
    """The number that a text spells, or None where it spells none.

    Parameters
    ----------
    text : what was typed
    decimal : the decimal mark, if it is known. Without it a point is a decimal point wherever it can be one,
        and `1,500`, which is a thousand times larger in English than in Czech, is refused.
    """
    text = text.translate(_PLAIN_SIGNS).strip()
    if decimal is None and _AMBIGUOUS.fullmatch(text):
        large = text.replace(",", "")
        small = text.replace(",", ".")
        raise InputError(Message("core.ambiguous_number", text=text, large=large, small=small))

    if decimal:
        marks = decimal
    elif _AMBIGUOUS.fullmatch(text.rstrip("% ")):
        marks = ",."  # 1,500 % is one and a half per cent
    else:
        marks = ".,"

    for mark in marks:
        match = _PATTERNS[mark].fullmatch(text)
        if match:
            return _matched_number(match, mark)
    return None


def has_currency(text: str) -> bool:
    """Whether a text holds the sign or the code of a currency."""
    return re.search(_CURRENCY, text, re.IGNORECASE) is not None


def parse_amount(text: str) -> float | None:
    """The number behind `600 000 Kč`, `$1.2 million` or `600.000,-`, for a refusal to offer. None if there is none."""
    digits = re.sub(_CURRENCY, "", text, flags=re.IGNORECASE).strip()
    for words, multiple in _MULTIPLES.items():
        match = re.fullmatch(rf"(.*\d)\s*(?:{words})", digits, re.IGNORECASE)
        if match:
            number = parse_number(match[1])
            return None if number is None else number * multiple
    if re.fullmatch(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", digits):  # no price has three decimals
        digits = re.sub(r"[.,]", "", digits)
    return parse_number(digits)


def plural_form(count: float) -> str:
    """Which of the four Czech forms a noun takes after a number: 1 rok, 2 roky, 5 let, or 1,5 roku."""
    if count % 1:
        return "fraction"
    if abs(count) == 1:
        return "one"
    return "few" if 2 <= abs(count) <= 4 else "many"


def _matched_number(match: re.Match[str], decimal_mark: str) -> float | None:
    """Per cent lowers the exponent, so that 7% is exactly the number 0.07."""
    sign, digits, exponent, percent = match.groups()
    digits = "".join(character for character in digits if character.isdigit() or character == decimal_mark)
    power = int(exponent[1:]) if exponent else 0
    if percent:
        power -= 2
    number = float(f"{sign}{digits.replace(decimal_mark, '.')}e{power}")
    return number if math.isfinite(number) else None
