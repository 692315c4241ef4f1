"""An analysis file to start from, written around the traces that a user's model holds."""

import os
from pathlib import Path

from societal_lib.core.errors import with_commas
from societal_lib.features.new_file.model_search import search_model
from societal_lib.features.new_file.model_traces import ModelTrace
from societal_lib.features.new_file.strategies import all_states, state_names, strategy_names
from societal_lib.features.new_file.yaml_text import comment_lines, commented, plain
from societal_lib.output.language import Language
from societal_lib.readers.tables.sheet_scan import column_letters
from societal_lib.readers.text import fold
from societal_lib.readers.trace.discover import Evidence
from societal_lib.readers.trace.pace import length_to_type, uneven_time
from societal_lib.readers.trace.reading import NO_COLUMN
from societal_lib.readers.trace.search import describe
from societal_lib.readers.trace.table import TraceTable
from societal_lib.readers.trace.time_columns import cycle_in_units
from societal_lib.readers.trace.time_values import row_times
from societal_lib.readers.yaml_file import as_yaml, as_yaml_list

_MOST_UNUSED = 20  # tables that the draft lists as not used


def analysis_from(model: Path, target: Path, t: Language) -> str:
    """The text of an analysis file at `target`. Each open question is a `TODO`, which a run refuses."""
    tables, candidates, traces, main = search_model(model)
    names = strategy_names(traces, t)
    states, dead = all_states(traces, main, t)

    lines = ["# " + t("draft.made_from", model=plain(model.name)), "# " + t("draft.then_run", file=plain(target.name))]
    if main.evidence in (Evidence.ABSORBING, Evidence.STEADY):
        lines += comment_lines(t("draft.doubt"))
    lines += [
        "format: 1",
        f"title: {as_yaml(model.stem)}",
        commented("guideline: cfes-2022", t("draft.guideline")),
        *_cohort_and_cycle(main, t),
        *_conventions(main, t),
        f"states: {as_yaml_list(states)}",
        commented("dead: TODO", t("draft.dead", states=as_yaml_list(dead))),
        commented("comparator: TODO", t("draft.comparator", names=names)),
        "strategies:",
    ]
    for name, trace in zip(names, traces, strict=True):
        lines.append(f"  {as_yaml(name)}:")
        lines += _place(trace, _relative(model, target), t)
        lines += _columns(trace, main, states, dead, t)
        lines += _rows_and_time(trace, tables, t)
        lines.append(commented("    # expected: {life_years: ...}", t("draft.expected")))
    if len(traces) == 1:
        lines += comment_lines(t("draft.one_trace"), "  ")
    lines += _not_used(candidates, traces, t)
    lines += ["productivity:", commented("  paid:", t("draft.paid"))]
    lines += [f"    {as_yaml(state)}: TODO" for state in states if state not in dead]
    lines += ["# " + t("draft.epidemiology"), "# epidemiology: {prevalence: 10/100000, population: 10669324}"]
    return "\n".join(lines) + "\n"


def _cohort_and_cycle(trace: ModelTrace, t: Language) -> list[str]:
    """The age and the cycle's length, as far as the trace's columns show them."""
    columns = row_times(trace.table, trace.rows)
    age_line = commented("  age: TODO", t("draft.age"))
    for times in columns:
        if times.kind == "age" and times.positions[0] == 0:
            age_line = commented(f"  age: {times.shown[0]:.6g}", t("draft.from_column", column=times.name))
            break
    cycle_line = commented("cycle: TODO", t("draft.cycle"))
    placing = uneven_time(columns, len(trace.rows))
    for times in [placing] if placing else columns:
        years = times.cycle_years()
        if years is not None:
            length = t.message(length_to_type(*cycle_in_units(years)))
            cycle_line = commented(f"cycle: {length}", t("draft.from_column", column=times.name))
            break
    return ["cohort:", age_line, commented("  male_share: TODO", t("draft.male_share")), cycle_line]


