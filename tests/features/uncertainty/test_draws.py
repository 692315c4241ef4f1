"""The probabilistic analysis against closed forms, naive loops and separate runs."""

import json
import math
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import societal_lib as sl
from societal_lib.engine import passes

THRESHOLD = 1_200_000
LABOUR_SHARE = {"value": 0.6796, "distribution": "beta", "se": 0.0168}


def summary(x):
    return approx({"mean": np.mean(x), "low": np.percentile(x, 2.5), "high": np.percentile(x, 97.5)})


def drawn(result):
    return {name: x.to_numpy() for name, x in result.draws["parameters"].items()}


def at(analysis, values):
    return sl.run(analysis.replace(parameters={name: float(value) for name, value in values.items()}))


def test_every_draw_and_interval_follows_the_closed_form(model, exact):
    result = sl.run(model, psa=1000)
    found = result.to_dict()["psa"]
    for measure, expected in exact(**drawn(result)).items():
        assert (result.draws[measure]["New"] - result.draws[measure]["Old"]).to_numpy() == approx(expected)
        assert found["increments"]["New"][measure] == summary(expected)
        assert found["strategies"]["Old"][measure] == summary(result.draws[measure]["Old"])
    assert result.warnings() == []


def test_the_draws_leave_the_base_case_alone(model):
    with_draws = sl.run(model, psa=1000).to_dict()
    del with_draws["psa"]
    assert with_draws == sl.run(model).to_dict()


@pytest.mark.parametrize(("view", "cost"), [("payer", "cost"), ("societal", "societal_cost")])
def test_curves_and_perfect_information_by_a_loop_over_the_draws(model, view, cost):
    cheap = {"mortality": {"Ill": "p * 0.85"}, "costs": {"drug": {"Ill": 90_000}}}
    result = sl.run(model.replace(strategies={"Cheap": cheap}), psa=200)
    table, curve = result.draws, result.to_dict()["psa"]["acceptability"][view]
    assert {0, THRESHOLD} <= {point["threshold"] for point in curve}
    for point in curve:
        rows = (point["threshold"] * table["qalys"] - table[cost]).to_dict("records")
        winners = [max(row, key=row.get) for row in rows]
        means = {name: sum(row[name] for row in rows) / 200 for name in rows[0]}
        assert point["probability"] == approx({name: winners.count(name) / 200 for name in means})
        assert point["best"] == max(means, key=means.get)
        assert point["evpi"] == approx(sum(max(row.values()) for row in rows) / 200 - max(means.values()), abs=1e-5)


def test_a_normal_net_benefit_gives_the_normal_loss_integral(model, exact):
    price = {"value": 280_000, "distribution": "normal", "se": 30_000}
    analysis = model.replace(parameters={"p": 0.2, "rr": 0.6, "u": 0.7, "loss": 0.4, "price": price})
    found = sl.run(analysis, psa=100_000).to_dict()["psa"]
    mean, sd = THRESHOLD * exact()["qalys"] - exact()["societal_cost"], 30_000 * (1 - 0.88**10) / 0.12
    (point,) = (one for one in found["acceptability"]["societal"] if one["threshold"] == THRESHOLD)
    z = abs(mean) / sd
    assert point["probability"]["New"] == approx(stats.norm.cdf(mean / sd), abs=0.005)
    assert point["evpi"] == approx(sd * (stats.norm.pdf(z) - z * stats.norm.sf(z)), rel=0.03)
    assert found["comparisons"]["New"]["societal"]["cost_effective"]["1200000"] == point["probability"]["New"]


def test_the_ratio_is_that_of_the_means(model, exact):
    result = sl.run(model, psa=300)
    expected = exact(**drawn(result))
    ratio = result.to_dict()["psa"]["comparisons"]["New"]["payer"]["icer"]
    assert ratio == approx(expected["cost"].mean() / expected["qalys"].mean())


