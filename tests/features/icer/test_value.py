import json

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import societal_lib as sl
from societal_lib.engine.outcome import Outcome

pytestmark = pytest.mark.slow

US = {"life_table": "us/life_table", "norms": "us/utility_norms"}
NORMS = pd.DataFrame({"age": [18, 60], "male": [0.9, 0.8], "female": [0.88, 0.76]})
utilities, risks = st.floats(0.05, 1), st.floats(0, 0.5)


def two_arms(plain, new, old):
    """Each arm is (utility, yearly risk of death)."""
    arms = {"New": new, "Old": old}
    strategies = {name: {"utilities": {"Ill": u}, "mortality": {"Ill": q}} for name, (u, q) in arms.items()}
    return Outcome(plain.replace(counting="start", discount=0.03, strategies=strategies))


@given(utilities, utilities, risks, risks)
def test_evlys_equal_qalys_where_no_life_is_added(plain, new, old, risk, worse):
    for outcome in (two_arms(plain, (new, risk), (old, risk)), two_arms(plain, (new, risk + worse), (old, risk))):
        for name in ("New", "Old"):
            assert outcome.total("evlys", name) == pytest.approx(outcome.total("qalys", name))


@given(utilities, utilities, risks, risks)
def test_evlys_keep_the_gain_in_quality_during_shared_survival(plain, new, old, risk, more):
    t = np.arange(10)
    shared, lived = (np.sum(((1 - q) / 1.03) ** t) for q in (risk + more, risk))
    gain = two_arms(plain, (new, risk), (old, risk + more)).increment("evlys", "New")
    assert gain == pytest.approx((new - old) * shared + 0.851 * (lived - shared), abs=1e-9)


def test_evlys_and_time_use_of_two_states_against_a_naive_loop():
    result = sl.run(sl.example("icer-therapy").replace(counting="end"))
    new, old = (result.trace(name).to_numpy()[:, :2] for name in ("Therapy", "Usual care"))
    utility, disability = np.array([0.78, 0.45]), np.array([0.2, 1])
    evlys = caregiver = consumption = 0
    for t in range(1, len(new) - 1):
        extra, factor, age = max(new[t].sum() - old[t].sum(), 0), 1.03**-t, 40 + t
        evlys += factor * ((new[t].sum() - extra) * new[t] @ utility / new[t].sum() + 0.851 * extra)
        score = 1.71355 * utility + 0.15615 * age - 0.00188 * age**2 - 5.74987
        score += (0.62020 * utility - 1.19989) * disability
        caregiver += factor * 0.75 * 43.07 * 24 * 365.25 * (new[t] - old[t]) @ (np.exp(score) / (1 + np.exp(score)))
        consumption += factor * 25_615 * (new[t].sum() - old[t].sum())
    found = result.to_dict()
    assert found["strategies"]["Therapy"]["evlys"] == pytest.approx(evlys)
    assert found["increments"]["Therapy"]["time_use"] == pytest.approx(found["strategies"]["Therapy"]["time_use"])
    assert found["strategies"]["Therapy"]["time_use"]["caregiver"] == pytest.approx(caregiver)
    assert found["strategies"]["Therapy"]["time_use"]["consumption"] == pytest.approx(consumption)
    assert set(found["strategies"]["Usual care"]["time_use"].values()) == {0}


def test_the_cost_of_each_outcome_and_of_each_year(plain):
    stays = {"New": {"events": {"stays": {"Ill": 0.5}, "rash": {"Ill": 1}}}}
    found = sl.run(plain.replace(events={"stays": {"Ill": 2}}, strategies=stays)).to_dict()
    payer = found["comparisons"]["New"]["payer"]
    assert payer["cost_per"] == pytest.approx({"life_year": None, "qaly": 145_000, "evly": 145_000})
    assert payer["cost_per_event_avoided"] == pytest.approx({"stays": 290_000 / 15, "rash": None})
    years = found["by_year"]["New"]["undiscounted"]["treatment_costs"]
    assert (years["acquisition"][:5], years["other"][:5]) == ([30_000] * 5, [4_000] * 5)


