"""Writing a form and reading it back. Nothing here needs a spreadsheet program."""

import re
import subprocess
import sys
import zipfile

import pytest
from python_calamine import CalamineWorkbook

import societal_lib as sl
from societal_lib.api.running import example_file
from societal_lib.features.form.building import form_file
from societal_lib.features.form.calculation import Calculation
from societal_lib.features.form.results import FormResults
from societal_lib.features.form.tables import Tables
from societal_lib.output.language import Language

pytestmark = pytest.mark.slow

EN, CS = Language("en"), Language("cs")


@pytest.fixture(scope="module")
def small(cases, tmp_path_factory):
    path = tmp_path_factory.mktemp("form") / "small.xlsx"
    path.write_bytes(form_file(cases.filled(cases.small | {"start_age": 61.25}), EN))
    return path


def edited(source, target, part, old, new):
    with zipfile.ZipFile(source) as before, zipfile.ZipFile(target, "w") as after:
        assert old in before.read(part).decode()
        for name in before.namelist():
            after.writestr(name, before.read(name).decode().replace(old, new) if name == part else before.read(name))
    return target


def cautions(cases, **changes):
    calculation = Calculation(cases.filled(cases.small | {"price_year": 2019} | changes), EN)
    assert calculation.is_ready.value
    return " ".join(calculation.finding(number).value for number in range(1, 8)).strip()


def test_each_slip_stands_at_the_top_with_its_place(cases, slip):
    changes, sheet, place, words = cases.slips[slip]
    calculation = Calculation(cases.filled(cases.small | changes), EN)
    assert calculation.finding(1).value.startswith(f"{sheet}, {place}: ")
    assert words in calculation.finding(1).value
    results = FormResults(calculation)
    assert results.shown(results.increment).value == "–"


def test_the_loss_is_what_a_pocket_calculator_gives(cases):
    life = [[age, 0.01, 0.01] for age in range(101)]
    inputs = {"life_table": life, "employment": [[15, 0.5, 0.5], [64, 0, 0]], "paid_hours_men": 2000, "male_share": 1}
    results = FormResults(Calculation(cases.filled(cases.small | inputs | {"hour_value": 100}), EN))
    in_cycle_1 = 0.8 * 0.1 + 0.15 * 0.6 + (0.05 - 0.01)  # and at 64 nobody works
    assert results.costs(results.total)[0].value == pytest.approx((0.5 * 0.1 + in_cycle_1 / 1.03) * 1000 * 100)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"comparator_sheet": None}, "taken to be the comparator"),
        ({"trace_intervention": [[0.9, 0, 0.1], *[[0.7, 0.1, 0.2]] * 3]}, "dead in the first row"),
        ({"start_age": 95}, "outlive"),
        ({"trace_comparator": [[1, 0, 0], [0.8, 0.15, 0.05], [0.6, 0.28, 0.12], [0.45, 0.35, 0.2]]}, "pasted twice"),
        ({"start_age": 40}, "later losses are left out"),
        ({"unpaid_hours": [[0, 5]]}, "Only living patients"),
        ({"prevalence": None}, "per patient only"),
        ({"hours_per_year": 1800}, "overstates"),
        ({"price_year": None}, "prices of 2019"),
        ({"price_year": 2099}, "index ends"),
    ],
)
def test_what_may_be_a_slip_gets_a_caution_and_a_careful_form_has_none(cases, changes, words):
    assert words in cautions(cases, **changes)
    assert cautions(cases) == ""


def test_traces_that_differ_only_in_informal_care_are_not_called_the_same(cases):
    same_deaths = [[1, 0, 0], [0.5, 0.45, 0.05], [0.4, 0.48, 0.12], [0.3, 0.5, 0.2]]
    changes = {"trace_comparator": same_deaths, "permanent": [[0, 0]]}
    assert "pasted twice" in cautions(cases, **changes)
    assert "pasted twice" not in cautions(cases, **changes, caregiver_hours=[[0, 10]])


def test_a_life_table_with_the_sexes_swapped_is_not_said_to_be_the_delivered_one(cases):
    swapped = sl.data("cz/life_table")[["age", "female", "male"]].to_numpy()
    for changes, is_replaced in (({}, False), ({"life_table": swapped}, True)):
        said = FormResults(Calculation(cases.filled(cases.small | changes), EN)).assumptions()[-1].value
        assert ("the user's own table" in said) == is_replaced


