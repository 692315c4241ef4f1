"""The engine against a naive loop, and by the properties that any cohort model must have."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import societal_lib as sl
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.model import Model
from societal_lib.engine.passes import repeat

LIFE = sl.data("cz/life_table")
EMPLOYMENT = sl.data("cz/employment").query("year == 2019")
COSTS, EFFECTS = 0.04, 0.015
ENDS = {"half-cycle": (0.5, 0.5), "start": (1, 0), "end": (0, 1), "every-point": (1, 1)}


@st.composite
def models(draw):
    rng = np.random.default_rng(draw(st.integers(0, 10_000)))
    living = [f"S{i}" for i in range(draw(st.integers(1, 4)))]
    dead = [f"D{i}" for i in range(draw(st.integers(1, 2)))]
    states, months = living + dead, draw(st.sampled_from([1, 3, 7, 12, 24]))

    def shares(names):
        return dict(zip(names, rng.dirichlet([8] * len(living) + [1] * (len(names) - len(living))), strict=True))

    def by_state(high):
        return {state: rng.uniform(0, high) for state in living}

    return {
        "guideline": "cfes-2022",
        "cohort": {"age": draw(st.integers(0, 280)) / 4 + 0.1, "male_share": rng.uniform(), "start": shares(living)},
        "cycle": f"{months} months",
        "horizon": f"{draw(st.integers(1, 15)) * months} months",
        "counting": draw(st.sampled_from(list(ENDS))),
        "discount": {"costs": COSTS, "effects": EFFECTS},
        "states": states,
        "dead": dead,
        "comparator": "B",
        "strategies": {name: {"transitions": {state: shares(states) for state in living}} for name in "AB"},
        "utilities": by_state(1),
        "costs": {"care": by_state(1e5)},
        "start_costs": {"surgery": 700},
        "transition_costs": {"terminal": {"S0": {"D0": 900}}},
        "productivity": {"paid": by_state(1), "hour_value": 300},
    }


def population_alive(age, years, men):
    alive, end = 1.0, age + years
    while age < end - 1e-12:
        step = min(math.floor(age) + 1, end) - age
        alive *= (1 - men * LIFE.male[int(age)] - (1 - men) * LIFE.female[int(age)]) ** step
        age += step
    return alive


def naive(model, name):
    rows, (age, men, start) = model["strategies"][name]["transitions"], model["cohort"].values()
    months, horizon = (int(model[key].split()[0]) for key in ("cycle", "horizon"))
    cycle, cycles = months / 12, horizon // months
    x = {state: start.get(state, 0) for state in model["states"]}
    totals = {"life_years": 0, "qalys": 0, "cost": 700, "productivity_cost": 0}
    for t in range(cycles + 1):
        years = cycle * {0: ENDS[model["counting"]][0], cycles: ENDS[model["counting"]][1]}.get(t, 1)
        money, health = years / (1 + COSTS) ** (t * cycle), years / (1 + EFFECTS) ** (t * cycle)
        band = EMPLOYMENT[EMPLOYMENT.age <= age + t * cycle].iloc[-1]
        value = 300 * (men * band.male * 2091.6 + (1 - men) * band.female * 2070)
        for state in rows:
            totals["life_years"] += health * x[state]
            totals["qalys"] += health * x[state] * model["utilities"][state]
            totals["cost"] += money * x[state] * model["costs"]["care"][state]
            totals["productivity_cost"] += money * x[state] * model["productivity"]["paid"][state] * value
        excess = sum(x[state] for state in model["dead"]) - (1 - population_alive(age, t * cycle, men))
        totals["productivity_cost"] += money * excess * value
        if t < cycles:
            totals["cost"] += x["S0"] * rows["S0"]["D0"] * 900 / (1 + COSTS) ** ((t + 1) * cycle)
        x = {to: sum(x[s] * rows[s][to] for s in rows) + (x[to] if to in model["dead"] else 0) for to in x}
    return totals


@given(models())
def test_the_engine_agrees_with_a_naive_loop(model):
    result = sl.run(sl.Analysis(**model))
    for name in "AB":
        for measure, expected in naive(model, name).items():
            assert result.total(measure, name) == pytest.approx(expected, rel=1e-9, abs=1e-6)
            assert result.by_year(measure)[name].sum() == pytest.approx(expected, rel=1e-9, abs=1e-6)
            assert result.by_point(measure, name).to_numpy().sum() == pytest.approx(expected, rel=1e-9, abs=1e-6)


@given(models())
def test_the_cohort_is_conserved(model):
    trace = sl.run(sl.Analysis(**model)).trace("A")
    assert trace.sum(axis=1).to_numpy() == pytest.approx(1)
    assert trace.to_numpy().min() >= 0


@given(models(), st.randoms(use_true_random=False))
def test_the_order_of_states_and_strategies_does_not_matter(model, random):
    shuffled = model | {
        "states": random.sample(model["states"], len(model["states"])),
        "strategies": dict(reversed(model["strategies"].items())),
    }
    one, other = (
        sl.run(sl.Analysis(**m)).table.set_index(["strategy", "measure", "component", "state"])
        for m in (model, shuffled)
    )
    assert one.sort_index().to_numpy() == pytest.approx(other.sort_index().to_numpy(), abs=1e-6)


def two_states(strategy, **keys):
    base = {"guideline": "cfes-2022", "cohort": {"age": 41.3, "male_share": 0.7}, "cycle": "1 year", "comparator": "A"}
    return sl.Analysis(**base | keys, states=["Alive", "Dead"], dead=["Dead"], strategies={"A": strategy})


@given(st.integers(1, 40), st.sampled_from([1, 3, 12]), st.sampled_from(["half-cycle", "start", "end", "simpson"]))
def test_a_cohort_in_which_nobody_dies_lives_exactly_the_horizon(years, months, counting):
    keys = {"cycle": f"{months} months", "horizon": f"{years} years", "counting": counting}
    result = sl.run(two_states({"transitions": {"Alive": {"Alive": "rest"}}}, **keys))
    assert result.total("life_years", "A", discounted=False) == pytest.approx(years)


def test_short_cycles_converge_on_the_integral():
    decay = 0.2 + math.log(1 + EFFECTS)
    exact = (1 - math.exp(-20 * decay)) / decay
    errors = []
    for cycle in ("1 year", "3 months", "1 month"):
        keys = {"cycle": cycle, "horizon": "20 years", "discount": {"costs": COSTS, "effects": EFFECTS}}
        result = sl.run(two_states({"mortality": {"Alive": "rate_to_prob(0.2, cycle_length)"}}, **keys))
        errors.append(result.total("life_years", "A") - exact)
    assert errors[0] / np.array(errors) == pytest.approx([1, 16, 144], rel=0.01)  # as the square of the cycle


@given(
    st.floats(0, 100),
    st.floats(0, 1),
    st.sampled_from(["1 year", "4 weeks", "5 months"]),
    st.sampled_from(["hca", "fca"]),
)
def test_patients_who_live_and_work_like_the_general_population_lose_nothing(age, men, cycle, method):
    keys = {"cohort": {"age": age, "male_share": men}, "cycle": cycle, "productivity": {"method": method}}
    result = sl.run(two_states({"mortality": {"Alive": "background_mortality"}}, horizon="lifetime", **keys))
    assert result.total("productivity_cost", "A") == pytest.approx(0, abs=1e-5)
    assert result.warnings() == []


def test_time_in_state_agrees_with_a_loop_over_every_slot():
    analysis = sl.example().replace(
        horizon="12 years",
        counting="end",
        costs={"care": {"HS2": "1000 / time_in_state"}},
        transition_costs={"late": {"HS2": {"Death": "10 * time_in_state"}}},
        strategies={"Comparator": {"transitions": {"HS2": {"HS1": 0.1, "Death": "0.02 * time_in_state + age / 1000"}}}},
    )
    well, ill, cost = 1.0, {}, 0.0
    for t in range(1, 13):
        risk = {k: 0.02 * k + (49 + t) / 1000 for k in ill}
        cost += sum(ill[k] * risk[k] * 10 * k for k in ill) / 1.03**t
        well, ill = (
            well * 0.8 + 0.1 * sum(ill.values()),
            {1: well * 0.15} | {k + 1: ill[k] * (0.9 - risk[k]) for k in ill},
        )
        cost += sum(share * 1000 / k for k, share in ill.items()) / 1.03**t
    assert sl.run(analysis).total("cost", "Comparator") == pytest.approx(cost)


@pytest.mark.parametrize("method", ["hca", "fca"])
@pytest.mark.parametrize("varied", [("p", "loss", "rate", "hour"), ("p", "start_age")])
def test_many_draws_give_what_each_gives_alone(method, varied):
    analysis = sl.example().replace(
        parameters={"p": 0.1, "loss": 0.2, "rate": 0.03, "hour": 300, "start_age": 50},
        cohort={"age": "start_age"},
        horizon="lifetime",
        discount={"costs": "rate", "effects": 0.01},
        productivity={"paid": {"HS1": "loss"}, "hour_value": "hour", "hours_per_year": None, "method": method},
        strategies={"Comparator": {"transitions": {"HS1": {"HS2": "p"}, "HS2": {"Death": "p / time_in_state"}}}},
    )
    values = {name: analysis.parameters[name].value.number * np.array([0.5, 1, 1.3]) for name in varied}
    together = repeat(Model(Inputs(analysis)), values)
    for draw in range(3):
        alone = sl.run(analysis.replace(parameters={name: values[name][draw] for name in varied}))
        for measure in ("productivity_society", "life_years"):
            assert together.increment(measure, "Intervention")[draw] == pytest.approx(alone.increment(measure))


def test_a_long_chain_of_states_agrees_with_matrix_products():
    chain = [f"S{i}" for i in range(12)]
    rows = {state: {state: "rest", "Dead": "risk * age / 50"} for state in chain}
    for state, following in pairwise(chain):
        rows[state][following] = 0.2
    analysis = sl.Analysis(
        guideline="cfes-2022",
        cohort={"age": 50, "male_share": 0.5},
        cycle="1 year",
        horizon="20 years",
        counting="end",
        discount=0,
        states=[*chain, "Dead"],
        dead=["Dead"],
        comparator="A",
        parameters={"risk": {"value": 0.05, "distribution": "beta", "se": 0.01}},
        strategies={"A": {"transitions": rows}},
        costs={"care": {state: i for i, state in enumerate(chain)}},
    )
    for _, draw in sl.run(analysis, psa=3).draws.iterrows():
        x, cost = np.eye(13)[0], 0
        for age in range(50, 70):
            matrix = np.diag([0.2] * 11 + [0], 1)
            matrix[:12, 12] = draw["parameters"]["risk"] * age / 50
            x = x @ (matrix + np.diag(1 - matrix.sum(axis=1)))
            cost += x[:12] @ range(12)
        assert draw["cost"]["A"] == pytest.approx(cost)
