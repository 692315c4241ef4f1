"""Transfers and caregivers' QALYs against closed forms, and what neither may ever move."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

import societal_lib as sl
from societal_lib.engine.outcome import Outcome

RISKS = {"Old": 0.2, "New": 0.1}
STATE = {
    "transfers": {"pension": {"Ill": 180_000}},
    "start_transfers": {"grant": 5000},
    "transition_transfers": {"funeral": {"Ill": {"Dead": 7000}}},
}
CAREGIVERS = {
    "caregiver_disutility": {"Ill": 0.08},
    "bereavement": 0.5,
    "start_caregiver_disutility": {"diagnosis": 0.02},
    "transition_caregiver_disutility": {"last days": {"Ill": {"Dead": 0.03}}},
}


def years(risk, rate):
    """Ten years' geometric series, with half weights at its ends."""
    ratio = (1 - risk) / (1 + rate)
    return (1 - ratio**11) / (1 - ratio) - (1 + ratio**10) / 2


def deaths(risk, rate):
    ratio = (1 - risk) / (1 + rate)
    return risk / (1 + rate) * (1 - ratio**10) / (1 - ratio)


def transfers(risk):
    return 180_000 * years(risk, 0.03) + 5000 + 7000 * deaths(risk, 0.03)


def caregiver_qalys(risk):
    return -0.08 * years(risk, 0.015) - 0.02 - 0.53 * deaths(risk, 0.015)


EXTRA_COST = 500_000 + 1000 * (years(0.1, 0.03) - years(0.2, 0.03))
EXTRA_YEARS = years(0.1, 0.015) - years(0.2, 0.015)
EXTRA_TRANSFERS = transfers(0.1) - transfers(0.2)
EXTRA_CAREGIVERS = caregiver_qalys(0.1) - caregiver_qalys(0.2)


def words(shown):
    return " ".join(str(shown).split())


def test_the_three_ratios(model):
    data = sl.run(model.replace(**STATE, **CAREGIVERS)).to_dict()
    for name, risk in RISKS.items():
        strategy = data["strategies"][name]
        assert strategy["transfers"]["pension"] == pytest.approx(180_000 * years(risk, 0.03))
        assert strategy["government_cost"] == pytest.approx(strategy["cost"] + transfers(risk))
        assert strategy["caregiver_qalys"] == pytest.approx(caregiver_qalys(risk))
        assert strategy["societal_qalys"] == pytest.approx(0.5 * years(risk, 0.015) + caregiver_qalys(risk))
    icers = {
        "payer": EXTRA_COST / (0.5 * EXTRA_YEARS),
        "societal": EXTRA_COST / (0.5 * EXTRA_YEARS + EXTRA_CAREGIVERS),
        "government": (EXTRA_COST + EXTRA_TRANSFERS) / (0.5 * EXTRA_YEARS),
    }
    assert {view: ratio["icer"] for view, ratio in data["comparisons"]["New"].items()} == pytest.approx(icers)
    assert data["societal_frontier"][1]["icer"] == pytest.approx(icers["societal"])
    assert data["government_frontier"][1]["icer"] == pytest.approx(icers["government"])
    assert data["comparisons"]["New"]["societal"]["without_caregiver_qalys"]["icer"] == pytest.approx(icers["payer"])


@pytest.mark.parametrize(("comparator", "other", "sign"), [("Old", "New", 1), ("New", "Old", -1)])
def test_the_part_that_comes_from_added_life(model, comparator, other, sign):
    """New also halves the burden. Those whom it keeps alive are cared for at its own disutility."""
    lighter = {"New": {"caregiver_disutility": {"Ill": 0.04}}}
    result = sl.run(model.replace(**CAREGIVERS, strategies=lighter, comparator=comparator))
    fewer_deaths = deaths(0.2, 0.015) - deaths(0.1, 0.015)
    parts = {
        "shared_life": sign * 0.04 * years(0.2, 0.015),
        "added_life": sign * -0.04 * EXTRA_YEARS,
        "bereavement": sign * 0.5 * fewer_deaths,
        "one_off": sign * 0.03 * fewer_deaths,
    }
    increments = result.to_dict()["increments"][other]
    assert increments["caregiver_qalys_from"] == pytest.approx(parts)
    assert increments["caregiver_qalys"] == pytest.approx(sum(parts.values()))
    assert "carer QALY trap" in words(result.show("caregivers"))


