"""Survival curves as formulas: LibreOffice gives the library's trace and results after inputs are changed."""

import pytest

import societal_lib as sl
from tests.features.workbook.books import opened, recalculate, set_input, written

pytestmark = pytest.mark.slow

CURVES = [
    "0.2 + 0.8 * surv_exponential(time, b)",
    "surv_weibull(12 * time, 3, 20 * b) ^ 1.5",
    "surv_gompertz(time, a, b)",
    "surv_gompertz(time, 0.9, b)",
    "surv_loglogistic(time, 1.5, b)",
    "surv_lognormal(time, a, b)",
    "surv_gamma(time, 2, 4 * b) ^ 0.7",
    "surv_gengamma(time, 1, b, a)",
    "surv_gengamma(time, 1, b, 0.002 + a / 1000)",
    "surv_gengamma(time, 1, b, 0.0009 + a / 1000)",
    "surv_gengamma(time, 1, b, 1 + a)",
    "km(min(time, 2)) * surv_weibull(time - 2, 1.2, b)",
]
STRATEGIES = {
    f"S{number}": {"survival": {"Stable": "exp(-0.6 * time)", "Ill": curve}, "at_least_background": number % 3 == 0}
    for number, curve in enumerate(CURVES)
}
MOVES = {"Stable": {"Stable": 0.9, "Ill": 0.1}, "Ill": {"Ill": 0.8, "Dead": 0.2}}
STRATEGIES["Tree"] = {"transitions": MOVES, "start": {"Stable": "rest", "Ill": "b / 2"}}
MODEL = sl.Analysis(
    guideline="cfes-2022",
    cohort={"age": 55},
    cycle="1 year",
    horizon="25 years",
    states=["Stable", "Ill", "Dead"],
    dead=["Dead"],
    comparator="S0",
    parameters={"a": 0, "b": 0.8},
    tables={"km": {0: 1, 0.5: 0.9, 2: 0.7}},
    strategies=STRATEGIES,
    transition_costs={"move": {"Stable": {"Ill": 1000, "Dead": 500}}},
    productivity={"method": "fca", "paid": {"Ill": {"permanent": 0.6}}},
)
CHANGES = {"same": {}, "changed": {"a": -0.3, "b": 0.5}, "rising": {"b": -0.1}}


@pytest.fixture(scope="module")
def recalculated(tmp_path_factory, soffice):
    content = written(MODEL)
    books = {}
    for name, changes in CHANGES.items():
        books[name] = opened(content, values=False)
        for parameter, value in changes.items():
            set_input(books[name], parameter, value)
    return recalculate(soffice, tmp_path_factory.mktemp("curves"), books)


def numbers(sheet):
    return [cell for row in sheet.values for cell in row if isinstance(cell, int | float)]


@pytest.mark.parametrize("name", ["same", "changed"])
def test_the_recalculated_workbook_has_the_librarys_trace_and_results(recalculated, name):
    book = recalculated(name)
    result = sl.run(MODEL.replace(parameters=CHANGES[name]))
    sheets = {sheet["A1"].value: sheet for sheet in book}
    for strategy in STRATEGIES:
        columns = {
            column[0]: column[1:] for column in reversed(list(sheets[strategy].iter_cols(min_row=6, values_only=True)))
        }
        assert not any("pasted" in str(title) for title in columns)
        for state, shares in result.trace(strategy).items():
            assert list(columns[state]) == pytest.approx(shares.tolist(), abs=1e-8), (strategy, state)
        for measure in ("cost", "productivity_cost"):
            assert pytest.approx(result.total(measure, strategy), rel=1e-7) in numbers(book["Results"])


def test_a_change_that_makes_a_curve_rise_is_announced(recalculated):
    verdicts = [recalculated(name)["Results"]["A4"].value for name in CHANGES]
    assert verdicts[0] == verdicts[1] != verdicts[2]
