"""The sections on scenarios around a price: those of the reference case, and the analyst's own."""

from collections.abc import Mapping

from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.comparison import cost_and_ratios
from societal_lib.features.icer.layout import goal_rows, ratio_table, section_of, threshold_table
from societal_lib.features.icer.price.drugs import priced_strategies
from societal_lib.features.icer.price.duration import durations
from societal_lib.features.icer.price.offsets import offset_cases
from societal_lib.features.icer.price.refunds import refunds
from societal_lib.features.icer.price.scenarios import PriceCase, scenario_cases, without_other_care
from societal_lib.features.icer.price.tables import explanations, price_table
from societal_lib.features.icer.price.thresholds import payer_prices
from societal_lib.features.icer.value.treatment_costs import treatment_categories
from societal_lib.output.document import Paragraph, ReportBlock, Section
from societal_lib.output.language import Language


def other_care(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy, case in without_other_care(outcome).items():
        blocks.append(Paragraph(t("price.free.lead", name=strategy, kept=treatment_categories(outcome))))
        blocks += _beside_base_case(outcome, t, strategy, "free", {t("price.free.case"): case})
    return section_of(t("price.free.title"), blocks)


def offsets(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy, offset in offset_cases(outcome).items():
        lead = "price.offsets.lead" if offset.are_savings else "price.offsets.none"
        blocks.append(Paragraph(t(lead, name=strategy, amount=abs(offset.lifetime))))
        cases = {}
        for kind, case in offset.cases.items():
            cases[t(f"price.offsets.{kind}", share=offset.shared, cap=offset.cap)] = case
        blocks += _beside_base_case(outcome, t, strategy, "offsets", cases)
    return section_of(t("price.offsets.title"), blocks)


def benefit_duration(outcome: Outcome, t: Language) -> list[Section]:
    tables = []
    for strategy, needed in durations(outcome).items():
        cells = {goal: t.number(years, 1) for goal, years in needed.items()}
        rows = goal_rows(outcome, t, strategy, cells)
        caption = t("price.duration.caption", name=strategy)
        tables.append(threshold_table(outcome, t, caption, rows, t("price.duration.note")))
    return section_of(t("price.duration.title"), tables)


def outcome_payment(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy, refund in refunds(outcome).items():
        lead = t(
            "price.refund.lead",
            name=strategy,
            states=refund.terms.success,
            share=refund.terms.refund,
            years=refund.years,
            failing=refund.failing,
            amount=refund.expected,
        )
        blocks.append(Paragraph(lead))
        cases = {t("price.refund.case"): PriceCase(refund.ratios, prices=None)}
        blocks += _beside_base_case(outcome, t, strategy, "refund", cases)
        if refund.needed:
            cells = {goal: t.percent(share, 1) for goal, share in refund.needed.items()}
            rows = goal_rows(outcome, t, strategy, cells)
            caption = t("price.refund.caption", name=strategy)
            blocks.append(threshold_table(outcome, t, caption, rows, t("price.refund.note")))
    return section_of(t("price.refund.title"), blocks)


def scenario_prices(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for strategy in outcome.interventions:
        cases = scenario_cases(outcome, strategy)
        if cases:
            blocks += _beside_base_case(outcome, t, strategy, "scenarios", cases)
    return section_of(t("price.scenarios.title"), blocks)


def _beside_base_case(
    outcome: Outcome, t: Language, strategy: str, subject: str, cases: Mapping[str, PriceCase]
) -> list[ReportBlock]:
    """The ICERs of the base case and of these labelled cases, and then their threshold prices if they have any."""
    caption_values = {"name": strategy, "case": t(f"price.case.{subject}"), "unit": t.unit}
    ratios = [(t("price.base"), cost_and_ratios(outcome, strategy))]
    ratios += [(label, case.ratios) for label, case in cases.items()]
    blocks: list[ReportBlock] = [ratio_table(outcome, t, t("price.caption.ratios", **caption_values), ratios)]

    prices = {label: case.prices for label, case in cases.items() if case.prices is not None}
    if prices and strategy in priced_strategies(outcome):
        caption = t("price.caption.case_prices", **caption_values)
        blocks.append(price_table(outcome, t, strategy, caption, {t("price.base"): payer_prices(outcome), **prices}))
        blocks += explanations(outcome, t, strategy, prices.values())
    return blocks
