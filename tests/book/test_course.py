"""The plans of the course, its handouts, and who gets the answers."""

import io
import json
import math
import re

import pytest
from bs4 import BeautifulSoup
from nbformat import v4
from pypdf import PdfReader

from book.tools import plans
from book.tools.chapter import Chapter, chapter, exercise
from book.tools.contents import LANGUAGES, notebooks, parts
from book.tools.outline import lessons
from book.tools.plain import ROLE

PLANS = ("lessons", "day", "half-day")
every_language = pytest.mark.parametrize("language", LANGUAGES)


@pytest.mark.parametrize("plan", PLANS)
def test_each_block_fits_its_time_with_a_tenth_left_for_questions(plan):
    for block in plans.blocks(plan, "en"):
        if block.aim:
            assert 0.6 <= (block.talk_minutes + block.work_minutes) / block.minutes <= 0.9, block.title


def test_the_plans_are_as_long_as_their_names_say_and_end_with_the_case():
    minutes = {plan: [block.minutes for block in plans.blocks(plan, "en")] for plan in PLANS}
    assert minutes["lessons"] == [90] * 6
    assert sum(minutes["day"]) <= 8 * 60
    assert sum(minutes["half-day"]) <= 4 * 60
    assert all("course-audit" in plans.blocks(plan, "en")[-1].exercises for plan in PLANS)


def test_the_lessons_cover_the_book_up_to_the_other_frameworks():
    taught = [name for lesson in lessons("en").values() for name in lesson.chapters + lesson.reading]
    wanted = [name for part in ("First steps", "The guideline", "Your analysis") for name in parts()[part]]
    assert sorted(taught) == sorted(wanted)


@pytest.mark.parametrize("plan", PLANS)
def test_a_block_has_slides_for_each_of_its_chapters(plan):
    with_slides = {name for lesson in lessons("en").values() for name in lesson.chapters}
    assert {name for block in plans.blocks(plan, "en") for name in block.chapters} <= with_slides


def test_the_half_day_needs_no_python():
    labels = [label for block in plans.blocks("half-day", "en") for label in block.exercises]
    assert [label for label in labels if exercise(label, "en").lines_of_code] == []


def test_minutes_follow_from_the_words_and_the_code(monkeypatch):
    made_up = Chapter("discounting", "en")
    task = "```{exercise} Task\n:label: discounting-x\n\n" + "word " * 100 + "\n```\n\n"
    made_up.cells = [
        v4.new_markdown_cell("word {doc}`two words <x>` + " * 300),
        v4.new_code_cell("not_prose = 1"),
        v4.new_markdown_cell(task + "```{solution-start} discounting-x\n:class: dropdown\n```"),
        v4.new_code_cell("# a comment\na = 1\n\nfor b in c:\n    d = 2"),
        v4.new_markdown_cell("word " * 150 + "\n\n```{solution-end}\n```"),
    ]
    monkeypatch.setattr(plans, "chapter", lambda name, language: made_up)
    monkeypatch.setattr(plans, "exercise", lambda label, language: made_up.exercises[label])
    pace = plans.settings()["pace"]
    assert plans.reading_minutes("discounting") == 600 / pace["words_a_minute"]
    expected = 250 / pace["words_a_minute"] + pace["minutes_an_exercise"] + 3 / pace["lines_a_minute"]
    assert plans.exercise_minutes("discounting-x") == math.ceil(expected)


def test_slides_are_named_in_ranges():
    assert plans.ranges([2, 3, 4, 7, 9, 10]) == "2–4, 7, 9–10"


@pytest.mark.parametrize("plan", PLANS)
def test_the_slides_that_a_plan_names_are_those_that_its_minutes_count(plan):
    rows = re.findall(r"Slides \((\d+) min\):(.*?)<br>", plans.plan_text(plan, "en"))
    assert len(rows) >= 5
    for minutes, text in rows:
        count = sum(
            int(last or first) - int(first) + 1 for first, last in re.findall(r"(?:slides|,) (\d+)–?(\d*)", text)
        )
        assert count * plans.settings()["pace"]["minutes_a_slide"] == int(minutes), text


