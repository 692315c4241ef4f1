"""The whole calculation of a form: its checks first, and the losses once they all pass."""

from typing import Any

import numpy as np

from societal_lib.features.form.entries import Entries
from societal_lib.features.form.faults import Check, Fault
from societal_lib.features.form.fields import ARMS, FIELDS, MAX_ROWS, SETTINGS
from societal_lib.features.form.formulas import (
    all_of,
    any_of,
    either,
    has_words,
    none_of,
    pick_text,
    sentence,
    spelt,
    whole,
)
from societal_lib.features.form.losses import FormLosses
from societal_lib.features.form.settings import Settings, layout_check
from societal_lib.features.form.states import States
from societal_lib.features.form.statistics import Statistics
from societal_lib.features.form.traces import PastedTrace
from societal_lib.features.form.workings import Workings
from societal_lib.output.language import Language, catalogue
from societal_lib.output.spreadsheet.terms import ONE, Term, Text, absolute, down, pick, test, when
from societal_lib.readers.trace.checks import EXACT

_FEW_ALIVE = 0.01  # a trace that ends with no more alive than this covers a lifetime


class Findings:
    """A list of texts, most of them empty, from which the top of a sheet shows the first few."""

    def __init__(self, table: str, subjects: list[str], findings: list[Text], workings: Workings) -> None:
        self.subjects = subjects
        self._texts = workings.cells(table, f"{table}_found", findings)
        so_far = f"{self._texts.text.replace(':row»', ':0»')}:{self._texts.text}"
        counts = spelt(f"SUMPRODUCT(--(LEN({so_far})>0))", np.cumsum(has_words(self._texts).value))
        self._counts = workings.line(table, f"{table}_so_far", counts)
        self.count = workings.figure(f"{table}_count", down("MAX", self._counts))

    def number(self, number: int) -> Text:
        """The finding with this number, counted from 1, or an empty text."""
        texts = [text for text in self._texts.value if text]
        formula = f'IFERROR(INDEX({whole(self._texts)},MATCH({number},{whole(self._counts)},0)),"")'
        return Text(formula, texts[number - 1] if number <= len(texts) else "")

    def about(self, subject: str) -> Text:
        """The finding on one subject, or an empty text."""
        return pick_text(self._texts, self.subjects.index(subject) + 1)


class CheckedInputs:
    """A form's inputs with all their checks, in the order in which a user meets them."""

    def __init__(self, entries: Entries, t: Language) -> None:
        self.entries = entries
        self.t = t
        self.workings = workings = Workings(t)
        self.settings = Settings(entries, workings)
        self.states = States(entries, workings)
        self.statistics = Statistics(entries, self.settings, workings)
        self.cycle = workings.counter("cycles", "cycle_number", 0, MAX_ROWS)
        self.traces = {arm: PastedTrace(arm, self.cycle, self.states, entries, workings) for arm in ARMS}
        self.is_swapped = self.settings.is_chosen("comparator_sheet", "intervention")
        self.names = {arm: workings.words(f"name_{arm}", self._name_of(arm)) for arm in ARMS}
        self.checks = self._checks()

    def words(self, key: str, **values: Any) -> Text:
        """The entry `form.<key>` as a formula."""
        return sentence(self.t, catalogue(self.t.code)[f"form.{key}"], values)

    def _name_of(self, arm: str) -> Text:
        """What the trace on an arm's sheet is called. Without a name, it is called by its role."""
        other = ARMS[1 - ARMS.index(arm)]
        role = either(self.is_swapped, self.t(f"form.sheet.{other}"), self.t(f"form.sheet.{arm}"))
        name = self.entries.text(f"{arm}_name")
        return either(has_words(name), name, role)

    def _checks(self) -> list[Check]:
        faults = self.settings.faults()
        for name, more in self.statistics.faults_of_settings().items():
            faults[name] += more
        first, second = self.names.values()
        is_same = spelt(f"EXACT({first.text},{second.text})", first.value == second.value)
        faults["comparator_name"] = [Fault("same_names", is_same)]
        single_cells = [Check(FIELDS[name], of_cell) for name, of_cell in faults.items()]

        is_one_way = self.settings.is_chosen("one_way", "yes")
        intervention, comparator = self.traces.values()
        return [
            layout_check(),
            *single_cells[: len(SETTINGS)],
            *self.states.checks(),
            intervention.check(is_one_way, comparator.length),
            comparator.check(is_one_way, intervention.length),
            *single_cells[len(SETTINGS) :],
            *self.statistics.checks(),
        ]


