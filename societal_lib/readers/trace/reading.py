"""A cohort trace from a user's own model: the share of patients in each state in each cycle."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message, Note, cause_of, place_of, suggest
from societal_lib.readers.tables.grid import AmbiguousNumber, Source, open_book
from societal_lib.readers.tables.sheet_scan import column_letters
from societal_lib.readers.text import fold
from societal_lib.readers.trace.curve_states import order_by_names, wrong_order
from societal_lib.readers.trace.headers import WantedColumns
from societal_lib.readers.trace.headings import Naming, mixed_headings, name_score, stands_under_another
from societal_lib.readers.trace.rows import find_rows, stated_rows
from societal_lib.readers.trace.search import find_table
from societal_lib.readers.trace.shares import read_shares
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.timing import Remark, place_in_time
from societal_lib.readers.trace.words import CURVES
from societal_lib.readers.yaml_file import as_yaml

NO_COLUMN = "-"  # under `columns`, for a state that nobody enters in this strategy


@dataclass(frozen=True, eq=False)
class TraceRead:
    """A trace, and where it was found."""

    shares: Array  # cycles × states; each row adds up to 1
    file: str  # empty for a DataFrame
    sheet: str | None
    cells: str  # such as "E12:G42"
    cohort_size: float  # 1 for shares
    rounding: float  # how far a share may be off through rounding; 0 where the rows add up exactly
    notes: list[Note]
    first_age: float | None = None  # in cycle 0, where the table has a column of ages
    age_column: str = ""  # the name of that column
    is_age_named: bool = True  # its header says that it holds ages; otherwise only its values do
    curve_states: Sequence[str] = ()  # with `curves`: the state without progression, and that of the other survivors
    named_after: str = ""  # another strategy, whose name its headings or its sheet bear in place of its own
    remarks: list[Remark] = field(default_factory=list)  # which checks were made, and which could not be


def read_trace(
    source: Source,
    *,
    states: Sequence[str],
    dead: Sequence[str],
    strategy: str,
    cycle_years: float,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    rows: str | None = None,
    curves: Mapping[str, str] | None = None,
    cohort_size: float | None = None,
    decimal: str | None = None,
    time: Mapping[str, str | None] | None = None,
    strategies: Sequence[str] = (),
) -> TraceRead:
    """Find and check the trace of `strategy`.

    Columns are found by the states' names, or given by header or letter. One dead state may lack a column, and is
    then the rest of the cohort. `curves` gives the columns of overall and progression-free survival instead: the
    first living state is then progression-free, and the second holds the other survivors. Each row is one cycle,
    unless `time` gives the `column` and the `unit` of the rows' own times. `strategies` are all the analysis's.
    """
    if decimal not in (None, ".", ","):
        raise InputError(Message("trace.decimal_form", mark=decimal))
    if cohort_size is not None and not 0 < cohort_size < np.inf:
        raise InputError(Message("trace.size_not_positive", size=cohort_size))
    if curves and columns:
        raise InputError(Message("trace.columns_and_curves"))
    time = dict(time or {})
    if time and time.get("column") is None and time.get("unit") != "cycles":
        raise InputError(Message("trace.time_without_column", line=f"time: {{column: B, unit: {time.get('unit')}}}"))
    empty = [state for state, label in (columns or {}).items() if label == NO_COLUMN and state in states]
    present = [state for state in states if state not in empty]
    if curves:
        wanted = _wanted_curves(curves, states, dead, strategy)
    else:
        labels = {state: label for state, label in (columns or {}).items() if state not in empty}
        wanted = _wanted_states(labels, present, dead, strategy)
    curve_states = [state for state in states if state not in dead] if curves else []
    book = open_book(source)
    span = None if rows is None else str(rows)

    def read_with(decimal_mark: str | None) -> TraceRead:
        table = find_table(book, sheet, wanted, span, decimal_mark)
        trace_rows, notes = _rows_of(table, span, strategy)
        cohort = read_shares(table, trace_rows, present, dead, cohort_size, bool(curves))
        timed = place_in_time(table, cohort, cycle_years, time.get("column"), time.get("unit"))
        shares = np.zeros((len(timed.shares), len(states)))
        shares[:, [state in present for state in states]] = timed.shares
        notes += timed.notes
        headings = mixed_headings(table, strategies)
        if headings:
            notes.append(Note("trace_mixed_headings", {"first": headings[0], "second": headings[1]}))
        if sheet is None and table.grid.sheet in book.hidden:
            line = f"sheet: {as_yaml(table.grid.sheet or '')}"
            notes.append(Note("trace_hidden_sheet", {"line": line}))
        remarks = [Remark("totals_checked" if table.closed else "totals_unchecked", {}), *timed.remarks]
        if curves:
            first, second = curve_states
            remarks.insert(0, Remark("curves", {"first": first, "second": second}))
            if order_by_names(first, second) < 0:
                notes.append(wrong_order(states, first, second))
        return TraceRead(
            shares=shares,
            file=table.grid.file,
            sheet=table.grid.sheet,
            cells=_cells(table, cohort.rows),
            cohort_size=cohort.cohort_size,
            rounding=cohort.rounding,
            notes=[Note(note.code, {"strategy": strategy} | note.values) for note in notes],
            first_age=float(timed.ages.shown[0]) if timed.ages else None,
            age_column=timed.ages.name if timed.ages else "",
            is_age_named=timed.ages is None or timed.ages.is_named,
            curve_states=curve_states,
            named_after=_named_after(table, strategy, strategies),
            remarks=remarks,
        )

    try:
        return read_with(decimal)
    except AmbiguousNumber as ambiguity:
        return _settle_decimal_mark(read_with, ambiguity)


def _settle_decimal_mark(read_with: Callable[[str], TraceRead], ambiguity: AmbiguousNumber) -> TraceRead:
    """A number such as "1,000" is settled if the rows add up under one decimal mark only."""
    readings = []
    for mark in ".,":
        with suppress(InputError):
            readings.append(read_with(mark))
    if len(readings) != 1:
        cause = cause_of(ambiguity)
        assert isinstance(cause, Message)
        raise InputError(Message("trace.decimal_unknown", **cause.values), place=place_of(ambiguity)) from None
    return readings[0]


def _wanted_states(
    columns: Mapping[str, str], states: Sequence[str], dead: Sequence[str], strategy: str
) -> WantedColumns:
    unknown = [name for name in columns if name not in states]
    if unknown:
        raise InputError(Message("trace.not_a_state", name=unknown[0], hint=suggest(unknown[0], states)))
    if all(state in dead for state in states):
        raise InputError(Message("trace.no_living_column"))
    _refuse_shared_column(columns)
    labels = {state: str(columns.get(state, state)) for state in states}
    return WantedColumns(labels, frozenset(columns), frozenset(dead) - columns.keys(), dead, strategy)


def _wanted_curves(
    curves: Mapping[str, str], states: Sequence[str], dead: Sequence[str], strategy: str
) -> WantedColumns:
    if set(curves) != set(CURVES):
        raise InputError(Message("trace.two_curves", line="curves: {overall: D, progression_free: C}"))
    if len(states) != 3 or len(dead) != 1:
        raise InputError(Message("trace.three_states"))
    _refuse_shared_column(curves)
    return WantedColumns({name: str(curves[name]) for name in CURVES}, frozenset(CURVES), frozenset(), (), strategy)


def _refuse_shared_column(columns: Mapping[str, str]) -> None:
    owners: dict[str, str] = {}
    for name, label in columns.items():
        owner = owners.setdefault(fold(str(label)), name)
        if owner != name:
            raise InputError(Message("trace.shared_column", first=owner, second=name, column=str(label)))


def _rows_of(table: TraceTable, span: str | None, strategy: str) -> tuple[list[int], list[Note]]:
    """The rows that hold the trace, and any doubts about their place."""
    if len(set(table.indexes)) < len(table.indexes):
        raise InputError(Message("trace.same_column"), place=table.grid.place())
    notes = []
    if span:
        rows, left_out = stated_rows(table, span, strategy)
    else:
        rows, left_out = find_rows(table, strategy)
    if left_out is not None:
        notes.append(Note("trace_rows_left", {"last": rows[-1] + 1, "row": left_out + 1}))
    if stands_under_another(table, strategy):
        notes.append(Note("trace_other_heading", {"heading": table.headings[0]}))
    states = {fold(state): state for state in table.columns}
    for state, header in zip(table.columns, table.texts(table.header), strict=True):
        if fold(header) in states and fold(header) != fold(state):
            notes.append(Note("trace_other_state", {"state": state, "header": header}))
    return rows, notes


def _named_after(table: TraceTable, strategy: str, strategies: Sequence[str]) -> str:
    if name_score(table, strategy).naming or stands_under_another(table, strategy) or table.arms:
        return ""
    return next((other for other in strategies if name_score(table, other).naming == Naming.WHOLE), "")


def _cells(table: TraceTable, rows: list[int]) -> str:
    """The cells as Excel writes them: `E12:G42`, or `E12:E42, G12:G42` where other columns lie between."""
    used = sorted(table.indexes)
    starts = [column_letters(column) for column in used if column - 1 not in used]
    ends = [column_letters(column) for column in used if column + 1 not in used]
    return ", ".join(f"{start}{rows[0] + 1}:{end}{rows[-1] + 1}" for start, end in zip(starts, ends, strict=True))
