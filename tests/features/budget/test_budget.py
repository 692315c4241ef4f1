import numpy as np
import pytest
from numpy.testing import assert_allclose

import societal_lib as sl

YEARS = np.arange(5)


def strategy(cost, death=0, **more):
    return {"transitions": {"Ill": {"Ill": "rest", "Dead": death}}, "costs": {"care": {"Ill": cost}}} | more


def model(**changes):
    """Each year 10% die on New, which costs 1,000 a year and 500 to start, and 20% on Old, which costs 300."""
    return sl.Analysis(
        guideline="cfes-2022",
        cohort={"age": 40, "male_share": 0.5},
        cycle="1 year",
        horizon="10 years",
        counting="start",
        states=["Ill", "Dead"],
        dead=["Dead"],
        comparator="Old",
        strategies={"New": strategy(1000, 0.1, start_costs={"test": 500}), "Old": strategy(300, 0.2)},
    ).replace(**changes)


NEW, OLD = 1000 * 0.9**YEARS + 500 * (YEARS == 0), 300 * 0.8**YEARS


def market(**changes):
    return sl.run(model(**changes)).to_dict()["budget_impact"]


def potential(name="New", **changes):
    return sl.run(model(**changes)).to_dict()["strategies"][name]["budget_impact"]


def cohort_by_cohort(starting, per_patient):
    return [sum(starting[k] * per_patient[y - k] for k in range(y + 1)) for y in range(5)]


def test_prevalent_patients_switch_if_alive_and_incident_ones_start_each_year():
    found = market(
        epidemiology={"prevalence": "1%", "incidence": "0.1%", "population": 200_000, "growth": "10%"},
        budget_impact={"funnel": {"treated": "50%"}, "uptake": {"New": ["10%", "30%", "50%"]}},
    )
    starting = [(1000 + 100) * 0.1, 1000 * 0.8 * 0.2 + 110 * 0.3, 1000 * 0.64 * 0.2 + 121 * 0.5, 133.1 / 2, 146.41 / 2]
    assert_allclose(found["starting"]["with"]["New"], starting)
    assert_allclose(found["payer"]["impact"], cohort_by_cohort(starting, NEW - OLD))
    assert_allclose(found["payer"]["without"], cohort_by_cohort([1100, 110, 121, 133.1, 146.41], OLD))
    assert_allclose(found["payer"]["with"], np.add(found["payer"]["without"], found["payer"]["impact"]))
    assert "societal" not in found


def test_society_adds_productivity_and_other_costs_to_the_payer():
    found = market(
        productivity={"paid": {"Ill": "40%"}, "hours_per_year": 1000, "hour_value": 2},
        other_costs={"travel": {"Ill": 50}},
        budget_impact={"incident": 10, "uptake": {"New": "100%"}},
    )
    more_alive = 0.9**YEARS - 0.8**YEARS  # each loses 40% of a year's work in place of all of it
    assert_allclose(found["productivity"]["impact"], 10 * np.cumsum(-more_alive * 0.6 * 2000), atol=1e-9)
    assert_allclose(found["societal"]["impact"], 10 * np.cumsum(NEW - OLD + more_alive * (50 - 1200)))


def test_a_budget_for_society_needs_no_health_care_costs():
    analysis = sl.example("worked-example").replace(budget_impact={"uptake": {"Intervention": 1}, "years": 31})
    result = sl.run(analysis)
    found = result.to_dict()["budget_impact"]
    assert "payer" not in found
    assert found["societal"]["cumulative"][-1] == pytest.approx(
        result.increment("productivity_society", discounted=False)
    )
    assert any("no health care costs" in warning for warning in result.warnings())


def test_a_strategy_like_the_one_it_replaces_has_no_impact():
    same = {"New": strategy(300, 0.2, start_costs=None)}
    found = market(strategies=same, budget_impact={"eligible": 100, "incident": 7, "uptake": {"New": 0.9}, "ramp": 4})
    assert_allclose(found["payer"]["impact"], 0, atol=1e-9)


def test_strategies_left_out_keep_their_proportions():
    block = {"eligible": 100, "current": {"Old": "rest", "Rival": "25%"}, "uptake": {"New": "40%"}, "ramp": 2}
    found = market(strategies={"Rival": strategy(700)}, budget_impact=block | {"carry_over": False, "years": 3})
    assert_allclose(found["shares"]["Rival"], [0.2, 0.15, 0.15])
    assert_allclose(found["payer"]["impact"], np.array([20, 40, 40]) * (1500 - 0.75 * 300 - 0.25 * 700))


def test_a_fifth_of_the_eligible_start_each_year_undiscounted():
    data = sl.run(model(discount="5%", budget_impact={"eligible": 5000})).to_dict()
    for table in ("strategies", "increments"):
        found = data[table]["New"]["budget_impact"]
        assert_allclose(found["per_patient_cumulative"], np.cumsum(NEW - OLD))
        assert_allclose(found["annual"], cohort_by_cohort([1000] * 5, NEW - OLD))
    assert data["strategies"]["Old"]["budget_impact"]["annual"] == [0] * 5
    assert_allclose(potential(budget_impact={"incident": 1000})["annual"], found["annual"])


