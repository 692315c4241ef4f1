"""A user's own statistics: life tables, and employment, paid hours and utility norms by age and sex.

Each sex is read in the same steps: find the tables (`layout`), keep one country and year (`selection`) and one sex
(`sexes`), choose the measure, and see that one figure is left for each age (`series`).
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Note, Words, cause_of, place_of, sentences
from societal_lib.core.population.bands import Bands
from societal_lib.core.population.life_table import LifeTable
from societal_lib.readers.statistics.band_figures import as_bands, band_figures
from societal_lib.readers.statistics.figures import AgeFigure, AgeTable, Tags
from societal_lib.readers.statistics.layout import find_tables
from societal_lib.readers.statistics.life_columns import life_columns
from societal_lib.readers.statistics.mortality import death_risks
from societal_lib.readers.statistics.selection import select
from societal_lib.readers.statistics.series import is_whole
from societal_lib.readers.statistics.sexes import check_sexes, of_sex
from societal_lib.readers.statistics.stated import Request, Undecided, as_block, entry_line, requests_of
from societal_lib.readers.tables.grid import Source

What: TypeAlias = Literal["employment", "paid_hours", "utility_norms"]


@dataclass(frozen=True)
class _OneSex:
    """The figures that were read for one sex, their values by age, and the sentences on what they measure."""

    figures: list[AgeFigure]
    ages: Array
    values: Array
    measure: Words = ""


def read_life_table(
    entry: Any,
    *,
    locate: Callable[[Any], Source] = lambda file: file,
    notes: list[Note] | None = None,
    accounts: list[Message] | None = None,
    **keys: Any,
) -> LifeTable:
    """A life table from risks of death, death rates, chances of surviving or survivors.

    `entry` is a file, a DataFrame, or a block of keys as in an analysis file, to which `keys` are added. `locate` finds
    a file by its name. Warnings are added to `notes`; without that list, a table that stops early is refused.
    The message that says what was read is added to `accounts`.
    """
    requests = requests_of("life_table", as_block(entry) | keys, locate, [] if notes is None else notes)
    both, source = _read(requests, partial(_risks, may_assume=notes is not None), accounts)
    first_age = int(max(sex.ages[0] for sex in both))
    length = int(max(sex.ages[-1] for sex in both)) + 1 - first_age
    male, female = (_padded(sex.values[sex.ages >= first_age], length) for sex in both)
    adults = slice(max(0, 40 - first_age), max(0, min(80 - first_age, length - 1)))
    is_said_already = any(note.code == "statistics_other_sex" for note in requests[0].notes)
    if len(male[adults]) >= 10 and np.all(male[adults] < female[adults]) and not is_said_already:
        requests[0].warn("life_table_sexes")
    return LifeTable(male, female, source, first_age)


def read_bands(
    entry: Any,
    what: What,
    *,
    locate: Callable[[Any], Source] = lambda file: file,
    notes: list[Note] | None = None,
    accounts: list[Message] | None = None,
    **keys: Any,
) -> Bands:
    """Employment as shares, paid hours a year, or utilities. The arguments are those of `read_life_table`.

    Nobody works before a table's first band or after its last, unless that is open, as `65+` and a bare `65` are.
    """
    requests = requests_of(what, as_block(entry) | keys, locate, [] if notes is None else notes)
    both, source = _read(requests, _bands, accounts)
    ages = np.union1d(both[0].ages, both[1].ages)
    male, female = (Bands(sex.ages, sex.values, sex.values).at(ages)[0] for sex in both)
    return Bands(ages, male, female, source)


def _padded(risks: Array, length: int) -> Array:
    """The risks of the sex whose table ends sooner go on as certain death."""
    return np.append(risks, np.ones(length - len(risks)))


def _risks(figures: list[AgeFigure], request: Request, may_assume: bool) -> _OneSex:
    column, others = life_columns(figures, request)
    risks = death_risks(column, others, request, may_assume)
    measure = Message(f"statistics.ground.{column.ground}", measure=Message(f"statistics.measure.{column.measure}"))
    ages = np.arange(len(risks), dtype=np.float64) + column.figures[0].age[0]
    return _OneSex(column.figures, ages, risks, measure)


def _bands(figures: list[AgeFigure], request: Request) -> _OneSex:
    figures = band_figures(figures, request)
    bands = as_bands(figures, request)
    return _OneSex(figures, bands.ages, bands.male)


def _read(
    requests: list[Request], read_sex: Callable[[list[AgeFigure], Request], _OneSex], accounts: list[Message] | None
) -> tuple[list[_OneSex], str]:
    """What each sex's request gives, and a line that says where it comes from."""
    both = []
    settled = []
    sources = []
    undecided: dict[str, Undecided] = {}
    selected: tuple[list[AgeFigure], Tags] | None = None
    for request in requests:
        try:
            if selected is None or not request.selects_as(requests[0]):
                selected = select(_tables(request), request)
            figures, chosen = selected
            figures, request = of_sex(figures, request)
            both.append(read_sex(figures, request))
        except Undecided as refusal:
            undecided[request.sex] = refusal
            continue
        settled.append(request)
        table = both[-1].figures[0].table
        sources.append(", ".join(filter(None, [table.file_name, request.sheet, *chosen.values()])))
    if undecided:
        raise _with_line_to_write(undecided, requests[0])

    check_sexes(settled, [sex.figures[0] for sex in both])
    for request, sex in zip(settled, both, strict=True):
        _warn_of_row_left_out(sex.figures[0].table, request)
    if accounts is not None:
        accounts.append(_account(settled, both))
    return both, "; ".join(dict.fromkeys(sources))


