"""What a reader should know before relying on the result. Only what applies to the analysis is said."""

from collections.abc import Iterator

from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.listing import lacks_sources
from societal_lib.features.dossier.traits import FEW_ALIVE, Traits, traits_of
from societal_lib.output.language import Language
from societal_lib.schema.measures import GOVERNMENT


def limitations(outcome: Outcome, t: Language) -> list[str]:
    traits = traits_of(outcome)
    applies = dict(_of_the_loss(traits)) if traits.has_loss else {}
    applies |= dict(_of_the_model(traits))
    applies |= dict(_of_the_ratios(traits))
    applies["no_draws"] = not outcome.psa
    applies["no_sources"] = lacks_sources(outcome, t)
    return [t(f"limitation.{name}", alive=traits.alive_at_the_end) for name in applies if applies[name]]


def _of_the_loss(traits: Traits) -> Iterator[tuple[str, bool]]:
    is_human_capital = traits.method == "hca"
    has_shipped_work = bool(traits.shipped_years("employment")) and not traits.states("work_until")
    yield "human_capital", is_human_capital
    yield "friction_cost", not is_human_capital
    yield "average_worker", True
    yield "old_age_work", has_shipped_work
    yield "flat_hours", traits.has_flat_hours and not traits.states("work_until")
    yield "no_growth", not traits.has_growing_hour
    yield "care_at_full_value", traits.has_care_hours and not traits.states("caregiver_hour_value")
    yield "care_ends_at_death", traits.has_caregivers
    yield "unpaid_of_the_dead", is_human_capital and traits.has_unpaid_work and not traits.has_unpaid_work_of_the_dead
    yield "prevalent_patients", traits.outcome.patients is not None


def _of_the_model(traits: Traits) -> Iterator[tuple[str, bool]]:
    yield "imported_trace", traits.has_imported_trace
    yield "curves", traits.has_curves
    yield "one_cohort", not traits.outcome.analysis.subgroups
    yield "horizon", traits.alive_at_the_end > FEW_ALIVE


def _of_the_ratios(traits: Traits) -> Iterator[tuple[str, bool]]:
    outcome = traits.outcome
    yield "time_use", traits.method == "time-use"
    yield "double_counting", traits.has_societal_ratio and traits.has_loss and outcome.inputs.has_utilities
    yield "caregiver_qalys", traits.has_caregiver_disutility
    yield "government", outcome.has_own_costs(GOVERNMENT)
