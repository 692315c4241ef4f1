"""The user's totals beside ours, as a table and as keys of the JSON."""

from typing import Any

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.labels import decimals, measure_label
from societal_lib.features.expected.agreement import TOLERANCE, expected_totals
from societal_lib.features.expected.cautions import who
from societal_lib.output.document import Paragraph, ReportRow, ReportTable, Section
from societal_lib.output.language import Language


def section(outcome: Outcome, t: Language) -> list[Section]:
    """Whether the analysis reproduces the model that it was taken from."""
    totals = expected_totals(outcome)
    if not totals:
        return []
    rows = []
    for total in totals:
        digits = decimals(total.measure)
        numbers = [t.number(total.expected, digits), t.number(total.result, digits), t.percent(total.difference, 2)]
        rows.append(ReportRow([who(total), measure_label(t, total.measure), *numbers], "" if total.agrees else "total"))
    header = [t(f"expected.column.{name}") for name in ("strategy", "total", "expected", "result", "difference")]
    table = ReportTable(t("expected.caption", unit=t.unit), header, rows, text_columns=2)
    if all(total.agrees for total in totals):
        verdict = Paragraph(t("expected.agree", tolerance=TOLERANCE))
    else:
        verdict = Paragraph(t("expected.differ", tolerance=TOLERANCE))
    return [Section(t("expected.title"), [verdict, table])]


def data(outcome: Outcome) -> dict[str, Any]:
    """`expected.STRATEGY.MEASURE`, and the same under each subgroup that has totals of its own."""
    keys: dict[str, Any] = {}
    for total in expected_totals(outcome):
        place = keys
        if total.subgroup:
            place = keys.setdefault("subgroups", {}).setdefault(total.subgroup, {})
        place.setdefault("expected", {}).setdefault(total.strategy, {})[total.measure] = {
            "expected": total.expected,
            "result": total.result,
            "difference": total.difference,
            "agrees": total.agrees,
        }
    return keys
