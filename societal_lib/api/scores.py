"""Scoring questionnaires."""

from __future__ import annotations

import shutil
from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from societal_lib.api.arguments import number
from societal_lib.api.displayed import Displayed
from societal_lib.core.errors import InputError, Message
from societal_lib.features.questionnaires import report
from societal_lib.features.questionnaires.instruments import ScoringOptions
from societal_lib.features.questionnaires.json_keys import survey_keys
from societal_lib.features.questionnaires.respondents import Reading
from societal_lib.features.questionnaires.scoring import Survey, score_table
from societal_lib.output.document import ReportBlock, printable
from societal_lib.output.language import Language

if TYPE_CHECKING:
    from pathlib import Path

    import pandas as pd


@dataclass(frozen=True, repr=False)
class Scores(Displayed):
    """The scored answers to a questionnaire, which `score` returns.

    Examples
    --------
    >>> import pandas as pd
    >>> answers = pd.DataFrame(
    ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
    ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
    ... )
    >>> scores = sl.score("wpai", answers)
    >>> analysis = sl.example("worked-example").replace(productivity=scores.productivity)
    """

    _survey: Survey

    @property
    def respondents(self) -> pd.DataFrame:
        """The scores of each respondent.

        Returns
        -------
        DataFrame
            A row for each row of the answers, and a column for each score. A score that the answers do not give is NaN.

        Examples
        --------
        >>> import pandas as pd
        >>> answers = pd.DataFrame(
        ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
        ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
        ... )
        >>> sl.score("wpai", answers).respondents["overall"].tolist()
        [0.5, 0.75]
        """
        import pandas as pd

        columns: dict[str, Any] = {**self._survey.labels, **self._survey.scores}
        return pd.DataFrame(columns, index=pd.Index(self._survey.rows, name="row"))

    @property
    def means(self) -> pd.DataFrame:
        """The mean scores in each health state.

        Returns
        -------
        DataFrame
            A row for each state and score. The columns are the number of scores (`n`), their `mean`, its standard error
            (`se`), its 95% interval (`low` and `high`), and the number of scores that are `missing`.

        Examples
        --------
        >>> import pandas as pd
        >>> answers = pd.DataFrame(
        ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
        ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
        ... )
        >>> print(sl.score("wpai", answers).means.loc[("HS1", "overall"), "mean"])
        0.625
        """
        import pandas as pd

        rows = []
        for name, state in self._survey.states.items():
            for score, mean in state.means.items():
                rows.append({"state": name, "score": score, **asdict(mean), "missing": state.missing[score]})
        columns = ["state", "score", "n", "mean", "se", "low", "high", "missing"]
        return pd.DataFrame(rows, columns=columns).set_index(["state", "score"])

    @property
    def productivity(self) -> dict[str, Any]:
        """The mean losses, in the form that the key `productivity` of an analysis takes.

        Returns
        -------
        dict
            Under `paid`, the shares of paid work lost in each state, by kind. The iPCQ can also give `unpaid`, the
            hours of unpaid work lost in a week.

        Examples
        --------
        >>> import pandas as pd
        >>> answers = pd.DataFrame(
        ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
        ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
        ... )
        >>> sl.score("wpai", answers).productivity
        {'paid': {'HS1': {'absent': 0.25, 'impaired': 0.5}}}
        """
        return self._survey.productivity()

    def warnings(self, lang: str | None = None) -> list[str]:
        """List what you should know before you use the means.

        Parameters
        ----------
        lang : str | None
            The language, "cs" or "en". With None, the current language is used.

        Returns
        -------
        list[str]
            The text of each warning. The list is empty if there is none.

        Examples
        --------
        >>> import pandas as pd
        >>> answers = pd.DataFrame(
        ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
        ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
        ... )
        >>> print(sl.score("wpai", answers).warnings()[0])
        The losses of paid work (HS1) describe only people in work. ...
        """
        return self._warnings(self._language(lang))

    def to_dict(self, lang: str | None = None) -> dict[str, Any]:
        """Give all the scores and means, unrounded.

        Parameters
        ----------
        lang : str | None
            The language of the warnings, "cs" or "en". With None, the current language is used.

        Returns
        -------
        dict
            Nested dictionaries with the same keys as `societal score --json` prints. An undefined score is None.

        Examples
        --------
        >>> import pandas as pd
        >>> answers = pd.DataFrame(
        ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
        ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
        ... )
        >>> sl.score("wpai", answers).to_dict()["states"]["HS1"]["respondents"]
        2
        """
        return survey_keys(self._survey) | {"warnings": self.warnings(lang)}

    def text(self, lang: str | None = None) -> str:
        """Give the means and the losses as plain text.

        Parameters
        ----------
        lang : str | None
            The language, "cs" or "en". With None, the current language is used.

        Returns
        -------
        str
            The table of means, followed by the losses as lines to paste into an analysis file.

        Examples
        --------
        >>> import pandas as pd
        >>> answers = pd.DataFrame(
        ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
        ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
        ... )
        >>> print(sl.score("wpai", answers).text())
        WPAI: means by health state
        ...
            HS1: {absent: 25%, impaired: 50%}
        """
        from societal_lib.output.terminal import blocks_text

        t = self._language(lang)
        tables = blocks_text(report.blocks(self._survey, t), shutil.get_terminal_size().columns)
        return f"{tables}\n\n{report.yaml_block(self._survey, t)}".rstrip() + "\n"

    def _overview(self, t: Language) -> list[ReportBlock]:
        return report.blocks(self._survey, t)

    def _warnings(self, t: Language) -> list[str]:
        return [printable(t.note(note)) for note in self._survey.notes]


