"""Every built page, as a browser shows it."""

from functools import cache
from urllib.parse import unquote, urlsplit

import pytest
from axe_playwright_python.sync_playwright import Axe
from bs4 import BeautifulSoup

from book.tools.browser import TYPESET
from book.tools.contents import LANGUAGES, chapters, twin, wording
from book.tools.source import OVERVIEW, page_of, shown_files

NAMES = (*chapters(), "search", OVERVIEW, page_of("core/productivity/friction.py"))
PAGES = [f"{language}/{name}.html" for language in LANGUAGES for name in NAMES]
SOURCE_PAGES = [f"{language}/{page_of(file)}.html" for language in LANGUAGES for file in shown_files()]
UNFOLD = """() => {
    document.querySelectorAll("article details").forEach((box) => (box.open = true));
    document.querySelectorAll(".toggle-hidden").forEach((box) => box.classList.remove("toggle-hidden"));
}"""
UNRENDERED = r"""() => {
    const bad = document.querySelectorAll(".math:is(:not(:has(mjx-container)), :has([data-mjx-error], [fill=red]))");
    const prose = document.querySelector("article, main").cloneNode(true);
    prose.querySelectorAll("pre, code, script, style, .math").forEach((element) => element.remove());
    const raw = prose.textContent.match(/\$\$|\\[a-z]{3,}|\{(glue|cite|doc|ref|numref|eq)\b.{0,30}|:::/g) ?? [];
    return [...[...bad].map((element) => element.textContent), ...raw];
}"""
# Contrast is slow to measure, so it is measured once for each chain of tags, classes and styles.
SAMPLE_TEXTS = """() => {
    const own = (box) => box.matches("section") ? "" : `${box.tagName}.${box.classList}${box.style.cssText}>`;
    const kind = (box) => (box.parentElement ? kind(box.parentElement) + own(box) : "");
    const seen = new Set();
    for (const box of document.querySelectorAll("body :not(script, style, svg *, mjx-container *)")) {
        const hasText = box.matches("input") || [...box.childNodes].some((x) => x.nodeType === 3 && x.data.trim());
        if (!hasText || !box.checkVisibility()) continue;
        const isNew = !seen.has(kind(box));
        seen.add(kind(box));
        if (isNew) box.dataset.sample = "";
        else if (box.matches("pre > span")) box.replaceWith(box.textContent);
    }
}"""
# The theme may clip what is too wide, so the page's own width does not tell. A box that scrolls is allowed.
CLIPPED = """() => {
    const scrolls = (box) => !box.matches("article, main") &&
        (/auto|scroll/.test(getComputedStyle(box).overflowX) || scrolls(box.parentElement));
    return [...document.querySelectorAll(":is(article, body > main) :not(svg *, mjx-assistive-mml *)")]
        .filter((box) => box.getBoundingClientRect().right > innerWidth + 1 && !scrolls(box.parentElement))
        .map((box) => box.outerHTML.slice(0, 120)).slice(0, 3);
}"""
# The tables whose last column, where the increment stands, cannot be seen whole without scrolling.
CUT_OFF = """() => [...document.querySelectorAll(".cell_output table")].filter((table) => {
    const box = table.parentElement.getBoundingClientRect();
    return [...table.querySelectorAll("tr > :last-child")].map((cell) => cell.getBoundingClientRect())
        .filter((cell) => cell.width)
        .some((cell) => cell.left < box.left - 1 || cell.right > Math.min(box.right, innerWidth) + 1);
}).map((table) => table.innerText.slice(0, 120))"""
IS_DARK = "parseInt(getComputedStyle(document.body).backgroundColor.slice(4)) < 60"
STILL = "*, *::before, *::after { transition: none !important; animation: none !important; }"
FRAMES = "new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)))"


@cache
def parsed(path):
    return BeautifulSoup(path.read_text("utf-8"), "lxml")


def serious_violations(page):
    page.evaluate(FRAMES)
    page.evaluate(SAMPLE_TEXTS)
    page.evaluate(Axe().axe_script)
    found = page.evaluate("""async () => {
        const options = {resultTypes: ["violations"], preload: false};
        const others = await axe.run(document, {...options, rules: {"color-contrast": {enabled: false}}});
        const contrast = await axe.run("[data-sample]", {...options, runOnly: ["color-contrast"]});
        return [...others.violations, ...contrast.violations];
    }""")
    return [
        (violation["id"], [node["html"][:200] for node in violation["nodes"][:3]])
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]


