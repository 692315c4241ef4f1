"""The course's files: the slides, the handouts, the students' pack without any answer, and the lecturer's with all."""

import shutil
import tempfile
from dataclasses import replace
from pathlib import Path
from typing import Literal

import nbformat

from book.tools.chapter import chapter
from book.tools.contents import BOOK, ROOT, notebook_files
from book.tools.handouts import HANDOUTS, from_markdown, handout, sheet
from book.tools.outline import lessons
from book.tools.plain import Plain
from book.tools.plans import deck_file

STUDENTS, LECTURERS = "course-pack", "lecturer-pack"


def write_notebooks(plain: Plain, solutions: Literal["none", "all"], folder: Path) -> None:
    plain = replace(plain, neighbours=notebook_files(plain.language))
    folder.mkdir(exist_ok=True)
    for name, file in plain.neighbours.items():
        notebook = plain.notebook(chapter(name, plain.language).notebook, solutions)
        (folder / file).write_text(nbformat.writes(notebook), "utf-8")


def write_handouts(plain: Plain, solutions: Literal["none", "all"], folder: Path) -> None:
    folder.mkdir(exist_ok=True)
    for name, page in HANDOUTS.items():
        text = handout(name, chapter(page, plain.language).notebook, plain, solutions)
        file = f"{name}-answers.html" if solutions == "all" else f"{name}.html"
        (folder / file).write_text(text, "utf-8")


def write_readme(source: str, language: str, wheel: Path, path: Path) -> None:
    """As a web page, because a beginner's computer has no program that opens Markdown."""
    text = (BOOK / "course" / f"{source}.{language}.md").read_text("utf-8").replace("WHEEL", wheel.name)
    for name, file in notebook_files(language).items():
        text = text.replace(f"`{name}.ipynb`", f"`{file}`")
    path.write_text(sheet(from_markdown(text), language), "utf-8")


def write_course(plain: Plain, wheel: Path, forms: list[Path], out: Path) -> None:
    """Write the slides, the handouts and both packs into the site's folder `out`."""
    from book.tools.slides import write_deck  # only a build with the page `course` needs python-pptx

    language = plain.language
    titles = {name: chapter(name, language).title for name in notebook_files(language)}
    plain = replace(plain, titles=titles | plain.titles)  # a build of a few pages knows only their titles
    for number, lesson in lessons(language).items():
        write_deck(lesson, number, plain, out / deck_file(number))
    write_handouts(plain, "none", out / "handouts")

    with tempfile.TemporaryDirectory() as folder:
        pack = Path(folder, f"{STUDENTS}-{language}")
        shutil.copytree(ROOT / "data", pack / "data", ignore=shutil.ignore_patterns("__*"))
        shutil.copytree(out / "handouts", pack / "handouts")
        for path in (wheel, *forms):
            shutil.copy(path, pack)
        write_notebooks(plain, "none", pack / "notebooks")
        write_readme("README", language, wheel, pack / "README.html")
        shutil.make_archive(str(out / STUDENTS), "zip", folder)

        # The lecturer's pack is the students' with the solutions put back, and with the slides
        pack = pack.rename(Path(folder, f"{LECTURERS}-{language}"))
        shutil.copytree(out / "slides", pack / "slides")
        write_notebooks(plain, "all", pack / "notebooks")
        write_handouts(plain, "all", pack / "handouts")
        (pack / "README.html").rename(pack / "README-students.html")
        write_readme("LECTURER", language, wheel, pack / "README.html")
        shutil.make_archive(str(out / LECTURERS), "zip", folder)