class Calculation(CheckedInputs):
    """Everything that the form's sheets show."""

    def __init__(self, entries: Entries, t: Language) -> None:
        super().__init__(entries, t)
        workings = self.workings
        subjects = [t.message(check.field.label) for check in self.checks]
        self.failures = Findings("failures", subjects, [check.finding(t) for check in self.checks], workings)
        self.is_ready = test(self.failures.count, "=", 0)
        self.last = workings.figure("last_cycle", when(self.is_ready, self.traces["intervention"].length - 1, -1))
        self.horizon = self.last * self.settings.cycle_years
        patients = when(self.is_ready, self.settings.stated_or("prevalence", 0) * entries.number("population"), 0)
        self.patients = workings.figure("prevalent_patients", patients)
        self.losses = FormLosses(self.cycle, self.last, self.settings, self.states, self.statistics, workings)
        self.arms = {arm: self.losses.of_arm(trace) for arm, trace in self.traces.items()}

        cautions = self._cautions()
        subjects = [t(f"form.caution.{name}.subject") for name in cautions]
        texts = [either(self.is_ready, text, "") for text in cautions.values()]
        self.cautions = Findings("cautions", subjects, texts, workings)

    def by_role(self, of_intervention_sheet: Term, of_comparator_sheet: Term) -> tuple[Term, Term]:
        """A figure of the intervention and of the comparator, whichever sheet each was pasted on."""
        return (
            when(self.is_swapped, of_comparator_sheet, of_intervention_sheet),
            when(self.is_swapped, of_intervention_sheet, of_comparator_sheet),
        )

    def names_by_role(self) -> tuple[Text, Text]:
        first, second = self.names.values()
        return either(self.is_swapped, second, first), either(self.is_swapped, first, second)

    def banner(self) -> Text:
        """One line on the state of the form."""
        with_cautions = self.words("status.cautions", count=self.cautions.count)
        passed = either(test(self.cautions.count, ">", 0), with_cautions, self.words("status.ready"))
        return either(self.is_ready, passed, self.words("status.open", count=self.failures.count))

    def finding(self, number: int) -> Text:
        """A line under the banner: an open question or a failed check, or else a caution."""
        return either(self.is_ready, self.cautions.number(number), self.failures.number(number))

    def _cautions(self) -> dict[str, Text]:
        """What may be right, but is often a slip."""
        traces = list(self.traces.values())
        first, second = traces
        statistics = self.statistics
        outlives = []
        for trace in traces:
            gap = down("SUMPRODUCT", self._is_above(self.losses.dead_in_population - trace.dead, trace.slack + EXACT))
            outlives.append(test(gap, ">", 0))
        starts_late = [test(pick(trace.dead, ONE), ">", trace.slack) for trace in traces]
        survivors = [test(1 - pick(trace.dead, trace.length), ">", _FEW_ALIVE) for trace in traces]
        works_on = test(pick(self.losses.age, self.last + 1), "<", 65)
        difference = down("SUMPRODUCT", absolute(first.dead - second.dead))
        for source, cost in self.arms[first.arm].cost.items():
            gap = absolute(cost - self.arms[second.arm].cost[source])
            difference = difference + (down("SUMPRODUCT", gap) if gap.varies else gap)
        conditions = {
            "roles": none_of(self.entries.is_filled("comparator_sheet")),
            "starts_late": any_of(*starts_late),
            "outlives": any_of(*outlives),
            "same": test(difference, "<", 1e-9),
            "short": all_of(any_of(*survivors), works_on),
            "unpaid": test(down("SUM", self.states.losses["unpaid_hours"]), ">", 0),
            "no_prevalence": none_of(self.entries.is_number("prevalence")),
            "flat_hours": self.entries.is_number("hours_per_year"),
            "old_prices": all_of(none_of(self.entries.is_number("price_year")), test(statistics.hour_year, ">", 0)),
            "index_ends": test(statistics.wanted_year, ">", statistics.price_year),
        }
        values = {"year": statistics.price_year, "name": self.names["comparator"], "years": self.horizon}
        cautions = {}
        for name, condition in conditions.items():
            cautions[name] = either(condition, self.words(f"caution.{name}.text", **values), "")
        return cautions

    @staticmethod
    def _is_above(line: Term, limit: Term) -> Term:
        is_above = test(line, ">", limit)
        return spelt(f"--({is_above.text})", is_above.value)
