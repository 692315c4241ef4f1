"""Many draws, a pass at a time, so that memory stays bounded and all cores can work."""

import math
from collections.abc import Callable, Mapping
from contextlib import closing
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Words
from societal_lib.engine.context import shapes_the_timeline
from societal_lib.engine.cores import keep_freed_memory, side_by_side
from societal_lib.engine.model import Group, Model
from societal_lib.engine.reference import Noticed
from societal_lib.engine.refusals import Describe
from societal_lib.engine.simulate import Run, simulate
from societal_lib.engine.totals import Row, Totals
from societal_lib.schema.base import formulas_in
from societal_lib.schema.measures import LOSS_SOURCES, PRODUCTIVITY

CHUNK_CELLS = 13_000_000  # one strategy's numbers in a pass, which bounds the memory whatever the number of draws
CHUNK_DRAWS = 10_000  # more in a pass would be no faster, and would leave other cores idle


@dataclass(frozen=True, eq=False)
class FinishedPass:
    """What is kept of a pass. Its traces are not, so it is small enough to come back from another process.

    Attributes
    ----------
    part : which of all the draws it had
    rows : the group's own totals, with the axes (discounted or not, draw)
    seen : what the caller's `look` returned
    noticed : what the tables of statistics have been asked that may deserve a warning
    """

    part: slice
    rows: dict[Row, Array]
    seen: Any
    noticed: Noticed

    def add_to(self, totals: Totals, share: float = 1) -> None:
        """Adds the pass to a table that is still being filled."""
        for row, total in self.rows.items():
            if row not in totals.rows:
                totals.rows[row] = np.zeros((2, totals.draws))
            totals.rows[row][:, self.part] += total if share == 1 else share * total


def name_draw(draw: int) -> Message:
    """What the user calls the draw at this position."""
    return Message("draw", number=int(draw) + 1)


def repeat(
    model: Model,
    values: Mapping[str, Array],
    *,
    describe: Describe = name_draw,
    chunk: int | None = None,
    progress: Callable[[int], object] | None = None,
    look: Callable[[Run], Any] | None = None,
    watch: Callable[[Group, FinishedPass], object] | None = None,
) -> Totals:
    """The totals for each draw of `values`, weighted over subgroups.

    `values` holds an array of equal length for each parameter that it replaces. `describe` names the first draw that
    breaks the model, and `progress` hears how many more draws are done. `look` takes from each pass whatever else
    the caller needs. It may run in another process, so it must change nothing; `watch` receives what it returns.

    The passes run on all cores. Their size does not depend on the number of cores, and they are gathered and watched
    in order, in the caller's thread. So that number cannot change a digit.
    """
    draws = max((len(value) for value in values.values()), default=1)
    timelines_differ = _timelines_differ(model, values)  # such draws cannot share a pass
    chunk = chunk or (1 if timelines_differ else _chunk(model))
    parts = [slice(first, min(first + chunk, draws)) for first in range(0, draws, chunk)]
    passes = list(product(parts, range(len(model.groups))))

    def task(position: int) -> tuple[int, slice, dict[str, Array]]:
        part, number = passes[position]
        return number, part, {name: np.asarray(value[part], dtype=float) for name, value in values.items()}

    in_processes = len(parts) > 1 and not _has_functions(model)
    in_threads = len(parts) > 1 and not timelines_differ  # single draws give numpy too little to do
    one_pass = _Runner(model.groups, describe, look).one_pass
    totals = Totals({}, model.analysis.comparator, draws)
    with closing(side_by_side(one_pass, task, len(passes), in_processes, in_threads)) as results:
        for (part, number), finished in zip(passes, results, strict=True):
            group = model.groups[number]
            finished.add_to(totals, group.share)
            group.inputs.reference.take_over(finished.noticed)
            if watch:
                watch(group, finished)
            if progress and group is model.groups[-1]:
                progress(part.stop - part.start)
    return totals


@dataclass(frozen=True)
class _Runner:
    """All that a pass needs besides its draws. Another process gets a copy."""

    groups: list[Group]
    describe: Describe
    look: Callable[[Run], Any] | None

    def one_pass(self, number: int, part: slice, drawn: Mapping[str, Array]) -> FinishedPass:
        """The pass of the group with this number. `drawn` holds the draws `part`."""
        keep_freed_memory()
        run = self._run(self.groups[number], part.start, drawn)
        rows: dict[Row, Array] = {}
        for detailed_row, total in run.totals:
            row = summary_row(detailed_row)
            rows[row] = rows[row] + total if row in rows else total
        seen = self.look(run) if self.look else None
        return FinishedPass(part, rows, seen, run.inputs.reference.noticed())

    def _run(self, group: Group, first: int, drawn: Mapping[str, Array]) -> Run:
        """A pass stops at the first input that is bad in any draw, though another input may be bad in an earlier draw.

        So after a refusal the draws before the one that it names are tried by themselves, in every group.
        """
        named = []

        def name_in_pass(position: int) -> Words:
            named.append(position)
            return self.describe(first + position)

        try:
            return simulate(group.inputs, group.values(drawn), name_in_pass)
        except InputError as error:
            if not named or named[-1] == 0:
                raise
            refusal = error.with_traceback(None)  # whose frames would keep the pass in memory
        earlier = {name: value[: named[-1]] for name, value in drawn.items()}
        for any_group in self.groups:
            self._run(any_group, first, earlier)
        raise refusal


def summary_row(row: Row) -> Row:
    """The row that a total joins in a table of draws."""
    strategy, measure, component, state = row
    if measure in PRODUCTIVITY and component in LOSS_SOURCES["illness"]:
        return strategy, measure, "illness", state
    return strategy, measure, component, ""


def _chunk(model: Model) -> int:
    """How many draws go into one pass."""
    fours = math.ceil(len(model.inputs.arms) / 4)  # all traces are held at once, and the bound allows for four
    cells = model.cells * fours
    if all(arm.spec.survival for arm in model.inputs.arms.values()):
        cells *= 2  # curves need no loop over the cycles, so they gain from small passes, which fit the cache
    return max(1, min(CHUNK_DRAWS, CHUNK_CELLS // cells))


def _timelines_differ(model: Model, values: Mapping[str, Array]) -> bool:
    return any(shapes_the_timeline(group.inputs) & group.values(values).keys() for group in model.groups)


def _has_functions(model: Model) -> bool:
    """Whether an input is a Python function. In another process, it might not see what the user has set in this one."""
    return any(formula.function for group in model.groups for _, formula in formulas_in(group.inputs.analysis))
