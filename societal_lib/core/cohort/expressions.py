"""An input as it was given: a number, an expression such as `1 - exp(-rate)`, or a Python function of named values.

`formula` reads an input, and `Evaluator` works out its value. Python's own parser reads an expression, but Python
never runs it: only arithmetic, comparisons and the functions listed here are allowed.
"""

import ast
import inspect
import keyword
import math
import numbers
import operator
import re
import threading
import unicodedata
import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from decimal import Decimal
from functools import reduce
from typing import Any, SupportsIndex

import numpy as np
from simpleeval import SimpleEval

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.survival import SURVIVAL_FUNCTIONS
from societal_lib.core.errors import InputError, Message
from societal_lib.core.numerals import has_currency, parse_amount, parse_number

MAX_LENGTH = 2_000  # characters
MAX_DEPTH = 100  # operations within each other
# Numbers that differ by no more than this share compare as equal. In binary arithmetic 3 × 0.1 is a little over 0.3,
# and such a rounding error must not decide a comparison.
EQUAL_WITHIN = 1e-10
NOT_FINITE = Message("core.look_for_infinity")
_ONE_CALL_AT_A_TIME = threading.RLock()  # draws run on several cores, and a user's function need not be ready for that


def rate_to_prob(rate: Array, time: Array | float = 1) -> Array:
    """The probability of an event within some time, at a constant rate: 1 − exp(−rate × time), which is standard.

    Parameters
    ----------
    rate : events per person and unit of time
    time : the length of time, in that unit
    """
    return -np.expm1(-rate * time)


def prob_to_rate(risk: Array, time: Array | float = 1) -> Array:
    """The constant rate that gives an event this probability: −ln(1 − risk) ÷ time, which is standard.

    Parameters
    ----------
    risk : the probability of the event within `time`
    time : the length of time, in the unit that the rate is to have
    """
    return -np.log1p(-risk) / time


def _where(test: Array, yes: Array, no: Array) -> Array:
    """A choice that passes on a test that is not a number, so that the fault is noticed."""
    return np.where(np.isnan(test), np.nan, np.where(test, yes, no))


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": np.exp,
    "log": np.log,
    "sqrt": np.sqrt,
    "min": lambda *values: reduce(np.minimum, values),
    "max": lambda *values: reduce(np.maximum, values),
    "where": _where,
    "rate_to_prob": rate_to_prob,
    "prob_to_rate": prob_to_rate,
    **SURVIVAL_FUNCTIONS,
}
# The least and the most arguments. Any other function takes one, and so does a look-up table.
_ARGUMENTS = {
    "min": (2, 99),
    "max": (2, 99),
    "where": (3, 3),
    "rate_to_prob": (1, 2),
    "prob_to_rate": (1, 2),
    "during": (2, 2),
    "waning": (2, 2),
    "uprate": (2, 2),
}
_ARITHMETIC = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_COMPARISONS = {
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}
_ALLOWED = (ast.BinOp, ast.UnaryOp, ast.Compare, ast.Name, ast.Load, *_ARITHMETIC, *_COMPARISONS)
_NAME = re.compile(r"(?<![\w.])[^\W\d][\w\x80-\U0010ffff]*")


@dataclass(frozen=True)
class Formula:
    """One input. Exactly one of `number`, `tree` and `function` is set, except in `REST`."""

    text: str
    number: float | None = None
    function: Callable[..., Any] | None = None
    tree: ast.expr | None = field(default=None, compare=False, repr=False)
    names: frozenset[str] = frozenset()  # the values that it reads
    calls: frozenset[str] = frozenset()  # the functions and tables that it calls
    price_year: int | None = None  # of an amount that brought one along

    def __hash__(self) -> int:
        return hash(self.text)

    def __reduce_ex__(self, protocol: SupportsIndex) -> str | tuple[Any, ...]:
        """A copy of `REST`, as in another process, is `REST` itself."""
        return "REST" if self is REST else super().__reduce_ex__(protocol)


REST = Formula("rest")  # whatever makes a row of shares add up to 1


