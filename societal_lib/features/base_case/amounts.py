"""Which measures and perspectives an analysis reports, and the amount of each. All follow from the table of measures.

A `name` here is that of a measure, or of a perspective's total cost. A measure that has gains, as time use does, is
reported as what it adds to the cost: its gains are subtracted.
"""

from dataclasses import dataclass

from societal_lib.core.arrays import Array
from societal_lib.engine.outcome import Outcome, View
from societal_lib.engine.totals import Selection, Totals
from societal_lib.schema.measures import CAREGIVER_QALYS, PERSPECTIVES, WITH_CAREGIVERS, Measure, Perspective


def measures_in(outcome: Outcome, *units: str) -> list[Measure]:
    """The analysis's measures that have one of these units, in the order of their table."""
    return [measure for measure in outcome.measures if measure.unit in units]


def wider_perspectives(outcome: Outcome) -> list[Perspective]:
    """The perspectives that count something in this analysis which the payer's does not."""
    return [perspective for perspective in PERSPECTIVES if outcome.differs_from_payer(perspective)]


def effects(outcome: Outcome) -> list[str]:
    """The measures of health that the perspectives set their costs against, each once."""
    return list(dict.fromkeys(view.effect for view in outcome.views)) or [outcome.effect]


def sums_with_caregivers(outcome: Outcome) -> list[str]:
    """The measures of the patients' health with the caregivers' QALYs added, where the analysis has both."""
    if not outcome.totals.has(CAREGIVER_QALYS):
        return []
    return [together for of_patients, together in WITH_CAREGIVERS.items() if outcome.totals.has(of_patients)]


def guideline_views(outcome: Outcome) -> list[View]:
    """The perspectives that stand side by side in the main tables."""
    return [view for view in outcome.views if not view.perspective.outside_guideline]


def headline_amounts(outcome: Outcome) -> list[str]:
    """The measures that have a column of their own in a short table, apart from those of health.

    Transfers have one only where there is no ICER in which they would show.
    """
    names = []
    for measure in outcome.measures:
        is_headline = measure.headline or (measure.outside_guideline and not outcome.views)
        if is_headline and measure.unit != "health":
            names.append(measure.name)
    return names


def headline_names(outcome: Outcome) -> list[str]:
    """All the columns of a short table."""
    return effects(outcome) + headline_amounts(outcome)


def amounts_apart(outcome: Outcome) -> list[str]:
    """The headline amounts that are no perspective's whole cost, and so are examined by themselves."""
    costs = [view.cost for view in outcome.views]
    return [name for name in headline_amounts(outcome) if name not in costs]


def main_measures(outcome: Outcome) -> list[str]:
    """The headline measures, and every measure of health."""
    return [measure.name for measure in outcome.measures if measure.headline or measure.unit == "health"]


def strategies_of_interest(outcome: Outcome) -> list[str]:
    """The interventions, or the comparator where it stands alone."""
    return outcome.interventions or outcome.strategies


@dataclass(frozen=True)
class MeasurePart:
    """What a figure is of: a measure or a perspective's cost, or one component or state of it."""

    name: str
    component: Selection = None
    state: Selection = None
    discounted: bool = True

    def total(self, totals: Totals, strategy: str) -> Array:
        """A strategy's total in each draw."""
        return totals.get(self.name, strategy, self.component, self.state, self.discounted)

    def increment(self, totals: Totals, strategy: str) -> Array:
        """A strategy's total less the comparator's, in each draw."""
        return totals.increment(self.name, strategy, self.component, self.state, self.discounted)

    def result(self, totals: Totals, strategy: str) -> Array:
        """The increment of an intervention, and the total of a comparator that stands alone."""
        if strategy == totals.comparator:
            return self.total(totals, strategy)
        return self.increment(totals, strategy)

    def by_year(self, outcome: Outcome, strategy: str) -> Array:
        """A strategy's amount in each year of the model."""
        return outcome.by_year(self.name, strategy, self.component, self.discounted)


def costs_and_gains(totals: Totals, measure: Measure) -> tuple[list[str], list[str]]:
    """The components of a measure that raise a perspective's cost, and those that lower it."""
    costs = [component for component in totals.components(measure.name) if component not in measure.gains]
    return costs, list(measure.gains)
