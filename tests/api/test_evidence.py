import copy
import json
import pickle
import warnings

import pandas as pd
import pytest
from pytest import approx

import societal_lib as sl
from societal_lib.api import evidence as ev
from societal_lib.core.errors import InputError


def table(ages, male, female):
    return pd.DataFrame({"age": ages, "male": male, "female": female})


def test_top_down_equals_a_sum_over_single_years_of_age(shared):
    rates = pd.read_csv(shared / "statistics/cz_employment_rate_2019_2024.csv").query("year == 2019").fillna(200)
    people = pd.read_csv(shared / "statistics/cz_population_midyear_2019.csv").merge(rates, on="sex")
    people = people.query("age_from <= age <= age_to")
    hours = (
        people["population"] * people["employment_rate_pct"] / 100 * people["sex"].map({"male": 2091.6, "female": 2070})
    )
    assert ev.hour_value_top_down() == approx(5_505_191e6 * 0.6796 / hours.sum())
    assert round(ev.hour_value_top_down(), 2) == 338.59


def test_top_down_with_ones_own_tables_lets_no_child_work():
    value = ev.hour_value_top_down(
        2024,
        income=1e8,
        labour_share="50 %",
        population=table([0, 15, 65], [40, 100, 20], [40, 100, 30]),
        employment=table([15, 65], [0.8, 0.1], [0.6, 0]),
        paid_hours=table([15, 65], [2000, 1000], [1800, 1000]),
    )
    assert value == approx(5e7 / (100 * 0.8 * 2000 + 20 * 0.1 * 1000 + 100 * 0.6 * 1800))
    assert value.price_year == 2024


def test_bottom_up():
    assert ev.hour_value_bottom_up(40_000, hours=160, contributions=0.25, other_costs=1200, year=2023) == 51_200 / 160


def test_a_value_keeps_its_price_year_and_is_a_number():
    value = ev.uprate(100, 2019, 2021, index=pd.Series({2019: 80, 2021: 100}))
    for same in (value, copy.deepcopy(value), pickle.loads(pickle.dumps(value))):
        assert (same, same.price_year) == (125, 2021)
    assert (json.dumps(value), str(value), 2 * value) == ("125.0", "125.0", 250)
    assert ev.uprate(value, to_year=2019, index={2019: 80, 2021: 100}) == 100


def test_uprating_compounds_yearly_inflation():
    assert ev.uprate(-100, 2021, 2023, index="cz-cpi") == approx(-100 * 1.151002 * 1.106613)


def test_uprating_gives_icers_example():
    assert ev.uprate(2000, 2008, 2020, index={2008: 91.606, 2020: 112.513}) == approx(2456.45, abs=0.005)
    assert ev.uprate(2000, 2008, 2020, index="us-pce-health") == approx(2000 * 106.313 / 86.553)


def test_friction_period_gives_the_dutch_figures(shared):
    case = json.loads((shared / "cases/dutch_friction_period.json").read_text())
    vacant, filled = case["inputs"]["open_vacancies"], case["inputs"]["filled_vacancies"]
    assert ev.friction_period(vacant, filled) == approx(case["expected"]["days_2023"], abs=1e-7)
    assert ev.friction_period(vacant[:5], filled[:5]) / 7 == approx(case["expected"]["weeks_2019"], abs=1e-5)


def test_friction_period_is_the_mean_of_the_years_and_not_of_the_vacancies():
    assert ev.friction_period([100, 100], [200, 400], extra_days=0) == 365.25 * (1 / 2 + 1 / 4) / 2


@pytest.mark.parametrize("label", [int, float, "{} (p)".format, lambda year: pd.Timestamp(year, 12, 31)])
def test_years_are_put_in_order_before_the_last_five_are_taken(label):
    newest_first = pd.Series([1, 2, 3, 4, 5, 6], index=[label(year) for year in range(2024, 2018, -1)])
    assert ev.friction_period(newest_first, [10] * 6, extra_days=0) == approx(365.25 * 3 / 10)


@pytest.mark.parametrize(
    "patients",
    [
        {"první": 0.1, "druhý": 0.2, "třetí": 0.3},
        {"III.": 0.3, "I.": 0.1, "II.": 0.2},
        {"III. stupeň": 0.3, "I. stupeň": 0.1, "II. stupeň": 0.2},
        {"3rd degree": 0.3, "2nd degree": 0.2, "1st degree": 0.1},
        pd.Series([0.3, 0.2, 0.1], index=[3.0, 2.0, 1.0]),
        pd.Series([0.3, 0.2, 0.1], index=[3, 2, 1]),
        pd.Series([0.1, 0.2, 0.3], index=[2, 0, 1]),
    ],
)
def test_each_share_meets_the_loss_of_its_own_degree(patients):
    assert ev.permanent_loss_from_pensions(patients, [0, 0, 0]) == approx(0.1 * 0.42 + 0.2 * 0.595 + 0.3 * 0.85)