@pytest.mark.parametrize("counting", ["half-cycle", "start", "end", "every-point", "simpson", "darth"])
@pytest.mark.parametrize("cycle", ["1 year", "1 month", "4 weeks", "21 days", "2 years"])
def test_a_year_costs_a_year_under_every_rule_and_cycle(counting, cycle):
    forever = {"New": strategy(1000), "Old": strategy(300)}
    found = potential(strategies=forever, counting=counting, cycle=cycle, budget_impact={"eligible": 5})
    start = 500 / 3 if counting == "darth" else 500  # that rule weights even an amount that falls once
    assert_allclose(found["per_patient_cumulative"], start + 700 * (YEARS + 1))


def test_half_cycle_years_are_trapezia_and_a_death_is_paid_in_its_year():
    found = potential(
        counting="half-cycle", transition_costs={"end": {"Ill": {"Dead": 90}}}, budget_impact={"eligible": 5}
    )
    new, old = 0.9**YEARS * (1000 * 0.95 + 90 * 0.1), 0.8**YEARS * (300 * 0.9 + 90 * 0.2)
    assert_allclose(found["per_patient_cumulative"], 500 + np.cumsum(new - old))


def test_subgroups_are_weighted_and_do_not_change_the_number_of_patients():
    groups = {
        "Dear": {"share": 0.25, "parameters": {"n": 1}, "strategies": {"New": {"costs": {"care": {"Ill": 5000}}}}},
        "Usual": {"share": 0.75},
    }
    found = potential(parameters={"n": 50}, subgroups=groups, budget_impact={"eligible": "n"})
    assert_allclose(found["annual"], 10 * np.cumsum(NEW + 0.25 * 4000 * 0.9**YEARS - OLD))


@pytest.mark.parametrize(
    ("changes", "warned"),
    [
        ({"horizon": "3 years"}, True),
        ({"horizon": "5 years", "cycle": "4 weeks"}, False),
        ({"horizon": "4 years", "counting": "every-point"}, False),
        ({"horizon": "3 years", "strategies": {"New": strategy(1, 1), "Old": strategy(1, 1)}}, False),
    ],
)
def test_a_model_that_ends_before_the_budget_is_named(changes, warned):
    result = sl.run(model(budget_impact={"eligible": 5}, **changes))
    assert len(result.to_dict()["increments"]["New"]["budget_impact"]["annual"]) == 5
    assert any("budget impact covers 5" in warning for warning in result.warnings()) == warned


@pytest.mark.parametrize(
    ("block", "patients", "from_rival"),
    [
        ({"current": {"Rival": 0.3, "Old": 0.7}}, 100, 0.3),
        ({"current": {"Rival": 0.3, "Old": 0.7}, "recent": "Rival"}, 50, 0),
        ({"current": {"Rival": 0.8, "Old": 0.2}, "recent": "Rival"}, 50, 0.6),
        ({"current": {"Rival": 0.4, "Old": 0.6}, "converted": {"Rival": 0.5}}, 80, 0.25),
        ({"new": ["New", "Rival"]}, 50, 0),
        ({}, 100, 0),
    ],
)
def test_displacement(block, patients, from_rival):
    found = potential(strategies={"Rival": strategy(700)}, budget_impact={"eligible": 500} | block)
    assert_allclose(found["annual"], patients * np.cumsum(NEW - from_rival * 700 - (1 - from_rival) * OLD))


def priced(placeholder=False, **block):
    """Nobody dies, and New adds 0.1 evLY a year: the price at a threshold is a tenth of it, plus the 300 saved."""
    drug = {"placeholder": True} if placeholder else {"list": 40_000, "discount": "25%"}
    return model(
        guideline="icer-2023",
        parameters={"drug": 30_000} if placeholder else {},
        drugs={"drug": drug},
        price="drug",
        utilities={"Ill": 0.6},
        strategies={"New": strategy("drug", utilities={"Ill": 0.7}, start_costs=None), "Old": strategy(300)},
        budget_impact={"eligible": 5000} | block,
    )


def test_each_price_has_its_impact_and_its_share_of_patients():
    found = sl.run(priced(threshold=30e6)).to_dict()["strategies"]["New"]["budget_impact"]["prices"]
    net = {"list": 39_700, "net": 29_700, "50000": 5_000, "100000": 10_000, "150000": 15_000}
    assert list(found) == list(net)
    for label, cost in net.items():
        assert_allclose(found[label]["annual"], 1000 * cost * (YEARS + 1))
        assert found[label]["share_treatable"] == pytest.approx(min(1, 30e6 / (3000 * cost)))


