"""The budget impact year by year, with the perspectives side by side."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Literal

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.amounts import measures_in
from societal_lib.features.base_case.comparison import direction
from societal_lib.features.base_case.labels import measure_phrase, perspective_label, phrase
from societal_lib.features.budget.impact import Budget, Budgets, budget_perspectives, budgets, with_total
from societal_lib.output.document import Figure, Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import MILLION, Language
from societal_lib.schema.measures import PAYER, Perspective, costs_of

if TYPE_CHECKING:
    import matplotlib.figure


@dataclass(frozen=True)
class Scale:
    """How the yearly numbers of a table are printed: divided by `size`, and with so many decimals."""

    t: Language
    digits: int
    size: float = 1
    unit: str = ""

    def row(self, label: str, yearly: Array, style: Literal["", "total", "sub"] = "") -> ReportRow:
        cells = [self.t.number(amount / self.size, self.digits) for amount in with_total(yearly)]
        return ReportRow([label, *cells], style)


def budget_impact(outcome: Outcome, t: Language) -> list[Section]:
    all_budgets = budgets(outcome)
    if all_budgets is None:
        return []
    budget = all_budgets.base_case
    scale = _scale_of_money(t, budget)
    perspectives = [perspective for perspective in budget_perspectives(outcome) if not perspective.outside_guideline]
    blocks: list[ReportBlock] = [_patients(t, budget)]
    if perspectives:
        blocks += [_costs(t, budget, scale, perspectives), _interpretation(t, budget, perspectives)]
        draw = partial(_draw, t, budget, scale, perspectives)
        blocks.append(Figure(t("budget.figure"), t("budget.figure_alt"), draw))
        if all_budgets.scenarios:
            blocks.append(_scenarios(t, all_budgets, scale, perspectives))
    return [Section(t("budget.title"), blocks)]


def blocks_apart(outcome: Outcome, t: Language, perspective: Perspective) -> list[ReportBlock]:
    """The budget impact on a perspective outside the guideline, for that perspective's own section."""
    all_budgets = budgets(outcome)
    if all_budgets is None:
        return []
    budget = all_budgets.base_case
    scale = _scale_of_money(t, budget)
    name = perspective.cost
    rows = [
        scale.row(measure_phrase(t, "budget.without", name), budget.without(name)),
        scale.row(measure_phrase(t, "budget.with", name), budget.with_(name)),
        scale.row(measure_phrase(t, "budget.impact", name), budget.impact(name), "total"),
    ]
    for measure in costs_of(perspective):
        if measure in outcome.measures:
            rows.append(scale.row(measure_phrase(t, "budget.impact", measure.name), budget.impact(measure.name), "sub"))
    table = ReportTable(t("budget.caption.costs", unit=scale.unit), ["", *year_labels(t, budget.years)], rows)
    blocks: list[ReportBlock] = [table, _interpretation(t, budget, [perspective])]
    if all_budgets.scenarios:
        blocks.append(_scenarios(t, all_budgets, scale, [perspective]))
    return blocks


def _scale_of_money(t: Language, budget: Budget) -> Scale:
    """Millions, unless the impact would vanish in them."""
    for perspective in budget_perspectives(budget.outcome):
        if abs(budget.impact(perspective.cost)).max() >= MILLION:
            return Scale(t, digits=2, size=MILLION, unit=t("budget.millions", unit=t.unit))
    return Scale(t, digits=0, unit=t.unit)


def year_labels(t: Language, years: int) -> list[str]:
    """The labels of each year, and of their total."""
    return [*(t("budget.year", year=year) for year in range(1, years + 1)), t("budget.total")]


def _patients(t: Language, budget: Budget) -> ReportTable:
    market, strategies = budget.market, budget.outcome.strategies
    counts = np.vstack((market.entering, market.without, market.with_))
    shows_fractions = (counts % 1).any() and counts.max() < 1000
    scale = Scale(t, digits=1 if shows_fractions else 0)
    followed = "carried" if budget.carry_over else "fresh"
    rows = [scale.row(t(f"budget.patients.{followed}"), market.entering)]
    rows.append(ReportRow([t(f"budget.starting.{followed}.without")], "total"))
    rows += _rows_with_patients(scale, strategies, market.without)
    rows.append(ReportRow([t(f"budget.starting.{followed}.with")], "total"))
    rows += _rows_with_patients(scale, strategies, market.newcomers)
    if market.switches.any():
        rows.append(ReportRow([t("budget.switching.title")], "total"))
        for way, patients in (("to", market.switches), ("from", -market.switches)):
            labels = [t(f"budget.switching.{way}", name=strategy) for strategy in strategies]
            rows += _rows_with_patients(scale, labels, patients.clip(0))
    rows.append(ReportRow([t("budget.shares")], "total"))
    for strategy, shares in zip(strategies, market.shares, strict=True):
        if shares.any():
            rows.append(ReportRow([strategy, *(t.percent(share, 1) for share in shares)], "sub"))
    return ReportTable(
        t("budget.caption.patients"), ["", *year_labels(t, budget.years)], rows, t(f"budget.note.{followed}")
    )


