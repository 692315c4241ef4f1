"""A report as one self-contained page, and blocks as a fragment for a notebook."""

from base64 import b64encode
from collections.abc import Sequence
from functools import cache
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined

from societal_lib.output.document import Figure, Report, ReportBlock, printable, spans
from societal_lib.output.language import Language
from societal_lib.output.mathematics import mathml


def page(report: Report) -> str:
    """A page that needs no other file and no network, and that prints."""
    return _environment().get_template("page.html").render(report=report, t=report.language)


def fragment(blocks: Sequence[ReportBlock], language: Language) -> str:
    """Blocks that take their colours from the page around them. The same blocks always give the same text."""
    return _environment().get_template("fragment.html").render(blocks=blocks, t=language)


def _image(figure: Figure) -> str:
    from societal_lib.output.style import png

    return b64encode(png(figure.draw())).decode("ascii")


def _finalise(value: Any) -> Any:
    return printable(value) if type(value) is str else value  # markup from a macro is a subclass, and stays


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("societal_lib.output"),
        autoescape=True,
        undefined=StrictUndefined,
        finalize=_finalise,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    filters: dict[str, Any] = {"kind": lambda block: type(block).__name__, "image": _image, "spans": spans}
    filters["mathml"] = mathml
    environment.filters |= filters
    return environment
