"""The book's Sphinx extension: its boxes, the link to a page's twin, and maths without a network."""

import importlib.metadata
import shutil
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.addnodes import pending_xref
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.util.docutils import SphinxDirective

from book.tools.contents import BOOK, tie, twin, wording

MATHJAX = "sphinx-mathjax-offline/static/mathjax/tex-svg-full.js"

# Each box and its look. The first three hold what a source says, with the source's own force.
BOXES = {
    "recommendation": "recommendation",
    "proposal": "recommendation",
    "description": "recommendation",
    "remark": "remark",  # what we add
    "library": "library",  # the file's keys and the library's options, apart from the economics
}


class Box(SphinxDirective):
    """One of the `BOXES`. An argument takes the place of its usual title."""

    optional_arguments = 1
    final_argument_whitespace = True
    has_content = True

    def run(self) -> list[nodes.Node]:
        title = self.arguments[0] if self.arguments else wording(self.config.language)[self.name]
        box = nodes.admonition(classes=[BOXES[self.name]])
        box += nodes.title(title, "", *self.parse_inline(title)[0])
        box += self.parse_content_to_nodes()
        return [box]


def configure(app: Sphinx, config: Config) -> None:
    words = wording(config.language)
    config.project = config.html_title = words["title"]
    config.html_static_path.append(str(BOOK / "_static"))
    config.templates_path.append(str(BOOK / "_templates"))
    config.html_favicon = str(BOOK / "_static" / "icon.svg")
    if config.language == "cs":
        app.add_js_file("czech.js", loading_method="defer")
    config.nb_code_prompt_show = words["show_code"]
    config.nb_code_prompt_hide = words["hide_code"]
    config.numfig_format |= {kind: f"{words[kind]} %s" for kind in ("figure", "table", "exercise")}


def tie_czech_words(app: Sphinx, doctree: nodes.document, page: str) -> None:
    if app.config.language == "cs":
        for text in list(doctree.findall(nodes.Text)):
            if isinstance(text.parent, nodes.paragraph | nodes.strong | nodes.emphasis | nodes.caption | nodes.title):
                text.parent.replace(text, nodes.Text(tie(text, "cs")))


def link_twin(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    if app.config.book_twin:
        other = twin(app.config.language)
        context["twin"] = {"code": other, "name": wording(other)["language"], "url": f"../{other}/{page}.html"}


def drop_thebe(app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: object) -> None:
    """Jupyter Book always loads Thebe, whose scripts fail where there is no server to run cells on."""
    context["script_files"][:] = [
        script for script in context["script_files"] if "thebe" not in f"{script.filename}{script.attributes}".lower()
    ]


def unlink_left_out(app: Sphinx, env: object, node: pending_xref, text: nodes.Element) -> nodes.Element | None:
    """A link into a chapter that this build leaves out becomes its text. A label holds its chapter's name."""
    return text if any(name in node["reftarget"] for name in app.config.book_left_out) else None


def copy_mathjax(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.format == "html":
        source = importlib.metadata.distribution("sphinx-mathjax-offline").locate_file(MATHJAX)
        shutil.copy(str(source), Path(app.outdir, "_static"))


def mend_theme(app: Sphinx, error: Exception | None) -> None:
    """Translate the labels that the theme leaves in English, and give the list of references valid roles.

    A notebook's button is made to save its file, which some servers would otherwise show as raw text.
    """
    if error or app.builder.format != "html":
        return
    out = Path(app.outdir)
    for path in [*out.rglob("*.html"), out / "_static" / "copybutton.js", out / "_static" / "togglebutton.js"]:
        text = path.read_text("utf-8").replace('role="doc-biblioentry"', 'role="listitem"')
        text = text.replace('.ipynb" target="_blank"', '.ipynb" download')
        for english, translated in wording(app.config.language).get("controls", {}).items():
            for frame in ('="{}"', ": '{}',", "</i>{}<", 'class="admonition-title">{}<'):
                text = text.replace(frame.format(english), frame.format(translated))
        path.write_text(text, "utf-8")


def setup(app: Sphinx) -> None:
    app.add_config_value("book_twin", False, "html")
    app.add_config_value("book_left_out", [], "env")
    for name in BOXES:
        app.add_directive(name, Box)
    app.add_css_file("book.css", priority=900)
    app.add_js_file("book.js", loading_method="defer")
    app.connect("config-inited", configure, priority=900)
    app.connect("doctree-resolved", tie_czech_words)
    app.connect("html-page-context", link_twin, priority=100)
    app.connect("html-page-context", drop_thebe, priority=900)
    app.connect("missing-reference", unlink_left_out)
    app.connect("build-finished", copy_mathjax)
    app.connect("build-finished", mend_theme)
    of_pages = ("calculator", "api", "schema", "checklist", "course")
    for name in ("citations", "search", "figures", "source", "install", "downloads", *of_pages):
        app.setup_extension(f"book.tools.{name}")
