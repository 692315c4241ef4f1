"""The plan of the workbook: input cells, and sheets of columns with a row for each cycle or age.

Cells and columns are the plan's places. A formula refers to one by its number until the addresses are known.
"""

import re
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Key, Message
from societal_lib.features.base_case.labels import measure_label
from societal_lib.output.document import printable
from societal_lib.output.language import Language
from societal_lib.output.spreadsheet.terms import REFERENCE, Term, down, total
from societal_lib.schema.measures import MEASURES, PRODUCTIVITY

MAX_CELLS = 5_000_000
MAX_COLUMNS = 16_000
FIRST_ROW = 7  # as Excel counts. It is the same on every sheet of columns, so a cycle has one row throughout
_MAX_ADDENDS = 30  # more than these in one formula could pass Excel's limit on its length

# The bands of columns, from left to right. A band that is not listed is a table of reference figures.
BANDS = (
    *("time", "weights", "population", "work", "caregivers", "parameters", "curves", "trace", "inputs", "risks"),
    *("sharing", "flows", "partial", "shares", "vacancies", "caregiver_hours", *PRODUCTIVITY),
    *(measure.name for measure in MEASURES if measure.name not in PRODUCTIVITY and not measure.relative),
    "time_spent",
    *(measure.name for measure in MEASURES if measure.relative),
)


def band_label(t: Language, band: str) -> str:
    """The heading of one of `BANDS`. A measure without a heading of its own has its usual label."""
    key = f"workbook.band.{band}"
    return t(key) if t.knows(key) else measure_label(t, band)


Kind = Literal["input", "formula", "pasted"]  # each has its colour


def _safe_sheet_name(name: str) -> str:
    """A name that Excel takes, and that no program mistakes for something else where a formula quotes it."""
    name = re.sub(r"[\[\]:*?/\\'\"«»{}!\U00010000-\U0010ffff]", "_", printable(name))
    name = re.sub(r"\b([A-Z][A-Z0-9.]*)\(", r"\1 (", name)  # XlsxWriter would rewrite SWITCH( or SORT( as a function
    name = re.sub(r"_(?=x[0-9a-f]{1,4}_|xl[a-z]{2}\.)", " ", name, flags=re.IGNORECASE)  # the codes _x0041_ and _xlfn.
    return name[:31].strip()


class ColumnTotals(NamedTuple):
    """The two totals that stand above a column of amounts."""

    discounted: Term
    undiscounted: Term

    def choose(self, discounted: bool) -> Term:
        return self.discounted if discounted else self.undiscounted


@dataclass(eq=False)
class InputCell:
    """A row of the sheet of inputs. One without a `term` only says what was written, and where it went."""

    number: int  # among the plan's places
    key: Key
    term: Term | None
    kind: Kind
    written: str
    remark: str
    subgroups: list[str] = field(default_factory=list)
    row: int = 0  # counted from 0, and set when the plan is complete


@dataclass(eq=False)
class ColumnPlan:
    """A `formula` for each row, which `first` replaces in the first. Without one, the values are constants."""

    sheet: "SheetPlan"
    band: str
    title: str
    values: Array
    shape: str  # names a number format
    kind: Kind = "pasted"
    formula: Term | None = None
    first: Term | None = None
    totals: ColumnTotals | None = None
    position: int = 0  # counted from 0, and set when the plan is complete


