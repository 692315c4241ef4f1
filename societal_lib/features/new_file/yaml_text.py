"""The comments of a draft, in which a user's words must not break out of their line."""

from textwrap import wrap


def plain(text: str) -> str:
    """Text on one line, without control characters."""
    printable = "".join(character if character.isprintable() else " " for character in text)
    return " ".join(printable.split())


def commented(entry: str, comment: str) -> str:
    """A line with a comment beside it."""
    return f"{entry:<25} # {plain(comment)}"


def comment_lines(text: str, indent: str = "") -> list[str]:
    """A comment on lines of its own."""
    return wrap(
        plain(text), 100, break_on_hyphens=False, initial_indent=f"{indent}# ", subsequent_indent=f"{indent}#   "
    )