@pytest.mark.parametrize(
    ("placeholder", "block", "issued", "reason"),
    [  # the yearly average is 89.1 million at the price given, and 45 million at 150,000 per evLY
        (False, {"threshold": 60e6}, True, "crossed"),
        (False, {"threshold": 60e6, "optimal_use": "60%"}, False, "not_crossed"),
        (True, {"threshold": 60e6}, False, "placeholder_not_crossed"),
        (True, {"threshold": 40e6}, True, "placeholder_crossed"),
        (False, {}, None, "no_threshold"),
    ],
)
def test_the_alert_and_its_reason(placeholder, block, issued, reason):
    result = sl.run(priced(placeholder, **block))
    assert result.to_dict()["strategies"]["New"]["budget_impact"]["alert"] == {"issued": issued, "reason": reason}
    assert ("access alert is due" in " ".join(result.text("en").split())) == bool(issued)
    assert ("Vydává se upozornění" in " ".join(result.text("cs").split())) == bool(issued)


def test_a_placeholder_without_a_threshold_price_gives_no_alert():
    analysis = priced(True, threshold=1).replace(strategies={"New": {"start_costs": {"surgery": 1e7}}})
    alert = sl.run(analysis).to_dict()["strategies"]["New"]["budget_impact"]["alert"]
    assert alert == {"issued": False, "reason": "placeholder_no_price"}


@pytest.mark.parametrize("lang", ["cs", "en"])
def test_both_impacts_reach_a_report_with_their_figures(lang, tmp_path):
    block = {"threshold": 60e6, "uptake": {"New": "20%"}, "scenarios": {"Fast uptake": {"New": "50%"}}}
    sl.run(priced(**block)).save(tmp_path / "report.html", lang=lang)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    alts = {"en": ("bar chart of the budget", "cumulative net cost per"), "cs": ("graf dopadu", "graf kumulativních")}
    assert all(words in page for words in ("Fast uptake", *alts[lang]))


@pytest.mark.parametrize(
    ("block", "message"),
    [
        ("{years: 5}", "needs the number of `eligible`"),
        ("{eligible: -5}", "a number of patients"),
        ("{eligible: 5, years: 3}", "only with `uptake`"),
        ("{uptake: {Interventon: 20%}}", 'Did you mean "Intervention"'),
        ("{uptake: {Intervention: 20}}", "write 20%"),
        ("{uptake: {Intervention: 20%}, threshold: 5}", "only with `eligible`"),
        ("{uptake: {Intervention: 20%}, years: 500}", "1 to 50 years"),
        ("{uptake: {Intervention: [1%, 2%, 3%]}, years: 2}", "3 shares for 2 years"),
        ("{uptake: {Intervention: [1%, 2%]}, ramp: 2}", "given year by year"),
        ("{uptake: {Intervention: [30%, 20%]}}", "falls in year 2"),
        ("{uptake: {Intervention: 30%, Comparator: 60%}}", "add up to 0.9"),
        ("{uptake: {Intervention: 30%}, current: {Comparator: 60%}}", "add up to 0.6"),
        ("{eligible: 5, uptake: {Intervention: 30%}, funnel: {treated: 50%}}", "counted already"),
        ("{eligible: 5, new: Comparator}", "in use already"),
        ("{eligible: 5, converted: {Intervention: 50%}}", "nobody receives"),
        ("{eligible: 5, converted: {Comparator: 0}}", "nobody is converted"),
    ],
)
def test_bad_input_is_refused_at_its_line(edited, block, message):
    path = edited(add=f"costs: {{care: {{HS1: 1}}}}\nbudget_impact: {block}\n")
    with pytest.raises(sl.InputError, match=message) as refusal:
        sl.run(path)
    assert f"line {len(path.read_text(encoding='utf-8').splitlines())}" in str(refusal.value)


def test_an_incidence_that_nothing_uses_is_named():
    assert any(
        "incidence` has no effect without" in w for w in sl.run(model(epidemiology={"incidence": "1%"})).warnings()
    )


@pytest.mark.parametrize(
    ("block", "is_warned"),
    [
        ({"eligible": 100, "uptake": {"New": [0, 1]}}, True),
        ({"eligible": 100, "uptake": {"New": 1}, "scenarios": {"late": {"New": [0, 1]}}}, True),
        ({"eligible": 100, "uptake": {"New": 1}}, False),
        ({"incident": 100, "uptake": {"New": [0, 1]}}, False),
    ],
)
def test_start_costs_that_switching_patients_cannot_save_are_warned_of(block, is_warned):
    with_surgery = model(strategies={"Old": {"start_costs": {"surgery": 100_000}}}, budget_impact=block)
    assert ("have been paid by then" in " ".join(sl.run(with_surgery).warnings())) == is_warned
    assert "have been paid by then" not in " ".join(sl.run(model(budget_impact=block)).warnings())
