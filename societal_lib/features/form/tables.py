"""The guideline's three tables as one run of lines, so that each follows the one above, however many rows it has."""

import numpy as np

from societal_lib.features.form.formulas import all_of, either, spelt, whole, whole_part
from societal_lib.features.form.results import FormResults
from societal_lib.output.spreadsheet.terms import Term, Text, down, pick, term, test, when

UNITS = ("years", "cost", "society")
CAPTION, HEADER = -1, 0  # the steps that come before a table's rows, which are counted from 1
_EXTRA_LINES = 3  # the caption, the header, and a gap below the rows


class Tables:
    """For each line: its `table`, counted from 1, and its `step` within that table."""

    def __init__(self, results: FormResults) -> None:
        self.results = results
        calculation = results.calculation
        workings = calculation.workings
        self.height = len(UNITS) * (results.height + _EXTRA_LINES) - 1
        line = workings.counter("lines", "line_number", 0, self.height)
        period = workings.figure("lines_per_table", down("MAX", results.places) + _EXTRA_LINES)
        self.table = workings.line("lines", "line_table", whole_part(line / period) + 1)
        step = when(test(self.table, ">", len(UNITS)), period, line - (self.table - 1) * period + CAPTION)
        self.step = workings.line("lines", "line_step", step)
        places = results.places.value.tolist()
        rows = [places.index(number) + 1 if number in places else 0 for number in self.step.value]
        row = spelt(f"IFERROR(MATCH({self.step.text},{whole(results.places)},0),0)", np.array(rows))
        self._row = workings.line("lines", "line_row", row)

        values = {"prices": results.prices(), "patients": calculation.patients}
        self._has_patients = test(calculation.patients, ">", 0)
        self._captions = [calculation.words(f"results.{unit}.caption") for unit in UNITS]
        self._units = [calculation.words(f"results.{unit}.unit", **values) for unit in UNITS]
        lacks_prevalence = all_of(calculation.is_ready, test(calculation.patients, "=", 0))
        self._units[-1] = either(lacks_prevalence, calculation.words("results.society.no_prevalence"), self._units[-1])

    def line(self, number: int) -> list[Text]:
        """The four cells of a line, counted from 1: the label, both arms and the increment."""
        results = self.results
        position = term(number)
        table, step, row = (pick(line, position) for line in (self.table, self.step, self._row))
        has_row = test(row, ">", 0)
        is_header = test(step, "=", HEADER)

        label = either(has_row, results.label(row), "")
        label = either(is_header, _by_table(table, self._units), label)
        cells = [either(test(step, "=", CAPTION), _by_table(table, self._captions), label)]
        for header, years, cost in zip(
            results.headers(), results.figures("years", row), results.figures("cost", row), strict=True
        ):
            for_society = results.shown(cost * results.calculation.patients, self._has_patients)
            figure = _by_table(table, [results.shown(years), results.shown(cost), for_society])
            cells.append(either(is_header, header, either(has_row, figure, "")))
        return cells


def _by_table(table: Term, contents: list[Text]) -> Text:
    first, second, third = contents
    return either(test(table, "=", 1), first, either(test(table, "=", 2), second, third))