def test_the_day_says_where_each_exercise_is_set():
    text = plans.plan_text("day", "en")
    places = re.findall(r"<([\w-]+)>` \(deck (\d), slide (\d+)\)", text)
    in_handout = re.findall(r"<([\w-]+)>` \(handout\)", text)
    for label, deck, number in places:
        assert lessons("en")[int(deck)].slides[int(number) - 1].exercise.label == label
    assert {exercise(label, "en").chapter for label in in_handout} == {"without-python"}
    assert len(places + in_handout) == sum(len(block.exercises) for block in plans.blocks("day", "en"))


def letters(text):
    return re.sub(r"[\W_]", "", text)


def readable(path):
    """All the letters and digits that a file holds for a reader, stored outputs included."""
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        pieces = []
        for cell in json.loads(text)["cells"]:
            pieces += cell["source"]
            for output in cell.get("outputs", []):
                pieces += output.get("text", []) + output.get("data", {}).get("text/plain", [])
        return letters("".join(pieces))
    return letters(BeautifulSoup(text, "lxml").get_text() if path.suffix == ".html" else text)


def answers(name, language):
    """The long stretches of a page's solutions, and the long numbers that only its solutions have."""
    source = chapter(name, language)
    solutions = "\n".join(task.solution for task in source.exercises.values())
    stretches = [letters(piece) for piece in re.split(r"\n|\$.*?\$|\$", ROLE.sub("\n", solutions))]
    numbers = [letters(source.numbers[key]) for key in re.findall(r"\{glue:text\}`(\w+)`", solutions)]
    if name == "course":
        submitted, corrected = source.tables[-2:]  # two corrections just remove a row of the submitted results
        given = {letters(row[-1]) for row in submitted.rows}
        numbers += [letters(c) for row in corrected.rows[1:] for c in row[1:] if letters(c) not in given]
    long_numbers = [number for number in numbers if len(re.findall(r"[1-9]", number)) >= 5]
    return [stretch for stretch in stretches if len(stretch) > 60], long_numbers


def texts(folder):
    return "|".join(readable(path) for path in folder.rglob("*") if path.suffix in (".ipynb", ".html"))


@every_language
def test_only_the_lecturers_pack_has_the_answers(packs, lecturers_packs, language):
    students, lecturers = texts(packs[language]), texts(lecturers_packs[language])
    for path in notebooks(language):
        stretches, numbers = answers(path.stem, language)
        secrets = stretches
        if path.stem in ("course", "without-python"):
            assert min(len(stretches), len(numbers)) > 5
            secrets = stretches + numbers
        assert [secret for secret in secrets if secret in students] == []
        assert [secret for secret in secrets if secret not in lecturers] == []
    assert list(packs[language].rglob("*.pptx")) == []
    assert len(list(lecturers_packs[language].glob("slides/*.pptx"))) == 6


@every_language
def test_the_public_case_comes_without_its_answers(site, language):
    stretches, numbers = answers("course", language)
    for file in ("course.html", "_sources/course.ipynb", "handouts/case.html"):
        text = readable(site / language / file)
        assert letters(chapter("course", language).numbers["society"]) in text
        assert [secret for secret in stretches + numbers if secret in text] == [], file


@every_language
def test_the_packs_notebooks_sort_in_reading_order_and_link_to_each_other(packs, lecturers_packs, language):
    order = ["index", *(name for names in parts().values() for name in names)]
    stems = {path.stem for path in notebooks(language)}
    for pack in (packs[language], lecturers_packs[language]):
        files = sorted(path.name for path in (pack / "notebooks").iterdir())
        assert [file[3:-6] for file in files] == [name for name in order if name in stems]
        text = "".join(path.read_text("utf-8") for path in [*pack.glob("notebooks/*"), *pack.glob("*.html")])
        links = set(re.findall(r"[(`>]([\w-]+\.ipynb)[)`<]", text))
        assert "01-running-example.ipynb" in links
        assert links <= set(files)


@every_language
def test_the_case_prints_on_a_few_a4_pages_without_code(site, browser, language):
    with browser.new_page() as page:
        page.goto((site / language / "handouts" / "case.html").as_uri())
        assert page.locator("pre").count() == 0
        assert page.locator("table").count() == 4  # two of inputs, the results, and the grid for the answers
        pages = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True))).pages
    assert len(pages) <= 4
    assert {tuple(round(float(side) * 25.4 / 72) for side in page.mediabox[2:]) for page in pages} == {(210, 297)}
