"""How certain the decision is: the plane, the acceptability curves and the value of perfect information."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from societal_lib.engine.outcome import Outcome, View
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.comparison import thresholds
from societal_lib.features.base_case.labels import perspective_label
from societal_lib.features.base_case.tables import icer_in_words, subject
from societal_lib.features.uncertainty.decision import DrawnComparison, comparisons, curves
from societal_lib.features.uncertainty.draws import draws
from societal_lib.features.uncertainty.fixed_traces import with_remark
from societal_lib.features.uncertainty.one_way import main_threshold
from societal_lib.features.uncertainty.spread import with_interval
from societal_lib.output.document import Figure, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language

if TYPE_CHECKING:
    import matplotlib.figure

MAX_POINTS = 1_000  # of one strategy on the plane


def acceptability(outcome: Outcome, t: Language) -> list[Section]:
    totals = draws(outcome)
    if totals is None or not curves(outcome):
        return []
    blocks: list[ReportBlock] = [_against_comparator(outcome, t)]
    if thresholds(outcome):
        blocks.append(_choice(outcome, t))
    figures = {
        "plane": partial(_draw_plane, outcome, t, totals),
        "curves": partial(_draw_curves, outcome, t),
        "information": partial(_draw_information, outcome, t),
    }
    for name, draw in figures.items():
        caption = t(f"psa.figure.{name}", other=outcome.comparator, points=min(totals.draws, MAX_POINTS))
        if name == "curves":
            caption = with_remark(caption, outcome, t)
        blocks.append(Figure(caption, t(f"psa.alt.{name}"), draw))
    return [Section(t("psa.decision"), blocks)]


def _against_comparator(outcome: Outcome, t: Language) -> ReportTable:
    labels = [t(f"effect.per.{outcome.effect}"), t("psa.dominant"), t("psa.dominated")]
    for threshold in thresholds(outcome):
        labels += [t("effect.net_benefit", threshold=threshold), t("psa.cost_effective", threshold=threshold)]
    rows = []
    for strategy, by_view in comparisons(outcome).items():
        rows.append(ReportRow([subject(outcome, t, strategy)], "total"))
        columns = [_column(outcome, t, comparison) for comparison in by_view.values()]
        rows += [ReportRow(list(cells), "sub") for cells in zip(labels, *columns, strict=True)]
    header = ["", *(perspective_label(t, view.name) for view in outcome.views)]
    return ReportTable(
        t("psa.caption.against", unit=t.unit), header, rows, with_remark(t("psa.against_note"), outcome, t)
    )


def _column(outcome: Outcome, t: Language, comparison: DrawnComparison) -> list[str]:
    cells = [
        icer_in_words(t, comparison.of_means),
        t.percent(comparison.dominant, 1),
        t.percent(comparison.dominated, 1),
    ]
    for threshold in thresholds(outcome):
        cells.append(with_interval(t, comparison.net_benefit[threshold]))
        cells.append(t.percent(comparison.cost_effective[threshold], 1))
    return cells


def _choice(outcome: Outcome, t: Language) -> ReportTable:
    """The choice among all strategies at the analysis's own thresholds."""
    rows = []
    for view, curve in curves(outcome).items():
        for decision in curve:
            if decision.threshold in thresholds(outcome):
                label = t("psa.at", view=perspective_label(t, view.name), threshold=decision.threshold)
                chances = [t.percent(chance, 1) for chance in decision.probability.values()]
                rows.append(ReportRow([label, decision.best, *chances, t.number(decision.evpi)]))
    header = ["", t("psa.best"), *(t("psa.chance", name=name) for name in outcome.strategies), t("psa.evpi")]
    note = with_remark(t("psa.choice_note"), outcome, t)
    return ReportTable(t("psa.caption.choice", unit=t.unit), header, rows, note, text_columns=2)


