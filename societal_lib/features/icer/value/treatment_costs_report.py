"""The section that shows treatments' costs apart from other care."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.tables import Line, by_strategy
from societal_lib.features.budget.market import YEARS
from societal_lib.features.icer.value.treatment_costs import roles, treatment_categories
from societal_lib.output.document import ReportRow, ReportTable, Section
from societal_lib.output.language import Language


def treatment_costs(outcome: Outcome, t: Language) -> list[Section]:
    is_asked_for = outcome.inputs.guideline.asks_for("costs_by_year")
    by_role = {role: categories for role, categories in roles(outcome).items() if categories}
    if treatment_categories(outcome):
        tables = [_lifetime_table(outcome, t, by_role), _yearly_table(outcome, t, by_role)]
    elif by_role and is_asked_for:
        tables = [_yearly_table(outcome, t, {}, note=t("value.no_treatment"))]
    else:
        return []
    return [Section(t("value.treatment"), tables, detail=not is_asked_for)]


def _lifetime_table(outcome: Outcome, t: Language, by_role: dict[str, list[str]]) -> ReportTable:
    lines = []
    for label, discounted in (("value.discounted", True), ("value.undiscounted", False)):
        lines.append(Line(t(label), "cost", style="total", discounted=discounted))
        for role, categories in by_role.items():
            lines.append(Line(t(f"value.role.{role}"), "cost", categories, style="sub", discounted=discounted))
    held = [t(f"value.role.{role}") + ": " + ", ".join(categories) for role, categories in by_role.items()]
    note = t("value.held", held="; ".join(held))
    return by_strategy(outcome, t, t("value.caption.split", unit=t.unit), lines, note)


def _yearly_table(outcome: Outcome, t: Language, by_role: dict[str, list[str]], note: str = "") -> ReportTable:
    rows = []
    for strategy in (*outcome.interventions, outcome.comparator):
        totals = outcome.by_year("cost", strategy)[:YEARS]
        rows.append(ReportRow([strategy, *map(t.number, totals)], "total"))
        for role, categories in by_role.items():
            amounts = outcome.by_year("cost", strategy, categories)[:YEARS]
            rows.append(ReportRow([t(f"value.role.{role}"), *map(t.number, amounts)], "sub"))
    years = [t("value.year", year=year) for year in range(1, len(rows[0].cells))]
    return ReportTable(t("value.caption.years", unit=t.unit), ["", *years], rows, note)
