"""What was run: the line under the title, and what was read from the user's files."""

from pathlib import PureWindowsPath
from typing import Any

from societal_lib.core.errors import Message, Note
from societal_lib.engine.outcome import Outcome
from societal_lib.output.document import Bullets, Section
from societal_lib.output.language import Language


def subtitle(outcome: Outcome, t: Language) -> str:
    """The guideline, horizon, counting rule, discount rates and price year."""
    costs, effects = outcome.rates
    if costs == effects:
        discounting = t("model.discount", rate=costs)
    else:
        discounting = t("model.discounts", costs=costs, effects=effects)
    facts = [
        outcome.inputs.guideline.name,
        t("model.horizon", years=outcome.horizon),
        t(f"model.counting.{outcome.analysis.counting}"),
        discounting,
        prices(outcome, t),
    ]
    return " · ".join(facts)


def price_year(outcome: Outcome) -> int | None:
    """The year of the prices, which subgroups may take from their own value of an hour. None if they differ in it."""
    years = _price_years(outcome)
    return years[0] if len(years) == 1 else None


def _price_years(outcome: Outcome) -> list[int]:
    return sorted({group.inputs.price_year for group in outcome.groups if group.inputs.price_year})


def prices(outcome: Outcome, t: Language) -> str:
    """The price year in words, or that none is stated."""
    year = price_year(outcome)
    return t("model.prices", year=year) if year else t("model.no_prices")


def _traces(outcome: Outcome) -> list[dict[str, Any]]:
    """Where each imported trace was found and what it covers, as the JSON holds it."""
    traces = []
    for group in outcome.groups:
        for strategy, imported in group.inputs.imported.items():
            trace: dict[str, Any] = {"strategy": strategy}
            if group.name:
                trace["subgroup"] = group.name
            trace |= {
                "file": str(imported.file),
                "sheet": imported.sheet,
                "cells": imported.cells,
                "points": len(imported.shares),
                "cohort_size": float(imported.cohort_size),
                "years": (len(imported.shares) - 1) * group.inputs.cycle,
                "checks": [{"check": remark.code, **remark.values} for remark in imported.remarks],
            }
            traces.append(trace)
    return traces


def traces_read(outcome: Outcome, t: Language) -> list[Section]:
    """The imported traces and statistics said back, so that the user can check them."""
    lines = []
    for trace in _traces(outcome):
        who = trace["strategy"]
        if "subgroup" in trace:
            who = f"{trace['subgroup']} / {who}"
        where = PureWindowsPath(trace["file"]).name  # a dossier does not show the analyst's folders
        if trace["sheet"]:
            where = t("model.sheet", file=where, sheet=trace["sheet"])
        sentences = [t("model.trace", who=who, where=where, last=trace["points"] - 1, **trace)]
        sentences += [t(f"trace_read.{check['check']}", **check) for check in trace["checks"]]
        lines.append(" ".join(sentences))
    for account in dict.fromkeys(_statistics(outcome)):
        lines.append(t.message(account))
    return [Section(t("model.read"), [Bullets(lines)])] if lines else []


def _statistics(outcome: Outcome) -> list[Message]:
    """How each of the user's own tables of statistics was read."""
    accounts = []
    for group in outcome.groups:
        accounts += group.inputs.reference.accounts
    return accounts


def data(outcome: Outcome) -> dict[str, Any]:
    analysis, inputs = outcome.analysis, outcome.inputs
    about: dict[str, Any] = {
        "title": analysis.title,
        "guideline": analysis.guideline,
        "currency": inputs.currency,
        "price_year": price_year(outcome),
        "horizon_years": outcome.horizon,
        "comparator": analysis.comparator,
    }
    if inputs.method:
        about["method"] = inputs.method
    traces = _traces(outcome)
    if traces:
        about["traces"] = traces
    return about


def notes(outcome: Outcome) -> list[Note]:
    years = _price_years(outcome)
    if len(years) > 1:
        return [*outcome.notes, Note("price_years_differ", {"years": [str(year) for year in years]})]
    return outcome.notes
