"""The notebooks that a reader downloads, and those in the students' pack."""

import re
import subprocess
import sys

import nbformat
import pytest
from nbformat import v4

import societal_lib as sl
from book.tools.contents import BOOK, LANGUAGES, notebooks, wording
from book.tools.plain import Plain
from book.tools.refresh import execute

MYST = re.compile(r"\{[\w:-]+\}`|[`:]{3}\{|^:::|^\(\S+\)=$|^:(?:label|name|alt|class):", re.MULTILINE)
WITH_EXERCISES = [path.name for path in notebooks("en") if "{solution-start}" in path.read_text("utf-8")]
PLAIN = Plain(
    "cs",
    titles={"sam": "Matice"},
    numbers={"a-curve": ("figure", "3"), "a-sum": ("displaymath", "2"), "a-task": ("exercise", "7")},
    citations={"cfes": "ČFES 2022", "icer": "ICER 2023"},
    neighbours={"sam": "17-sam.ipynb"},
    texts={"rate": "3 %"},
)


def sources(notebook, kind):
    return [cell.source for cell in notebook.cells if cell.cell_type == kind]


def readers_notebook(path):
    chapter = nbformat.read(path, as_version=4)
    return v4.new_notebook(cells=[cell for cell in chapter.cells if cell.metadata.get("tags") != ["remove-cell"]])


def outside_solutions(path, prompt, only=""):
    """A chapter's code cells, with the prompt in place of those of each solution, or of each of the class `only`."""
    kept, is_open = [], False
    for cell in readers_notebook(path).cells:
        if cell.cell_type == "code" and not is_open:
            kept.append(cell.source)
        for mark, options in re.findall(r"\{solution-(start|end)\}([^`]*)", cell.source):
            is_open = mark == "start" and only in options
            kept += [prompt] * is_open
    return kept


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        ("sazba {glue:text}`rate`", "sazba 3 %"),
        ("{cite:p}`cfes{kap. 5.3, 7},icer`", "(ČFES 2022, kap. 5.3, 7; ICER 2023)"),
        ("{doc}`sam`, {doc}`jinde <api>`", "[Matice](17-sam.ipynb), jinde"),
        ("{numref}`a-curve`, na {numref}`obrázku %s <a-curve>`", "Obrázek 3, na obrázku 3"),
        ("(a-idea)=\n## A\n$$\nx\n$$ (a-sum)\n{eq}`a-sum`", "## A\n$$\nx\n\\tag{2} $$\n(2)"),
        (":::{remark}\nJen {glue:text}`rate`.\n:::", "> **Naše poznámka**\n>\n> Jen 3 %."),
        ("```{exercise} Úkol\n:label: a-task\n\nKolik?\n```", "> **Cvičení 7: Úkol**\n>\n> Kolik?"),
        ("```{caption}\n:name: a-curve\n:alt: Křivka\n\nPopis.\n```", "**Obrázek 3.** Popis."),
        ('<a href="sam.schema.json" download>schéma</a>', "schéma"),
        ("```{figure} a.png\n:name: a-curve\n:alt: Křivka.\n\nPopis.\n```", "**Obrázek 3.** Popis. *Křivka.*"),
        (
            "```{calculator}\n```",
            "> Kalkulačku najdete na webu knihy. V tomto notebooku použijte funkci uvedenou níže.",
        ),
        ("```yaml\npaid: {HS1}`x`\n```", "```yaml\npaid: {HS1}`x`\n```"),
    ],
)
def test_myst_becomes_common_markdown(myst, plain):
    assert PLAIN.markdown(myst) == plain


def test_a_solution_is_cut_out_and_its_neighbours_stay():
    cells = [
        v4.new_markdown_cell("Task\n\n```{solution-start} a-task\n:class: dropdown\n```\n\nSecret"),
        v4.new_code_cell("secret = 1"),
        v4.new_markdown_cell("Secret\n\n```{solution-end}\n```\n\nNext"),
        v4.new_code_cell("after = 2"),
    ]
    result = PLAIN.notebook(v4.new_notebook(cells=cells), solutions="none")
    assert [cell.source for cell in result.cells] == ["Task", "# Vaše řešení", "Next", "after = 2"]


