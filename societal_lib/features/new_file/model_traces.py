"""Which tables of a user's model are the strategies' traces: every arm, and no copy, summary or older version."""

import re
from collections import Counter
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.features.new_file.names import name_in
from societal_lib.readers.tables.grid import Book
from societal_lib.readers.text import fold
from societal_lib.readers.trace.cohorts import is_round_cohort
from societal_lib.readers.trace.discover import Evidence, Find
from societal_lib.readers.trace.headings import naming
from societal_lib.readers.trace.rows import find_rows
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.words import CORRECTED, DEAD

_DISPLAY_SHEET = re.compile(r"\b(charts?|graphs?|plots?|figures?|results?|outputs?|summary|grafy?|vysledky|souhrn)\b")
_SPARE_SHEET = re.compile(r"\b(backup|copy|archive|previous|zaloha|kopie|archiv)\b|\(\d\)$")


@dataclass(frozen=True, eq=False)
class ModelTrace:
    """The rows of a table that may be one strategy's trace."""

    table: TraceTable
    rows: list[int]
    arm: str  # its name, where several strategies share the table
    evidence: Evidence
    is_hidden: bool

    @property
    def sheet(self) -> str:
        return self.table.grid.sheet or ""

    @cached_property
    def states(self) -> frozenset[str]:
        return frozenset(map(fold, self.table.columns))

    @cached_property
    def living_states(self) -> frozenset[str]:
        return frozenset(state for state in self.states if not DEAD.search(state))

    @cached_property
    def values(self) -> Array:
        return np.array([self.table.numbers(row) for row in self.rows])

    @cached_property
    def cohort_size(self) -> float:
        return float(self.values[0].max() if self.is_curves else self.values[0].sum()) or 1.0

    @cached_property
    def shares(self) -> Array:
        return np.asarray(self.values / self.cohort_size)

    @cached_property
    def living_shares(self) -> Array:
        return self.shares[:, [fold(state) in self.living_states for state in self.table.columns]]

    @property
    def is_curves(self) -> bool:
        return self.evidence == Evidence.CURVES

    @property
    def is_corrected(self) -> bool:
        """Whether its headings, headers or sheet speak of a half-cycle correction."""
        texts = [*self.table.headings[:2], *self.table.columns, self.sheet]
        return any(CORRECTED.search(fold(text)) for text in texts)

    @property
    def is_on_side_sheet(self) -> bool:
        """Whether its sheet's name says that it only shows or keeps what another sheet calculates."""
        return bool(_DISPLAY_SHEET.search(fold(self.sheet)) or _SPARE_SHEET.search(fold(self.sheet)))

    @cached_property
    def heading_names(self) -> list[str]:
        """What its headings may call the strategy, the nearest first."""
        names = [self.arm, *map(name_in, self.table.headings)]
        return [name for name in names if name and fold(name) not in self.states]


def traces_in(finds: list[Find], book: Book) -> list[ModelTrace]:
    """Each table's trace, or its several traces where strategies share it."""
    traces = []
    for evidence, table, _ in finds:
        if evidence == Evidence.OTHER:
            continue
        for arm in table.arms or [""]:
            rows, _ = find_rows(table, arm)
            if len(rows) > 1:
                traces.append(ModelTrace(table, rows, arm, evidence, table.grid.sheet in book.hidden))
    return traces


def choose_traces(traces: list[ModelTrace]) -> list[ModelTrace]:
    """One trace for each strategy. Hidden sheets count only where the visible ones do not hold two strategies."""
    traces = [trace for trace in traces if not any(_is_extract(trace, other) for other in traces)]
    visible = [trace for trace in traces if not trace.is_hidden and trace.evidence < Evidence.STEADY]
    if not visible:
        return _strategies(traces)
    chosen = _strategies(visible)
    if len(chosen) > 1:
        return chosen
    only = chosen[0]
    hidden = [trace for trace in traces if trace.is_hidden and not _is_older_version(trace, only)]
    with_hidden = _strategies([trace for trace in traces if trace is only or trace in hidden])
    return with_hidden if len(with_hidden) > 1 else chosen


def _is_older_version(trace: ModelTrace, current: ModelTrace) -> bool:
    """As on a sheet "Engine (old)" beside "Engine"."""
    return fold(current.sheet) in fold(trace.sheet) or bool(_SPARE_SHEET.search(fold(trace.sheet)))


def _strategies(candidates: list[ModelTrace]) -> list[ModelTrace]:
    strongest = min(trace.evidence for trace in candidates)
    traces = [trace for trace in candidates if trace.evidence == strongest]
    if strongest == Evidence.LIVING:  # costs by state fall as the living do, but start from no round number
        traces = [trace for trace in traces if is_round_cohort(trace.cohort_size)] or traces
    traces = [trace for trace in traces if not trace.is_corrected] or traces
    traces = [trace for trace in traces if not any(_is_summary(trace, other) for other in traces)]
    main = _main_trace(traces)
    weaker = [trace for trace in candidates if trace.evidence > strongest and not trace.is_corrected]
    arms = [trace for trace in traces if _is_like(trace, main)]
    arms += [trace for trace in weaker if _lacks_only_the_dead(trace, main)]
    long = [trace for trace in arms if 2 * len(trace.rows) > len(main.rows)]
    if len(long) > 1:
        arms = [trace for trace in arms if trace in long or _is_short_arm(trace, long)]
    arms = [trace for trace in arms if not any(_is_correction(trace, other) for other in arms)] or [main]
    arms = [trace for trace in arms if not any(_is_shifted(trace, other) for other in arms)]
    return sorted(_without_copies(arms), key=candidates.index)


