"""The Python reference: every public name is on it, with its arguments, its result and an example that runs."""

import doctest
import importlib
import inspect
import re

import pytest
from bs4 import BeautifulSoup

import societal_lib
from book.tools.api import MODULES, czech_texts, describe, entry, find, for_class, public_names
from book.tools.contents import BOOK, LANGUAGES, ROOT
from societal_lib.output.document import Figure
from societal_lib.readers import shipped

WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "societal_lib").rglob("*.py"))
    if ">>> " in path.read_text("utf-8")
]


@pytest.fixture
def runner(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield doctest.DocTestRunner(verbose=False, optionflags=doctest.NORMALIZE_WHITESPACE | doctest.ELLIPSIS)
    societal_lib.set_language("en")


def test_the_public_names_include_properties_and_inherited_methods():
    names = set(public_names())
    assert {"sl.run", "nb.table", "sl.Result.table", "sl.SamResult.save", "sl.Analysis.replace"} <= names
    assert not {"sl.Analysis.model_dump", "sl.InputError.add_note", "sl.Result._check"} & names


@pytest.mark.parametrize("name", public_names())
def test_a_public_name_has_an_example_that_runs_after_the_pages_two_imports(name, runner):
    runner.run(doctest.DocTestParser().get_doctest(inspect.getdoc(find(name)) or "", dict(MODULES), name, None, None))
    assert runner.tries > 0, "its docstring has no example"
    assert runner.failures == 0


@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_the_other_examples_run(module, runner):
    public = {find(name).__doc__ for name in public_names()}
    tests = doctest.DocTestFinder().find(importlib.import_module(module), extraglobs=MODULES)
    assert any(test.examples for test in tests)
    assert [test.name for test in tests if test.docstring not in public and runner.run(test).failed] == []


@pytest.mark.parametrize("name", public_names())
def test_an_example_is_narrow_and_uses_none_of_the_books_own_tools(name):
    examples = describe(name, "en").examples
    assert [line for line in examples.splitlines() if len(line) > 88] == []
    assert set(re.findall(r"\b(?:tr|glue|assert|tempfile)\b", examples)) <= {name.removeprefix("nb.")}


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_page_lists_each_public_name_once(language):
    text = (BOOK / language / "api.md").read_text("utf-8")
    assert sorted(re.findall(r"^(?:sl|nb)\.[\w.]+$", text, re.MULTILINE)) == sorted(public_names())


@pytest.mark.parametrize("language", LANGUAGES)
@pytest.mark.parametrize("name", [name for name in public_names() if not inspect.isclass(find(name))])
def test_each_argument_and_the_result_are_described(name, language):
    signature = inspect.signature(getattr(find(name), "fget", find(name)))
    due = [f"parameters.{argument}" for argument in signature.parameters if argument != "self"]
    due += ["returns"] * (signature.return_annotation not in (None, "None"))
    items = describe(name, language).items
    assert [item.key for item in items] == due
    assert all(item.text.endswith(".") for item in items)


def listed(text):
    """The names that begin the items of a text's lists."""
    return re.findall(r"^- `([^`]+)`", text, re.MULTILINE)


@pytest.mark.parametrize("name", public_names())
def test_the_czech_text_has_the_same_items_and_lists(name):
    english = describe(name, "en")
    texts = {"summary": english.summary} | {item.key: item.text for item in english.items}
    czech = czech_texts()[find(name)]
    assert {key: listed(text) for key, text in czech.items()} == {key: listed(text) for key, text in texts.items()}
    assert not set(czech.values()) & set(texts.values())


def choices(name):
    """What the page lists under a function's first argument."""
    return sorted(listed(for_class(describe(name, "en").items[0].text, name)))


def test_the_examples_and_the_tables_are_listed_by_name():
    assert choices("sl.example") == sorted(path.stem for path in shipped.path("examples").glob("*.yaml"))
    assert choices("sl.data") == sorted(societal_lib.data().index)


@pytest.mark.parametrize("kind", ["Result", "SamResult"])
def test_the_parts_of_a_report_are_listed_by_name(kind):
    assert choices(f"sl.{kind}.show") == sorted(find(f"sl.{kind}")._parts)


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_shared_method_is_shown_with_its_own_class(language):
    for name in public_names():
        if name.count(".") == 2:
            assert ("rotavirus" in describe(name, language).examples) == name.startswith("sl.Sam"), name
    assert "`reference`" in entry("sl.Analysis.replace", language)
    assert "`reference`" not in entry("sl.SamAnalysis.replace", language)
    assert ".csv" in entry("sl.Result.save", language)
    assert ".csv" not in entry("sl.SamResult.save", language)


def parts_with_figures(result):
    t = result._language()
    sections = ((part, section) for part in result._parts for section in result._sections(part, t))
    return {part for part, section in sections if any(isinstance(block, Figure) for block in section.blocks)}


def test_the_parts_that_have_figures_are_listed_by_name():
    sl = societal_lib
    uncertain_loss = sl.example("worked-example").replace(
        parameters={"loss": {"value": 0.2, "distribution": "beta", "se": 0.02}}, productivity={"paid": {"HS1": "loss"}}
    )
    with_transfers = sl.example("darth-time-independent").replace(transfers={"pension": {"S2": 1000}})
    results = [sl.run(one, psa=10) for one in (uncertain_loss, with_transfers)]
    results += [sl.run(sl.example(name)) for name in ("icer-therapy", "budget-impact")]
    assert choices("sl.Result.figure") == sorted(set().union(*map(parts_with_figures, results)))
    accounts = sl.social_accounts(sl.example("rotavirus"), psa=10)
    assert choices("sl.SamResult.figure") == sorted(parts_with_figures(accounts))


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_built_page_lists_each_argument_and_marks_each_example_as_english(site, language):
    entries = BeautifulSoup((site / language / "api.html").read_text("utf-8"), "lxml").select("dl.py")
    assert len(entries) == len(public_names())
    for section in entries:
        name = section.dt["id"] if section.dt["id"][:3] in ("sl.", "nb.") else f"sl.{section.dt['id']}"
        shown = "".join(example.text for example in section.select("[lang=en] pre"))
        assert all(line in shown for line in re.findall(">>> .*", describe(name, language).examples)), name
        terms = [term.text for term in section.select("dd dl > dt > code")]
        assert terms == [item.name for item in describe(name, language).items if item.name], name
