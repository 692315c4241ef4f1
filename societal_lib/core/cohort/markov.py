"""The Markov model: a cohort moves between health states, one cycle at a time.

`next_cycle` is the whole of the mathematics, and `MarkovCohort.living_shares` repeats it. `run_cohort` gives the result
as a `Trace`, on which all costs and outcomes are counted.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.caching import cached_property
from societal_lib.core.cohort import doubling
from societal_lib.core.cohort.mortality import Mortality
from societal_lib.core.cohort.stepping import Transitions, Tunnels, survivors_by_cycle
from societal_lib.core.cohort.trace import Move, Trace


def next_cycle(shares: Array, matrix: Array, out: Array | None = None) -> Array:
    """Where the cohort is one cycle later.

    x_s(t + 1) = Σ_j x_j(t) · p_js, the standard Markov model. The one line below does this for every draw::

        for s in states:
            later[s] = 0
            for j in states:
                later[s] += shares[j] * matrix[j, s]

    Where most of the matrix is zeros, the engine skips them and adds up the other terms alone (see `stepping`).

    Parameters
    ----------
    shares : the share of the cohort in each state, x_j(t); shape (state, draw)
    matrix : the probabilities of moving from j to s in this cycle, p_js; shape (state j, state s, draw)
    out : an array like `shares` to write the result into, which saves making a new one
    """
    later: Array = np.einsum("jd,jsd->sd", shares, matrix, out=out)
    return later


def run_cohort(
    states: Sequence[str],
    dead: Collection[str],
    start: Mapping[str, Array],
    risks: Mapping[Move, Array],
    cycles: int,
    tunnels: Collection[str] = (),
    mortality: Mapping[str, Mortality] | None = None,
) -> Trace:
    """Follow a cohort through all cycles, by repeating `next_cycle`.

    Parameters
    ----------
    states : the names of all states
    dead : the names of those that mean death
    start : the share of the cohort that starts in each state, x_s(0); shape (1, 1, draw)
    risks : the probability of each move from a living state, staying included, p_js;
        shape (cycle, time in state, draw), for the cycles 0…T − 1
    cycles : the number of cycles, T
    tunnels : the states in which something depends on the time spent there
    mortality : the deaths that come first, for any state but a tunnel; its `risks` then hold among the survivors
    """
    cohort = MarkovCohort(states, dead, start, risks, cycles, tunnels, mortality or {})
    return Trace(cohort, dead, cohort.risks.keys(), cache(cohort.flow), cohort.years_by_doubling)


class MarkovCohort(Mapping[str, Array]):
    """The shares by state, each worked out only when something asks for it. The arguments are those of `run_cohort`."""

    def __init__(
        self,
        states: Sequence[str],
        dead: Collection[str],
        start: Mapping[str, Array],
        risks: Mapping[Move, Array],
        cycles: int,
        tunnels: Collection[str],
        mortality: Mapping[str, Mortality],
    ) -> None:
        self.states = states
        self.living = [state for state in states if state not in dead]
        self.start = start
        self.risks = _possible_moves(risks, mortality)
        self.cycles = cycles
        self.tunnels = tunnels
        self.mortality = mortality
        deaths = [risk for first in mortality.values() for risk in first.causes.values()]
        self.draws = max(values.shape[2] for values in (*self.risks.values(), *start.values(), *deaths))
        self._dead_shares: dict[str, Array] = {}
        self._is_followed = False

    @cached_property
    def living_shares(self) -> dict[str, Array]:
        """x_s(t) in the living states. The dead never return, so they need not be followed from cycle to cycle."""
        living, cycles, draws = self.living, self.cycles, self.draws
        shares = np.empty((cycles + 1, len(living), draws))
        shares[0] = self._at_start()
        transitions = Transitions(living, self.tunnels, self.risks, cycles, draws)
        in_tunnels = Tunnels(living, self.tunnels, self.risks, cycles, shares[0])
        surviving = survivors_by_cycle(living, self.mortality, cycles, draws) if self.mortality else None
        with transitions.turn():
            for t in range(cycles):
                moving = shares[t] if surviving is None else shares[t] * surviving[t]
                if transitions.is_dense:
                    next_cycle(moving, transitions.matrix(t), out=shares[t + 1])
                else:
                    transitions.make_possible_moves(t, moving, out=shares[t + 1])
                if self.tunnels:
                    in_tunnels.advance(t, shares[t + 1])

        self._is_followed = True
        people = {state: shares[:, column, None] for column, state in enumerate(living)}
        return people | in_tunnels.people

    def years_by_doubling(self, years: Array, discount: Array) -> dict[str, Array] | None:
        """The years in each living state (see `doubling`), or None where they are to be added up from the trace.

        That is where a risk changes with time, and where the trace is at hand or is quickly made.
        """
        if self.tunnels or self.mortality or any(len(risk) > 1 for risk in self.risks.values()):
            return None
        if self._is_followed or self.draws == 1 or not doubling.saves_time(len(self.living), self.cycles):
            return None
        matrix = np.zeros((len(self.living), len(self.living), self.draws))
        for (origin, target), risk in self.risks.items():
            if target in self.living:
                matrix[self.living.index(origin), self.living.index(target)] = risk[0, 0]
        by_state = doubling.years_by_state(self._at_start(), matrix, years, discount)
        return {state: by_state[:, column] for column, state in enumerate(self.living)}

    def flow(self, move: Move) -> Array:
        """Those who arrive by the move from j to s in cycle t: x_j(t − 1) · p_js."""
        in_origin = self.living_shares[move[0]]
        moved = np.zeros(in_origin.shape)
        moved[1:, : self.cycles] = in_origin[:-1, : self.cycles] * self._risk(move)
        return moved

    def __getitem__(self, state: str) -> Array:
        if state in self.living:
            return self.living_shares[state]
        if state not in self.states:
            raise KeyError(state)
        if state not in self._dead_shares:
            self._dead_shares[state] = self._dead_in(state)
        return self._dead_shares[state]

    def __iter__(self) -> Iterator[str]:
        return iter(self.states)

    def __len__(self) -> int:
        return len(self.states)

    def _at_start(self) -> Array:
        """x_s(0), with the shape (living state, draw)."""
        shares = np.zeros((len(self.living), self.draws))
        for column, state in enumerate(self.living):
            if state in self.start:
                shares[column] = self.start[state][0, 0]
        return shares

    def _risk(self, move: Move) -> Array:
        """The probability p_js. Where deaths come first, it is multiplied out only now, which saves much memory."""
        origin, target = move
        if origin in self.mortality:
            return self.mortality[origin].risk_of_move(target, self.risks[move])
        return self.risks[move]

    def _dead_in(self, state: str) -> Array:
        """The running sum of all flows into a dead state."""
        deaths = np.zeros((self.cycles + 1, 1, self.draws))
        deaths[:1] = self.start.get(state, 0)
        for origin, target in self.risks:
            if target == state:
                risk = self._risk((origin, target))
                at_risk = self.living_shares[origin][:-1, : self.cycles]
                deaths[1:, 0] += np.einsum("tkd,tkd->td", at_risk, risk)  # added up over the time in state, k
        return np.cumsum(deaths, axis=0, out=deaths)


def _possible_moves(risks: Mapping[Move, Array], mortality: Mapping[str, Mortality]) -> dict[Move, Array]:
    """The moves that can happen, with their risks. One that only `mortality` makes has the risk 0 among survivors."""
    possible = {move: risk for move, risk in risks.items() if risk.any()}
    for state, deaths in mortality.items():
        for dead_state, risk in deaths.causes.items():
            if risk.any():
                possible.setdefault((state, dead_state), np.zeros((1, 1, 1)))
    return possible