def test_the_tables_follow_one_another_and_only_societys_needs_a_prevalence(cases):
    tables = Tables(FormResults(Calculation(cases.filled(cases.small | {"prevalence": None}), EN)))
    lines = [[cell.value for cell in tables.line(number + 1)] for number in range(tables.height)]
    rows = ["Due to illness", "Well", "Ill", "Due to premature death", "Total", ""]
    for top in (0, 8, 16):
        assert lines[top][0].startswith(f"Table {top // 8 + 1}.")
        assert [line[0].strip() for line in lines[top + 2 : top + 8]] == rows
    assert lines[14][3] == pytest.approx(FormResults(Calculation(cases.filled(cases.small), EN)).increment.value)
    assert "C20" in lines[17][0]
    assert lines[22][1:] == ["–"] * 3
    assert not any(cell for line in lines[24:] for cell in line)


@pytest.mark.parametrize("lang", ["en", "cs"])
def test_the_librarys_warnings_name_the_forms_cells_and_no_keys(cases, tmp_path, lang):
    doubtful = {
        "discount_costs": 0.3,
        "price_year": 2099,
        "prevalence": 0.2,
        "unpaid_hours": [[0, 5]],
        "caregiver_hours": [[0, 150]],
        "unpaid_hour_value": 5,
        "employment": [[15, 0.05, 0.04], [65, 0, 0]],
    }
    (tmp_path / "form.xlsx").write_bytes(form_file(cases.filled(cases.small | doubtful, lang), Language(lang)))
    analysis = sl.load(tmp_path / "form.xlsx")
    warnings = " ".join(sl.run(analysis).warnings(lang=lang))
    assert "`" not in warnings
    for cell in ("C17", "C19", "C20", "D33", "C56", " 35"):
        assert cell in warnings
    assert "`confirmed`" in " ".join(sl.run(analysis.replace(title="Changed in Python")).warnings())


def test_friction_cost_is_withheld_where_the_trace_cannot_give_it(cases):
    results = FormResults(Calculation(cases.filled(cases.small | {"one_way": "yes", "permanent": [[0.6, 0.1]]}), EN))
    assert [cell.value for cell in results.friction_row()] == ["–"] * 3
    assert "smaller permanent loss" in results.friction_note().value


def test_the_library_refuses_what_the_form_refuses_by_cell_and_in_czech(cases, tmp_path):
    path = tmp_path / "formulář.xlsx"
    path.write_bytes(form_file(cases.filled(cases.small | cases.slips["text in a trace"][0], "cs"), CS))
    with pytest.raises(sl.InputError, match='sheet "Komparátor", cell D9: this cell holds text') as refusal:
        sl.run(path)
    sl.set_language("cs")
    try:
        assert "list „Komparátor“, buňka D9: buňka obsahuje text" in str(refusal.value)
    finally:
        sl.set_language("en")


def test_inputs_are_read_and_stored_results_are_not(small, tmp_path):
    older = edited(small, tmp_path / "older.xlsx", "xl/worksheets/sheet1.xml", "<v>61.25</v>", "<v>40</v>")
    expected = sl.run(sl.load(small).replace(cohort={"age": 40})).increment("productivity_cost")
    assert sl.run(older).increment("productivity_cost") == expected != sl.run(small).increment("productivity_cost")


@pytest.mark.parametrize(
    ("sheet", "old", "new", "words"),
    [
        (1, "<v>61.25</v>", "<f>60+1</f>", "cell C12: .*formula"),
        (1, "<v>1</v></c></row></sheetData>", "<v>2</v></c></row></sheetData>", "format 2.*Upgrade"),
        (2, "</sheetData>", '<row r="5307"><c r="C5307"><v>1</v></c></row></sheetData>', "below the block"),
    ],
)
def test_a_form_that_cannot_be_trusted_is_refused(small, tmp_path, sheet, old, new, words):
    with pytest.raises(sl.InputError, match=words):
        sl.load(edited(small, tmp_path / "form.xlsx", f"xl/worksheets/sheet{sheet}.xml", old, new))


def test_no_error_is_stored_and_every_sheet_is_protected_without_a_password(small):
    with zipfile.ZipFile(small) as file:
        sheets = [file.read(name).decode() for name in file.namelist() if re.search(r"worksheets/sheet\d.xml$", name)]
    for xml in sheets:
        assert "<sheetProtection" in xml
        assert "password=" not in xml
        assert 't="e"' not in xml


