"""Costs against health: totals, ICERs and the frontier, with the perspectives side by side."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from societal_lib.core.decision.frontier import Place
from societal_lib.engine.outcome import Outcome, View
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.amounts import MeasurePart, guideline_views, headline_names, strategies_of_interest
from societal_lib.features.base_case.comparison import against_comparator, efficiency_frontier, thresholds
from societal_lib.features.base_case.labels import decimals, measure_label, perspective_label
from societal_lib.features.base_case.tables import (
    Line,
    by_strategy,
    category_lines,
    health_lines,
    icer_in_words,
    line_of,
    subject,
)
from societal_lib.output.document import Figure, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language
from societal_lib.schema.measures import LOSS, PAYER, costs_of

if TYPE_CHECKING:
    import matplotlib.figure


def cost_effectiveness(outcome: Outcome, t: Language) -> list[Section]:
    """The discounted totals, and each intervention against the comparator."""
    blocks: list[ReportBlock] = [_totals(outcome, t, discounted=True)]
    if not outcome.views:
        return [Section(t("effect.health"), blocks, detail=outcome.totals.has(LOSS))]
    if outcome.interventions:
        blocks.append(comparison_table(outcome, t, guideline_views(outcome)))
    return [Section(t("effect.title"), blocks)]


def undiscounted(outcome: Outcome, t: Language) -> list[Section]:
    """The totals without discounting. ICER's reference case, which has evLYs, wants them beside the others."""
    if not outcome.views:
        return []
    table = _totals(outcome, t, discounted=False)
    return [Section(t("effect.undiscounted"), [table], detail=not outcome.totals.has("evlys"))]


def _totals(outcome: Outcome, t: Language, discounted: bool) -> ReportTable:
    lines = health_lines(outcome, t) + _cost_lines(outcome, t)
    caption = t("effect.caption.discounted" if discounted else "effect.caption.undiscounted", unit=t.unit)
    return by_strategy(outcome, t, caption, [replace(line, discounted=discounted) for line in lines])


def _cost_lines(outcome: Outcome, t: Language) -> list[Line]:
    """The payer's cost by category. Then, for each wider perspective, what it adds and its total."""
    lines = []
    if outcome.totals.has(PAYER.cost):
        lines += [line_of(t, PAYER.cost, "total"), *category_lines(outcome, PAYER.cost)]
    listed = costs_of(PAYER)
    for view in guideline_views(outcome):
        if view.perspective is PAYER:
            continue
        for measure in costs_of(view.perspective):
            if measure in outcome.measures and measure not in listed:
                lines.append(line_of(t, measure.name))
                listed.append(measure)
        lines.append(line_of(t, view.cost, "total"))
    return lines


def comparison_table(outcome: Outcome, t: Language, views: list[View]) -> ReportTable:
    """Each intervention against the comparator, with a column for each of these perspectives."""
    rows = []
    for strategy in outcome.interventions:
        comparisons = [against_comparator(outcome, outcome.totals, strategy, view) for view in views]
        extra_costs = [t.number(comparison.extra_cost) for comparison in comparisons]
        extra_effects = [t.number(comparison.extra_effect, decimals(outcome.effect)) for comparison in comparisons]
        icers = [icer_in_words(t, comparison) for comparison in comparisons]
        rows += [
            ReportRow([subject(outcome, t, strategy)], "total"),
            ReportRow([t("effect.extra_cost"), *extra_costs], "sub"),
            ReportRow([t(f"effect.extra.{outcome.effect}"), *extra_effects], "sub"),
            ReportRow([t(f"effect.per.{outcome.effect}"), *icers], "sub"),
        ]
        for threshold in thresholds(outcome):
            benefits = [t.number(comparison.net_benefit[threshold]) for comparison in comparisons]
            rows.append(ReportRow([t("effect.net_benefit", threshold=threshold), *benefits], "sub"))
    header = ["", *(perspective_label(t, view.name) for view in views)]
    note = t("caregivers.in_ratio") if any(view.counts_caregivers for view in views) else ""
    return ReportTable(t("effect.caption.against", unit=t.unit), header, rows, note)


def frontier(outcome: Outcome, t: Language) -> list[Section]:
    """The efficiency frontier, where there are more than two strategies."""
    if not outcome.views or len(outcome.strategies) < 3:
        return []
    return [Section(t("effect.frontier"), frontier_blocks(outcome, t, guideline_views(outcome)))]


def frontier_blocks(outcome: Outcome, t: Language, views: list[View]) -> list[ReportBlock]:
    """The table and the figure of the frontier, from each of these perspectives."""
    figure = Figure(t("effect.figure"), t("effect.figure_alt"), partial(_draw_frontier, outcome, t, views))
    return [_frontier_table(outcome, t, views), figure]


