"""Renew the book's pictures of the Excel form: `python -m book.tools.form_pictures`.

This needs LibreOffice and Poppler's pdftoppm. The pictures are stored, so that building the book needs neither.
"""

import subprocess
import tempfile
from pathlib import Path

from PIL import Image, ImageOps

from book.tools.contents import BOOK, LANGUAGES
from book.tools.forms import write_forms

PICTURES = BOOK / "pictures"
LOCALES = {"cs": "cs-CZ", "en": "en-GB"}
DPI = 130
COLOURS = 128

# The form, its printed page, and the part of that page: left, top, right and bottom, as shares.
VIEWS = {
    "blank": ("form", 1, (0, 0, 0.755, 0.52)),
    "inputs": ("form-example", 1, (0, 0.245, 0.755, 0.92)),
    "trace": ("form-example", 3, (0, 0.165, 0.55, 0.425)),
    "results": ("form-example", 5, (0, 0, 1, 0.7)),
}
SETTINGS = """<oor:items xmlns:oor="http://openoffice.org/2001/registry">
<item oor:path="/org.openoffice.Setup/L10N"><prop oor:name="ooSetupSystemLocale"><value>{}</value></prop></item>
</oor:items>"""


def print_forms(language: str, folder: Path) -> None:
    """The forms as PDF, with numbers written as in that language."""
    user = folder / "profile" / "user"
    user.mkdir(parents=True)
    (user / "registrymodifications.xcu").write_text(SETTINGS.format(LOCALES[language]), "utf-8")
    command = ["soffice", f"-env:UserInstallation={user.parent.as_uri()}", "--headless", "--convert-to", "pdf"]
    forms = write_forms(language, folder)
    subprocess.run([*command, "--outdir", folder, *forms], check=True, capture_output=True)


def picture(pdf: Path, page: int, part: tuple[float, float, float, float]) -> Image.Image:
    """Part of a page, with a narrow margin and few colours."""
    pages = ["-f", str(page), "-l", str(page), "-singlefile"]
    subprocess.run(["pdftoppm", "-png", "-r", str(DPI), *pages, pdf, pdf.with_suffix("")], check=True)
    with Image.open(pdf.with_suffix(".png")) as whole:
        left, top, right, bottom = part
        image = whole.convert("RGB").crop(
            (left * whole.width, top * whole.height, right * whole.width, bottom * whole.height)
        )
    content = image.crop(ImageOps.invert(image).getbbox())
    return ImageOps.expand(content, 12, "white").quantize(COLOURS, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)


def main() -> None:
    PICTURES.mkdir(exist_ok=True)
    for language in LANGUAGES:
        with tempfile.TemporaryDirectory() as folder:
            print_forms(language, Path(folder))
            for name, (form, page, part) in VIEWS.items():
                target = PICTURES / f"form-{name}.{language}.png"
                picture(Path(folder, f"{form}.pdf"), page, part).save(target, optimize=True)


if __name__ == "__main__":
    main()
