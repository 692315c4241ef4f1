"""The tables that list every input of an analysis with its source."""

from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any

from societal_lib.core.errors import Key
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.comparison import thresholds
from societal_lib.features.dossier.entries import DESCRIPTIVE_KEYS, entries, printed
from societal_lib.features.dossier.labels import TOPICS, column_names, label, topic
from societal_lib.features.dossier.prose import paragraph
from societal_lib.features.dossier.reference_tables import statistics_table, words_of_expressions, work_by_age
from societal_lib.features.dossier.sources import citation_key, defaults, source_of
from societal_lib.features.dossier.traits import traits_of
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language
from societal_lib.schema.keys import entry_in, stated_in, strategy_of, without_strategy

_NOT_BY_TOPIC = (*DESCRIPTIVE_KEYS, "parameters", "reference", "tables")
# The dossier has these in its methods or in its annex.
_TOLD_ELSEWHERE = ("guideline", "states", "dead", "comparator", "trace", "expected")
_MAX_PAIRS = 30  # of a look-up table that is printed whole


def all_inputs(outcome: Outcome, t: Language) -> list[Section]:
    """A table for each topic, then the tables of reference figures with their caveats."""
    listed = _listed(outcome, t)
    blocks: list[ReportBlock] = [*_topic_tables(listed, outcome.inputs, t), *work_by_age(outcome, t)]
    blocks += [*_look_up_tables(outcome, t), statistics_table(outcome, t)]
    blocks += [Paragraph(t("dossier.sources"), "note"), *_uncited(listed, outcome.inputs, t)]
    return [Section(t("dossier.inputs"), blocks, detail=True)]


def input_tables(outcome: Outcome, t: Language) -> list[ReportBlock]:
    """The same for the dossier, whose methods name the states and whose annex has the caveats and the files."""
    listed = _listed(outcome, t)
    statistics = statistics_table(outcome, t)
    rows = [ReportRow(row.cells[:2]) for row in statistics.rows]
    without_remarks = ReportTable(statistics.caption, statistics.header[:2], rows, text_columns=2)
    lead = paragraph(t("dossier.inputs_lead"), t("dossier.sources") if lacks_sources(outcome, t) else "")
    blocks: list[ReportBlock] = [lead, *_topic_tables(_of_substance(listed), outcome.inputs, t)]
    blocks += [*words_of_expressions(outcome, t), *_look_up_tables(outcome, t)]
    return [*blocks, without_remarks, *work_by_age(outcome, t), *_uncited(listed, outcome.inputs, t)]


def lacks_sources(outcome: Outcome, t: Language) -> bool:
    """Whether any of the dossier's inputs has no source."""
    inputs = outcome.inputs
    keys = [*_of_substance(_listed(outcome, t))]
    keys += [("parameters", name) for name in inputs.analysis.parameters]
    return not all(source_of(key, inputs, t) for key in keys)


def _listed(outcome: Outcome, t: Language) -> dict[Key, Any]:
    """Every input that a topic's table holds, whether it is stated or a default that some subgroup keeps."""
    listed = {key: value for key, value in entries(outcome.analysis) if key[0] not in _NOT_BY_TOPIC}
    for key, value in _defaults_used(outcome, t):
        if any(stated_in(group.inputs.analysis, key) is None for group in outcome.groups):
            listed.setdefault(key, value)
    return listed


def _of_substance(listed: dict[Key, Any]) -> dict[Key, Any]:
    """Where a trace stands is left to the annex, but that it runs one way is an assumption."""
    kept = {}
    for key, value in listed.items():
        if without_strategy(key)[0] not in _TOLD_ELSEWHERE or key[-1] == "one_way":
            kept[key] = value
    return kept


def _topic_tables(listed: dict[Key, Any], inputs: Inputs, t: Language) -> list[ReportTable]:
    tables = []
    for name in TOPICS:
        if name == "parameters" and inputs.analysis.parameters:
            tables.append(_parameter_table(inputs, t))
        values = {key: value for key, value in listed.items() if topic(key) == name}
        if values:
            rows = _topic_rows(values, inputs, t)
            header = column_names(t, "input", "value", "source")
            tables.append(ReportTable(_caption(name, values, t), header, rows, text_columns=3))
    return tables


def _caption(name: str, keys: Iterable[Key], t: Language) -> str:
    """A topic's title, or that of its only block, so that it names nothing that the table lacks."""
    blocks = {without_strategy(key)[0] for key in keys}
    narrower = f"dossier.topic.only.{blocks.pop()}"
    if not blocks and t.knows(narrower):
        return t(narrower)
    return t("dossier.drugs" if name == "parameters" else f"dossier.topic.{name}")


def _uncited(listed: dict[Key, Any], inputs: Inputs, t: Language) -> list[ReportBlock]:
    """The entries of `sources` that stand beside no input."""
    keys = [*listed, *(key for key, _ in entries(inputs.analysis))]
    cited = {citation_key(key, inputs) for key in keys}
    uncited = []
    for name, source in inputs.analysis.sources.items():
        if name not in cited:
            uncited.append(f"{label(tuple(name.split('.')), t)}: {source}")
    return [Paragraph(t("dossier.other_sources", sources="; ".join(uncited)), "note")] if uncited else []


