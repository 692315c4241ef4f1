"""The other ways to build: plain Jupyter Book, one chapter, and the PDF."""

import io
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from bs4 import BeautifulSoup
from pypdf import PdfReader

from book.tools.contents import LANGUAGES, ROOT, chapters, wording
from book.tools.pdf import article, print_book


def test_plain_jupyter_book_builds_the_english_book(tmp_path):
    command = [Path(sys.executable).with_name("jupyter-book"), "build", ".", "-W", "-q", "--path-output", tmp_path]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    built = tmp_path / "_build" / "html" / "book" / "en"
    assert {path.stem for path in built.glob("*.html")} == set(chapters())


@pytest.fixture
def build(tmp_path):
    """Builds a copy of the project whose only page has the given text."""
    for name in ("book", "societal_lib", "data"):
        shutil.copytree(ROOT / name, tmp_path / name, ignore=shutil.ignore_patterns("*.ipynb", "index.md"))
    for name in ("_config.yml", "_toc.yml", "pyproject.toml", "README.md"):
        shutil.copy(ROOT / name, tmp_path)

    def with_text(text):
        for language in LANGUAGES:
            (tmp_path / "book" / language / "index.md").write_text(f"# Title\n\n{text}\n", "utf-8")
        command = [sys.executable, "-m", "book.tools.build", "index"]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=False)

    return with_text


def install_by_the_line_on(page, folder):
    """Runs the page's `pip install` line in a folder, and returns what it names. The dependencies are here already."""
    pip, install, wheel = BeautifulSoup(page.read_text("utf-8"), "lxml").select_one("div.install pre").text.split()
    options = ["--isolated", "--no-index", "--no-deps", "--no-compile", "--quiet", "--target", "installed"]
    subprocess.run([sys.executable, "-m", pip, install, *options, wheel], cwd=folder, check=True)
    assert (folder / "installed" / "societal_lib" / "_data" / "cz" / "life_table.csv").is_file()
    return wheel


def test_with_a_public_address_the_line_installs_from_the_site(build, serve, tmp_path):
    address = serve(tmp_path / "_build" / "site")
    config = tmp_path / "_config.yml"
    config.write_text(config.read_text("utf-8").replace('baseurl: ""', f"baseurl: {address}"), "utf-8")
    assert build("```{install}\n```").returncode == 0
    (empty := tmp_path / "empty").mkdir()
    wheel = install_by_the_line_on(tmp_path / "_build" / "site" / "cs" / "index.html", empty)
    assert wheel.startswith(f"{address}/cs/")


def test_without_an_address_the_line_installs_the_file_that_the_page_offers(site, tmp_path):
    page = site / "en" / "discounting.html"
    link = BeautifulSoup(page.read_text("utf-8"), "lxml").select_one("div.install a[download]")
    shutil.copy(page.parent / link["href"], tmp_path)
    assert install_by_the_line_on(page, tmp_path) == link["href"]


def test_one_chapter_builds_alone_and_only_a_link_to_nothing_fails(build, tmp_path):
    assert build("See {doc}`discounting` and {ref}`its idea <discounting-idea>`.").returncode == 0
    failed = build("See {doc}`nowhere`.")
    assert failed.returncode == 1
    assert "unknown document: 'nowhere'" in failed.stderr
    assert "discounting" in (tmp_path / "_build" / "site" / "cs" / "index.html").read_text("utf-8")


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_pdf_is_a4_and_its_contents_lead_to_the_chapters(site, browser, language):
    def squeezed(text):
        return re.sub(r"\s", "", text).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff")

    pages = PdfReader(io.BytesIO(print_book(browser, site / language, language))).pages
    assert {tuple(round(float(side) * 25.4 / 72) for side in page.mediabox[2:]) for page in pages} == {(210, 297)}
    cover, _, *rest = texts = [squeezed(page.extract_text()) for page in pages]
    assert squeezed(wording(language)["title"]) in cover  # in Czech, with its diacritics
    for number, text in enumerate(rest, start=3):
        assert text.startswith(str(number)) or text.endswith(str(number))
        assert not re.search(r"\\(?:[(\[]|frac|sum|text)", text), f"a formula on page {number} is not typeset"
    assert any(squeezed(wording(language)["calculator"]["chart_age"]) in text for text in rest)
    # Each entry ends its line with its page's number, and the next line may begin with a chapter's.
    contents = "".join(
        squeezed(line) + "\n" * line.rstrip()[-1:].isdigit() for line in pages[1].extract_text().splitlines()
    )
    position = 0
    for name in chapters():
        title = squeezed(article(site / language / f"{name}.html").h1.text)
        entry = re.compile(re.escape(title) + r"(\d+)\n").search(contents, position)
        assert entry, title
        position = entry.end()
        assert title in texts[int(entry[1]) - 1][: len(title) + 3]


def test_print_says_where_a_file_is_found_and_keeps_a_heading_with_its_figure(tmp_path):
    page = tmp_path / "index.html"
    page.write_text(
        """<html lang="en"><article class="bd-article">
        <p>Take <a href="slides/lesson-1.pptx">deck 1</a>, and <a href="slides/lesson-1.pptx">deck 1</a> again.</p>
        <a href="discounting.html#rate">the rate</a>
        <h2>A picture</h2><div class="cell"><details class="hide">code</details></div><figure></figure>
        </article></html>""",
        "utf-8",
    )
    printed = article(page)
    assert printed.p.text == "Take deck 1 (on the website: lesson-1.pptx), and deck 1 again."
    assert printed.find("a", string="the rate")["href"] == "#discounting--rate"
    assert printed.h2.find_next_sibling().name == "figure"


def test_print_spells_out_where_a_link_leads(tmp_path):
    (tmp_path / "discounting.html").write_text('<h1><span class="section-number">2. </span>Discounting</h1>', "utf-8")
    page = tmp_path / "valuation.html"
    page.write_text(
        """<html lang="en"><article class="bd-article"><div class="install">pip install</div>
        <p><a href="discounting.html#rate">The rate</a>, <a href="discounting.html#figure">Figure 2.1</a> and
        <a href="https://example.org/wages">wages</a>.</p></article></html>""",
        "utf-8",
    )
    assert " ".join(article(page).text.split()) == "The rate (ch. 2), Figure 2.1 and wages (https://example.org/wages)."
