"""The chapters as they are stored: twins agree, outputs are clean, and the house rules hold."""

import ast
import re
from collections import Counter

import nbformat
import pytest

from book.tools.cells import SOLUTION_MARK, is_removed
from book.tools.contents import BOOK, LANGUAGES, chapters, notebooks, parts
from book.tools.plain import FENCE, ROLE, glued

NOTEBOOKS = [path for language in LANGUAGES for path in notebooks(language)]
PAGES = sorted(path.name for path in (BOOK / "en").glob("*.*"))
TEACHING = [name for part, names in parts().items() if part not in ("Course", "Reference") for name in names]
MACHINE_PATH = re.compile(r"/(?:tmp|home|root|work|Users|var/folders)/|[A-Z]:\\Users|site-packages| at 0x[0-9a-f]+")

every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parent.name}/{path.stem}")


def cells(path):
    if path.suffix == ".md":
        return [nbformat.v4.new_markdown_cell(path.read_text("utf-8"))]
    return nbformat.read(path, as_version=4).cells


def prose(path):
    return "\n\n".join(cell.source for cell in cells(path) if cell.cell_type == "markdown")


def skeleton(text):
    """What a translation keeps: headings, directives and labels in their order, and each number, link and citation."""
    text = FENCE.sub(lambda match: match[0] if match["name"] else "```code", text)
    marks = r"^#+(?= )|^```code|^[`:]{3,}\{[\w:-]+\}|^\(.+\)=$|^:(?:name|label): .+|^\$\$(?: \(.+\))?"
    targets = {
        (role, re.sub(r"(?s).*<|>|\{[^}]*\}", "", content))  # without the link's words and the place cited
        for role, content in ROLE.findall(text)
    }
    return re.findall(marks, text, re.MULTILINE), targets


def without_words(source):
    """The code's syntax tree, with every string masked. A tree has no comments."""
    tree = ast.parse(source)
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and isinstance(node.value, str):
            node.value = ""
    return ast.dump(tree)


def numbers(text):
    """The numbers in a text, each as its sign and digits, whichever way the language groups them."""
    return sorted(re.findall(r"−?\d+", re.sub(r"(?<=\d)[.,\xa0](?=\d)|(?<=−)(?:[A-Z]{3}\xa0|[$€£])", "", text)))


def printed(cell):
    outputs = [output for output in cell.outputs if "image/png" not in output.get("data", {})]
    return "\n".join(output.get("text") or output.data.get("text/plain", "") for output in outputs)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_language_has_exactly_the_pages_of_the_contents(language):
    files = sorted((BOOK / language).glob("*.*"))
    assert Counter(path.stem for path in files) == Counter(chapters())
    assert [path.name for path in files] == PAGES


@pytest.mark.parametrize("page", PAGES)
def test_twins_have_the_same_code_and_structure(page):
    czech, english = (cells(BOOK / language / page) for language in LANGUAGES)
    assert [cell.cell_type for cell in czech] == [cell.cell_type for cell in english]
    for cs, en in zip(czech, english, strict=True):
        assert cs.metadata == en.metadata
        if en.cell_type == "markdown":
            assert skeleton(cs.source) == skeleton(en.source), en.source[:80]
        else:
            assert without_words(cs.source) == without_words(en.source), en.source
            assert numbers(printed(cs)) == numbers(printed(en)), en.source


@pytest.mark.parametrize("page", [page for page in PAGES if page.endswith(".ipynb")])
def test_twins_have_the_same_numbers_in_their_prose(page):
    czech, english = (glued(nbformat.read(BOOK / language / page, as_version=4)) for language in LANGUAGES)
    assert {name: numbers(text) for name, text in czech.items()} == {
        name: numbers(text) for name, text in english.items()
    }


def test_the_twin_checks_see_another_number_and_pass_other_words():
    assert (
        without_words('x = f("Death", 2)  # a') == without_words('x = f("Úmrtí", 2)') != without_words('x = f("", 3)')
    )
    assert numbers("−CZK\xa01,890.60") == numbers("−1\xa0890,60\xa0Kč") != numbers("1\xa0890,60\xa0Kč")