def _conventions(trace: ModelTrace, t: Language) -> list[str]:
    """What no trace shows, and models differ in. A default here would give another model's totals in silence."""
    return [
        commented("counting: TODO", t("draft.counting_corrected" if trace.is_corrected else "draft.counting")),
        *(commented("", t(f"draft.rule.{rule}")) for rule in ("half-cycle", "start", "end", "every-point")),
        commented("discount: TODO", t("draft.discount", line="{costs: 3%, effects: 1.5%}")),
        commented("price_year: TODO", t("draft.price_year")),
    ]


def _place(trace: ModelTrace, file: str, t: Language) -> list[str]:
    rows = t("draft.rows", first=trace.rows[0] + 1, last=trace.rows[-1] + 1)
    lines = [commented("    trace:", rows), f"      file: {as_yaml(file)}"]
    if trace.sheet:
        sheet_line = f"      sheet: {as_yaml(trace.sheet)}"
        lines.append(commented(sheet_line, t("draft.hidden")) if trace.is_hidden else sheet_line)
    return lines


def _columns(trace: ModelTrace, main: ModelTrace, states: list[str], dead: list[str], t: Language) -> list[str]:
    """The letter of each state or curve, and a word on each state that the trace lacks or calls otherwise."""
    names = state_names(trace, main)
    letters = {names[header]: column_letters(column) for header, column in trace.table.columns.items()}
    comments = []
    for header, state in names.items():
        if fold(header) != fold(state):
            comments.append(t("draft.other_header", header=header, state=state))
    for state in states:
        is_remainder = state in dead and not trace.table.closed
        if state not in letters and not is_remainder and not trace.is_curves:
            letters[state] = NO_COLUMN
            comments.append(t("draft.no_column", state=state))
    pairs = ", ".join(f"{as_yaml(state)}: {as_yaml(letter)}" for state, letter in letters.items())
    lines = [f"      {'curves' if trace.is_curves else 'columns'}: {{{pairs}}}"]
    for comment in comments:
        lines += comment_lines(comment, "      ")
    return lines


def _rows_and_time(trace: ModelTrace, tables: list[TraceTable], t: Language) -> list[str]:
    lines = []
    first = trace.rows[0] + 1
    if _shares_its_columns(trace.table, tables):
        lines.append(f"      rows: {first}" if trace.arm else f"      rows: {first}-{trace.rows[-1] + 1}")
    times = uneven_time(row_times(trace.table, trace.rows), len(trace.rows))
    if times is not None:
        unit = times.unit_or_cycle
        line = f"      time: {{column: {column_letters(times.column)}, unit: {f'{unit}s' if unit else 'TODO'}}}"
        lines.append(commented(line, t("draft.uneven" if unit else "draft.uneven_without_unit")))
    return lines


def _not_used(candidates: list[ModelTrace], chosen: list[ModelTrace], t: Language) -> list[str]:
    """A comment on each other table that could be a trace as well, so that no arm is dropped in silence."""
    weakest = max(Evidence.ABSORBING, *(trace.evidence for trace in chosen))
    sheets = {trace.sheet for trace in chosen}
    unused = []
    for trace in candidates:
        may_be_an_arm = trace.evidence <= Evidence.LIVING and trace.sheet not in sheets
        if trace not in chosen and (trace.evidence <= weakest or may_be_an_arm):
            unused.append(trace)
    lines = []
    for trace in unused[:_MOST_UNUSED]:
        place = with_commas(describe(trace.table), trace.arm)
        lines += comment_lines(t("draft.not_used_hidden" if trace.is_hidden else "draft.not_used", place=place), "  ")
    if len(unused) > _MOST_UNUSED:
        lines += comment_lines(t("draft.more_not_used", count=len(unused) - _MOST_UNUSED), "  ")
    return lines


def _shares_its_columns(table: TraceTable, tables: list[TraceTable]) -> bool:
    """Whether other numbers stand in the same columns, so that the letters alone would not find the trace."""
    for row in range(table.header):
        if any(table.grid.is_number(row, column) for column in table.indexes):
            return True
    on_same_sheet = [other for other in tables if other is not table and other.grid is table.grid]
    return any(set(other.indexes) & set(table.indexes) for other in on_same_sheet)


def _relative(model: Path, target: Path) -> str:
    try:
        return Path(os.path.relpath(model, target.parent)).as_posix()
    except ValueError:  # on another drive
        return model.absolute().as_posix()