def _defaults_used(outcome: Outcome, t: Language) -> Iterator[tuple[Key, Any]]:
    """What the results rest on even if the file does not state it."""
    inputs = outcome.inputs
    applies = {
        "discount": True,
        "hour_value": inputs.method is not None,
        "friction": inputs.method == "fca",
        "population": outcome.patients is not None,
        "evly_utility": outcome.totals.has("evlys"),
    }
    for key, default in defaults(inputs, t).items():
        if entry_in(inputs.analysis, key) is None and any(applies.get(str(name)) for name in key):
            yield key, default.value
    traits = traits_of(outcome)
    if inputs.method and traits.uprated_hour is not None:
        yield ("productivity", "hour_value", "uprated"), t.money(traits.uprated_hour, 2)
    if traits.has_care_hours:
        yield ("productivity", "caregiver_hour_value"), t("dossier.paid_hour")
    if traits.has_unpaid_work or traits.has_unpaid_work_of_the_dead:
        yield ("productivity", "unpaid_hour_value"), t("dossier.paid_hour")
    if outcome.interventions and thresholds(outcome):
        yield ("thresholds",), thresholds(outcome)
    for key in (("counting",), ("cohort", "male_share")):
        yield key, entry_in(inputs.analysis, key)
    yield ("horizon",), t.years(outcome.horizon) if inputs.imported else t("dossier.lifetime")


def _topic_rows(values: dict[Key, Any], inputs: Inputs, t: Language) -> list[ReportRow]:
    """The inputs that are common to all strategies, and then each strategy's under its name."""
    rows = []
    common_first = sorted(values, key=lambda key: bool(strategy_of(key)))
    for strategy, keys in groupby(common_first, strategy_of):
        if strategy:
            rows.append(ReportRow([strategy, "", ""], "total"))
        for key in keys:
            name = label(without_strategy(key), t)
            cells = [name, printed(key, values[key], inputs, t), source_of(key, inputs, t) or DASH]
            rows.append(ReportRow(cells, "sub" if strategy else ""))
    return rows


def _parameter_table(inputs: Inputs, t: Language) -> ReportTable:
    rows = []
    for name, parameter in inputs.analysis.parameters.items():
        key = ("parameters", name)
        source = source_of(key, inputs, t) or DASH
        spread = []
        if parameter.distribution:
            spread.append(t(f"dossier.distribution.{parameter.distribution}"))
        for field in ("se", "low", "high", "mode"):
            stated = getattr(parameter, field)
            if stated:
                spread.append(t(f"dossier.spread.{field}", value=printed(key, stated, inputs, t)))
        for member in parameter.members or [name]:
            uncertainty = list(spread)
            if parameter.counts:
                uncertainty.append(t("dossier.spread.count", value=parameter.counts[member]))
            if parameter.covariance:
                uncertainty += _covariances(member, parameter.members, parameter.covariance, t)
            title = f"{member} ({parameter.label})" if parameter.label else member
            value = printed(key, inputs.parameters.formulas[member], inputs, t)
            rows.append(ReportRow([title, value, "; ".join(uncertainty) or DASH, source]))
    header = column_names(t, "parameter", "value", "uncertainty", "source")
    return ReportTable(t("dossier.topic.parameters"), header, rows, text_columns=4)


def _covariances(name: str, members: list[str], covariance: list[list[float]], t: Language) -> Iterator[str]:
    """A parameter's row of the covariance matrix."""
    for other, value in zip(members, covariance[members.index(name)], strict=True):
        yield t("dossier.spread.variance" if other == name else "dossier.spread.covariance", other=other, value=value)


def _look_up_tables(outcome: Outcome, t: Language) -> list[ReportTable]:
    """One that several subgroups use is listed once."""
    rows: list[ReportRow] = []
    for group in outcome.groups:
        for name in group.inputs.analysis.tables:
            row = _look_up_row(name, group.inputs, t)
            if row not in rows:
                rows.append(row)
    header = column_names(t, "table", "source", "content")
    return [ReportTable(t("dossier.look_up_tables"), header, rows, text_columns=3)] if rows else []


def _look_up_row(name: str, inputs: Inputs, t: Language) -> ReportRow:
    """One of the user's own look-up tables, with its content if that is short."""
    key = ("tables", name)
    block = inputs.analysis.tables[name]
    table = inputs.reference.tables[name]
    remarks = []
    if block.file is not None:
        remarks.append(printed((*key, "file"), block.file, inputs, t))
    if len(table.keys) <= _MAX_PAIRS:
        pairs = zip(table.keys, table.values, strict=True)
        remarks.append("; ".join(f"{t.number(start, None)}: {t.number(value, None)}" for start, value in pairs))
    else:
        remarks.append(t("dossier.long_table", rows=len(table.keys)))
    if block.interpolate:
        remarks.append(t("dossier.interpolated"))
    return ReportRow([label(key, t), block.source or source_of(key, inputs, t) or DASH, " · ".join(remarks)])
