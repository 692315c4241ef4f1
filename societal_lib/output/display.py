"""Showing things in a notebook. IPython is used only where it is running already."""

import sys
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from societal_lib.output.document import ReportBlock
from societal_lib.output.language import Language

_HIDDEN = "application/papermill.record/"  # a prefix of media types that Jupyter ignores and Jupyter Book reads


@dataclass(frozen=True, repr=False)
class Shown:
    """Blocks that show as HTML in a notebook and as text anywhere else."""

    blocks: Sequence[ReportBlock]
    language: Language

    def __repr__(self) -> str:
        from societal_lib.output.terminal import blocks_text

        return blocks_text(self.blocks, 120)

    def _repr_html_(self) -> str:
        from societal_lib.output.html import fragment

        return fragment(self.blocks, self.language)


def shell() -> Any:
    """The running IPython, or None."""
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def show(item: Any) -> None:
    """Show a figure, or anything that has a text, at once: in a notebook, in a script or at Python's prompt."""
    is_figure = hasattr(item, "savefig")
    if is_figure and shell() is not None:
        picture(item, {})
    elif is_figure:
        from societal_lib.output.pyplot import show_in_window

        show_in_window(item)
    elif shell() is not None and hasattr(item, "_repr_html_"):
        _publish({"text/plain": repr(item), "text/html": item._repr_html_()}, {})
    else:
        print(item)


def glue(name: str, item: Any) -> None:
    """Store a text, hidden, or a figure, shown, under the name that a chapter's prose uses."""
    if isinstance(item, str):  # quoted, or the book would read 2,179 as a pair of numbers
        _publish({f"{_HIDDEN}text/plain": repr(str(item))}, {"scrapbook": {"name": name, "mime_prefix": _HIDDEN}})
    else:
        picture(item, {"scrapbook": {"name": name, "mime_prefix": ""}})


def picture(figure: Any, metadata: dict[str, Any]) -> None:
    """Show a figure as a PNG, at a hundred pixels to the inch."""
    from societal_lib.output.style import png

    figure.is_shown = True
    if shell() is not None:
        data = {"image/png": b64encode(png(figure)).decode("ascii"), "text/plain": "<Figure>"}
        _publish(data, {"image/png": {"width": round(100 * figure.get_figwidth())}, **metadata})


def _publish(data: dict[str, str], metadata: dict[str, Any]) -> None:
    if shell() is not None:
        sys.modules["IPython.display"].display(data, raw=True, metadata=metadata)
