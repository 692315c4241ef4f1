"""A key is the way to an entry of an analysis. These say whose it is, and how it is written."""

from collections.abc import Mapping
from typing import Any

from societal_lib.core.errors import Key


def dotted(key: Key) -> str:
    """A key as messages, `sources` and the catalogues write it, such as "cohort.age"."""
    return ".".join(map(str, key))


def strategy_of(key: Key) -> str:
    """The strategy that an input belongs to. It is empty for an input that is common to all."""
    if key[0] == "strategies" and len(key) > 2:
        return str(key[1])
    return ""


def without_strategy(key: Key) -> Key:
    """The key within its strategy's block, so that a strategy's own entry looks like a common one."""
    return key[2:] if strategy_of(key) else key


def entry_in(block: Any, key: Key) -> Any:
    """What a block holds at a key, or None."""
    for name in key:
        block = block.get(name) if isinstance(block, Mapping) else getattr(block, str(name), None)
    return block


def stated_in(block: Any, key: Key) -> Any:
    """What the analyst wrote at a key. Unlike `entry_in`, it is None where a block's default applies."""
    for name in key:
        if isinstance(block, dict | list):
            block = block[name]  # type: ignore[index]
        elif name in getattr(block, "model_fields_set", ()):
            block = getattr(block, str(name))
        else:
            return None
    return block
