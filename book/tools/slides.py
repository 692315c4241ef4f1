"""A lesson's outline as an editable PowerPoint deck."""

import copy
import io
import re
from pathlib import Path
from typing import Any

from pptx.enum.dml import MSO_THEME_COLOR
from pptx.enum.lang import MSO_LANGUAGE_ID
from pptx.enum.text import MSO_ANCHOR, PP_ALIGN
from pptx.util import Inches, Pt

from book.tools import slide_theme
from book.tools.chapter import CODE, Exercise, Picture, Table, chapter
from book.tools.contents import notebook_files, tie, wording
from book.tools.outline import Lesson, Slide
from book.tools.plain import Plain
from book.tools.plans import exercise_minutes
from book.tools.slide_theme import BODY, CAPTION, EXHIBIT, FOOTER, LAYOUTS, PAGE, TITLE

PROOFING = {"cs": MSO_LANGUAGE_ID.CZECH, "en": MSO_LANGUAGE_ID.ENGLISH_UK}
MARKUP = re.compile(r"\*\*(?P<bold>.+?)\*\*|\*(?P<italic>\S.*?)\*|`(?P<code>.+?)`|\$(?P<formula>\S.*?)\$")
INDEX = re.compile(r"([_^])(\{[^}]*\}|\w)")
AMOUNT = re.compile(r"[*+−–$\s]*(?:CZK\s)?(?:\d[\d.,\s]*(?:%|Kč|million|mil\.\sKč)?)?\**")
TIGHT_SIGN = re.compile(r" ([×÷=]) ")  # a long sum in a table breaks only at a plus or a minus
CODE_FONT = "Courier New"
BANDS = (MSO_THEME_COLOR.BACKGROUND_2, MSO_THEME_COLOR.BACKGROUND_1)
TALLEST_ROW = Inches(0.95)
LONGEST_KEY = 52  # characters in a line


def runs(text: str) -> list[tuple[str, str]]:
    """A line of Markdown in pieces, each with its style: bold, italic, code, `_` for lowered or `^` for raised."""
    pieces, position = [], 0
    for match in MARKUP.finditer(text):
        pieces.append((text[position : match.start()], ""))
        position = match.end()
        if match["formula"]:
            pieces += formula_runs(match["formula"])
        else:
            pieces.append((match[str(match.lastgroup)], str(match.lastgroup)))
    pieces.append((text[position:], ""))
    return [(piece, style) for piece, style in pieces if piece]


def formula_runs(formula: str) -> list[tuple[str, str]]:
    """Enough of LaTeX for a symbol inside a sentence."""
    formula = re.sub(r"\\text\{([^}]*)\}", r"\1", formula)
    for latex, sign in {"{,}": ",", "-": "−", r"\alpha": "α", r"\times": "×", r"\exp": "exp"}.items():
        formula = formula.replace(latex, sign)
    first, *rest = INDEX.split(formula)
    pieces = [(first, "italic")]
    for mark, index, after in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
        pieces += [(index.strip("{}"), mark), (after, "italic")]
    return pieces


def layout_of(slide: Slide) -> str:
    exhibits = {"exercise": slide.exercise, "figure": slide.picture, "table": slide.table, "key": slide.key}
    return next((kind for kind, exhibit in exhibits.items() if exhibit), "points")