def test_deaths_before_the_model_are_warned_of_until_their_bereavement_is_added(model):
    start = {"start": {"Ill": "rest", "Dead": "10%"}}
    result = sl.run(model.replace(bereavement=0.5, strategies={"New": start}))
    assert any("“New”, some patients are dead at the start" in warning for warning in result.warnings())

    cure = {"start_caregiver_disutility": {"bereavement": "10% * 0.5"}}
    result = sl.run(model.replace(bereavement=0.5, strategies={"New": start | cure}))
    assert not any("bereavement" in warning for warning in result.warnings())
    expected = -0.5 * (0.1 + 0.9 * deaths(0.1, 0.015))
    assert result.total("caregiver_qalys", "New", component="bereavement") == pytest.approx(expected)


def test_bereavement_needs_only_the_deaths_of_a_trace(model):
    child = sl.example("childhood-disease")
    modelled = sl.run(child)
    traces = {name: {"trace": modelled.trace(name)[list(child.states)]} for name in child.strategies}
    imported = sl.run(child.replace(strategies=traces, transition_other_costs=None, scenarios=None))
    assert imported.increment("caregiver_qalys") == pytest.approx(modelled.increment("caregiver_qalys"))
    assert not any("bereavement" in warning for warning in imported.warnings())


def test_every_other_amount_can_fall_at_the_start_and_on_a_move(model):
    result = sl.run(
        model.replace(
            start_other_costs={"travel": 300},
            transition_other_costs={"travel": {"Ill": {"Dead": 900}}},
            start_events={"scans": 2},
            start_utilities={"surgery": -0.05},
        )
    )
    assert result.total("other_cost", "New") == pytest.approx(300 + 900 * deaths(0.1, 0.03))
    assert result.total("events", "New") == 2
    assert result.total("qalys", "New") == pytest.approx(0.5 * years(0.1, 0.015) - 0.05)


money = st.floats(-1e6, 1e6)
losses = st.floats(0, 0.6)


@given(money, money, money)
def test_no_transfer_moves_the_cost_to_society_or_the_payer(model, yearly, at_start, at_death):
    base = model.replace(productivity={"paid": {"Ill": "30%"}}, other_costs={"travel": {"Ill": 50}})
    paid = {"transfers": {"a": {"Ill": yearly}}, "transition_transfers": {"b": {"Ill": {"Dead": at_death}}}}
    before = Outcome(base)
    after = Outcome(base.replace(**paid, strategies={"New": {"start_transfers": {"c": at_start}}}))
    for strategy in RISKS:
        for cost in ("cost", "societal_cost"):
            assert after.total(cost, strategy) == before.total(cost, strategy)


@given(losses, losses, losses)
def test_no_caregivers_qaly_moves_the_payers_or_the_governments_ratio(model, yearly, at_start, at_death):
    base = model.replace(**STATE)
    own = {"New": {"start_caregiver_disutility": {"a": at_start}}}
    before = sl.run(base).to_dict()
    after = sl.run(base.replace(caregiver_disutility={"Ill": yearly}, bereavement=at_death, strategies=own)).to_dict()
    for view in ("payer", "government"):
        assert after["comparisons"]["New"][view] == before["comparisons"]["New"][view]
    assert after["frontier"] == before["frontier"]