@pytest.mark.parametrize(("solutions", "kept"), [("none", []), ("public", ["Open"]), ("all", ["Open", "Secret"])])
def test_a_lecturers_solution_is_not_public(solutions, kept):
    solution = "```{{solution-start}} a-task\n:class: {}\n```\n\n{}\n\n```{{solution-end}}\n```\n\n"
    text = solution.format("dropdown", "Open") + solution.format("dropdown lecturer", "Secret") + "Next"
    result = PLAIN.notebook(v4.new_notebook(cells=[v4.new_markdown_cell(text)]), solutions)
    assert re.findall("Open|Secret|Next", " ".join(sources(result, "markdown"))) == [*kept, "Next"]


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_chapter_downloads_as_a_notebook_for_plain_jupyter(site, language):
    for path in notebooks(language):
        assert f'href="_sources/{path.name}"' in (site / language / f"{path.stem}.html").read_text("utf-8")
        download = nbformat.read(site / language / "_sources" / path.name, as_version=4)
        nbformat.validate(download)
        assert f'href="_sources/{path.name}" download' in (site / language / f"{path.stem}.html").read_text("utf-8")
        assert sources(download, "code") == outside_solutions(path, wording(language)["your_turn"], only="lecturer")
        assert not re.search(r"scrapbook|papermill|\bassert |\bglue\(", nbformat.writes(download)), path.name
        assert MYST.findall("\n".join(sources(download, "markdown"))) == [], path.name


def in_pack(pack, name):
    (path,) = (pack / "notebooks").glob(f"[0-9][0-9]-{name}")
    return nbformat.read(path, as_version=4)


@pytest.fixture(scope="module")
def library(packs, tmp_path_factory):
    """A folder with the library as the pack's wheel installs it."""
    folder = tmp_path_factory.mktemp("library")
    command = [sys.executable, "-m", "uv", "pip", "install", "--no-deps", "--no-cache", "--compile-bytecode"]
    subprocess.run([*command, "--python", sys.executable, "--target", folder, *packs["cs"].glob("*.whl")], check=True)
    return folder


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_pack_has_the_exercises_the_data_and_the_way_to_install(site, packs, language):
    pack, words = packs[language], wording(language)
    assert 'href="course-pack.zip"' in (site / language / "course.html").read_text("utf-8")
    assert (pack / "data" / "cz" / "life_table.csv").is_file()
    assert f"pip install {next(pack.glob('*.whl')).name}" in (pack / "README.html").read_text("utf-8")
    for name in WITH_EXERCISES:
        notebook = in_pack(pack, name)
        solutions = (BOOK / language / name).read_text("utf-8").count("{solution-start}")
        assert sources(notebook, "code").count(words["your_turn"]) == solutions
        assert f"**{words['solution']}**" not in "\n".join(sources(notebook, "markdown"))
        assert sources(notebook, "code") == outside_solutions(BOOK / language / name, words["your_turn"])


@pytest.mark.parametrize(("language", "first_sheet"), [("cs", "Vstupy"), ("en", "Inputs")])
def test_the_form_is_offered_blank_and_filled_and_the_pack_holds_both(site, packs, language, first_sheet):
    for name in ("form.xlsx", "form-example.xlsx"):
        for page in ("index", "your-model"):
            assert f'href="{name}"' in (site / language / f"{page}.html").read_text("utf-8")
        assert (packs[language] / name).read_bytes() == (site / language / name).read_bytes()
    with pytest.raises(sl.InputError, match=f'"{first_sheet}", cell C12: fill in'):
        sl.load(site / language / "form.xlsx")
    example = sl.run(sl.example("orphan-drug")).increment("productivity_cost")
    assert sl.run(site / language / "form-example.xlsx").increment("productivity_cost") == pytest.approx(example)


@pytest.mark.parametrize(("language", "name"), [*(("cs", name) for name in WITH_EXERCISES), ("en", "course.ipynb")])
def test_a_notebook_of_the_pack_runs_in_an_empty_folder_on_its_wheel(packs, library, language, name, monkeypatch):
    """The twins' code differs only in its words, so one English notebook is enough."""
    monkeypatch.setenv("PYTHONPATH", str(library))
    notebook = in_pack(packs[language], name)
    notebook.cells.append(v4.new_code_cell("import societal_lib\nprint(societal_lib.__file__)"))
    execute(notebook)
    assert notebook.cells[-1].outputs[0].text.startswith(str(library))
