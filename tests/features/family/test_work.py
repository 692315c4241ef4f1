"""The family's paid work, unpaid work lost to death, one-off hours and work after 75, against plain loops."""

import re

import pytest

import societal_lib as sl

LIFE = sl.data("cz/life_table").set_index("age")
EMPLOYMENT = sl.data("cz/employment").query("year == 2019").set_index("age")
VALUE, WEEKS = 331.84, 365.25 / 7
FAMILY = {
    "Mother": {"age": 58, "male_share": 0, "paid": {"Ill": {"permanent": "90%"}}},
    "Father": {"age": 61, "male_share": 1, "paid": {"Ill": {"absent": "10%"}}},
}


def survives(age, men, years):
    alive = 1
    for year in range(age, age + years):
        alive *= 1 - (men * LIFE.male.get(year, 1) + (1 - men) * LIFE.female.get(year, 1))
    return alive


def employed(age, men, male=1, female=1):
    band = EMPLOYMENT.loc[:age].iloc[-1]
    return men * band.male * male + (1 - men) * band.female * female


def per_head(age, men):
    return employed(age, men, 2091.6, 2070)


def over_ten_years(yearly):
    return sum(yearly(t) / 1.03**t * (0.5 if t in (0, 10) else 1) for t in range(11))


def caregivers_hours(age, men, share):
    return over_ten_years(lambda t: 0.9**t * share * per_head(age + t, men) * survives(age, men, t))


def hours(analysis, component, strategy="New"):
    return sl.run(analysis).total("productivity_hours", strategy, component=component)


def test_each_member_ages_and_dies_by_the_life_table(model):
    expected = caregivers_hours(58, 0, 0.9) + caregivers_hours(61, 1, 0.1)
    data = sl.run(model.replace(productivity={"family": FAMILY})).to_dict()
    assert data["strategies"]["New"]["productivity"]["cost"]["caregiver"] == pytest.approx(expected * VALUE)


def test_a_strategy_restates_a_members_loss(model):
    own = {"New": {"productivity": {"family": {"Mother": {"paid": {"Ill": {"absent": "20%"}}}}}}}
    analysis = model.replace(productivity={"family": FAMILY}, strategies=own)
    assert hours(analysis, "caregiver") == pytest.approx(caregivers_hours(58, 0, 0.2) + caregivers_hours(61, 1, 0.1))


def test_a_caregiver_aged_100_does_not_work_for_decades(model):
    old = {"caregiver_paid": {"Ill": {"permanent": 1}}, "caregivers": {"age": 100, "male_share": 0.5}}
    assert hours(model.replace(productivity=old), "caregiver") == pytest.approx(caregivers_hours(100, 0.5, 1), rel=1e-3)


def test_a_members_age_can_be_drawn(model):
    age = {"value": 60, "distribution": "uniform", "low": 50, "high": 70}
    analysis = model.replace(parameters={"hers": age}, productivity={"family": FAMILY})
    analysis = analysis.replace(productivity={"family": {"Mother": {"age": "hers"}}})
    draws = sl.run(analysis, psa=3).draws
    for drawn, loss in zip(draws["parameters", "hers"], draws["productivity_cost", "New"], strict=True):
        assert sl.run(analysis.replace(parameters={"hers": {"value": drawn, "low": 1}})).total(
            "productivity_cost", "New"
        ) == pytest.approx(loss)


def test_a_death_loses_unpaid_work_and_the_warning_goes(model):
    analysis = model.replace(productivity={"unpaid": {"Ill": 10}, "unpaid_hour_value": 100, "hour_value_year": 2019})
    [warning] = sl.run(analysis).warnings()
    assert "`unpaid_in_population`" in warning
    result = sl.run(analysis.replace(productivity={"unpaid_in_population": 20}))
    assert result.warnings() == []
    cost = result.to_dict()["strategies"]["New"]["productivity"]["cost"]
    lost = over_ten_years(lambda t: survives(40, 0.5, t) - 0.9**t) * 20 * WEEKS * 100
    assert cost["unpaid_premature_death"] == pytest.approx(lost)
    assert cost["total"] == pytest.approx(cost["premature_death"] + cost["unpaid"] + lost)
    assert result.increment("productivity_cost") < 0


def test_unpaid_work_warns_only_where_it_misleads(model):
    same = model.replace(strategies={"New": {"transitions": {"Ill": {"Dead": 0.2}}}})
    assert sl.run(same.replace(productivity={"unpaid": {"Ill": 10}})).warnings() == []
    [warning] = sl.run(model.replace(productivity={"unpaid": {"Ill": 10}, "unpaid_in_population": 5})).warnings()
    assert "more unpaid work than" in warning