def _rows_with_patients(scale: Scale, labels: list[str], patients: Array) -> list[ReportRow]:
    return [scale.row(label, yearly, "sub") for label, yearly in zip(labels, patients, strict=True) if yearly.any()]


def _costs(t: Language, budget: Budget, scale: Scale, perspectives: list[Perspective]) -> ReportTable:
    """A headline measure has its spending and its impact, and any other its impact alone."""
    outcome = budget.outcome
    rows = []
    for measure in measures_in(outcome, "money"):
        if measure.outside_guideline:
            continue
        name = measure.name
        impact_label = measure_phrase(t, "budget.impact", name)
        if measure.relative or not measure.headline:
            rows.append(scale.row(impact_label, budget.impact(name)))
            continue
        rows.append(scale.row(measure_phrase(t, "budget.without", name), budget.without(name)))
        rows.append(scale.row(measure_phrase(t, "budget.with", name), budget.with_(name)))
        rows.append(scale.row(impact_label, budget.impact(name), "total"))
        categories = outcome.totals.components(name)
        if measure.has_categories and len(categories) > 1:
            rows += [scale.row(category, budget.impact(name, category), "sub") for category in categories]
    for perspective in perspectives:
        if perspective is PAYER:
            continue
        counted = [measure for measure in costs_of(perspective) if measure in outcome.measures]
        if len(counted) > 1 or not counted[0].headline:  # otherwise its total stands in the table already
            label = measure_phrase(t, "budget.impact", perspective.cost)
            rows.append(scale.row(label, budget.impact(perspective.cost), "total"))
    header = ["", *year_labels(t, budget.years)]
    return ReportTable(t("budget.caption.costs", unit=scale.unit), header, rows, t("budget.note.costs"))


def _scenarios(t: Language, all_budgets: Budgets, scale: Scale, perspectives: list[Perspective]) -> ReportTable:
    base_case = all_budgets.base_case
    cases = [(t("budget.base"), base_case), *all_budgets.scenarios.items()]
    rows = []
    for perspective in perspectives:
        rows.append(ReportRow([measure_phrase(t, "budget.impact", perspective.cost)], "total"))
        rows += [scale.row(label, budget.impact(perspective.cost), "sub") for label, budget in cases]
    return ReportTable(t("budget.caption.scenarios", unit=scale.unit), ["", *year_labels(t, base_case.years)], rows)


def _interpretation(t: Language, budget: Budget, perspectives: list[Perspective]) -> Paragraph:
    sentences = []
    for perspective in perspectives:
        total = float(budget.cumulative(perspective.cost)[-1])
        table = f"budget.says.{direction(total)}"
        label = perspective_label(t, perspective.name)
        sentences.append(phrase(t, table, perspective.name, label, amount=abs(total), years=budget.years))
    return Paragraph(" ".join(sentences))


def _draw(t: Language, budget: Budget, scale: Scale, perspectives: list[Perspective]) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    years = np.arange(1, budget.years + 1)
    width = 0.7 / len(perspectives)
    figure, axes = style.new_figure(t)
    for number, perspective in enumerate(perspectives):
        offset = (number - (len(perspectives) - 1) / 2) * width
        heights = budget.impact(perspective.cost) / scale.size
        axes.bar(years + offset, heights, width, label=perspective_label(t, perspective.name), **style.area(number))
    axes.axhline(0, color=style.GREY, linewidth=0.8)
    axes.set(xticks=years[:: 1 + len(years) // 16], xlabel=t("effect.year"), ylabel=t("budget.axis", unit=scale.unit))
    figure.legend(loc="outside lower center", ncols=max(2, len(perspectives)))
    return figure
