"""The sections on the modified societal perspective: time use, the co-base case, and the impact inventory."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.layout import ratio_table, section_of
from societal_lib.features.icer.value.co_base import CoBaseTest, co_base_tests
from societal_lib.features.icer.value.inventory import SECTORS, InventoryRow, inventory
from societal_lib.features.icer.value.time_use import time_use_costs, time_use_scenario
from societal_lib.output.document import Bullets, Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language

JUDGEMENTS = {True: "co_base.substantial", False: "co_base.not_substantial", None: "co_base.not_judged"}


def time_use(outcome: Outcome, t: Language) -> list[Section]:
    """Time use as part of the result, or as a scenario where direct data stand in its place."""
    if outcome.interventions and outcome.totals.has("time_use"):
        return [Section(t("time_use.title"), [_time_use_table(outcome, t)])]
    scenario = time_use_scenario(outcome)
    if scenario is None:
        return []
    lead = "time_use.scenario.lead_replaced" if outcome.inputs.method else "time_use.scenario.lead"
    blocks: list[ReportBlock] = [Paragraph(t(lead)), _time_use_table(scenario.outcome, t)]
    for strategy in outcome.interventions:
        cases = [
            (t("time_use.scenario.direct"), scenario.direct[strategy]),
            (t("time_use.scenario.predicted"), scenario.predicted[strategy]),
        ]
        blocks.append(ratio_table(outcome, t, t("time_use.scenario.caption", name=strategy, unit=t.unit), cases))
    blocks += [Paragraph(t.note(note), "note") for note in scenario.notes]
    return [Section(t("time_use.scenario.title"), blocks)]


def _time_use_table(outcome: Outcome, t: Language) -> ReportTable:
    method = outcome.inputs.guideline.time_use
    assert method is not None
    strategies = outcome.interventions
    columns = [time_use_costs(outcome, strategy) for strategy in strategies]
    rows = []
    for part in columns[0]:
        rows.append(ReportRow([t(f"time_use.{part}"), *(t.number(costs[part]) for costs in columns)]))
    totals = [t.number(outcome.total("time_use", strategy)) for strategy in strategies]
    rows.append(ReportRow([t("time_use.net"), *totals], "total"))
    caption = t("time_use.caption", other=outcome.comparator, unit=t.unit)
    note = t("time_use.note", share=method.caregiver_share, consumption=method.consumption)
    return ReportTable(caption, ["", *strategies], rows, note)


def co_base_case(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy, test in co_base_tests(outcome).items():
        blocks.append(Paragraph(t("co_base.met" if test.met else "co_base.not_met", name=strategy)))
        data = t("co_base.direct" if test.direct_data else "co_base.indirect")
        blocks.append(Bullets([t(JUDGEMENTS[test.substantial]), data, _size_words(t, test)]))
    return section_of(t("co_base.title"), blocks)


def _size_words(t: Language, test: CoBaseTest) -> str:
    if not test.large_changes:
        return t("co_base.small")
    reasons = []
    for change in test.large_changes:
        effect = t(f"price.per.{change.effect}")
        reasons.append(t(f"co_base.reason.{change.reason}", effect=effect, **change.figures))
    return t("co_base.large", reasons="; ".join(reasons))


def impact_inventory(outcome: Outcome, t: Language) -> list[Section]:
    impacts = inventory(outcome)
    if not impacts:
        return []
    rows = []
    for sector in SECTORS:
        rows.append(ReportRow([t(f"inventory.sector.{sector}")], "total"))
        rows += [_impact_row(t, impact) for impact in impacts if impact.sector == sector]
    header = [t(f"inventory.column.{column}") for column in ("impact", "health_care", "societal", "notes")]
    table = ReportTable(t("inventory.caption"), header, rows, t("inventory.note"), text_columns=4)
    return [Section(t("inventory.title"), [table])]


def _impact_row(t: Language, row: InventoryRow) -> ReportRow:
    for_society = t("document.yes" if row.included else "document.no")
    for_health_care = for_society if row.sector == "formal" else DASH
    notes = []
    if row.basis and row.included:
        notes.append(t(f"inventory.basis.{row.basis}"))
    if row.covers:
        notes.append(t("inventory.covers", names=row.covers))
    notes.append(row.note)
    return ReportRow(
        [t(f"inventory.impact.{row.impact}"), for_health_care, for_society, " ".join(notes).strip()], "sub"
    )
