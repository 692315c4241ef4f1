"""Time: how much each cycle counts, and what an amount in the future is worth today.

A trace shows the cohort at the cycles t = 0…T, which are ℓ years apart. An amount a year adds up to

    Σ_t w(t) · ℓ · amount(t) · d(t),

where the counting rule gives the weights w, and d is the discount factor.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from societal_lib.core.arrays import Array, Quantity

DAYS_A_YEAR = 365.25
WEEKS_A_YEAR = DAYS_A_YEAR / 7

Counting = Literal["half-cycle", "start", "end", "every-point", "simpson", "darth"]


def discount_factor(rate: Quantity, years: Quantity) -> Quantity:
    """What one crown in the future is worth today.

    d(t) = (1 + r)^(−tℓ). The formula is standard; ČFES 2022, section 7, and ICER 2023 set r to 3%.

    Parameters
    ----------
    rate : the discount rate a year as a share, r
    years : the years from the start, tℓ; any shape that fits that of `rate`
    """
    return (1 + rate) ** -years


def present_value(amounts: Array, years: Array, discount: Array) -> Array:
    """The discounted total of an amount over all cycles, for each draw.

    Σ_t w(t) · ℓ · amount(t) · d(t), which is standard. Every total that the library reports is a sum of these.
    For speed, the engine first takes out of the amount the factors that are the same in all cycles, and multiplies
    the total by them afterwards (see `amounts`). With many draws and constant risks, it takes a shortcut to the
    same sum (see `doubling`).

    Parameters
    ----------
    amounts : the amount a year, in any unit; shape (cycle, draw)
    years : the years that each cycle stands for, w(t) · ℓ; shape (cycle, 1)
    discount : the discount factors d(t); shape (cycle, draw). An axis in front gives a total for each of several rates.
    """
    # Multiply, and add up over t. `@` would do the same, but its threads stall on a busy machine.
    total: Array = np.einsum("...td,td->...d", discount * years, amounts)
    return total


def counting_weights(counting: Counting, cycles: int) -> Array:
    """The weights w(0)…w(T), which say how much each row of a trace counts.

    A trace has T + 1 rows for T cycles, so a rule must say what to do at its ends. The rules are standard,
    and the choice of the half-cycle correction as the default is ours.

    Parameters
    ----------
    counting : the name of the rule
    cycles : the number of cycles, T
    """
    weights = np.ones(cycles + 1)  # "every-point" leaves them so, as the example in ČFES 2022 does
    if counting == "half-cycle":
        weights[0] = 0.5
        weights[-1] = 0.5
    elif counting == "start":
        weights[-1] = 0
    elif counting == "end":
        weights[0] = 0
    elif counting == "simpson":
        weights = simpson_weights(cycles)
    elif counting == "darth":  # Simpson's weights, with the odd and the even swapped as in the DARTH tutorials
        weights[0::2] = 4 / 3
        weights[1::2] = 2 / 3
        weights[0] = 1 / 3
        weights[-1] = 1 / 3
    elif counting != "every-point":
        raise KeyError(counting)
    return weights


def simpson_weights(cycles: int) -> Array:
    """The weights w(0)…w(T) of Simpson's rule, which is standard.

    Each pair of cycles adds ⅓, 4/3, ⅓ to its three rows. Where T is odd, the last three cycles add ⅜, 9/8, 9/8, ⅜.

    Parameters
    ----------
    cycles : the number of cycles, T
    """
    if cycles == 1:
        return np.array([0.5, 0.5])
    is_odd = cycles % 2 == 1
    paired = cycles - 3 if is_odd else cycles
    weights = np.zeros(cycles + 1)
    weights[0:paired:2] += 1 / 3  # the first row of each pair
    weights[1:paired:2] += 4 / 3  # its middle row
    weights[2 : paired + 1 : 2] += 1 / 3  # its last row
    if is_odd:
        weights[paired:] += np.array([3, 9, 9, 3]) / 8
    return weights


def share_within(begin: Array, end: Array, start: Array, stop: Array) -> Array:
    """The share of a span of time that lies within a period, and 0 for an empty span.

    Parameters
    ----------
    begin, end : the span, in years from the start
    start, stop : the period, likewise; all four shapes must fit each other
    """
    overlap = np.minimum(end, stop) - np.maximum(begin, start)
    overlap = np.where(overlap > 1e-10, overlap, 0)  # anything less is a rounding error
    length = np.where(end > begin, end - begin, 1)
    return np.asarray(overlap / length)


@dataclass(frozen=True)
class Timeline:
    """The cycles of one analysis. Its arrays have one entry for each of the cycles 0…T.

    Parameters
    ----------
    cycle : the length of a cycle in years, ℓ
    cycles : the number of cycles, T
    counting : the rule that gives the weights w
    """

    cycle: float
    cycles: int
    counting: Counting

    @cached_property
    def time(self) -> Array:
        """The years from the start to each cycle, tℓ."""
        return np.arange(self.cycles + 1, dtype=float) * self.cycle

    @cached_property
    def years(self) -> Array:
        """The years that each cycle stands for, w(t) · ℓ."""
        return counting_weights(self.counting, self.cycles) * self.cycle

    @cached_property
    def once(self) -> Array:
        """The weight of an amount that falls once: 1, except under the DARTH tutorials' rule."""
        if self.counting == "darth":
            return self.years / self.cycle
        return np.ones(self.cycles + 1)

    @cached_property
    def spans(self) -> tuple[Array, Array]:
        """When the years that each cycle stands for begin and end, if they follow each other from time 0."""
        edges = np.concatenate(([0.0], np.cumsum(self.years)))
        return edges[:-1], edges[1:]

    def discount(self, rate: Array) -> Array:
        """The discount factors d(t), with the shape (cycle, draw), from the draws of the rate r."""
        return discount_factor(rate.reshape(1, -1), self.time.reshape(-1, 1))

    def calendar(self, once: bool) -> Array:
        """The share of each cycle's amount that falls in each year, with the shape (year, cycle). The rule is ours.

        An amount a year is spread over its cycle's span. An amount that falls `once` belongs to the year in which
        its cycle ends, and in cycle 0 to the first year.
        """
        return self._calendar_once if once else self._calendar_spread

    @cached_property
    def _whole_years(self) -> Array:
        """0, 1, 2, … up to the last year that the analysis reaches, as a column."""
        last_moment = max(self.spans[1][-1], self.time[-1])
        return np.arange(np.ceil(round(last_moment, 9)), dtype=float).reshape(-1, 1)

    @cached_property
    def _calendar_spread(self) -> Array:
        begin, end = self.spans
        return share_within(begin, end, self._whole_years, self._whole_years + 1)

    @cached_property
    def _calendar_once(self) -> Array:
        year_of_cycle = np.maximum(np.ceil(np.round(self.time, 9)) - 1, 0)
        return np.asarray(year_of_cycle == self._whole_years, dtype=float)
