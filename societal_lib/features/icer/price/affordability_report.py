"""The section on the potential budget impact at each price, with the affordability and access alert."""

from functools import partial
from typing import TYPE_CHECKING

from societal_lib.engine.outcome import Outcome
from societal_lib.features.budget.market import YEARS
from societal_lib.features.icer.layout import section_of
from societal_lib.features.icer.price.affordability import ImpactAtPrice, PotentialImpact, potential_impacts
from societal_lib.features.icer.price.tables import price_words
from societal_lib.output.document import Figure, Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import MILLION, Language

if TYPE_CHECKING:
    import matplotlib.figure


def potential_budget_impact(outcome: Outcome, t: Language) -> list[Section]:
    potentials = potential_impacts(outcome)
    blocks: list[ReportBlock] = []
    for strategy, potential in potentials.items():
        blocks += _strategy_blocks(t, strategy, potential)
    budget = outcome.analysis.budget_impact
    if len(potentials) > 1 and budget and not budget.new:
        blocks.append(Paragraph(t("potential.each_alone"), "note"))
    return section_of(t("potential.title"), blocks)


def _strategy_blocks(t: Language, strategy: str, potential: PotentialImpact) -> list[ReportBlock]:
    displaced = []
    for name, share in potential.displaced.items():
        displaced.append(t("potential.displaced", name=name, share=round(share, 3)))
    blocks: list[ReportBlock] = [
        Paragraph(t("potential.says", name=strategy, patients=round(potential.patients, 1), displaced=displaced)),
        _per_patient_table(t, strategy, potential),
        _annual_table(t, strategy, potential),
        Figure(t("potential.figure", name=strategy), t("potential.figure_alt"), partial(_draw, t, potential)),
    ]
    alert = potential.alert
    if alert is not None:
        key = f"potential.alert.{alert.reason}"
        words = t(key, amount=alert.amount, threshold=potential.threshold, use=potential.optimal_use)
        blocks.append(Paragraph(words, "warning" if alert.is_issued else "text"))
    return blocks


def _labelled_impacts(t: Language, potential: PotentialImpact) -> dict[str, ImpactAtPrice]:
    if not potential.prices:
        return {t("potential.price.base"): potential.base}
    labelled = {}
    for name, impact in potential.prices.items():
        if name == "net" and "list" not in potential.prices:  # such a drug has no separate net price
            label = t("potential.price.only")
        elif name.isdigit():
            label = t("potential.price.threshold", k=float(name))
        else:
            label = t(f"potential.price.{name}")
        labelled[label] = impact
    return labelled


def _years(t: Language) -> list[str]:
    return [t("budget.year", year=year) for year in range(1, YEARS + 1)]


def _per_patient_table(t: Language, strategy: str, potential: PotentialImpact) -> ReportTable:
    rows = []
    for label, impact in _labelled_impacts(t, potential).items():
        heading = label if impact.price is None else f"{label}: {price_words(t, impact.price)}"
        amounts = [*impact.per_patient_cumulative, impact.average_per_patient]
        rows.append(ReportRow([heading, *map(t.number, amounts)]))
    caption = t("potential.caption.per_patient", name=strategy, unit=t.unit)
    return ReportTable(caption, ["", *_years(t), t("potential.fifth")], rows)


def _annual_table(t: Language, strategy: str, potential: PotentialImpact) -> ReportTable:
    impacts = _labelled_impacts(t, potential)
    largest = max(abs(impact.annual).max() for impact in impacts.values())
    if largest >= MILLION:
        scale, decimals, unit = MILLION, 1, t("budget.millions", unit=t.unit)
    else:
        scale, decimals, unit = 1, 0, t.unit
    rows = []
    for label, impact in impacts.items():
        cells = [t.number(amount / scale, decimals) for amount in (*impact.annual, impact.average_annual)]
        if impact.share_treatable is not None:
            cells.append(t.percent(impact.share_treatable, 1))
        rows.append(ReportRow([label, *cells]))
    header = ["", *_years(t), t("potential.average")]
    note = ""
    if potential.threshold is not None:
        header.append(t("potential.treatable"))
        note = t("potential.treatable_note", threshold=potential.threshold)
    return ReportTable(t("potential.caption.annual", name=strategy, unit=unit), header, rows, note)


def _draw(t: Language, potential: PotentialImpact) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    figure, axes = style.new_figure(t)
    years = range(1, YEARS + 1)
    for i, (label, impact) in enumerate(_labelled_impacts(t, potential).items()):
        look = style.line(i) | style.point(i)
        axes.plot(years, impact.per_patient_cumulative, label=label, **look)
    axes.axhline(0, color=style.GREY, linewidth=0.8)
    axes.set(xticks=years, xlabel=t("potential.axis.year"), ylabel=t("potential.axis.cost", unit=t.unit))
    if potential.prices:
        figure.legend(loc="outside lower center", ncols=2)
    return figure
