"""The sheet of results: the guideline's tables, costs, effects and ratios, all as formulas."""

from dataclasses import dataclass, field

from xlsxwriter.utility import xl_rowcol_to_cell

from societal_lib.engine.outcome import Outcome
from societal_lib.engine.totals import Selection, weight
from societal_lib.features.base_case.amounts import costs_and_gains, effects, measures_in, wider_perspectives
from societal_lib.features.base_case.labels import count_label, measure_label, measure_phrase, perspective_label
from societal_lib.features.base_case.tables import increment_labels
from societal_lib.features.workbook.layout import WorkbookPlan
from societal_lib.features.workbook.strategy_sheet import StrategySheet
from societal_lib.output.spreadsheet.terms import ONE, Term, Text, test, total
from societal_lib.schema.measures import LOSS, LOSS_SOURCES, PAYER, Measure, costs_of

FIRST_RESULT_ROW = 5  # counted from 0: the title, the settings, a note and the checks stand above
_VERDICTS = (
    *("saves", "dominated", "dominated"),  # less effective, and cheaper, as expensive, or more expensive
    *("dominant", "equal", "dominated"),  # as effective
    *("dominant", "dominant", "costs"),  # more effective
)


@dataclass(frozen=True)
class SubgroupSheets:
    """A subgroup's share of the patients, and the sheet of each of its strategies."""

    share: Term
    strategies: dict[str, StrategySheet]


@dataclass
class ResultRow:
    """A label, then a cell for each strategy, and then one for each increment."""

    label: str
    cells: list[Term | Text | str] = field(default_factory=list)
    style: str = ""
    shape: str = "whole"


