"""The strategies of a draft: what each is called, and which of its columns holds each state."""

import numpy as np

from societal_lib.features.new_file.model_traces import ModelTrace
from societal_lib.features.new_file.names import name_in
from societal_lib.output.language import Language
from societal_lib.readers.text import fold
from societal_lib.readers.trace.discover import Evidence
from societal_lib.readers.trace.words import DEAD


def strategy_names(traces: list[ModelTrace], t: Language) -> list[str]:
    """A sheet that holds one trace names it. Otherwise the nearest heading that the others lack does, or a number."""
    names: list[str] = []
    for trace in traces:
        others = [other for other in traces if other is not trace]
        neighbours = [other for other in others if other.sheet == trace.sheet]
        sheet_name = name_in(trace.sheet)
        options = _headings_unlike(trace, others)
        if not neighbours and others and len(sheet_name) > 1:
            options.insert(0, sheet_name)
        if neighbours:  # the same strategies on a sheet for each subgroup
            options += [f"{heading} ({trace.sheet})" for heading in _headings_unlike(trace, neighbours)]
        else:
            options.append(sheet_name)
        options = [name for name in options if name and fold(name) not in map(fold, names)]
        names.append(options[0] if options else t("draft.strategy", number=len(names) + 1))
    return names


def _headings_unlike(trace: ModelTrace, others: list[ModelTrace]) -> list[str]:
    theirs: set[str] = set()
    for other in others:
        theirs.update(map(fold, other.heading_names))
    return [name for name in trace.heading_names if fold(name) not in theirs]


def state_names(trace: ModelTrace, main: ModelTrace) -> dict[str, str]:
    """For each of a trace's headers, the state's name in the analysis: as the main trace spells it, where it has it.

    Where both have as many headers left that the other lacks, the dead among them or the living, they pair in order.
    """
    spelling = {fold(header): header for header in main.table.columns}
    names = {header: spelling.get(fold(header), header) for header in trace.table.columns}
    unmatched = [header for header in trace.table.columns if fold(header) not in spelling]
    free = [header for header in main.table.columns if fold(header) not in trace.states]
    dead = dead_headers(trace) + dead_headers(main)
    for is_dead in (False, True):
        headers = [header for header in unmatched if (header in dead) == is_dead]
        states = [header for header in free if (header in dead) == is_dead]
        if len(headers) == len(states):
            names.update(zip(headers, states, strict=True))
    return names


def dead_headers(trace: ModelTrace) -> list[str]:
    """The columns that look like the dead: by their name, or else as the last that only grows."""
    if not trace.table.closed:
        return []
    headers = list(trace.table.columns)
    if trace.evidence == Evidence.WHOLE:
        return [header for header in headers if DEAD.search(fold(header))]
    only_grows = np.all(np.diff(trace.values, axis=0) > -1e-9, axis=0)
    return [header for header, grows in zip(headers, only_grows, strict=True) if grows][-1:]


def all_states(traces: list[ModelTrace], main: ModelTrace, t: Language) -> tuple[list[str], list[str]]:
    """The states of all the strategies, from the one where most patients start to the dead; and the dead alone."""
    death = t("draft.state.dead")
    if main.is_curves:
        return [t("draft.state.progression_free"), t("draft.state.progressed"), death], [death]
    is_dead: dict[str, bool] = {}
    for trace in [main, *traces]:
        for header, state in state_names(trace, main).items():
            is_dead.setdefault(state, header in dead_headers(trace))
    if not main.table.closed:
        is_dead[death] = True
    start = list(main.table.columns)[int(np.argmax(main.values[0]))]
    states = sorted(is_dead, key=lambda state: (state != start, is_dead[state]))
    return states, [state for state in states if is_dead[state]]
