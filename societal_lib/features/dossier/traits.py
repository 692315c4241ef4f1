"""What an analysis holds and rests on. The dossier's methods, departures and limitations all ask here."""

from functools import cached_property

import numpy as np

from societal_lib.core.errors import Key
from societal_lib.core.productivity.human_capital import loss_by_kind
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.features.dossier.entries import single_value
from societal_lib.features.dossier.sources import hour_in_prices, statistics_used
from societal_lib.readers import shipped
from societal_lib.schema.measures import CAREGIVER_QALYS, LOSS, SOCIETY

FEW_ALIVE = 0.01  # a model that ends with no more alive than this has a lifetime horizon
PUBLISHED_WITHIN = 2  # years: statistics that much older than the prices may still be the newest


class Traits:
    """An analysis has a trait if any of its subgroups has it."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.inputs = [group.inputs for group in outcome.groups]
        self.guideline = outcome.inputs.guideline
        self.method = outcome.inputs.method
        self.has_loss = outcome.totals.has(LOSS)
        self.is_under_cfes = not self.guideline.asks_for("payer_base_case")
        self.is_societal_analysis = self.is_under_cfes and self.has_loss  # the kind that ČFES describes
        self.has_societal_ratio = any(view.perspective is SOCIETY for view in outcome.views)

        components = outcome.totals.components(LOSS)
        self.has_care_hours = "caregiver" in components
        self.has_caregivers_work = "caregiver_paid" in components
        self.has_caregivers = self.has_care_hours or self.has_caregivers_work
        self.has_unpaid_work = "unpaid" in components
        self.has_unpaid_work_of_the_dead = "unpaid_premature_death" in components

        self.arms = [arm for inputs in self.inputs for arm in inputs.arms.values()]
        self.has_imported_trace = any(arm.spec.trace for arm in self.arms)
        self.has_curves = any(arm.spec.survival for arm in self.arms)
        self.has_caregiver_disutility = any((CAREGIVER_QALYS, "") in arm.yearly for arm in self.arms)

    def states(self, name: str) -> bool:
        """Whether this key of `productivity` is given."""
        return any(getattr(inputs.productivity, name) is not None for inputs in self.inputs)

    def uses(self, statistic: str) -> bool:
        return any(statistic in statistics_used(inputs) for inputs in self.inputs)

    def shipped_years(self, statistic: str) -> list[int]:
        """The year of each shipped table that serves for a statistic. It is empty if the user brings their own."""
        years = []
        for inputs in self.inputs:
            choice = inputs.reference.shipped_choice(statistic)
            if choice and statistic in statistics_used(inputs):
                years.append(int(choice.year or shipped.year(choice.table)))
        return years

    @cached_property
    def has_flat_hours(self) -> bool:
        """Whether patients' paid hours are given as one figure for all ages."""
        for inputs in self.inputs:
            hours = inputs.productivity.hours_per_year
            if hours is not None and not inputs.parameters.changes_with_time(hours):
                return True
        return False

    @cached_property
    def has_guidelines_hour(self) -> bool:
        """Whether a paid hour has the value that the guideline prints, before any uprating."""
        return all(single_value(inputs.hour_value[0], inputs) == self.guideline.hour_value for inputs in self.inputs)

    @cached_property
    def uprated_hour(self) -> float | None:
        """The value of a paid hour after uprating, where it is uprated and is the same in all subgroups."""
        values = {hour_in_prices(inputs) for inputs in self.inputs}
        return values.pop() if len(values) == 1 else None

    @cached_property
    def has_growing_hour(self) -> bool:
        return any(inputs.parameters.changes_with_time(inputs.hour_value[0]) for inputs in self.inputs)

    @cached_property
    def old_figures(self) -> dict[Key, int]:
        """The reference figures that newer ones should have replaced, each with the oldest year of any subgroup."""
        years: dict[Key, list[int]] = {}
        for statistic in ("life_table", "employment", "paid_hours"):
            years["reference", statistic] = self.shipped_years(statistic)
        for inputs in self.inputs:
            _, year_of_hour = inputs.hour_value
            if year_of_hour:
                years.setdefault(("productivity", "hour_value"), []).append(year_of_hour)
        oldest = {key: min(used) for key, used in years.items() if used}
        newest_shipped = shipped.columns("cz/employment")["year"].max()
        expected = max(newest_shipped, (self.outcome.analysis.price_year or 0) - PUBLISHED_WITHIN)
        return {key: year for key, year in oldest.items() if year < expected}

    @cached_property
    def alive_at_the_end(self) -> float:
        """The largest share of patients whom any strategy still has alive at the horizon."""
        shares = []
        for _, run in self.outcome.runs:
            shares += [1 - float(np.ravel(trace.deceased)[-1]) for trace in run.traces.values()]
        return max(shares)

    @cached_property
    def combined_loss(self) -> dict[str, object] | None:
        """The comparator's first state that loses work in several fixed ways: its name, their shares and their sum."""
        inputs = self.inputs[0]
        for state, kinds in inputs.arms[self.outcome.comparator].shares["paid"].items():
            shares = {"permanent": 0.0, "absent": 0.0, "impaired": 0.0}
            values = {kind: single_value(entry.formula, inputs) for kind, entry in kinds.items()}
            fixed = {kind: abs(value) for kind, value in values.items() if value is not None}
            if len(fixed) == len(kinds) > 1:
                shares |= fixed
                return {"state": state, "total": sum(loss_by_kind(**shares).values()), **shares}
        return None


@computed_once
def traits_of(outcome: Outcome) -> Traits:
    return Traits(outcome)
