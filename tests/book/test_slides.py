"""The lessons' outlines, and the decks that are built from them."""

import re
import subprocess
from collections import Counter

import pptx
import pytest
from bs4 import BeautifulSoup
from pptx.enum.shapes import PP_PLACEHOLDER

from book.tools.chapter import CourseError, chapter
from book.tools.contents import LANGUAGES
from book.tools.outline import OUTLINES, lessons, read_outline
from book.tools.slides import CODE_FONT, runs

LESSONS = range(1, 7)
every_deck = pytest.mark.parametrize(("language", "number"), [(code, n) for code in LANGUAGES for n in LESSONS])


def outline(number, language):
    return (OUTLINES / f"lesson-{number}.{language}.txt").read_text("utf-8")


def typed_numbers(text, language):
    """Each number as Python writes it."""
    if language == "cs":
        text = re.sub(r"(?<=\d)[ \xa0](?=\d{3}\b)", "", text).replace("{,}", ",")
        return [float(number.replace(",", ".")) for number in re.findall(r"(?<!\w)\d+(?:[.,]\d+)?", text)]
    return [float(number) for number in re.findall(r"(?<!\w)\d+(?:\.\d+)?", re.sub(r"(?<=\d),(?=\d{3})", "", text))]


def skeleton(line, language):
    """What a translation keeps of a line: its kind, and the names and numbers in it."""
    mark, _, text = line.partition(" ")
    if mark in ("chapter:", "figure:", "exercise:", "homework:", "reading:"):
        return line
    if mark == "table:":
        return mark
    return mark, sorted(re.findall(r"\{\w+\}", text)), set(typed_numbers(text, language))


@pytest.mark.parametrize("number", LESSONS)
def test_twin_outlines_have_the_same_slides_and_numbers(number):
    for czech, english in zip(outline(number, "cs").splitlines(), outline(number, "en").splitlines(), strict=True):
        assert skeleton(czech, "cs") == skeleton(english, "en"), english
    for czech, english in zip(lessons("cs")[number].slides, lessons("en")[number].slides, strict=True):
        if english.table:
            assert Counter(typed_numbers(" | ".join(map(" | ".join, czech.table.rows)), "cs")) == Counter(
                typed_numbers(" | ".join(map(" | ".join, english.table.rows)), "en")
            ), english.title


@every_deck
def test_an_input_typed_on_a_slide_stands_in_its_chapter(language, number):
    texts = re.split(r"(?m)^## ", outline(number, language))[1:]
    for text, slide in zip(texts, lessons(language)[number].slides[1:], strict=False):
        prose = " | ".join(c.source for c in chapter(slide.chapter, language).cells if c.cell_type == "markdown")
        assert set(typed_numbers(text, language)) - set(typed_numbers(prose, language)) == set(), slide.title


@every_deck
def test_a_lesson_begins_with_one_patient_and_ends_with_its_exercises(language, number):
    cover, *slides = lessons(language)[number].slides
    assert re.search(r"\bEv(?:a|u|in\w*)\b", slides[0].title)
    is_exercise = [bool(slide.exercise) for slide in slides]
    assert is_exercise == sorted(is_exercise)
    assert is_exercise[-1]
    assert len(cover.points) == 1
    for slide in slides:
        assert sum(map(bool, (slide.picture, slide.table, slide.key))) <= 1, slide.title
        assert len(" ".join(slide.points).split()) <= 45, slide.title


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("- It is {nothing}.", "slide 2: the chapter discounting glues no number nothing"),
        ("figure: nothing", "line 4: the chapter discounting has no figure nothing"),
        ("table: Nothing", "line 4: the chapter discounting has no table headed Nothing"),
        ("exercise: discounting-nothing", "line 4: the book has no exercise discounting-nothing"),
        ("chapter: nothing", "line 4: the book has no chapter nothing"),
        ("picture: discounting-factors", "line 4: a line cannot begin with picture:"),
    ],
)
def test_a_name_that_the_book_lacks_is_refused_with_its_place(tmp_path, line, message):
    path = tmp_path / "lesson.txt"
    path.write_text(f"# Lesson\n## Slide\nchapter: discounting\n{line}\n", "utf-8")
    with pytest.raises(CourseError, match=f"^lesson.txt, {message}$"):
        read_outline(path, "en")


