"""An analysis file as plain dictionaries, lists and text, with the line of every entry.

Every value stays text until its meaning is known, so a state called `NO` or `On` keeps its name.
"""

import json
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from societal_lib.core.errors import InputError, Key, Message, Words, with_commas
from societal_lib.readers.text import read_text

MAX_BYTES = 500_000
MAX_ENTRIES = 200_000
MAX_DEPTH = 30

# The parser speaks only English. Each kind of its complaints, known by these words, has an entry in the catalogues.
_PARSER_PROBLEMS = {
    "mapping values|unexpected ':'": "yaml.problem.colon",
    "find expected ':'": "yaml.problem.no_colon",
    "block end|sequence entries|mapping keys": "yaml.problem.indentation",
    "expected ',' or": "yaml.problem.bracket",
    "escape": "yaml.problem.backslash",
    "quoted scalar": "yaml.problem.quotation",
    "document": "yaml.problem.documents",
    "alias|anchor": "yaml.problem.alias",
    "start any token|tag|directive|block scalar": "yaml.problem.sign",
    "node content": "yaml.problem.no_value",
}


@dataclass(frozen=True)
class Origin:
    """Where an analysis came from. One that was built in Python has no file."""

    file: Path | None = None
    lines: dict[Key, int] = field(default_factory=dict)
    changed: dict[Key, Any] = field(default_factory=dict)  # what Python has replaced since, which no line holds
    context: Words = ""  # the scenario or subgroup that changed it
    cells: dict[Key, Words] = field(default_factory=dict)  # in place of lines, where the file is the Excel form

    def folder(self, name: object) -> Path:
        """Where a file's name starts from: the analysis file's folder, or for a name from Python the working one."""
        from_python = any(name is value for value in self.changed.values())
        return self.file.parent if self.file and not from_python else Path()

    def place(self, key: Key) -> Words:
        """The file and the line of an entry, or of the nearest entry that holds it."""
        is_changed = any(key[: len(changed)] == changed[: len(key)] for changed in self.changed)
        if self.file is None or is_changed:
            return with_commas(".".join(map(str, key)), self.context)
        for length in range(len(key), 0, -1):
            if key[:length] in self.cells:
                return with_commas(self.cells[key[:length]], self.context)
            if key[:length] in self.lines:
                return with_commas(_line(self.file, self.lines[key[:length]]), self.context)
        return with_commas(str(self.file), self.context)


def read_yaml(path: Path) -> tuple[dict[str, Any], Origin]:
    """The file's content, and where each entry stands."""
    text = read_text(path, MAX_BYTES).replace("\r\n", "\n").replace("\r", "\n").replace("\u00a0", " ")
    for number, line in enumerate(text.split("\n"), 1):
        if re.match(r" *\t\s*[^\s#]", line):
            raise InputError(Message("yaml.tab"), place=_line(path, number))
    text = text.replace("\t", " ")
    root = _parse(text, path)
    if not isinstance(root, MappingNode):
        raise InputError(Message("yaml.no_analysis"), place=str(path))
    reader = _NodeReader(path, text)
    try:
        return reader.read(root, ()), Origin(path, reader.lines)
    except RecursionError:
        raise InputError(Message("yaml.includes_itself"), place=str(path)) from None


def _line(path: Path, number: int) -> Message:
    return Message("line", file=str(path), line=number)


def _parse(text: str, path: Path) -> Any:
    """The parser's tree of nodes."""
    too_deep = InputError(Message("yaml.too_deep", depth=MAX_DEPTH), place=str(path))
    if re.search(rf"(?:[\[{{]\s*){{{MAX_DEPTH}}}", text):
        raise too_deep
    try:
        return YAML(typ="base", pure=True).compose(text)
    except MarkedYAMLError as error:
        lines = [mark.line + 1 for mark in (error.context_mark, error.problem_mark) if mark]
        # A bracket or a quotation mark is mended where it opens, and a block where it goes wrong.
        line = lines[-1] if "block" in (error.context or "") else lines[0]
        cause = Message("yaml.invalid", problem=_problem(error), line=lines[-1])
        raise InputError(cause, place=_line(path, line)) from None
    except (YAMLError, AssertionError):
        raise InputError(Message("yaml.not_yaml"), place=str(path)) from None
    except RecursionError:
        raise too_deep from None


