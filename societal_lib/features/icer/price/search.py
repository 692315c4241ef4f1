"""The value of a parameter at which a strategy meets a threshold: where threshold × extra health − extra cost is 0."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message
from societal_lib.engine.model import Model
from societal_lib.engine.passes import repeat
from societal_lib.engine.totals import Totals
from societal_lib.features.icer.comparison import Goal, Reckoning

TOLERANCE = 1e-9  # a ratio that is the threshold to nine digits meets it exactly
ROUNDING = 1e-13  # of a strategy's whole cost: what floating point loses in a difference


@dataclass(frozen=True)
class BreakEven:
    """Where the net benefit changes its sign. If it jumps past 0, the value is on the side that meets the threshold."""

    value: float
    is_exact: bool


@dataclass(frozen=True)
class ParameterSearch:
    """The model as a function of one parameter. Many values run in one pass, as draws do."""

    model: Model
    parameter: str
    reckoning: Reckoning

    def totals(self, values: Array) -> Totals:
        """The totals at each value of the parameter."""

        def describe(index: int) -> Message:
            return Message("case", name=self.parameter, value=f"{values[index]:g}")

        return repeat(self.model, {self.parameter: values}, describe=describe)

    def net_benefit(self, totals: Totals, goal: Goal) -> Array:
        """The net monetary benefit at each value, and exactly 0 where only rounding keeps it from 0."""
        worth = goal.threshold * self.reckoning.extra_health(totals, goal.strategy, goal.effect)
        benefit = worth - self.reckoning.extra_cost(totals, goal.strategy)
        negligible = TOLERANCE * abs(worth) + ROUNDING * abs(totals.get("cost", goal.strategy))
        return np.where(abs(benefit) <= negligible, 0.0, benefit)

    def at_own_values(self, values: Array, goals: Sequence[Goal]) -> Array:
        """Each goal's net benefit at its own value, and NaN where the model cannot run with that value."""
        try:
            totals = self.totals(values)
        except InputError:
            if len(values) == 1:
                return np.full(1, np.nan)
            singly = [self.at_own_values(values[i : i + 1], [goal]) for i, goal in enumerate(goals)]
            return np.concatenate(singly)
        return np.array([self.net_benefit(totals, goal)[i] for i, goal in enumerate(goals)])

    def on_grid(self, grid: Array, goals: Sequence[Goal]) -> tuple[Array, Array]:
        """The values of a grid that the model can run with, and the net benefits with the axes (goal, value)."""
        try:
            return grid, self._net_benefits(grid, goals)
        except InputError:
            usable = []
            columns = []
            for value in grid:
                with suppress(InputError):
                    columns.append(self._net_benefits(np.array([value]), goals))
                    usable.append(value)
            if not usable:
                raise
            return np.array(usable), np.hstack(columns)

    def _net_benefits(self, values: Array, goals: Sequence[Goal]) -> Array:
        totals = self.totals(values)
        return np.array([self.net_benefit(totals, goal) for goal in goals])

    def break_even(self, brackets: dict[Goal, tuple[float, float]]) -> dict[Goal, BreakEven]:
        """Narrows each goal's bracket, at whose two ends the net benefit has opposite signs."""
        if not brackets:
            return {}
        from scipy.optimize.elementwise import find_root

        goals = list(brackets)

        def benefits(values: Array, unsolved: Array) -> Array:
            return self.at_own_values(values, [goals[int(i)] for i in unsolved])

        lows, highs = np.array(list(brackets.values())).T
        tolerances = {"xrtol": 1e-13, "xatol": 1e-10}
        root = find_root(benefits, (lows, highs), args=(np.arange(len(goals)),), tolerances=tolerances)
        is_exact = root.f_x == 0
        end_that_meets = np.where(root.f_bracket[0] >= 0, root.bracket[0], root.bracket[1])
        values = np.where(is_exact, root.x, end_that_meets)
        return {goal: BreakEven(float(values[i]), bool(is_exact[i])) for i, goal in enumerate(goals)}
