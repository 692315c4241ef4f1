"""The JSON's keys on a treatment's value."""

from dataclasses import asdict
from typing import Any

from societal_lib.engine.outcome import Outcome
from societal_lib.features.icer.layout import UNIT_KEYS, JsonEntries, by_goal, nested, ratio_keys
from societal_lib.features.icer.value.co_base import co_base_tests
from societal_lib.features.icer.value.inventory import inventory
from societal_lib.features.icer.value.ratios import draws_meeting, event_costs, has_outcome_costs, health_costs
from societal_lib.features.icer.value.shortfall import cohort_shortfall, subgroup_shortfalls
from societal_lib.features.icer.value.time_use import time_use_scenario
from societal_lib.features.icer.value.treatment_costs import roles, treatment_categories


def data(outcome: Outcome) -> dict[str, Any]:
    return nested(_entries(outcome))


def _entries(outcome: Outcome) -> JsonEntries:
    yield from _outcome_costs(outcome)
    yield from _treatment_costs(outcome)
    yield from _time_use_scenario(outcome)
    yield from _co_base_case(outcome)
    yield from _inventory(outcome)
    yield from _shortfall(outcome)
    yield from _shares_of_draws(outcome)


def _outcome_costs(outcome: Outcome) -> JsonEntries:
    if not has_outcome_costs(outcome):
        return
    for strategy in outcome.interventions:
        for health in health_costs(outcome, strategy):
            for view, cost in health.cost.items():
                yield ("comparisons", strategy, view, "cost_per", UNIT_KEYS[health.name]), cost.icer if cost else None
        for event in event_costs(outcome, strategy):
            for view, cost in event.cost.items():
                ratio = cost.icer if cost and not event.is_added else None
                yield ("comparisons", strategy, view, "cost_per_event_avoided", event.name), ratio


def _treatment_costs(outcome: Outcome) -> JsonEntries:
    if not treatment_categories(outcome):
        return
    for role, categories in roles(outcome).items():
        for keys, discounted in (
            (("treatment_costs", role), True),
            (("undiscounted", "treatment_costs", role), False),
        ):
            for strategy in outcome.strategies:
                total = outcome.total("cost", strategy, categories, discounted=discounted)
                yearly = outcome.by_year("cost", strategy, categories, discounted=discounted)
                yield ("strategies", strategy, *keys), total
                yield ("by_year", strategy, *keys), yearly.tolist()
            for strategy in outcome.interventions:
                increment = outcome.increment("cost", strategy, categories, discounted=discounted)
                yield ("increments", strategy, *keys), increment


def _time_use_scenario(outcome: Outcome) -> JsonEntries:
    scenario = time_use_scenario(outcome)
    if scenario is None:
        return
    predicted = scenario.outcome
    for strategy, compared in scenario.predicted.items():
        keys = ("comparisons", strategy, "time_use_scenario")
        yield keys, ratio_keys(compared)
        yield (*keys, "verdict"), compared.cost_per["qalys"].verdict
        yield (*keys, "time_use_cost"), predicted.total("time_use", strategy)
        for part in predicted.totals.components("time_use"):
            yield (*keys, "time_use", part), predicted.total("time_use", strategy, part)


def _co_base_case(outcome: Outcome) -> JsonEntries:
    for strategy, test in co_base_tests(outcome).items():
        large = []
        for change in test.large_changes:
            large.append({"reason": change.reason, "per": UNIT_KEYS[change.effect], **change.figures})
        conditions = {"direct_data": test.direct_data, "substantial_impact": test.substantial, "large": large}
        yield ("comparisons", strategy, "co_base_case"), {"met": test.met, **conditions}


def _inventory(outcome: Outcome) -> JsonEntries:
    for row in inventory(outcome):
        fields = asdict(row)
        del fields["impact"]
        yield ("impact_inventory", row.impact), fields


def _shortfall(outcome: Outcome) -> JsonEntries:
    cohort = cohort_shortfall(outcome)
    if cohort is not None:
        yield ("shortfall",), cohort.figures()
    for name, subgroup in subgroup_shortfalls(outcome).items():
        yield ("subgroups", name, "shortfall"), subgroup.figures()


def _shares_of_draws(outcome: Outcome) -> JsonEntries:
    meeting = draws_meeting(outcome)
    if meeting is None:
        return
    for strategy in outcome.interventions:
        for view, shares in meeting.shares.items():
            yield ("comparisons", strategy, view, "share_of_draws"), by_goal(outcome, strategy, shares)
