"""The workbook against the library: its stored values, and LibreOffice's after its inputs are changed."""

import pytest

from societal_lib.features.dossier.labels import label
from tests.features.workbook.books import T, assert_results, changed, opened, recalculate, set_input, written
from tests.features.workbook.cases import CASES, EXAMPLE, PLATEAU

pytestmark = pytest.mark.slow

UNCHANGED = ("friction", "imported", "shared deaths", "icer")


@pytest.fixture(scope="module")
def contents():
    return {name: written(analysis) for name, (analysis, _) in CASES.items()}


@pytest.fixture(scope="module")
def recalculated(contents, soffice, tmp_path_factory):
    edits = {
        name: (contents[name], {label(tuple(key.split(".")), T): value for key, value in changes.items()})
        for name, (_, changes) in CASES.items()
    }
    edits |= {f"{name} as it is": (contents[name], {}) for name in UNCHANGED}
    edits["half-cycle"] = contents["example"], {"Weight of cycle 0": 0.5, "Weight of the last cycle": 0.5}
    edits["broken"] = contents["example"], {"Comparator · Transition: HS1 → HS2": 0.99}
    edits["stale"] = contents["function"], {"Age at the start": 60}
    books = {}
    for name, (content, changes) in edits.items():
        books[name] = opened(content, values=False)
        for title, value in changes.items():
            set_input(books[name], title, value)
    return recalculate(soffice, tmp_path_factory.mktemp("workbooks"), books)


@pytest.mark.parametrize("name", CASES)
def test_stored_values_are_the_librarys(contents, name):
    assert_results(opened(contents[name]), CASES[name][0])


@pytest.mark.parametrize("name", CASES)
def test_changed_inputs_give_the_librarys_results(recalculated, name):
    book = recalculated(name)
    assert_results(book, changed(*CASES[name]))
    assert book["Results"]["A4"].value == T("workbook.check.sound")


@pytest.mark.parametrize("name", UNCHANGED)
def test_every_formula_stores_the_value_that_libreoffice_finds(contents, recalculated, name):
    again = recalculated(f"{name} as it is")
    for sheet in opened(contents[name]):
        for stored, found in zip(sheet.values, again[sheet.title].values, strict=False):
            for x, y in zip(stored, found, strict=False):
                assert x == y or abs(x - y) <= 1e-9 * max(1, abs(y)), (sheet.title, stored)


def test_the_end_weights_switch_the_counting_rule(recalculated):
    assert_results(recalculated("half-cycle"), EXAMPLE.replace(counting="half-cycle"))


@pytest.mark.parametrize("name", ["broken", "stale"])
def test_a_change_that_spoils_the_results_is_announced(recalculated, name):
    assert recalculated(name)["Results"]["A4"].value == T(f"workbook.check.{name}")


def test_only_what_has_no_formula_is_pasted(contents):
    def pasted(content):
        titles = [cell.value or "" for sheet in opened(content).worksheets[2:-1] for cell in sheet[6]]
        return {title.removesuffix(" (pasted values)") for title in titles if "pasted" in title}

    assert {name: found for name, content in contents.items() if (found := pasted(content))} == {
        "darth": {"Weight"},
        "simpson": {"Weight"},
        "imported": {"HS1", "HS2", "Death"},
        "shared deaths": set(PLATEAU),
        "tunnel": {
            "HS1",
            "HS2",
            "Death",
            "HS1 → HS2",
            "HS1 → Death",
            "HS2 → Death",
            "Health care cost a year: care, HS2",
        },
        "function": {"Transition: HS2 → Death"},
    }