@pytest.mark.parametrize("example", ["darth-time-independent", "darth-tunnels"])
def test_a_seed_gives_the_same_draws_whatever_the_chunk(example, monkeypatch):
    analysis = sl.example(example).replace(
        horizon="12 years", parameters={"r_onset": {"se": 0.02, "value": 0.15, "distribution": "gamma"}}
    )
    whole = sl.run(analysis, psa=23, seed=5).draws
    assert whole.equals(sl.run(analysis, psa=23, seed=5).draws)
    assert not whole.equals(sl.run(analysis, psa=23, seed=6).draws)
    for chunk in (1, 7):
        monkeypatch.setattr(passes, "_chunk", lambda *_, size=chunk: size)
        assert sl.run(analysis, psa=23, seed=5).draws.to_numpy() == approx(whole.to_numpy(), rel=1e-13)


def test_the_labour_shares_sd_reaches_every_amount_of_productivity():
    analysis = sl.example().replace(
        parameters={"share": LABOUR_SHARE}, productivity={"hour_value": "331.84 * share / 0.6796"}
    )
    result = sl.run(analysis, psa=20_000)
    found, factor = result.to_dict()["psa"]["increments"]["Intervention"], drawn(result)["share"] / 0.6796
    assert factor.std() == approx(0.0168 / 0.6796, rel=0.02)
    assert found["productivity_cost"] == summary(-2_179_451 * factor)
    assert found["productivity"]["society"]["total"] == summary(-2_179_451 * 1066.9324 * factor)
    hours = found["productivity"]["hours"]["total"]
    assert hours["low"] == hours["high"]


def test_an_imported_trace_is_fixed_and_the_other_inputs_are_drawn(model, exact):
    def trace(risk):
        alive = (1 - risk) ** np.arange(11)
        return {"transitions": None, "trace": {"file": pd.DataFrame({"Ill": alive, "Dead": 1 - alive})}}

    result = sl.run(model.replace(strategies={"New": trace(0.12), "Old": trace(0.2)}), psa=1000)
    found = result.to_dict()["psa"]["increments"]["New"]
    for measure, expected in exact(**drawn(result) | {"p": 0.2, "rr": 0.6}).items():
        assert found[measure] == summary(expected)
    assert re.search(r"none of its results: p\W+(and )?rr", result.warnings()[0])
    assert "The same in every draw: the trace of" in " ".join(repr(result.show("psa")).split())


@pytest.mark.parametrize("chunk", [3, 1000])
def test_a_draw_that_breaks_a_row_is_named_with_its_cycle_and_state(file, chunk, monkeypatch):
    p = drawn(sl.run(file, psa=200))["p"]
    text = file.read_text("utf-8").replace("[Ill, Dead]", "[Ill, Well, Dead]").replace("{Ill: u}", "{Ill: u, Well: 1}")
    text = text.replace("Ill: {Ill: rest, Dead: p}", "Ill: {Ill: rest, Dead: p, Well: 0.75 * (cycle >= 4)}")
    file.write_text(text.replace("transitions:\n", "transitions:\n      Well: {Well: rest}\n"), "utf-8")
    monkeypatch.setattr(passes, "_chunk", lambda *_: chunk)
    first = np.flatnonzero(p > 0.25)[0]
    assert first > 3
    with pytest.raises(sl.InputError) as caught:
        sl.run(file, psa=200)
    words = rf'line \d+: in "Old", the transitions from Ill add up to (\S+) in draw {first + 1}, in cycle 4 \(age 53\)'
    assert float(re.search(words, str(caught.value))[1]) == approx(0.75 + p[first])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"utilities": {"Ill": "x"}}, r"`utilities.Ill` is x = 1\.\d+ in draw \d+"),
        ({"productivity": {"paid": {"Ill": "1 - x"}}}, r"= −0\.\d+ in draw \d+"),
        ({"strategies": {"Old": {"transitions": {"Ill": {"Dead": "x"}}}}}, r"Ill to Dead .* draw \d+, in cycle 1"),
        ({"strategies": {"Old": {"mortality": {"Ill": "x"}}}}, r"mortality.Ill` .* draw \d+, in cycle 1"),
    ],
)
def test_no_draw_is_clipped(model, changes, message):
    analysis = model.replace(parameters={"x": {"value": 0.9, "distribution": "normal", "se": 0.1}}, **changes)
    sl.run(analysis)
    with pytest.raises(sl.InputError, match=message):
        sl.run(analysis, psa=100)


