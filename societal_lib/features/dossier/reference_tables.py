"""The figures of the general population among the inputs, and the words that the inputs' expressions use."""

import numpy as np

from societal_lib.core.population.bands import Bands, expected_paid_hours
from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.labels import column_names, label
from societal_lib.features.dossier.sources import shipped_tables_used, statistic_source, statistics_used
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language
from societal_lib.readers import shipped
from societal_lib.schema.base import formulas_in


def statistics_table(outcome: Outcome, t: Language) -> ReportTable:
    """Each table of statistics with its source and a remark. One that several subgroups use is listed once."""
    rows: list[ReportRow] = []
    for group in outcome.groups:
        inputs = group.inputs
        for name in statistics_used(inputs):
            rows.append(ReportRow((label(("reference", name), t), *statistic_source(name, inputs, t))))
        index = shipped_tables_used(inputs).get(("price_index",))
        if index:
            rows.append(
                ReportRow((label(("price_index",), t), shipped.source(index, t.code), shipped.caveat(index, t.code)))
            )
    header = column_names(t, "figure", "source", "remark")
    return ReportTable(t("dossier.references"), header, list(dict.fromkeys(rows)), text_columns=3)


def remarks_on_tables(outcome: Outcome, t: Language) -> Section:
    """For the annex: how each table of statistics was obtained, and what to know about it."""
    statistics = statistics_table(outcome, t)
    rows = []
    for row in statistics.rows:
        name, _, remark = row.cells
        if remark:
            rows.append(ReportRow([name, remark]))
    header = column_names(t, "figure", "remark")
    table = ReportTable(t("dossier.remarks_caption"), header, rows, text_columns=2)
    return Section(t("dossier.remarks"), [table] if rows else [])


def work_by_age(outcome: Outcome, t: Language) -> list[ReportTable]:
    """Employment and paid hours by age and sex, where the analysis uses them. Subgroups may have their own."""
    male_share = outcome.male_share
    tables: list[ReportTable] = []
    for group in outcome.groups:
        reference = group.inputs.reference
        if "employment" not in statistics_used(group.inputs) or not reference.employment or not reference.paid_hours:
            continue
        rows = _rows_of_work(reference.employment, reference.paid_hours, male_share, t)
        if all(rows != table.rows for table in tables):
            caption = t("dossier.work.caption") + (f" ({group.name})" if tables else "")
            header = [t(f"dossier.work.{name}") for name in ("age", "men", "women", "his", "hers", "per_head")]
            tables.append(ReportTable(caption, header, rows, t("dossier.work.note", men=round(male_share, 3))))
    return tables


def _rows_of_work(employment: Bands, hours: Bands, male_share: float, t: Language) -> list[ReportRow]:
    """A row for each band of age, from the first in which anybody works."""
    ages = np.union1d(employment.ages, hours.ages)
    rows: list[ReportRow] = []
    for position, age in enumerate(ages):
        per_head = expected_paid_hours(employment, hours, age, male_share).item()
        if per_head == 0 and not rows:
            continue
        band = t.number(age, None)
        if position == len(ages) - 1:
            band += "+"
        elif ages[position + 1] - age > 1:
            band += f"–{t.number(ages[position + 1] - 1, None)}"
        rates = [t.percent(employment.mean(age, men).item(), 1) for men in (1, 0)]
        worked = [t.number(hours.mean(age, men).item(), 1) for men in (1, 0)]
        rows.append(ReportRow([band, *rates, *worked, t.number(per_head, 1)]))
    return rows


def words_of_expressions(outcome: Outcome, t: Language) -> list[ReportBlock]:
    """A note on each built-in value and function that the inputs use, since they are printed as they were written."""
    analysis = outcome.analysis
    used: set[str] = set()
    for _, expression in formulas_in(analysis):
        used |= expression.names | expression.calls
    used -= {*analysis.parameters, *analysis.tables}
    meanings = [f"{word} {t(f'word.{word}')}" for word in sorted(used) if t.knows(f"word.{word}")]
    return [Paragraph(t("dossier.words", meanings="; ".join(meanings)), "note")] if meanings else []
