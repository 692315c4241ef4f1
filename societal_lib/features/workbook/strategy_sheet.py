"""A strategy's sheet: its trace, and the columns of amounts that rest on it."""

from functools import cached_property

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.amounts import Amount
from societal_lib.core.cohort.trace import Move
from societal_lib.engine.arms import BEREAVEMENT, Arm, Entry
from societal_lib.features.workbook.curves import make_curves_live
from societal_lib.features.workbook.inferred_flows import FlowFormulas
from societal_lib.features.workbook.input_terms import InputTerms
from societal_lib.features.workbook.layout import ColumnTotals, band_label
from societal_lib.features.workbook.transitions import make_trace_live
from societal_lib.output.spreadsheet.terms import ZERO, Term, agrees, down
from societal_lib.schema.measures import CAREGIVER_QALYS, LOSS_SOURCES, PRODUCTIVITY, measure_named

AmountKey = tuple[str, str, str]  # the measure, the component and the state of a column of amounts


def _column_of(amount: Amount) -> AmountKey:
    """Only productivity lost to illness is shown state by state, and evLYs are shown whole."""
    if amount.measure in PRODUCTIVITY and amount.component in LOSS_SOURCES["illness"]:
        return amount.measure, "illness", amount.state
    if amount.measure == "evlys":
        return amount.measure, "", ""
    return amount.measure, amount.component, ""


