"""An analysis's inputs as cells and formulas. One that no formula can reproduce is pasted, and labelled so."""

import ast
from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import Formula, formula
from societal_lib.core.cohort.timeline import discount_factor
from societal_lib.core.errors import InputError, Key
from societal_lib.engine.arms import Entry
from societal_lib.engine.scopes import When
from societal_lib.features.dossier.labels import label
from societal_lib.features.workbook import operations
from societal_lib.features.workbook.layout import SheetPlan
from societal_lib.features.workbook.survival_functions import SURVIVAL_FORMULAS, power_of_curve
from societal_lib.features.workbook.time_sheet import TimeSheet
from societal_lib.output.spreadsheet.terms import ZERO, Term, agrees, fits_excel, least, pick, position, rounded, term


class NoFormulaError(Exception):
    """A spreadsheet has no formula for a Python function, nor for what depends on `time_in_state`."""


class InputTerms:
    """Gives each input of one subgroup its cell, or its column where it changes with time.

    A `moment` says when an input is read: "fixed" is once, "point" is at the end of each cycle, as amounts are,
    and "cycle" is during each cycle, as risks are. "once" is for amounts at the start and on moves.
    """

    def __init__(self, times: TimeSheet) -> None:
        self.times = times
        self.plan = times.plan
        self.run = times.run
        self.inputs = times.run.inputs
        self.t = times.t
        self.strategy_sheets: dict[str, SheetPlan] = {}
        self._placed: dict[tuple[Key, When], Term] = {}
        self._parameters: dict[tuple[str, When], Term | None] = {}

        cohort = self.inputs.analysis.cohort
        age = self.fixed(cohort.age, "cohort", "age")
        male_share = self.fixed(cohort.male_share, "cohort", "male_share")
        times.set_cohort(age, male_share)
        self.discount_factors = {kind: self._discount_factor(kind) for kind in ("costs", "effects")}
        self._mark_what_sets_the_cycles()

    def _discount_factor(self, kind: str) -> Term:
        stated = getattr(self.inputs.analysis.discount, kind, None)
        rate = self.fixed(stated or self.inputs.guideline.discount, "discount", kind)
        self.plan.defined_names[f"discount_{kind}"] = rate
        return self.times.column("weights", f"discount_{kind}", discount_factor(rate, self.times.time))

    def _mark_what_sets_the_cycles(self) -> None:
        """The sheets have a row for each cycle, and no formula can add one."""
        cycle, horizon = self.inputs.analysis.cycle, self.inputs.analysis.horizon
        self.mark_stale([length.count for length in (cycle, horizon) if length and length.count], "fixed")
        is_lifetime = horizon.count is None if horizon else not self.inputs.imported
        if is_lifetime:
            self.plan.mark_stale(self.times.first_age)

    def cell(self, key: Key, value: Term | None, written: str = "", remark: str = "") -> Term:
        """A cell of this subgroup on the sheet of inputs."""
        return self.plan.cell(key, value, self.times.subgroup, written, remark)

    def fixed(self, value: Formula | float, *key: str) -> Term:
        """An input that is the same at all times; a number stands for the guideline's default."""
        return self.value(Entry(formula(value), key), "fixed")

    def value(self, entry: Entry, moment: When = "point", people: Array | None = None) -> Term:
        """An input's cell or column. One that depends on `time_in_state` is pasted as its mean among `people`."""
        moment = self.inputs.moment_of(entry.formula, moment)
        if (entry.key, moment) in self._placed:
            return self._placed[entry.key, moment]
        expected = self.run.value(entry, when=moment)
        if expected.shape[1] > 1:
            if people is None:
                raise NoFormulaError
            return self._paste(entry, moment, _mean_among(people, expected))
        try:
            placed = self._live(entry, moment, expected.ravel())
        except NoFormulaError:
            placed = self._paste(entry, moment, expected.ravel())
        self._placed[entry.key, moment] = placed
        return placed

    def _live(self, entry: Entry, moment: When, expected: Array) -> Term:
        """An input as a formula, provided that this gives the library's values."""
        translated = self._translate(entry.formula, moment)
        if moment == "cycle":  # a risk from the life table rests on ages that are rounded to ten decimals
            is_right = agrees(translated, expected, first_row=1, slack=1e-9)
        else:
            is_right = agrees(translated, expected, slack=0)
        if not is_right:
            raise NoFormulaError
        return self.place(entry.key, translated, _as_written(entry.formula), moment)

    def place(self, key: Key, value: Term, written: str, moment: When) -> Term:
        """A term that is the same at all times goes on the sheet of inputs, and any other into a column."""
        if not value.varies:
            return self.cell(key, value, written)
        sheet, band, title = self._column_for(key, moment)
        self.cell(key, None, written, self.t("workbook.remark.column", sheet=sheet.name))
        return sheet.formulas(band, title, value, first=ZERO if moment == "cycle" else None)

    def mark_stale(self, formulas: Iterable[Formula], moment: When) -> None:
        """Mark the inputs that these formulas read, because the formulas' own values are pasted."""
        names: set[str] = set()
        for pasted in formulas:
            names |= self.inputs.parameters.reads(pasted)
        for name in sorted(names):
            if name in self.inputs.reference.tables:
                self.plan.mark_stale(*self._table(name))
            elif name == "uprate":
                self.plan.mark_stale(*self._prices())
            else:
                with suppress(NoFormulaError):
                    self.plan.mark_stale(self._name(name, moment))
        if "during" in names and moment == "point":
            self.plan.mark_stale(self.times.years)

    def _paste(self, entry: Entry, moment: When, values: Array) -> Term:
        self.mark_stale([entry.formula], moment)
        written = entry.formula.text
        if len(values) == 1:
            remark = self.t("workbook.remark.pasted")
            return self.plan.cell(entry.key, term(values[0]), self.times.subgroup, written, remark, pasted=True)
        sheet, band, title = self._column_for(entry.key, moment)
        self.cell(entry.key, None, written, self.t("workbook.remark.pasted_column", sheet=sheet.name))
        if moment == "cycle":
            values = np.append(0, values)  # the first row is the start, before any cycle
        return sheet.constants(band, title, values)

    def _column_for(self, key: Key, moment: When) -> tuple[SheetPlan, str, str]:
        """The sheet, the band and the title of an input that changes with time."""
        if key[0] == "strategies":
            band = "risks" if moment == "cycle" else "inputs"
            if key[2] == "survival":
                band = "curves"
            return self.strategy_sheets[str(key[1])], band, label(key[2:], self.t)
        title = label(key, self.t)
        if moment == "cycle":
            title = self.t("workbook.in_cycle", name=title)
        elif moment == "once":
            title = self.t("workbook.one_off", name=title)
        return self.times.sheet, "parameters", title

    def _translate(self, expression: Formula, moment: When) -> Term:
        if expression.number is not None:
            return term(expression.number)
        if expression.tree is None:
            raise NoFormulaError
        parameters = self.inputs.parameters
        for name in sorted(parameters.reads(expression) & parameters.rank.keys(), key=parameters.rank.__getitem__):
            self._parameter(name, moment)  # in this order, a long chain of parameters needs no deep recursion
        return self._node(expression.tree, moment)

    def _node(self, node: ast.expr, moment: When) -> Term:
        operands = [self._node(operand, moment) for operand in _operands(node)]
        is_power = isinstance(node, ast.BinOp) and isinstance(node.op, ast.Pow)
        if is_power and self._reads_a_curve(_operands(node)[0]) and fits_excel(operands[0].text):
            return power_of_curve(*operands)
        if isinstance(node, ast.BinOp | ast.UnaryOp):
            return operations.OPERATORS[type(node.op)](*operands)
        if not all(fits_excel(operand.text) for operand in operands):
            raise NoFormulaError  # at once, since a formula may repeat its operands and so double at every level
        if isinstance(node, ast.Compare):
            return operations.comparison(operands, node.ops)
        if isinstance(node, ast.Call) and isinstance(node.func, ast.Name):
            return self._call(node.func.id, operands, moment)
        if isinstance(node, ast.Name):
            return self._name(node.id, moment)
        return term(ast.literal_eval(node))

    def _reads_a_curve(self, node: ast.expr) -> bool:
        names = frozenset(part.id for part in ast.walk(node) if isinstance(part, ast.Name))
        return not self.inputs.parameters.reads(Formula("", names=names)).isdisjoint(SURVIVAL_FORMULAS)

    def _parameter(self, name: str, moment: When) -> Term | None:
        """A parameter's cell or column, or None if it can have neither."""
        moment = self.inputs.moment_of(self.inputs.parameters.formulas[name], moment)
        if (name, moment) not in self._parameters:
            self._parameters[name, moment] = self._place_parameter(name, moment)
        return self._parameters[name, moment]

    def _place_parameter(self, name: str, moment: When) -> Term | None:
        definition = self.inputs.parameters.formulas[name]
        key = ("parameters", name)
        if definition.function is not None:
            with suppress(NoFormulaError, InputError):
                return self.value(Entry(definition, key), moment)
            return None
        try:
            translated = self._translate(definition, moment)
        except NoFormulaError:
            return None
        is_short_column = translated.varies and len(translated.text) < 500  # its errors may lie in unused rows
        if is_short_column or agrees(translated, translated.value):
            return self.place(key, translated, _as_written(definition), moment)
        return None

    def _name(self, name: str, moment: When) -> Term:
        """What a name in an expression refers to."""
        if name in self.inputs.parameters.formulas:
            parameter = self._parameter(name, moment)
            if parameter is not None:
                return parameter
        if name in ("time", "age"):
            now = self.times.time if name == "time" else self.times.age
            return now.before() if moment == "cycle" else now  # a transition sees the beginning of its cycle
        if name == "cycle":
            return self.times.cycle
        if name == "cycle_length":
            return self.times.cycle_length
        if name == "background_mortality":
            return self.times.background_mortality
        raise NoFormulaError

    def _call(self, name: str, arguments: list[Term], moment: When) -> Term:
        if name in operations.FUNCTIONS:
            return operations.FUNCTIONS[name](*arguments)
        if name == "uprate":
            return self.uprate(*arguments)
        if name == "waning":
            return operations.waning(self._name("time", moment), *arguments)
        if name == "during":
            time = self.times.cycle * self.times.cycle_length
            if moment == "once":
                return operations.during_once(time, self.times.cycle_length, *arguments)
            begin, end = (time.before(), time) if moment == "cycle" else self.times.spans
            return operations.during(begin, end, *arguments)
        if name in self.inputs.reference.tables:
            return self._look_up(name, rounded(arguments[0], 9))
        if name in SURVIVAL_FORMULAS:
            return SURVIVAL_FORMULAS[name](*arguments)
        raise NoFormulaError

    def _table(self, name: str) -> list[Term]:
        """The columns of the keys and the values of one of the analysis's own tables."""
        table = self.inputs.reference.tables[name]
        starts = table.keys if table.interpolate else np.round(table.keys, 9)  # as the library reads them
        return self.times.table(label(("tables", name), self.t), {"key": starts, "value": table.values})

    def _look_up(self, name: str, key: Term) -> Term:
        keys, values = self._table(name)
        if self.inputs.reference.tables[name].interpolate and len(keys.value) > 1:
            return operations.interpolated(key, keys, values)
        return pick(values, position(key, keys))

    def _prices(self) -> tuple[Term, Term, Term]:
        """The cell of the price year, and the columns of the price index's years and levels."""
        assert self.inputs.analysis.price_year is not None
        index = self.inputs.reference.price_index
        title = f"{label(('price_index',), self.t)}: {index.name}"
        order = np.argsort(index.years)
        years, levels = self.times.table(title, {"year": index.years[order], "value": index.levels[order]})
        return self.fixed(self.inputs.analysis.price_year, "price_year"), years, levels

    def uprate(self, amount: Term, year: Term) -> Term:
        """amount × I(price year) / I(year). As in the library, a year past the index takes its last year."""
        price_year, years, levels = self._prices()
        last_year = pick(years, term(len(years.value)))
        level_then = pick(levels, position(least(year, last_year), years, exact=True))
        level_now = pick(levels, position(least(price_year, last_year), years, exact=True))
        return amount * level_now / level_then


def _as_written(expression: Formula) -> str:
    """The text that stands beside an input's cell. A plain number needs none."""
    return expression.text if expression.number is None else ""


def _mean_among(people: Array, values: Array) -> Array:
    """In each row, the mean over the times in a state. Where the state is empty, a newcomer's value stands."""
    size = people.sum(axis=1, keepdims=True)
    mean = (people * values).sum(axis=1, keepdims=True) / np.where(size > 0, size, 1)
    return np.where(size > 0, mean, values[:, :1]).ravel()


def _operands(node: ast.expr) -> list[ast.expr]:
    if isinstance(node, ast.Call):
        return node.args
    return [child for child in ast.iter_child_nodes(node) if isinstance(child, ast.expr)]
