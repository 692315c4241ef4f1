"""A long run uses several cores, and their number changes no digit and no message."""

import os
import threading
import time

import numpy as np
import pytest

import societal_lib as sl
from societal_lib.engine import cores, passes
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.model import Model


def made_up(**changes):
    def strategy(effect, price):
        return {
            "transitions": {"Mild": {"Mild": "rest", "Severe": f"{effect} * worsening"}, "Severe": {"Severe": "rest"}},
            "mortality": {"Mild": "background_mortality", "Severe": "excess * background_mortality"},
            "costs": {"drug": {"Mild": price}},
        }

    return sl.Analysis(
        guideline="cfes-2022",
        cohort={"age": 50, "male_share": 0.5},
        cycle="1 year",
        horizon="15 years",
        states=["Mild", "Severe", "Dead"],
        dead=["Dead"],
        comparator="Old",
        parameters={
            "worsening": {"value": 0.2, "distribution": "beta", "se": 0.03},
            "excess": {"value": 4, "distribution": "lognormal", "se": 0.5},
            "utility": {"value": 0.6, "distribution": "beta", "se": 0.05},
            "price": {"value": 90_000, "distribution": "gamma", "se": 9_000},
        },
        strategies={"New": strategy(0.6, "price"), "Old": strategy(1, 0)},
        utilities={"Mild": 0.8, "Severe": "utility"},
        productivity={"paid": {"Severe": 0.5}},
    ).replace(**changes)


def repeat(analysis, chunk, progress=None, **values):
    values = {name: np.array(draws) for name, draws in values.items()}
    return passes.repeat(Model(Inputs(analysis)), values, chunk=chunk, progress=progress)


@pytest.fixture(params=["1", "2", "3"])
def any_cores(request, monkeypatch):
    monkeypatch.setenv("SOCIETAL_CORES", request.param)
    return int(request.param)


def test_results_are_the_same_to_the_bit_with_subgroups_a_budget_and_a_function(monkeypatch):
    threads = set()

    def care(price):
        threads.add(threading.current_thread())
        return price / 10

    analysis = made_up(
        costs={"care": {"Severe": care}},
        subgroups={"Young": {"share": 0.3, "cohort": {"age": 35}}, "Older": {"share": 0.7}},
        budget_impact={"eligible": 100, "years": 3, "uptake": {"New": [0.1, 0.2, 0.3]}},
    )
    monkeypatch.setattr(passes, "CHUNK_DRAWS", 17)
    results = []
    for count in (1, 2, 3):
        monkeypatch.setenv("SOCIETAL_CORES", str(count))
        results.append(sl.run(analysis, psa=100, seed=4))
        assert (threads == {threading.current_thread()}) == (count == 1)
    figures = results[0].to_dict()
    assert {"subgroups", "budget_impact"} <= figures["psa"].keys()
    for result in results[1:]:
        assert result.draws.equals(results[0].draws)
        assert result.to_dict() == figures
        assert result.warnings() == results[0].warnings()


@pytest.mark.parametrize("chunk", [1, 3, 8])
def test_the_first_failing_draw_is_named_whichever_input_it_breaks(any_cores, chunk):
    """Transitions are checked before utilities, yet the utility fails a draw earlier."""
    with pytest.raises(sl.InputError, match=r"utility = 1\.5 in draw 5\b"):
        repeat(made_up(), chunk, worsening=[0.2] * 5 + [3, 0.2, 3], utility=[0.6] * 4 + [1.5] + [0.6] * 3)


def test_the_first_failing_draw_is_named_whichever_subgroup_it_breaks(any_cores):
    groups = {"A": {"share": 0.5}, "B": {"share": 0.5, "utilities": {"Severe": "2 * utility - 0.5"}}}
    with pytest.raises(sl.InputError, match=r"= 1\.1 in draw 2\b"):
        repeat(made_up(subgroups=groups), 3, utility=[0.6, 0.8, 1.5, 0.6])


def test_progress_counts_each_draw_once(any_cores):
    done = []
    repeat(made_up(subgroups={"A": {"share": 0.5}, "B": {"share": 0.5}}), 3, done.append, utility=[0.6] * 8)
    assert done == [3, 3, 2]


def test_ctrl_c_begins_no_more_passes_and_leaves_no_thread(any_cores):
    passes = []

    def care(utility):
        passes.append(utility)
        return utility

    def interrupt(_):
        raise KeyboardInterrupt

    before = threading.active_count()
    with pytest.raises(KeyboardInterrupt):
        repeat(made_up(costs={"care": {"Severe": care}}), 2, interrupt, utility=[0.6] * 100)
    assert 1 <= len(passes) <= any_cores
    assert threading.active_count() == before


def test_a_users_function_is_never_called_twice_at_once(any_cores):
    scratch = {}

    def utility_of_severe(utility):
        scratch["utility"] = utility
        time.sleep(0.002)
        return scratch["utility"]

    draws = np.linspace(0.1, 0.9, 12)
    totals = repeat(made_up(utilities={"Severe": utility_of_severe}), 2, utility=draws)
    expected = repeat(made_up(), 12, utility=draws)
    assert totals.get("qalys", "New") == pytest.approx(expected.get("qalys", "New"))


def test_a_short_run_starts_no_thread(monkeypatch):
    monkeypatch.setenv("SOCIETAL_CORES", "3")
    monkeypatch.setattr(threading.Thread, "start", lambda _: pytest.fail("a thread was started"))
    assert len(sl.run(made_up(), psa=1000).draws) == 1000


@pytest.mark.parametrize(
    ("allowed", "container", "expected"),
    [(3, "max 100000", 3), (64, "150000 100000", 2), (64, None, 8), (None, None, 6)],
)
def test_the_cores_are_those_that_the_process_may_use(allowed, container, expected, monkeypatch, tmp_path):
    monkeypatch.delenv("SOCIETAL_CORES", raising=False)
    monkeypatch.setattr(os, "cpu_count", lambda: 6)
    monkeypatch.delattr(os, "sched_getaffinity", raising=False)
    if allowed:
        monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(allowed)), raising=False)
    monkeypatch.setattr(cores, "CONTAINER_LIMIT", tmp_path / "cpu.max")
    if container:
        cores.CONTAINER_LIMIT.write_text(container + "\n", "ascii")
    assert cores.usable_cores() == expected


@pytest.mark.parametrize("text", ["0", "-1", "all", "1.5"])
def test_a_bad_number_of_cores_is_refused(text, monkeypatch):
    monkeypatch.setenv("SOCIETAL_CORES", text)
    with pytest.raises(sl.InputError, match=f'SOCIETAL_CORES is "{text}"'):
        cores.usable_cores()
