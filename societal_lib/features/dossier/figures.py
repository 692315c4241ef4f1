"""A dossier's figures: where the cohort is, and when and why productivity is lost.

`style` imports matplotlib, which is slow to load, so each drawing imports it only when it is drawn.
"""

import math
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.productivity import loss_sources
from societal_lib.output.document import Figure, ReportBlock, Section
from societal_lib.output.language import Language
from societal_lib.schema.measures import LOSS

if TYPE_CHECKING:
    import matplotlib.figure

_MAX_PANELS = 6  # strategies in one figure
_MAX_LINES = 7  # more states than these cannot be told apart, and are drawn as living and dead


def figures(outcome: Outcome, t: Language) -> list[Section]:
    """The cohort, then the loss by year, then the loss by source."""
    strategies = outcome.strategies
    batches = [strategies[i : i + _MAX_PANELS] for i in range(0, len(strategies), _MAX_PANELS)]
    drawings = [("cohort", partial(_draw_cohort, outcome, t, batch)) for batch in batches]
    if outcome.totals.has(LOSS):
        drawings += [("by_year", partial(_draw_loss_by_year, outcome, t, batch)) for batch in batches]
        drawings.append(("by_source", partial(_draw_loss_by_source, outcome, t)))
    blocks: list[ReportBlock] = []
    for name, draw in drawings:
        blocks.append(Figure(t(f"dossier.caption.{name}"), t(f"dossier.alt.{name}"), draw))
    return [Section(t("dossier.figures"), blocks, detail=True)]


def _draw_cohort(outcome: Outcome, t: Language, strategies: list[str]) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    runs = [run for _, run in outcome.runs]
    time = _common_time(outcome, strategies)
    dead = _mean_of_subgroups(outcome, time, [run.dead_in_population for run in runs])
    figure, panels = _panels(t, strategies, t("dossier.figure.years"), t("dossier.figure.share"))
    for axes, strategy in zip(panels, strategies, strict=True):
        for i, (title, states) in enumerate(_states_by_line(outcome, t).items()):
            share = _mean_of_subgroups(outcome, time, [run.traces[strategy].share(states) for run in runs])
            axes.plot(time, share, label=style.label(title), **style.line(i))
        axes.plot(time, dead, color=style.GREY, linestyle="-", linewidth=0.9, label=t("dossier.figure.population"))
        axes.set(xlim=(0, time[-1]), ylim=(0, 1.02))
        axes.yaxis.set_major_formatter(style.percent_ticks(t))
    _add_legend(figure, panels[0])
    return figure


def _common_time(outcome: Outcome, strategies: list[str]) -> Array:
    """The years of the longest subgroup's horizon if every cohort has died out, and otherwise of the shortest."""
    times = [run.timeline.time for _, run in outcome.runs]
    for _, run in outcome.runs:
        if any(np.ravel(run.traces[strategy].deceased)[-1] <= 0.99 for strategy in strategies):
            return min(times, key=lambda time: time[-1])
    return max(times, key=lambda time: time[-1])


def _mean_of_subgroups(outcome: Outcome, time: Array, curves: list[Array]) -> Array:
    """One line to draw from a curve for each subgroup, whose cycles may differ."""
    lines = []
    for (_, run), curve in zip(outcome.runs, curves, strict=True):
        lines.append(np.interp(time, run.timeline.time, curve.ravel()))
    return np.asarray(np.average(lines, axis=0, weights=[group.share for group, _ in outcome.runs]))


def _states_by_line(outcome: Outcome, t: Language) -> dict[str, list[str]]:
    """Sub-states are drawn together as their parent."""
    states: dict[str, list[str]] = {}
    for state, parent in outcome.inputs.parent.items():
        states.setdefault(parent, []).append(state)
    if len(states) > _MAX_LINES:
        return {t("dossier.figure.living"): outcome.inputs.living, t("dossier.figure.dead"): outcome.analysis.dead}
    return states


def _draw_loss_by_year(outcome: Outcome, t: Language, strategies: list[str]) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    figure, panels = _panels(t, strategies, t("dossier.figure.year"), t("dossier.figure.loss", unit=t.unit))
    for axes, strategy in zip(panels, strategies, strict=True):
        for i, source in enumerate(loss_sources(outcome)):
            loss = outcome.by_year(LOSS, strategy, source)
            marker = "o" if len(loss) < 6 else None
            axes.plot(np.arange(len(loss)) + 1, loss, label=t(f"loss.row.{source}"), marker=marker, **style.line(i))
        axes.axhline(0, color=style.GREY, linewidth=0.8)
        axes.locator_params("x", integer=True)
    _add_legend(figure, panels[0])
    return figure


def _draw_loss_by_source(outcome: Outcome, t: Language) -> "matplotlib.figure.Figure":
    """Stacked bars, with losses to the right of 0 and gains to the left."""
    from societal_lib.output import style

    strategies = outcome.strategies
    positions = range(len(strategies))
    figure, axes = style.new_figure(t, size=(7, 1.5 + 0.45 * len(strategies)))
    losses = np.zeros(len(strategies))
    gains = np.zeros(len(strategies))
    for i, source in enumerate(loss_sources(outcome)):
        amounts = np.array([outcome.total(LOSS, strategy, source) for strategy in strategies])
        starts = np.where(amounts < 0, gains, losses)
        axes.barh(positions, amounts, 0.6, starts, label=t(f"loss.row.{source}"), **style.area(i))
        losses += np.maximum(amounts, 0)
        gains += np.minimum(amounts, 0)
    axes.set_yticks(positions, [style.label(strategy, 24) for strategy in strategies])
    axes.set_xlabel(t("dossier.figure.loss", unit=t.unit))
    axes.grid(False, axis="y")
    axes.use_sticky_edges = False
    axes.invert_yaxis()
    _add_legend(figure, axes)
    return figure


def _panels(t: Language, titles: list[str], x_label: str, y_label: str) -> tuple["matplotlib.figure.Figure", list[Any]]:
    """A figure with a panel for each title, two in a row."""
    from societal_lib.output import style

    rows = math.ceil(len(titles) / 2)
    columns = min(2, len(titles))
    figure, grid = style.new_figure(t, rows, columns, (7, 1.2 + 2.4 * rows), sharey=True, squeeze=False)
    panels = list(grid.flat[: len(titles)])
    for spare in grid.flat[len(titles) :]:
        spare.remove()
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(style.label(title), fontsize=10)
        axes.set_xlabel(x_label)
    for axes in grid[:, 0]:
        axes.set_ylabel(y_label)
    return figure, panels


def _add_legend(figure: Any, axes: Any) -> None:
    """Below the panels, on one line if it fits."""
    handles, labels = axes.get_legend_handles_labels()
    if sum(len(label) + 8 for label in labels) < 100:
        columns = len(labels)
    elif len(labels) == 4 or max(len(label) for label in labels) > 32:
        columns = 2
    else:
        columns = 3
    figure.legend(handles, labels, loc="outside lower center", ncols=columns, frameon=False, fontsize=9)