def test_a_slide_gets_the_chapters_number_and_table(tmp_path):
    path = tmp_path / "lesson.txt"
    path.write_text("# Lesson\n## It is {thirty}\nchapter: discounting\ntable: The bill is due\n", "utf-8")
    slide = read_outline(path, "en").slides[1]
    assert slide.title == f"It is {1.03**-30:.2f}"
    assert slide.table.rows[2][-1] == f"{120_000 / 1.03:,.2f}"


def test_markdown_and_simple_formulas_become_styled_runs():
    assert runs("a **b** `c` $L_s$") == [
        ("a ", ""),
        ("b", "bold"),
        (" ", ""),
        ("c", "code"),
        (" ", ""),
        ("L", "italic"),
        ("s", "_"),
    ]


@every_deck
def test_a_deck_is_editable_and_has_notes_and_alternative_texts(site, language, number):
    deck = pptx.Presentation(site / language / "slides" / f"lesson-{number}.pptx")
    for page, slide in zip(deck.slides, lessons(language)[number].slides, strict=True):
        assert all(shape.is_placeholder for shape in page.shapes)
        shapes = {shape.placeholder_format.type: shape for shape in page.shapes}
        texts = [shape.text_frame.text for shape in page.shapes if shape.has_text_frame]
        paragraphs = page.notes_slide.notes_text_frame.paragraphs
        notes = "\n".join("".join(run.text for run in p.runs if run.font.name != CODE_FONT) for p in paragraphs)
        assert slide.title.split() == page.shapes.title.text.split()[-len(slide.title.split()) :]
        assert len(notes.split()) >= 10, slide.title
        if slide.picture:
            assert shapes[PP_PLACEHOLDER.PICTURE].image.blob == slide.picture.png
        if slide.table:
            rows = shapes[PP_PLACEHOLDER.TABLE].table.rows
            assert len(rows) == len(slide.table.rows)
            texts += [cell.text for row in rows for cell in row.cells]
        for kind in shapes.keys() & {PP_PLACEHOLDER.PICTURE, PP_PLACEHOLDER.TABLE}:
            assert len(shapes[kind].element.xpath(".//p:cNvPr/@descr")[0].split()) > 5
        assert re.findall(r"\*\*|`|\\[a-z]+|\{glue|<span|^\|", "\n".join([*texts, notes]), re.MULTILINE) == []


@pytest.mark.parametrize("language", LANGUAGES)
def test_an_exercises_slide_names_its_notebook_and_its_notes_hold_the_code_and_the_result(site, language):
    labels = [slide.exercise and slide.exercise.label for slide in lessons(language)[1].slides]
    page = pptx.Presentation(site / language / "slides" / "lesson-1.pptx").slides[labels.index("running-example-eva")]
    notes = page.notes_slide.notes_text_frame.text
    assert any("01-running-example.ipynb" in shape.text_frame.text for shape in page.shapes)
    assert "print(" in notes
    assert f"{0.93**2:.3f}" in notes.replace(",", ".")  # her chance of two years in HS1


def test_no_text_leaves_its_placeholder(site, soffice, tmp_path):
    """As LibreOffice sets the slides, each word lies within the box of a shape."""
    decks = []
    for language in LANGUAGES:
        for path in (site / language / "slides").glob("*.pptx"):
            decks.append(tmp_path / f"{language}-{path.name}")
            decks[-1].write_bytes(path.read_bytes())
    assert len(decks) == 12
    command = [soffice, "--headless", f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}", "--convert-to", "pdf"]
    subprocess.run([*command, *decks], cwd=tmp_path, check=True, capture_output=True)
    outside = []
    for path in decks:
        text = subprocess.check_output(["pdftotext", "-bbox", path.with_suffix(".pdf"), "-"])
        printed = BeautifulSoup(text, "html.parser").select("page")
        for number, (slide, page) in enumerate(zip(pptx.Presentation(path).slides, printed, strict=True), start=1):
            boxes = [(s.left, s.top, s.left + s.width, s.top + s.height) for s in slide.shapes]
            assert page.select("word")
            for word in page.select("word"):
                x0, y0, x1, y1 = (float(word[side]) * 12700 for side in ("xmin", "ymin", "xmax", "ymax"))
                middle = (y0 + y1) / 2  # a word's box is taller than its line
                if not any(a <= x0 and x1 <= c and b <= middle <= d for a, b, c, d in boxes):
                    outside.append((path.name, number, word.text))
    assert outside == []
