"""What the productivity loss is made of, and which cautions about friction cost apply to it."""

from societal_lib.engine.negative_deaths import REASONS
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.comparison import direction
from societal_lib.schema.blocks import Strategy
from societal_lib.schema.measures import ILLNESS_KINDS, LOSS, LOSS_SOURCES


def loss_sources(outcome: Outcome) -> list[str]:
    """The sources of loss that the analysis has inputs for, in the order of the guideline's tables."""
    return [source for source in LOSS_SOURCES if outcome.totals.has(LOSS, source)]


def illness_kinds(outcome: Outcome) -> list[str]:
    """The kinds of paid work lost to illness that the analysis has inputs for."""
    return [kind for kind in ILLNESS_KINDS if outcome.totals.has(LOSS, kind)]


def components_of_patients() -> list[str]:
    """The components of the loss that are the patients' own."""
    components: list[str] = []
    for source, parts in LOSS_SOURCES.items():
        if source != "caregiver":
            components += parts
    return components


def hours_in_a_patient_year(outcome: Outcome, strategy: str) -> dict[str, float]:
    """The hours that one patient-year holds on average, for each source of loss that the strategy has."""
    lengths = {}
    for source in loss_sources(outcome):
        years = outcome.total("productivity_years", strategy, source)
        hours = outcome.total("productivity_hours", strategy, source)
        if abs(years) > 1e-9 and hours / years > 0:
            lengths[source] = hours / years
    return lengths


def states_paid_hours(outcome: Outcome) -> bool:
    """Whether the analysis gives the patients' paid hours itself, in any subgroup."""
    return any(group.inputs.productivity.hours_per_year for group in outcome.groups)


def fixed_patient_year(outcome: Outcome) -> float | None:
    """The hours of a patient-year, where they are the same at all times, in all subgroups and in every row."""
    stated = set()
    for group in outcome.groups:
        hours = group.inputs.productivity.hours_per_year
        if hours is None or group.inputs.parameters.changes_with_time(hours):
            return None
        stated.add(float(group.inputs.base(hours).item()))
    lengths = hours_in_a_patient_year(outcome, outcome.comparator).values()
    if len({round(length) for length in (*stated, *lengths)}) > 1:
        return None
    return max(stated)


def changes_by_source(outcome: Outcome, strategy: str) -> dict[str, float]:
    """The increment of each source of loss that a strategy changes."""
    changes = {}
    for source in loss_sources(outcome):
        change = outcome.increment(LOSS, strategy, source)
        if direction(change) != "same":
            changes[source] = change
    return changes


def friction_cautions(outcome: Outcome) -> list[str]:
    """The cautions about friction cost that apply, by their names under `loss.trap` in the catalogues."""
    cautions = ["kinds"]
    deaths = [outcome.total(LOSS, strategy, "premature_death") for strategy in outcome.strategies]
    if direction(min(deaths)) == "less":
        codes = {note.code for note in outcome.notes}
        cautions += [reason for code, reason in REASONS.items() if code in codes]
    strategies: list[Strategy] = []
    for group in outcome.groups:
        strategies += group.inputs.analysis.strategies.values()
    if any(strategy.trace for strategy in strategies):
        cautions.append("flows")
    if any(strategy.survival for strategy in strategies):
        cautions.append("curves")
    return cautions
