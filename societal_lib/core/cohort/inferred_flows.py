"""The flows between states, inferred from a trace that shows only the share in each state. The rules are ours.

Deaths are shared among the living states as `deaths` explains. Flows between living states are known only if patients
never return: then whoever has left a state alive has moved to the next one.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cache, cached_property

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.deaths import share_deaths
from societal_lib.core.cohort.trace import Move, Trace


def trace_from_shares(
    people: Mapping[str, Array],
    dead: Collection[str],
    one_way: bool,
    relative_mortality: Mapping[str, Array] | None = None,
) -> Trace:
    """A trace from a user's table or from survival curves. A flow is worked out only when something asks for it.

    Parameters
    ----------
    people : the share of the cohort in each state, x_s(t), in the order of the states; shape (cycle, 1, draw)
    dead : the names of the states that mean death
    one_way : whether patients pass through the living states in order, and never return
    relative_mortality : each living state's risk of death relative to the others, ρ_s, in the cycle that ends at t;
        shape (cycle, 1, draw). Left out, it is the same in all.
    """
    flows = InferredFlows(people, dead, one_way, relative_mortality)
    return Trace(people, dead, flows.moves, cache(flows.flow))


class InferredFlows:
    """Takes the arguments of `trace_from_shares`. Its arrays have the axes (living state, cycle, 1, draw)."""

    def __init__(
        self,
        people: Mapping[str, Array],
        dead: Collection[str],
        one_way: bool,
        relative_mortality: Mapping[str, Array] | None = None,
    ) -> None:
        self.people = people
        self.dead = dead
        self.living = [state for state in people if state not in dead]
        self.one_way = one_way or len(self.living) == 1
        self.relative_mortality = relative_mortality

    @cached_property
    def moves(self) -> list[Move]:
        """The moves whose flows can be inferred, staying included."""
        moves = []
        for position, state in enumerate(self.living):
            moves += [(state, target) for target in self.dead]
            if self.one_way:
                moves += [(state, target) for target in self.living[position : position + 2]]
        return moves

    def flow(self, move: Move) -> Array:
        """The share of the cohort that arrives by a move in each cycle; shape (cycle, 1, draw)."""
        origin, target = move
        position = self.living.index(origin)
        if target in self.dead:
            return np.asarray(self.shares_of_deaths[position] * self.rise(target))
        if target != origin:
            return np.asarray(self._moving_on[position])
        entering = self._moving_on[position - 1] if position else 0
        staying = self.people[origin] - entering
        staying[0] = 0
        return staying

    def rise(self, state: str) -> Array:
        """How much a state's share grows in each cycle; shape (cycle, 1, draw)."""
        return self.people[state] - _a_cycle_earlier(self.people[state])

    @cached_property
    def deaths(self) -> Array:
        """D(t) − D(t − 1); shape (cycle, 1, draw)."""
        return sum((self.rise(state) for state in self.dead), np.zeros((1, 1, 1)))

    @cached_property
    def at_risk(self) -> Array:
        """x_s(t − 1)."""
        return _stacked(_a_cycle_earlier(self.people[state]) for state in self.living)

    @cached_property
    def weights(self) -> Array:
        """x_s(t − 1) · ρ_s, in proportion to which patients die."""
        if not self.relative_mortality:
            return self.at_risk
        return self.at_risk * _stacked(self.relative_mortality[state] for state in self.living)

    @cached_property
    def left(self) -> Array:
        """The most that can have died in each state and those before it."""
        limits = [self.deaths] * len(self.living)
        if self.one_way:
            limits[:-1] = np.maximum(self._fall[:-1], 0)  # rounding can make a fall slightly negative
        return _stacked(limits)

    @cached_property
    def shares_of_deaths(self) -> Array:
        """The share of each cycle's deaths that comes from each state."""
        return share_deaths(self.deaths, self.at_risk, self.weights, self.left)

    @cached_property
    def _fall(self) -> Array:
        """S_s(t − 1) − S_s(t): how many have left each state and those before it."""
        return -_stacked(self.rise(state) for state in self.living).cumsum(axis=0)

    @cached_property
    def _moving_on(self) -> Array:
        """Those who have left each state and those before it, and are alive."""
        return np.asarray(self._fall - self.shares_of_deaths.cumsum(axis=0) * self.deaths)


def _a_cycle_earlier(share: Array) -> Array:
    """A share at t − 1. Nothing changes before the start."""
    return np.concatenate((share[:1], share[:-1]))


def _stacked(by_state: Iterable[Array]) -> Array:
    return np.stack(np.broadcast_arrays(*by_state))