def _is_short_arm(trace: ModelTrace, long: list[ModelTrace]) -> bool:
    """Whether a much shorter trace is a strategy too, and no summary of the others at chosen times."""
    if trace.is_on_side_sheet:
        return False
    for other in long:
        if other.shares.shape[1] == trace.shares.shape[1]:
            distances = np.abs(trace.shares[:, None] - other.shares).max(axis=2)
            if distances.min(axis=1).max() < 1e-3:  # but for rounding
                return False
    return True


def _main_trace(traces: list[ModelTrace]) -> ModelTrace:
    """The trace with the fullest form of the commonest set of states."""
    uses = Counter(trace.states for trace in traces)
    commonest = max(traces, key=lambda trace: (len(trace.states) > 2, uses[trace.states], len(trace.rows)))
    fuller = [trace for trace in traces if trace.states >= commonest.states]
    return max(fuller, key=lambda trace: (len(trace.states), len(trace.rows)))


def _is_like(trace: ModelTrace, main: ModelTrace) -> bool:
    """Whether a trace belongs to the same model: it has its states, or else its length and a like set of them."""
    if trace.states <= main.states:
        return True
    has_like_states = len(trace.states) == len(main.states) or bool(trace.living_states & main.living_states)
    return has_like_states and abs(len(trace.rows) - len(main.rows)) <= 2


def _lacks_only_the_dead(trace: ModelTrace, main: ModelTrace) -> bool:
    """Whether a trace has the main one's living states and cohort, with the dead left out or under an unknown name."""
    extra = trace.states - main.living_states
    has_its_states = main.living_states <= trace.states and len(extra) == (1 if trace.table.closed else 0)
    return has_its_states and bool(np.isclose(trace.cohort_size, main.cohort_size)) and not trace.is_curves


def _same(shares: Array, other: Array) -> bool:
    rows = min(len(shares), len(other))
    return shares.shape[1] == other.shape[1] and np.allclose(shares[:rows], other[:rows], rtol=0, atol=1e-9)


def _is_extract(trace: ModelTrace, other: ModelTrace) -> bool:
    """Whether a trace holds every so-manieth row of another, or only its beginning, as the data of a chart do."""
    if len(other.rows) < 2 * len(trace.rows) - 1 or trace.shares.shape[1] != other.shares.shape[1]:
        return False
    stride = int(np.argmin(np.abs(other.shares - trace.shares[1]).sum(axis=1)))
    return stride > 0 and _same(trace.shares, other.shares[::stride])


def _is_summary(trace: ModelTrace, other: ModelTrace) -> bool:
    """Whether a trace joins another's states into fewer, as a table of the living and the dead does."""
    if trace.evidence != Evidence.WHOLE or len(trace.states) >= len(other.states) or trace.states < other.states:
        return False
    return _same(trace.living_shares.sum(axis=1, keepdims=True), other.living_shares.sum(axis=1, keepdims=True))


def _is_correction(trace: ModelTrace, other: ModelTrace) -> bool:
    """Whether a trace holds the means of another's neighbouring rows, perhaps after the same first row."""
    means = (other.shares[1:] + other.shares[:-1]) / 2
    if trace is other or len(means) < 2 or _same(trace.shares, other.shares):
        return False
    return _same(means[:-1], trace.shares) or _same(means[:-1], trace.shares[1:])


def _is_shifted(trace: ModelTrace, other: ModelTrace) -> bool:
    """Whether a trace repeats another one row earlier, as at each cycle's end, or one row later, as a lag does."""
    if trace.sheet != other.sheet or _same(trace.shares, other.shares):
        return False
    if _same(trace.shares[:1], other.shares[:1]):
        return _same(trace.shares[1:], other.shares)
    return _same(trace.shares, other.shares[1:])


def _without_copies(traces: list[ModelTrace]) -> list[ModelTrace]:
    """Two strategies may have the same numbers, as a brand and its generic do, so numbers alone make no copy."""
    kept: list[ModelTrace] = []
    for trace in sorted(traces, key=lambda trace: (trace.is_hidden, trace.is_on_side_sheet, trace.evidence)):
        twins = [earlier for earlier in kept if _same(trace.living_shares, earlier.living_shares)]
        if not any(_is_copy(trace, twin, traces) for twin in twins):
            kept.append(trace)
    return kept


def _is_copy(trace: ModelTrace, twin: ModelTrace, traces: list[ModelTrace]) -> bool:
    """Whether a trace with the numbers of an earlier one has no name of its own."""
    names = [name for name in trace.heading_names if name not in twin.heading_names]
    if trace.sheet != twin.sheet:
        twin_names = list(filter(None, [*twin.heading_names[:1], name_in(twin.sheet)]))
        labels = [*trace.table.headings[:1], trace.sheet]
        is_alone = sum(other.sheet == twin.sheet for other in traces) == 1
        if is_alone and name_in(twin.sheet) and name_in(trace.sheet):  # a sheet for each strategy
            twin_names = [name_in(twin.sheet)]
        repeats_name = any(naming(label, name) for label in labels for name in twin_names)
        return trace.is_on_side_sheet or repeats_name
    if trace.rows[0] == twin.rows[0] and set(trace.table.indexes) & set(twin.table.indexes):
        return True  # the same cells, found under each of two rows of headers
    if trace.table.closed != twin.table.closed or not np.isclose(trace.cohort_size, twin.cohort_size):
        return True  # the same patients, as shares and as numbers
    if names:
        return False
    has_sheet_for_each = len({other.sheet for other in traces if not other.is_on_side_sheet}) > 1
    return bool(twin.heading_names) or has_sheet_for_each
