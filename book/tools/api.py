"""The `{api}` directive: public names with their signatures, arguments, results and examples.

The English text is the docstring, in numpy style. The Czech text is in `api.cs.toml`.
"""

import inspect
import re
import tomllib
from dataclasses import dataclass, replace
from functools import cache, reduce
from textwrap import dedent, indent
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import societal_lib
import societal_lib.notebook
from book.tools.contents import BOOK, wording

MODULES = {"sl": societal_lib, "nb": societal_lib.notebook}
HEADING = re.compile(r"^(Parameters|Attributes|Returns|Examples)\n-+\n", re.MULTILINE)
ITEM = re.compile(r"^(\S.*)\n((?:(?: .*)?\n)*)", re.MULTILINE)
ABOUT_ONE_CLASS = re.compile(r"(?:\w+ ){0,2}`((?:Sam)?(?:Result|Analysis))`")  # how such a paragraph begins


@dataclass(frozen=True)
class Item:
    """An argument, an attribute or a result. A result has no name."""

    section: str
    name: str
    type: str
    text: str

    @property
    def key(self) -> str:
        """Where `api.cs.toml` has its text."""
        return f"{self.section}.{self.name.lstrip('*')}" if self.name else self.section


@dataclass(frozen=True)
class Description:
    summary: str
    items: list[Item]
    examples: str


def find(name: str) -> Any:
    """The object behind a name such as sl.Result.total."""
    module, *path = name.split(".")
    return reduce(getattr, path, MODULES[module])


def public_names() -> list[str]:
    """Both modules' `__all__`, and the methods and properties that the library gives those classes."""
    names = [f"{alias}.{name}" for alias, module in MODULES.items() for name in module.__all__]
    members = []
    for name in names:
        members += [f"{name}.{member}" for member in _members(find(name))]
    return list(dict.fromkeys(names + members))


def _members(item: Any) -> list[str]:
    """The public methods and properties that the library gives a class. A function has none."""
    members = []
    for base in getattr(item, "__mro__", ()):
        if not base.__module__.startswith("societal_lib"):
            continue
        for member in list(vars(base)):
            if not member.startswith(("_", "model_")) and hasattr(getattr(base, member), "__get__"):
                members.append(member)
    return members


def signature(item: Any) -> str:
    """A function's arguments and their defaults. The annotations name private types, and are left out."""
    if not inspect.isfunction(item):
        return ""
    parameters = inspect.signature(item).parameters.values()
    return str(inspect.Signature([p.replace(annotation=p.empty) for p in parameters if p.name != "self"]))


def in_english(name: str) -> Description:
    """A docstring, taken apart."""
    summary, *rest = HEADING.split(inspect.getdoc(find(name)) or "")
    sections = dict(zip(rest[::2], rest[1::2], strict=True))
    examples = sections.pop("Examples", "")
    items = []
    for section, body in sections.items():
        for head, text in ITEM.findall(body):
            label, _, kind = head.partition(" : ")
            if section == "Returns":
                label, kind = "", head
            items.append(Item(section.lower(), label, kind, dedent(text).strip()))
    return Description(summary.strip(), items, example_for(examples, name))


@cache
def czech_texts() -> dict[Any, dict[str, str]]:
    """For each public object, its Czech texts under `summary` and the keys of its items."""
    by_object = {}
    for name, table in tomllib.loads((BOOK / "tools" / "api.cs.toml").read_text("utf-8")).items():
        texts: dict[str, str] = {}
        for key, value in table.items():
            if isinstance(value, dict):
                texts |= {f"{key}.{inner}": text for inner, text in value.items()}
            else:
                texts[key] = value
        by_object[find(name)] = texts
    return by_object


def describe(name: str, language: str) -> Description:
    """What the page says of a name. A missing Czech text is an error."""
    english = in_english(name)
    if language == "en":
        return english
    texts = czech_texts().get(find(name), {})
    missing = {"summary", *(item.key for item in english.items)} - texts.keys()
    if missing:
        raise KeyError(f"book/tools/api.cs.toml lacks these texts of {name}: {', '.join(sorted(missing))}")
    items = [replace(item, text=texts[item.key]) for item in english.items]
    return Description(texts["summary"], items, english.examples)


def for_class(text: str, name: str) -> str:
    """Of the text of a method that two classes share, leave out the paragraphs that are about the other class."""
    _, *path = name.split(".")
    if len(path) == 1:
        return text
    kept = []
    for paragraph in text.split("\n\n"):
        about = ABOUT_ONE_CLASS.match(paragraph)
        if about is None or about[1] == path[0]:
            kept.append(paragraph)
    return "\n\n".join(kept)


def example_for(examples: str, name: str) -> str:
    """A method that two classes share has two examples, a blank line apart. The second is for the `Sam` class."""
    if name.count(".") == 1 or "\n\n" not in examples.strip():
        return examples
    of_a_model, of_a_matrix = examples.strip().split("\n\n")
    return of_a_matrix if name.startswith("sl.Sam") else of_a_model


def _kind(name: str) -> str:
    """What Sphinx is to call a name."""
    target = find(name)
    if inspect.isclass(target):
        return "class"
    if name.count(".") == 1:
        return "function"
    return "method" if callable(target) else "property"


def entry(name: str, language: str) -> str:
    """One name as MyST. Examples are English, and docutils turns the class `language-en` into lang="en"."""
    target = find(name)
    described = describe(name, language)
    words = wording(language)["api"]
    shown = name.removeprefix("sl.") if name.count(".") > 1 else name
    blocks = [f"`````{{py:{_kind(name)}}} {shown}{signature(target)}", described.summary]
    for section in dict.fromkeys(item.section for item in described.items):
        blocks.append(f"```{{rubric}} {words[section]}\n```")
        for item in (item for item in described.items if item.section == section):
            term = " ".join(filter(None, (item.name and f"`{item.name}`", item.type and f"*{item.type}*")))
            blocks.append(f"{term}\n: {indent(for_class(item.text, name), '  ').lstrip()}")
    blocks.append(f"```{{rubric}} {words['examples']}\n```")
    blocks.append(f"````{{container}} language-en\n```pycon\n{described.examples}\n```\n````")
    return "\n\n".join([*blocks, "`````\n"])


class Api(SphinxDirective):
    """Each line is a public name."""

    has_content = True

    def run(self) -> list[nodes.Node]:
        return self.parse_text_to_nodes("\n".join(entry(name, self.config.language) for name in self.content if name))


def setup(app: Sphinx) -> None:
    app.add_directive("api", Api)
