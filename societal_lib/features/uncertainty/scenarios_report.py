"""The named scenarios beside the base case."""

from typing import Any

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case import json_keys
from societal_lib.features.base_case.amounts import MeasurePart, effects, headline_amounts, strategies_of_interest
from societal_lib.features.base_case.comparison import against_comparator
from societal_lib.features.base_case.labels import decimals, measure_label, perspective_label
from societal_lib.features.base_case.tables import icer_in_words
from societal_lib.features.uncertainty.scenarios import scenarios
from societal_lib.output.document import ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language
from societal_lib.schema.measures import MEASURES, PERSPECTIVES, Perspective

Case = tuple[str, Outcome]  # the base case or a scenario, with its label


def section(outcome: Outcome, t: Language) -> list[Section]:
    """A table for each strategy, with the cases that have it."""
    if not scenarios(outcome):
        return []
    by_strategy: dict[str, list[Case]] = {}
    for label, case in [(t("spread.base_case"), outcome), *scenarios(outcome).items()]:
        for strategy in strategies_of_interest(case):
            by_strategy.setdefault(strategy, []).append((label, case))
    tables: list[ReportBlock] = [_table(outcome, t, strategy, cases) for strategy, cases in by_strategy.items()]
    return [Section(t("scenario.title"), tables)]


def _table(outcome: Outcome, t: Language, strategy: str, cases: list[Case]) -> ReportTable:
    outcomes = [case for _, case in cases]
    has_increments = any(case.interventions for case in outcomes)
    # A column of ICERs has one unit: QALYs if any case has them. A case without them then has no ICER.
    in_one_unit = [case for case in outcomes if case.inputs.has_utilities] or outcomes
    names = _columns(outcomes, in_one_unit)
    perspectives = _perspectives(outcomes) if has_increments else []
    rows = []
    for label, case in cases:
        if case.comparator != outcome.comparator:
            label = t("scenario.other_comparator", name=label, other=case.comparator)
        cells = [_amount(t, case, strategy, name, has_increments) for name in names]
        for perspective in perspectives:
            cells.append(_icer(t, case, strategy, perspective) if case in in_one_unit else DASH)
        rows.append(ReportRow([label, *cells], "total" if case is outcome else ""))
    header = [t("scenario.scenario"), *(measure_label(t, name) for name in names)]
    header += [t("effect.column.icer", view=perspective_label(t, perspective.name)) for perspective in perspectives]
    entry = "scenario.increments" if has_increments else "scenario.totals"
    caption = t(entry, name=strategy, other=outcome.comparator, unit=t.unit)
    note = t(f"scenario.per.{in_one_unit[0].effect}") if perspectives else ""
    return ReportTable(caption, header, rows, note)


def _columns(outcomes: list[Outcome], in_one_unit: list[Outcome]) -> list[str]:
    """The headline amounts of any case, with the payer's last. Health follows, unless only those amounts matter."""
    names = []
    for measure in reversed(MEASURES):
        if any(measure.name in headline_amounts(case) for case in outcomes):
            names.append(measure.name)
    if _perspectives(outcomes) or not names:
        for case in in_one_unit:
            names += effects(case)
    return list(dict.fromkeys(names))


def _perspectives(outcomes: list[Outcome]) -> list[Perspective]:
    """Those of any case."""
    used = set()
    for case in outcomes:
        used |= {view.perspective for view in case.views}
    return [perspective for perspective in PERSPECTIVES if perspective in used]


def _amount(t: Language, case: Outcome, strategy: str, name: str, as_increment: bool) -> str:
    if not case.totals.has(name):
        return DASH
    look_up = MeasurePart(name).increment if as_increment else MeasurePart(name).total
    return t.number(look_up(case.totals, strategy).item(), decimals(name))


def _icer(t: Language, case: Outcome, strategy: str, perspective: Perspective) -> str:
    for view in case.views:
        if view.perspective is perspective:
            return icer_in_words(t, against_comparator(case, case.totals, strategy, view))
    return DASH


def data(outcome: Outcome) -> dict[str, Any]:
    by_name = {}
    for name, scenario in scenarios(outcome).items():
        by_name[name] = {"comparator": scenario.comparator} | json_keys.data(scenario)
    return {"scenarios": by_name} if by_name else {}