def controls(page):
    """The words of everything around the text, and of the buttons in it."""
    return set(
        page.evaluate("""() => [...document.querySelectorAll("body *")].flatMap((element) => {
            if (element.closest("script, style, noscript, kbd, .twin")) return [];
            if (element.closest("article") && !element.closest("button, summary, .headerlink, .solution>p")) return [];
            const texts = [...element.childNodes].filter((node) => node.nodeType === 3).map((node) => node.data);
            const names = ["title", "aria-label", "placeholder", "data-tooltip", "data-bs-original-title"];
            const chapter = element.closest("nav a, .prev-next-title, #jb-print-docs-body");
            return [...(chapter ? [] : texts), ...names.map((name) => element.getAttribute(name) ?? "")];
        }).map((text) => text.trim()).filter((text) => /^\\p{L}{2}/u.test(text))""")
    )


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 900}) as context:
        yield context.new_page()


@pytest.mark.parametrize("name", ["index.html", *PAGES])
def test_page_in_a_browser(site, address, page, name):
    faults = []

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    page.route(lambda url: not url.startswith(address), refuse)
    page.on("pageerror", lambda error: faults.append(f"script error: {error}"))
    page.on("console", lambda message: message.type == "error" and faults.append(f"console: {message.text}"))
    page.on("response", lambda response: response.status < 400 or faults.append(f"missing: {response.url}"))
    page.goto(f"{address}/{name}")
    page.evaluate(TYPESET)
    page.add_style_tag(content=STILL)
    page.evaluate(UNFOLD)

    assert page.evaluate(UNRENDERED) == []
    assert page.locator(":is(.cell_input, div.highlight):not(:has(button.copybtn))").count() == 0
    assert serious_violations(page) == []

    page.emulate_media(color_scheme="dark")
    page.set_viewport_size({"width": 390, "height": 800})
    page.wait_for_function(IS_DARK)
    assert serious_violations(page) == []
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    assert page.evaluate(CLIPPED) == []
    assert page.evaluate(CUT_OFF) == []
    assert faults == []


@pytest.mark.parametrize("name", ["cs/discounting.html", "en/calculator.html", "cs/search.html?q=diskontace"])
@pytest.mark.parametrize(("scheme", "width"), [("dark", 1280), ("light", 390)])
def test_the_frame_is_accessible_in_the_other_two_views(site, address, page, name, scheme, width):
    """Every page is checked wide and light, and narrow and dark. What the other views add is the same everywhere."""
    page.emulate_media(color_scheme=scheme)
    page.set_viewport_size({"width": width, "height": 800})
    page.goto(f"{address}/{name}", wait_until="networkidle")
    page.add_style_tag(content=STILL)
    assert page.evaluate(IS_DARK) == (scheme == "dark")
    assert serious_violations(page) == []


