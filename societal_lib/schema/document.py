"""A whole file's content: how it is read, how it is varied, and how its errors get their file and line."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Any, Self, TypeVar

from pydantic import PrivateAttr, ValidationError

from societal_lib.core.errors import (
    InputError,
    Key,
    Message,
    Words,
    cause_of,
    place_of,
    sentences,
    suggest,
    with_commas,
)
from societal_lib.readers import shipped
from societal_lib.readers.yaml_file import Origin, read_yaml
from societal_lib.schema.base import Block
from societal_lib.schema.changes import copy_of, innermost_entries, with_changes
from societal_lib.schema.explaining import explain
from societal_lib.schema.misplaced import with_right_place

FORMAT = 1

T = TypeVar("T")


class Document(Block):
    """A whole file's content, from a file or from Python. It remembers how it was given, so that it can be varied."""

    format: int = FORMAT
    title: str = ""

    _given: dict[str, Any] = PrivateAttr(default_factory=dict)
    _origin: Origin = PrivateAttr(default_factory=Origin)

    def __init__(self, _origin: Origin | None = None, /, **given: Any) -> None:
        origin = _origin or Origin()
        given = copy_of(given)
        if origin.file is None:  # in Python, None leaves a key out; in a file, a key without a value is a slip
            given = {name: value for name, value in given.items() if value is not None}
        with placing_by(origin):
            stated_format = str(given.get("format", FORMAT))
            if stated_format != str(FORMAT):
                raise InputError(Message("schema.other_format", known=FORMAT, stated=stated_format), key=("format",))
            self._gather(given)
            try:
                super().__init__(**given)
            except ValidationError as error:
                raise with_right_place(explain(error), type(self), given) from None
            self._given = given
            self._origin = origin
            self._check()

    @staticmethod
    def _gather(given: dict[str, Any]) -> None:
        """Move entries that may be written in several places to the one where they belong."""

    def _check(self) -> None:
        """Checks that span several keys. Each class that adds some calls `super()._check()` first."""

    @classmethod
    def _read(cls, path: Path) -> Self:
        given, origin = read_yaml(path)
        return cls(origin, **given)

    def replace(self, **changes: Any) -> Self:
        """Make a copy of the analysis with some inputs changed.

        Parameters
        ----------
        **changes
            The keys to change, with their new values. A block is merged key by key, so a key that you do not name keeps
            its value. The value None removes a key.

            In an `Analysis`, a `start`, an entry of `tables` and an entry of `reference` are replaced whole. A file
            that you name here is looked for from the working folder.

        Returns
        -------
        Analysis | SamAnalysis
            The changed copy. The original stays as it was.

        Examples
        --------
        >>> shorter = sl.example("worked-example").replace(horizon="10 years")
        >>> len(sl.run(shorter).trace("Comparator"))
        11

        >>> cheaper = sl.example("rotavirus").replace(programme={"price": 90})
        >>> round(sl.social_accounts(cheaper).roi["gross_income"], 2)
        1.89
        """
        changed = self._origin.changed | dict(innermost_entries(changes))
        return type(self)(replace(self._origin, changed=changed), **with_changes(self._given, changes))

    def _variant(self, key: Key, changes: Mapping[str, Any]) -> Self:
        """The copy that the scenario or subgroup at `key` describes; its errors point to that block's lines."""
        self._check_restated_parameters(key, changes.get("parameters"))
        origin = self._origin
        label = Message(f"schema.variant.{key[0]}", name=key[-1])
        origin = replace(
            origin,
            lines=origin.lines | _within(key, origin.lines),
            changed=origin.changed | _within(key, origin.changed),
            context=with_commas(origin.context, label),
        )
        return type(self)(origin, **with_changes(self._given, changes))

    def _check_restated_parameters(self, key: Key, restated: object) -> None:
        """A variant may only restate a parameter that exists, since a misspelt one would change nothing."""
        if not isinstance(restated, Mapping):
            return
        parameters = getattr(self, "parameters", {})
        declared = {**parameters, **getattr(self, "drugs", {})}
        for name in restated:
            if name in declared:
                continue
            cause = Message("schema.unknown_parameter", name=name, cure=suggest(name, declared))
            for whole, parameter in parameters.items():
                if name in parameter.members:
                    block = "counts" if parameter.counts else "values"
                    cause = Message("schema.member_restated", name=name, whole=whole, block=block)
            raise InputError(cause, key=(*key, "parameters", name))


def _within(block: Key, by_key: Mapping[Key, T]) -> dict[Key, T]:
    """The entries that lie in a block, under their keys as seen from it."""
    depth = len(block)
    return {key[depth:]: value for key, value in by_key.items() if key[:depth] == block}


@contextmanager
def placing_by(origin: Origin) -> Iterator[None]:
    """A context in which an error's key becomes a file and a line."""
    try:
        yield
    except InputError as error:
        if not place_of(error):
            if origin.changed and _asks_to_remove_a_key(cause_of(error)):
                error.cause = sentences(cause_of(error), Message("schema.none_removes"))
            error.place = _place(origin, error.key)
        raise


def _asks_to_remove_a_key(cause: Words) -> bool:
    """Such a message is known by its code, whose last part begins with "remove_"."""
    return isinstance(cause, Message) and cause.code.rpartition(".")[2].startswith("remove_")


def _place(origin: Origin, key: Key) -> Words:
    """An example that Python has changed is named by its keys alone, since its installed file is not at fault."""
    if origin.changed and origin.file and origin.file.is_relative_to(shipped.path("examples")):
        origin = replace(origin, file=None)
    return origin.place(key)