class StrategySheet:
    """One strategy in one subgroup.

    Attributes
    ----------
    people : the column of each state
    risks : the risk of each move; there are none where the trace is pasted
    expected : the library's own values for each column of amounts
    totals : the cells above each column of amounts
    loss : the cells above the column of all productivity cost
    """

    def __init__(self, terms: InputTerms, arm: Arm, name: str) -> None:
        self.terms = terms
        self.arm = arm
        self.times = terms.times
        self.inputs = terms.inputs
        self.t = terms.t
        self.trace = terms.run.traces[arm.name]
        title = self.times.title(arm.name)
        self.sheet = terms.plan.sheet(name, title, self.t("workbook.note.strategy"), self.times.sheet.rows)
        terms.strategy_sheets[arm.name] = self.sheet
        self.sheet.formulas("time", self.t("workbook.column.point"), self.times.cycle)
        self.sheet.formulas("time", self.t("workbook.column.age"), self.times.age, "two")

        self.people: dict[str, Term] = {}
        for state in self.inputs.analysis.states:
            self.people[state] = self.sheet.constants("trace", state, self.trace.share([state]).ravel(), "share")
        if arm.spec.survival:
            make_curves_live(terms, arm, self.people)
        self.risks = {} if arm.spec.shows_only_shares else make_trace_live(terms, arm, self.people)
        self.alive = self._sum_column("alive", [self.people[state] for state in self.inputs.living])
        self._check_that_the_trace_adds_up()

        self.expected = self._amounts_of_the_library()
        self.totals: dict[AmountKey, ColumnTotals] = {}
        self.loss = ColumnTotals(ZERO, ZERO)
        self._flows: dict[Move, Term] = {}

    def _sum_column(self, name: str, parts: list[Term]) -> Term:
        return self.sheet.formulas("trace", self.t(f"workbook.column.{name}"), self.sheet.total(parts), "share")

    def _check_that_the_trace_adds_up(self) -> None:
        dead = [self.people[state] for state in self.inputs.analysis.dead]
        everybody = self._sum_column("everybody", [self.alive, *dead])
        drift = down("MAX", everybody) - down("MIN", everybody)
        self.terms.plan.checks.append(drift + (everybody.at(0) - 1) ** 2)

    def _amounts_of_the_library(self) -> dict[AmountKey, Array]:
        run = self.terms.run
        expected: dict[AmountKey, Array] = {}
        for amount in run.amounts[self.arm.name]:
            if amount.measure != "productivity_society":  # the sheet of results multiplies by the patients
                key = _column_of(amount)
                undiscounted = run.by_point(amount)[1, :, 0]
                expected[key] = expected.get(key, 0) + undiscounted
        return expected

    @cached_property
    def moves(self) -> list[Move]:
        return list(self.risks or self.trace.moves)

    def flow(self, move: Move) -> Term:
        """The column of those who make a move during each cycle."""
        if move not in self._flows:
            origin, target = move
            title = f"{origin} → {target}"
            if self.risks:
                flow = self.sheet.formulas(
                    "flows", title, self.people[origin].before() * self.risks[move], "risk", ZERO
                )
            elif self.arm.spec.shows_only_shares:
                flow = self.sheet.formulas("flows", title, self._inferred.flow(origin, target), "risk", ZERO)
            else:
                flow = self.sheet.constants("flows", title, self.trace.flow(move).sum((1, 2)), "risk")
            self._flows[move] = flow
        return self._flows[move]

    @cached_property
    def _inferred(self) -> FlowFormulas:
        return FlowFormulas(self.terms, self.arm, self.people)

    def value_in(self, state: str, entry: Entry) -> Term:
        """The cell or column of an input that belongs to a state."""
        self._mark_mean_stale(state, entry)
        return self.terms.value(entry, people=self.trace.people[state])

    def value_on(self, move: Move, entry: Entry) -> Term:
        """The cell or column of an amount that falls on a move."""
        origin, _ = move
        self._mark_mean_stale(origin, entry)
        movers = self.trace.flow(move) if move in self.trace.moves else self.trace.people[origin]
        return self.terms.value(entry, "once", movers)

    def value_at_start(self, entry: Entry) -> Term:
        """The cell or column of an amount that falls at the start, when everybody is new to their state."""
        newcomers = np.eye(1, self.sheet.rows)[:, :, None]
        return self.terms.value(entry, "once", newcomers)

    def _mark_mean_stale(self, state: str, entry: Entry) -> None:
        """An input that depends on `time_in_state` is pasted as a mean, which rests on all that moves the trace."""
        if "time_in_state" in self.inputs.parameters.reads(entry.formula):
            self.terms.plan.mark_stale(self.people[state])

    def counted(self, yearly: list[Term], once: list[Term] | None = None) -> Term:
        """What a row adds: amounts a year times w · Δ, and those that fall once."""
        from_yearly = self.sheet.total(yearly) * self.times.years
        return from_yearly + self.sheet.total(once or []) * self.times.one_off_weight

    def add_amounts(self, key: AmountKey, formula: Term | None) -> Term:
        """A column of amounts, with its totals. Unless its formula gives the library's values, these are pasted."""
        name, component, state = key
        measure = measure_named(name)
        plan = self.terms.plan
        expected = self.expected.get(key, np.zeros(self.sheet.rows))
        title = state or self._title(name, component)
        shape, slack = ("share", 1e-10) if measure.decimals else ("two", 1e-6)
        if formula is not None and agrees(formula, expected, slack=slack):
            column = self.sheet.formulas(name, title, formula, shape)
        else:
            column = self.sheet.constants(name, title, expected, shape)
            if formula is None:  # it may rest on any input
                plan.stale.update(range(len(plan.places)))
            else:
                plan.mark_stale(formula)
        self.totals[key] = self.sheet.add_totals(column, self.terms.discount_factors[measure.rate])
        return column

    def add_remaining_amounts(self) -> None:
        """Paste whatever the library has counted and no formula has, so that the results leave nothing out."""
        for key, values in self.expected.items():
            if key not in self.totals:
                self.add_amounts(key, None if values.any() else ZERO)

    def _title(self, measure: str, component: str) -> str:
        if measure in (*PRODUCTIVITY, "time_use"):
            return self.t(f"workbook.part.{component}")
        if (measure, component) == (CAREGIVER_QALYS, BEREAVEMENT):
            return self.t("caregivers.bereavement")
        return component or band_label(self.t, measure)