def test_draws_tornado_scenarios_subgroups_budget_and_prices_follow(model):
    analysis = model.replace(
        parameters={
            "pension": {"value": 100_000, "distribution": "uniform", "low": 50_000, "high": 150_000},
            "burden": {"value": 0.1, "distribution": "uniform", "low": 0.05, "high": 0.15},
            "fee": 500_000,
        },
        price="fee",
        strategies={"New": {"start_costs": {"drug": "fee"}}},
        transfers={"pension": {"Ill": "pension"}},
        caregiver_disutility={"Ill": "burden"},
        subgroups={"A": {"share": 0.5, "transfers": {"pension": {"Ill": "2 * pension"}}}, "B": {"share": 0.5}},
        scenarios={"Heavy": {"caregiver_disutility": {"Ill": 0.3}}},
        budget_impact={"incident": 10, "uptake": {"New": ["100%"]}},
    )
    result = sl.run(analysis, psa=20)
    data, draws = result.to_dict(), result.draws
    paid_years = years(0.1, 0.03) - years(0.2, 0.03)
    pensions = 1.5 * draws["parameters", "pension"] * years(0.1, 0.03)
    assert list(draws["government_cost", "New"] - draws["cost", "New"]) == pytest.approx(list(pensions))
    together = (0.5 - draws["parameters", "burden"]) * years(0.1, 0.015)
    assert list(draws["societal_qalys", "New"]) == pytest.approx(list(together))
    assert data["psa"]["strategies"]["New"]["transfers"]["pension"]["mean"] == pytest.approx(pensions.mean())
    swing = data["one_way"]["burden"]
    icer = EXTRA_COST / ((0.5 - swing["high"]) * EXTRA_YEARS)
    assert swing["at_high"]["New"]["societal"]["icer"] == pytest.approx(icer)
    assert data["scenarios"]["Heavy"]["increments"]["New"]["societal_qalys"] == pytest.approx(0.2 * EXTRA_YEARS)
    assert data["subgroups"]["A"]["increments"]["New"]["transfers"]["pension"] == pytest.approx(200_000 * paid_years)
    first_year = 10 * (500_000 + (1000 + 150_000) * (0.95 - 0.9))
    assert data["budget_impact"]["government"]["impact"][0] == pytest.approx(first_year)
    price = 1_200_000 * 0.5 * EXTRA_YEARS - 151_000 * paid_years
    assert f"{price:,.0f}" in words(result.show("threshold_prices"))


def test_the_government_stands_apart_and_is_marked(model):
    third = {"Third": {"transitions": {"Ill": {"Ill": "rest", "Dead": 0.15}}}}
    budget = {"incident": 10, "uptake": {"New": ["100%"]}}
    result = sl.run(model.replace(**STATE, strategies=third, budget_impact=budget, productivity={"paid": {"Ill": 0.3}}))
    for part in ("productivity", "cost_effectiveness", "frontier", "budget_impact"):
        assert not re.search("overnment|ransfers|pension", words(result.show(part)))
    section = words(result.show("government"))
    for text in ("outside the guideline", "pension", "cheapest for the government", "The government spends"):
        assert text in section


def test_transfers_alone_are_reported(model):
    result = sl.run(model.replace(**STATE, costs=None, utilities=None, strategies={"New": {"start_costs": None}}))
    assert f"{EXTRA_TRANSFERS:,.0f}" in words(result.show("government"))


