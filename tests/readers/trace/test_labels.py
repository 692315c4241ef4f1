"""Units outside the header, periods of the calendar, and cells under another name. All the figures are made up."""

import numpy as np
import pytest
from ruamel.yaml import YAML

import societal_lib as sl

ROWS = range(25)
STATES = ["Well", "Ill", "Dead"]


def shares(row, rate=0.3):
    well, alive = float(np.exp(-0.4 * row)), float(np.exp(-rate * row))
    return [well, alive - well, 1 - alive]


@pytest.fixture
def warnings(save):
    def warnings(sheets, traces=None, cycle="1 year", age=50):
        file = str(save(sheets, "model.xlsx"))
        strategies = {name: {"trace": {"file": file} | keys} for name, keys in (traces or {"Old": {}}).items()}
        analysis = sl.Analysis(
            guideline="cfes-2022",
            cohort={"age": age},
            cycle=cycle,
            states=STATES,
            dead=["Dead"],
            comparator="Old",
            strategies=strategies,
            confirmed={"outlives_plain": "made up", "same_trace": "one model, two prices"},
        )
        return sl.run(analysis).warnings()

    return warnings


@pytest.mark.parametrize(
    ("headers", "cell", "cycle"),
    [
        (["Monat"], lambda row: row, "1 month"),
        (["Temps (mois)"], lambda row: 3 * row, "3 months"),
        (["Wk"], lambda row: row, "1 week"),
        (["Quarter"], lambda row: row, "3 months"),
        (["Period"], lambda row: f"Month {row}", "1 month"),
        (["Time", "(months)"], lambda row: row, "1 month"),
        ([None, "Month"], lambda row: row, "1 month"),
        (["Period"], lambda row: f"{2020 + row // 4} Q{row % 4 + 1}", "3 months"),
        (["Period"], lambda row: f"{2020 + row // 12}-{row % 12 + 1:02}", "1 month"),
        (["Date"], lambda row: f"{row % 12 + 1}/1/{2020 + row // 12}", "1 month"),
        (["Date"], lambda row: f"1/{row % 12 + 1}/{2020 + row // 12}", "1 month"),
        (["FY"], lambda row: f"{2010 + row}/{11 + row}", "1 year"),
    ],
)
def test_a_wrong_cycle_is_noticed_wherever_the_unit_stands(warnings, headers, cell, cycle):
    rows = [[headers[0], *STATES], *([header, "share", "share", "share"] for header in headers[1:])]
    rows += [[cell(row), *shares(row)] for row in ROWS]
    (warning,) = warnings({"Model": rows}, cycle="6 months")
    assert f"Write `cycle: {cycle}`" in warning
    assert warnings({"Model": rows}, cycle=cycle) == []


def test_an_age_may_stop_at_the_end_of_a_life_table(warnings):
    rows = [["Age", *STATES], *([min(80 + row, 100), *shares(row)] for row in ROWS)]
    assert warnings({"Model": rows}, age=80) == []
    with pytest.raises(sl.InputError, match="cycle: 1 year"):
        warnings({"Model": rows}, age=80, cycle="1 month")


ARMS = {name: [STATES, *(shares(row, rate) for row in ROWS)] for name, rate in {"Old": 0.3, "New": 0.2}.items()}


def test_swapped_strategies_are_noticed(warnings):
    swapped = warnings(ARMS, {"Old": {"sheet": "New"}, "New": {"sheet": "Old"}})
    assert ["may be swapped" in warning for warning in swapped] == [True, True]
    assert warnings(ARMS, {"Old": {"sheet": "Old"}, "New": {"sheet": "New"}, "Cheaper": {"sheet": "New"}}) == []


def test_swapped_states_are_noticed(warnings):
    swapped = warnings(ARMS, {"Old": {"sheet": "Old", "columns": {"Well": "B", "Ill": "A", "Dead": "C"}}})
    assert "“Well” was read from the column headed “Ill”" in swapped[0]


@pytest.mark.parametrize("shift", [1, -1])
def test_a_draft_takes_no_shifted_copy_for_a_strategy(draft_of, shift):
    sheets = {}
    for name, rate in {"Old": 0.3, "New": 0.2}.items():
        rows = [[row, *shares(row, rate), None, *shares(max(0, row + shift), rate)] for row in ROWS]
        sheets[name] = [["Cycle", *STATES, None, *STATES], *rows]
    draft = draft_of(sheets)
    first_columns = {name: strategy["trace"]["columns"]["Well"] for name, strategy in draft["strategies"].items()}
    assert first_columns == {"Old": "B", "New": "B"}


