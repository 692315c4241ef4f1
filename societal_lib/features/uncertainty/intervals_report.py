"""The results across the draws: tables of means and intervals, and the histogram of the productivity loss."""

from dataclasses import replace

from societal_lib.core.decision.probabilistic import Interval, interval
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.amounts import (
    MeasurePart,
    headline_names,
    main_measures,
    measures_in,
    strategies_of_interest,
)
from societal_lib.features.base_case.labels import count_label, decimals, measure_label, measure_phrase
from societal_lib.features.base_case.productivity import loss_sources
from societal_lib.features.base_case.tables import Line, category_lines, health_lines, line_of, subject
from societal_lib.features.budget.report import year_labels
from societal_lib.features.uncertainty.decision import chance_lower
from societal_lib.features.uncertainty.draws import drawn, drawn_parameters, draws
from societal_lib.features.uncertainty.fixed_traces import fixed_traces, what_is_fixed
from societal_lib.features.uncertainty.intervals import budget_intervals, interval_of_result
from societal_lib.features.uncertainty.spread import histogram, with_interval
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language
from societal_lib.schema.measures import LOSS, LOSS_FOR_ALL, PAYER, PRODUCTIVITY, Measure


def intervals(outcome: Outcome, t: Language) -> list[Section]:
    """The main results, those of the subgroups, and the budget impact."""
    results = drawn(outcome)
    if results is None:
        return []
    lead = t("psa.lead", draws=outcome.psa, seed=outcome.seed, names=drawn_parameters(outcome.uncertain))
    blocks: list[ReportBlock] = [Paragraph(lead, "note")]
    if fixed_traces(outcome):
        blocks.append(Paragraph(t("psa.fixed.intervals", what=what_is_fixed(outcome, t)), "note"))
    blocks += _tables(outcome, t, results.totals, _lines(outcome, t, detail=False))
    if outcome.totals.has(LOSS):
        for strategy in strategies_of_interest(outcome):
            blocks += _productivity(outcome, t, results.totals, strategy)
    if results.subgroups:
        blocks.append(_subgroups(outcome, t, results.subgroups))
    if results.budget:
        blocks.append(_budget(outcome, t))
    return [Section(t("psa.title"), blocks)]


def every_interval(outcome: Outcome, t: Language) -> list[Section]:
    """Each component too, and the main measures without discounting."""
    totals = draws(outcome)
    if totals is None:
        return []
    lines = _lines(outcome, t, detail=True)
    undiscounted = []
    for line in lines:
        if line.measure in main_measures(outcome) and not line.component:
            undiscounted.append(replace(line, label=t("psa.undiscounted", what=line.label), discounted=False))
    return [Section(t("psa.detail"), _tables(outcome, t, totals, lines + undiscounted), detail=True)]


def _lines(outcome: Outcome, t: Language, detail: bool) -> list[Line]:
    """Productivity first, as the guideline's subject; then health, the other costs, and the perspectives' totals."""
    lines = []
    for measure in outcome.measures:
        if measure.name in PRODUCTIVITY and (detail or measure.headline):
            lines += _productivity_lines(outcome, t, measure, detail)
    lines += health_lines(outcome, t)
    for measure in measures_in(outcome, "money"):
        if measure.name not in PRODUCTIVITY:
            lines += _cost_lines(outcome, t, measure, detail)
    lines += [line_of(t, view.cost) for view in outcome.views if view.perspective is not PAYER]
    return lines


def _productivity_lines(outcome: Outcome, t: Language, measure: Measure, detail: bool) -> list[Line]:
    whole = line_of(t, measure.name)
    lines = [whole]
    if not detail:
        return lines
    for source in loss_sources(outcome):
        part = replace(whole, label=t(f"loss.row.{source}"), component=source, style="sub")
        lines.append(part)
        if source == "illness":
            lines += [replace(part, label=t("psa.in_state", state=state), state=state) for state in outcome.states]
    return lines


def _cost_lines(outcome: Outcome, t: Language, measure: Measure, detail: bool) -> list[Line]:
    """A cost's total, and in detail its categories. What is known only against the comparator goes part by part."""
    if not measure.relative:
        lines = [line_of(t, measure.name)]
        if detail and measure.has_categories:
            lines += category_lines(outcome, measure.name)
        return lines
    lines = []
    for component in outcome.totals.components(measure.name):
        key = f"psa.{measure.name}.{component}"
        lines.append(Line(t(key) if t.knows(key) else count_label(t, measure, component), measure.name, component))
    return lines


