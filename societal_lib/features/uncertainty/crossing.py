"""Survival curves that cross in some of the draws."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from societal_lib.core.errors import Note
from societal_lib.engine.curve_cautions import about, first_cycle, per_cent
from societal_lib.engine.curves import LEAST_CROSSING
from societal_lib.engine.simulate import Run

Pair = tuple[tuple[str, str], ...]  # which two curves cross, as a warning names them


@dataclass
class Tally:
    """Of one pair of curves: the draws in which they cross, the earliest cycle, and the largest excess."""

    in_draw: NDArray[np.bool_]
    cycle: int
    most: float = 0.0


def crossings_in(run: Run) -> dict[Pair, Tally]:
    """The tallies of one pass."""
    tallies = {}
    for crossing in run.crossings:
        excess = crossing.excess.max(axis=0)
        pair = tuple(about(run, crossing).items())
        tallies[pair] = Tally(excess > LEAST_CROSSING, first_cycle(crossing), float(excess.max()))
    return tallies


class DrawnCrossings:
    """Adds up the tallies of the passes of a probabilistic analysis, and words them."""

    def __init__(self, draws: int) -> None:
        self.draws = draws
        self._tallies: dict[Pair, Tally] = {}

    def add(self, tallies: dict[Pair, Tally], part: slice) -> None:
        """Take in a pass that has the draws `part`."""
        for pair, in_pass in tallies.items():
            if pair not in self._tallies:
                self._tallies[pair] = Tally(np.zeros(self.draws, dtype=bool), in_pass.cycle)
            tally = self._tallies[pair]
            tally.in_draw[part] |= in_pass.in_draw
            tally.cycle = min(tally.cycle, in_pass.cycle)
            tally.most = max(tally.most, in_pass.most)

    def notes(self) -> Iterator[Note]:
        for pair, tally in self._tallies.items():
            figures = {"count": int(tally.in_draw.sum()), "cycle": tally.cycle, "most": per_cent(tally.most)}
            yield Note("curves_cross_in_draws", {**dict(pair), **figures, "draws": self.draws})
