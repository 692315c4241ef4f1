"""Which living state each survival curve goes to, and whether the states' names speak against it."""

import re
from collections.abc import Sequence

from societal_lib.core.errors import Note
from societal_lib.readers.text import fold
from societal_lib.readers.yaml_file import as_yaml_list

_EARLIER = re.compile(
    r"\b(free|pre|pred|bez|non?|not|without|before|stab\w+|remis\w+|respon\w+|odpoved\w*|well|healthy|zdrav\w+|mild"
    r"|pfs?|sd|efs|dfs|rfs|(pre|un|non)progres\w+|progressionfree|on treatment)\b"
)
_LATER = re.compile(r"progres|relaps|recur|recidiv|metasta|\b(post|po|after|pd|pps?|ill|sick|nemocn\w+|severe)\b")


def _stage(state: str) -> int:
    """−1 for a name that means "before progression", 1 for "after" it, and 0 for any other."""
    if _EARLIER.search(fold(state)):
        return -1
    return 1 if _LATER.search(fold(state)) else 0


def order_by_names(first: str, second: str) -> int:
    """Above 0 where the names put `first` before `second`, below 0 where after it, and 0 where they do not tell."""
    return _stage(second) - _stage(first)


def wrong_order(states: Sequence[str], first: str, second: str) -> Note:
    """The warning that two states have each other's curves, with the line that swaps them."""
    swapped = [{first: second, second: first}.get(state, state) for state in states]
    line = f"states: {as_yaml_list(swapped)}"
    return Note("trace_curves_order", {"first": first, "second": second, "line": line})
