"""The shapes that value and price share: tables and JSON keys by measure of health and by threshold."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any, Literal

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.json_keys import threshold_key
from societal_lib.features.base_case.tables import icer_in_words
from societal_lib.features.icer.comparison import CostAndRatios, Goal, goals_of, health_measures
from societal_lib.output.document import ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language

JsonEntries = Iterator[tuple[tuple[str, ...], Any]]  # values for the JSON, each after the keys that lead to it
UNIT_KEYS = {"life_years": "life_year", "qalys": "qaly", "evlys": "evly"}


def nested(entries: JsonEntries) -> dict[str, Any]:
    """The entries as dictionaries within dictionaries."""
    whole: dict[str, Any] = {}
    for keys, value in entries:
        block = whole
        for key in keys[:-1]:
            block = block.setdefault(key, {})
        block[keys[-1]] = value
    return whole


def by_goal(outcome: Outcome, strategy: str, figures: Mapping[Goal, Any]) -> dict[str, dict[str, Any]]:
    """A strategy's figures for the JSON, under "qaly" and "evly" and then under each threshold."""
    keys: dict[str, dict[str, Any]] = {UNIT_KEYS[effect]: {} for effect in health_measures(outcome)}
    for goal in goals_of(outcome, strategy, outcome.inputs.thresholds):
        keys[UNIT_KEYS[goal.effect]][threshold_key(goal.threshold)] = figures[goal]
    return keys


def ratio_keys(compared: CostAndRatios) -> dict[str, Any]:
    cost_per = {UNIT_KEYS[effect]: cost.icer for effect, cost in compared.cost_per.items()}
    return {"extra_cost": compared.extra_cost, "cost_per": cost_per}


def section_of(title: str, blocks: Iterable[ReportBlock]) -> list[Section]:
    """One section, or none where there is nothing to put in it."""
    content = list(blocks)
    return [Section(title, content)] if content else []


def ratio_table(outcome: Outcome, t: Language, caption: str, cases: Iterable[tuple[str, CostAndRatios]]) -> ReportTable:
    """A row for each labelled case, with its extra cost and its ICERs."""
    rows = []
    for label, compared in cases:
        ratios = [icer_in_words(t, cost) for cost in compared.cost_per.values()]
        rows.append(ReportRow([label, t.number(compared.extra_cost), *ratios]))
    units = [t(f"price.cost_per.{effect}") for effect in health_measures(outcome)]
    return ReportTable(caption, ["", t("effect.extra_cost"), *units], rows)


def goal_rows(
    outcome: Outcome, t: Language, strategy: str, cells: Mapping[Goal, str], style: Literal["", "sub"] = ""
) -> list[ReportRow]:
    """A row per QALY and one per evLY, with a cell for each threshold."""
    rows = []
    for effect in health_measures(outcome):
        goals = [Goal(strategy, effect, threshold) for threshold in outcome.inputs.thresholds]
        rows.append(ReportRow([t(f"price.per.{effect}"), *(cells[goal] for goal in goals)], style))
    return rows


def threshold_table(outcome: Outcome, t: Language, caption: str, rows: list[ReportRow], note: str = "") -> ReportTable:
    """A table with a column for each threshold."""
    header = [t("price.threshold"), *map(t.money, outcome.inputs.thresholds)]
    return ReportTable(caption, header, rows, note)
