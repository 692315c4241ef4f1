"""The block `parameters`, which an analysis and a social accounting matrix share."""

import ast
from collections.abc import Collection, Mapping
from typing import Annotated, Any

import numpy as np

from societal_lib.core.cohort.covariance import covariance_root, multinormal
from societal_lib.core.cohort.distributions import Family, Uncertain, dirichlet, fit
from societal_lib.core.cohort.expressions import FUNCTIONS, REST, Formula, formula, standard_spelling, wrong_arguments
from societal_lib.core.cohort.parameters import CLOCKS, Parameters, Scope
from societal_lib.core.cohort.survival import SURVIVAL_FUNCTIONS
from societal_lib.core.errors import InputError, Message, Words, suggest
from societal_lib.schema.base import Block, Number, PlainNumber, at, formulas_in, shorthand
from societal_lib.schema.document import Document

MAX_PARAMETERS = 2_000
# A file may give the name of a survival function to a parameter or a table, and its own then wins.
RESERVED = {*FUNCTIONS, *CLOCKS, "cycle_length", "uprate", "rest"} - SURVIVAL_FUNCTIONS.keys()


class Parameter(Block):
    """A value, and how uncertain it is. The names under `counts` or `values` become parameters, drawn together."""

    value: Number | None = None
    distribution: Family | None = None
    se: Number | None = None
    low: Number | None = None
    high: Number | None = None
    mode: Number | None = None
    counts: dict[str, PlainNumber] | None = None
    values: dict[str, Number] | None = None
    covariance: list[list[PlainNumber]] | None = None
    label: str = ""
    source: str = ""

    @property
    def members(self) -> list[str]:
        """The parameters of its Dirichlet or multivariate normal distribution, if it is one."""
        return list(self.counts or self.values or ())

    @property
    def varies(self) -> bool:
        """Whether it has a distribution or a range."""
        return any((self.distribution, self.se, self.low, self.high, self.mode))


class Parameterised(Document):
    """A document whose numbers may be expressions of named parameters."""

    parameters: dict[str, Annotated[Parameter, shorthand("value", Number | Parameter)]] = {}

    def _vocabulary(self) -> tuple[Collection[str], Collection[str]]:
        """The values, and the functions, that expressions may use beside parameters and `FUNCTIONS`."""
        return (), ()

    def _check(self) -> None:
        super()._check()
        built_in_values, built_in_functions = self._vocabulary()
        values = dict.fromkeys([*self._declared().formulas, *built_in_values])
        functions = dict.fromkeys([*FUNCTIONS, *map(standard_spelling, built_in_functions)])
        for key, expression in formulas_in(self):
            cause = _unknown_word(expression, values, functions)
            if not cause:
                cause = _misused_curve(expression, values, built_in_functions)
            if cause:
                raise InputError(cause, key=key)

    def _declared(self) -> Parameters:
        """Every parameter's formula."""
        if len(self.parameters) > MAX_PARAMETERS:
            raise InputError(Message("schema.too_many.parameters", limit=MAX_PARAMETERS), key=("parameters",))
        formulas: dict[str, Formula] = {}
        for name, parameter in self.parameters.items():
            with at("parameters", name):
                for declared_name, value in _formulas_of(name, parameter).items():
                    check_name(declared_name, formulas)
                    formulas[declared_name] = value
        return Parameters(formulas)

    def _uncertain(self, base_case: Scope) -> dict[str, Uncertain]:
        """The parameters that have a distribution or a range. `base_case` knows nothing of time."""
        uncertain: dict[str, Uncertain] = {}
        for name, parameter in self.parameters.items():
            with at("parameters", name):
                if parameter.counts is not None:
                    uncertain |= dirichlet(name, parameter.counts)
                elif parameter.values and parameter.covariance:
                    means = {member: _finite(mean, base_case) for member, mean in parameter.values.items()}
                    uncertain |= multinormal(means, parameter.covariance)
                elif parameter.varies:
                    uncertain[name] = _fit(parameter, base_case)
        for name, parameter in self.parameters.items():
            for member in parameter.members or [name]:
                others = base_case.parameters.reads(base_case.parameters.formulas[member]) & uncertain.keys()
                if member in uncertain and others:
                    cause = Message("schema.uncertain_twice", name=member, other=min(others))
                    raise InputError(cause, key=("parameters", name))
        return uncertain

    def _scope(self, values: Mapping[str, Any] | None = None) -> Scope:
        """A scope that knows nothing of time, in which the draws in `values` replace parameters."""
        draws = {name: np.asarray(value, dtype=float).reshape(1, 1, -1) for name, value in (values or {}).items()}
        return Scope(self._declared(), draws, {})


