"""The section on shortfall, with its place among the conditions of the Institute's earlier reviews."""

from functools import partial
from typing import TYPE_CHECKING, Literal

from societal_lib.core.decision.shortfall import Shortfall
from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.value.shortfall import (
    Ranking,
    cohort_shortfall,
    rank_among_reviews,
    subgroup_shortfalls,
)
from societal_lib.output.document import Figure, Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language
from societal_lib.readers import shipped

if TYPE_CHECKING:
    import matplotlib.figure


def shortfall(outcome: Outcome, t: Language) -> list[Section]:
    cohort = cohort_shortfall(outcome)
    if cohort is None:
        return []
    ranking = rank_among_reviews(cohort, t("shortfall.this"), t.code)
    rank = t(
        "shortfall.rank",
        unit=t(f"effect.measure.{ranking.measure}s"),
        count=len(ranking.earlier),
        absolute=ranking.absolute_exceeds,
        proportional=ranking.proportional_exceeds,
    )
    blocks: list[ReportBlock] = [
        _table(outcome, t, cohort),
        Paragraph(rank),
        Figure(t("shortfall.figure"), t("shortfall.figure_alt"), partial(_draw, t, ranking)),
    ]
    return [Section(t("shortfall.title"), blocks)]


def _table(outcome: Outcome, t: Language, cohort: Shortfall) -> ReportTable:
    measures = list(cohort.expected)
    rows = [
        ReportRow([t("shortfall.population"), *(t.number(cohort.expected[measure], 2) for measure in measures)]),
        ReportRow([t("shortfall.patients"), *(t.number(cohort.patients, 2) for _ in measures)]),
        *_shortfall_rows(t, cohort, "total"),
    ]
    for name, subgroup in subgroup_shortfalls(outcome).items():
        rows.append(ReportRow([name], "total"))
        rows += _shortfall_rows(t, subgroup, "sub")
    header = ["", *(t(f"effect.measure.{measure}s") for measure in measures)]
    return ReportTable(t("shortfall.caption", name=outcome.comparator), header, rows, _sources(outcome, t))


def _shortfall_rows(t: Language, group: Shortfall, style: Literal["total", "sub"]) -> list[ReportRow]:
    absolute = [t.number(group.absolute(measure), 2) for measure in group.expected]
    proportional = [t.percent(group.proportional(measure), 1) for measure in group.expected]
    return [
        ReportRow([t("shortfall.absolute"), *absolute], style),
        ReportRow([t("shortfall.proportional"), *proportional], style),
    ]


def _sources(outcome: Outcome, t: Language) -> str:
    inputs = outcome.groups[0].inputs
    sources = {}
    for table in ("life_table", "utility_norms"):
        choice = inputs.reference.shipped_choice(table)
        if choice:
            sources[table] = shipped.source(choice.table, t.code)
        else:
            sources[table] = getattr(inputs.reference, table).source or t("shortfall.own_table")
    return t("shortfall.note", **sources)


def _draw(t: Language, ranking: Ranking) -> "matplotlib.figure.Figure":
    from societal_lib.output import style

    conditions = ranking.in_order
    positions = range(len(conditions))
    place = conditions.index(ranking.this)
    unit = t(f"effect.measure.{ranking.measure}s")
    figure, (left, right) = style.new_figure(t, 1, 2, (7.0, 7.0), sharey=True)
    for axes, kind in ((left, "absolute"), (right, "proportional")):
        bars = axes.barh(positions, [getattr(condition, kind) for condition in conditions], color="0.75")
        bars[place].set_color(style.COLOURS[0])
        axes.axvline(getattr(ranking.this, kind), color=style.COLOURS[0], linewidth=0.8, linestyle=":")
        axes.set_xlabel(t(f"shortfall.axis.{kind}", unit=unit))
        axes.grid(axis="y", visible=False)
        axes.margins(y=0.01)
    right.xaxis.set_major_formatter(style.percent_ticks(t))
    right.tick_params(left=False)
    left.set_yticks(positions, [condition.name for condition in conditions], fontsize=8)
    left.get_yticklabels()[place].set_fontweight("bold")
    return figure