class WorkbookPlan:
    """The workbook before it is written."""

    def __init__(self, t: Language) -> None:
        self.t = t
        self.places: list[InputCell | ColumnPlan] = []
        self.sheets: list[SheetPlan] = []
        self.defined_names: dict[str, Term] = {}
        self.stale: set[int] = set()  # inputs behind pasted values, which a change would not reach
        self.checks: list[Term] = []  # each is 0 while every trace adds up
        self.cell_count = 0
        self._cells: dict[tuple[Key, bool, str], InputCell] = {}

    def cell(
        self, key: Key, value: Term | None, subgroup: str, written: str = "", remark: str = "", pasted: bool = False
    ) -> Term:
        """A cell on the sheet of inputs. Subgroups that have the same input share it."""
        identity = (key, value is None, written if value is None else value.text)
        if identity not in self._cells:
            kind: Kind = "input"
            if pasted:
                kind = "pasted"
            elif value is None or value.reads or written:
                kind = "formula"
            self._cells[identity] = InputCell(len(self.places), key, value, kind, written, remark)
            self.places.append(self._cells[identity])
        cell = self._cells[identity]
        if subgroup not in cell.subgroups:
            cell.subgroups.append(subgroup)
        reference = f"«{cell.number}:cell»"
        if value is None:
            return Term(reference, np.asarray(np.nan), frozenset({cell.number}))
        return Term(reference, value.value, value.reads | {cell.number})

    def column(self, reference: Term) -> ColumnPlan:
        """The column that a term refers to."""
        match = REFERENCE.fullmatch(reference.text)
        assert match is not None
        column = self.places[int(match[1])]
        assert isinstance(column, ColumnPlan)
        return column

    def sheet(self, name: str, title: str, note: str, rows: int) -> "SheetPlan":
        """A new sheet, under a name that is safe and unlike any other."""
        name = _safe_sheet_name(name)
        if any(name.casefold() == other.name.casefold() for other in self.sheets):
            name = f"{name[:25]} ({len(self.sheets)})"
        sheet = SheetPlan(self, name, title, note, rows)
        self.sheets.append(sheet)
        return sheet

    def mark_stale(self, *terms: Term) -> None:
        """Note that pasted values rest on these terms, so that the workbook objects if their inputs are changed."""
        for stale in terms:
            self.stale |= stale.reads

    def stale_tables(self) -> list[Term]:
        """The columns of reference figures on which pasted values rest."""
        columns = []
        for number in sorted(self.stale):
            place = self.places[number]
            if isinstance(place, ColumnPlan) and place.kind == "input":
                columns.append(Term(f"«{number}:row»", place.values))
        return columns


@dataclass(eq=False)
class SheetPlan:
    """A sheet of columns. Each method that adds a column returns a term that refers to it."""

    plan: WorkbookPlan
    name: str
    title: str
    note: str
    rows: int
    columns: list[ColumnPlan] = field(default_factory=list)

    def constants(self, band: str, title: str, values: Array, shape: str = "general", kind: Kind = "pasted") -> Term:
        """A column of plain values."""
        self.plan.cell_count += len(values)
        if self.plan.cell_count > MAX_CELLS or len(self.columns) >= MAX_COLUMNS:
            raise InputError(Message("workbook.too_large", cells=MAX_CELLS, columns=MAX_COLUMNS))
        column = ColumnPlan(self, band, title, np.asarray(values, dtype=float), shape, kind)
        self.columns.append(column)
        number = len(self.plan.places)
        self.plan.places.append(column)
        reads = frozenset({number} if kind == "input" else ())
        return Term(f"«{number}:row»", column.values, reads)

    def formulas(self, band: str, title: str, formula: Term, shape: str = "general", first: Term | None = None) -> Term:
        """A column of one formula, which `first` replaces in the first row."""
        values = np.array(np.broadcast_to(formula.value, formula.value.shape or self.rows))
        if first is not None:
            values[0] = first.value.flat[0]
        return self.fill(self.constants(band, title, values, shape), formula, first)

    def fill(self, reference: Term, formula: Term, first: Term | None = None) -> Term:
        """Give a column of values the formula that yields them, which may refer to the column's own row above."""
        column = self.plan.column(reference)
        column.kind = "formula"
        column.formula = formula
        column.first = first
        reads = formula.reads if first is None else formula.reads | first.reads
        return replace(reference, reads=reads)

    def total(self, parts: list[Term], first: Term | None = None) -> Term:
        """A sum, through columns of partial sums where it is long."""
        parts = [part for part in parts if part.text != "0"]
        if len(parts) <= _MAX_ADDENDS:
            return total(parts)
        partial_sums = []
        for start in range(0, len(parts), _MAX_ADDENDS):
            partial_sum = total(parts[start : start + _MAX_ADDENDS])
            partial_sums.append(self.formulas("partial", str(len(self.columns)), partial_sum, first=first))
        return total(partial_sums)

    def add_totals(self, reference: Term, discount: Term) -> ColumnTotals:
        """Put a column's totals above it, and return references to them."""
        totals = ColumnTotals(down("SUMPRODUCT", reference, discount), down("SUM", reference))
        self.plan.column(reference).totals = totals
        return ColumnTotals(
            replace(totals.discounted, text=reference.text.replace(":row»", ":discounted»")),
            replace(totals.undiscounted, text=reference.text.replace(":row»", ":undiscounted»")),
        )
