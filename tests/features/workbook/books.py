"""Writing a workbook, changing its inputs, having LibreOffice work it out, and holding it against the library."""

import io
import subprocess

import numpy as np
import openpyxl
import pytest

from societal_lib.engine.outcome import Outcome
from societal_lib.features import assemble
from societal_lib.features.workbook.building import workbook
from societal_lib.output.language import Language
from societal_lib.schema.measures import LOSS_SOURCES

T = Language("en")
RATIOS = {
    "Payer": ("cost", "qalys"),
    "Society": ("societal_cost", "societal_qalys"),
    "Government": ("government_cost", "qalys"),
}


def written(analysis, t=T):
    outcome = Outcome(analysis)
    return workbook(outcome, assemble.report(outcome, t, detail=False))


def opened(content, values=True):
    return openpyxl.load_workbook(io.BytesIO(content), data_only=values)


def named(book, name):
    [(sheet, cell)] = book.defined_names[name].destinations
    return book[sheet][cell.replace("$", "")]


def set_input(book, name, value):
    [row] = [row for row in book["Inputs"].iter_rows() if row[0].value == name]
    row[1].value = value


def recalculate(soffice, folder, books):
    """Each workbook, by its name, after LibreOffice has worked it out. openpyxl saves no stored values."""
    files = [folder / f"{name}.xlsx" for name in books]
    for book, file in zip(books.values(), files, strict=True):
        book.save(file)
    command = [soffice, f"-env:UserInstallation={(folder / 'profile').as_uri()}", "--headless", "--convert-to", "xlsx"]
    subprocess.run([*command, "--outdir", folder / "out", *files], check=True, capture_output=True)
    return lambda name: opened((folder / "out" / f"{name}.xlsx").read_bytes())


def changed(analysis, changes):
    for key, value in changes.items():
        if key == "cohort.start.Bad":  # `replace` takes the shares at the start together
            key, value = "cohort.start", {"Mild": "rest", "Bad": value}
        for part in reversed(key.split(".")):
            value = {part: value}
        analysis = analysis.replace(**value)
    return analysis


def assert_results(book, analysis):
    """Every row of the sheet of results, found by its words, holds the library's numbers."""
    outcome = Outcome(analysis)
    units = ("years", "hours", "cost", "society", "discounted", "undiscounted")
    tables = {T(f"workbook.caption.{unit}", unit=T.unit): unit for unit in units}
    parts = {T(f"loss.row.{part}"): (part, None) for part in LOSS_SOURCES}
    parts |= {state: ("illness", state) for state in outcome.states} | {"Total": (None, None)}
    measures = ("life_years", "qalys", "evlys", "cost", "productivity_cost", "other_cost", "societal_cost")
    measures += ("transfers", "government_cost", "caregiver_qalys", "societal_qalys")
    totals = {T(f"effect.measure.{measure}"): (measure, None) for measure in measures}
    totals |= {name: (m, name) for m in ("cost", "other_cost", "transfers") for name in outcome.totals.components(m)}
    totals |= {f"Events: {name}": ("events", name) for name in outcome.totals.components("events")}
    [other], unit, seen = outcome.interventions, None, 0
    for title, *cells in book["Results"].iter_rows(min_row=6, max_col=4, values_only=True):
        if title in tables:
            unit = tables[title]
        elif title and "per QALY" in title:
            cost, effect = RATIOS[title.split(":")[0]]
            ratio = outcome.increment(cost, other) / (outcome.increment(effect, other) or np.inf)
            assert cells[2] == (pytest.approx(ratio, rel=1e-9) if ratio > 0 else "–")
        elif title in (totals if "discounted" in unit else parts):
            is_loss = "discounted" not in unit
            measure, *which = (f"productivity_{unit}", *parts[title]) if is_loss else (*totals[title], None)
            own, base = (outcome.total(measure, n, *which, unit != "undiscounted") for n in (other, outcome.comparator))
            assert cells == pytest.approx([own, base, own - base], rel=1e-9, abs=1e-9), (unit, title)
            seen += 1
    assert seen >= 8
