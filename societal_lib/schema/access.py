"""What the rest of the library may ask of a document, beyond its keys.

These are functions, because a method of `Analysis` would become one of the library's public names.
"""

from collections.abc import Collection, Iterable, Mapping
from contextlib import AbstractContextManager
from typing import Any, TypeVar

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.distributions import Uncertain
from societal_lib.core.cohort.parameters import Parameters, Scope
from societal_lib.core.errors import InputError, Key
from societal_lib.readers.yaml_file import Origin
from societal_lib.schema.analysis import Analysis
from societal_lib.schema.document import Document, placing_by
from societal_lib.schema.misplaced import with_right_place
from societal_lib.schema.parameters import Parameterised
from societal_lib.schema.states import check_known_states

AnyDocument = TypeVar("AnyDocument", bound=Document)


def placing_errors(document: Document) -> AbstractContextManager[None]:
    """A context in which an error's key becomes the document's file and line."""
    return placing_by(document._origin)


def origin_of(document: Document) -> Origin:
    """The file that a document came from, and the line of each entry."""
    return document._origin


def as_given(document: Document) -> Mapping[str, Any]:
    """The entries as the user wrote them."""
    return document._given


def variant_of(document: AnyDocument, key: Key, changes: Mapping[str, Any]) -> AnyDocument:
    """The copy that the scenario or subgroup at `key` describes. Its errors point to that block's lines."""
    return document._variant(key, changes)


def declared_parameters(document: Parameterised) -> Parameters:
    """Every parameter's formula."""
    return document._declared()


def uncertain_parameters(document: Parameterised, base_case: Scope) -> dict[str, Uncertain]:
    """The parameters that have a distribution or a range."""
    return document._uncertain(base_case)


def scope_of(document: Parameterised, draws: Mapping[str, Array] | None = None) -> Scope:
    """A scope that knows nothing of time, in which `draws` replace parameters."""
    return document._scope(draws)


def built_in_names(document: Parameterised) -> tuple[Collection[str], Collection[str]]:
    """The values, and the functions, that the document's expressions may use without declaring them."""
    return document._vocabulary()


def check_states(analysis: Analysis, names: Iterable[str], key: Key) -> None:
    """Refuse a name that is neither a state nor the parent of sub-states."""
    try:
        check_known_states(names, [*analysis.states, *analysis.substates], key)
    except InputError as error:
        raise with_right_place(error, Analysis, as_given(analysis)) from None


def states_named(analysis: Analysis, names: Iterable[str]) -> list[str]:
    """The states that these names stand for, each once. A parent stands for its sub-states."""
    states: list[str] = []
    for name in names:
        states += analysis.substates.get(name, [name])
    return list(dict.fromkeys(states))