def test_friction_cost_counts_no_unpaid_work_of_the_dead(model):
    assert (
        hours(model.replace(productivity={"method": "fca", "unpaid_in_population": 20}), "unpaid_premature_death") == 0
    )


@pytest.mark.parametrize(("method", "elasticity"), [("hca", 1), ("fca", 0.8)])
def test_one_off_hours(model, method, elasticity):
    productivity = {
        "method": method,
        "paid": {"Ill": {"permanent": "25%"}},
        "start_hours": {"paid": 80, "unpaid": 30, "caregiver": 40},
        "transition_hours": {"paid": {"Ill": {"Ill": 8}}, "caregiver": {"Ill": {"Dead": 100}}},
    }
    analysis = model.replace(productivity=productivity)
    assert not any("_hours" in warning for warning in sl.run(analysis).warnings() if method == "hca")
    check_ups = sum(0.9**t * 8 * employed(40 + t, 0.5) / 1.03**t for t in range(1, 11))
    assert hours(analysis, "absent") == pytest.approx(0.75 * elasticity * (80 * employed(40, 0.5) + check_ups))
    assert hours(analysis, "unpaid") == pytest.approx(30 if method == "hca" else 0)
    assert hours(analysis, "caregiver") == pytest.approx(40 + sum(10 * 0.9 ** (t - 1) / 1.03**t for t in range(1, 11)))


def test_a_member_without_a_loss_is_not_dropped_in_silence(model):
    aunt = {"Aunt": {"age": 50, "male_share": 0}}
    warnings = sl.run(model.replace(productivity={"family": FAMILY | aunt})).warnings()
    assert warnings
    assert all("family.Aunt" in warning for warning in warnings)


def test_the_same_hours_twice_warn_until_the_offered_line_is_added(model):
    analysis = model.replace(productivity={"family": FAMILY, "caregiver": {"Ill": 10}})
    [warning] = sl.run(analysis).warnings()
    key, value = re.search(r"`(\w+): (\w+)`", warning).groups()
    assert sl.run(analysis.replace(productivity={key: value})).warnings() == []


def test_the_share_after_75_is_said_where_it_is_over_a_tenth(model):
    def gain(t):
        return (0.9**t - 0.8**t) * per_head(70 + t, 0.5)

    share = over_ten_years(lambda t: gain(t) * (t >= 5)) / over_ten_years(gain)
    old = model.replace(cohort={"age": 70}, productivity={"paid": {"Ill": 0}})
    result = sl.run(old)
    assert result.to_dict()["increments"]["New"]["productivity_share_after_75"] == pytest.approx(share)
    assert f"{share:.0%} is paid work after the age of 75" in " ".join(str(result.show("productivity")).split())
    for analysis in (old.replace(cohort={"age": 40}), old.replace(productivity={"work_until": 75})):
        assert "productivity_share_after_75" not in sl.run(analysis).to_dict()["increments"]["New"]


@pytest.mark.parametrize(
    ("productivity", "cause"),
    [
        ({"family": {"Mother": {"male_share": 0, "paid": {"Ill": 0.5}}}}, '"Mother" has no age'),
        ({"family": {"Mother": {"age": 30, "paid": {"Ill": 0.5}}}}, '"Mother" has no sex'),
        ({"family": {"Mother": {"age": 125, "male_share": 0, "paid": {"Ill": 0.5}}}}, "life table"),
        ({"unpaid_in_population": -20}, "from 0 to 168"),
        ({"start_hours": {"caregiver": -5}}, "from 0 to 8,766"),
        ({"transition_hours": {"paid": {"Ill": {"Dead": 5}}}}, "dead state"),
    ],
)
def test_bad_input_is_refused(model, productivity, cause):
    with pytest.raises(sl.InputError, match=cause):
        sl.run(model.replace(productivity=productivity))


def test_deaths_in_a_decision_tree_that_open_no_vacancy_are_warned_of(model):
    def is_warned(start, **friction):
        productivity = {"method": "fca", "paid": {"Ill": {"permanent": "10%"}}, "friction": friction}
        result = sl.run(model.replace(productivity=productivity, strategies={"New": {"start": start}}))
        return "vacancies of cycle 0" in " ".join(result.warnings())

    assert is_warned({"Ill": "rest", "Dead": "10%"}, at_start=False)
    assert not is_warned({"Ill": "rest", "Dead": "10%"})
    assert not is_warned({"Ill": 1}, at_start=False)
