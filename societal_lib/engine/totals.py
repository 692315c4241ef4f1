"""The one long table of results, of which every output is a view."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.schema.measures import LOSS_SOURCES, PRODUCTIVITY, added_up_by, measure_named

Row = tuple[str, str, str, str]  # strategy, measure, component, state
Selection = str | Collection[str] | None


def weight(row: Row, measure: str, component: Selection = None, state: Selection = None) -> int:
    """How a row enters a measure or a perspective's total: 1, −1 for a gain that offsets costs, or 0."""
    _, row_measure, row_component, row_state = row
    if row_measure not in added_up_by(measure):
        return 0
    if row_measure in PRODUCTIVITY and isinstance(component, str):
        component = LOSS_SOURCES.get(component, component)
    if not (_is_selected(row_component, component) and _is_selected(row_state, state)):
        return 0
    if row_measure == measure and component is not None:  # a gain that is asked for by name is a positive amount
        return 1
    return measure_named(row_measure).sign(row_component)


def _is_selected(name: str, selection: Selection) -> bool:
    if isinstance(selection, str):
        return name == selection
    return selection is None or name in selection


@dataclass(frozen=True, eq=False)
class Totals:
    """Each row's total with the axes (discounted or not, draw).

    A table of draws has states only for the productivity lost to illness.
    """

    rows: dict[Row, Array]
    comparator: str
    draws: int = 1

    @cached_property
    def _index(self) -> dict[tuple[str, str, str | None], list[Row]]:
        """The rows of each strategy and measure, in all and in each state."""
        index: dict[tuple[str, str, str | None], list[Row]] = {}
        for row in self.rows:
            strategy, measure, _, state = row
            index.setdefault((strategy, measure, None), []).append(row)
            index.setdefault((strategy, measure, state), []).append(row)
        return index

    @cached_property
    def _kinds(self) -> list[Row]:
        """Each measure and component once, whatever its strategy and state."""
        return list(dict.fromkeys(("", measure, component, "") for _, measure, component, _ in self.rows))

    def get(
        self, measure: str, strategy: str, component: Selection = None, state: Selection = None, discounted: bool = True
    ) -> Array:
        """A measure's total in each draw; 0 where the strategy has none of it."""
        total: Array | float = 0.0
        single_state = state if isinstance(state, str) else None
        for added_measure in added_up_by(measure):
            takes_all = component is None and state is None and not measure_named(added_measure).gains  # as mostly
            for row in self._index.get((strategy, added_measure, single_state), ()):
                sign = 1 if takes_all else weight(row, measure, component, state)
                if sign > 0:
                    total += self.rows[row][0 if discounted else 1]
                elif sign < 0:
                    total -= self.rows[row][0 if discounted else 1]
        return np.zeros(self.draws) if isinstance(total, float) else total

    def increment(
        self, measure: str, strategy: str, component: Selection = None, state: Selection = None, discounted: bool = True
    ) -> Array:
        """A strategy's total minus the comparator's, and exactly 0 where only floating-point error parts them."""
        baseline = self.get(measure, self.comparator, component, state, discounted)
        difference = self.get(measure, strategy, component, state, discounted)
        difference -= baseline
        difference[abs(difference) <= 1e-12 * abs(baseline)] = 0
        return difference

    def has(self, measure: str, component: Selection = None) -> bool:
        """Whether any strategy has inputs for this."""
        measures = added_up_by(measure)
        return any(weight(row, measure, component) for row in self._kinds if row[1] in measures)

    def components(self, measure: str) -> list[str]:
        """A measure's components, such as the categories of cost, in the order in which they were given."""
        measures = added_up_by(measure)
        return list(dict.fromkeys(row[2] for row in self._kinds if row[1] in measures))
