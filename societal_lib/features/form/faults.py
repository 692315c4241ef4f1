"""A check of the form: what can be wrong with one input, where, and the words for it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from societal_lib.core.errors import Message
from societal_lib.features.form.fields import FIELDS, Field
from societal_lib.features.form.formulas import either, first_that_holds, first_with, literal, sentence
from societal_lib.features.form.workings import Workings
from societal_lib.output.language import Language, error_catalogue
from societal_lib.output.spreadsheet.terms import ONE, Term, Text, test
from societal_lib.readers.tables.sheet_scan import column_letters


@dataclass(frozen=True)
class Fault:
    """The entry `error.form.<code>`, which applies where `condition` holds.

    `row` and `column` count from 1 within the field. Without a column, the whole row is at fault.
    """

    code: str
    condition: Term
    row: Term = ONE
    column: Term | None = ONE
    values: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Check:
    """The faults that a field may have. Only the first that applies is reported."""

    field: Field
    faults: list[Fault]

    def failure(self) -> Fault | None:
        return next((fault for fault in self.faults if fault.condition.value), None)

    def cause(self, fault: Fault) -> Message:
        """A fault as the library reports it."""
        values: dict[str, Any] = {"input": self.field.label}
        for name, value in fault.values.items():
            values[name] = value.value.item() if isinstance(value, Term) else value
        return Message(f"form.{fault.code}", **values)

    def cell(self, fault: Fault) -> tuple[int, int | None]:
        """The sheet's row and column, counted from 0."""
        row = self.field.row + int(fault.row.value) - 1
        if fault.column is None:
            return row, None
        return row, self.field.column + int(fault.column.value) - 1

    def finding(self, t: Language) -> Text:
        """The formula that gives the first fault with its place, or an empty text."""
        finding = literal("")
        for fault in reversed(self.faults):
            words = error_catalogue(t.code)[f"error.form.{fault.code}"]
            if self.field.name in FIELDS:
                template = t("form.finding.row" if fault.column is None else "form.finding.cell", **_KEPT) + words
            else:  # a fault of the whole form
                template = words[0].upper() + words[1:]
            values = {"sheet": t(f"form.sheet.{self.field.sheet}"), "place": self._place(fault)}
            values |= {"input": self.field.label, **fault.values}
            finding = either(fault.condition, sentence(t, template, values), finding)
        return Text(f"IFERROR({finding.text},{literal(t('form.finding.broken')).text})", finding.value)

    def _place(self, fault: Fault) -> Any:
        sheet_row = fault.row + self.field.row
        if fault.column is None:
            return sheet_row
        row, column = self.cell(fault)
        address = f"{column_letters(column or 0)}{row + 1}"
        if fault.row is ONE and fault.column is ONE:
            return address
        return Text(f"ADDRESS({sheet_row.text},{(fault.column + self.field.column).text},4)", address)


_KEPT = {"sheet": "{sheet}", "place": "{place}"}  # placeholders that are filled together with those of the fault


def look_along(
    workings: Workings, table: str, about: Field, conditions: Mapping[str, Term], passed_over: Term
) -> dict[str, Term]:
    """For each kind of fault, the position of the first cell along a table that has it, or 0.

    A line of the workings gets the number of each cell's first fault. Cells that are `passed_over` have none.
    """
    cases: list[tuple[Term, Term | float]] = [(passed_over, 0)]
    cases += [(condition, number) for number, condition in enumerate(conditions.values(), 1)]
    numbers = workings.line(table, f"{about.name}_fault", first_that_holds(cases, 0), about.label)
    return {code: first_with(numbers, number) for number, code in enumerate(conditions, 1)}


def is_found(position: Term) -> Term:
    return test(position, ">", 0)


def limits_of(about: Field) -> dict[str, float]:
    """The values for a message about a number that is out of range."""
    return {"low": float(about.low), "high": float(about.high)}
