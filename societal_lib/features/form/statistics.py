"""The general population in the form: its survival, its paid hours, and the prices of the analysis."""

import numpy as np

from societal_lib.core.population.bands import mean_of_sexes, paid_hours_per_head
from societal_lib.features.form.entries import GUIDELINE, Entries, count_filled, shipped_tables
from societal_lib.features.form.faults import Check, Fault, is_found, look_along
from societal_lib.features.form.fields import EMPLOYMENT, LIFE_TABLE, PRICE_INDEX, Field
from societal_lib.features.form.formulas import all_of, any_of, first_that_holds, outside, running, spelt, whole_part
from societal_lib.features.form.settings import Settings
from societal_lib.features.form.workings import Workings
from societal_lib.output.spreadsheet.terms import ONE, Term, absolute, down, least, pick, position, test, total, when
from societal_lib.schema.guideline import guideline

_OLDEST_NEEDED = 100  # everybody dies at a life table's last age, so a shorter one would add deaths
_NO_KEY = 9999  # in place of an age or a year, below the end of a table


class PastedTable:
    """A block of statistics, whose first column holds rising ages or years."""

    def __init__(self, field: Field, row: Term, entries: Entries, workings: Workings) -> None:
        self.field = field
        self.row = row
        self.workings = workings
        self._numbers = entries.numbers(field.name)
        cells = f"INDEX({field.name},{row.text},0)"
        filled = spelt(count_filled(cells, field.columns), entries.are_filled(field.name).sum(axis=1))
        is_used = self._line("used", when(test(filled, ">", 0), row, 0))
        self.length = down("MAX", is_used)
        count = spelt(f"COUNT({cells})", entries.are_numbers(field.name).sum(axis=1))
        self._is_complete = test(count, "=", field.columns)
        self.keys = self._line("key", when(self._is_complete, self.column(0), _NO_KEY))
        self.first = pick(self.keys, ONE)
        self.last = when(test(self.length, ">", 0), pick(self.keys, self.length), 0)

    def is_replaced(self) -> Term:
        """Whether the table differs from the delivered one. Each column is summed apart, so that swapped sexes show."""
        gaps = []
        for number, as_delivered in enumerate(shipped_tables()[self.field.name].sum(axis=0)):
            as_it_is = spelt(f"SUM(INDEX({self.field.name},0,{number + 1}))", self._numbers[:, number].sum())
            gaps.append(absolute(as_it_is - as_delivered))
        return test(total(gaps), ">", 1e-8)

    def column(self, number: int) -> Term:
        return spelt(f"INDEX({self.field.name},{self.row.text},{number + 1})", self._numbers[:, number])

    def figures(self, formula: Term, otherwise: float) -> Term:
        """A formula of the table's columns, in the rows that have them all."""
        return when(self._is_complete, formula, otherwise)

    def check(self, conditions: dict[str, Term], *more: Fault) -> Check:
        """The faults of any table, and then this one's own."""
        conditions = {
            "table.incomplete": test(self.keys, "=", _NO_KEY),
            "table.key": any_of(test(self.keys, "<>", whole_part(self.keys)), test(self.keys, "<", 0)),
            **conditions,
        }
        rows = look_along(self.workings, "statistics", self.field, conditions, test(self.row, ">", self.length))
        faults = [Fault("table.empty", test(self.length, "<", 2))]
        faults += [Fault(code, is_found(row), row=row) for code, row in rows.items()]
        return Check(self.field, [*faults, *more])

    def against_row_above(self, condition: Term) -> Term:
        return when(test(self.row, ">", 1), condition, 0)

    def skips_a_key(self) -> Term:
        return self.against_row_above(test(self.keys, "<>", self.keys.before() + 1))

    def has_no_shares(self) -> Term:
        return any_of(outside(self.column(1), 0, 1), outside(self.column(2), 0, 1))

    def _line(self, name: str, formula: Term) -> Term:
        return self.workings.line("statistics", f"{self.field.name}_{name}", formula, self.field.label)


