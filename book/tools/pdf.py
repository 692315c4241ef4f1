"""Print the book as one A4 PDF for each language: `python -m book.tools.pdf [--out FOLDER]`."""

import argparse
import io
import re
import sys
import tempfile
from functools import cache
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
    if path.stem != "index":  # on paper, once is enough
        for box in soup.select("div.install"):
            box.extract()
    for cell in soup.select("div.cell"):
        if not cell.text.strip() and not cell.img:  # it would part a heading from what follows
            cell.extract()
    for fold in soup.select("details"):
        fold["open"] = ""
    for element in soup.select("[id]"):
        element["id"] = f"{path.stem}--{element['id']}"
    language = str(page.select("html")[0]["lang"])
    spell_out_links(soup, path, language)
    mend_links(soup, path.stem, language)
    return soup


def spell_out_links(soup: BeautifulSoup, path: Path, language: str) -> None:
    """Paper cannot be clicked. So a link to another site gets its address, and a link to a chapter its number."""
    for link in soup.select("a[href]"):
        address = str(link["href"])
        target, _, _ = address.partition("#")
        note = ""
        if address.startswith("http") and not link.text.startswith("http") and not link.find_parent(class_="citation"):
            note = address
        elif target.removesuffix(".html") in chapters() and not re.search(r"\d\.\d", link.text):  # as "Figure 5.1" has
            number = chapter_number(path.with_name(target))
            note = wording(language)["chapter_in_print"].format(number=number) if number else ""
        if note:
            aside = soup.new_tag("span", attrs={"class": "aside"})
            aside.string = f" ({note})"
            link.insert_after(aside)


@cache
def chapter_number(path: Path) -> str:
    """That of a built page. It is empty for a page that has none, or is not built."""
    text = path.read_text("utf-8") if path.exists() else ""
    heading = re.search(r'<h1><span class="section-number">(\d+)', text)
    return heading[1] if heading else ""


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
        address = read_yaml("_config.yml")["html"]["baseurl"]
        text = render(
            "print.html", language=language, words=words, parts=articles, site=site, address=address, scripts=SCRIPTS
        )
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
