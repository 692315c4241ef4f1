"""The shortcut for constant risks gives what following the cohort cycle by cycle gives."""

import numpy as np
import pytest

import societal_lib as sl
from societal_lib.core.cohort import doubling
from societal_lib.core.cohort.timeline import Timeline

RULES = ["half-cycle", "start", "end", "every-point", "simpson", "darth"]


@pytest.mark.parametrize("counting", RULES)
@pytest.mark.parametrize("cycles", [2, 3, 4, 5, 7, 8, 9, 16, 31, 75, 128, 1001])
def test_the_years_are_those_of_a_loop_over_the_cycles(counting, cycles):
    stream = np.random.default_rng(cycles)
    states, draws = 3, 2
    matrix = stream.dirichlet([5, 5, 5, 0.1], (states, draws))[..., :states].transpose(0, 2, 1)
    start = stream.dirichlet([1, 1, 1], draws).T
    rates = np.array([[0.03, 0.05], [0.01, 0.02], [0, 0]])  # they differ from draw to draw
    timeline = Timeline(1 / 12, cycles, counting)

    expected = np.zeros((len(rates), states, draws))
    for draw in range(draws):
        shares = start[:, draw]
        for t in range(cycles + 1):
            expected[..., draw] += np.outer((1 + rates[:, draw]) ** (-t / 12), timeline.years[t] * shares)
            shares = shares @ matrix[..., draw]

    discount = np.array([timeline.discount(rate) for rate in rates])
    np.testing.assert_allclose(doubling.years_by_state(start, matrix, timeline.years, discount), expected, rtol=1e-12)


def test_a_state_that_is_left_at_once_counts_exactly_nothing_if_the_start_does_not_count():
    matrix = np.array([[0, 1], [0, 0.9]])[..., None]
    timeline = Timeline(1, 100, "end")
    years = doubling.years_by_state(np.array([[1.0], [0]]), matrix, timeline.years, np.ones((1, 101, 1)))
    assert years[0, 0, 0] == 0
    assert years[0, 1, 0] == pytest.approx((1 - 0.9**100) / (1 - 0.9))


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"cycle": "1 month", "counting": "simpson", "horizon": "901 cycles"},
        {"discount": {"costs": "r_onset / 5", "effects": 0.015}, "counting": "half-cycle"},
        {"cohort": {"start": {"H": "u_sick", "S2": 0.01, "D": "rest"}}, "start_costs": {"test": "c_sick"}},
        {"costs": {"ageing": {"S1": "10 * age"}}},
    ],
)
def test_each_draw_is_the_base_case_of_its_own_values(changes, monkeypatch):
    calls = []
    years_by_state = doubling.years_by_state
    monkeypatch.setattr(doubling, "years_by_state", lambda *given: calls.append(1) or years_by_state(*given))
    analysis = sl.example("darth-time-independent").replace(**changes)
    draws = sl.run(analysis, psa=3).draws
    assert calls

    for draw in draws.index:
        fixed = analysis.replace(parameters=draws["parameters"].loc[draw].to_dict())
        base_case = sl.run(fixed)
        for measure in ("cost", "qalys"):
            for strategy in analysis.strategies:
                expected = base_case.total(measure, strategy)
                assert draws[measure][strategy][draw] == pytest.approx(expected, rel=1e-12)