def formula(given: object) -> Formula:
    """Read a number, a typed number, an expression or a function."""
    if isinstance(given, Formula):
        return given
    if isinstance(given, str):
        return _from_text(given.strip())
    if callable(given):
        return _from_function(given)
    if isinstance(given, np.ndarray) and given.ndim == 0:
        given = given.item()
    if isinstance(given, numbers.Real | Decimal) and not isinstance(given, bool):
        number = float(given)
        text = repr(number).removesuffix(".0")
        if not math.isfinite(number):
            raise InputError(Message("core.not_finite", text=text))
        return Formula(text, number, price_year=getattr(given, "price_year", None))
    if given is None:
        raise InputError(Message("core.value_missing"))
    raise InputError(Message("core.number_due"))


def standard_spelling(name: str) -> str:
    """A name as expressions and Python functions see it.

    Some letters can be typed in two ways that look the same, such as the keyboard's micro sign µ and the Greek μ.
    Python's parser turns both into one.
    """
    return unicodedata.normalize("NFKC", name)


def _from_function(function: Callable[..., Any]) -> Formula:
    """A function reads the values that its arguments name, but for those that have a default."""
    arguments = inspect.signature(function).parameters.values()
    names = sorted(argument.name for argument in arguments if argument.default is argument.empty)
    title = getattr(function, "__name__", "function")
    return Formula(f"{title}({', '.join(names)})", function=function, names=frozenset(names))


