"""An analysis once it has run: the base case in full, and a place to keep what is worked out from it."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property, wraps
from typing import Any, TypeVar

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import Note
from societal_lib.engine.cautions import cautions
from societal_lib.engine.family_cautions import family_cautions
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.model import Group, Model
from societal_lib.engine.sharing import sharing_cautions
from societal_lib.engine.simulate import Run, patients, simulate
from societal_lib.engine.totals import Row, Selection, Totals, weight
from societal_lib.schema.access import placing_errors
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.measures import (
    CAREGIVER_QALYS,
    MEASURES,
    PAYER,
    PERSPECTIVES,
    WITH_CAREGIVERS,
    Measure,
    Perspective,
    added_up_by,
)

T = TypeVar("T")


@dataclass(frozen=True)
class View:
    """A perspective as one analysis has it, with the names of the cost and the effect that its ICER divides."""

    perspective: Perspective
    name: str
    cost: str
    effect: str

    @property
    def counts_caregivers(self) -> bool:
        """Whether its effect holds caregivers' QALYs."""
        return self.effect in WITH_CAREGIVERS.values()


class Outcome:
    """The base case, weighted over subgroups. `psa` and `seed` say which probabilistic analysis is wanted."""

    def __init__(
        self,
        analysis: Analysis,
        psa: int | None = None,
        seed: int = 1,
        progress: bool = False,
        complete: Callable[[Analysis], Analysis] = lambda analysis: analysis,
    ) -> None:
        self.complete = complete  # fills in what has to be solved for before a run, in scenarios too
        analysis = complete(analysis)
        self.analysis = analysis
        self.psa = None if psa is None else int(psa)
        self.seed = int(seed)
        self.progress = progress
        self.inputs = Inputs(analysis)
        self.model = Model(self.inputs)
        self.groups = self.model.groups
        self.uncertain = self.model.uncertain  # now, so that a bad distribution is refused even if it is never drawn
        self.runs: list[tuple[Group, Run]] = [(group, simulate(group.inputs, {})) for group in self.groups]
        self.totals = self._totals((group.share, run) for group, run in self.runs)
        self.strategies = list(analysis.strategies)
        self.comparator = analysis.comparator
        self.interventions = [name for name in self.strategies if name != self.comparator]
        self.states = list(dict.fromkeys(self.inputs.parent[state] for state in self.inputs.living))  # as reported
        self.files = self.model.files  # whoever reads more, as a scenario may, adds them
        self.computed: dict[Any, Any] = {}

    def _totals(self, runs: Iterable[tuple[float, Run]]) -> Totals:
        rows: dict[Row, Array] = {}
        for share, run in runs:
            for row, total in run.totals:
                rows[row] = rows.get(row, 0) + share * total
        return Totals(rows, self.analysis.comparator)

    @cached_property
    def subgroups(self) -> dict[str, Totals]:
        """Each subgroup's own results: per patient of that subgroup, and for society its share of the patients."""
        results = {}
        for group, run in self.runs:
            if group.name:
                results[group.name] = of_subgroup(self._totals([(1.0, run)]), group)
        return results

    def totals_of(self, subgroup: str) -> Totals:
        """A subgroup's own results, or under the name "" those of all the patients."""
        return self.subgroups[subgroup] if subgroup else self.totals

    @property
    def male_share(self) -> float:
        """The share of men among all the patients."""
        return sum(group.share * run.male_share for group, run in self.runs)

    @property
    def age(self) -> float:
        """The patients' age at the start; with subgroups, its mean."""
        return sum(group.share * run.age for group, run in self.runs)

    @property
    def horizon(self) -> float:
        """In years; with subgroups, the longest."""
        return max(float(run.timeline.time[-1]) for _, run in self.runs)

    @property
    def rates(self) -> tuple[float, float]:
        """The discount rates for costs and for effects."""
        _, run = self.runs[0]  # all subgroups have the same
        costs, effects = run.discount_rates
        return costs.item(), effects.item()

    @property
    def patients(self) -> float | None:
        """The prevalent patients, where the analysis gives them."""
        _, run = self.runs[0]  # all subgroups have the same `epidemiology`
        people = patients(run.context)
        return None if people is None else people.item()

    def total(
        self, measure: str, strategy: str, component: Selection = None, state: Selection = None, discounted: bool = True
    ) -> float:
        """A measure per patient in the base case."""
        return self.totals.get(measure, strategy, component, state, discounted).item()

    def increment(
        self, measure: str, strategy: str, component: Selection = None, state: Selection = None, discounted: bool = True
    ) -> float:
        """A strategy's total minus the comparator's, in the base case."""
        return self.totals.increment(measure, strategy, component, state, discounted).item()

    def streams(self, strategy: str, measure: str, discounted: bool) -> dict[Row, Array]:
        """What each row of a measure adds to its total at each cycle."""
        streams: dict[Row, Array] = {}
        for group, run in self.runs:
            for row, amount in run.rows_of(strategy, added_up_by(measure)):
                stream = weight(row, measure) * group.share * run.by_point(amount)[0 if discounted else 1, :, 0]
                streams[row] = add_streams([streams.get(row, np.zeros(0)), stream])
        return streams

    def by_year(self, measure: str, strategy: str, component: Selection = None, discounted: bool = False) -> Array:
        """A measure per patient in each year of the model, the first year first."""
        return np.asarray(self.by_year_both_ways(measure, strategy, component)[0 if discounted else 1])

    def by_year_both_ways(self, measure: str, strategy: str, component: Selection = None) -> Array:
        """The same with the axes (discounted or not, year)."""
        years = max(len(run.timeline.calendar(False)) for _, run in self.runs)
        yearly = np.zeros((2, years))
        for group, run in self.runs:
            for row, amount in run.rows_of(strategy, added_up_by(measure)):
                sign = weight(row, measure, component)
                if sign:
                    calendar = run.timeline.calendar(amount.once)
                    yearly[:, : len(calendar)] += sign * group.share * run.by_point(amount)[:, :, 0] @ calendar.T
        return yearly

    @cached_property
    def measures(self) -> list[Measure]:
        """The measures that this analysis has inputs for, in the order of their table."""
        return [measure for measure in MEASURES if self.totals.has(measure.name)]

    def has_own_costs(self, perspective: Perspective) -> bool:
        """Whether the analysis values anything that this perspective counts and the payer's does not."""
        return perspective.name in self._counting_more_than_payer

    @cached_property
    def _counting_more_than_payer(self) -> set[str]:
        """The names of those perspectives."""
        names: set[str] = set()
        for measure in self.measures:
            if PAYER.name not in measure.counted_by:
                names.update(measure.counted_by)
        return names

    def effect_for(self, perspective: Perspective) -> str:
        """The measure of health that a perspective's ratio uses. Caregivers' QALYs can join QALYs alone."""
        if perspective.counts_caregivers and self.totals.has(CAREGIVER_QALYS):
            return WITH_CAREGIVERS.get(self.effect, self.effect)
        return self.effect

    def differs_from_payer(self, perspective: Perspective) -> bool:
        """Whether a perspective counts any cost or any health in this analysis that the payer's does not."""
        return self.has_own_costs(perspective) or self.effect_for(perspective) != self.effect

    @cached_property
    def views(self) -> list[View]:
        """The perspectives from which costs are set against health: the payer's, and each that differs from it.

        There is none where the analysis has neither health care costs nor utilities.
        """
        if not (self.totals.has(PAYER.cost) or self.inputs.has_utilities):
            return []
        views = []
        for perspective in PERSPECTIVES:
            if perspective is PAYER or self.differs_from_payer(perspective):
                views.append(View(perspective, perspective.name, perspective.cost, self.effect_for(perspective)))
        return views

    @property
    def effect(self) -> str:
        """The measure of the patients' health that ratios use: QALYs, or life-years where there are no utilities."""
        return "qalys" if self.inputs.has_utilities else "life_years"

    @cached_property
    def notes(self) -> list[Note]:
        """The warnings of the base case."""
        notes: list[Note] = []
        for group, run in self.runs:
            with placing_errors(group.inputs.analysis):
                notes += cautions(run)
                notes += family_cautions(run)
        notes += sharing_cautions([(group.share, run) for group, run in self.runs], self.totals)
        return notes


def of_subgroup(totals: Totals, group: Group) -> Totals:
    """A subgroup has only its share of society's patients."""
    rows = dict(totals.rows)
    for row, total in totals.rows.items():
        if row[1] == "productivity_society":
            rows[row] = total * group.share
    return Totals(rows, totals.comparator, totals.draws)


def add_streams(streams: list[Array]) -> Array:
    """The sum of streams, a shorter one being 0 after its end."""
    total = np.zeros(max(len(stream) for stream in streams))
    for stream in streams:
        total[: len(stream)] += stream
    return total


def computed_once(work_out: Callable[[Outcome], T]) -> Callable[[Outcome], T]:
    """Works a function of an outcome out once, however many outputs ask; its errors get their file and line."""

    @wraps(work_out)
    def once(outcome: Outcome) -> T:
        if work_out not in outcome.computed:
            with placing_errors(outcome.analysis):
                outcome.computed[work_out] = work_out(outcome)
        return outcome.computed[work_out]  # type: ignore[no-any-return]

    return once
