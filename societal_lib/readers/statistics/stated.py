"""What the user has stated about a table, and the line that would state more.

An entry is the block of keys under `life_table`, `employment` and the like. Its `male` and `female` may be blocks too,
whose keys outweigh the outer ones.
"""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from os import PathLike
from typing import Any

from societal_lib.core.errors import InputError, Message, Note, Words
from societal_lib.readers.statistics.words import SEXES
from societal_lib.readers.tables.grid import Source

Keys = dict[str, Any]

SYMBOL_OF = {"risk": "qx", "rate": "mx", "survival": "px", "survivors": "lx"}  # the values of `measure`
MEASURE_OF = {symbol: measure for measure, symbol in SYMBOL_OF.items()}


class Undecided(InputError):
    """A refusal that stating some keys would answer. A key with the value None is to be removed."""

    def __init__(self, cause: Words, place: Words, keys: Keys, otherwise: Keys | None = None) -> None:
        super().__init__(cause, place=place)
        self.keys = keys
        self.otherwise = otherwise  # where `keys` guess at the sexes: the keys for one series that serves both


@dataclass(frozen=True, eq=False)
class Request:
    """What to read for one sex."""

    what: str  # life_table, employment, paid_hours or utility_norms
    sex: str
    entry: Keys
    source: Source
    notes: list[Note]
    sex_is_settled: bool  # by keys of this sex's own, or later by the table
    sheet: str | None = None
    year: int | str | None = None
    country: str | None = None
    rows: str | None = None
    measure: str | None = None
    per: float | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    where: Mapping[str, str] = field(default_factory=dict)

    @property
    def span(self) -> range | None:
        """The stated rows, counted from 0."""
        if self.rows is None:
            return None
        match = re.fullmatch(r"\s*(\d{1,7})\s*[-–:]\s*(\d{1,7})\s*", str(self.rows))
        if not match or not 0 < int(match[1]) <= int(match[2]):
            raise InputError(Message("statistics.bad_rows", rows=str(self.rows)), key=("rows",))
        return range(int(match[1]) - 1, int(match[2]))

    @property
    def column_key(self) -> str | None:
        """The key of `columns` that names this sex's figures."""
        return next((key for key in (self.sex, "value") if key in self.columns), None)

    def selects_as(self, other: "Request") -> bool:
        """Whether the two sexes are to be looked for among the same figures."""
        keys = ("sheet", "year", "country", "rows", "columns", "where")
        return self.source is other.source and all(getattr(self, key) == getattr(other, key) for key in keys)

    def line(self, **keys: Any) -> str:
        """The whole entry, with these keys stated for both sexes."""
        return entry_line(self.what, self.entry, dict.fromkeys(SEXES, keys))

    def warn(self, code: str, **values: Any) -> None:
        note = Note(code, values)
        if note not in self.notes:
            self.notes.append(note)


def as_block(given: Any) -> Keys:
    """A block of keys, for which a file alone may stand."""
    return dict(given) if isinstance(given, Mapping) else {"file": given}


def requests_of(what: str, entry: Keys, locate: Callable[[Any], Source], notes: list[Note]) -> list[Request]:
    """The men's request and the women's. `locate` finds a file by its name."""
    blocks = {sex: as_block(entry.get(sex, {})) for sex in SEXES}
    own_files = sum("file" in block for block in blocks.values())
    if own_files != (0 if "file" in entry else 2):
        raise InputError(Message("statistics.one_file_or_two"))
    common_source = locate(entry["file"]) if "file" in entry else None
    common = {key: value for key, value in entry.items() if key not in SEXES}

    requests = []
    for sex, block in blocks.items():
        keys = _merged(common, block)
        keys.pop("source", None)
        file = keys.pop("file")
        source = locate(file) if common_source is None else common_source
        has_own_place = bool(block.keys() & {"file", "sheet", "rows", "where", "columns"})
        is_settled = has_own_place or sex in keys.get("columns", {})
        requests.append(Request(what, sex, entry, source, notes, is_settled, **keys))
        _check(requests[-1])
    return requests


def _check(request: Request) -> None:
    allowed = {"life_table": list(SYMBOL_OF), "employment": ["employment"]}.get(request.what, [])
    if request.measure is not None and request.measure not in allowed:
        cause = Message("statistics.measure_not_here", measure=request.measure, line=request.line(measure=None))
        raise InputError(cause, key=("measure",))
    if request.per is not None and (request.what != "life_table" or request.per <= 0):
        raise InputError(Message("statistics.per_not_here", line=request.line(per=None)), key=("per",))


def entry_line(what: str, entry: Keys, needs: Mapping[str, Keys]) -> str:
    """The entry as one line of YAML, with the keys that each sex needs. Those that suit both are written once."""
    entry = dict(entry)
    if len(needs) == len(SEXES) and _agree(*needs.values()):
        common = _merged(needs["male"], needs["female"], keep_none=True)
        replaced = {key: None for key, value in common.items() if not isinstance(value, Mapping)}
        for sex in SEXES:
            if isinstance(entry.get(sex), Mapping):
                entry[sex] = _merged(entry[sex], replaced)
        entry = _merged(entry, common)
    else:
        for sex, keys in needs.items():
            entry[sex] = _merged(as_block(entry.get(sex, {})), keys)
    return f"{what}: {in_braces(entry)}"


def _agree(first: Mapping[str, Any], second: Mapping[str, Any]) -> bool:
    """Whether one block can hold both sexes' keys. Only `columns` has a place for each."""
    if first.keys() != second.keys():
        return False
    for key, value in first.items():
        if key == "columns" and value and second[key]:
            if any(second[key].get(name, column) != column for name, column in value.items()):
                return False
        elif value != second[key]:
            return False
    return True


def _merged(base: Mapping[str, Any], changes: Mapping[str, Any], keep_none: bool = False) -> Keys:
    merged = dict(base)
    for key, value in changes.items():
        if isinstance(value, Mapping) and isinstance(merged.get(key), Mapping):
            merged[key] = _merged(merged[key], value, keep_none)
        else:
            merged[key] = value
    return {key: value for key, value in merged.items() if keep_none or value is not None}


def in_braces(value: Any) -> str:
    """A value as it is typed within braces. Years, rows and paths stay bare, and a backslash stays single."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{in_braces(key)}: {in_braces(item)}" for key, item in value.items()) + "}"
    if isinstance(value, float):
        return f"{value:.15g}"
    if not isinstance(value, str | int | PathLike):
        return "DataFrame"
    text = " ".join(str(value).splitlines())
    if re.fullmatch(r"[\w./]([\w ./+()-]*[\w+)])?", text) and text != "null":
        return text
    return "'" + text.replace("'", "''") + "'"