def score(
    instrument: str,
    table: str | Path | pd.DataFrame,
    sheet: str | None = None,
    by: str | None = None,
    friction_days: float | None = None,
    missing_overall: bool = False,
    population_employment: float | Mapping[str, float] | None = None,
    *,
    missing: float | str | Iterable[float | str] | None = None,
    columns: Mapping[str, str] | None = None,
    id: str | None = None,
    yes_no: str | None = None,
) -> Scores:
    """Score the answers to a questionnaire on productivity.

    Parameters
    ----------
    instrument : str
        The questionnaire, which decides the columns that the table needs:
        - `wpai`: `q1` to `q6`, of which `q3` is optional.
        - `ipcq`: `employed`, `hours_per_week`, `days_per_week`, `days_absent`, `days_impaired` and `rating`, and
          optionally `spell_days`, `unpaid_days` and `unpaid_hours`.
        - `hpq`: `expected_hours`, `hours_worked`, `own_performance` and `others_performance`.
    table : str | Path | DataFrame
        The answers, with one filled questionnaire in each row: a CSV file, a workbook or a DataFrame.
    sheet : str | None
        The name of the workbook's sheet that holds the answers.
    by : str | None
        The column that holds each respondent's health state. With None, a column named `state` is used if there is one.
    friction_days : float | None
        For the iPCQ only: the friction period in calendar days. An absence then counts only within that period.
    missing_overall : bool
        For the WPAI only. If True, the overall loss of someone who was absent all week is left undefined. If False,
        that loss is 1.
    population_employment : float | dict[str, float] | None
        The employment rate of people of the respondents' age and sex, from 0 to 1: one rate, or one for each state.
        With it, the scores include the permanent loss of those who have left work.
    missing : float | str | list | None
        The codes that stand for a missing answer, such as 99 or "Don't know". A code written as "q1=9" applies to one
        column only. The code "none" says that there are no others, so that unusual answers draw no warning.
    columns : dict[str, str] | None
        The column of each question that has another header, such as {"q1": "In work"}. Give the header, its first
        words, or the column's letter.
    id : str | None
        The column that names each person. Somebody with several rows counts once in each state, with the mean of their
        scores. With None, a column with a usual header, such as `id` or `record_id`, is used. With "none", each row is
        another person.
    yes_no : str | None
        The codes for yes and for no, in that order, such as "1/2". With None, they are 1 and 0. Words are always read.

    Returns
    -------
    Scores
        Each respondent's scores, their means by health state, and the losses to put into an analysis.

    Examples
    --------
    >>> import pandas as pd
    >>> answers = pd.DataFrame(
    ...     [["HS1", "yes", 0, 40, 5, 2], ["HS1", "yes", 20, 20, 5, 4]],  # made up
    ...     columns=["state", "q1", "q2", "q4", "q5", "q6"],
    ... )
    >>> sl.score("wpai", answers).productivity
    {'paid': {'HS1': {'absent': 0.25, 'impaired': 0.5}}}
    """
    rates = _employment_rates(population_employment)
    if friction_days is not None:
        friction_days = number("friction_days", friction_days, zero=False)
    reading = Reading(sheet, _stated_columns(columns, by, id), _codes(missing), None if yes_no is None else str(yes_no))
    options = ScoringOptions(friction_days, missing_overall)
    return Scores(score_table(str(instrument).casefold(), table, reading, options, rates))


def _employment_rates(rates: Any) -> dict[str, float] | float | None:
    if rates is None:
        return None
    if hasattr(rates, "items"):
        return {str(state): number("population_employment", rate, 1, zero=False) for state, rate in rates.items()}
    return number("population_employment", rates, 1, zero=False)


def _codes(missing: Any) -> list[object]:
    if missing is None:
        return []
    if isinstance(missing, Mapping):
        return [f"{column}={code}" for column, code in missing.items()]
    if isinstance(missing, str) or not isinstance(missing, Iterable):
        return [missing]
    return list(missing)


def _stated_columns(columns: Any, by: str | None, id: str | None) -> dict[str, str]:
    """The headers that the user has given, by the name of a question, "state" or "id"."""
    if columns is not None and not isinstance(columns, Mapping):
        raise InputError(Message("scores.not_a_dictionary", example='{"q1": "In work"}'), place="columns")
    stated = {}
    for name, header in [*(columns or {}).items(), ("state", by), ("id", id)]:
        name = str(name).strip().casefold()
        if header is None:
            continue
        if name in stated:
            raise InputError(Message("scores.stated_twice", name=name), place="columns")
        if not str(header).strip():
            raise InputError(Message("scores.not_a_pair", text=f"{name}="), place="columns")
        stated[name] = str(header).strip()
    return stated
