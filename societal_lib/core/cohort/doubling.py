"""The years that a cohort spends in each state, without its trace, where the matrix is the same in every cycle.

If P is the matrix of one cycle, P · P is that of two cycles, its square is that of four, and so on. And if the total of
some cycles is known, that of twice as many is the same total plus what it becomes after those cycles. So a thousand
cycles take ten doublings. Nothing is approximated or subtracted: the result is that of `timeline.present_value`.
"""

import math

import numpy as np

from societal_lib.core.arrays import Array

FEW_BLOCKS = 3  # so few are added one by one, which is faster than another doubling


def saves_time(states: int, cycles: int) -> bool:
    """Whether doubling beats the trace. One doubling costs about as much as `states` + 4 cycles."""
    return cycles > 2 and (states + 4) * math.log2(cycles) < cycles


def years_by_state(start: Array, matrix: Array, years: Array, discount: Array) -> Array:
    """Σ_t w(t) · ℓ · x_s(t) · d(t) at each discount rate, with the shape (rate, state, draw).

    The counting rules give the same two weights to each pair of cycles, except near the ends. Those pairs are added
    up by doubling, and the first and the last cycles one by one.

    Parameters
    ----------
    start : the share of the cohort that starts in each living state, x_s(0); shape (state, draw)
    matrix : the probabilities of moving from j to s, p_js; shape (state j, state s, draw)
    years : the years that each cycle stands for, w(t) · ℓ; shape (cycle,), with three cycles or more
    discount : the discount factors d(t); shape (rate, cycle, draw)
    """
    discount = discount[:, :, None]  # the same for all states
    two_cycles = _moved(matrix, matrix)
    pair = years[1] * discount[:, 1] * _moved(start, matrix)
    pair += years[2] * discount[:, 2] * _moved(start, two_cycles)
    pairs = _pairs_alike(years)
    total, shares = _repeated(pair, pairs, start, two_cycles, discount)

    total += years[0] * start
    for t in range(2 * pairs + 1, len(years)):
        shares = _moved(shares, matrix)
        total += years[t] * discount[:, t] * shares
    return total


def _pairs_alike(years: Array) -> int:
    """How many pairs of cycles in a row have the weights of the cycles 1 and 2."""
    pairs = (len(years) - 1) // 2
    is_alike = (years[1 : 2 * pairs + 1].reshape(pairs, 2) == years[1:3]).all(axis=1)
    return pairs if is_alike.all() else int(is_alike.argmin())


def _repeated(block: Array, count: int, shares: Array, matrix: Array, discount: Array) -> tuple[Array, Array]:
    """The total of `count` blocks of cycles in a row, and what has become of `shares` after them.

    `block` is the total of the first block, and `matrix` leads from one block to the next. A block has two cycles
    at first. Each round sets one block aside if their number is odd, and joins the others two by two.
    """
    total = np.zeros(block.shape)
    length = 2
    while count > FEW_BLOCKS:
        if count % 2 == 1:
            total += block
            shares = _moved(shares, matrix)
            block = _next_block(block, matrix, discount[:, length])
        block += _next_block(block, matrix, discount[:, length])
        matrix = _moved(matrix, matrix)
        length *= 2
        count //= 2

    total += block
    shares = _moved(shares, matrix)
    for _ in range(count - 1):
        block = _next_block(block, matrix, discount[:, length])
        total += block
        shares = _moved(shares, matrix)
    return total, shares


def _next_block(block: Array, matrix: Array, discount: Array) -> Array:
    later = _moved(block, matrix)
    later *= discount
    return later


def _moved(shares: Array, matrix: Array) -> Array:
    """`markov.next_cycle`, for one set of shares or for several on an axis in front."""
    later: Array = np.einsum("...jd,jsd->...sd", shares, matrix)
    return later
