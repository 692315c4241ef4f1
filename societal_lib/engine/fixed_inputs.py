"""The inputs that need no trace, such as market shares, worked out for the whole cohort. The features ask here."""

from collections.abc import Iterator, Mapping
from functools import partial

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import Formula
from societal_lib.core.errors import Key, Message
from societal_lib.engine.context import Context, shapes_the_timeline
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.limits import Limits
from societal_lib.engine.passes import name_draw
from societal_lib.engine.refusals import Describe
from societal_lib.engine.simulate import population
from societal_lib.engine.traces import shares_of_row

DRAWS_AT_ONCE = 5_000


class FixedInputs:
    """Works out inputs that are the same at all times. A value has one entry for each draw, or one for them all.

    `values` replace parameters, and `describe` names a draw in a refusal. Without them, it is the base case.
    """

    def __init__(
        self, inputs: Inputs, values: Mapping[str, Array] | None = None, describe: Describe | None = None
    ) -> None:
        self.describe = describe
        self._context = Context(inputs, values or {}, describe)

    def value(self, expression: Formula, key: Key, limits: Limits) -> Array:
        """One input. It is refused if it leaves its limits in any draw."""
        return self._context.fixed(expression, key, limits).ravel()

    def shares(self, row: Mapping[str, Formula], key: Key) -> dict[str, Array]:
        """Shares that must add up to 1. One of them may be `rest`."""
        return {name: share.ravel() for name, share in shares_of_row(self._context, row, key, "fixed").items()}

    def population(self) -> Array:
        """The people among whom the patients are found."""
        return population(self._context).ravel()


def in_each_draw(inputs: Inputs, parameters: Mapping[str, Array], draws: int) -> Iterator[tuple[slice, FixedInputs]]:
    """The draws in parts, each with its inputs. Draws that differ in their timeline come one by one."""
    step = 1 if shapes_the_timeline(inputs) & parameters.keys() else DRAWS_AT_ONCE
    for first in range(0, draws, step):
        part = slice(first, first + step)
        values = {name: drawn[part] for name, drawn in parameters.items()}
        yield part, FixedInputs(inputs, values, partial(_name_in_part, first))


def _name_in_part(first: int, position: int) -> Message:
    return name_draw(first + position)
