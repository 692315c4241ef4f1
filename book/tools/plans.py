"""The plans of the course, with their minutes estimated from the book's words, slides and exercises.

`book/course/plans.toml` holds the pace that we assume and the blocks of the two short plans. The six lessons are read
from their outlines. Czech and English get the same minutes, those of the longer text.
"""

import math
import tomllib
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from book.tools.chapter import chapter, count_words, exercise
from book.tools.contents import BOOK, LANGUAGES, wording
from book.tools.outline import lessons


@cache
def settings() -> dict[str, Any]:
    return tomllib.loads((BOOK / "course" / "plans.toml").read_text("utf-8"))


def reading_minutes(name: str) -> float:
    words = max(chapter(name, language).words for language in LANGUAGES)
    return float(words / settings()["pace"]["words_a_minute"])


def exercise_minutes(label: str) -> int:
    """To read the task, to work it, to write its code, and to go through its solution."""
    pace = settings()["pace"]
    twins = [exercise(label, language) for language in LANGUAGES]
    words = max(count_words(f"{twin.task} {twin.solution}") for twin in twins)
    work = settings()["longer"].get(label, pace["minutes_an_exercise"])
    minutes: float = words / pace["words_a_minute"] + work + twins[0].lines_of_code / pace["lines_a_minute"]
    return math.ceil(minutes)


@dataclass
class Block:
    """A lesson or a part of a day. One with nothing to teach is a break."""

    title: str
    minutes: int  # what the plan gives it
    aim: str = ""
    chapters: list[str] = field(default_factory=list)  # whose slides are shown
    exercises: list[str] = field(default_factory=list)
    reading: list[str] = field(default_factory=list)  # further chapters, without slides
    homework: list[str] = field(default_factory=list)

    @property
    def slides(self) -> dict[int, list[int]]:
        """The numbers of the slides to talk through, in each deck that has some. An exercise's slide is not one."""
        decks: dict[int, list[int]] = {}
        for deck, lesson in lessons("en").items():
            for number, slide in enumerate(lesson.slides[1:], start=2):
                if slide.chapter in self.chapters and not slide.exercise:
                    decks.setdefault(deck, []).append(number)
        return decks

    @property
    def talk_minutes(self) -> int:
        count = sum(len(numbers) for numbers in self.slides.values())
        return int(count * settings()["pace"]["minutes_a_slide"])

    @property
    def work_minutes(self) -> int:
        return sum(map(exercise_minutes, self.exercises))

    @property
    def reading_minutes(self) -> int:
        """Outside the class, rounded up to five minutes."""
        return 5 * math.ceil(sum(map(reading_minutes, self.chapters + self.reading)) / 5)


def blocks(plan: str, language: str) -> list[Block]:
    if plan == "lessons":
        return [lesson_block(number, language) for number in lessons(language)]
    listed = []
    for entry in settings()[plan]["blocks"]:
        worded = {key: entry[key][language] for key in ("title", "aim") if key in entry}
        listed.append(Block(**entry | worded))
    return listed


def lesson_block(number: int, language: str) -> Block:
    lesson = lessons(language)[number]
    return Block(
        title=lesson.slides[0].title,
        minutes=settings()["lessons"]["minutes"],
        aim=lesson.slides[0].points[0],
        chapters=lesson.chapters,
        exercises=lesson.exercises(homework=False),
        reading=lesson.reading,
        homework=lesson.exercises(homework=True),
    )


def deck_file(number: int) -> str:
    return f"slides/lesson-{number}.pptx"


def ranges(numbers: list[int]) -> str:
    """2, 3, 4 and 7 as "2–4, 7"."""
    firsts = [number for number in numbers if number - 1 not in numbers]
    lasts = [number for number in numbers if number + 1 not in numbers]
    return ", ".join(f"{a}–{b}" if b > a else str(a) for a, b in zip(firsts, lasts, strict=True))


def where_set(label: str, language: str) -> str:
    """Where the class reads an exercise: on a slide, or else in a handout."""
    words = wording(language)["course"]
    for deck, lesson in lessons(language).items():
        for number, slide in enumerate(lesson.slides, start=1):
            if slide.exercise and slide.exercise.label == label:
                return str(words["on_slide"].format(deck=words["deck"].format(number=deck), slide=number))
    return str(words["in_handout"])


def describe(block: Block, language: str, is_lesson: bool = False) -> str:
    """A block's cell in the plan, in MyST. A lesson's exercises end its own deck, so it need not say where they are."""
    words = wording(language)["course"]
    if not block.aim:
        return f"*{block.title}*"

    def linked(number: int) -> str:
        return f'<a href="{deck_file(number)}" download>{words["deck"].format(number=number)}</a>'

    def listed(labels: list[str]) -> str:
        links = []
        for label in labels:
            link = f"{{ref}}`{exercise(label, language).title} <{label}>`"
            links.append(link if is_lesson else f"{link} ({where_set(label, language)})")
        return " · ".join(links)

    decks = block.slides.items()
    slides = "; ".join(words["from_deck"].format(deck=linked(n), slides=ranges(numbers)) for n, numbers in decks)
    chapters = " · ".join(
        f"{{doc}}`{chapter(name, language).title} <{name}>`" for name in block.chapters + block.reading
    )
    rows = [
        ("talk", block.talk_minutes, slides),
        ("work", block.work_minutes, listed(block.exercises)),
        ("read_before" if is_lesson else "read_after", block.reading_minutes, chapters),
        ("homework", sum(map(exercise_minutes, block.homework)), listed(block.homework)),
    ]
    lines = [f"**{block.title}**", block.aim]
    lines += [f"*{words[key].format(minutes=minutes)}* {text}" for key, minutes, text in rows if minutes]
    return "<br>".join(lines)


def clock(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02}"


def plan_text(plan: str, language: str) -> str:
    """What the directive `{plan}` stands for: the table of one plan, or for `pace` our assumptions."""
    words = wording(language)["course"]
    if plan == "pace":
        return str(words["pace"].format(**settings()["pace"]))
    if plan == "lessons":
        rows = [words["lessons_header"], "|---|---|"]
        for number, block in enumerate(blocks(plan, language), start=1):
            rows.append(f"| {number} | {describe(block, language, is_lesson=True)} |")
        return "\n".join(rows)
    rows = [words["day_header"], "|---|---|"]
    start = settings()[plan]["start"]
    now = 60 * start.hour + start.minute
    for block in blocks(plan, language):
        rows.append(f"| {clock(now)} | {describe(block, language)} |")
        now += block.minutes
    return "\n".join([*rows, f"| {clock(now)} | *{words['end']}* |"])
