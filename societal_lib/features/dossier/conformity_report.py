"""The table of departures from the ČFES guideline, and its checklist filled in."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.conformity import Answer, checklist_answers, departures_from_cfes
from societal_lib.features.dossier.labels import label
from societal_lib.features.dossier.traits import traits_of
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language
from societal_lib.schema.guideline import ChecklistItem, checklist


def departures_section(outcome: Outcome, t: Language) -> Section:
    """What the guideline asks, beside what the analysis does."""
    old_figures = []
    if traits_of(outcome).has_loss:
        old_figures = [f"{label(key, t).lower()} {year}" for key, year in traits_of(outcome).old_figures.items()]
    costs, effects = outcome.rates
    rows = []
    for name in departures_from_cfes(outcome):
        done = t(f"departure.{name}.done", costs=costs, effects=effects, figures=old_figures)
        rows.append(ReportRow([t(f"departure.{name}.asked"), done]))
    blocks: list[ReportBlock] = [Paragraph(t("departure.none"))]
    if rows:
        header = [t("departure.guideline"), t("dossier.head.own")]
        blocks = [Paragraph(t("departure.lead")), ReportTable(t("departure.caption"), header, rows, text_columns=2)]
    return Section(t("departure.title"), blocks, detail=True)


def checklist_blocks(outcome: Outcome, t: Language) -> list[ReportBlock]:
    """The decisive items in a table of their own, and then the others by subject."""
    answers = checklist_answers(outcome)
    decisive = []
    others = []
    group = "decisive"
    for item in checklist():
        if item.group != group:
            group = item.group
            others.append(ReportRow([t(f"checklist.group.{group}")], "total"))
        row = _item_row(item, answers.get(item.name), t)
        if group == "decisive":
            decisive.append(row)
        else:
            others.append(row)
    header = [t(f"checklist.column.{column}") for column in ("item", "force", "answer")]
    return [
        Paragraph(t("checklist.lead")),
        ReportTable(t("checklist.group.decisive"), header, decisive, text_columns=3),
        ReportTable(t("checklist.others"), header, others, t("checklist.note"), text_columns=3),
    ]


def force_in_words(item: ChecklistItem, t: Language) -> str:
    """Such as "recommends (4.1)"."""
    sections = [t("checklist.summary") if section == "Summary" else section for section in item.sections]
    return t(f"checklist.force.{item.force}", sections=sections)


def _item_row(item: ChecklistItem, answer: Answer | None, t: Language) -> ReportRow:
    if answer is None and item.force == "describes":
        words = DASH
    else:
        words = t(f"checklist.answer.{answer or 'open'}")
        remark = f"checklist.remark.{item.name}.{answer}"
        if t.knows(remark):
            words += f" {t(remark)}"
    return ReportRow([f"{item.number}. {item.words[t.code]}", force_in_words(item, t), words])
