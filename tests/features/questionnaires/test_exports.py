"""Made-up answers with what a spreadsheet or a statistical program adds to them."""

import pytest

import societal_lib as sl

ANSWERS = "Ann,1,4,0,36,2,3\nBen,1,0,0,40,0,3\nMax,1,30,0,10,8,3\n"
OVERALL = (4 + 36 * 0.2 + 30 + 10 * 0.8) / 120


def scores(folder, first_header, rows):
    (folder / "answers.csv").write_text(f"{first_header},q1,q2,q3,q4,q5,q6\n{rows}", encoding="utf-8")
    return sl.score("wpai", folder / "answers.csv").to_dict()["states"]["all"]


@pytest.mark.parametrize("first_header", ["id", "name"])
@pytest.mark.parametrize("label", ["Mean", "Medián", "Maximum", "Average (n = 3)"])
def test_a_summary_is_no_respondent_even_where_everybody_works(tmp_path, first_header, label):
    everyone = scores(tmp_path, first_header, f"{ANSWERS}{label},1,4,0,36,2,3\n")
    assert (everyone["respondents"], everyone["overall"]["mean"]) == (3, pytest.approx(OVERALL))


def test_a_category_called_average_is_kept(tmp_path):
    rows = ANSWERS.replace("Ann", "Good").replace("Ben", "Good").replace("Max", "Average")
    assert scores(tmp_path, "health", rows)["respondents"] == 3


def test_yes_and_no_may_have_decimals(tmp_path):
    everyone = scores(tmp_path, "id", ANSWERS.replace(",1,", ",1.00,") + "Eve,.00,,,,,3.00\n")
    assert (everyone["employed"]["mean"], everyone["overall"]["mean"]) == (0.75, pytest.approx(OVERALL))


def test_a_state_called_average_is_kept_without_a_question_on_employment(tmp_path):
    header = "state,expected_hours,hours_worked,own_performance,others_performance\n"
    (tmp_path / "hpq.csv").write_text(
        header + "Good,40,160,8,8\nAverage,40,120,6,8\nAverage,40,140,7,8\nMean,40,140,7,8\n"
    )
    states = sl.score("hpq", tmp_path / "hpq.csv").to_dict()["states"]
    assert {name: state["respondents"] for name, state in states.items()} == {"Good": 1, "Average": 2}