@pytest.mark.parametrize(
    ("header", "length", "words"),
    [
        ("Cycle length", lambda row: 1 / 12 if row < 12 else 1, "differ in length"),
        ("Délka cyklu (dny)", lambda row: 28 if row < 6 else 365, "differ in length"),
        ("Cycle length (months)", lambda row: 3, "Correct `cycle`"),
        ("Cycle length (days)", lambda row: 365 if row % 4 else 366, None),
        ("Cycle length", lambda row: 0.5 if row in (0, 24) else 1, None),
        ("Length of stay", lambda row: 3 + row % 5, None),
    ],
)
def test_a_column_of_lengths_is_held_against_the_cycle(warnings, header, length, words):
    rows = [["Cycle", header, *STATES], *([row, length(row), *shares(row)] for row in ROWS)]
    assert [words in warning for warning in warnings({"Model": rows})] == ([True] if words else [])


def test_smoothly_growing_times_are_noticed_and_can_be_stated(warnings):
    rows = [["Point", *STATES], *([row**2 / 24, *shares(row)] for row in ROWS)]
    (warning,) = warnings({"Model": rows})
    assert "time: {column: A, unit: years}" in warning
    assert warnings({"Model": rows}, {"Old": {"time": {"column": "A", "unit": "years"}}}) == []


@pytest.mark.parametrize(
    "headers",
    [
        [["Old", None, "New", None], ["PFS", "OS", "PFS", "OS"]],
        [["Placebo", None, "Drug", None], ["PFS", "OS", "PFS", "OS"]],
        [["PFS Old", "OS Old", "PFS New", "OS New"]],
    ],
)
def test_curves_of_two_strategies_are_not_mixed_in_silence(warnings, headers):
    rows = headers + [[float(np.exp(-rate * row)) for rate in (0.5, 0.3, 0.4, 0.2)] for row in ROWS]

    def with_overall(column):
        curves = {"Old": {"progression_free": "A", "overall": column}, "New": {"progression_free": "C", "overall": "D"}}
        return warnings({"Model": rows}, {name: {"curves": columns} for name, columns in curves.items()})

    assert any("may be two strategies" in warning for warning in with_overall("D"))
    assert with_overall("B") == []


@pytest.fixture
def draft_of(tmp_path, save):
    def draft_of(sheets):
        return YAML(typ="safe").load(sl.new(tmp_path / "draft.yaml", model=save(sheets, "model.xlsx")))

    return draft_of


def test_a_draft_keeps_a_short_arm_but_no_landmarks(draft_of):
    short = [STATES, *(shares(row, 0.38) for row in range(8))]
    landmarks = [STATES, *(shares(row) for row in (0, 2, 3, 5, 10))]
    draft = draft_of(ARMS | {"Palliation": short, "Landmarks": landmarks})
    assert list(draft["strategies"]) == ["Old", "New", "Palliation"]


@pytest.mark.parametrize(
    "headers", [[[None, "Old", "New"], ["Year", "Alive", "Alive"]], [["Year", "Survival (Old)", "Survival (New)"]]]
)
def test_a_draft_finds_lone_columns_of_the_living(draft_of, tmp_path, headers):
    rows = headers + [[row, 0.7**row, 0.8**row] for row in ROWS]
    draft = draft_of({"Model": rows})
    living, dead = draft["states"]
    traces = {name: strategy["trace"] for name, strategy in draft["strategies"].items()}
    assert {name: trace["columns"] for name, trace in traces.items()} == {"Old": {living: "B"}, "New": {living: "C"}}
    strategies = {name: {"trace": trace | {"file": str(tmp_path / "model.xlsx")}} for name, trace in traces.items()}
    keys = {"guideline": "cfes-2022", "cohort": {"age": 50}, "cycle": draft["cycle"], "counting": "every-point"}
    result = sl.run(sl.Analysis(states=[living, dead], dead=[dead], comparator="Old", strategies=strategies, **keys))
    assert result.total("life_years", "New", discounted=False) == pytest.approx(sum(0.8**row for row in ROWS))


def test_a_draft_points_at_a_transposed_trace(draft_of):
    rows = [["Cycle", *STATES], *([row, *shares(row)] for row in ROWS)]
    with pytest.raises(sl.InputError, match=r"A2.*Transpose"):
        draft_of({"Model": list(zip(*rows, strict=True))})
    assert draft_of({"Model": rows})["states"] == STATES