def test_icers_societal_perspective_counts_caregivers_per_qaly_and_per_evly(model):
    american = model.replace(guideline="icer-2023", other_costs={"travel": {"Ill": 0}}, **CAREGIVERS, **STATE)
    result = sl.run(american)
    ratios = result.to_dict()["comparisons"]["New"]
    assert ratios["payer"]["cost_per"]["evly"] == pytest.approx(EXTRA_COST / (0.851 * EXTRA_YEARS))
    for unit, utility in (("qaly", 0.5), ("evly", 0.851)):
        gain = utility * EXTRA_YEARS + EXTRA_CAREGIVERS
        assert ratios["societal"]["cost_per"][unit] == pytest.approx(EXTRA_COST / gain)
    table = result.show("ratios").blocks[0]
    qalys = dict(zip(table.header, table.rows[1].cells, strict=True))
    assert qalys["Per patient"] == f"{0.5 * EXTRA_YEARS:.3f}"
    assert qalys["With caregivers"] == f"{0.5 * EXTRA_YEARS + EXTRA_CAREGIVERS:.3f}".replace("-", "−")
    assert "Caregivers' quality of life" in words(result.show("impact_inventory"))
    assert "Caregivers' quality of life" not in words(sl.run(sl.example("icer-therapy")).show("impact_inventory"))


@pytest.mark.parametrize(
    "name",
    ["pension", "Sick pay", "disability_benefits", "invalidní důchod", "nemocenská", "Ošetřovné", "příspěvek na péči"],
)
@pytest.mark.parametrize(
    ("key", "amount"),
    [("costs", {"Ill": 1}), ("start_other_costs", 1), ("transition_other_costs", {"Ill": {"Dead": 1}})],
)
def test_a_transfer_under_another_key_warns_until_it_is_moved(model, name, key, amount):
    [warning] = sl.run(model.replace(**{key: {name: amount}})).warnings()
    right_key = re.search(r"Move it to `(\w+)`", warning)[1]
    assert sl.run(model.replace(**{right_key: {name: amount}})).warnings() == []


def test_real_costs_with_similar_names_do_not_warn(model):
    names = [
        "oral suspension",
        "invalidní vozík",
        "dávky léku",
        "domov důchodců",
        "pharmacy benefit",
        "patient transfer",
    ]
    assert sl.run(model.replace(other_costs={name: {"Ill": 1} for name in names})).warnings() == []


def test_a_disutility_without_its_minus_warns(model):
    [warning] = sl.run(model.replace(start_utilities={"surgery": 0.05})).warnings()
    assert "minus sign" in warning
    assert sl.run(model.replace(start_utilities={"surgery": -0.05})).warnings() == []


def test_caregivers_without_utilities_warn(model):
    [warning] = sl.run(model.replace(utilities=None, bereavement=0.5)).warnings()
    assert "`utilities`" in warning


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"caregiver_disutility": {"Ill": -0.08}}, "written as a positive number"),
        ({"bereavement": -0.5}, "written as a positive number"),
        ({"caregiver_disutility": {"Ill": 0.85}}, "looks like a utility"),
        ({"caregiver_disutility": {"Ill": "u"}, "parameters": {"u": 0.85}}, "looks like a utility"),
        ({"caregiver_disutility": {"Dead": 0.1}}, "`bereavement`"),
        ({"transfers": {"pension": {"Dead": 1}}}, "`transition_transfers`"),
        ({"bereavement": 1, "transition_caregiver_disutility": {"bereavement": {"Ill": {"Dead": 1}}}}, "Keep one"),
    ],
)
def test_bad_input_is_refused(model, changes, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.run(model.replace(**changes))


def test_both_cures_for_a_utility_work(model):
    with pytest.raises(sl.InputError) as refusal:
        sl.run(model.replace(caregiver_disutility={"Ill": 0.85}))
    cures = re.findall(r"such as `(.+?)`", str(refusal.value))
    for cure, loss in zip(cures, (0.05, 0.7), strict=True):
        result = sl.run(model.replace(caregiver_disutility={"Ill": cure}))
        assert result.total("caregiver_qalys", "New") == pytest.approx(-loss * years(0.1, 0.015))


def test_the_example_is_the_same_in_both_languages_and_has_no_warning():
    english, czech = (sl.run(sl.example(name)) for name in ("childhood-disease", "childhood-disease-cs"))
    assert english.warnings() == czech.warnings() == []
    for measure in ("cost", "government_cost", "societal_cost", "societal_qalys"):
        assert english.increment(measure) == czech.increment(measure)
