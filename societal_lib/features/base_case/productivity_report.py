"""The tables of the guideline's section 8, and their interpretation."""

from dataclasses import replace

from societal_lib.core.errors import InputError
from societal_lib.engine.late_work import LATE_AGE, late_shares
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.about import prices
from societal_lib.features.base_case.amounts import measures_in
from societal_lib.features.base_case.comparison import direction
from societal_lib.features.base_case.labels import measure_phrase
from societal_lib.features.base_case.methods import by_method
from societal_lib.features.base_case.productivity import (
    changes_by_source,
    components_of_patients,
    fixed_patient_year,
    friction_cautions,
    hours_in_a_patient_year,
    illness_kinds,
    loss_sources,
    states_paid_hours,
)
from societal_lib.features.base_case.tables import Line, by_strategy, category_lines
from societal_lib.output.document import Bullets, Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import MILLION, Language
from societal_lib.schema.measures import LOSS, LOSS_FOR_ALL, PAYER

# The warnings that only the other method raises, and that its figures cannot be read without.
WARNINGS_OF_A_METHOD = ("bare_shares", "unpaid_not_counted", "sharing_friction")
_WITHOUT_PAY = {"unpaid", "unpaid_premature_death", "caregiver"}  # the sources of loss that may hold unpaid hours


def guideline_tables(outcome: Outcome, t: Language) -> list[Section]:
    """The loss in years, in money and for all of society, and what it means."""
    if not outcome.totals.has(LOSS):
        return []
    blocks: list[ReportBlock] = [loss_table(outcome, t, "years"), loss_table(outcome, t, "cost")]
    if outcome.patients is None:
        blocks.append(Paragraph(t("loss.no_society"), "note"))
    else:
        blocks.append(loss_table(outcome, t, "society"))
    blocks += [Paragraph(words) for words in interpretations(outcome, t).values()]
    for strategy, share in late_shares(outcome).items():
        blocks.append(Paragraph(t("loss.late_work", name=strategy, share=share, age=LATE_AGE), "note"))
    if outcome.inputs.method == "fca":
        blocks.append(_friction_cautions(outcome, t))
    elif states_paid_hours(outcome) and outcome.inputs.guideline.employment:
        blocks.append(Paragraph(t("loss.flat_hours"), "note"))
    return [Section(t("loss.title", method=t(f"loss.method.{outcome.inputs.method}")), blocks)]


def loss_table(outcome: Outcome, t: Language, unit: str) -> ReportTable:
    """One of the guideline's tables, in "years", "hours", "cost" or for "society"."""
    measure = f"productivity_{unit}"
    digits = 0
    if unit == "years":
        digits = 3 if outcome.inputs.method == "fca" else 2
    lines = []
    for source in loss_sources(outcome):
        if source == "caregiver":
            lines.append(Line(t("loss.patients"), measure, components_of_patients(), style="total", digits=digits))
        lines.append(Line(t(f"loss.row.{source}"), measure, source, digits=digits))
        if source == "illness":
            lines += [Line(state, measure, source, state, "sub", digits) for state in outcome.states]
    lines.append(Line(t("loss.total"), measure, style="total", digits=digits))
    if unit == "society" and t.for_assessor:  # ten digits would not fit the page
        lines = [replace(line, unit=MILLION, digits=2) for line in lines]
    return by_strategy(outcome, t, _caption(outcome, t, unit), lines, _note(outcome, t, unit))


def _caption(outcome: Outcome, t: Language, table: str) -> str:
    return t(f"loss.caption.{table}", unit=t.unit, prices=prices(outcome, t))


def _note(outcome: Outcome, t: Language, unit: str) -> str:
    """What to know in reading the table in this unit."""
    sources = loss_sources(outcome)
    if unit == "society":
        return t("loss.patients_note", patients=round(outcome.patients or 0, 2))
    if unit == "years" and t.for_assessor:
        return _patient_year(outcome, t)
    if unit == "years":
        return t("loss.years_note") if _WITHOUT_PAY.intersection(sources) else ""
    if "unpaid" in sources and "unpaid_premature_death" not in sources and outcome.inputs.method == "hca":
        return t("loss.unpaid_note")
    return ""


def _patient_year(outcome: Outcome, t: Language) -> str:
    """What a patient-year is, and how long it is in each row if the rows differ."""
    fixed_hours = fixed_patient_year(outcome)
    if fixed_hours:
        return t("loss.patient_year.fixed", hours=fixed_hours)
    lengths = hours_in_a_patient_year(outcome, outcome.comparator)
    is_stated = states_paid_hours(outcome)
    sentences = [t("loss.patient_year.stated" if is_stated else "loss.patient_year.by_age")]
    if not is_stated and _WITHOUT_PAY.intersection(lengths):
        sentences.append(t("loss.patient_year.without_pay"))
    if len(lengths) > 1:
        rows = [f"{t(f'loss.row.{source}').lower()} {t.number(length)}" for source, length in lengths.items()]
        sentences.append(t("loss.patient_year.lengths", name=outcome.comparator, rows="; ".join(rows)))
    return " ".join(sentences)


def _time_frame(outcome: Outcome) -> dict[str, float]:
    return {"years": outcome.horizon, "rate": outcome.rates[0]}


