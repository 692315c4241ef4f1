"""The cells in which the form calculates. Each line of them has a defined name, so that formulas can be read."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from societal_lib.core.errors import Message
from societal_lib.features.form.fields import ARMS
from societal_lib.features.form.formulas import CellFormula, spelt
from societal_lib.output.language import Language
from societal_lib.output.spreadsheet.terms import Term, Text


@dataclass(frozen=True)
class WorkingLine:
    """A row or a column of cells. It has one formula for all, one for each, or none if its numbers are fixed."""

    number: int  # by which formulas refer to it until the layout is known
    name: str
    label: str
    formulas: list[str]
    values: list[Any]


@dataclass
class Workings:
    """The lines, by the table that holds them. All lines of a table are equally long."""

    t: Language
    tables: dict[str, list[WorkingLine]] = field(default_factory=dict)

    def figure(self, name: str, formula: Term) -> Term:
        """One number in a cell of its own."""
        self._add("figures", name, [formula.text], [formula.value])
        return spelt(name, formula.value)

    def words(self, name: str, formula: Text) -> Text:
        """One text in a cell of its own."""
        self._add("figures", name, [formula.text], [formula.value])
        return Text(name, formula.value)

    def counter(self, table: str, name: str, first: int, count: int) -> Term:
        """A line of fixed numbers that rise by 1."""
        numbers = np.arange(first, first + count, dtype=float)
        return spelt(self._add(table, name, [], numbers.tolist()), numbers)

    def line(self, table: str, name: str, formula: Term, about: Message | None = None) -> Term:
        """One formula that is repeated along a table. `about` names the input for which a line looks for faults."""
        return spelt(self._add(table, name, [formula.text], formula.value.tolist(), about), formula.value)

    def text_line(self, table: str, name: str, formula: Text) -> Text:
        return Text(self._add(table, name, [formula.text], formula.value), formula.value)

    def cells(self, table: str, name: str, formulas: Sequence[CellFormula]) -> Text:
        """A line in which each cell has its own formula."""
        values = [formula.value for formula in formulas]
        return Text(self._add(table, name, [formula.text for formula in formulas], values), values)

    def _add(self, table: str, name: str, formulas: list[str], values: list[Any], about: Message | None = None) -> str:
        number = sum(map(len, self.tables.values()))
        self.tables.setdefault(table, []).append(WorkingLine(number, name, self._label(name, about), formulas, values))
        return f"«{number}:row»"

    def _label(self, name: str, about: Message | None) -> str:
        """A name may end in an arm, or begin with a table of statistics, whose lines then share their words."""
        if about is not None:
            return self.t(f"form.working.{name.rpartition('_')[2]}", input=about)
        stem, _, arm = name.rpartition("_")
        if arm in ARMS:
            return f"{self.t(f'form.working.{stem}')} ({self.t(f'form.sheet.{arm}')})"
        return self.t(f"form.working.{name}")