class Deck:
    """python-pptx has a class for each kind of placeholder, so those are of any type here."""

    def __init__(self, plain: Plain) -> None:
        self.plain = plain
        self.language = plain.language
        self.words = wording(plain.language)["course"]
        self.file = slide_theme.empty_deck(self.words["layouts"], self.words["prompt"])

    def write(self, frame: Any, paragraphs: list[str], size: int = 0) -> None:
        for text in paragraphs:
            paragraph = frame.add_paragraph() if frame.text else frame.paragraphs[0]
            for piece, style in runs(tie(self.plain.prose(text), self.language)):
                run = paragraph.add_run()
                run.text = piece
                run.font.language_id = PROOFING[self.language]
                if size:
                    run.font.size = Pt(size)
                if style in ("bold", "italic"):
                    setattr(run.font, style, True)
                elif style == "code":
                    run.font.name = CODE_FONT
                elif style:
                    run.font._element.set("baseline", "30000" if style == "^" else "-25000")

    def start(self, layout: str, texts: dict[int, list[str]], notes: list[str]) -> Any:
        """A new slide with these paragraphs in its placeholders. One that gets no text is removed."""
        page = self.file.slides.add_slide(self.file.slide_layouts[list(LAYOUTS).index(layout)])
        for placeholder in page.slide_layout.placeholders:
            if placeholder.placeholder_format.idx in (FOOTER, PAGE):
                page.shapes.clone_placeholder(placeholder)
                foot = page.placeholders[placeholder.placeholder_format.idx]
                # LibreOffice follows the layout's style only if a footer states its own place
                foot.left, foot.top = placeholder.left, placeholder.top
                foot.width, foot.height = placeholder.width, placeholder.height
            if placeholder.placeholder_format.idx == PAGE:
                field = placeholder.text_frame.paragraphs[0]._p[0]
                page.placeholders[PAGE].text_frame.paragraphs[0]._p.append(copy.deepcopy(field))
        for index, paragraphs in texts.items():
            placeholder = page.placeholders[index]
            if any(paragraphs):
                self.write(placeholder.text_frame, paragraphs)
            else:
                placeholder.element.getparent().remove(placeholder.element)
        self.write(page.notes_slide.notes_text_frame, notes)
        return page

    def add_cover(self, slide: Slide, number: int) -> None:
        above = f"{wording(self.language)['title']} · {self.words['lesson'].format(number=number)}"
        self.start("cover", {CAPTION: [above], TITLE: [slide.title], BODY: slide.points}, slide.notes)

    def add(self, slide: Slide) -> None:
        source = self.words["source"].format(title=chapter(slide.chapter, self.language).title)
        texts = {TITLE: [slide.title], BODY: slide.points, FOOTER: [source]}
        if slide.exercise:
            lines = self.paragraphs(slide.exercise.task, slide.chapter)
            hints = [line for line in lines if line.startswith(self.words["hint"])]
            task = [line for line in lines if line not in hints]
            number = self.plain.numbered(slide.exercise.label) or wording(self.language)["exercise"]
            title = self.words["at_home" if slide.is_homework else "in_class"]
            texts |= {TITLE: [title.format(exercise=number, title=slide.title)], BODY: task}
            texts[CAPTION] = [self.directions(slide.exercise), *hints]
        if slide.key:
            is_long = len(slide.key) > LONGEST_KEY
            texts[EXHIBIT] = slide.key.replace(" = ", " =\n", 1).splitlines() if is_long else [slide.key]
        if slide.table:
            texts[CAPTION] = [slide.table.caption]
        page = self.start(layout_of(slide), texts, slide.notes)
        if slide.exercise:
            self.write_solution(page.notes_slide.notes_text_frame, slide.exercise)
        if slide.picture:
            self.place_picture(page.placeholders[EXHIBIT], slide.picture)
        if slide.table:
            self.place_table(page.placeholders[EXHIBIT], slide.table, slide.title)

    def paragraphs(self, text: str, name: str) -> list[str]:
        """Those of a text from this chapter, with its numbers filled in."""
        numbers = chapter(name, self.language).numbers
        text = re.sub(r"\{glue:text\}`(\w+)`", lambda match: numbers[match[1]], text)
        return [line for line in text.splitlines() if line.strip()]

    def directions(self, exercise: Exercise) -> str:
        """How long the exercise takes and, if it needs code, in which notebook its inputs are."""
        text: str = self.words["takes"].format(minutes=exercise_minutes(exercise.label))
        if exercise.lines_of_code:
            text += " " + self.words["in_notebook"].format(file=notebook_files(self.language)[exercise.chapter])
        return text

    def write_solution(self, frame: Any, exercise: Exercise) -> None:
        """The prose refers to the code and to what the code prints, so the notes get all three."""
        first, *rest = CODE.split(exercise.whole_solution)
        self.write(frame, [f"**{wording(self.language)['solution']}**", *self.paragraphs(first, exercise.chapter)])
        for code, printed, prose in zip(rest[::3], rest[1::3], rest[2::3], strict=True):
            for line in ["", *code.splitlines(), "", *printed.splitlines(), ""]:
                run = frame.add_paragraph().add_run()
                run.text, run.font.name, run.font.size = line, CODE_FONT, Pt(9)
            self.write(frame, self.paragraphs(prose, exercise.chapter))

    def place_picture(self, placeholder: Any, picture: Picture) -> None:
        """As large as fits, whole and in the middle. PowerPoint itself would crop it."""
        left, top, width, height = placeholder.left, placeholder.top, placeholder.width, placeholder.height
        shape = placeholder.insert_picture(io.BytesIO(picture.png))
        shape.crop_left = shape.crop_right = shape.crop_top = shape.crop_bottom = 0
        across, down = shape.image.size
        scale = min(width / across, height / down)
        shape.width, shape.height = round(across * scale), round(down * scale)
        shape.left, shape.top = left + (width - shape.width) // 2, top + (height - shape.height) // 2
        shape.element.xpath(".//p:cNvPr")[0].set("descr", picture.alt)

    def place_table(self, placeholder: Any, table: Table, title: str) -> None:
        width, height = placeholder.width, placeholder.height
        header, *rows = table.rows
        shape = placeholder.insert_table(len(table.rows), len(header))
        columns = ", ".join(filter(None, header))
        alt = self.words["table_alt"].format(subject=table.caption or title, columns=columns)
        shape.element.xpath(".//p:cNvPr")[0].set("descr", alt)
        for row in shape.table.rows:
            row.height = min(height // len(table.rows), TALLEST_ROW)

        lengths = []  # of each column's longest text, with room for the margins
        for j in range(len(header)):
            lengths.append(3 + max(len(row[j].strip("*")) for row in table.rows))
        size = 24 if sum(lengths) <= 76 and len(rows) < 6 else 20
        for j, column in enumerate(shape.table.columns):
            column.width = width * lengths[j] // sum(lengths)
            holds_amounts = j > 0 and all(AMOUNT.fullmatch(row[j]) for row in rows)
            for i, row in enumerate(table.rows):
                cell = shape.table.cell(i, j)
                cell.vertical_anchor = MSO_ANCHOR.MIDDLE
                if i > 0:
                    cell.fill.solid()
                    cell.fill.fore_color.theme_color = BANDS[i % 2]
                is_bold = (i == 0 or row[0].startswith("**")) and row[j].strip("*")
                text = TIGHT_SIGN.sub("\N{NO-BREAK SPACE}\\1\N{NO-BREAK SPACE}", row[j])
                self.write(cell.text_frame, [f"**{text.strip('*')}**" if is_bold else text], size)
                cell.text_frame.paragraphs[0].alignment = PP_ALIGN.RIGHT if holds_amounts else PP_ALIGN.LEFT


def write_deck(lesson: Lesson, number: int, plain: Plain, path: Path) -> None:
    deck = Deck(plain)
    cover, *slides = lesson.slides
    deck.add_cover(cover, number)
    for slide in slides:
        deck.add(slide)
    properties = deck.file.core_properties
    properties.title, properties.language = cover.title, plain.language
    properties.author = properties.last_modified_by = properties.comments = ""
    path.parent.mkdir(parents=True, exist_ok=True)
    deck.file.save(str(path))
