"""How an analysis stands to the ČFES guideline: where it departs from it, and its answers to the checklist."""

from typing import Literal

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.productivity import illness_kinds
from societal_lib.features.dossier.traits import FEW_ALIVE, Traits, traits_of
from societal_lib.schema.measures import CAREGIVER_QALYS, GOVERNMENT, other_costs_of_society

Answer = Literal["yes", "partly", "no", "not_applicable", "open"]


def departures_from_cfes(outcome: Outcome) -> list[str]:
    """Their names in the catalogues, in the guideline's order. The library's own defaults count like any choice."""
    traits = traits_of(outcome)
    if not traits.is_under_cfes:
        return []
    is_discounted_otherwise = any(round(rate, 12) != traits.guideline.discount for rate in outcome.rates)
    if not traits.has_loss:
        return ["no_loss", "discount"] if is_discounted_otherwise else ["no_loss"]
    departs = {
        "societal_ratio": traits.has_societal_ratio,
        "no_caregivers": not traits.has_caregivers,
        "hours_of_one_age": bool(traits.shipped_years("paid_hours")) and traits.uses("employment"),
        "flat_hours": traits.has_flat_hours,
        "work_until": traits.states("work_until"),
        "friction_cost": traits.method == "fca",
        "no_unpaid_work": traits.method == "hca" and not traits.has_unpaid_work,
        "discount": is_discounted_otherwise,
        "no_society": outcome.patients is None,
        "employment_of_ilo": bool(traits.shipped_years("employment")),
        "old_figures": bool(traits.old_figures),
    }
    return [name for name in departs if departs[name]]


def checklist_answers(outcome: Outcome) -> dict[str, Answer]:
    """The items that the calculation can answer. Whatever depends on the evidence is left to the reader."""
    traits = traits_of(outcome)
    departures = departures_from_cfes(outcome)
    return _decisive(traits, departures) | _frame(traits) | _model(traits) | _results(traits, departures)


def _decisive(traits: Traits, departures: list[str]) -> dict[str, Answer]:
    is_by_age: Answer = "yes"
    if "flat_hours" in departures:
        is_by_age = "no"
    elif traits.states("hours_per_year"):
        is_by_age = "open"
    deaths = "partly" if is_by_age == "yes" and "hours_of_one_age" in departures else is_by_age
    employment = "partly" if is_by_age == "yes" and "work_until" in departures else is_by_age
    human_capital: Answer = "partly" if "no_unpaid_work" in departures else "yes"
    has_transfer_as_cost = any(note.code == "transfer_as_cost" for note in traits.outcome.notes)
    return {
        "stands_alone": "partly" if "societal_ratio" in departures else "yes",
        "population": "yes" if traits.has_caregivers else "partly",
        "base_case": "yes",
        "transfers": "open" if has_transfer_as_cost else "yes",
        "premature_death": "no" if traits.method == "fca" else deaths,
        "employment": employment,
        "payer_model": "yes" if all(arm.spec.trace for arm in traits.arms) else "open",
        "human_capital": "no" if traits.method == "fca" else human_capital,
        "top_down": "yes" if traits.has_guidelines_hour else "open",
        "discounting": "no" if "discount" in departures else "yes",
    }


def _frame(traits: Traits) -> dict[str, Answer]:
    outcome = traits.outcome
    has_other_costs = any(outcome.totals.has(measure) for measure in other_costs_of_society())
    has_government = outcome.has_own_costs(GOVERNMENT)
    answers: dict[str, Answer] = {
        "society_side": "partly" if traits.has_societal_ratio else "yes",
        "preferred_to_government": "yes",
        "wider_population": "not_applicable",
        "other_outcomes": "yes",
        "opportunity_cost": "yes",
        "producer_profit": "no" if outcome.totals.has("cost") else "not_applicable",
        "other_costs_described": "open" if has_other_costs else "not_applicable",
        "other_costs_apart": "yes" if has_other_costs else "not_applicable",
        "no_social_budget": "partly" if has_government else "yes",
        "other_range": "yes" if has_other_costs or has_government else "not_applicable",
        "informal_care": "yes" if traits.has_caregivers else "not_applicable",
        "caregiver_quality": "partly" if outcome.totals.has(CAREGIVER_QALYS) else "yes",
        "only_target_population": "yes",
    }
    if len(illness_kinds(outcome)) > 1:
        answers["kinds_of_loss"] = "yes"
    return answers


def _model(traits: Traits) -> dict[str, Answer]:
    analysis = traits.outcome.analysis
    living = traits.outcome.inputs.living
    has_every_state = all(set(living) <= set(arm.shares["paid"]) for arm in traits.arms)
    has_uptake = analysis.budget_impact is not None and bool(analysis.budget_impact.uptake)
    of_hour: Answer = "yes" if traits.has_guidelines_hour else "open"
    answers: dict[str, Answer] = {
        "budget_impact": "yes" if has_uptake else "no",
        "loss_in_each_state": "yes" if has_every_state else "partly",
        "patient_hours": "yes",
        "substates": "yes" if analysis.substates else "not_applicable",
        "against_population": "yes",
        "disposable_income": of_hour,
        "labour_share": of_hour,
    }
    if traits.method == "hca":
        answers["recovery"] = "yes"
        answers["lifetime"] = "yes" if traits.alive_at_the_end <= FEW_ALIVE else "partly"
    return answers


def _results(traits: Traits, departures: list[str]) -> dict[str, Answer]:
    has_society = "no_society" not in departures
    return {
        "three_tables": "yes" if has_society else "partly",
        "table_rows": "yes" if traits.outcome.interventions else "partly",
        "prevalence": "yes" if has_society else "no",
        "public_sources": "partly" if "employment_of_ilo" in departures else "open",
        "yearly_update": "no" if "old_figures" in departures else "open",
        "interpretation": "yes",
    }