class ResultsSheet:
    """Lays its rows out from the top, so that each cell's address is known when the next refers to it."""

    def __init__(
        self, plan: WorkbookPlan, outcome: Outcome, subgroups: list[SubgroupSheets], patients: Term | None
    ) -> None:
        self.t = plan.t
        self.outcome = outcome
        self.subgroups = subgroups
        self.strategies = [*outcome.interventions, outcome.comparator]
        self.rows: list[ResultRow] = []
        if outcome.totals.has(LOSS):
            self._add_loss_table("years", "productivity_years")
            increments = self._increments(self._add_loss_table("cost", LOSS))
            if increments:
                plan.defined_names["productivity_cost_increment"] = increments[0]
            if patients is not None:
                self._add_loss_table("society", LOSS, patients)
            self._add_loss_table("hours", "productivity_hours")
        self._add_ratios(self._add_totals_table(discounted=True))
        self._add_totals_table(discounted=False)

    def _add_heading(self, caption: str) -> None:
        if self.rows:
            self.rows.append(ResultRow(""))
        title = self.t(f"workbook.caption.{caption}", unit=self.t.unit)
        self.rows.append(ResultRow(title, [*self.strategies, *increment_labels(self.outcome, self.t)], "head"))

    def _add_row(self, label: str, values: list[Term], style: str = "", shape: str = "whole") -> list[Term]:
        """Add a row of the strategies' values and their increments, and return references to its cells."""
        row = len(self.rows)
        *interventions, comparator = _references(row, values)
        cells = values + [intervention - comparator for intervention in interventions]
        self.rows.append(ResultRow(label, list(cells), style, shape))
        return _references(row, cells)

    def _increments(self, row: list[Term]) -> list[Term]:
        return row[len(self.strategies) :]

    def _column_sums(self, rows: list[list[Term]]) -> list[Term]:
        return [total(row[i] for row in rows) for i in range(len(self.strategies))]

    def _totals(
        self, measure: str, components: Selection = None, state: str | None = None, discounted: bool = True
    ) -> list[Term]:
        """For each strategy, the totals above the chosen columns, weighted over subgroups."""
        parent = self.outcome.inputs.parent
        values = []
        for strategy in self.strategies:
            weighted = []
            for subgroup in self.subgroups:
                cells = []
                for (its_measure, component, its_state), totals in subgroup.strategies[strategy].totals.items():
                    row = (strategy, its_measure, component, parent.get(its_state, ""))
                    if weight(row, measure, components, state):
                        cells.append(totals.choose(discounted))
                weighted.append(subgroup.share * total(cells))
            values.append(total(weighted))
        return values

    def _add_loss_table(self, caption: str, measure: str, patients: Term = ONE) -> list[Term]:
        """One of the guideline's tables of loss by source. It returns the cells of its total."""
        t, outcome = self.t, self.outcome
        shape = "three" if caption == "years" else "whole"

        def loss(source: str, state: str | None = None) -> list[Term]:
            return [per_patient * patients for per_patient in self._totals(measure, source, state)]

        self._add_heading(caption)
        by_state = [loss("illness", state) for state in outcome.states]
        first = len(self.rows) + 1  # the states stand below the row that sums them
        last = first + len(by_state) - 1
        illness = []
        for column, together in enumerate(self._column_sums(by_state)):
            illness.append(Term(f"SUM({_address(first, column)}:{_address(last, column)})", together.value))
        sources = [self._add_row(t("loss.row.illness"), illness, "", shape)]
        for state, values in zip(outcome.states, by_state, strict=True):
            self._add_row(state, values, "sub", shape)
        for source in LOSS_SOURCES:
            if source != "illness" and outcome.totals.has(LOSS, source):
                if source == "caregiver":
                    self._add_row(t("loss.patients"), self._column_sums(sources), "total", shape)
                sources.append(self._add_row(t(f"loss.row.{source}"), loss(source), "", shape))
        return self._add_row(t("loss.total"), self._column_sums(sources), "total", shape)

    def _add_totals_table(self, discounted: bool) -> dict[str, list[Term]]:
        """The table of every measure. It returns the cells of each row, by the name of what the row totals."""
        t, outcome = self.t, self.outcome
        self._add_heading("discounted" if discounted else "undiscounted")
        rows = {}
        for measure in measures_in(outcome, "health", "money"):
            shape = "three" if measure.decimals else "whole"
            rows[measure.name] = self._add_row(
                measure_label(t, measure.name), self._net(measure, discounted), "", shape
            )
            if measure.has_categories:
                for category in outcome.totals.components(measure.name):
                    self._add_row(category, self._totals(measure.name, category, discounted=discounted), "sub")
        for effect in effects(outcome):
            if effect not in rows:  # a total of several measures
                values = self._totals(effect, discounted=discounted)
                rows[effect] = self._add_row(measure_label(t, effect), values, "total", "three")
        for perspective in wider_perspectives(outcome):
            values = self._column_sums([rows[cost.name] for cost in costs_of(perspective) if cost.name in rows])
            rows[perspective.cost] = self._add_row(measure_label(t, perspective.cost), values, "total")
        for measure in measures_in(outcome, "count"):
            for category in outcome.totals.components(measure.name):
                values = self._totals(measure.name, category, discounted=discounted)
                self._add_row(count_label(t, measure, category), values, "", "three")
        return rows

    def _net(self, measure: Measure, discounted: bool) -> list[Term]:
        """Each strategy's total of a measure, with its gains subtracted."""
        if measure.name == LOSS:
            return [self._whole_loss(strategy, discounted) for strategy in self.strategies]
        if not measure.gains:
            return self._totals(measure.name, discounted=discounted)
        costs, gains = costs_and_gains(self.outcome.totals, measure)
        spent = self._totals(measure.name, costs, discounted=discounted)
        gained = self._totals(measure.name, gains, discounted=discounted)
        return [cost - gain for cost, gain in zip(spent, gained, strict=True)]

    def _whole_loss(self, strategy: str, discounted: bool) -> Term:
        """From the column of the whole loss, which each strategy's sheet has."""
        return total(group.share * group.strategies[strategy].loss.choose(discounted) for group in self.subgroups)

    def _add_ratios(self, rows: dict[str, list[Term]]) -> None:
        """For each perspective, a row of ICERs, and a row that says which way costs and effects move."""
        t = self.t
        if PAYER.cost not in rows or not self.outcome.interventions:
            return
        blanks = [""] * len(self.strategies)
        for view in self.outcome.views:
            increments = list(zip(self._increments(rows[view.cost]), self._increments(rows[view.effect]), strict=True))
            ratios = [_ratio(cost, effect) for cost, effect in increments]
            verdicts = [self._verdict(cost, effect) for cost, effect in increments]
            label = f"{perspective_label(t, view.name)}: {measure_phrase(t, 'workbook.per', view.effect)}"
            self.rows.append(ResultRow(label, [*blanks, *ratios], "total"))
            self.rows.append(ResultRow("", [*blanks, *verdicts], "remark"))

    def _verdict(self, cost: Term, effect: Term) -> Text:
        verdicts = [self.t(f"workbook.verdict.{name}") for name in _VERDICTS]
        choices = ",".join(f'"{verdict}"' for verdict in verdicts)
        text = f"CHOOSE(3*SIGN(ROUND({effect.text},12))+SIGN(ROUND({cost.text},6))+5,{choices})"
        choice = 3 * _sign(effect, 12) + _sign(cost, 6) + 5  # CHOOSE counts from 1
        return Text(text, verdicts[choice - 1])


def _address(row: int, column: int) -> str:
    """The address of a cell of results, counted from the first of them."""
    return str(xl_rowcol_to_cell(FIRST_RESULT_ROW + row, column + 1))


def _references(row: int, cells: list[Term]) -> list[Term]:
    return [Term(_address(row, column), cell.value) for column, cell in enumerate(cells)]


def _ratio(cost: Term, effect: Term) -> Text:
    """A ratio means something only where costs and effects move the same way."""
    text = f'IF(AND(ABS({effect.text})>1E-12,{test(cost * effect, ">", 0).text}),{(cost / effect).text},"–")'
    if abs(effect.value) > 1e-12 and cost.value * effect.value > 0:
        return Text(text, float(cost.value / effect.value))
    return Text(text, "–")


def _sign(increment: Term, digits: int) -> int:
    value = round(float(increment.value), digits)
    if value > 0:
        return 1
    return -1 if value < 0 else 0
