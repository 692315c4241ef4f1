"""The general population's figures for an analysis: the user's own where given, else the guideline's."""

from dataclasses import replace
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.parameters import Lookup
from societal_lib.core.errors import InputError, Message, Note
from societal_lib.core.population.bands import Bands
from societal_lib.core.population.life_table import LifeTable
from societal_lib.core.population.prices import PriceIndex
from societal_lib.readers import shipped
from societal_lib.readers.shipped import price_index
from societal_lib.readers.tables.excerpt import Excerpt
from societal_lib.readers.text import find_file
from societal_lib.schema.access import origin_of
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.base import at
from societal_lib.schema.files import Statistic, Table, is_data_frame
from societal_lib.schema.guideline import guideline


class ShippedChoice(NamedTuple):
    """A table that comes with the library, and the year that is used if it holds several."""

    table: str
    year: int | str | None = None


class Noticed(NamedTuple):
    """The notes so far, and for each look-up table the keys that were asked of it past its end."""

    notes: list[Note]
    past_end: dict[str, set[float]]


class ReferenceData:
    """Reads each table once. `files` collects the user's files that were read, and `accounts` says how."""

    def __init__(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self.guideline = guideline(analysis.guideline)
        self.files: list[Path] = []
        self.notes: list[Note] = []
        self.accounts: list[Message] = []

    def open(self, source: Any) -> Any:
        """A file's path, seen from the analysis file; a DataFrame or an excerpt as it is."""
        if is_data_frame(source):
            return source
        if isinstance(source, Excerpt):
            self.files.append(Path(source))
            return source
        path = find_file(str(source), origin_of(self.analysis).folder(source))
        self.files.append(path)
        return path

    def read_own_statistics(self) -> None:
        """Read the user's tables at once, so that a bad file is refused even where nothing uses it."""
        for name, statistic in self.analysis.reference:
            if statistic is not None:
                getattr(self, name)

    @cached_property
    def life_table(self) -> LifeTable:
        statistic = self.analysis.reference.life_table
        with at("reference", "life_table"):
            choice = self.shipped_choice("life_table")
            if choice:
                columns = shipped.columns(choice.table)
                return LifeTable(columns["male"], columns["female"], shipped.source(choice.table))
            assert statistic is not None
            from societal_lib.readers.statistics.reading import read_life_table

            table = read_life_table(statistic.stated(), locate=self.open, notes=self.notes, accounts=self.accounts)
            return replace(table, source=statistic.source or table.source)

    @cached_property
    def employment(self) -> Bands | None:
        return self._bands("employment")

    @cached_property
    def paid_hours(self) -> Bands | None:
        return self._bands("paid_hours")

    @cached_property
    def utility_norms(self) -> Bands | None:
        return self._bands("utility_norms")

    @cached_property
    def tables(self) -> dict[str, Lookup]:
        return {name: self._lookup(name, table) for name, table in self.analysis.tables.items()}

    @cached_property
    def price_index(self) -> PriceIndex:
        name = self.analysis.price_index or self.guideline.price_index
        if name in self.tables:
            with at("tables", name):
                return PriceIndex(name, self.tables[name].keys, self.tables[name].values)
        return price_index(name)

    def uprate(self, amount: Array, year: Array) -> Array:
        """The function `uprate` of expressions: an amount of some year, in the prices of the analysis."""
        if self.analysis.price_year is None:
            raise InputError(Message("engine.uprate_without_year"))
        factor: Array = np.vectorize(self.price_factor)(year, self.analysis.price_year)
        return amount * factor

    def price_factor(self, from_year: float, to_year: float) -> float:
        """What brings an amount into another year's prices. A year past the index's end takes its last year."""
        last = int(self.price_index.years.max())
        latest = max(from_year, to_year)
        if latest > last and from_year != to_year:
            note = Note("past_the_index", {"name": self.price_index.name, "year": f"{latest:g}", "last": str(last)})
            if note not in self.notes:
                self.notes.append(note)
        return self.price_index.factor(min(from_year, last), min(to_year, last))

    def noticed(self) -> Noticed:
        """What using the tables has brought to light so far."""
        return Noticed(list(self.notes), {name: set(table.asked_past_end) for name, table in self.tables.items()})

    def take_over(self, noticed: Noticed) -> None:
        """Add what a copy of these tables has noticed in another process."""
        self.notes += [note for note in noticed.notes if note not in self.notes]
        for name, keys in noticed.past_end.items():
            self.tables[name].asked_past_end.update(keys)

    def shipped_choice(self, what: str) -> ShippedChoice | None:
        """The shipped table that serves for a statistic. None if the user brings one, or if there is none."""
        statistic: Statistic | None = getattr(self.analysis.reference, what)
        usual: str | None = getattr(self.guideline, what)
        if statistic is None:
            year = self.guideline.employment_year if what == "employment" else None
            return ShippedChoice(usual, year) if usual else None
        if statistic.model_fields_set == {"year"} and usual:
            if what == "employment":
                return ShippedChoice(usual, statistic.year)
            if what == "life_table":
                return ShippedChoice(_life_table_of_year(usual, statistic.year))
        if statistic.model_fields_set == {"file"} and what != "employment":
            for name in shipped.names():
                if f"/{what}" in name and str(statistic.file) == name:
                    return ShippedChoice(name)
        return None

    def _bands(self, what: Literal["employment", "paid_hours", "utility_norms"]) -> Bands | None:
        """A statistic by age and sex, or None where neither the user nor the guideline has one."""
        statistic: Statistic | None = getattr(self.analysis.reference, what)
        with at("reference", what):
            choice = self.shipped_choice(what)
            if choice:
                return _shipped_bands(*choice)
            if statistic is None:
                return None
            from societal_lib.readers.statistics.reading import read_bands

            bands = read_bands(statistic.stated(), what, locate=self.open, notes=self.notes, accounts=self.accounts)
            return replace(bands, source=statistic.source or bands.source)

    def _lookup(self, name: str, table: Table) -> Lookup:
        with at("tables", name):
            has_file = table.file is not None
            if has_file == bool(table.values):
                raise InputError(Message("engine.values_or_file"))
            ends: list[float] = []
            if table.values:
                keys, values = np.array(sorted(table.values.items()), dtype=float).T
            else:
                from societal_lib.readers.statistics.lookup import read_lookup

                file = self.open(table.file)
                keys, values = read_lookup(
                    file, sheet=table.sheet, key=table.key, value=table.value, notes=self.notes, ends=ends
                )
            return Lookup(name, keys, values, table.interpolate, min(ends, default=np.inf))


def _life_table_of_year(usual: str, year: int | str | None) -> str:
    """The name of the shipped life table of a year, from the country whose table the guideline uses."""
    by_year = {shipped.year(name): name for name in shipped.names() if name.startswith(usual)}
    if str(year) not in by_year:
        raise InputError(Message("engine.life_table_not_shipped", years=", ".join(by_year), year=str(year)))
    return by_year[str(year)]


def _shipped_bands(name: str, year: int | str | None) -> Bands:
    """A table by age and sex that comes with the library."""
    table = shipped.columns(name)
    rows = table["year"] == year if year else np.full(len(table["age"]), True)
    if not rows.any():
        first, last = int(table["year"].min()), int(table["year"].max())
        raise InputError(Message("engine.year_not_shipped", first=first, last=last, year=year))
    return Bands(table["age"][rows], table["male"][rows], table["female"][rows], shipped.source(name))
