"""How uncertainty is shown, whatever the model: an interval, a tornado as a table and a figure, and a histogram."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.distributions import Uncertain
from societal_lib.core.decision.probabilistic import Interval, interval
from societal_lib.core.decision.sensitivity import Results, Swing
from societal_lib.output.document import Figure, ReportRow, ReportTable
from societal_lib.output.language import DASH, Language

if TYPE_CHECKING:
    import matplotlib.figure
    from matplotlib.axes import Axes

MAX_BARS = 15
BINS = 40
_LETTERS = 62  # in a line across a tornado
_LINE, _BAR, _GAP = 0.17, 0.15, 0.1  # inches of a tornado's row: a line of its name, its bar, and the space above


def with_interval(t: Language, summary: Interval, digits: int = 0) -> str:
    """The mean, with its 95% interval in brackets."""
    return t(
        "spread.interval",
        mean=t.number(summary["mean"], digits),
        low=t.number(summary["low"], digits),
        high=t.number(summary["high"], digits),
    )


def rounded(t: Language, value: float, digits: int = 4) -> str:
    """A parameter's value to a few significant digits, but never rounded before its decimal point."""
    if abs(value) >= 10**digits:
        return t.number(value)
    return t.number(float(f"{value:.{digits}g}"), None)


@dataclass(frozen=True)
class Tornado:
    """The result `key` of a one-way analysis. `what` names it with its unit, and `labels` name the parameters."""

    swings: Sequence[Swing]
    key: Any
    base: float
    what: str
    digits: int = 0
    labels: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def bars(self) -> list[Swing]:
        """The parameters that move the result or break the model, the one that moves it most first."""
        widths = [self._width(swing) for swing in self.swings]
        rounding_error = 1e-9 * max([abs(self.base), *widths])
        shown = [swing for swing in self.swings if self._width(swing) > rounding_error or swing.problems]
        return sorted(shown, key=lambda swing: -float(f"{self._width(swing):.9g}"))  # equal bars keep their order

    def _width(self, swing: Swing) -> float:
        results = [self.base, *(result for result in swing.at(self.key) if result is not None)]
        return max(results) - min(results)

    def _label(self, swing: Swing) -> str:
        return self.labels.get(swing.parameter) or swing.parameter

    def table(
        self, t: Language, caption: str, beside: tuple[str, Callable[[Results], str]] | None = None
    ) -> ReportTable:
        """`beside` adds two columns: their name, and how the results at either end are worded in them."""
        header = [t(f"spread.{column}") for column in ("parameter", "low", "high", "at_low", "at_high")]
        if beside:
            header += [t("spread.beside_low", what=beside[0]), t("spread.beside_high", what=beside[0])]
        rows = []
        for swing in self.bars:
            cells = [self._label(swing), *(rounded(t, end) for end in swing.ends)]
            cells += [t.number(result, self.digits) for result in swing.at(self.key)]
            if beside:
                cells += [beside[1](results) if results else DASH for results in swing.results]
            rows.append(ReportRow(cells))
        note = t("spread.base", what=self.what, base=t.number(self.base, self.digits))
        left_out = len(self.swings) - len(self.bars)
        if left_out:
            note += " " + t("spread.idle", count=left_out)
        return ReportTable(caption, header, rows, note)

    def figure(self, t: Language, caption: str) -> Figure:
        if len(self.bars) > MAX_BARS:
            caption += " " + t("spread.widest", shown=MAX_BARS, count=len(self.bars))
        widest = self._label(self.bars[0]) if self.bars else ""
        return Figure(caption, t("spread.tornado_alt", what=self.what, first=widest), partial(self._draw, t))

    def _draw(self, t: Language) -> "matplotlib.figure.Figure":
        """Each name stands above its bar, so that the figure is narrow enough to be read on a phone."""
        from societal_lib.output import style

        bars = self.bars[:MAX_BARS]
        ranges = [t("spread.range", low=rounded(t, bar.ends[0], 3), high=rounded(t, bar.ends[1], 3)) for bar in bars]
        names = [
            style.label(self._label(bar), max(20, _LETTERS - len(ends))) for bar, ends in zip(bars, ranges, strict=True)
        ]
        rows = [_LINE * len(name.splitlines()) + _BAR + _GAP for name in names]
        tops = np.cumsum(rows) - _BAR  # of the bars
        figure, axes = style.new_figure(t, size=(5.6, 1.0 + sum(rows)))
        lengths = np.array([swing.at(self.key) for swing in bars], dtype=float).reshape(-1, 2) - self.base
        overlap = lengths[:, 0] * lengths[:, 1] > 0  # both ends on one side: each gets half the height
        heights = np.where(overlap, _BAR / 2, _BAR)
        for side, end in enumerate(("low", "high")):
            places = tops + heights / 2 + overlap * side * _BAR / 2
            axes.barh(places, lengths[:, side], heights, self.base, label=t(f"spread.{end}_value"), **style.area(side))
        axes.axvline(self.base, color=style.INK, linewidth=1, linestyle="-", label=t("spread.base_case"))
        axes.use_sticky_edges = False
        axes.margins(x=0.05)
        left, right = axes.get_xlim()
        if left < 0 < right:
            axes.axvline(0, color=style.INK, linewidth=1, linestyle=":")
        axes.set(xlabel=style.label(self.what, _LETTERS), ylim=(sum(rows) + _GAP / 2, 0))
        _name_bars(axes, tops, names, ranges)
        figure.legend(loc="outside lower center", ncols=3, frameon=False)
        return figure