def test_only_a_risk_of_death_that_changes_with_time_is_capped(model):
    def dying(risk):
        strategies = {"Old": {"transitions": {"Ill": {"Dead": 0}}, "mortality": {"Ill": risk}}}
        return sl.run(model.replace(states=["Ill", "Dead", "Killed"], dead=["Dead", "Killed"], strategies=strategies))

    assert dying("0.4 * cycle").trace("Old")["Ill"][:4].tolist() == approx([1, 0.6, 0.12, 0])
    with pytest.raises(sl.InputError, match=r"risks of death from Ill add up to 1\.3"):
        dying({"Dead": 0.7, "Killed": 0.6})


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"psa": 0}, "between 1 and"),
        ({"psa": 10**7}, "between 1 and"),
        ({"psa": 2.5}, "whole number"),
        ({"psa": True}, "whole number"),
        ({"psa": 10, "seed": None}, "whole number"),
        ({"psa": 10, "seed": -1}, "0 or more"),
    ],
)
def test_a_bad_number_of_draws_or_seed_is_refused(model, options, message):
    with pytest.raises(sl.InputError, match=message):
        sl.run(model, **options)


def test_numpys_integers_serve_as_draws_and_seed(model):
    found = sl.run(model, psa=np.int64(5), seed=np.int32(2)).to_dict()
    assert json.loads(json.dumps(found))["psa"] == sl.run(model, psa=5, seed=2).to_dict()["psa"]


def test_draws_without_a_distribution_are_refused_and_doubtful_ones_warned_of(model):
    with pytest.raises(sl.InputError, match="needs a parameter with a `distribution`"):
        sl.run(sl.example(), psa=10)
    doubtful = {"u": {"distribution": None, "se": None, "low": 0.6, "high": 0.8}, "loss": {"high": 0.7}}
    few, fixed, mean = sl.run(model.replace(parameters=doubtful), psa=10).warnings()
    assert ("few draws (10)" in few, "every draw: u" in fixed, "loss have the mean 0.5" in mean) == (True,) * 3


def test_a_subgroup_shares_the_common_draws_and_has_intervals_of_its_own(model, exact):
    frail = {"share": "25%", "parameters": {"p": {"value": 0.4}}}
    result = sl.run(model.replace(subgroups={"Fit": {"share": "75%"}, "Frail": frail}), psa=200)
    values, found = drawn(result), result.to_dict()["psa"]
    own = values.pop("Frail: p")
    fit, frail = exact(**values), exact(**values | {"p": own})
    assert own.mean() == approx(0.4, abs=0.01)
    for measure in fit:
        assert found["subgroups"]["Frail"]["increments"]["New"][measure] == summary(frail[measure])
        assert found["increments"]["New"][measure] == summary(0.75 * fit[measure] + 0.25 * frail[measure])


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"budget_impact": {"carry_over": False, "whole_patients": True}},
        {"cycle": "5 months", "counting": "half-cycle", "horizon": "4 years", "start_costs": {"test": "price"}},
        {
            "cohort": {"age": "50 + 10 * target"},
            "subgroups": {"A": {"share": 0.3, "utilities": {"Ill": 1}}, "B": {"share": 0.7}},
        },
    ],
)
def test_the_budget_impact_in_each_draw_is_that_of_a_separate_run(model, changes):
    analysis = model.replace(
        parameters={"target": {"value": 0.4, "distribution": "beta", "se": 0.1}},
        epidemiology={"population": 1e7, "prevalence": "target / 1000", "incidence": 1e-5, "growth": "1%"},
        budget_impact={"uptake": {"New": "target"}, "ramp": 3},
    ).replace(**changes)
    result = sl.run(analysis, psa=4)
    runs = [at(analysis, row).to_dict()["budget_impact"] for _, row in result.draws["parameters"].iterrows()]
    for view in ("payer", "societal"):
        for key in ("impact", "cumulative"):
            years = np.transpose([run[view][key] for run in runs])
            assert result.to_dict()["psa"]["budget_impact"][view][key] == [summary(year) for year in years]


