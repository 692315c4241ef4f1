"""The figures of one country and one year, in the rows that `where` keeps."""

import re
from collections.abc import Iterable
from dataclasses import replace

from societal_lib.core.errors import InputError, Message, Words, sentences, suggest
from societal_lib.readers.statistics.countries import countries_in, country_code
from societal_lib.readers.statistics.figures import AgeFigure, AgeTable, Strip, Tags
from societal_lib.readers.statistics.stated import Request, Undecided, in_braces
from societal_lib.readers.statistics.words import role_of, words, year_of
from societal_lib.readers.text import fold


def select(tables: list[AgeTable], request: Request) -> tuple[list[AgeFigure], Tags]:
    """The figures of one country and one year, and which those are."""
    for name, value in request.where.items():
        tables = _keep(tables, name, str(value))
    _dates_to_years(tables)
    chosen: Tags = {}
    for tag, asked in (("country", request.country), ("year", request.year)):
        known = sorted(set().union(*(table.values_of(tag) for table in tables)))
        if known:
            chosen[tag] = _choose(tables, tag, known, asked, chosen)
        elif asked is not None:
            tables = _look_elsewhere(tables, tag, str(asked), request)

    figures = _figures(tables, chosen)
    if all(figure.is_missing for figure in figures):
        place = _place(tables)
        cause = Message("statistics.no_figures", chosen=list(chosen.values()) or tables[0].file_name)
        years = _years_filled(tables, chosen)
        if not years:
            raise InputError(cause, place=place)
        cause_and_years = sentences(cause, Message("statistics.other_years", years=listed(years)))
        raise Undecided(cause_and_years, place, {"year": years[-1]})
    return figures, chosen


def _figures(tables: list[AgeTable], chosen: Tags) -> list[AgeFigure]:
    figures: list[AgeFigure] = []
    for table in tables:
        figures += table.figures(chosen)
    return figures


def _place(tables: list[AgeTable]) -> Words:
    return tables[0].grid.file or tables[0].grid.place()


def spellings(text: str) -> set[str]:
    """A label as it stands, and the code and the name of one like "CZ:Czechia" or "Czechia [CZ]"."""
    return {fold(part) for part in (text, *re.split(r"[:\[\]]", text))} - {""}


def _keep(tables: list[AgeTable], name: str, value: str) -> list[AgeTable]:
    """The tables with only those rows, or columns, whose label `name` has this value."""
    kept = []
    known: set[str] = set()
    for table in tables:
        label = _label_named(table, name)
        if label is None:
            continue
        texts = {strip.labels[label] for strip in table.rows + table.columns if label in strip.labels}
        known |= texts
        matching = {text for text in texts if fold(value) in spellings(text)}
        if role_of(label) == "country":
            matching = matching or set(_matching("country", value, texts))
        rows = _labelled(table.rows, label, matching)
        kept.append((replace(table, rows=rows, columns=_labelled(table.columns, label, matching)), matching))
    if not kept:
        names = _label_names(tables[0])
        hint = suggest(name, names) if names else ""
        raise InputError(sentences(Message("statistics.no_label", name=name), hint), place=_place(tables))
    if not any(matching for _, matching in kept):
        cause = Message("statistics.no_such_value", name=name, value=value, known=listed(sorted(known)))
        raise Undecided(cause, _place(tables), {"where": {name: min(known)}})
    return [table for table, _ in kept if table.rows and table.columns]


def _labelled(strips: list[Strip], label: str, texts: set[str]) -> list[Strip]:
    """Whichever measure is chosen, life expectancy is kept, since it closes a table that stops early."""
    is_measure = role_of(label) == "measure"
    kept = []
    for strip in strips:
        is_expectancy = is_measure and strip.tags.get("measure") == "ex"
        if is_expectancy or label not in strip.labels or strip.labels[label] in texts:
            kept.append(strip)
    return kept


def _label_names(table: AgeTable) -> list[str]:
    return [*table.rows[0].labels, *table.columns[0].labels]


