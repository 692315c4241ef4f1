"""Citations as (Author year), and a list of references that reads the same in Czech and in English."""

from dataclasses import dataclass, field
from functools import partial
from typing import Any

import sphinxcontrib.bibtex.plugin
from pybtex.database import Entry, Person, parse_file
from pybtex.plugin import register_plugin
from pybtex.richtext import HRef, Tag, Text
from pybtex.style import FormattedEntry
from pybtex.style.formatting import BaseStyle
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinxcontrib.bibtex.style.referencing import BracketStyle
from sphinxcontrib.bibtex.style.referencing.label import LabelReferenceStyle

from book.tools.contents import BOOK
from book.tools.search import fold

REFERENCES = BOOK / "references.bib"


def plain(text: str) -> str:
    return text.replace("{", "").replace("}", "").replace("--", "–")


def surname(person: Person) -> str:
    return plain(" ".join(person.prelast_names + person.last_names))


def read(entry: Entry, name: str, language: str) -> str:
    """A field's text. One such as `note_cs` takes the place of `note` in its language."""
    return plain(entry.fields.get(f"{name}_{language}", entry.fields.get(name, "")))


def label(entry: Entry, language: str) -> str:
    """The entry's `shorthand`, or else its authors and year: Hanly et al. 2021."""
    if "shorthand" in entry.fields:
        return read(entry, "shorthand", language)
    names = [surname(person) for person in entry.persons["author"]]
    authors = f"{names[0]} et al." if len(names) > 2 or "others" in names else " & ".join(names)
    return f"{authors} {entry.fields.get('year', '')}".strip()


def labels(language: str) -> dict[str, str]:
    entries = parse_file(REFERENCES, encoding="utf-8").entries.values()
    return {entry.key: label(entry, language) for entry in entries}


def describe(entry: Entry, language: str) -> Text:
    """Authors, title, where it appeared, note and link."""
    get = partial(read, entry, language=language)
    people = [
        f"{surname(person)} {''.join(name[0] for name in person.bibtex_first_names)}".strip()
        for person in entry.persons.get("author", [])
    ]
    volume = get("volume") + (f"({get('number')})" if get("number") else "")
    place = ", ".join(filter(None, map(get, ("journal", "publisher", "howpublished", "year"))))
    place = "; ".join(filter(None, (place, ":".join(filter(None, (volume, get("pages")))))))
    link = f"https://doi.org/{entry.fields['doi']}" if "doi" in entry.fields else entry.fields.get("url")
    pieces = [
        Text(", ".join(people).replace(", others", " et al.")),
        Tag("em", get("title")),
        Text(place),
        Text(get("note")),
    ]
    pieces = [piece.add_period() for piece in pieces if piece]
    return Text(" ").join(pieces + ([HRef(link, link)] if link else []))


def round_brackets() -> BracketStyle:
    return BracketStyle(left="(", right=")", sep="; ")


@dataclass
class RoundLabels(LabelReferenceStyle):
    bracket_parenthetical: BracketStyle = field(default_factory=round_brackets)


def configure(app: Sphinx, config: Config) -> None:
    name = partial(label, language=config.language)

    class Style(BaseStyle):  # type: ignore[misc]
        def __init__(self) -> None:
            self.format_labels = partial(map, name)
            self.sort = partial(sorted, key=lambda entry: fold(name(entry).casefold()))

        def format_entry(self, label: str, entry: Entry, bib_data: Any = None) -> FormattedEntry:
            return FormattedEntry(entry.key, describe(entry, config.language), label)

    register_plugin("pybtex.style.formatting", "book", Style, force=True)
    sphinxcontrib.bibtex.plugin.register_plugin("sphinxcontrib.bibtex.style.referencing", "book", RoundLabels, True)
    config.bibtex_bibfiles = [str(REFERENCES)]
    config.bibtex_encoding = "utf-8"
    config.bibtex_default_style = config.bibtex_reference_style = "book"


def setup(app: Sphinx) -> None:
    app.connect("config-inited", configure)
