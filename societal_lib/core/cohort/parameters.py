"""Named parameters, which may depend on each other and on time, and look-up tables.

Every value is an array with the shape (cycle, time in state, draw), as `arrays` explains.
"""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from typing import Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.caching import cached_property
from societal_lib.core.cohort.expressions import Evaluator, Formula, standard_spelling
from societal_lib.core.errors import InputError, Message

# The built-in values and functions that change as the model runs.
CLOCKS = ("cycle", "time", "age", "time_in_state", "background_mortality", "during", "waning")


class Parameters:
    """The declared parameters, and what each of them depends on.

    `formulas` holds them by name, and `rank` numbers them so that each comes after all those that it reads.
    """

    def __init__(self, formulas: Mapping[str, Formula]) -> None:
        self.formulas = dict(formulas)
        for name in formulas:
            self._add_standard_spelling(name)
        order = self._in_order()
        self.rank = {name: position for position, name in enumerate(order)}
        self._reads: dict[str, frozenset[str]] = {}
        self._read_through: dict[frozenset[str], frozenset[str]] = {}
        for name in order:
            self._reads[name] = self.reads(self.formulas[name])

    def reads(self, given: Formula) -> frozenset[str]:
        """Every parameter, built-in value and function that a formula uses, directly or through parameters."""
        if given.names not in self._read_through:
            indirect = [self._reads.get(name, ()) for name in given.names]
            self._read_through[given.names] = given.names.union(*indirect)
        return self._read_through[given.names] | given.calls

    def changes_with_time(self, given: Formula) -> bool:
        """Whether a formula reads the cycle, the age or anything else that changes as the model runs."""
        return not self.reads(given).isdisjoint(CLOCKS)

    def _add_standard_spelling(self, name: str) -> None:
        """Where expressions spell a name otherwise, let their spelling stand for the declared parameter."""
        spelling = standard_spelling(name)
        if spelling == name:
            return
        if spelling in self.formulas:
            raise InputError(Message("core.same_name", name=name, other=spelling), key=("parameters", name))
        self.formulas[spelling] = Formula(name, tree=ast.Name(name, ast.Load()), names=frozenset([name]))

    def _in_order(self) -> list[str]:
        needs = {name: sorted(given.names & self.formulas.keys()) for name, given in self.formulas.items()}
        try:
            return list(TopologicalSorter(needs).static_order())
        except CycleError as error:
            circle = error.args[1][::-1]
            cause = Message("core.circle", circle=" → ".join(circle))
            raise InputError(cause, key=("parameters", circle[0])) from None


class Scope:
    """Works out formulas, each once: `scope(formula)` is the formula's value.

    Parameters
    ----------
    parameters : the declared parameters
    values : built-in values such as `age`, and the draws that replace parameters
    functions : look-up tables, and built-in functions such as `during`
    """

    def __init__(
        self, parameters: Parameters, values: Mapping[str, Array], functions: Mapping[str, Callable[..., Any]]
    ) -> None:
        self.parameters = parameters
        self._values: dict[str, Array] = dict(values)
        self._functions = dict(functions)
        self._results: dict[Formula, Array] = {}

    def extended(self, values: Mapping[str, Array], **functions: Callable[..., Any]) -> "Scope":
        """A scope that knows more values and functions, and keeps the parameters worked out so far."""
        return Scope(self.parameters, {**self._values, **values}, self._functions | functions)

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._values, self._functions)

    def __getstate__(self) -> dict[str, Any]:
        """A copy for another process makes an evaluator of its own."""
        return {name: value for name, value in vars(self).items() if name != "_evaluator"}

    def __call__(self, given: Formula) -> Array:
        if given not in self._results:
            needed = self.parameters.reads(given)
            self._check_time_is_known(needed)
            rank = self.parameters.rank
            pending = [name for name in needed if name in rank and name not in self._values]
            for name in sorted(pending, key=rank.__getitem__):
                self._values[name] = self._evaluate(self.parameters.formulas[name])
            self._results[given] = self._evaluate(given)
        return self._results[given]

    def _check_time_is_known(self, needed: frozenset[str]) -> None:
        if needed.isdisjoint(CLOCKS):
            return
        unknown = sorted(needed.intersection(CLOCKS) - self._values.keys() - self._functions.keys())
        if unknown == ["background_mortality"] and "time" in self._values:
            raise InputError(Message("core.mortality_outside_transitions"))
        if unknown:
            raise InputError(Message("core.constant_reads_time", name=unknown[0]))

    def _evaluate(self, given: Formula) -> Array:
        if given.number is not None:
            return np.array(given.number, dtype=float, ndmin=3)
        if isinstance(given.tree, ast.Name) and given.tree.id in self._values:  # the commonest input after a number
            return self._values[given.tree.id]
        value = np.asarray(self._evaluator.value(given), dtype=float)
        if value.ndim == 3:
            return value
        if value.size != 1:
            raise InputError(Message("core.function_shape", function=given.text))
        return value.reshape(1, 1, 1)


@dataclass(frozen=True, eq=False)
class Lookup:
    """A table of values by a key such as age. Each value holds up to the next key, and the last from there on.

    Parameters
    ----------
    name : what expressions call the table
    keys, values : its two columns, with the keys rising; shape (row,)
    interpolate : whether to draw a straight line from each value to the next instead
    end : the first key past a closed last band, such as 85 after 80-84
    asked_past_end : collects each key that reached `end` and was the highest so far
    """

    name: str
    keys: Array
    values: Array
    interpolate: bool = False
    end: float = np.inf
    asked_past_end: set[float] = field(default_factory=set)

    def __call__(self, key: Array) -> Array:
        key = np.round(key, 9)  # twelve months must reach the next year of age
        starts = np.round(self.keys, 9)  # and one month must reach the key 1/12
        if np.any(key < starts[0]):
            first = float(self.keys[0])
            raise InputError(Message("core.before_table", name=self.name, first=first, asked=float(np.min(key))))
        if self.end < np.inf and np.any(key >= self.end):
            highest = float(np.nanmax(key))
            if highest > max(self.asked_past_end.copy(), default=-np.inf):
                self.asked_past_end.add(highest)
        if self.interpolate:
            return np.asarray(np.interp(key, self.keys, self.values))
        row = np.searchsorted(starts, key, side="right") - 1
        return np.where(np.isnan(key), np.nan, self.values[row])
