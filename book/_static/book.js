const SMALLEST_TABLE = 0.72;
const SENTENCE = 80; // characters
const NARROWEST_FOR_A_SENTENCE = 230; // pixels
const PHONE = matchMedia("(max-width: 540px)");
const LONGEST_UNBROKEN_CODE = 26; // characters
const TABLES = "article :is(.cell_output table, .pst-scrollable-table-container > table)";
const SCROLLERS = "article :is(pre, .math, mjx-container, .output, .picture, .pst-scrollable-table-container)";
const BOOK_WORDS = {
  en: { enlarge: "Enlarge the figure", shrink: "Shrink the figure" },
  cs: { enlarge: "Zvětšit obrázek", shrink: "Zmenšit obrázek" },
}[document.documentElement.lang];

// Each row becomes a paragraph under its first cell. With over two columns, each further cell names its column.
function stack(table) {
  const headers = [...(table.tHead?.rows[0].cells ?? [])].map((cell) => cell.textContent.trim());
  const rows = [...table.tBodies].flatMap((body) => [...body.rows]);
  const isNumbered = !headers[0] && rows.every((row) => /^\d+$/.test(row.cells[0].textContent.trim()));
  const isLabelled = headers.length > 2;
  if (isLabelled) {
    for (const row of rows) {
      for (const cell of [...row.cells].slice(isNumbered ? 2 : 1)) cell.dataset.label = headers[cell.cellIndex].replace(": ", ", ");
    }
  }
  table.style.zoom = 1;
  table.classList.remove("tight", "wrapped", "upright");
  table.classList.add("stacked");
  table.classList.toggle("labelled", isLabelled);
  table.classList.toggle("numbered", isNumbered);
}

// A table that is too wide gets tighter cells, then smaller type, then wrapped cells, then upright headers if each is
// one word. It is stacked if it is still too wide, or if a phone squeezes its sentences into a narrow column.
function fitTable(table) {
  const box = table.parentElement;
  const width = (element) => element.getBoundingClientRect().width;
  const isTooWide = () => width(table) > box.clientWidth + 1;
  const shrink = () => {
    table.style.zoom = 1;
    table.style.zoom = Math.min(1, Math.max(SMALLEST_TABLE, (box.clientWidth - 4) / width(table)));
  };
  const isSqueezed = (cell) => cell.textContent.length > SENTENCE && width(cell) < NARROWEST_FOR_A_SENTENCE;
  const isOneWord = (cell) => !/\s/.test(cell.textContent.trim());
  table.style.zoom = 1;
  table.classList.remove("tight", "wrapped", "upright", "stacked");
  if (!box.clientWidth) return; // it is folded away
  if (isTooWide()) table.classList.add("tight");
  if (isTooWide()) shrink();
  if (isTooWide()) table.classList.add("wrapped");
  if (isTooWide() && [...table.querySelectorAll("thead th:not(:first-child)")].every(isOneWord)) {
    table.classList.add("upright");
    shrink();
  }
  if (isTooWide() || (PHONE.matches && [...table.querySelectorAll("td")].some(isSqueezed))) stack(table);
}

// Whatever scrolls sideways can be reached by keyboard.
function fitToColumn() {
  document.querySelectorAll(TABLES).forEach(fitTable);
  const scrolling = [...document.querySelectorAll(SCROLLERS)].filter((box) => box.scrollWidth > box.clientWidth);
  scrolling.forEach((box) => (box.tabIndex = 0));
}

// On a phone, a tap on a figure or on the button below it shows the figure at the size that it has on a desktop.
function makeEnlargeable(image) {
  const picture = Object.assign(document.createElement("div"), { className: "picture" });
  const button = Object.assign(document.createElement("button"), { className: "enlarge", textContent: BOOK_WORDS.enlarge });
  (image.closest("a.image-reference") ?? image).replaceWith(picture, button);
  picture.append(image);
  image.onclick = button.onclick = () => {
    button.textContent = picture.classList.toggle("enlarged") ? BOOK_WORDS.shrink : BOOK_WORDS.enlarge;
  };
}

// A browser would break the line between a symbol and the comma or full stop that follows it.
function tieToPunctuation(symbol) {
  const text = symbol.nextSibling;
  if (text?.nodeType !== Node.TEXT_NODE || !/^[,.;:)]/.test(text.data)) return;
  text.splitText(1);
  const pair = Object.assign(document.createElement("span"), { className: "unbroken" });
  symbol.before(pair);
  pair.append(symbol, text);
}

document.querySelectorAll("article :is(figure, .cell_output) img").forEach(makeEnlargeable);
document.querySelectorAll("article span.math").forEach(tieToPunctuation);
// A wrapped line would belie the indentation of YAML, so such an output scrolls instead.
document.querySelectorAll("article .cell_output pre").forEach((output) => {
  output.classList.toggle("indented", /:\n +\S/.test(output.textContent));
});
document.querySelectorAll("article code.literal span.pre").forEach((word) => {
  word.classList.toggle("long", word.textContent.length > LONGEST_UNBROKEN_CODE);
});

const resized = new ResizeObserver(() => requestAnimationFrame(fitToColumn));
document.querySelectorAll("article").forEach((article) => resized.observe(article));

// Opened from a disk, a page may not read its neighbours, so search results come without excerpts.
if (location.protocol === "file:") DOCUMENTATION_OPTIONS.SHOW_SEARCH_SUMMARY = false;