def _name_bars(axes: "Axes", tops: Array, names: list[str], ranges: list[str]) -> None:
    """Inside the axes and over their lines: each name on the left, and its range on the right."""
    look: dict[str, Any] = {"va": "bottom", "bbox": {"facecolor": "white", "edgecolor": "none", "pad": 0.5}}
    places = tops - _GAP / 8
    axes.set_yticks(places, names, ha="left", **look)
    axes.tick_params(axis="y", length=0, pad=0)
    axes.yaxis.set_zorder(3)
    axes.grid(axis="y", visible=False)
    axes.spines["left"].set_visible(False)
    for top, place, ends in zip(tops, places, ranges, strict=True):
        axes.axhline(top + _BAR + _GAP / 2, color="#d0d0d0", linewidth=0.6, linestyle="-")
        axes.text(1, place, ends, transform=axes.get_yaxis_transform(), ha="right", color="#555555", **look)


def tornado_lead(t: Language, uncertain: Mapping[str, Uncertain]) -> str:
    """How to read the tornadoes, and which of their parameters are correlated."""
    sentences = [t("one_way.lead")]
    for parameter in uncertain.values():
        if len(parameter.weights) > 1:
            sentences.append(t("one_way.correlated", names=[member for member, _ in parameter.weights]))
    if len(sentences) > 1:
        sentences.append(t("one_way.correlated_alone"))
    return " ".join(dict.fromkeys(sentences))


def histogram(t: Language, series: Mapping[str, Array], what: str, caption: str) -> Figure:
    """A panel for each named array of draws, with its mean and its 95% interval. `what` names the axis."""
    return Figure(caption, t("spread.histogram_alt", what=what), partial(_draw_histogram, t, series, what))


def _draw_histogram(t: Language, series: Mapping[str, Array], what: str) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    figure, panels = style.new_figure(t, len(series), size=(7.0, 1.4 + 1.6 * len(series)), sharex=True)
    for axes, (name, values) in zip(np.atleast_1d(panels), series.items(), strict=True):
        margin = 1e-6 * abs(values).max() or 0.5  # so that draws that are all alike still have a bin
        edges = np.linspace(values.min() - margin, values.max() + margin, BINS + 1)
        axes.hist(values, edges, weights=np.full(len(values), 1 / len(values)), **style.area(0))
        summary = interval(values)
        axes.axvline(summary["mean"], label=t("spread.mean"), **style.line(0) | {"color": style.INK})
        axes.axvline(summary["low"], label=t("spread.ninety_five"), **style.line(1))
        axes.axvline(summary["high"], **style.line(1))
        axes.set(title=style.label(name, 70), ylabel=t("spread.share_of_draws"))
        axes.yaxis.set_major_formatter(style.percent_ticks(t))
    axes.set(xlabel=style.label(what, 80))
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=2, frameon=False)
    return figure