def test_the_chain_is_a_geometric_series():
    assert ev.vacancy_chain(0.55) == approx(sum(0.55**k for k in range(200)))


def test_pensions_are_net_of_the_populations():
    patients, population = 0.1 * 0.42 + 0.2 * 0.595 + 0.3 * 0.85, 0.04 * 0.42 + 0.02 * 0.85
    loss = ev.permanent_loss_from_pensions([0.1, 0.2, 0.3], {3: 0.02, 1: 0.04, 2: 0})
    assert loss == approx((patients - population) / (1 - population))
    assert ev.permanent_loss_from_pensions([0.1, 0.1, 0.1], [0.1, 0.1, 0.1]) == 0


def test_pensions_that_end_all_work_agree_with_employment_rates():
    assert ev.permanent_loss_from_pensions([0.55], [0.1], loss_by_degree=[1]) == approx(0.5)
    assert ev.permanent_loss_from_employment(0.45, 0.9) == approx(0.5)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: ev.hour_value_top_down(2024), "ships for 2019 alone"),
        (lambda: ev.hour_value_top_down(2030), "no disposable income"),
        (lambda: ev.hour_value_top_down(2015, population=ev.data("cz/population")), "no rows for 2015"),
        (lambda: ev.hour_value_top_down(income=5_505_191), "not in thousands or millions"),
        (lambda: ev.hour_value_top_down(labour_share=67.96), "write 0.6796"),
        (lambda: ev.hour_value_top_down(employment=table([15], [80], [70])), "employment: it is 80"),
        (lambda: ev.hour_value_top_down(paid_hours=table([15], [174], [172])), "hours a month"),
        (lambda: ev.hour_value_top_down(population=table([0, 15], [1e6, 4e6], [1e6, 4e6])), "at age 20"),
        (lambda: ev.hour_value_top_down(population="people.csv"), "give a DataFrame"),
        (lambda: ev.hour_value_top_down(total_hours=1e10, population=ev.data("cz/population")), "not both"),
        (lambda: ev.hour_value_bottom_up(float("nan"), hours=160, contributions=0, year=2020), "not a number"),
        (lambda: ev.uprate(1, 2019, 2040, index="cz-cpi"), "runs from 1992 to 2025"),
        (lambda: ev.uprate(1, 2019, 2020, index="cz-cip"), 'Did you mean "cz-cpi"'),
        (lambda: ev.uprate(1, to_year=2020, index="cz-cpi"), "both years"),
        (lambda: ev.uprate(ev.hour_value_top_down(), 2020, 2024, index="cz-cpi"), "in 2019 prices"),
        (lambda: ev.friction_period([1, 2], [3]), "same years"),
        (lambda: ev.friction_period({2019: 1, 2020: 2}, {2020: 9, 2021: 9}), "same years"),
        (lambda: ev.friction_period(1232, 281), "Check the order"),
        (lambda: ev.friction_period(pd.DataFrame({2019: [250]}), pd.DataFrame({2019: [1000]})), "one column"),
        (lambda: ev.friction_period(1, 0), "above 0"),
        (lambda: ev.vacancy_chain(1), "never ends"),
        (lambda: ev.permanent_loss_from_employment(0.9, 0.5), "Check the order"),
        (lambda: ev.permanent_loss_from_pensions([0.5, 0.4, 0.3], [0, 0, 0]), "add up to 1.2"),
        (lambda: ev.permanent_loss_from_pensions([0.5], [0, 0, 0]), "give 3 shares"),
    ],
)
def test_bad_input_is_explained(call, message):
    with pytest.raises(InputError, match=message):
        call()


def test_shortfall_passes_on_the_warnings_of_its_tables(tmp_path):
    norms = tmp_path / "norms.csv"
    norms.write_text("age,utility\n0,0.9\n50,0.8\n", encoding="utf-8")
    who = {"age": 50, "male_share": 0.5, "life_table": "us/life_table"}
    with pytest.warns(UserWarning, match="does not tell men from women") as caught:
        warned = sl.shortfall(5, norms=norms, **who)
    assert caught[0].filename == __file__

    with warnings.catch_warnings(action="error"):
        stated = sl.shortfall(5, norms={"file": norms, "columns": {"age": "A", "male": "B", "female": "B"}}, **who)
    assert stated == warned
