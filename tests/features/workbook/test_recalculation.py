"""What a spreadsheet program might read otherwise than the library: numbers that nearly tie, and odd names."""

import openpyxl
import pytest

import societal_lib as sl
from tests.features.workbook.books import opened, recalculate, written

# Each condition, and the months in which it holds in exact arithmetic.
CONDITIONS = {
    "cycle * 0.1 > 0.7": range(8, 13),
    "cycle * 0.1 <= 0.6": range(7),
    "cycle * 0.1 == 0.3": [3],
    "cycle * 0.1 != 0.3": [0, 1, 2, *range(4, 13)],
    "cycle * 0.7 >= 2.1": range(3, 13),
    "cycle * 0.7 < 2.1": range(3),
    "-0.6 <= cycle * -0.1 < -0.3": [4, 5, 6],
    "time >= 4/12": range(4, 13),
    "time * 12 > 2": range(3, 13),
    "cycle * 1e-20 > 0": range(1, 13),
    "1e8 + cycle > 1e8 + 11": [12],
    "summed(cycle / 10)": range(3, 13),
    "monthly(time)": range(4, 13),
}
# A rounding error decides these in the library, and a spreadsheet would drop it.
UNSTABLE = ["cycle * 0.1 - 0.3 > 0", "gap > 0", "where(-0.3 + cycle * 0.1, 1, 0)", "waning(edge, edge)"]
NAMES = [
    *("FILTER(blood)", "IFS(x)", "A+SORT(B)", "a.LET(b)", "STDEV.S(1)", "SINGLE(dose)", "XLOOKUP(A1#)"),
    *("_xlfn.CONCAT(a)", "a_x0041_b", "R&D <new>", "A1.:.B2", "two  spaces", "@home; 5%", "a\tb", "$A$1, B"),
]


def model(strategies, **keys):
    return sl.Analysis(
        guideline="cfes-2022",
        cohort={"age": 40, "male_share": 0.5},
        cycle="1 month",
        horizon="1 year",
        counting="every-point",
        discount=0,
        states=["Alive", "Dead"],
        dead=["Dead"],
        comparator="Care",
        strategies={
            name: {"transitions": {"Alive": {"Alive": "rest", "Dead": risk}}} for name, risk in strategies.items()
        },
        **keys,
    )


def paying_while(conditions):
    """Each month in which a condition holds costs a power of 2, so that the total tells which months they were."""
    return model(
        {"Care": 0},
        parameters={"gap": "cycle * 0.1 - 0.6", "edge": "0.1 * 3 / 0.3 * 0.5"},
        tables={"summed": {0: 0, 0.1 + 0.2: 1}, "monthly": {0: 0, 4 / 12: 1}},
        costs={f"c{i}": {"Alive": f"12 * 2^cycle * ({condition})"} for i, condition in enumerate(conditions)},
    )


ANALYSES = {
    "conditions": paying_while(CONDITIONS),
    "unstable": paying_while(UNSTABLE),
    "names": model(
        {name: (i + 1) / 100 for i, name in enumerate([*NAMES, "Care"])}, productivity={"paid": {"Alive": "30%"}}
    ),
}


@pytest.fixture(scope="module")
def results(soffice, tmp_path_factory):
    """The rows of each sheet of results, after LibreOffice has worked them out."""
    books = {name: opened(written(analysis), values=False) for name, analysis in ANALYSES.items()}
    recalculated = recalculate(soffice, tmp_path_factory.mktemp("recalculation"), books)
    return {name: {row[0]: row[1:] for row in recalculated(name)["Results"].values} for name in ANALYSES}


def test_no_rounding_error_decides_a_comparison_in_the_library():
    result = sl.run(ANALYSES["conditions"])
    for i, (condition, months) in enumerate(CONDITIONS.items()):
        assert result.total("cost", "Care", component=f"c{i}") == pytest.approx(sum(2**month for month in months)), (
            condition
        )


def test_the_workbook_compares_alike_and_stays_live(results):
    for i, (condition, months) in enumerate(CONDITIONS.items()):
        assert results["conditions"][f"c{i}"][0] == pytest.approx(sum(2**month for month in months)), condition
    assert not [label for label in results["conditions"] if "pasted values" in str(label)]


def test_what_a_spreadsheet_would_decide_otherwise_is_pasted(results):
    result = sl.run(ANALYSES["unstable"])
    for i, condition in enumerate(UNSTABLE):
        assert results["unstable"][f"c{i}"][0] == pytest.approx(result.total("cost", "Care", component=f"c{i}")), (
            condition
        )
    assert [label for label in results["unstable"] if "pasted values" in str(label)]


def test_a_strategy_may_be_named_like_a_function_or_a_code(results):
    life_years = [sum((1 - (i + 1) / 100) ** month for month in range(13)) / 12 for i in range(len(NAMES) + 1)]
    assert results["names"]["Life-years"][: len(life_years)] == pytest.approx(life_years)
    assert not [cell for row in results["names"].values() for cell in row if str(cell).startswith("#")]


def test_comparisons_within_comparisons_are_pasted_before_they_grow_huge(tmp_path):
    condition = "cycle"
    for _ in range(40):
        condition = f"1 == ({condition})"
    sl.run(paying_while([condition])).save(tmp_path / "a.xlsx", lang="en")
    rows = {row[0]: row[1] for row in openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)["Results"].values}
    assert rows["c0"] == pytest.approx(2)