@every_notebook
def test_a_notebook_sets_its_language_and_has_nothing_of_the_others(path):
    code = [cell.source for cell in cells(path) if cell.cell_type == "code"]
    assert f'set_language("{path.parent.name}")' in code[0]
    assert not re.search(r"\btr\(", "\n".join(code))
    if path.parent.name == "en":
        assert re.findall(r"\w*[áčďéěíňóřšťúůýž]\w*", "\n".join(code)) == []


@pytest.mark.parametrize("path", sorted(BOOK.glob("??/*.*")), ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_page_with_code_begins_with_the_line_that_installs_the_library(path):
    text = "\n".join(c.source if c.cell_type == "markdown" else "```python" for c in cells(path) if not is_removed(c))
    has_code = re.search(r"```(?:python|pycon|console|\{api\})", text)
    assert text.count("```{install}") == bool(has_code)
    if has_code:
        opening = text[: text.index("```{install}")]
        assert has_code.start() > len(opening)
        if "```{calculator}" not in opening:  # which needs no Python, and so comes first
            assert "\n## " not in opening
            assert "```" not in opening


@pytest.mark.parametrize("changed", ["## A\n{glue:text}`y`", "### A\n{glue:text}`x`", "## A\n12"])
def test_the_structure_check_sees_another_number_or_heading(changed):
    assert skeleton(changed) != skeleton("## A\n{glue:text}`x`") == skeleton("## B\nText {glue:text}`x`")


@every_notebook
def test_every_cell_was_run_in_order_and_left_a_clean_output(path):
    code = [cell for cell in cells(path) if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert not re.search(r"nbval|raises-exception|skip-execution", f"{cell.source}{cell.metadata}", re.IGNORECASE)
        for output in cell.outputs:
            assert output.output_type != "error", cell.source
            assert output.get("name") != "stderr", cell.source
            texts = [output.get("text", ""), *(v for kind, v in output.get("data", {}).items() if "text/" in kind)]
            assert not MACHINE_PATH.search("\n".join(texts)), cell.source


@every_notebook
def test_every_figure_has_a_caption_and_alternative_text(path):
    waiting = 0  # figures that have been drawn, and not yet captioned
    for cell in cells(path):
        waiting += sum("image/png" in output.get("data", {}) for output in cell.get("outputs", []))
        assert waiting <= 1, "put a {caption} after each cell that draws a figure"
        for match in FENCE.finditer(cell.source):
            if match["name"] == "caption":
                options, _, caption = match["body"].partition("\n\n")
                assert re.search(r"^:alt: \S", options, re.MULTILINE)
                assert caption.strip()
                waiting -= 1
    assert waiting == 0


@every_notebook
def test_every_exercise_has_a_folded_solution(path):
    text = prose(path)
    exercises = re.findall(r"\{exercise\}.*\n:label: (\S+)", text)
    assert re.findall(r"\{solution-start\} (\S+)\n(?::.*\n)*?:class: dropdown", text) == exercises
    assert SOLUTION_MARK.findall(text) == ["start", "end"] * text.count("{exercise}")
    assert "{solution}" not in text, "the course pack removes what stands between solution-start and solution-end"


@pytest.mark.parametrize("name", TEACHING)
def test_a_teaching_chapter_has_two_solutions_that_run(name):
    text = "\n".join("<code>" if c.cell_type == "code" else c.source for c in cells(BOOK / "en" / f"{name}.ipynb"))
    solutions = re.findall(r"(?s)\{solution-start\}.*?\{solution-end\}", text)
    assert sum("<code>" in solution for solution in solutions) >= 2


@pytest.mark.parametrize("name", TEACHING)
@pytest.mark.parametrize(
    ("language", "headings"),
    [("en", ["Summary", "Exercises", "Further reading"]), ("cs", ["Shrnutí", "Cvičení", "Další četba"])],
)
def test_a_teaching_chapter_ends_with_a_summary_exercises_and_further_reading(name, language, headings):
    assert re.findall(r"(?m)^## (.+)", prose(BOOK / language / f"{name}.ipynb"))[-3:] == headings