def check_name(name: str, taken: Collection[str]) -> None:
    """Refuse a name that an expression could not tell apart."""
    if not name.isidentifier():
        raise InputError(Message("schema.bad_name", name=name))
    if standard_spelling(name) in RESERVED or name in taken or standard_spelling(name) in taken:
        raise InputError(Message("schema.name_taken", name=name))


def _unknown_word(expression: Formula, values: Collection[str], functions: Collection[str]) -> Words:
    """What is wrong with the first name in an expression that means nothing. It is empty if all are known."""
    for name in sorted(expression.names):
        # A Python function asks for tables and for `during` as it does for values: by its arguments' names.
        if name in values or (expression.function and name in functions):
            continue
        if name == REST.text:
            return Message("schema.rest_in_expression")
        if name in functions:
            return Message("schema.function_without_brackets", name=name)
        return Message("schema.unknown_value", name=name, cure=suggest(name, values))
    for name in sorted(expression.calls):
        if name not in functions:
            return Message("schema.unknown_function", name=name, cure=suggest(name, functions))
    return ""


def _misused_curve(expression: Formula, values: Collection[str], tables: Collection[str]) -> Words:
    """What is wrong with a call that has a survival function's name, which only the whole file can show."""
    if expression.tree is None or expression.calls.isdisjoint(SURVIVAL_FUNCTIONS):
        return ""
    for node in ast.walk(expression.tree):
        if not (isinstance(node, ast.Call) and isinstance(node.func, ast.Name) and node.func.id in SURVIVAL_FUNCTIONS):
            continue
        name = node.func.id
        if name in values or (name in tables and len(node.args) > 1):
            return Message("schema.function_hidden", name=name)
        if name not in tables and len(node.args) == 1:
            return wrong_arguments(name)
    return ""


def _formulas_of(name: str, parameter: Parameter) -> dict[str, Formula]:
    """What one entry of `parameters` declares: itself, or the members of its distribution."""
    if parameter.distribution == "multinormal" or parameter.values is not None or parameter.covariance is not None:
        stated = parameter.model_fields_set - {"label", "source"}
        is_whole = stated == {"distribution", "values", "covariance"} and parameter.distribution == "multinormal"
        if not is_whole or not parameter.values:
            raise InputError(Message("schema.multinormal_keys"))
        with at("parameters", name, "covariance"):
            covariance_root(parameter.members, parameter.covariance or [])  # refuses an impossible matrix
        return parameter.values
    if parameter.distribution == "dirichlet":
        if parameter.model_fields_set - {"label", "source"} != {"distribution", "counts"}:
            raise InputError(Message("schema.dirichlet_keys"))
        members = dirichlet(name, parameter.counts or {})
        return {member: formula(share.value) for member, share in members.items()}
    if parameter.value is None or parameter.counts is not None:
        raise InputError(Message("schema.parameter_without_value", name=name))
    return {name: parameter.value}


def _fit(parameter: Parameter, base_case: Scope) -> Uncertain:
    """The distribution or the range that a parameter's keys describe."""
    assert parameter.value is not None
    mean = _finite(parameter.value, base_case)
    se = _finite(parameter.se, base_case) if parameter.se else None
    mode = _finite(parameter.mode, base_case) if parameter.mode else None
    interval = None
    if parameter.low and parameter.high:
        interval = _finite(parameter.low, base_case), _finite(parameter.high, base_case)
    elif parameter.low or parameter.high:
        raise InputError(Message("schema.low_and_high"))
    if parameter.se and parameter.se.text.endswith("%") and "%" not in parameter.value.text:
        raise InputError(Message("schema.se_in_per_cent", text=parameter.se.text, se=f"{se:g}", mean=f"{mean:g}"))
    return fit(parameter.distribution, mean, se, interval, mode)


def _finite(expression: Formula, base_case: Scope) -> float:
    number: float = base_case(expression).item()
    if not np.isfinite(number):
        raise InputError(Message("schema.distribution_not_finite"))
    return number
