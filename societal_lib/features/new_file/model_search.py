"""What a user's model holds, for a draft or a form to start from."""

from pathlib import Path
from typing import NamedTuple

from societal_lib.core.errors import InputError, Message, Words, cause_of, place_of, sentences
from societal_lib.features.new_file.model_traces import ModelTrace, choose_traces, traces_in
from societal_lib.readers.tables.grid import Book, open_book
from societal_lib.readers.trace.discover import Find, discover, transposed_trace
from societal_lib.readers.trace.search import describe
from societal_lib.readers.trace.table import TraceTable


class ModelContent(NamedTuple):
    """The traces of a model, and what they were chosen from."""

    tables: list[TraceTable]  # all that look like a trace
    candidates: list[ModelTrace]
    traces: list[ModelTrace]  # one for each strategy
    main: ModelTrace  # the surest and fullest of them, which names the states


def search_model(model: Path) -> ModelContent:
    """Find each strategy's trace. A model without any is refused."""
    book = open_book(model)
    finds = discover(book)
    candidates = traces_in(finds, book)
    if not candidates:
        raise _nothing_found(book, finds)
    traces = choose_traces(candidates)
    main = min(traces, key=lambda trace: (trace.evidence, -len(trace.states)))
    return ModelContent([find.table for find in finds], candidates, traces, main)


def _nothing_found(book: Book, finds: list[Find]) -> InputError:
    """A sheet full of errors or of formulas without values is the likely cause, where there is one."""
    for grid in book.grids():
        faults = []
        for row in grid.worded_rows:
            faults += [(row, column) for column in range(len(grid.rows[row])) if grid.is_fault(row, column)]
        if len(faults) > 5:
            refusal = grid.refusal(*faults[0])
            return InputError(Message("new_file.faulty_cells", cause=cause_of(refusal)), place=place_of(refusal))
    place = transposed_trace(book)
    if place is not None:
        return InputError(Message("trace.transposed"), place=place)
    cause: Words = Message("new_file.no_trace")
    if finds:
        cause = sentences(cause, Message("new_file.other_table", place=describe(finds[0].table)))
    return InputError(cause, place=book.file)
