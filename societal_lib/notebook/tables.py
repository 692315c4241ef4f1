"""A DataFrame as a table whose numbers are written in the current language."""

import re
from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from societal_lib.core.errors import InputError, Message, suggest
from societal_lib.output.display import Shown
from societal_lib.output.document import ReportRow, ReportTable
from societal_lib.output.language import DASH, Language, current_language

if TYPE_CHECKING:
    import pandas as pd

Digits = int | str | None
_AMOUNT = re.compile(r"−?(?:[A-Z]{3}\xa0|[$€£])?\d[\d.,]*(?:\xa0\S+)*")  # as money, big and years word it
_PER_CENT = re.compile(r"p(\d*)")


def table(
    frame: "pd.DataFrame | pd.Series[Any]",
    digits: Digits | Mapping[Any, Digits] = 0,
    caption: str = "",
    *,
    note: str = "",
    index: bool | None = None,
    totals: Iterable[Any] = (),
) -> Shown:
    """Format a whole table, with its numbers written in the current language.

    Parameters
    ----------
    frame : DataFrame | Series
        The table to format.
    digits : int | str | dict | None
        The number of decimals. None gives as few as are needed, "p1" gives a percentage with one decimal, and "plain"
        suits a year. A dictionary sets this by column or by row, and what it leaves out has no decimals.
    caption : str
        The title above the table.
    note : str
        A note under the table.
    index : bool | None
        Whether to show the labels of the rows. With None, they are shown unless they only count the rows.
    totals : list
        The labels of the rows to set in bold.

    Returns
    -------
    Shown
        The formatted table. Pass it to `display` or to `print`.

    Examples
    --------
    >>> import pandas as pd
    >>> work = pd.DataFrame({"lost": [0.2], "hours": [1890.6]}, index=["HS1"])
    >>> print(nb.table(work, digits={"lost": "p0", "hours": 1}))
          lost     hours
    ────────────────────
    HS1    20%   1,890.6
    """
    import pandas as pd

    t = Language(current_language())
    if isinstance(frame, pd.Series):
        frame = frame.to_frame("" if frame.name is None else frame.name)
    if index is None:
        only_counts_rows = isinstance(frame.index, pd.RangeIndex) and frame.index.name is None
        index = not only_counts_rows
    label_columns = frame.index.nlevels if index else 0
    formats = _formats(frame, digits)
    bold_labels = list(totals)

    rows = []
    for label, values in zip(frame.index, frame.itertuples(index=False, name=None), strict=True):
        label_parts = label if label_columns > 1 else [label]
        cells = [_cell(part, "plain", t) for part in label_parts[:label_columns]]
        row_format = formats.get(label, 0)
        for column, value in zip(frame.columns, values, strict=True):
            cells.append(_cell(value, formats.get(column, row_format), t))
        rows.append(ReportRow(cells, "total" if label in bold_labels else ""))

    header = _header(frame, label_columns, t)
    text_columns = label_columns + _leading_columns_of_words(frame)
    return Shown([ReportTable(caption, header, rows, note, text_columns)], t)


def _formats(frame: "pd.DataFrame", digits: Digits | Mapping[Any, Digits]) -> Mapping[Any, Digits]:
    """The format of the numbers, by the name of a column or of a row."""
    if not isinstance(digits, Mapping):
        return dict.fromkeys(frame.columns, digits)
    for name in digits:
        if name not in list(frame.columns) and name not in list(frame.index):
            hint = suggest(str(name), map(str, frame.columns))
            raise InputError(Message("notebook.no_column_or_row", name=str(name), hint=hint))
    return digits


def _header(frame: "pd.DataFrame", label_columns: int, t: Language) -> list[str]:
    header = []
    for name in frame.index.names[:label_columns]:
        header.append("" if name is None else str(name))
    for column in frame.columns:
        parts = column if isinstance(column, tuple) else [column]
        header.append(", ".join(_cell(part, "plain", t) for part in parts))
    return header


def _leading_columns_of_words(frame: "pd.DataFrame") -> int:
    """How many of the first columns hold words, and so are aligned to the left."""
    for position in range(frame.shape[1]):
        if not any(map(_is_word, frame.iloc[:, position])):
            return position
    return frame.shape[1]


def _is_word(value: Any) -> bool:
    """An amount that is already written out, such as "CZK 5", still counts as a number."""
    return isinstance(value, str) and any(map(str.isalpha, value)) and not _AMOUNT.fullmatch(value)


def _cell(value: Any, digits: Digits, t: Language) -> str:
    import numpy as np
    import pandas as pd

    if isinstance(value, bool | np.bool_):
        return t("document.yes" if value else "document.no")
    if value is None or value is pd.NA or value is pd.NaT:
        return DASH
    if not isinstance(value, Real):
        return str(value)
    if digits == "plain":
        is_year = isinstance(value, Integral) and abs(int(value)) < 10000
        return str(value) if is_year else t.number(float(value), None)
    if not isinstance(digits, str):
        return t.number(float(value), digits)
    per_cent = _PER_CENT.fullmatch(digits)
    if per_cent is None:
        raise InputError(Message("notebook.no_format", name=digits))
    decimals = int(per_cent[1]) if per_cent[1] else None
    return t.percent(float(value), decimals)