class Statistics:
    """The three tables that can be pasted over, and what the calculation takes from them."""

    def __init__(self, entries: Entries, settings: Settings, workings: Workings) -> None:
        self.entries = entries
        self.settings = settings
        row = workings.counter("statistics", "table_row", 1, LIFE_TABLE.rows)
        self.life = PastedTable(LIFE_TABLE, row, entries, workings)
        self.employment = PastedTable(EMPLOYMENT, row, entries, workings)
        self.prices = PastedTable(PRICE_INDEX, row, entries, workings)
        self.male_share = workings.figure("share_of_men", settings.stated_or("male_share", 0))

        self.first_age = workings.figure("first_age", self.life.first)
        self.last_age = workings.figure("last_age", self.life.last)
        risk = mean_of_sexes(self.male_share, self.life.column(1), self.life.column(2))
        survives = when(test(row, "<", self.life.length), self.life.figures(1 - risk, 1), 1)
        self._survives = workings.line("statistics", "survives_year", survives)
        self._alive = workings.line("statistics", "alive_after_year", running("PRODUCT", self._survives))

        self._men_hours = settings.stated_or("paid_hours_men", 0)
        self._women_hours = settings.stated_or("paid_hours_women", 0)
        men, women = self.employment.column(1), self.employment.column(2)
        hours = paid_hours_per_head(self.male_share, men, self._men_hours, women, self._women_hours)
        self._band_hours = workings.line("statistics", "band_hours", self.employment.figures(hours, 0))
        self._levels = workings.line("statistics", "price_level", self.prices.figures(self.prices.column(1), 0))

        # A year of 0 is not known.
        preset = guideline(GUIDELINE)
        is_guidelines = test(settings.stated_or("hour_value", 0), "=", preset.hour_value)
        hour_year = settings.stated_or("hour_value_year", when(is_guidelines, preset.hour_value_year, 0))
        self.hour_year = workings.figure("year_of_hour", hour_year)
        self.wanted_year = workings.figure("year_wanted", settings.stated_or("price_year", self.hour_year))
        self.is_uprated = test(self.wanted_year, "<>", self.hour_year)
        year = when(self.is_uprated, least(self.wanted_year, self.prices.last), self.hour_year)
        self.price_year = workings.figure("year_of_prices", year)

    def alive_at(self, age: Term) -> Term:
        """The share that reaches an age, as in `LifeTable.survival`: the hazard is constant within a year of age."""
        year = whole_part(age) - self.first_age + 1
        year = spelt(year.text, np.clip(year.value, 1, LIFE_TABLE.rows))  # a row that is out of range is never used
        survives = pick(self._survives, year)
        rest_of_year = spelt(f"(1-MOD({age.text},1))", 1 - age.value % 1)
        return when(test(age, ">", self.last_age), 0, pick(self._alive, year) / survives**rest_of_year)

    def paid_hours_at(self, age: Term) -> Term:
        """H(a). Nobody works below the first band."""
        bands = self.employment
        cases: list[tuple[Term, Term | float]] = [
            (test(age, ">=", self.settings.stated_or("work_until", _NO_KEY)), 0),
            (self.entries.is_number("hours_per_year"), self.entries.number("hours_per_year")),
            (test(age, "<", bands.first), 0),
        ]
        return first_that_holds(cases, pick(self._band_hours, position(age, bands.keys)))

    def full_year(self) -> Term:
        """The hours that make one year of unpaid work or of care."""
        of_a_worker = mean_of_sexes(self.male_share, self._men_hours, self._women_hours)
        return self.settings.stated_or("hours_per_year", of_a_worker)

    def price_factor(self) -> Term:
        """What brings the value of an hour into the prices of the analysis."""
        now = pick(self._levels, position(self.price_year, self.prices.keys))
        then = pick(self._levels, position(self.hour_year, self.prices.keys))
        return when(self.is_uprated, now / then, 1)

    def faults_of_settings(self) -> dict[str, list[Fault]]:
        """What the tables show to be wrong with single cells."""
        age = self.settings.stated_or("start_age", 0)
        is_outside = any_of(test(age, "<", self.first_age), test(age, ">=", self.last_age))
        is_before_index = test(least(self.wanted_year, self.hour_year), "<", self.prices.first)
        lacks_year = any_of(is_before_index, test(self.hour_year, ">", self.prices.last))
        return {
            "start_age": [Fault("age_outside", is_outside)],
            "price_year": [
                Fault("no_hour_year", all_of(self.is_uprated, test(self.hour_year, "=", 0))),
                Fault("year_outside", all_of(self.is_uprated, lacks_year)),
            ],
        }

    def checks(self) -> list[Check]:
        life, employment, prices = self.life, self.employment, self.prices
        is_certain = any_of(test(life.column(1), "=", 1), test(life.column(2), "=", 1))
        of_life = {
            "table.consecutive": life.skips_a_key(),
            "table.shares": life.has_no_shares(),
            "table.certain_death": all_of(is_certain, test(life.row, "<", life.length)),
        }
        is_short = Fault("table.short", test(self.last_age, "<", _OLDEST_NEEDED), row=life.length)
        of_employment = {
            "table.rising": employment.against_row_above(test(employment.keys, "<=", employment.keys.before())),
            "table.shares": employment.has_no_shares(),
        }
        of_prices = {"table.consecutive": prices.skips_a_key(), "table.level": test(prices.column(1), "<=", 0)}
        return [life.check(of_life, is_short), employment.check(of_employment), prices.check(of_prices)]
