"""Calibration recovers the values that made its targets, and says when it should not be trusted."""

import pytest
from pytest import approx

import societal_lib as sl

BOUNDS = {"p": [0.01, 0.6], "rr": [0.1, 1.5]}
TARGETS = {  # from p = 0.3 and rr = 0.5
    "Deaths": {"states": "Dead", "at": "4 years", "value": 1 - 0.7**4},
    "Years": {"strategy": "New", "measure": "life_years", "value": (1 - 0.85**10) / 0.15},
}


def test_known_values_are_recovered(model):
    fit = sl.calibrate(model, BOUNDS, TARGETS)
    assert fit.values == approx({"p": 0.3, "rr": 0.5}, rel=1e-7)
    assert fit.warnings() == []
    assert fit.to_dict()["targets"]["Deaths"]["before"] == approx(1 - 0.8**4)
    assert (model.parameters["p"].value.number, fit.analysis.parameters["p"].se.number) == (0.2, 0.03)


@pytest.mark.parametrize(("use", "values"), [(True, {"p": 0.3, "rr": 0.5}), (False, {})])
def test_results_scenarios_and_draws_start_from_the_fit_if_it_is_used(model, exact, use, values):
    block = {"parameters": BOUNDS, "targets": TARGETS, "use": use}
    result = sl.run(model.replace(calibration=block, scenarios={"Free": {"parameters": {"price": 0}}}), psa=1000)
    assert result.increment("cost") == approx(exact(**values)["cost"])
    assert result.scenario("Free").increment("cost") == approx(exact(**values, price=0)["cost"])
    assert result.draws["parameters"]["p"].mean() == approx(values.get("p", 0.2), abs=0.005)


def test_two_observations_are_weighted_by_their_precision(model):
    first = {"states": "Dead", "at": "1 year"}
    targets = {"Trial": first | {"value": 0.3, "se": 0.01}, "Registry": first | {"value": 0.4, "se": 0.02}}
    fit = sl.calibrate(model, {"p": [0, 1]}, targets)
    assert fit.values["p"] == approx((4 * 0.3 + 0.4) / 5)
    assert fit.to_dict()["sum_of_squares"] == approx(2**2 + 4**2)
    assert "Registry" in fit.warnings()[0]


def test_a_share_between_two_points_is_interpolated(model):
    fit = sl.calibrate(model, {"p": [0, 1]}, {"Deaths": {"states": "Dead", "at": "6 months", "value": "5%"}})
    assert fit.values["p"] == approx(0.1)


@pytest.mark.parametrize(
    ("bounds", "target", "message"),
    [({"p": [0.1, 0.29]}, "Deaths", "ended on a bound of p"), (BOUNDS, "Years", "do not settle")],
)
def test_a_doubtful_fit_is_warned_of(model, bounds, target, message):
    assert message in " ".join(sl.calibrate(model, bounds, {target: TARGETS[target]}).warnings())


@pytest.mark.parametrize(
    ("target", "message"),
    [
        ({"states": "Deed", "at": "1 year", "value": 0.1}, 'Did you mean "Dead"'),
        ({"states": "Dead", "at": "11 years", "value": 0.1}, "past the horizon"),
        ({"states": "Dead", "at": "1 year", "value": 10}, "write 10%"),
        ({"states": "Dead", "value": 0.1}, "either a share"),
        ({"measure": "qaly", "value": 1}, 'Did you mean "qalys"'),
        ({"measure": "cost", "component": "car", "value": 1}, 'Did you mean "care"'),
        ({"measure": "cost", "strategy": "Newe", "value": 1}, 'Did you mean "New"'),
    ],
)
def test_a_target_that_cannot_be_read_is_refused(model, target, message):
    with pytest.raises(sl.InputError, match=message):
        sl.calibrate(model, BOUNDS, {"Target": target})


def test_a_parameter_written_in_per_cent_keeps_its_standard_error(model):
    in_per_cent = model.replace(parameters={"p": {"value": "20%", "se": "3%"}})
    fitted = sl.calibrate(in_per_cent, {"p": [0, 1]}, {"Deaths": TARGETS["Deaths"]}).analysis
    assert fitted.parameters["p"].se.number == approx(0.03)
    assert sl.run(fitted).trace(fitted.comparator)["Dead"].iloc[1] == approx(0.3)
