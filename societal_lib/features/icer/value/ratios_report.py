"""The sections on the cost of each kind of outcome, and on the share of draws under each threshold."""

from dataclasses import replace

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.labels import perspective_label
from societal_lib.features.base_case.tables import icer_in_words, subject
from societal_lib.features.icer.layout import goal_rows, section_of, threshold_table
from societal_lib.features.icer.value.ratios import (
    AddedLife,
    OutcomeCost,
    added_life,
    draws_meeting,
    event_costs,
    has_outcome_costs,
    health_costs,
)
from societal_lib.features.uncertainty.fixed_traces import with_remark
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language
from societal_lib.schema.measures import CAREGIVER_QALYS


def ratios(outcome: Outcome, t: Language) -> list[Section]:
    if not has_outcome_costs(outcome):
        return []
    blocks: list[ReportBlock] = []
    for strategy in outcome.interventions:
        blocks.append(_outcome_table(outcome, t, strategy))
        life = added_life(outcome, strategy)
        if life is not None:
            blocks.append(Paragraph(_added_life_words(t, strategy, life)))
    return section_of(t("value.ratios"), blocks)


def _outcome_table(outcome: Outcome, t: Language, strategy: str) -> ReportTable:
    """A perspective that counts caregivers' QALYs has the gain that it divides by before its ICER."""
    rows = []
    for health in health_costs(outcome, strategy):
        rows.append(_outcome_row(outcome, t, t(f"value.per.{health.name}"), health))
    for event in event_costs(outcome, strategy):
        label = t("value.per.added" if event.is_added else "value.per.avoided", name=event.name)
        rows.append(_outcome_row(outcome, t, label, event))
    header = ["", t("value.amount")]
    note = ""
    for view in outcome.views:
        if view.counts_caregivers:
            header.append(t("value.amount_with_caregivers"))
            note = t("value.with_caregivers", change=outcome.increment(CAREGIVER_QALYS, strategy))
        header.append(t("value.cost_each", view=perspective_label(t, view.name)))
    return ReportTable(t("value.caption.ratios", who=subject(outcome, t, strategy), unit=t.unit), header, rows, note)


def _outcome_row(outcome: Outcome, t: Language, label: str, change: OutcomeCost) -> ReportRow:
    cells = [label, t.number(change.amount, 3)]
    for view in outcome.views:
        if view.counts_caregivers:
            cells.append(t.number(change.with_caregivers, 3))
        cost = change.cost[view.name]
        cells.append(icer_in_words(t, cost) if cost else DASH)
    return ReportRow(cells)


def _added_life_words(t: Language, strategy: str, life: AddedLife) -> str:
    if life.patients_utility is None:
        return t("value.no_added_life", name=strategy)
    return t(
        "value.added_life", name=strategy, years=life.years, utility=life.patients_utility, healthy=life.healthy_utility
    )


def threshold_draws(outcome: Outcome, t: Language) -> list[Section]:
    meeting = draws_meeting(outcome)
    if meeting is None:
        return []
    tables = []
    for strategy in outcome.interventions:
        rows = []
        for view, shares in meeting.shares.items():
            cells = {goal: t.percent(share, 1) for goal, share in shares.items()}
            rows.append(ReportRow([perspective_label(t, view)], "total"))
            rows += goal_rows(outcome, t, strategy, cells, "sub")
        caption = t("price.draws.caption", name=strategy, count=meeting.count)
        table = threshold_table(outcome, t, caption, rows)
        tables.append(replace(table, note=with_remark(table.note, outcome, t)))
    return section_of(t("price.draws.title"), tables)
