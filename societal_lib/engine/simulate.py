"""From inputs to totals, for one draw or for many. A base case is one draw; there is no second path."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.caching import cached_property
from societal_lib.core.cohort.amounts import Amount
from societal_lib.core.cohort.expressions import Formula, formula
from societal_lib.core.cohort.timeline import Timeline
from societal_lib.core.cohort.trace import Trace
from societal_lib.core.errors import InputError, Key, Message
from societal_lib.engine.arms import Entry
from societal_lib.engine.context import Context
from societal_lib.engine.curves import Crossing, crossings
from societal_lib.engine.health import evly_amounts, health_amounts
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.limits import ANY, POSITIVE, SHARE, Limits
from societal_lib.engine.losses import ProductivityLoss
from societal_lib.engine.refusals import Describe
from societal_lib.engine.scopes import When
from societal_lib.engine.time_use import time_use_amounts
from societal_lib.engine.totals import Row
from societal_lib.engine.traces import traces_of
from societal_lib.schema.access import placing_errors


@dataclass(frozen=True, eq=False)
class Run:
    """One pass over one group of patients: each strategy's trace, and its amounts at each cycle."""

    context: Context  # for the engine alone; the features use the members below
    traces: dict[str, Trace]
    amounts: dict[str, list[Amount]]

    def rows(self) -> Iterator[tuple[Row, Amount]]:
        """Each amount with its row of the results."""
        for strategy, amounts in self.amounts.items():
            for amount in amounts:
                yield self._row(strategy, amount), amount

    def rows_of(self, strategy: str, measures: Collection[str]) -> Iterator[tuple[Row, Amount]]:
        """The same for some measures of one strategy."""
        for amount in self.amounts[strategy]:
            if amount.measure in measures:
                yield self._row(strategy, amount), amount

    def _row(self, strategy: str, amount: Amount) -> Row:
        """A sub-state reports under its parent."""
        return strategy, amount.measure, amount.component, self.context.inputs.parent.get(amount.state, "")

    @property
    def inputs(self) -> Inputs:
        return self.context.inputs

    @property
    def timeline(self) -> Timeline:
        return self.context.timeline

    @property
    def age(self) -> float:
        """The patients' age at the start."""
        return self.context.age

    @property
    def male_share(self) -> float:
        return self.context.male_share

    @property
    def dead_in_population(self) -> Array:
        """The share of the general population that is dead at each cycle."""
        return self.context.dead_in_population

    @property
    def discount_rates(self) -> tuple[Array, Array]:
        """The yearly rates for costs and for effects."""
        return self.context.weighted_sums.rates

    @property
    def crossings(self) -> list[Crossing]:
        """The survival curves that lie above the next one, and so were cut."""
        return list(crossings(self.context))

    def value(self, entry: Entry, limits: Limits = ANY, when: When = "point") -> Array:
        """The value that an input had in this run. Asking for it does not add to `keys_read`."""
        return self.context.look_up(entry, limits, when)

    def fixed(self, given: Formula, key: Key, limits: Limits = ANY) -> Array:
        """The value of an input that is the same at all times."""
        return self.value(Entry(given, key), limits, "fixed")

    @property
    def keys_read(self) -> set[Key]:
        """The keys of the inputs that were worked out for this run."""
        return self.context.keys_read

    def amounts_with_totals(self, strategy: str) -> Iterator[tuple[Amount, Array]]:
        """Each of a strategy's amounts, with its total."""
        totals = [total for row, total in self.totals if row[0] == strategy]
        return zip(self.amounts[strategy], totals, strict=True)

    def by_point(self, amount: Amount) -> Array:
        """What each cycle adds to an amount's total, with the axes (discounted or not, cycle, draw)."""
        return self.context.weighted_sums.by_point(amount)

    def first_years(self, amount: Amount, years: int) -> Array:
        """An amount's undiscounted total in each of the first years, with the axes (year, draw)."""
        return self.context.weighted_sums.first_years(amount, years)

    @cached_property
    def totals(self) -> list[tuple[Row, Array]]:
        """Each amount's row and its total, with the axes (discounted or not, draw)."""
        return [(row, self.context.weighted_sums.total(amount)) for row, amount in self.rows()]


def population(context: Context) -> Array:
    """The people among whom the patients are found."""
    key = ("epidemiology", "population")
    epidemiology = context.analysis.epidemiology
    if epidemiology and epidemiology.population:
        return context.fixed(epidemiology.population, key, POSITIVE)
    if context.inputs.guideline.population is None:
        raise InputError(Message("schema.missing_from", name="population", block="epidemiology"), key=key)
    return context.fixed(formula(context.inputs.guideline.population), key, POSITIVE)


def patients(context: Context) -> Array | None:
    """The prevalent patients: prevalence × population."""
    epidemiology = context.analysis.epidemiology
    if epidemiology is None or epidemiology.prevalence is None:
        return None
    return context.fixed(epidemiology.prevalence, ("epidemiology", "prevalence"), SHARE) * population(context)


def simulate(inputs: Inputs, values: Mapping[str, Array], describe: Describe | None = None) -> Run:
    """One pass, in which `values` replace parameters. Subgroups are the caller's to weight."""
    with placing_errors(inputs.analysis):
        context = Context(inputs, values, describe)
        traces = traces_of(context)
        amounts = {name: list(health_amounts(context, arm, traces[name])) for name, arm in inputs.arms.items()}
        _add_evlys(inputs, traces, amounts)
        _add_productivity(context, traces, amounts)
        run = Run(context, traces, amounts)
        if not all(np.isfinite(total).all() for _, total in run.totals):
            raise InputError(Message("engine.total_too_large"))
        return run


def _add_evlys(inputs: Inputs, traces: dict[str, Trace], amounts: dict[str, list[Amount]]) -> None:
    healthy_utility = inputs.healthy_utility
    if not inputs.has_utilities or not healthy_utility:
        return
    comparator = traces[inputs.analysis.comparator]
    for name, trace in traces.items():
        amounts[name] += list(evly_amounts(amounts[name], trace, comparator, healthy_utility))


def _add_productivity(context: Context, traces: dict[str, Trace], amounts: dict[str, list[Amount]]) -> None:
    prevalent = patients(context)  # whatever the method, so that a bad prevalence is always refused
    if context.inputs.method == "time-use":
        for name, time_use in time_use_amounts(context, traces).items():
            amounts[name] += time_use
    elif context.inputs.method is not None:
        loss = ProductivityLoss(context)
        for name, arm in context.inputs.arms.items():
            per_patient = list(loss.amounts(arm, traces[name]))
            amounts[name] += per_patient
            if prevalent is not None:
                amounts[name] += _for_society(per_patient, prevalent)


def _for_society(per_patient: list[Amount], prevalent: Array) -> Iterator[Amount]:
    """The productivity cost of all the prevalent patients."""
    for amount in per_patient:
        if amount.measure == "productivity_cost":
            yield replace(amount, measure="productivity_society", factors=(*amount.factors, prevalent))
