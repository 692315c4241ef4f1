"""What stands in a form's input cells, and how formulas see it."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from societal_lib.core.arrays import Array
from societal_lib.features.form.fields import CHOICES, FIELDS, accepted, offered
from societal_lib.features.form.formulas import spelt
from societal_lib.output.language import Language
from societal_lib.output.spreadsheet.terms import Term, Text
from societal_lib.readers import shipped
from societal_lib.schema.guideline import guideline

GUIDELINE = "cfes-2022"


class Entries:
    """Each field's cells as rows and columns. A cell holds a number, a text, or None if it is empty."""

    def __init__(self) -> None:
        self.cells: dict[str, NDArray[Any]] = {}
        for name, field in FIELDS.items():
            self.cells[name] = np.full((field.rows, field.columns), None, dtype=object)
        self.numbers_outside: dict[str, int] = {}  # how many stand below each trace's block, or to its right

    def put(self, name: str, rows: Sequence[Sequence[Any]] | Array) -> None:
        """Replace what a field holds, from its first cell on."""
        self.cells[name][:] = None
        for row, cells in enumerate(rows):
            self.cells[name][row, : len(cells)] = [_content(cell) for cell in cells]

    def set(self, name: str, value: float | str | None) -> None:
        self.put(name, [[value]])

    def choose(self, name: str, choice: str, t: Language) -> None:
        self.set(name, offered(name, t)[CHOICES[name].index(choice)])

    def value(self, name: str) -> Any:
        """What a field of one cell holds."""
        return self.cells[name][0, 0]

    def texts(self, name: str) -> list[str]:
        """A field's first row as TRIM gives it."""
        return [_trimmed(cell) for cell in self.cells[name][0]]

    def are_filled(self, name: str) -> Array:
        return np.asarray(np.not_equal(self.cells[name], np.array(None)), dtype=float)

    def are_numbers(self, name: str) -> Array:
        return np.asarray(_is_number(self.cells[name]), dtype=float)

    def numbers(self, name: str) -> Array:
        """A field's numbers, with 0 for all else."""
        return np.where(self.are_numbers(name), self.cells[name], 0).astype(float)

    def number(self, name: str) -> Term:
        """A field of one cell in a formula."""
        return spelt(name, self.numbers(name)[0, 0])

    def is_number(self, name: str) -> Term:
        return spelt(f"ISNUMBER({name})", self.are_numbers(name)[0, 0])

    def is_filled(self, name: str) -> Term:
        return spelt(filled(name), self.are_filled(name)[0, 0])

    def text(self, name: str) -> Text:
        return Text(f'IFERROR(TRIM({name}),"")', self.texts(name)[0])

    def choice(self, name: str) -> Term:
        """The number of the word that was chosen, counted from 1, or 0 for any other content."""
        numbers = accepted(name)
        words = ",".join(f'"{word}"' for word in numbers)
        codes = ",".join(map(str, numbers.values()))
        formula = f"IFERROR(SUMPRODUCT(({{{words}}}=LOWER(TRIM({name})))*{{{codes}}}),0)"
        return spelt(formula, numbers.get(self.texts(name)[0].lower(), 0))


_is_number = np.frompyfunc(lambda cell: isinstance(cell, float), 1, 1)


def filled(cell: str) -> str:
    """The formula for whether a cell holds anything but spaces. An error counts as something."""
    return f"IFERROR(LEN(TRIM({cell}))>0,TRUE)"


def count_filled(cells: str, width: int) -> str:
    """The formula for how many cells of a row hold anything. With an error among them, all are taken to."""
    return f"IF(COUNTA({cells})=0,0,IFERROR(SUMPRODUCT(--(LEN(TRIM({cells}))>0)),{width}))"


def _content(cell: Any) -> float | str | None:
    if isinstance(cell, float | int) and not isinstance(cell, bool):
        return float(cell)
    if cell is None or not str(cell).strip(" "):
        return None
    return str(cell)


def _trimmed(cell: float | str | None) -> str:
    if isinstance(cell, float):
        return f"{cell:.15g}"
    return re.sub(" +", " ", cell or "").strip(" ")


def shipped_tables() -> dict[str, Array]:
    """The guideline's statistics, as the form's blocks hold them."""
    preset = guideline(GUIDELINE)
    assert preset.employment is not None
    life = shipped.columns(preset.life_table)
    work = shipped.columns(preset.employment)
    index = shipped.price_index(preset.price_index)
    employment = np.column_stack([work["age"], work["male"], work["female"]])
    return {
        "life_table": np.column_stack([life["age"], life["male"], life["female"]]),
        "employment": employment[work["year"] == preset.employment_year],
        "price_index": np.column_stack([index.years, index.levels]),
    }


def default_numbers() -> dict[str, float | None]:
    """The guideline's figures, with which a blank form comes."""
    preset = guideline(GUIDELINE)
    assert preset.paid_hours is not None
    paid_hours = shipped.columns(preset.paid_hours)
    return {
        "discount_costs": preset.discount,
        "hour_value": preset.hour_value,
        "population": preset.population,
        "friction_days": preset.friction_days,
        "elasticity": preset.elasticity,
        "paid_hours_men": float(paid_hours["male"][0]),
        "paid_hours_women": float(paid_hours["female"][0]),
    }


def blank_entries(t: Language) -> Entries:
    """The inputs of a form that nobody has touched."""
    entries = Entries()
    for name, number in default_numbers().items():
        entries.set(name, number)
    for name, table in shipped_tables().items():
        entries.put(name, table)
    for name in ("counting", "comparator_sheet", "one_way"):
        entries.choose(name, CHOICES[name][0], t)
    return entries