@pytest.mark.parametrize(
    ("price", "saved", "reasons"),
    [
        (25_000, 1_000, set()),  # 120,000 becomes 115,000
        (21_500, 1_000, {"crosses"}),  # 102,500 becomes 97,500
        (81_000, 20_000, {"share"}),  # 400,000 becomes 300,000
        (601_000, 50_000, {"amount"}),  # 3 million becomes 2.75 million
        (5_000, 9_000, {"dominance"}),
        (100, 9_000, set()),  # dominant from both perspectives
    ],
)
def test_the_co_base_case_and_its_reasons(plain, price, saved, reasons):
    direct = plain.replace(
        parameters={"p": price},
        productivity={"hours_per_year": 1_000, "hour_value": 100},
        strategies={"Old": {"productivity": {"paid": {"Ill": saved / 100_000}}}},
    )
    found = sl.run(direct).to_dict()
    test = found["comparisons"]["New"]["co_base_case"]
    assert {one["reason"] for one in test["large"]} == reasons
    assert test["met"] == bool(reasons) == ("benchmark" in found["pricing"]["New"]["societal"])
    assert found["pricing"]["New"]["societal"]["threshold_prices"]["qaly"]["100000"] == pytest.approx(21_000 + saved)
    judged = sl.run(direct.replace(substantial_impact=False)).to_dict()
    assert not judged["comparisons"]["New"]["co_base_case"]["met"]


def test_other_costs_are_direct_data(plain):
    """They rule out predicted time use, unless it is asked for. The ratio falls from 145,000 to 95,000."""
    direct = plain.replace(strategies={"Old": {"other_costs": {"transport": {"Ill": 10_000}}}})
    result = sl.run(direct)
    assert result.increment("societal_cost") == pytest.approx(190_000)
    assert result.to_dict()["comparisons"]["New"]["co_base_case"]["met"]
    for asked in ({"method": "time-use"}, {"disability": {"Ill": 1}}):
        assert "time_use" in sl.run(direct.replace(productivity=asked)).to_dict()["strategies"]["New"]


def test_time_use_as_a_whole_is_consumption_less_the_gains(plain):
    result = sl.run(plain)
    parts = {part: result.increment("time_use", component=part) for part in ("patient", "caregiver", "consumption")}
    assert parts["patient"] > 0
    net = parts["consumption"] - parts["patient"] - parts["caregiver"]
    assert result.increment("time_use") == pytest.approx(net)
    assert result.increment("societal_cost") - result.increment("cost") == pytest.approx(net)
    assert result.by_point("time_use", "New").to_numpy().sum() == pytest.approx(net)


def test_predicted_time_use_is_never_a_co_base_case(plain):
    test = sl.run(plain).to_dict()["comparisons"]["New"]["co_base_case"]
    assert test["large"]
    assert not test["direct_data"]
    assert not test["met"]


def test_the_inventory_follows_the_analysis_and_the_notes(plain):
    analysis = plain.replace(
        productivity={"hours_per_year": 1_000, "caregiver": {"Ill": 5}},
        other_costs={"Transport": {"Ill": 1}, "ramp": {"Ill": 1}, "vet": {"Ill": 1}},
        inventory={"housing": {"covers": "ramp"}, "education": "<b>none</b>", "out_of_pocket": {"included": True}},
    )
    found = sl.run(analysis).to_dict()["impact_inventory"]
    assert len(found) == 21
    assert {impact for impact, line in found.items() if line["included"]} == {
        *("longevity", "quality_of_life", "third_party", "out_of_pocket", "future_related"),
        *("caregiver_time", "transport", "earnings", "housing", "other"),
    }
    assert (found["other"]["covers"], found["education"]["note"]) == (["vet"], "<b>none</b>")


def expected_by_loop(age, male_share, table, utility):
    total = 0
    for sex, share in (("male", male_share), ("female", 1 - male_share)):
        alive = 1
        for x, q in enumerate([*table[sex][:-1], 1]):
            if x >= age:
                total += share * alive * (1 - q / 2) * utility(x, sex)
                alive *= 1 - q
    return total