def _panels(
    outcome: Outcome, t: Language, vertical: str, is_stacked: bool = False, **options: Any
) -> tuple["matplotlib.figure.Figure", dict[View, Any]]:
    """A figure with a panel for each perspective. They share the label of the `vertical` axis."""
    from societal_lib.output import style

    count = len(outcome.views)
    if is_stacked:
        figure, all_axes = style.new_figure(t, count, 1, (7.0, 2.1 * count), **options)
    else:
        figure, all_axes = style.new_figure(t, 1, count, **options)
    panels = dict(zip(outcome.views, np.atleast_1d(all_axes), strict=True))
    for view, axes in panels.items():
        axes.set(title=perspective_label(t, view.name))
    panels[outcome.views[count // 2 if is_stacked else 0]].set(ylabel=vertical)
    return figure, panels


def _draw_plane(outcome: Outcome, t: Language, totals: Totals) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    figure, panels = _panels(outcome, t, t("psa.axis.cost", unit=t.unit), size=(7.0, 4.2), sharex=True, sharey=True)
    threshold = main_threshold(outcome)
    for view, axes in panels.items():
        for strategy in outcome.interventions:
            look = style.point(outcome.strategies.index(strategy))
            effects = totals.increment(view.effect, strategy)[:MAX_POINTS]
            costs = totals.increment(view.cost, strategy)[:MAX_POINTS]
            axes.scatter(effects, costs, s=7, alpha=0.35, linewidths=0, **look)
            mean = comparisons(outcome)[strategy][view].of_means
            label = style.label(strategy)
            axes.scatter(mean.extra_effect, mean.extra_cost, s=60, edgecolors="black", label=label, zorder=3, **look)
        axes.axhline(0, color=style.GREY, linewidth=0.8, linestyle="-")
        axes.axvline(0, color=style.GREY, linewidth=0.8, linestyle="-")
        if threshold:
            label = t("psa.threshold_line", threshold=threshold)
            axes.axline((0, 0), slope=threshold, color=style.INK, linewidth=1, linestyle="--", label=label)
        axes.set(xlabel=t(f"effect.extra.{outcome.effect}"))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw_curves(outcome: Outcome, t: Language) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    is_stacked = len(outcome.views) > 2  # side by side, three axes of thresholds would run into each other
    figure, panels = _panels(outcome, t, t("psa.axis.chance"), is_stacked, sharey=True)
    for view, axes in panels.items():
        curve = curves(outcome)[view]
        levels = [decision.threshold for decision in curve]
        for number, strategy in enumerate(outcome.strategies):
            chances = [decision.probability[strategy] for decision in curve]
            axes.plot(levels, chances, label=style.label(strategy), **style.line(number))
        _mark_threshold(outcome, t, axes)
        axes.set(ylim=(-0.03, 1.03))
        axes.yaxis.set_major_formatter(style.percent_ticks(t))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4, frameon=False)
    return figure


def _draw_information(outcome: Outcome, t: Language) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    figure, axes = style.new_figure(t, size=(7.0, 3.4))
    for number, (view, curve) in enumerate(curves(outcome).items()):
        levels = [decision.threshold for decision in curve]
        values = [decision.evpi for decision in curve]
        axes.plot(levels, values, label=perspective_label(t, view.name), **style.line(number))
    _mark_threshold(outcome, t, axes)
    axes.set(ylabel=t("psa.axis.evpi", unit=t.unit))
    figure.legend(loc="outside lower center", ncols=3, frameon=False)
    return figure


def _mark_threshold(outcome: Outcome, t: Language, axes: Any) -> None:
    """Label an axis of thresholds, and rule the main one."""
    axes.set(xlabel=t(f"psa.axis.{outcome.effect}", unit=t.unit))
    threshold = main_threshold(outcome)
    if threshold:
        label = t("psa.threshold_line", threshold=threshold)
        axes.axvline(threshold, color="0.3", linewidth=1, linestyle=":", label=label)
