"""How the sections on prices show a price, and a table of threshold prices."""

from collections.abc import Iterable, Mapping

from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.comparison import goals_of, parameters_of
from societal_lib.features.icer.layout import goal_rows, threshold_table
from societal_lib.features.icer.price.thresholds import ThresholdPrices
from societal_lib.output.document import Paragraph, ReportRow, ReportTable
from societal_lib.output.language import Language


def _decimals(price: float | None) -> int:
    """The price of a tablet needs its cents."""
    return 2 if price is not None and 0 < price < 1000 else 0


def price_cell(t: Language, price: float | None) -> str:
    return t.number(price, _decimals(price))


def price_words(t: Language, price: float | None) -> str:
    return t.money(price, _decimals(price))


def price_table(
    outcome: Outcome, t: Language, strategy: str, caption: str, cases: Mapping[str, ThresholdPrices]
) -> ReportTable:
    """A column for each threshold, and for each labelled case a row per QALY and one per evLY."""
    goals = goals_of(outcome, strategy, outcome.inputs.thresholds)
    rows = []
    for label, prices in cases.items():
        cells = {goal: price_cell(t, prices[goal].price) for goal in goals}
        rows.append(ReportRow([label], "total"))
        rows += goal_rows(outcome, t, strategy, cells, "sub")
    return threshold_table(outcome, t, caption, rows)


def explanations(outcome: Outcome, t: Language, strategy: str, cases: Iterable[ThresholdPrices]) -> list[Paragraph]:
    """Why a price in such a table is missing, and where one must be read with care."""
    goals = goals_of(outcome, strategy, outcome.inputs.thresholds)
    shown = []
    for prices in cases:
        shown += [prices[goal] for goal in goals]
    remarks = [solved.remark for solved in shown if solved.remark]
    if any(solved.price and solved.loses_health for solved in shown):
        remarks.append("less_health")
    parameter = parameters_of(outcome.analysis)[strategy]
    return [
        Paragraph(t(f"price.why.{remark}", name=strategy, parameter=parameter), "note")
        for remark in dict.fromkeys(remarks)
    ]
