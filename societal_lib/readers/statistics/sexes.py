"""Which figures are the men's and which the women's, and whether the table bears the user out."""

import re
from dataclasses import replace
from pathlib import Path

from societal_lib.core.errors import InputError, Message
from societal_lib.readers.statistics.figures import AgeFigure
from societal_lib.readers.statistics.stated import Request, Undecided, entry_line
from societal_lib.readers.statistics.words import SEXES, role_of, sex_of
from societal_lib.readers.tables.sheet_scan import column_letters


def of_sex(figures: list[AgeFigure], request: Request) -> tuple[list[AgeFigure], Request]:
    """The figures of the request's sex, or all of them where the table does not tell. The request then says which."""
    if request.column_key:
        figures = _in_stated_column(figures, request.column_key)
    sexes = {figure.tags.get("sex") for figure in figures}
    if request.sex in sexes and (request.sex_is_settled or sexes.issuperset(SEXES)):
        kept = [figure for figure in figures if figure.tags.get("sex") == request.sex]
        for figure in figures:
            label = sex_label(figure) if figure.tags.get("sex") == "unknown" else ""
            if label and label in kept[0].labels:
                cause = Message("statistics.no_sex", text=figure.labels[label])
                raise Undecided(cause, figure.table.grid.place(figure.row), {"where": {label: kept[0].labels[label]}})
        return kept, replace(request, sex_is_settled=True)
    if sexes.intersection(SEXES):
        figures = [figure for figure in figures if figure.tags.get("sex") != "both"]
    return figures, request


def sex_label(figure: AgeFigure) -> str:
    """The name of the label that gives a figure's sex, or ""."""
    if "sex" in figure.table.stated:
        return figure.table.label_names.get(column_letters(figure.table.stated["sex"]), "")
    return next((name for name in figure.labels if role_of(name) == "sex"), "")


def _in_stated_column(figures: list[AgeFigure], key: str) -> list[AgeFigure]:
    """The figures of the column that the user named, and the life expectancy that goes with them."""
    columns = {}
    for table in {figure.table for figure in figures}:
        named = sorted({column for name, column in table.stated.items() if name in (*SEXES, "value")})
        expectancies = [column.index for column in table.columns if column.tags.get("measure") == "ex"]
        columns[table] = [table.stated[key]]
        if len(expectancies) == len(named):
            columns[table].append(expectancies[named.index(table.stated[key])])
    return [figure for figure in figures if figure.column in columns[figure.table]]


def check_sexes(requests: list[Request], figures: list[AgeFigure]) -> None:
    """Object where the table, or its file's name, speaks of another sex. There is one figure for each request."""
    men, women = figures
    is_one_series = (men.table.grid, men.row, men.column) == (women.table.grid, women.row, women.column)
    names_are_swapped = (_sex_in_name(men, letters=True), _sex_in_name(women, letters=True)) == ("female", "male")
    if names_are_swapped and not any(figure.tags.get("sex") in SEXES for figure in figures):
        entry = requests[0].entry
        swapped = entry | {"male": entry["female"], "female": entry["male"]}
        cause = Message("statistics.files_swapped", line=entry_line(requests[0].what, swapped, {}))
        raise InputError(cause, place=men.table.grid.place())

    has_two_files = men.table.file_name != women.table.file_name
    for request, figure in zip(requests, figures, strict=True):
        sex = figure.tags.get("sex")
        if sex == "unknown" and not request.sex_is_settled:
            cause = Message("statistics.no_sex", text=figure.labels.get(sex_label(figure), ""))
            raise InputError(cause, place=figure.table.grid.place(figure.row))
        if sex in SEXES and sex != request.sex:
            _object_to_other_sex(request, figure, is_one_series)
        elif sex not in SEXES and has_two_files and _sex_in_name(figure) not in (None, "both", request.sex):
            request.warn("statistics_other_sex", entry=request.sex, place=figure.table.file_name)

    request = requests[0]
    if is_one_series and not request.sex_is_settled and "file" in request.entry:
        file = request.entry["file"]
        line = request.line(file=None, **dict.fromkeys(SEXES, file))
        code = "statistics_one_sex" if _sex_in_name(men) in SEXES else "statistics_both_sexes"
        request.warn(code, source=men.table.file_name, line=line)


def _object_to_other_sex(request: Request, figure: AgeFigure, is_one_series: bool) -> None:
    """What the user has pointed to outweighs the table's words, but a header that says otherwise is worth a warning."""
    other = figure.tags["sex"]
    block = request.entry.get(request.sex)
    points_to_rows = isinstance(block, dict) and block.keys() & {"rows", "where"}
    if not points_to_rows and not (request.column_key and request.sex_is_settled):
        raise InputError(Message(f"statistics.only.{other}"), place=figure.table.grid.place())
    said = " ".join([figure.tags.get("caption", ""), figure.labels.get(sex_label(figure), "")])
    if not points_to_rows:
        said = said if sex_of(said) else " ".join(figure.table.title)
    if sex_of(said, False) == other and not is_one_series:
        request.warn("statistics_other_sex", entry=request.sex, place=figure.short_place)


def _sex_in_name(figure: AgeFigure, letters: bool = False) -> str | None:
    """The sex in a file's name, such as men.csv or, with `letters`, 2019Z.xlsx."""
    return sex_of(re.sub(r"(?<=\d)(?=\D)", " ", Path(figure.table.grid.file).stem), letters)
