"""The library's wheel on the site, and the `{install}` directive: the line that installs it."""

import shutil
import subprocess
import sys
import tempfile
import tomllib
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from book.tools.contents import ROOT, wording

UNWANTED = shutil.ignore_patterns("__pycache__")


def wheel_name() -> str:
    version = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    return f"societal_lib-{version}-py3-none-any.whl"


def build_wheel(out: Path) -> Path:
    """Build the library's wheel into `out`, from a copy and without a network."""
    with tempfile.TemporaryDirectory() as folder:
        for name in ("societal_lib", "data"):
            shutil.copytree(ROOT / name, Path(folder, name), ignore=UNWANTED)
        for path in (ROOT / "pyproject.toml", ROOT / "README.md", *ROOT.glob("LICEN[CS]E*")):
            shutil.copy(path, folder)
        script = "import sys; from setuptools.build_meta import build_wheel; build_wheel(sys.argv[1])"
        done = subprocess.run([sys.executable, "-c", script, str(out)], cwd=folder, capture_output=True, check=False)
    if done.returncode:
        raise RuntimeError(f"The wheel was not built:\n{done.stderr.decode(errors='replace')}")
    return out / wheel_name()


def install_command(address: str) -> str:
    """The command that installs from the site's public address or, without one, from the downloaded file."""
    folder = f"{address.rstrip('/')}/" if address else ""
    return f"pip install {folder}{wheel_name()}"


class Install(SphinxDirective):
    """Stands on every page that has code: at its top or, if the page is of use without Python, above its first cell."""

    def run(self) -> list[nodes.Node]:
        words, address = wording(self.config.language)["install"], self.config.html_baseurl
        link = "../" * self.env.docname.count("/") + wheel_name()
        sentence = words["from_site"] if address else words["from_file"].format(link=link)
        box = nodes.container(classes=["install"])
        box += self.parse_text_to_nodes(f"{sentence}\n\n```text\n{install_command(address)}\n```")
        return [box]


def write_wheel(app: Sphinx, error: Exception | None) -> None:
    if not error and app.builder.name == "html":
        build_wheel(Path(app.outdir))


def setup(app: Sphinx) -> None:
    app.add_directive("install", Install)
    app.connect("build-finished", write_wheel, priority=100)  # before the course pack, which holds a copy