def _tables(request: Request) -> list[AgeTable]:
    """The file's tables. One of life expectancy is refused at once, before the user is asked for a country or year."""
    tables = find_tables(request)
    if request.what == "life_table" and all(map(_holds_only_expectancy, tables)):
        raise InputError(Message("statistics.expectancy_alone"), place=tables[0].grid.place())
    return tables


def _holds_only_expectancy(table: AgeTable) -> bool:
    if all(column.tags.get("measure") == "ex" for column in table.columns):
        return True
    return all(row.tags.get("measure") == "ex" or row.labels.get("unit") == "YR" for row in table.rows)


def _with_line_to_write(undecided: dict[str, Undecided], request: Request) -> InputError:
    """One refusal for both sexes, which shows the whole entry with the keys that answer it."""
    first = next(iter(undecided.values()))
    line = entry_line(request.what, request.entry, {sex: refusal.keys for sex, refusal in undecided.items()})
    cure = Message("statistics.write", line=line)
    if first.otherwise:
        needs = {sex: refusal.otherwise or refusal.keys for sex, refusal in undecided.items()}
        cure = Message("statistics.write_sexes", line=line, otherwise=entry_line(request.what, request.entry, needs))
    return InputError(sentences(cause_of(first), cure), place=place_of(first))


def _warn_of_row_left_out(table: AgeTable, request: Request) -> None:
    if table.left_out is not None:
        rows = {"rows": f"{table.rows[0].index + 1}-{table.rows[-1].index + 1}"}
        if "file" in request.entry and not request.entry.keys() & {"male", "female"}:
            line = request.line(**rows)
        else:
            line = entry_line(request.what, request.entry, {request.sex: rows})
        request.warn("statistics_row_left_out", place=table.grid.short_place(table.left_out), line=line)


def _ages(first: AgeFigure, last: AgeFigure) -> str:
    end = f"{last.age[0]:g}+" if last.age[1] == math.inf else f"{last.age[1] or last.age[0]:g}"
    return f"{first.age[0]:g}–{end}"


def _account(requests: list[Request], both: list[_OneSex]) -> Message:
    """Which cells were read for each sex, for which country, year and group, and as what measure."""
    cells = []
    facts = []
    for request, sex in zip(requests, both, strict=True):
        first, last = sex.figures[0], sex.figures[-1]
        cells.append(Message(f"statistics.read.{request.sex}", ages=_ages(first, last), place=first.short_place))
        chosen = [first.tags[tag] for tag in ("country", "year") if tag in first.tags]
        for name, text in first.labels.items():
            if name in request.where or is_whole(text):
                chosen.append(f"{name}: {text}")
        facts.append(sentences(Message("statistics.read.chosen", chosen=chosen) if chosen else "", sex.measure))
    if facts[0] == facts[1]:
        facts[0] = ""  # what holds for both is said once
    told = sentences(cells[0], facts[0], cells[1], facts[1])
    return Message(f"statistics.account.{requests[0].what}", sentences=told)