def _from_text(text: str) -> Formula:
    if len(text) > MAX_LENGTH:
        raise InputError(Message("core.expression_too_long", most=MAX_LENGTH))
    number = parse_number(text)
    if number is not None:
        return Formula(text, number)

    code = _as_python(text)
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(code, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        raise _unreadable(text, code) from None
    if "#" in code:  # Python would drop the rest as a comment
        raise _unreadable(text, code)

    names = set()
    calls = set()
    pending: list[tuple[ast.AST, int]] = [(tree, 0)]
    while pending:
        node, depth = pending.pop()
        if depth > MAX_DEPTH:
            raise InputError(Message("core.expression_too_deep", most=MAX_DEPTH))
        if not _is_allowed(node):
            raise _unreadable(text, code)
        children = list(ast.iter_child_nodes(node))
        if isinstance(node, ast.Name):
            names.add(_restore(node))
        elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            name = _restore(node.func)
            if keyword.iskeyword(name) and len(node.args) != 1:  # `if(a, b, c)` is no table
                raise _unreadable(text, code)
            _check_arguments(name, node.args, code.encode())
            calls.add(name)
            children.remove(node.func)
        pending += [(child, depth + 1) for child in children]
    return Formula(text, tree=tree, names=frozenset(names), calls=frozenset(calls))


def _as_python(text: str) -> str:
    """An expression in the spelling that Python's parser reads."""
    code = " ".join(text.split())
    code = code.translate(str.maketrans("−–×", "--*")).replace("^", "**")
    code = re.sub(r"(?<=\d) (?=\d{3}(?!\d))", "", code)  # 100 000
    code = re.sub(r"(?<![\w.])(\d+\.?\d*|\.\d+) ?%", r"(\1e-2)", code)  # 20 %
    return _NAME.sub(_disguise, code)


def _disguise(match: re.Match[str]) -> str:
    """Python would take `lambda` for a word of its own. An underscore in front makes it an ordinary name."""
    name = match[0]
    if keyword.iskeyword(name) or name.startswith("_"):
        return f"_{name}"
    return name


def _restore(node: ast.Name) -> str:
    """Take off the underscore that `_disguise` put on, in the tree too, and return the name."""
    node.id = node.id.removeprefix("_")
    return node.id


def _is_allowed(node: ast.AST) -> bool:
    if isinstance(node, ast.Constant):
        return isinstance(node.value, int | float) and abs(node.value) < 1e300
    if isinstance(node, ast.Call):
        return isinstance(node.func, ast.Name)
    return isinstance(node, _ALLOWED)


def _unreadable(text: str, code: str) -> InputError:
    shown = text if len(text) < 80 else text[:77] + "…"
    amount = parse_amount(text)
    if amount is not None:
        return InputError(Message("core.amount_with_unit", text=shown, number=f"{amount:.15g}"))
    if has_currency(text):
        return InputError(Message("core.currency_in_expression", text=shown))
    if re.search(r"\d,\d", code):
        return InputError(Message("core.unreadable_with_comma", text=shown))
    return InputError(Message("core.unreadable", text=shown))


def _check_arguments(name: str, arguments: list[ast.expr], code: bytes) -> None:
    if name in SURVIVAL_FUNCTIONS and len(arguments) > 1:  # with one argument, it may be a table of that name
        due = arguments_of(name)
        if len(arguments) == len(due):
            return
        if len(arguments) > len(due) and _may_hide_decimal_comma(arguments, code):
            raise InputError(Message("core.comma_in_call", name=name))
        raise InputError(wrong_arguments(name))
    least, most = _ARGUMENTS.get(name, (1, 1))
    if len(arguments) > least and _may_hide_decimal_comma(arguments, code):
        raise InputError(Message("core.comma_in_call", name=name))
    if least <= len(arguments) <= most:
        return
    if most == 1:
        raise InputError(Message("core.takes_one_argument", name=name, count=len(arguments)))
    if least == most:
        raise InputError(Message("core.takes_arguments", name=name, due=least, count=len(arguments)))
    if most == 2:
        raise InputError(Message("core.takes_one_or_two_arguments", name=name, count=len(arguments)))
    raise InputError(Message("core.takes_more_arguments", name=name, least=least, count=len(arguments)))


def arguments_of(name: str) -> list[str]:
    """The names of a survival function's arguments."""
    return list(inspect.signature(SURVIVAL_FUNCTIONS[name]).parameters)


def wrong_arguments(name: str) -> Message:
    """What to tell a user who has called a survival function with too few arguments, or too many."""
    return Message("core.survival_arguments", name=name, arguments=", ".join(arguments_of(name)))


def _may_hide_decimal_comma(arguments: list[ast.expr], code: bytes) -> bool:
    """Whether a call could be read in two ways, as `rate_to_prob(0,105)` can: with one argument, or with two."""
    if b"." in code and b", " not in code:  # whoever writes decimal points, and no space after any comma, means two
        return False
    for argument in arguments[1:]:
        around_comma = code[argument.col_offset - 2 : argument.col_offset + 1]
        if re.fullmatch(rb"\d,\d", around_comma):
            return True
    return False


class Evaluator(SimpleEval):  # type: ignore[misc]
    """simpleeval over arrays of floats, where a huge power overflows at once and a comparison gives 0 or 1."""

    def __init__(self, names: dict[str, Any], functions: Mapping[str, Callable[..., Any]]) -> None:
        functions = {standard_spelling(name): function for name, function in functions.items()}
        super().__init__(operators=dict(_ARITHMETIC), functions=FUNCTIONS | functions)
        self.names = names
        self.nodes[ast.Constant] = lambda node: np.float64(node.value)
        self.nodes[ast.Compare] = self._compare

    def value(self, given: Formula) -> Any:
        """The formula's value. Every name that it reads must be in `names`."""
        if given.number is not None:
            return np.float64(given.number)
        with np.errstate(all="ignore"):
            if given.function is None:
                return self.eval(given.text, previously_parsed=given.tree)
            arguments = {name: self.names.get(name, self.functions.get(name)) for name in given.names}
            try:
                with _ONE_CALL_AT_A_TIME:
                    return given.function(**arguments)
            except (TypeError, ValueError) as error:
                raise InputError(Message("core.function_failed", function=given.text, error=str(error))) from error

    def _compare(self, node: ast.Compare) -> Any:
        """1 where every comparison of a chain such as `1 < age < 5` holds, and 0 elsewhere."""
        values = [self._eval(part) for part in (node.left, *node.comparators)]
        result: Any = np.float64(1)
        for sign, left, right in zip(node.ops, values, values[1:], strict=False):
            is_equal = np.isclose(left, right, rtol=EQUAL_WITHIN, atol=0)
            holds = _COMPARISONS[type(sign)](np.where(is_equal, right, left), right)
            result = result * np.where(np.isnan(left + right), np.nan, holds)
        return result
