"""What every kind of result can do: show itself in a notebook, print itself, and save itself as a document."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from societal_lib.api.displayed import Displayed
from societal_lib.core.errors import InputError, Message
from societal_lib.output.display import Shown
from societal_lib.output.document import Bullets, Figure, Paragraph, Report, ReportBlock, Section
from societal_lib.output.files import check_targets, write_all
from societal_lib.output.language import Language, current_language

if TYPE_CHECKING:
    import matplotlib.figure

SUFFIXES = (".html", ".docx", ".xlsx")


def check_outputs(paths: Iterable[Path], inputs: Iterable[Path], has_draws: bool = False) -> None:
    """Refuse a file that could not be written."""
    paths = list(paths)
    check_targets(paths, inputs)
    for path in paths:
        if _is_for_draws(path):
            if not has_draws:
                raise InputError(Message("api.csv_without_draws"), place=str(path))
        elif path.suffix.lower() not in SUFFIXES:
            raise InputError(Message("api.report_suffix"), place=str(path))


def _is_for_draws(path: Path) -> bool:
    return path.suffix.lower() == ".csv"


def _without_figures(blocks: Iterable[ReportBlock]) -> list[ReportBlock]:
    return [block for block in blocks if not isinstance(block, Figure)]


def _rendered(report: Report, suffix: str) -> bytes:
    if suffix == ".html":
        from societal_lib.output.html import page

        return page(report).encode()
    from societal_lib.output.word import document

    return document(report)


class Presentable(Displayed):
    """A subclass supplies its report, JSON keys, warnings and workbook."""

    _currency: str
    _files: list[Path]  # the inputs, which are never written over
    _parts: Collection[str]

    @abstractmethod
    def _sections(self, part: str, t: Language) -> list[Section]: ...

    @abstractmethod
    def _report(self, t: Language, detail: bool) -> Report: ...

    @abstractmethod
    def _data(self) -> dict[str, Any]: ...

    @abstractmethod
    def _workbook(self, report: Report) -> bytes: ...

    def _draws_csv(self) -> bytes | None:
        """The file of the draws, if this result has one."""
        return None

    def _language(self, lang: str | None = None) -> Language:
        return Language(lang or current_language(), self._currency)

    def warnings(self, lang: str | None = None) -> list[str]:
        """List what you should know before you use the result.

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
        >>> analysis = sl.example("worked-example").replace(cohort={"male_share": None})
        >>> sl.run(analysis).warnings()
        ['`cohort.male_share` is not given, so half the cohort is taken to be men. ...']

        >>> free = sl.example("rotavirus").replace(programme={"price": 0})
        >>> sl.social_accounts(free).warnings()
        ['The programme costs nothing, so it has no return on investment, ...']
        """
        return self._warnings(self._language(lang))

    def to_dict(self, lang: str | None = None) -> dict[str, Any]:
        """Give every number of the result, unrounded.

        Parameters
        ----------
        lang : str | None
            The language of the warnings, "cs" or "en". With None, the current language is used.

        Returns
        -------
        dict
            Nested dictionaries with the same keys as the command prints with `--json`.

        Examples
        --------
        >>> numbers = sl.run(sl.example("worked-example")).to_dict()
        >>> round(numbers["increments"]["Intervention"]["productivity"]["cost"]["total"])
        -2179451

        >>> numbers = sl.social_accounts(sl.example("rotavirus")).to_dict()
        >>> round(numbers["programme_cost"])
        19194400
        """
        return self._data() | {"warnings": self.warnings(lang)}

    def text(self, lang: str | None = None) -> str:
        """Give the tables and their interpretation as plain text.

        Parameters
        ----------
        lang : str | None
            The language, "cs" or "en". With None, the current language is used.

        Returns
        -------
        str
            The report as the command prints it.

        Examples
        --------
        >>> print(sl.run(sl.example("reseny-priklad")).text("cs"))
        Řešený příklad
        ...

        >>> text = sl.social_accounts(sl.example("rotavirus")).text()
        >>> "Who ends up ahead" in text
        True
        """
        from societal_lib.output.terminal import text

        return text(self._report(self._language(lang), detail=False))

    def show(self, *parts: str) -> Shown:
        """Give the tables and the text of chosen parts of the report.

        Parameters
        ----------
        *parts : str
            The names of one or more parts. A part is refused if the analysis lacks its inputs.

            A `Result` has these parts:
            - `traces`: the files and cells from which traces were read.
            - `productivity`: the guideline's tables of productivity loss, with their interpretation.
            - `kinds`: the paid work lost to illness, by kind of loss.
            - `hours`: the productivity loss in hours.
            - `methods`: human capital beside friction cost.
            - `other_costs`: other costs outside health care.
            - `cost_effectiveness`: costs, health outcomes and ICERs.
            - `frontier`: the efficiency frontier of several strategies.
            - `undiscounted`: costs and health outcomes without discounting.
            - `subgroups`: the results of each subgroup.
            - `expected`: the totals of your own model beside those of the analysis.
            - `caregivers`: caregivers' QALYs, and society's ICER without and with them.
            - `government`: transfers, and the government's ICER, frontier and budget impact.
            - `by_year`: the results in each year.
            - `ratios`: the cost of each outcome, such as a QALY or an evLY.
            - `treatment_costs`: the costs of treatment apart from other health care.
            - `time_use`: predicted time use and consumption; beside direct data, as a scenario.
            - `co_base_case`: whether the societal perspective is a co-base case.
            - `impact_inventory`: the impacts that each perspective includes.
            - `shortfall`: the health that patients lose against the general population.
            - `drug_prices`: each drug's price and mark-up.
            - `threshold_prices`: the prices at which the ICER equals each threshold.
            - `price_benchmark`: the health benefit price benchmark.
            - `without_other_care`: the scenario that keeps only the treatments' own costs.
            - `offsets`: the scenarios with shared and with capped savings.
            - `benefit_duration`: how long the benefit must last to meet each threshold.
            - `outcome_payment`: the effect of a refund when the treatment fails.
            - `scenario_prices`: ICERs and threshold prices in each scenario.
            - `threshold_draws`: the share of draws that are cost-effective at each threshold.
            - `budget_impact`: the budget impact from market shares.
            - `potential_budget_impact`: the Institute's potential budget impact, and its alert.
            - `calibration`: the fitted parameters and their targets.
            - `one_way`: the one-way sensitivity analysis.
            - `turning_points`: the values at which the decision changes.
            - `scenarios`: the results of each scenario.
            - `psa`: means and intervals across the draws.
            - `psa_detail`: the same for each component.
            - `acceptability`: how certain the decision is, and the value of perfect information.
            - `figures`: figures of the cohort and of the loss. It has no tables, so use `figure`.
            - `departures`: where the analysis departs from the guideline, and from the defaults.
            - `inputs`: every input with its source.
            - `record`: the library's version and the hash of the inputs.

            A `SamResult` has these parts:
            - `positions`: what each agent gains or loses.
            - `income`: the savings and the return under each income method.
            - `matrix`: the matrices without and with the programme, and their difference.
            - `summary`: the change in each payment.
            - `one_way`: the one-way sensitivity analysis.
            - `psa`: the returns and net positions across the draws.
            - `inputs`: the inputs of the base case.

        Returns
        -------
        Shown
            The tables and the text in the current language. Pass them to `nb.display` or to `print`.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> nb.display(result.show("hours"))
        Productivity loss per patient, in patient-hours
        ...

        >>> accounts = sl.social_accounts(sl.example("rotavirus"))
        >>> tables = accounts.show("income", "positions")
        """
        blocks: list[ReportBlock] = []
        for part in parts:
            blocks += _without_figures(self._blocks(part))
        return Shown(blocks, self._language())

    def figure(self, part: str, number: int = 0) -> matplotlib.figure.Figure:
        """Draw a figure from a part of the report.

        Parameters
        ----------
        part : str
            The name of a part that has figures.

            A `Result` has figures in these parts:
            - `figures`: the cohort by state, then the loss by year, then the loss by source.
            - `frontier`: each strategy's cost and effect, with the efficiency frontier.
            - `government`: the same frontier from the government's perspective.
            - `shortfall`: the shortfall beside that of other conditions.
            - `budget_impact`: the budget impact in each year.
            - `potential_budget_impact`: the cumulative net cost of a treated patient.
            - `one_way`: a tornado diagram for each result.
            - `psa`: a histogram of the productivity loss across the draws.
            - `acceptability`: the cost-effectiveness plane, then the acceptability curves, then the value of perfect
              information.

            A `SamResult` has figures in these parts:
            - `positions`: each agent's net position, with the payments behind it.
            - `one_way`: a tornado diagram for each method.
            - `psa`: the return under each method across the draws.
        number : int
            Which of the part's figures to draw, counted from 0.

        Returns
        -------
        matplotlib.figure.Figure
            The figure. Show it with `nb.display`, or save it with its method `savefig`.

        Examples
        --------
        >>> result = sl.run(sl.example("darth-time-independent"))
        >>> result.figure("frontier").savefig("frontier.png")

        >>> accounts = sl.social_accounts(sl.example("rotavirus"))
        >>> accounts.figure("positions").savefig("positions.png")
        """
        figures = [block for block in self._blocks(part) if isinstance(block, Figure)]
        if not 0 <= number < len(figures):
            raise InputError(Message("api.no_figure", part=part, count=len(figures), number=number))
        return figures[number].draw()

    def _blocks(self, part: str) -> list[ReportBlock]:
        if part not in self._parts:
            raise InputError(Message("api.no_part", part=part, parts=list(self._parts)))
        sections = self._sections(part, self._language())
        if not sections:
            raise InputError(Message("api.part_lacks_inputs", part=part))
        blocks: list[ReportBlock] = []
        for section in sections:
            blocks += section.blocks
        return blocks

    def save(self, *paths: str | PathLike[str], lang: str | None = None) -> None:
        """Write the report to files. If any of the files cannot be written, none of them is changed.

        Parameters
        ----------
        *paths : str | Path
            One or more files. The ending chooses the format: .docx for Word, .xlsx for Excel, or .html for a web page.
            An earlier report is overwritten, but an input of the analysis never is.

            A `Result` with draws can also be saved as .csv. That file gets the draws, one in each row, with every
            parameter and each strategy's totals.
        lang : str | None
            The language, "cs" or "en". With None, the current language is used.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> result.save("dossier.docx", "dossier.xlsx", lang="cs")

        >>> accounts = sl.social_accounts(sl.example("rotavirus"))
        >>> accounts.save("rotavirus.docx", "rotavirus.xlsx")
        """
        t = self._language(lang)
        targets = [Path(path) for path in paths]
        draws = self._draws_csv() if any(map(_is_for_draws, targets)) else None
        check_outputs(targets, self._files, has_draws=draws is not None)
        contents = {path: draws for path in targets if draws and _is_for_draws(path)}
        documents = [path for path in targets if path.suffix.lower() in (".docx", ".html")]
        if documents:
            report = self._document(t)
            contents |= {path: _rendered(report, path.suffix.lower()) for path in documents}
        for path in targets:
            if path not in contents:
                contents[path] = self._workbook(self._whole_report(t))
        write_all(contents, self._files)

    def _whole_report(self, t: Language) -> Report:
        """The report in full detail, with the warnings first."""
        report = self._report(t, detail=True)
        warnings = self._warnings(t)
        if warnings:
            opening = Section(t("model.warnings"), [Bullets(warnings)])
            report = replace(report, sections=[opening, *report.sections])
        return report

    def _document(self, t: Language) -> Report:
        """What Word and a web page show."""
        return self._whole_report(t)

    def _overview(self, t: Language) -> list[ReportBlock]:
        report = self._report(t, detail=False)
        blocks: list[ReportBlock] = [Paragraph(report.subtitle, "note")]
        for section in report.sections:
            blocks += _without_figures(section.blocks)
        return blocks
