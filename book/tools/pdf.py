"""Print the book as one A4 PDF for each language: `python -m book.tools.pdf [--out FOLDER]`."""

import argparse
import io
import sys
import tempfile
from pathlib import Path

from bs4 import BeautifulSoup
from playwright.sync_api import Browser
from pypdf import PdfReader, PdfWriter
from pypdf.generic import NameObject

from book.tools.browser import TYPESET, find_chromium, open_browser
from book.tools.build import BuildError, build, render
from book.tools.calculator import SCRIPTS
from book.tools.contents import LANGUAGES, ROOT, chapters, parts, read_yaml, wording

ON_SCREEN_ONLY = "script, .headerlink, .toctree-wrapper, details.hide, .screen-only, .backrefs"


def article(path: Path) -> BeautifulSoup:
    """A built page's text, with its anchors and links renamed so that all pages can share one document."""
    page = BeautifulSoup(path.read_text("utf-8"), "lxml")
    soup = BeautifulSoup(str(page.select_one("article.bd-article")), "html.parser")
    for element in soup.select(ON_SCREEN_ONLY):
        element.extract()
    for cell in soup.select("div.cell"):
        if not cell.text.strip() and not cell.img:  # it would part a heading from what follows
            cell.extract()
    for fold in soup.select("details"):
        fold["open"] = ""
    for element in soup.select("[id]"):
        element["id"] = f"{path.stem}--{element['id']}"
    mend_links(soup, path.stem, str(page.select("html")[0]["lang"]))
    return soup


def mend_links(soup: BeautifulSoup, chapter: str, language: str) -> None:
    """A link to a chapter leads into the document. The first link to a file says where the file is found."""
    address = read_yaml("_config.yml")["html"]["baseurl"].rstrip("/")
    printed = {f"{name}.html" for name in chapters()}
    named = set()
    for link in soup.select("a[href]"):
        target, _, anchor = str(link["href"]).partition("#")
        if ":" in target:
            continue
        if not target or target in printed:
            link["href"] = "#" + "--".join(filter(None, (Path(target).stem or chapter, anchor)))
            continue
        if target not in named and not link.img:
            link.insert_after(f" ({wording(language)['file_in_print'].format(file=Path(target).name)})")
            named.add(target)
        if address and not link.img:
            link["href"] = f"{address}/{language}/{link['href']}"
        else:
            link.unwrap()


def print_book(browser: Browser, folder: Path, language: str) -> bytes:
    """Print the pages built in `folder`.

    Two printings need not break their pages alike. So the chapters are printed once, and the contents are printed
    again with the page numbers found.
    """
    words = wording(language)
    grouped = {"": ["index"]} | {words.get("parts", {}).get(part, part): names for part, names in parts().items()}
    articles = {
        part: {name: article(folder / f"{name}.html") for name in names if (folder / f"{name}.html").exists()}
        for part, names in grouped.items()
    }
    with tempfile.TemporaryDirectory() as work, browser.new_page() as page:
        document = Path(work, "book.html")
        site = folder.resolve().as_uri()
        text = render("print.html", language=language, words=words, parts=articles, site=site, scripts=SCRIPTS)
        document.write_text(text.replace('src="_images/', f'src="{site}/_images/'), "utf-8")
        page.emulate_media(media="print")
        page.goto(document.as_uri(), timeout=120_000)
        page.evaluate(TYPESET)
        page.evaluate("fitToPage()")
        printed = page.pdf(prefer_css_page_size=True, print_background=True, outline=True, tagged=True)
        book = PdfReader(io.BytesIO(printed))
        page.evaluate("pages => numberContents(pages)", chapter_pages(book))
        page.evaluate("document.querySelectorAll('.chapter').forEach((chapter) => chapter.remove())")
        front = PdfReader(io.BytesIO(page.pdf(prefer_css_page_size=True, print_background=True)))
    return with_contents_of(front, book)


def chapter_pages(book: PdfReader) -> dict[str, int | None]:
    """The page on which each chapter begins, counted from 0."""
    starts = {name.lstrip("/"): to for name, to in book.named_destinations.items() if "--" not in name}
    return {name: book.get_destination_page_number(to) for name, to in starts.items()}


def with_contents_of(front: PdfReader, book: PdfReader) -> bytes:
    """The book with the contents that follow the cover in `front`. Its links stay."""
    writer = PdfWriter(clone_from=book)
    for numbered, page in zip(front.pages[1:], writer.pages[1:], strict=False):
        page.replace_contents(numbered.get_contents())
        page[NameObject("/Resources")] = numbered["/Resources"].clone(writer)
    out = io.BytesIO()
    writer.write(out)
    return out.getvalue()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--out", type=Path, default=ROOT / "_build" / "pdf")
    out = parser.parse_args().out
    chromium = find_chromium() or sys.exit("Install Chromium or Chrome, or give its path in the variable CHROMIUM.")
    with tempfile.TemporaryDirectory() as site, open_browser(chromium) as browser:
        try:
            build(Path(site))
        except BuildError as error:
            sys.exit(str(error))
        out.mkdir(parents=True, exist_ok=True)
        for language in LANGUAGES:
            path = out / f"societal-perspective-{language}.pdf"
            path.write_bytes(print_book(browser, Path(site, language), language))
            print(f"Wrote {path}")


if __name__ == "__main__":
    main()
