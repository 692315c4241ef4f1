"""Whatever an expression may use has a live formula, so that a function new to the library is not just pasted."""

from societal_lib.core.cohort import expressions
from societal_lib.features.workbook import operations
from tests.features.workbook.books import opened, written
from tests.features.workbook.cases import EXAMPLE

USES = {
    "exp": "exp(time)",
    "log": "log(age)",
    "sqrt": "sqrt(cycle)",
    "min": "min(time, 1, 2)",
    "max": "max(time, 1, 2)",
    "where": "where(time > 1, 2, 3)",
    "rate_to_prob": "rate_to_prob(time, 2)",
    "prob_to_rate": "prob_to_rate(1 / age, 2)",
    "surv_exponential": "surv_exponential(time, 0.3)",
    "surv_weibull": "surv_weibull(time, 1.2, 3)",
    "surv_gompertz": "surv_gompertz(time, 0.1, 0.2)",
    "surv_loglogistic": "surv_loglogistic(time, 1.5, 3)",
    "surv_lognormal": "surv_lognormal(time, 1, 0.8)",
    "surv_gamma": "surv_gamma(time, 2, 0.7)",
    "surv_gengamma": "surv_gengamma(time, 1, 0.8, 0.5)",
    "during": "during(1, 2.5)",
    "waning": "waning(1, 3)",
    "uprate": "uprate(time, 2020)",
    **{name: name for name in ("cycle", "time", "age", "cycle_length", "background_mortality")},
}


def test_every_function_and_value_is_tried_here():
    values, functions = EXAMPLE._vocabulary()
    assert USES.keys() == {*expressions.FUNCTIONS, *functions, *values} - {"time_in_state"}


def test_every_operator_has_a_formula():
    assert operations.OPERATORS.keys() == expressions._ARITHMETIC.keys()
    assert operations._SIGNS.keys() == expressions._COMPARISONS.keys()


def test_none_is_pasted():
    """A formula that did not give the library's values would be pasted too."""
    mortality = {"HS1": f"({' + '.join(USES.values())}) / 10000"}
    costs = {name: {"HS1": use} for name, use in USES.items() if name != "background_mortality"}
    analysis = EXAMPLE.replace(
        horizon="4 years", price_year=2023, costs=costs, strategies={"Comparator": {"mortality": mortality}}
    )
    assert "pasted" not in opened(written(analysis))["Results"]["A3"].value
