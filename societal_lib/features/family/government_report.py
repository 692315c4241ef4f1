"""The government's perspective, which no guideline has, and which therefore has a section of its own."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.about import prices
from societal_lib.features.base_case.effectiveness_report import comparison_table, frontier_blocks
from societal_lib.features.base_case.tables import by_strategy, category_lines, line_of
from societal_lib.features.budget.report import blocks_apart
from societal_lib.output.document import Paragraph, ReportBlock, Section
from societal_lib.output.language import Language
from societal_lib.schema.measures import GOVERNMENT, costs_of


def section(outcome: Outcome, t: Language) -> list[Section]:
    """The government's costs, and where the analysis has their inputs its ICER, frontier and budget impact."""
    if not outcome.has_own_costs(GOVERNMENT):
        return []
    lines = []
    for measure in costs_of(GOVERNMENT):
        if measure in outcome.measures:
            lines.append(line_of(t, measure.name))
            if measure.outside_guideline:
                lines += category_lines(outcome, measure.name)
    lines.append(line_of(t, GOVERNMENT.cost, "total"))
    blocks: list[ReportBlock] = [
        Paragraph(t("government.lead", guideline=outcome.inputs.guideline.name)),
        by_strategy(outcome, t, t("government.costs", unit=t.unit, prices=prices(outcome, t)), lines),
    ]
    views = [view for view in outcome.views if view.perspective is GOVERNMENT]
    if views and outcome.interventions:
        blocks.append(comparison_table(outcome, t, views))
    if views and len(outcome.strategies) > 2:
        blocks += frontier_blocks(outcome, t, views)
    blocks += blocks_apart(outcome, t, GOVERNMENT)
    return [Section(t("government.title"), blocks)]