def _tables(outcome: Outcome, t: Language, totals: Totals, lines: list[Line]) -> list[ReportBlock]:
    """The interventions' increments, and then each strategy's totals."""
    header = ["", t("spread.base_case"), *_interval_header(t)]
    increments = []
    for strategy in outcome.interventions:
        increments.append(ReportRow([subject(outcome, t, strategy)], "total"))
        for line in lines:
            base_case = line.part.increment(outcome.totals, strategy).item()
            increments.append(_row(t, line, base_case, interval(line.part.increment(totals, strategy))))
    strategies = []
    for strategy in [*outcome.interventions, outcome.comparator]:
        strategies.append(ReportRow([strategy], "total"))
        for line in lines:
            base_case = line.part.total(outcome.totals, strategy).item()
            strategies.append(_row(t, line, base_case, interval(line.part.total(totals, strategy))))
    tables: list[ReportBlock] = []
    if increments:
        tables.append(ReportTable(t("psa.caption.increments", unit=t.unit), header, increments))
    tables.append(ReportTable(t("psa.caption.totals", unit=t.unit), header, strategies))
    return tables


def _row(t: Language, line: Line, base_case: float, spread: Interval) -> ReportRow:
    return ReportRow(
        [line.label, t.number(base_case, line.digits), *_interval_cells(t, spread, line.digits)], line.style
    )


def _interval_header(t: Language) -> list[str]:
    return [t("spread.mean"), t("psa.low"), t("psa.high")]


def _interval_cells(t: Language, spread: Interval, digits: int = 0) -> list[str]:
    return [t.number(figure, digits) for figure in (spread["mean"], spread["low"], spread["high"])]


def _productivity(outcome: Outcome, t: Language, totals: Totals, strategy: str) -> list[ReportBlock]:
    """How sure the saving is, what it comes to for all the patients, and its histogram."""
    blocks: list[ReportBlock] = []
    kind = "extra" if outcome.interventions else "total"
    if outcome.interventions:
        share = chance_lower(totals, strategy, LOSS)
        blocks.append(Paragraph(t("psa.less", name=strategy, other=outcome.comparator, share=share)))
    if totals.has(LOSS_FOR_ALL):
        blocks.append(Paragraph(t(f"psa.society.{kind}", **interval_of_result(totals, LOSS_FOR_ALL, strategy))))
    who = subject(outcome, t, strategy)
    what = measure_phrase(t, f"one_way.{kind}", LOSS, unit=t.unit)
    blocks.append(histogram(t, {who: MeasurePart(LOSS).result(totals, strategy)}, what, t("psa.histogram", who=who)))
    return blocks


def _subgroups(outcome: Outcome, t: Language, subgroups: dict[str, Totals]) -> ReportTable:
    names = headline_names(outcome)
    rows = []
    for strategy in strategies_of_interest(outcome):
        rows.append(ReportRow([subject(outcome, t, strategy)], "total"))
        for subgroup, totals in subgroups.items():
            cells = [with_interval(t, interval_of_result(totals, name, strategy), decimals(name)) for name in names]
            rows.append(ReportRow([subgroup, *cells], "sub"))
    header = [t("effect.subgroup"), *(measure_label(t, name) for name in names)]
    note = t("spread.increments") if outcome.interventions else ""
    return ReportTable(t("psa.caption.subgroups", unit=t.unit), header, rows, note)


def _budget(outcome: Outcome, t: Language) -> ReportTable:
    rows = []
    for perspective, budget in budget_intervals(outcome).items():
        rows.append(ReportRow([measure_phrase(t, "budget.impact", perspective.cost)], "total"))
        labels = year_labels(t, len(budget.impact))
        for label, spread in zip(labels, [*budget.impact, budget.cumulative[-1]], strict=True):
            rows.append(ReportRow([label, *_interval_cells(t, spread)], "sub"))
    return ReportTable(t("psa.caption.budget", unit=t.unit), ["", *_interval_header(t)], rows)