def interpretations(outcome: Outcome, t: Language) -> dict[str, str]:
    """The result in words for each intervention, or for a comparator that stands alone."""
    if outcome.interventions:
        return {strategy: interpretation(outcome, t, strategy) for strategy in outcome.interventions}
    name = outcome.comparator
    return {name: t("loss.says.alone", name=name, amount=outcome.total(LOSS, name), **_time_frame(outcome))}


def interpretation(outcome: Outcome, t: Language, name: str) -> str:
    """What a strategy's increment means, whichever way it and its parts point."""
    increment = outcome.increment(LOSS, name)
    way = direction(increment)
    sentences = [
        t(f"loss.says.{way}", name=name, other=outcome.comparator, amount=abs(increment), **_time_frame(outcome))
    ]
    sentences += _sources_in_words(t, increment, changes_by_source(outcome, name))
    if outcome.patients is not None and way != "same":
        for_all = abs(outcome.increment(LOSS_FOR_ALL, name))
        patients = round(outcome.patients, 2)  # as in the table's note
        sentences.append(t(f"loss.says.society_{way}", name=name, amount=for_all, patients=patients))
    return " ".join(sentences)


def _sources_in_words(t: Language, increment: float, changes: dict[str, float]) -> list[str]:
    """Sources that all point one way are shares of the increment. Otherwise each has a sentence of its own."""
    are_shares = all(direction(change) == direction(increment) for change in changes.values())
    phrases = []
    for source, change in changes.items():
        entry = "loss.part.share" if are_shares else f"loss.part.{direction(change)}"
        phrases.append(t(entry, part=t(f"loss.name.{source}"), amount=t.big(abs(change), beside=increment)))
    if not are_shares:
        return phrases
    if len(phrases) > 1:
        return [t("loss.says.parts", parts=phrases[:-1], last=phrases[-1])]
    return [t("loss.says.one_part", part=t(f"loss.name.{source}")) for source in changes]


def _friction_cautions(outcome: Outcome, t: Language) -> Bullets:
    return Bullets([t(f"loss.trap.{caution}") for caution in friction_cautions(outcome)])


def kinds(outcome: Outcome, t: Language) -> list[Section]:
    """The paid work lost to illness by kind, where there are several."""
    lines = [Line(t(f"loss.kind.{kind}"), LOSS, kind) for kind in illness_kinds(outcome)]
    if len(lines) < 2:
        return []
    lines.append(Line(t("loss.row.illness"), LOSS, "illness", style="total"))
    return [Section(t("loss.kinds"), [by_strategy(outcome, t, _caption(outcome, t, "kinds"), lines)])]


def hours(outcome: Outcome, t: Language) -> list[Section]:
    if not outcome.totals.has(LOSS):
        return []
    return [Section(t("loss.hours"), [loss_table(outcome, t, "hours")], detail=True)]


def other_costs(outcome: Outcome, t: Language) -> list[Section]:
    """A section for each cost outside health care that the file gives by category."""
    sections = []
    for measure in measures_in(outcome, "money"):
        name = measure.name
        if name == PAYER.cost or measure.outside_guideline or not measure.has_categories:
            continue
        lines = [*category_lines(outcome, name, style=""), Line(t("loss.total"), name, style="total")]
        caption = measure_phrase(t, "categories.caption", name, unit=t.unit, prices=prices(outcome, t))
        note = t(f"categories.note.{name}") if t.knows(f"categories.note.{name}") else ""
        table = by_strategy(outcome, t, caption, lines, note)
        sections.append(Section(measure_phrase(t, "categories.title", name), [table]))
    return sections


def methods(outcome: Outcome, t: Language) -> list[Section]:
    """Human capital beside friction cost."""
    if not outcome.totals.has(LOSS):
        return []
    rows: list[ReportRow] = []
    notes: list[ReportBlock] = []
    for method, valued in by_method(outcome).items():
        label = t(f"loss.method.{method}").capitalize()
        if isinstance(valued, InputError):
            reason = "trace" if "trace" in valued.key else "inputs"
            notes.append(Paragraph(t(f"loss.no_method.{reason}", method=label), "note"))
            continue
        lines = [Line(label, LOSS, style="total")]
        lines += [Line(t(f"loss.row.{source}"), LOSS, source, style="sub") for source in loss_sources(valued)]
        table = by_strategy(valued, t, "", lines)
        rows += table.rows
        if valued is not outcome:
            notes += _notes_on_method(valued, t)
    comparison = ReportTable(_caption(outcome, t, "methods"), table.header, rows)
    return [Section(t("loss.methods"), [comparison, *notes], detail=True)]


def _notes_on_method(valued: Outcome, t: Language) -> list[ReportBlock]:
    """What the report has not said yet, since its main tables use the other method."""
    warnings = [t.note(note) for note in valued.notes if note.code in WARNINGS_OF_A_METHOD]
    notes: list[ReportBlock] = [
        Paragraph(warning, "note" if t.for_assessor else "warning") for warning in dict.fromkeys(warnings)
    ]
    if valued.inputs.method == "fca":
        notes.append(_friction_cautions(valued, t))
    return notes
