"""The figures and the words of the form's results: the guideline's three tables, and what they mean."""

from dataclasses import dataclass

import numpy as np

from societal_lib.features.form.calculation import Calculation
from societal_lib.features.form.fields import ARMS, CHOICES, MAX_STATES, offered
from societal_lib.features.form.formulas import CellFormula, either, joined, literal, pick_text, running, spelt
from societal_lib.output.language import DASH
from societal_lib.output.spreadsheet.terms import ONE, Term, Text, absolute, down, pick, term, test, total, when

SOURCES = ("illness", "premature_death", "unpaid", "caregiver")
INDENT = "\u00a0" * 4  # plain spaces would be trimmed from a stored value
_SAME = 0.5  # a difference in money that rounds to 0 is none


@dataclass(frozen=True)
class TableRow:
    """A row that the tables may have, with its figures by unit and then by the arm's sheet."""

    label: Text
    is_shown: Term
    figures: dict[str, dict[str, Term]]


class FormResults:
    """Rows that an analysis does not need are left out, and those below them move up."""

    def __init__(self, calculation: Calculation) -> None:
        self.calculation = calculation
        self.t = calculation.t
        workings = calculation.workings
        self.by_source = {source: self._row_of([source], source, self._has(source)) for source in SOURCES}
        self.total = self._row_of(list(SOURCES), "total", ONE)
        illness, death, unpaid, care = self.by_source.values()
        patients = self._row_of(list(SOURCES[:-1]), "patients", care.is_shown)
        rows = [illness, *map(self._row_of_state, range(MAX_STATES)), death, unpaid, patients, care, self.total]
        self.height = len(rows) - 1  # one state at least is dead

        self._labels = workings.cells("rows", "row_label", [row.label for row in rows])
        self._is_shown = self._numbers("row_is_shown", [row.is_shown for row in rows])
        self.places = workings.line("rows", "row_place", running("SUM", self._is_shown))
        self._figures: dict[str, list[Term]] = {}
        for unit in ("years", "cost"):
            pairs = [calculation.by_role(*row.figures[unit].values()) for row in rows]
            lines = [
                self._numbers(f"row_{unit}_{arm}", [pair[role] for pair in pairs]) for role, arm in enumerate(ARMS)
            ]
            self._figures[unit] = lines
        with_intervention, with_comparator = self.costs(self.total)
        self.increment = workings.figure("cost_increment", with_intervention - with_comparator)

    def _numbers(self, name: str, formulas: list[Term]) -> Term:
        line = self.calculation.workings.cells("rows", name, formulas)
        return spelt(line.text, np.array(line.value))

    def _has(self, source: str) -> Term:
        hours = self.calculation.states.losses.get(f"{source}_hours")
        return ONE if hours is None else when(test(down("SUM", hours), ">", 0), 1, 0)

    def _row_of(self, sources: list[str], name: str, is_shown: Term) -> TableRow:
        figures: dict[str, dict[str, Term]] = {"years": {}, "cost": {}}
        for arm, loss in self.calculation.arms.items():
            for unit, by_source in (("years", loss.years), ("cost", loss.cost)):
                parts = [by_source[source] for source in sources]
                figures[unit][arm] = total(down("SUM", part) if part.varies else part for part in parts)
        return TableRow(literal(self.t(f"form.row.{name}")), is_shown, figures)

    def _row_of_state(self, column: int) -> TableRow:
        states = self.calculation.states
        number = term(column + 1)
        name = pick_text(states.names, number)
        figures: dict[str, dict[str, Term]] = {"years": {}, "cost": {}}
        for arm, loss in self.calculation.arms.items():
            figures["years"][arm] = pick(loss.years["illness"], number)
            figures["cost"][arm] = pick(loss.cost["illness"], number)
        return TableRow(joined(INDENT, name), pick(states.is_living, number), figures)

    def costs(self, row: TableRow) -> tuple[Term, Term]:
        """A row's cost per patient with the intervention and with the comparator."""
        return self.calculation.by_role(*row.figures["cost"].values())

    def shown(self, figure: Term, *conditions: Term) -> Text:
        """A figure, or a dash while a check fails."""
        text: CellFormula = figure
        for condition in conditions:
            text = either(condition, text, DASH)
        return either(self.calculation.is_ready, text, DASH)

    def headers(self) -> list[Text]:
        return [*self.calculation.names_by_role(), literal(self.t("form.results.difference"))]

    def label(self, row: Term) -> Text:
        """The label of a row, counted from 1 among all that the tables may have."""
        return pick_text(self._labels, row)

    def figures(self, unit: str, row: Term) -> list[Term]:
        """Both arms and the increment in a row, in "years" or in "cost"."""
        first, second = (pick(line, row) for line in self._figures[unit])
        return [first, second, first - second]

    def friction_row(self) -> list[Text]:
        calculation = self.calculation
        first, second = calculation.by_role(*(loss.friction_cost for loss in calculation.arms.values()))
        return [self.shown(figure, calculation.losses.has_friction) for figure in (first, second, first - second)]

    def friction_note(self) -> Text:
        calculation = self.calculation
        entries, words = calculation.entries, calculation.words
        used = words("friction.used", days=entries.number("friction_days"), elasticity=entries.number("elasticity"))
        why_not = either(calculation.losses.is_one_way, words("friction.falls"), words("friction.undeclared"))
        return either(calculation.is_ready, either(calculation.losses.has_friction, used, why_not), "")

    def prices(self) -> Text:
        year = self.calculation.statistics.price_year
        words = self.calculation.words
        return either(test(year, ">", 0), words("results.prices", year=year), words("results.no_prices"))

    def interpretation(self) -> Text:
        """What the increment means, whichever way it points."""
        calculation = self.calculation
        name, other = calculation.names_by_role()
        values = {
            "name": name,
            "other": other,
            "amount": absolute(self.increment),
            "for_all": absolute(self.increment) * calculation.patients,
            "patients": calculation.patients,
            "years": calculation.horizon,
            "rate": 100 * calculation.entries.number("discount_costs"),
        }
        has_patients = test(calculation.patients, ">", 0)
        ways = {}
        for way in ("less", "more"):
            for_society = either(has_patients, calculation.words(f"says.society_{way}", **values), "")
            ways[way] = joined(calculation.words(f"says.{way}", **values), " ", for_society)
        differs = either(test(self.increment, "<", 0), ways["less"], ways["more"])
        text = either(test(absolute(self.increment), "<", _SAME), calculation.words("says.same", **values), differs)
        return either(calculation.is_ready, text, calculation.words("says.nothing"))

    def assumptions(self) -> list[Text]:
        """What the figures rest on, said back."""
        calculation = self.calculation
        entries, words, statistics = calculation.entries, calculation.words, calculation.statistics
        rule = literal("")
        for choice, word in zip(CHOICES["counting"], offered("counting", self.t), strict=True):
            rule = either(calculation.settings.is_chosen("counting", choice), word, rule)
        cohort = words(
            "basis.cohort",
            age=entries.number("start_age"),
            men=100 * statistics.male_share,
            cycles=calculation.last,
            years=calculation.horizon,
            rule=rule,
        )
        values = calculation.losses.weekly_values
        hours = words("basis.hours", paid=calculation.losses.hour_value, prices=self.prices(), **values)
        own, delivered = words("basis.own"), words("basis.delivered")
        employment = either(statistics.employment.is_replaced(), own, delivered)
        work = either(
            entries.is_number("hours_per_year"),
            words("basis.flat_hours", hours=entries.number("hours_per_year")),
            words("basis.employment", table=employment),
        )
        until = either(entries.is_number("work_until"), words("basis.until", age=entries.number("work_until")), "")
        life = words("basis.life_table", table=either(statistics.life.is_replaced(), own, delivered))
        return [either(calculation.is_ready, text, "") for text in (cohort, hours, joined(life, " ", work, " ", until))]
