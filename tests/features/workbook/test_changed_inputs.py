"""A changed cell either reaches the results or is announced, even where the base case did not depend on it."""

import pytest

from societal_lib.features.dossier.labels import label
from tests.features.workbook.books import T, assert_results, changed, opened, recalculate, set_input, written
from tests.features.workbook.cases import EXAMPLE, tunnel

pytestmark = pytest.mark.slow

SHORT = EXAMPLE.replace(horizon="10 years")
HIRING = {"method": "fca", "hours_per_year": None, "work_until": 65, "friction": {"hiring_cost": 50_000}}
UNPAID = {"hours_per_year": "1800 * (age < 65)", "unpaid": {"HS2": 10}}
PROGRESSION = {"strategies.Comparator.transitions.HS1.HS2": 0.3}
BY_STAY = "1000 / time_in_state"
BY_STAY_AND_PRICES = SHORT.replace(price_year=2023, costs={"care": {"HS2": f"uprate({BY_STAY}, 2020)"}})
DYING = SHORT.replace(strategies=tunnel("background_mortality * time_in_state"))
BY_TABLE = SHORT.replace(
    tables={"risk": {0: 0.05, 5: 0.06}},
    strategies=tunnel("risk(time) * time_in_state"),
    costs={"care": {"HS1": "1000 * risk(time)"}},
)

FOLLOWED = {
    "hiring": (SHORT.replace(cohort={"age": 66}, productivity=HIRING), {"productivity.work_until": 75.0}),
    "years of unpaid work": (SHORT.replace(productivity=UNPAID), {"cohort.age": 60.0}),
    "price year": (
        SHORT.replace(
            price_year=2019, productivity={"hour_value_year": 2019}, costs={"care": {"HS2": "uprate(900, 2015)"}}
        ),
        {"price_year": 2023},
    ),
    "beside pasted values": (DYING, {"discount.costs": 0.05}),
}
ANNOUNCED = {
    "a state's mean": (SHORT.replace(costs={"care": {"HS2": BY_STAY}}), PROGRESSION),
    "a move's mean": (SHORT.replace(transition_costs={"end": {"HS2": {"Death": BY_STAY}}}), PROGRESSION),
    "pasted prices": (BY_STAY_AND_PRICES, {"price_year": 2021}),
}
# The heading of the table whose figures are halved, but for the first.
TABLES = {
    "life table": (DYING, T("input.reference.life_table")),
    "own table": (BY_TABLE, label(("tables", "risk"), T)),
    "price index": (BY_STAY_AND_PRICES, label(("price_index",), T)),
}


def halve_table(book, heading):
    sheet = book["Tables"]
    [keys] = [cell.column for cell in sheet[5] if str(cell.value).startswith(heading)]
    for (cell,) in sheet.iter_rows(min_row=8, min_col=keys + 1, max_col=keys + 1):
        if cell.value is not None:
            cell.value /= 2


@pytest.fixture(scope="module")
def recalculated(soffice, tmp_path_factory):
    books = {}
    for name, (analysis, changes) in (FOLLOWED | ANNOUNCED).items():
        books[name] = opened(written(analysis), values=False)
        for key, value in changes.items():
            set_input(books[name], label(tuple(key.split(".")), T), value)
    for name, (analysis, heading) in TABLES.items():
        books[name] = opened(written(analysis), values=False)
        halve_table(books[name], heading)
    return recalculate(soffice, tmp_path_factory.mktemp("changed"), books)


@pytest.mark.parametrize("name", FOLLOWED)
def test_a_change_reaches_the_results(recalculated, name):
    book = recalculated(name)
    assert_results(book, changed(*FOLLOWED[name]))
    assert book["Results"]["A4"].value == T("workbook.check.sound")


def test_the_sheet_of_tables_names_those_behind_pasted_values():
    assert T("input.reference.life_table") in opened(written(DYING))["Tables"]["A3"].value
    assert opened(written(SHORT))["Tables"]["A3"].value is None


@pytest.mark.parametrize("name", [*ANNOUNCED, *TABLES])
def test_a_change_behind_pasted_values_is_announced(recalculated, name):
    assert recalculated(name)["Results"]["A4"].value == T("workbook.check.stale")
