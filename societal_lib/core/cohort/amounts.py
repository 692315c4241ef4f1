"""Amounts in each cycle, and a fast way to their totals. The mathematics is `timeline.present_value`.

Every result is a sum of amounts, and an amount is a share of the cohort times some factors: the cost of lost work is
x_s(t) · L_s · H(a) · v. Multiplying that out for every cycle and every draw would be slow. So an `Amount` only notes
its factors, and `WeightedSums` multiplies each in where it takes least work. The result stays the same.
"""

from collections.abc import Collection
from dataclasses import dataclass, replace

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.timeline import Timeline, present_value
from societal_lib.core.cohort.trace import InState, Trace


@dataclass(frozen=True, eq=False)
class Amount:
    """A share of the cohort times some factors, not yet multiplied. `amount * factor` notes one more factor.

    Parameters
    ----------
    measure : what is counted, such as "qalys"; it gives the unit
    component : the part of that measure, such as the name of a cost
    state : the state under which it is booked
    people : the share of the cohort that it concerns; shape (cycle, time in state, draw), or all those in a state
    factors : what `people` is multiplied by; the same axes
    once : whether it falls once, as the cost of an event does. Otherwise it is an amount a year.
    is_vacancy : whether it counts in full under every rule, even the one that weights what falls once
    """

    measure: str
    component: str
    state: str
    people: Array | InState
    factors: tuple[Array, ...] = ()
    once: bool = False
    is_vacancy: bool = False

    def __mul__(self, factor: Array) -> "Amount":
        factors = (*self.factors, factor)
        return Amount(self.measure, self.component, self.state, self.people, factors, self.once, self.is_vacancy)

    def shares(self) -> Array:
        """`people` as an array."""
        if isinstance(self.people, InState):
            return self.people.trace.people[self.people.state]
        return self.people

    def values(self) -> Array:
        """The amount multiplied out, unweighted and undiscounted, with the shape (cycle, 1, draw)."""
        product = self.shares()
        for factor in self.factors:
            product = product * factor
        return np.asarray(product.sum(axis=1, keepdims=True))


class WeightedSums:
    """Adds up amounts on one timeline. Amounts that differ only by constant factors share one pass over the trace.

    Parameters
    ----------
    timeline : the cycles, and how much each counts
    cost_rate, effect_rate : the discount rates a year, r, with one entry for each draw
    effects : the measures that take the rate for effects; all others take that for costs
    """

    def __init__(self, timeline: Timeline, cost_rate: Array, effect_rate: Array, effects: Collection[str]) -> None:
        self.timeline = timeline
        self.rates = (cost_rate, effect_rate)
        self.effects = effects
        no_discount = np.zeros(1)
        if np.array_equal(cost_rate, effect_rate):
            rates = [cost_rate, no_discount]
        else:
            rates = [cost_rate, effect_rate, no_discount]
        discounts = [timeline.discount(rate) for rate in rates]
        self._discounts = np.stack(np.broadcast_arrays(*discounts))  # shape (rate, cycle, draw)
        # Arrays are recognised by their ids. Each sum keeps its amount, so that no other array can take those ids.
        self._sums: dict[tuple[int, ...], tuple[Array, Amount]] = {}
        self._shortcuts: dict[Trace, dict[str, Array] | None] = {}

    def total(self, amount: Amount) -> Array:
        """Σ_t w(t) · ℓ · amount(t) · d(t), with the shape (discounted or not, draw)."""
        constant = []
        changing = []
        for factor in amount.factors:
            if factor.shape[:2] == (1, 1):
                constant.append(factor)
            else:
                changing.append(factor)

        at_each_rate = None if changing or amount.once else self._by_shortcut(amount.people)
        if at_each_rate is None:
            key = (amount.once, amount.is_vacancy, id(amount.shares()), *map(id, changing))
            if key not in self._sums:
                self._sums[key] = (self._sum_over_cycles(amount, changing), amount)
            at_each_rate, _ = self._sums[key]

        total = at_each_rate[self._rates_for(amount)]
        for factor in constant:
            total = total * factor[0]
        return total

    def by_point(self, amount: Amount) -> Array:
        """What each cycle adds to the total, with the shape (discounted or not, cycle, draw)."""
        weights = self._discounts[self._rates_for(amount)] * self._weights(amount)[:, None]
        return weights * amount.values()[:, 0]

    def first_years(self, amount: Amount, years: int) -> Array:
        """The undiscounted total in each of the first years, with the shape (year, draw); 0 past the horizon."""
        weights = self.timeline.calendar(amount.once)[:years] * self._weights(amount)  # shape (year, cycle)
        needed = np.flatnonzero(weights.any(axis=0)).max() + 1  # later cycles need not be multiplied out
        early_factors = tuple(factor[:needed] for factor in amount.factors)
        early = replace(amount, people=amount.shares()[:needed], factors=early_factors)
        by_year = np.einsum("yt,td->yd", weights[:, :needed], early.values()[:, 0])
        past_horizon = years - len(weights)
        return np.pad(by_year, ((0, past_horizon), (0, 0)))

    def _by_shortcut(self, people: Array | InState) -> Array | None:
        """The years in a state, with the shape (rate, draw), where its trace has a shortcut to them."""
        if not isinstance(people, InState) or people.trace.shortcut is None:
            return None
        if people.trace not in self._shortcuts:
            self._shortcuts[people.trace] = people.trace.shortcut(self.timeline.years, self._discounts)
        by_state = self._shortcuts[people.trace]
        return None if by_state is None else by_state[people.state]

    def _sum_over_cycles(self, amount: Amount, factors: list[Array]) -> Array:
        """The present value of the amount's people times these factors, with the shape (rate, draw)."""
        weights = self._weights(amount)[:, None]
        people = amount.shares()
        for factor in factors:
            if factor.shape[1:] == (1, 1):  # it depends on the cycle alone, so it can join the short list of weights
                weights = weights * factor[:, 0]
            else:
                people = people * factor
        is_tunnel = people.shape[1] > 1
        people = people.sum(axis=1) if is_tunnel else people[:, 0]
        return present_value(people, weights, self._discounts)

    def _weights(self, amount: Amount) -> Array:
        """How much the amount counts in each cycle, before discounting."""
        if amount.is_vacancy:
            return np.ones(self.timeline.cycles + 1)
        if amount.once:
            return self.timeline.once
        return self.timeline.years

    def _rates_for(self, amount: Amount) -> slice:
        """The two rows of the discount factors that apply: the amount's own rate, and no discount."""
        if len(self._discounts) == 2:
            return slice(None)  # both rows
        if amount.measure in self.effects:
            return slice(1, None)  # the second and the third
        return slice(None, None, 2)  # the first and the third
