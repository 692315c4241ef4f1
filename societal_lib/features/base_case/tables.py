"""The table that most sections need: a column for each strategy, then one for each increment."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

from societal_lib.engine.outcome import Outcome
from societal_lib.engine.totals import Selection
from societal_lib.features.base_case.amounts import MeasurePart, effects, measures_in, sums_with_caregivers
from societal_lib.features.base_case.comparison import Comparison
from societal_lib.features.base_case.labels import count_label, decimals, measure_label
from societal_lib.output.document import ReportRow, ReportTable
from societal_lib.output.language import Language


@dataclass(frozen=True)
class Line:
    """A row of such a table: its label, and which totals it shows."""

    label: str
    measure: str
    component: Selection = None
    state: Selection = None
    style: Literal["", "total", "sub"] = ""
    digits: int = 0
    discounted: bool = True
    unit: float = 1  # such as a million

    @property
    def part(self) -> MeasurePart:
        return MeasurePart(self.measure, self.component, self.state, self.discounted)


def line_of(t: Language, name: str, style: Literal["", "total"] = "") -> Line:
    """The line of a whole measure, or of a perspective's total."""
    return Line(measure_label(t, name), name, style=style, digits=decimals(name))


def category_lines(outcome: Outcome, name: str, style: Literal["", "sub"] = "sub") -> list[Line]:
    """A line for each category of a cost."""
    return [Line(category, name, category, style=style) for category in outcome.totals.components(name)]


def health_lines(outcome: Outcome, t: Language) -> list[Line]:
    """The measures of health, and then each kind of what is counted."""
    names = [measure.name for measure in measures_in(outcome, "health")] + effects(outcome)
    names += sums_with_caregivers(outcome)
    lines = [line_of(t, name) for name in dict.fromkeys(names)]
    for measure in measures_in(outcome, "count"):
        for kind in outcome.totals.components(measure.name):
            lines.append(Line(count_label(t, measure, kind), measure.name, kind, digits=measure.decimals))
    return lines


def by_strategy(outcome: Outcome, t: Language, caption: str, lines: Sequence[Line], note: str = "") -> ReportTable:
    """As in the guideline's section 8: the interventions, the comparator, and the increments."""
    strategies = [*outcome.interventions, outcome.comparator]
    rows = []
    for line in lines:
        part = line.part
        values = [part.total(outcome.totals, strategy) for strategy in strategies]
        values += [part.increment(outcome.totals, strategy) for strategy in outcome.interventions]
        cells = [t.number(value.item() / line.unit, line.digits) for value in values]
        rows.append(ReportRow([line.label, *cells], line.style))
    return ReportTable(caption, ["", *strategies, *increment_labels(outcome, t)], rows, note)


def increment_labels(outcome: Outcome, t: Language) -> list[str]:
    """The headings of the increments, which name their strategies where there are several."""
    if len(outcome.interventions) == 1:
        return [t("table.increment")]
    return [t("table.increment_of", name=strategy) for strategy in outcome.interventions]


def subject(outcome: Outcome, t: Language, strategy: str) -> str:
    """Whose results are shown: "New against Old", or the comparator's name where it stands alone."""
    if strategy == outcome.comparator:
        return strategy
    return t("effect.against", name=strategy, other=outcome.comparator)


def icer_in_words(t: Language, comparison: Comparison) -> str:
    """The ICER, or the word that stands in its place."""
    return t(f"verdict.{comparison.verdict}", ratio=comparison.icer)
