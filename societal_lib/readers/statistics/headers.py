"""The headers over the columns of a table, which may take several rows."""

from collections.abc import Mapping

from societal_lib.readers.statistics.ages import age_of
from societal_lib.readers.statistics.figures import Tags, has_figures
from societal_lib.readers.statistics.words import measure_of, role_of, sex_of, without_sex, words, year_of
from societal_lib.readers.tables.delimited import counts_up
from societal_lib.readers.tables.grid import Grid


def is_numbering(grid: Grid, row: int) -> bool:
    """Whether a row only numbers the columns, as some offices do beneath the headers."""
    texts = [text for text in grid.texts(row) if text]
    return len(texts) > 3 and counts_up(texts)


def header_above(grid: Grid, row: int, age_column: int) -> int:
    """The nearest row of headers above this one, or -1."""
    for above in reversed(range(row)):
        filled = sum(map(bool, grid.texts(above)))
        if filled > 1 and not has_figures(grid, above) and not age_of(grid.text(above, age_column)):
            return above
    return -1


def header_rows(grid: Grid, header: int, age_column: int) -> list[int]:
    """The row `header`, with the rows above it and beneath it that head columns too."""
    rows = [header]
    for row in range(header - 1, max(header - 5, -1), -1):
        texts = [text for text in grid.texts(row)[age_column + 1 :] if text]
        sexes = [text for text in grid.texts(row) if sex_of(text, False)]
        is_title = any(text and not role_of(text) for text in grid.texts(row)[: age_column + 1])
        if has_figures(grid, row) or ((len(texts) < 2 or is_title) and len(sexes) < 2):
            break
        rows.insert(0, row)
    for row in range(header + 1, header + 7):
        beside = grid.text(row, age_column)
        is_total = beside and not role_of(beside) and any(map(year_of, grid.texts(row)))  # hours can look like years
        if has_figures(grid, row) or age_of(beside) or is_total:
            break
        texts = [text for text in grid.texts(row) if text]
        is_section = len(texts) == 1 and (sex_of(texts[0], False) or year_of(texts[0]))
        if any(grid.texts(row)[age_column + 1 :]) and not is_section:
            rows.append(row)
    return rows


def headers_by_column(grid: Grid, rows: list[int], columns: list[int]) -> dict[int, list[str]]:
    """The texts over each column of figures, from the lowest up."""
    headers: dict[int, list[str]] = {column: [] for column in columns}
    for row in reversed(rows):
        if row == rows[-1]:
            texts = {column: grid.label(row, column) for column in columns}
        else:
            texts = _spread(grid, row, {column: " ".join(headers[column][:1]) for column in columns})
        for column, text in texts.items():
            if text and text not in headers[column]:
                headers[column].append(text)
    for column in columns:
        over = grid.label(rows[0] - 1, column)
        if len(over) < 40 and (year_of(over) or measure_of(over)):
            headers[column].append(over)
    return headers


def _spread(grid: Grid, row: int, beneath: Mapping[int, str]) -> dict[int, str]:
    """An upper row of headers, each over all the columns that it stands for, whether or not they are merged."""
    blocks: list[list[int]] = [[]]  # a new block begins where a lower header comes again
    for column, text in beneath.items():
        if text and text in [beneath[earlier] for earlier in blocks[-1]]:
            blocks.append([])
        blocks[-1].append(column)
    names = [{grid.label(row, column) for column in block} - {""} for block in blocks]
    if len(blocks) > 1 and all(len(name) == 1 for name in names):  # which may stand over the middle of its block
        return {column: min(name) for block, name in zip(blocks, names, strict=True) for column in block}

    texts = {}
    last = ""
    for column in range(grid.width):
        last = grid.label(row, column) or last
        if column in beneath:
            texts[column] = last if beneath[column] else grid.label(row, column)
    return texts


def header_tags(texts: list[str]) -> Tags:
    """What a column's headers say. `header` is what is left of them, and `caption` is all of them as they stand."""
    rest = [without_sex(text) for text in texts if not year_of(text)]
    tags = {"header": " ".join(filter(None, rest)), "caption": " ".join(reversed(texts))}
    for tag, read in (("sex", sex_of), ("year", year_of), ("measure", measure_of)):
        value = next(filter(None, map(read, texts)), None)
        if value:
            tags[tag] = value
    return tags


def find_columns(grid: Grid, named: Mapping[str, str], above: int) -> dict[str, int]:
    """The columns that the user named by header or by letter, as far as the sheet has them.

    A header is looked for in the rows before `above`. Where every name is a letter and not every one is a header too,
    they are all letters.
    """
    if not named:
        return {}
    rows = [row for row in grid.worded_rows if row < above][-200:]
    headed = {}
    for key, name in named.items():
        for row in rows or [0]:
            matching = [column for column, text in enumerate(grid.texts(row)) if text and _same(text, name)]
            if len(matching) == 1 or (matching and key == "age"):
                headed[key] = matching[0]
                break
    by_letter = {key: grid.lettered_column(name) for key, name in named.items()}
    lettered = {key: column for key, column in by_letter.items() if column is not None}
    if len(lettered) == len(named) > len(headed):
        return lettered
    return lettered | headed


def _same(header: str, name: str) -> bool:
    """Letter case counts only where it tells one column of a life table from another, as in lx and Lx."""
    return header == name or (words(header) == words(name) != "" and measure_of(header) == measure_of(name))
