"""The workbook's defined names, a user's names in it, and models at the edge of what it can hold."""

import io
import zipfile

import numpy as np
import pandas as pd
import pytest

import societal_lib as sl
from societal_lib.core.errors import cause_of
from societal_lib.features.workbook import layout
from societal_lib.output.language import Language
from tests.features.workbook.books import assert_results, named, opened, written
from tests.features.workbook.cases import EXAMPLE

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("code", ["cs", "en"])
def test_the_defined_names(code):
    book = opened(written(EXAMPLE, Language(code)))
    values = [named(book, name).value for name in ("discount_costs", "hour_value", "productivity_cost_increment")]
    assert values == [0.03, 331.84, pytest.approx(-2_179_451, abs=0.5)]


def test_names_stay_text():
    names = ["=1+1", "<b>", "<r>x</r>", "a'b/[c]: «1:row»", "{=A1}", "http://example.org"]
    rows = {name: {name: "rest", "Dead": "5%"} for name in names}
    analysis = EXAMPLE.replace(
        title="=2+2",
        states=[*names, "Dead"],
        dead=["Dead"],
        comparator=names[0],
        strategies={"Intervention": None, "Comparator": None} | {name: {"transitions": rows} for name in names},
        productivity={"paid": {"HS1": None, "HS2": None, "=1+1": "20%"}},
    )
    content = written(analysis)
    cells = [cell for sheet in opened(content, values=False) for row in sheet.iter_rows() for cell in row]
    assert {cell.value.strip() for cell in cells if cell.data_type == "s"} >= {*names, "=2+2"}
    assert not [cell for cell in cells if cell.hyperlink or (cell.data_type == "f" and cell.value in (*names, "=2+2"))]
    assert not [name for name in zipfile.ZipFile(io.BytesIO(content)).namelist() if "vba" in name.lower()]


def test_many_states_keep_their_formulas_within_excels_limit():
    states = [f"A state with a long name, number {n}" for n in range(200)]
    trace = pd.DataFrame(np.full((2, 201), 1 / 201), columns=[*states, "Dead"])
    analysis = sl.Analysis(
        **{"guideline": "cfes-2022", "cohort": {"age": 50, "male_share": 0.5}, "cycle": "1 year", "comparator": "A"},
        states=[*states, "Dead"],
        dead=["Dead"],
        strategies={"A": {"trace": trace}, "B": {"trace": trace, "costs": {"care": dict.fromkeys(states, 7)}}},
        productivity={"paid": dict.fromkeys(states, "20%")},
    )
    book = opened(written(analysis))
    assert_results(book, analysis)
    assert not [cell for cell in book["2 B"][6][203:] if "pasted" in cell.value]


@pytest.mark.parametrize(("age", "cycle"), [(50, "1 week"), (0.3, "1 day"), (103.7, "1 month")])
def test_a_cohort_that_dies_like_the_population_stays_live(age, cycle):
    strategy = {"transitions": {"HS1": {"Death": 0}, "HS2": {"Death": 0}}}
    strategy["mortality"] = dict.fromkeys(("HS1", "HS2"), "background_mortality")
    strategies = dict.fromkeys(EXAMPLE.strategies, strategy)
    analysis = EXAMPLE.replace(cohort={"age": age}, cycle=cycle, horizon="100 cycles", strategies=strategies)
    book = opened(written(analysis))
    assert "pasted" not in book["Results"]["A3"].value
    assert named(book, "productivity_cost_increment").value == pytest.approx(
        sl.run(analysis).increment("productivity_cost"), rel=1e-9
    )


def test_a_workbook_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(layout, "MAX_CELLS", 500)
    with pytest.raises(sl.InputError, match="would pass 500 cells"):
        written(EXAMPLE)


def test_the_refusal_speaks_czech(monkeypatch):
    monkeypatch.setattr(layout, "MAX_CELLS", 500)
    with pytest.raises(sl.InputError) as refusal:
        written(EXAMPLE)
    assert Language("cs").message(cause_of(refusal.value)).startswith("sešit by měl více než 500 buněk")