def _frontier_table(outcome: Outcome, t: Language, views: list[View]) -> ReportTable:
    frontiers = [efficiency_frontier(outcome, outcome.totals, view) for view in views]
    header = [t("effect.strategy")]
    cells = {place.strategy: [place.strategy] for place in frontiers[0]}  # in the first perspective's order
    for effect in dict.fromkeys(view.effect for view in views):
        header.append(measure_label(t, effect))
        for strategy, row in cells.items():
            row.append(t.number(outcome.total(effect, strategy), decimals(effect)))
    for view, places in zip(views, frontiers, strict=True):
        label = perspective_label(t, view.name)
        header += [t("effect.column.cost", view=label), t("effect.column.icer", view=label)]
        for place in places:
            cells[place.strategy] += [t.number(place.cost), _standing(t, place)]
    rows = [ReportRow(row) for row in cells.values()]
    caption = "effect.caption.frontier" if views[0].perspective is PAYER else "government.frontier"
    return ReportTable(t(caption, unit=t.unit), header, rows, t("effect.frontier_note"))


def _standing(t: Language, place: Place) -> str:
    """A strategy's ICER on the frontier, or why it has none."""
    if place.status != "frontier":
        return t(f"effect.status.{place.status}")
    if place.icer is None:
        return t("effect.status.cheapest")
    return t.number(place.icer)


def _draw_frontier(outcome: Outcome, t: Language, views: list[View]) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    figure, panels = style.new_figure(t, 1, len(views))
    for axes, view in zip(np.atleast_1d(panels), views, strict=True):
        places = {place.strategy: place for place in efficiency_frontier(outcome, outcome.totals, view)}
        efficient = [place for place in places.values() if place.status == "frontier"]
        health = [place.effect for place in efficient]
        costs = [place.cost for place in efficient]
        axes.plot(health, costs, color="0.45", linewidth=1, zorder=1)
        for number, strategy in enumerate(outcome.strategies):
            place = places[strategy]
            axes.scatter(place.effect, place.cost, s=55, label=style.label(strategy), zorder=2, **style.point(number))
        axes.set(title=perspective_label(t, view.name))
        axes.set(xlabel=measure_label(t, view.effect), ylabel=t("effect.axis", unit=t.unit))
        axes.margins(0.12)
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=min(4, len(places)))
    return figure


def by_year(outcome: Outcome, t: Language) -> list[Section]:
    """Each strategy's headline measures in each year, undiscounted."""
    if not outcome.views:
        return []
    names = [measure.name for measure in outcome.measures if measure.headline]
    header = [t("effect.year"), *(measure_label(t, name) for name in names)]
    tables: list[ReportBlock] = []
    for strategy in outcome.strategies:
        columns = []
        for name in names:
            yearly = MeasurePart(name, discounted=False).by_year(outcome, strategy)
            columns.append([t.number(amount, decimals(name)) for amount in yearly])
        rows = [ReportRow([str(year), *cells]) for year, cells in enumerate(zip(*columns, strict=True), 1)]
        tables.append(ReportTable(t("effect.caption.by_year", name=strategy, unit=t.unit), header, rows))
    return [Section(t("effect.by_year"), tables, detail=True)]


def subgroups(outcome: Outcome, t: Language) -> list[Section]:
    """Each subgroup's results, and their weighted average."""
    if not outcome.subgroups:
        return []
    header = [t("effect.subgroup"), t("effect.share"), *(measure_label(t, name) for name in headline_names(outcome))]
    note = ""
    if outcome.interventions:
        header += [t("effect.column.icer", view=perspective_label(t, view.name)) for view in outcome.views]
        note = t("spread.increments")
    tables: list[ReportBlock] = []
    for strategy in strategies_of_interest(outcome):
        rows = []
        for group in outcome.groups:
            cells = _subgroup_cells(outcome, t, outcome.subgroups[group.name], strategy)
            rows.append(ReportRow([group.name, t.percent(group.share), *cells]))
        cells = _subgroup_cells(outcome, t, outcome.totals, strategy)
        rows.append(ReportRow([t("effect.all"), t.percent(1.0), *cells], "total"))
        caption = t("effect.caption.subgroups", who=subject(outcome, t, strategy), unit=t.unit)
        tables.append(ReportTable(caption, header, rows, note))
    return [Section(t("effect.subgroups"), tables)]


def _subgroup_cells(outcome: Outcome, t: Language, totals: Totals, strategy: str) -> list[str]:
    cells = []
    for name in headline_names(outcome):
        cells.append(t.number(MeasurePart(name).result(totals, strategy).item(), decimals(name)))
    if outcome.interventions:
        for view in outcome.views:
            cells.append(icer_in_words(t, against_comparator(outcome, totals, strategy, view)))
    return cells