def test_the_guidelines_example_gives_the_published_figure(tmp_path):
    path = sl.new(tmp_path / "form.xlsx", example="worked-example", lang="cs")
    published = sl.data("published/cfes_s10").set_index(["strategy", "row"])["value"]
    increment = published["Intervention", "total"] - published["Comparator", "total"]
    rows = CalamineWorkbook.from_path(path).get_sheet_by_name("Výsledky").to_python(skip_empty_area=False)
    assert rows[5][4] == pytest.approx(increment, rel=1e-5)
    assert sl.run(path).increment("productivity_cost") == pytest.approx(rows[5][4])
    assert "na pacienta nižší" in rows[6][1]


def test_a_models_traces_are_filled_in_with_the_comparator_in_its_place(tmp_path, save):
    care = [["Age", "Well", "Dead"], *([50 + year, 100 - 10 * year, 10 * year] for year in range(6))]
    drug = [["Age", "Well", "Dead"], *([50 + year, 100 - 5 * year, 5 * year] for year in range(6))]
    path = sl.new(tmp_path / "form.xlsx", model=save({"Standard care": care, "Drug": drug}, "model.xlsx"))
    book = CalamineWorkbook.from_path(path)
    inputs, intervention, comparator = (book.get_sheet_by_index(i).to_python(skip_empty_area=False) for i in range(3))
    assert [row[2] for row in inputs[11:15]] == [50, "", 1, "years"]
    assert (inputs[22][2:4], inputs[23][2:4]) == (["Well", "Dead"], ["", "x"])
    assert (intervention[11][2:4], comparator[11][2:4]) == ([75, 25], [50, 50])
    assert comparator[0][1] == "Trace: Standard care"


@pytest.mark.parametrize("example", ["rotavirus", "icer-therapy", "briggs-hiv", "childhood-disease"])
def test_an_example_that_does_not_fit_is_refused(tmp_path, example):
    with pytest.raises(sl.InputError, match="cannot hold the example"):
        sl.new(tmp_path / "form.xlsx", example=example)


def test_another_workbook_is_refused_with_the_command_that_makes_a_form_of_it():
    with pytest.raises(sl.InputError, match=r'societal new form.xlsx --from "orphan-drug.xlsx"'):
        sl.run(example_file("orphan-drug").with_suffix(".xlsx"))


def test_the_command_writes_a_dossier_and_never_overwrites_the_form(small, tmp_path):
    command = [sys.executable, "-m", "societal_lib", "run", small, "--out"]
    subprocess.run([*command, tmp_path / "dossier.docx"], check=True, capture_output=True)
    with zipfile.ZipFile(tmp_path / "dossier.docx") as dossier:
        assert "small.xlsx" in dossier.read("word/document.xml").decode()
    assert subprocess.run([*command, small], capture_output=True).returncode == 2


@pytest.mark.parametrize("cycles", [1, 2, 3, 4, 7])
@pytest.mark.parametrize("counting", ["half-cycle", "start", "end", "every-point", "simpson"])
def test_each_counting_rule_is_the_librarys_however_short_the_trace(cases, counting, cycles):
    inputs, analysis = cases.random_model(2 * cycles, 2, 1, cycles, "10 years", counting)
    results = FormResults(Calculation(cases.filled(inputs), EN))
    assert results.increment.value == pytest.approx(sl.run(analysis).increment("productivity_cost"))


def test_an_untidy_form_gives_the_library_what_it_gives_itself(cases, tmp_path):
    """The dead come first, a column is skipped, names look like numbers or letters, and empty cells mean 0."""
    untidy = {
        "states": [["D", None, 1, " C "]],
        "dead": [["†"]],
        "permanent": [[1, None, 0, 0.7]],
        "trace_intervention": [[None, None, 50], [10, 0, 30, 10], [50], [50], [50]],
        "trace_comparator": [[0, None, 1], [0.5, None, 0, 0.5], [0.9, None, 0, 0.1], [1], [1]],
        "price_year": 2099,
    }
    entries = cases.filled(cases.small | untidy)
    (tmp_path / "form.xlsx").write_bytes(form_file(entries, EN))
    result = sl.run(tmp_path / "form.xlsx")
    assert list(result.trace("Comparator")) == ["D", "1", "C"]
    assert result.increment("productivity_cost") == pytest.approx(FormResults(Calculation(entries, EN)).increment.value)
    assert any("2099" in warning for warning in result.warnings())
