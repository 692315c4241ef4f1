"""What the draws of a probabilistic analysis say: intervals, acceptability, and the value of perfect information."""

import math
from typing import TypedDict

import numpy as np

from societal_lib.core.arrays import Array

FIRST_FEW = 400  # the draws from which the tails of the others are guessed


def acceptability(benefits: Array, highest: Array | None = None) -> Array:
    """The probability that each strategy is cost-effective, with the shape (strategy,).

    It is the share of the n draws in which the strategy has the highest NMB, which is standard.
    Ours: strategies that tie share the draw equally.

    Parameters
    ----------
    benefits : the net monetary benefits at one threshold, in money; shape (strategy, draw)
    highest : the highest benefit in each draw, if it is at hand; shape (draw,)
    """
    if highest is None:
        highest = benefits.max(axis=0)
    draws = benefits.shape[1]
    is_best = benefits == highest
    wins = [np.count_nonzero(row) for row in is_best]
    if sum(wins) == draws:  # there is no tie, and counting is faster than sharing
        return np.divide(wins, draws)
    share_of_draw = is_best / is_best.sum(axis=0)
    return np.asarray(share_of_draw.mean(axis=1))


def perfect_information(benefits: Array, highest: Array | None = None, best_on_average: int | None = None) -> float:
    """The expected value of perfect information, in money per patient: what choosing under uncertainty loses.

    EVPI = the mean over the draws of the highest NMB − the highest of the strategies' mean NMBs, which is standard.

    Parameters
    ----------
    benefits : the net monetary benefits at one threshold, in money; shape (strategy, draw)
    highest : the highest benefit in each draw, if it is at hand; shape (draw,)
    best_on_average : the position of the strategy with the highest mean benefit, if it is at hand
    """
    if highest is None:
        highest = benefits.max(axis=0)
    if best_on_average is None:
        best_on_average = int(benefits.sum(axis=1).argmax())
    regret = highest - benefits[best_on_average]
    return float(regret.sum() / len(regret))


class Interval(TypedDict):
    """The mean of some draws, and the ends of their 95% interval."""

    mean: float
    low: float
    high: float


def interval(draws: Array) -> Interval:
    """The mean, and the 2.5th and 97.5th percentiles, interpolated as by numpy and by Excel's PERCENTILE.

    Parameters
    ----------
    draws : a result in each draw, in any unit; shape (draw,)
    """
    values = draws.ravel()
    first = float(values[0])
    if values[-1] == first and (values == first).all():  # adding up a constant would bring rounding errors
        return {"mean": first, "low": first, "high": first}
    count = len(values)
    mean = float(values.sum()) / count
    if math.isnan(mean):
        return {"mean": mean, "low": mean, "high": mean}
    smallest, largest = _tails(values)
    low = _at_rank(smallest, 0.025 * (count - 1))
    high = _at_rank(largest, 0.975 * (count - 1) - (count - len(largest)))
    return {"mean": mean, "low": low, "high": high}


def _tails(values: Array) -> tuple[Array, Array]:
    """The smallest and the largest values, in order. Each tail reaches past its end of the interval.

    Sorting all the draws would take most of the time. The first few show roughly where the outer 5% begin, so only
    the draws beyond are sorted. Should those be too few, all are.
    """
    if len(values) > 4 * FIRST_FEW:
        first_few = np.sort(values[:FIRST_FEW])
        low, high = first_few[FIRST_FEW // 20], first_few[-FIRST_FEW // 20]
        outside = values.compress((values <= low) | (values >= high))
        outside.sort()
        below = int(outside.searchsorted(low, side="right"))
        if min(below, len(outside) - below) > 0.025 * len(values) + 2:
            return outside[:below], outside[below:]
    everything = np.sort(values)
    return everything, everything


def _at_rank(in_order: Array, rank: float) -> float:
    """The value at a position that is counted from 0, and may lie between two values."""
    whole, fraction = divmod(rank, 1)
    value = float(in_order[int(whole)])
    if fraction == 0:
        return value
    return value + fraction * (float(in_order[int(whole) + 1]) - value)
