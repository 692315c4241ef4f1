"""The trace: where a cohort is in each cycle. It comes from `markov`, or from shares alone (see `inferred_flows`)."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.caching import cached_property

Move = tuple[str, str]  # from one state to another, or to the same one


@dataclass(frozen=True, eq=False)
class Trace:
    """Where the cohort is in each cycle. All its arrays have the shape (cycle, time in state, draw).

    Parameters
    ----------
    people : the share of the cohort in each state, x_s(t)
    dead : the names of the states that mean death
    moves : the moves whose flows are known, staying included
    flow : gives the share of the cohort that arrives by a move in each cycle, by its time in the state that it left
    shortcut : takes w(t) · ℓ and d(t), and gives the years in each living state if it has a faster way than `people`
    """

    people: Mapping[str, Array]
    dead: Collection[str]
    moves: Collection[Move]
    flow: Callable[[Move], Array]
    shortcut: Callable[[Array, Array], dict[str, Array] | None] | None = None

    def share(self, states: Collection[str]) -> Array:
        """The share of the cohort in any of these states, however long it has been there."""
        rows = len(next(iter(self.people.values())))
        total: Array = np.zeros((rows, 1, 1))
        for state in states:
            total = total + self.people[state].sum(axis=1, keepdims=True)
        return total

    @cached_property
    def alive(self) -> Array:
        """The share of the cohort that is alive, S(t)."""
        return self.share([state for state in self.people if state not in self.dead])

    @cached_property
    def deceased(self) -> Array:
        """The share of the cohort that is dead, D(t)."""
        if len(self.dead) == 1:
            (state,) = self.dead
            return self.people[state]
        return self.share(self.dead)


@dataclass(frozen=True, eq=False)
class InState:
    """Stands for `trace.people[state]`, without having it worked out yet."""

    trace: Trace
    state: str
