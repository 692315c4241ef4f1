"""The expected budget impact: what the market costs without and with the new uptake, from each perspective."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.decision.budget import yearly_budget
from societal_lib.core.errors import Key
from societal_lib.engine.fixed_inputs import in_each_draw
from societal_lib.engine.model import Group
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.engine.simulate import Run
from societal_lib.engine.totals import weight
from societal_lib.features.base_case.amounts import MeasurePart
from societal_lib.features.budget.market import BLOCK, Market, MarketInputs
from societal_lib.schema.budget import BudgetImpact, Uptake
from societal_lib.schema.measures import PAYER, PERSPECTIVES, Perspective


def budget_perspectives(outcome: Outcome) -> list[Perspective]:
    """The perspectives that have costs of their own."""
    wider = [perspective for perspective in PERSPECTIVES if outcome.has_own_costs(perspective)]
    return [PAYER, *wider] if outcome.totals.has(PAYER.cost) else wider


def with_total(yearly: Array) -> Array:
    """The amount in each year, and then that of all the years together."""
    return np.concatenate([yearly, yearly.sum(axis=0, keepdims=True)])


@dataclass(frozen=True, eq=False)
class Budget:
    """What a market costs in each year, undiscounted. A `name` is that of a measure, or of a perspective's cost."""

    outcome: Outcome
    market: Market
    carry_over: bool  # without it, a cohort counts for its first year only

    @property
    def years(self) -> int:
        return len(self.market.entering)

    def without(self, name: str) -> Array:
        """The spending at today's shares."""
        return self._spending(self.market.without, name)

    def with_(self, name: str) -> Array:
        """The spending under the new uptake."""
        return self._spending(self.market.with_, name)

    def impact(self, name: str, category: str | None = None) -> Array:
        """The difference between the two."""
        return self._spending(self.market.with_ - self.market.without, name, category)

    def cumulative(self, name: str) -> Array:
        """The impact up to the end of each year."""
        return self.impact(name).cumsum()

    def _spending(self, starting: Array, name: str, category: str | None = None) -> Array:
        part = MeasurePart(name, category, discounted=False)
        spending = np.zeros(self.years)
        for strategy, patients in zip(self.outcome.strategies, starting, strict=True):
            per_patient = part.by_year(self.outcome, strategy)
            spending += yearly_budget(patients, per_patient if self.carry_over else per_patient[:1])
        return spending


@dataclass(frozen=True, eq=False)
class Budgets:
    """The budget under `uptake`, and under each of the block's scenarios."""

    base_case: Budget
    scenarios: dict[str, Budget]


@computed_once
def budgets(outcome: Outcome) -> Budgets | None:
    """The budgets, where the analysis has an uptake and any costs."""
    block = outcome.analysis.budget_impact
    if block is None or not block.uptake or not budget_perspectives(outcome):
        return None
    inputs = MarketInputs(outcome, block)
    alive = np.sum([group.share * _alive(run, block.years) for group, run in outcome.runs], axis=0)

    def budget(uptake: Uptake, key: Key) -> Budget:
        return Budget(outcome, inputs.market(uptake, key, alive).base_case(), block.carry_over)

    scenarios = {name: budget(uptake, (BLOCK, "scenarios", name)) for name, uptake in block.scenarios.items()}
    return Budgets(budget(block.uptake, (BLOCK, "uptake")), scenarios)


def _alive(run: Run, years: int) -> Array:
    """The share alive at the start of each year, by strategy; past the horizon it stays as it was."""
    cycles = np.minimum(np.arange(years) / run.timeline.cycle, run.timeline.cycles)
    before = np.floor(cycles).astype(int)
    after = np.ceil(cycles).astype(int)
    elapsed = cycles[:, None] % 1
    by_strategy = []
    for trace in run.traces.values():
        alive = trace.alive[:, 0]
        by_strategy.append((1 - elapsed) * alive[before] + elapsed * alive[after])
    return np.array(np.broadcast_arrays(*by_strategy))


@dataclass(frozen=True, eq=False)
class FirstYears:
    """Of one pass: the share alive, and a patient's costs by perspective and strategy with the axes (year, draw)."""

    alive: Array
    costs: dict[tuple[Perspective, str], Array]


def _first_years(years: int, carry_over: bool, perspectives: list[Perspective], run: Run) -> FirstYears:
    costs: dict[tuple[Perspective, str], Array] = {}
    for row, amount in run.rows():
        signs = {perspective: weight(row, perspective.cost) for perspective in perspectives}
        if not any(signs.values()):
            continue
        by_year = run.first_years(amount, years if carry_over else 1)
        for perspective, sign in signs.items():
            key = (perspective, row[0])
            costs[key] = costs.get(key, 0) + sign * by_year
    return FirstYears(_alive(run, years), costs)


class DrawnBudget:
    """The budget impact under `uptake` in each draw. It keeps only the first years of each pass over the model."""

    def __init__(self, outcome: Outcome, block: BudgetImpact, draws: int) -> None:
        self.outcome = outcome
        self.block = block
        self.draws = draws
        shape = (len(outcome.strategies), block.years, draws)
        self.alive = np.zeros(shape)
        self.per_patient = {perspective: np.zeros(shape) for perspective in budget_perspectives(outcome)}

    def look(self) -> Callable[[Run], FirstYears]:
        """What takes from a pass all that `add` needs. It can be sent to another process."""
        return partial(_first_years, self.block.years, self.block.carry_over, list(self.per_patient))

    def add(self, group: Group, first_years: FirstYears, part: slice) -> None:
        """Take in a pass over one group of patients, which has the draws `part`."""
        self.alive[..., part] += group.share * first_years.alive
        for (perspective, strategy), costs in first_years.costs.items():
            row = self.outcome.strategies.index(strategy)
            self.per_patient[perspective][row, : len(costs), part] += group.share * costs

    def impacts(self, parameters: Mapping[str, Array]) -> dict[Perspective, Array]:
        """The impact on each perspective with the axes (year, draw), from the draws of the parameters."""
        impacts = {perspective: np.zeros((self.block.years, self.draws)) for perspective in self.per_patient}
        for part, fixed in in_each_draw(self.outcome.inputs, parameters, self.draws):
            alive = self.alive[..., part]
            budget_inputs = MarketInputs(self.outcome, self.block, fixed, alive.shape[2])
            market = budget_inputs.market(self.block.uptake, (BLOCK, "uptake"), alive)
            extra_patients = market.with_ - market.without
            for perspective, per_patient in self.per_patient.items():
                for patients, costs in zip(extra_patients, per_patient[..., part], strict=True):
                    impacts[perspective][:, part] += yearly_budget(patients, costs)
        return impacts