def _problem(error: MarkedYAMLError) -> Message:
    for pattern, code in _PARSER_PROBLEMS.items():
        if re.search(pattern, f"{error.context} {error.problem}"):
            return Message(code)
    return Message("yaml.problem.other")


def _is_empty(node: Node) -> bool:
    return isinstance(node, ScalarNode) and not node.style and node.value in ("", "~", "null")


class _NodeReader:
    """Turns the parser's nodes into dictionaries, lists and text, and notes each entry's line."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.text = text
        self.lines: dict[Key, int] = {}
        self.entries = 0

    def error(self, node: Node, cause: Message) -> InputError:
        return InputError(cause, place=_line(self.path, node.start_mark.line + 1))

    def read(self, node: Node, key: Key) -> Any:
        self.entries += 1
        if self.entries > MAX_ENTRIES or len(key) > MAX_DEPTH:
            raise self.error(node, Message("yaml.too_many_entries", entries=MAX_ENTRIES, depth=MAX_DEPTH))
        if isinstance(node, MappingNode):
            return self.mapping(node, key)
        if isinstance(node, ScalarNode):
            if node.value == "TODO":
                name = next(part for part in reversed(key) if isinstance(part, str))
                raise self.error(node, Message("yaml.open_question", name=name))
            return None if _is_empty(node) else node.value
        self.check_commas(node)
        for position, item in enumerate(node.value):
            self.lines[*key, position] = item.start_mark.line + 1
        return [self.read(item, (*key, position)) for position, item in enumerate(node.value)]

    def check_commas(self, node: Node) -> None:
        """Within square brackets `0,5%` would be two entries. `[50000,100000]` can only be meant as two."""
        neighbours = list(pairwise(node.value))
        gaps = [self.text[first.end_mark.index : second.start_mark.index] for first, second in neighbours]
        has_spaces = any(gap != "," for gap in gaps)
        for (first, second), gap in zip(neighbours, gaps, strict=True):
            if gap != ",":
                continue
            whole = self.text[first.start_mark.index : second.end_mark.index]
            number = re.fullmatch(r"-?(?:\d+ )*(\d+),\d[\d ]*%?", whole)
            if number and (has_spaces or len(number[1]) <= 3):
                raise self.error(first, Message("yaml.comma_in_brackets", text=whole))

    def mapping(self, node: MappingNode, key: Key) -> dict[str, Any]:
        merged: dict[str, Any] = {}
        content: dict[str, Any] = {}
        for name, value in self.pairs(node):
            if name.value == "<<":
                included = self.read(value, key)
                for other in included if isinstance(included, list) else [included]:
                    if not isinstance(other, dict):
                        raise self.error(name, Message("yaml.merge_needs_block"))
                    merged = other | merged
                continue
            if name.value in content:
                raise self.error(name, Message("yaml.key_twice", name=name.value))
            content[name.value] = self.read(value, (*key, name.value))
            self.lines[*key, name.value] = name.start_mark.line + 1
        return merged | content

    def pairs(self, node: MappingNode) -> list[tuple[Node, Node]]:
        """A block's entries. Within braces a comma ends a value, which would cut `during(0, 1)` and `0,2` in two."""
        pairs: list[tuple[Node, Node]] = []
        for name, value in node.value:
            if not isinstance(name, ScalarNode):
                raise self.error(name, Message("yaml.key_not_plain"))
            last = pairs[-1][1] if pairs and node.flow_style and _is_empty(value) else None
            if isinstance(last, ScalarNode) and not last.style:
                whole = self.text[last.start_mark.index : name.end_mark.index]
                if last.value.count("(") > last.value.count(")"):
                    pairs[-1] = pairs[-1][0], ScalarNode(last.tag, whole, last.start_mark, name.end_mark)
                    continue
                if last.value[-1:].isdigit() and name.value[:1].isdigit():
                    raise self.error(name, Message("yaml.comma_in_braces", text=whole))
            pairs.append((name, value))
        return pairs


def as_yaml(text: str) -> str:
    """A user's text as it must be typed, in quotation marks wherever YAML could take it for anything else."""
    if re.fullmatch(r"[^\W\d]([\w ./()+-]*[\w)+])?", text) and text.casefold() not in ("true", "false", "null"):
        return text
    return json.dumps(text, ensure_ascii=not text.isprintable())


def as_yaml_list(texts: Iterable[str]) -> str:
    """A user's texts in square brackets."""
    return f"[{', '.join(map(as_yaml, texts))}]"