def test_shortfall_is_undiscounted_and_follows_each_sex(plain):
    dying = {"Old": {"mortality": {"Ill": 0.5}}}
    result = sl.run(plain.replace(horizon="lifetime", discount=0.03, cohort={"male_share": 0.3}, strategies=dying))
    norms = sl.data("us/utility_norms").set_index("age")["male"]
    qale = expected_by_loop(50, 0.3, sl.data("us/life_table"), lambda x, sex: norms.asof(x))
    evle = expected_by_loop(50, 0.3, sl.data("us/life_table"), lambda x, sex: 0.851)
    found = result.to_dict()["shortfall"]
    assert [found[f"{kind}_{measure}"] for measure in ("qaly", "evly") for kind in ("absolute", "proportional")] == (
        pytest.approx([qale - 0.75, 1 - 0.75 / qale, evle - 0.75, 1 - 0.75 / evle])
    )
    assert found == pytest.approx(sl.shortfall(0.75, age=50, male_share=0.3, **US))
    assert not any("shortfall" in words for words in result.warnings())


def test_a_short_horizon_overstates_shortfall_and_says_so(plain):
    assert any("100.0% of the comparator's patients are still alive" in words for words in sl.run(plain).warnings())


def test_shortfall_weights_subgroups_before_it_divides(plain):
    analysis = plain.replace(subgroups={"A": {"share": 0.25, "cohort": {"age": 10}}, "B": {"share": 0.75}})
    young, old = (sl.shortfall(5, age=age, male_share=0.5, **US) for age in (10, 50))
    found = sl.run(analysis).to_dict()
    assert found["subgroups"]["A"]["shortfall"] == pytest.approx(young)
    expected = 0.25 * young["expected_qaly"] + 0.75 * old["expected_qaly"]
    assert found["shortfall"]["proportional_qaly"] == pytest.approx(1 - 5 / expected)


def test_an_age_between_birthdays_lies_between_them():
    at = [sl.shortfall(0, age=age, male_share=1, **US)["expected_qaly"] for age in (70, 70.5, 71)]
    assert at[1] == pytest.approx((at[0] + at[2]) / 2, abs=0.005)


def test_a_czech_analysis_borrows_no_norms(plain):
    czech = plain.replace(guideline="cfes-2022")
    assert not {"shortfall", "impact_inventory"} & sl.run(czech).to_dict().keys()
    with pytest.raises(sl.InputError, match="No Czech norms"):
        sl.run(czech.replace(shortfall=True))
    own = czech.replace(reference={"utility_norms": NORMS})
    qale = expected_by_loop(50, 0.5, sl.data("cz/life_table"), lambda x, sex: NORMS[sex][int(x >= 60)])
    found = sl.run(own).to_dict()["shortfall"]
    assert found == pytest.approx({"absolute_qaly": qale - 5, "proportional_qaly": 1 - 5 / qale, "expected_qaly": qale})
    assert "absolute_evly" in sl.run(own.replace(evly_utility=0.85)).to_dict()["shortfall"]


@pytest.mark.parametrize("lang", ["en", "cs"])
def test_the_example_reports_every_part(lang, tmp_path):
    result = sl.run(sl.example("icer-therapy"), psa=20)
    json.dumps(result.to_dict(lang), allow_nan=False)
    result.save(tmp_path / "report.html", lang=lang)
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    titles = {
        "en": ("Shortfall", "Impact inventory", "Threshold prices", "Duration of benefit", "Outcome-based payment"),
        "cs": ("Deficit zdraví", "Soupis dopadů", "Prahové ceny", "Trvání přínosu", "Platba podle výsledku"),
    }
    assert all(title in page for title in titles[lang])


def test_the_czech_example_is_the_english_one():
    english, czech = (sl.run(sl.example(name)) for name in ("icer-therapy", "icer-therapy-cs"))
    assert czech.table["discounted"].tolist() == english.table["discounted"].tolist()
    assert not english.warnings()


def test_a_cost_of_health_gained_is_not_compared_with_a_saving_for_health_lost(plain):
    """The payer gives 290,000 for 2 QALYs. Society saves 290,000, and loses 2 QALYs once caregivers count."""
    strategies = {
        "Old": {"other_costs": {"transport": {"Ill": 58_000}}},
        "New": {"caregiver_disutility": {"Ill": 0.4}},
    }
    test = sl.run(plain.replace(strategies=strategies)).to_dict()["comparisons"]["New"]["co_base_case"]
    assert {change["reason"] for change in test["large"]} == {"direction", "crosses"}