def test_a_draw_that_overfills_the_market_is_named(model):
    analysis = model.replace(
        strategies={"Third": {"mortality": {"Ill": "p"}}},
        budget_impact={"eligible": 100, "uptake": {"New": "u", "Third": [0.1, 0.29]}},
    )
    with pytest.raises(sl.InputError, match=r"in year 2 of draw \d+ the shares add up to 1\.\d"):
        sl.run(analysis, psa=100)


def naive_relapse(treated, v):
    """Quarterly cycles from age 61, with a list of the relapsed by their time in that state."""
    life = sl.data("cz/life_table").set_index("age")
    well, relapsed, cost, qalys, relapses = 1.0, [], 5000.0 * treated, 0.0, 0.0
    for t in range(25):
        years, weight = t / 4, (0.125 if t in (0, 24) else 0.25)
        cost += weight * sum(x * (v["care"] * 2 if k == 0 else v["care"]) for k, x in enumerate(relapsed)) / 1.04**years
        cost += weight * well * treated * 80_000 / 1.04**years
        qalys += weight * (well * (0.85 if years < 3 else 0.8) + 0.5 * sum(relapsed)) / 1.02**years
        if t == 24:
            break
        q = life.loc[61 + t // 4]
        lives = (1 - 0.3 * q.male - 0.7 * q.female) ** 0.25
        effect = 1 - (1 - v["hr"]) * min(max((4 - years) / 3, 0), 1) * treated
        new = well * lives * (1 - math.exp(-0.3 * effect / 4))
        staying = [x * lives**3 * (v["stay"] - 0.001 * (k + 1)) for k, x in enumerate(relapsed)]
        well, relapsed = well * lives - new + sum(relapsed) * lives**3 * v["recover"], [new, *staying]
        cost += new * 20_000 / 1.04 ** (years + 0.25)
        relapses += new / 1.02 ** (years + 0.25)
    return cost, qalys, relapses


def test_every_kind_of_input_at_once_against_a_naive_loop():
    def strategy(effect):
        relapsed = {"Well": "recover", "Relapsed": "stay - 0.001 * time_in_state", "Dead": "rest"}
        return {
            "mortality": {"Well": "background_mortality", "Relapsed": "1 - (1 - background_mortality)^3"},
            "transitions": {
                "Well": {"Well": "rest", "Relapsed": f"rate_to_prob(0.3 * {effect}, cycle_length)"},
                "Relapsed": relapsed,
            },
        }

    treated = {"start_costs": {"test": 5000}, "costs": {"drug": {"Well": 80_000}}}
    analysis = sl.Analysis(
        guideline="cfes-2022",
        cohort={"age": 61, "male_share": "30%", "start": {"Well": 1}},
        cycle="3 months",
        horizon="6 years",
        discount={"costs": "4%", "effects": "2%"},
        states=["Dead", "Relapsed", "Well"],
        dead=["Dead"],
        comparator="Old",
        parameters={
            "hr": {"value": 0.5, "distribution": "lognormal", "low": 0.3, "high": 0.8},
            "care": {"value": 60_000, "distribution": "pert", "low": 40_000, "high": 100_000},
            "fates": {"distribution": "dirichlet", "counts": {"stay": 70, "recover": 25, "die": 5}},
        },
        tables={"norm": {60: 0.85, 64: 0.8}},
        strategies={"New": strategy("(1 - (1 - hr) * waning(1, 4))") | treated, "Old": strategy(1)},
        utilities={"Well": "norm(age)", "Relapsed": 0.5},
        costs={"care": {"Relapsed": lambda care, time_in_state: care * np.where(time_in_state == 1, 2, 1)}},
        transition_costs={"admission": {"Well": {"Relapsed": 20_000}}},
        transition_events={"relapses": {"Well": {"Relapsed": 1}}},
    )
    for _, draw in sl.run(analysis, psa=5).draws.iterrows():
        for name in ("New", "Old"):
            ours = [draw[measure][name] for measure in ("cost", "qalys", "events")]
            assert ours == approx(naive_relapse(name == "New", draw["parameters"]), rel=1e-10)