def _label_named(table: AgeTable, name: str) -> str | None:
    """The label that the user means by a header, by a column's letter, or by a word such as `sex`."""
    names = _label_names(table)
    alike = [label for label in names if fold(name) in spellings(re.sub(r" \((Labels|Codes)\)$", ":", label))]
    alike += [label for label in names if words(label) == words(name)]
    if name.upper() in table.label_names:
        alike.append(table.label_names[name.upper()])
    alike += [label for label in names if role_of(name) and role_of(label) == role_of(name)]
    return name if name in names else next(iter(alike), None)


def _dates_to_years(tables: list[AgeTable]) -> None:
    """A year may be written as a day in it, as long as the table has only one such day in each year."""
    dates = set().union(*(table.values_of("year") for table in tables))
    if all(re.match(r"\d{4}-\d\d-\d\d", date) for date in dates) and len({date[:4] for date in dates}) == len(dates):
        for table in tables:
            for strip in table.rows + table.columns:
                if "year" in strip.tags:
                    strip.tags["year"] = strip.tags["year"][:4]


def _matching(tag: str, asked: str, known: Iterable[str]) -> list[str]:
    """The countries or the years of a table that are the one asked for."""
    known = sorted(known)
    matching = [value for value in known if fold(asked) in spellings(value)]
    if matching:
        return matching
    if tag == "year":
        return [value for value in known if value == year_of(re.sub(r"-\d\d-\d\d$", "", asked))]
    code = country_code(asked)
    return [value for value in known if code and code in map(country_code, spellings(value))]


def _choose(tables: list[AgeTable], tag: str, known: list[str], asked: int | str | None, chosen: Tags) -> str:
    matching = known if asked is None else _matching(tag, str(asked), known)
    if len(matching) == 1:
        return matching[0]
    options = matching or known
    if tag == "year":
        options = _years_filled(tables, chosen) or options
        if asked is None and len(options) == 1:
            return options[0]
    offered = options[-1] if tag == "year" else (_matching(tag, "CZ", options) or options)[0]
    if matching:
        cause = Message(f"statistics.several.{tag}", known=listed(options), example=in_braces(offered))
    else:
        cause = Message(f"statistics.absent.{tag}", asked=str(asked), known=listed(known))
    raise Undecided(cause, _place(tables), {tag: offered})


def _look_elsewhere(tables: list[AgeTable], tag: str, asked: str, request: Request) -> list[AgeTable]:
    """Look for a country or a year in a column of another name, in the title, and in the file's name."""
    for table in tables:
        for label in _label_names(table):
            matching = _matching(tag, asked, {row.labels.get(label, "") for row in table.rows})
            if len(matching) == 1:
                return _keep(tables, label, matching[0])

    text = " ".join([*tables[0].title, tables[0].grid.sheet or "", tables[0].file_name])
    if f" {words(asked)} " in f" {words(text)} " or (tag == "year" and words(asked) in words(text)):
        return tables
    code = country_code(asked) if tag == "country" else None
    named = countries_in(text) if code else {}
    if named and code not in named:
        cause = Message("statistics.absent.country", asked=asked, known=list(named.values()))
        raise Undecided(cause, _place(tables), {"country": None})
    if not named:
        line = request.line(**{tag: None})
        request.warn("statistics_unchecked", source=tables[0].file_name, entry=tag, value=asked, line=line)
    return tables


def _years_filled(tables: list[AgeTable], chosen: Tags) -> list[str]:
    figures = _figures(tables, {tag: value for tag, value in chosen.items() if tag != "year"})
    return sorted({figure.tags["year"] for figure in figures if figure.tags.get("year") and not figure.is_missing})


def listed(values: list[str]) -> Message | list[str]:
    """Values for a message: a long run of years by its ends, and any other long list by its start and its end."""
    if len(values) > 5 and all(map(str.isdigit, values)) and int(values[-1]) - int(values[0]) == len(values) - 1:
        return Message("statistics.from_to", first=values[0], last=values[-1])
    return values if len(values) <= 70 else [*values[:60], "…", *values[-5:]]