def test_the_checks_see_faint_text_a_wide_box_and_a_raw_formula(site, address, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{address}/en/bibliography.html")
    spoilt = r'<p style="color: #ccc">Faint</p><div style="width: 500px">\frac{1}{2}</div>'
    page.evaluate("html => document.querySelector('article h1').insertAdjacentHTML('afterend', html)", spoilt)
    assert [rule for rule, _ in serious_violations(page)] == ["color-contrast"]
    assert len(page.evaluate(CLIPPED)) == 1
    assert page.evaluate(UNRENDERED) == [r"\frac"]


def test_a_table_too_wide_for_a_phone_is_stacked_and_each_number_names_its_column(site, address, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{address}/cs/worked-example.html")
    table = page.locator(".cell_output table").first
    table.evaluate("""table => table.querySelectorAll("tr").forEach((row) => {
        const cell = row.closest("thead") ? "<th>Nový sloupec</th>" : "<td>123456789</td>";
        row.lastElementChild.insertAdjacentHTML("beforebegin", cell.repeat(8));
    })""")
    page.set_viewport_size({"width": 389, "height": 800})  # the page fits its tables again
    page.wait_for_selector(".cell_output table.stacked")
    assert page.evaluate(CUT_OFF) == []
    added = table.get_by_text("123456789").first
    assert "Nový sloupec" in added.evaluate("cell => getComputedStyle(cell, '::before').content")

    assert len(page.evaluate(f"document.querySelector('.cell_output table').className = '', ({CUT_OFF})()")) == 1


@pytest.mark.parametrize("name", ["en/format.html", "cs/format.html", "cs/reporting.html"])
def test_a_phone_neither_squeezes_sentences_nor_breaks_flags(site, address, page, name):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{address}/{name}")
    page.wait_for_selector("table.stacked")
    widths = page.locator("article td:visible").evaluate_all(
        "cells => cells.filter((cell) => cell.innerText.length > 100).map((cell) => cell.getBoundingClientRect().width)"
    )
    assert min(widths) > 200
    flags = page.locator("article code span.pre", has_text="--")
    assert flags.evaluate_all("flags => flags.filter((flag) => flag.getClientRects().length > 1).length") == 0

    page.set_viewport_size({"width": 1280, "height": 800})
    page.wait_for_selector("table.stacked", state="detached")


def test_on_a_phone_the_calculators_headline_follows_the_inputs_and_leaves_the_tables_free(site, address, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{address}/cs/calculator.html")
    for part, is_in_view in ((".calculator-control[data-name=hour]", True), (".calculator-tables", False)):
        page.locator(part).evaluate("part => part.scrollIntoView({behavior: 'instant', block: 'center'})")
        assert (page.locator(".calculator-headline").bounding_box()["y"] > 0) == is_in_view


def test_the_czech_references_are_sorted_without_regard_to_case_and_accents(site):
    labels = [label.text for label in parsed(site / "cs" / "bibliography.html").select(".citation .label")]
    words = ("Campbell", "ČFES", "Decker", "heemod", "ICER", "zákon", "Zrubka")
    places = [next(i for i, label in enumerate(labels) if word in label) for word in words]
    assert places == sorted(places)


def test_a_tap_enlarges_a_figure_on_a_phone(site, address, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{address}/en/sam.html")
    images = page.locator("article img")
    assert page.get_by_role("button", name="Enlarge the figure").count() == images.count() > 0

    images.first.click()
    assert images.first.bounding_box()["width"] > 700
    assert page.evaluate("document.documentElement.scrollWidth") <= 390
    page.get_by_role("button", name="Shrink the figure").click()
    assert images.first.bounding_box()["width"] <= 390


@pytest.mark.parametrize("name", dict.fromkeys(["index.html", *PAGES, *SOURCE_PAGES]))
def test_links_lead_somewhere(site, name):
    path = site / name
    for link in parsed(path).select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            target = (path.parent / unquote(url.path)).resolve() if url.path else path
            assert target.is_file(), link["href"]
            assert not url.fragment or parsed(target).find(id=unquote(url.fragment)), link["href"]


@pytest.mark.parametrize("name", PAGES)
def test_page_states_its_language_and_links_to_its_twin(site, name):
    language, file = name.split("/")
    soup = parsed(site / name)
    assert soup.html["lang"] == language
    assert soup.select_one("a.twin")["href"] == f"../{twin(language)}/{file}"
    assert wording(language)["title"] in soup.title.text


@pytest.mark.parametrize(
    "name", ["discounting.html", "calculator.html", "api.html", "glossary.html", "search.html?q=zz"]
)
def test_no_czech_control_is_left_in_english(site, address, page, name):
    words = {}
    for language in LANGUAGES:
        page.goto(f"{address}/{language}/{name}", wait_until="networkidle")
        words[language] = controls(page)
    assert len(words["cs"]) > 10
    assert words["cs"] & words["en"] == set()


def test_the_copy_button_copies_the_cell(site, address, page):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{address}/cs/discounting.html")
    cell = page.locator(".cell_input:visible").first
    cell.locator("button.copybtn").click()
    assert page.evaluate("navigator.clipboard.readText()").strip() == cell.locator("pre").inner_text().strip()


def test_the_menu_opens_on_a_phone(site, address, page):
    page.set_viewport_size({"width": 390, "height": 800})
    page.goto(f"{address}/en/discounting.html")
    page.locator("button.primary-toggle:visible").click()
    page.locator("dialog[open] a[href='bibliography.html']").click()
    page.wait_for_url("**/bibliography.html")
    assert page.locator("article h1").inner_text().startswith("Bibliography")


@pytest.mark.parametrize(
    ("query", "chapter"),
    [
        ("pečovatelům", "productivity"),
        ("pecovatelum", "productivity"),
        ("frikčního", "hca-vs-fca"),
        ("frikčními", "hca-vs-fca"),
        ("diskontací", "discounting"),
        ("diskontacemi", "discounting"),
        ("úmrtnostních tabulkách", "premature-death"),
    ],
)
def test_czech_search_finds_other_forms_of_a_word(site, page, query, chapter):
    page.goto(f"{(site / 'cs' / 'search.html').as_uri()}?q={query}")
    page.wait_for_function("document.querySelector('.search-summary')?.textContent.match(/Počet|Nic/)")
    assert page.locator(f"ul.search a[href^='{chapter}.html']").count() > 0


def test_czech_search_finds_nothing_for_a_word_that_the_book_lacks(site, page):
    page.goto(f"{(site / 'cs' / 'search.html').as_uri()}?q=velbloudům")
    page.wait_for_function("document.querySelector('.search-summary')?.textContent.startsWith('Nic jsme nenašli')")
    assert page.locator("ul.search a").count() == 0
