"""The result of an analysis."""

from __future__ import annotations

from copy import deepcopy
from typing import Any

from societal_lib.api.frames import Frames
from societal_lib.api.names import check_names
from societal_lib.api.presentation import Presentable
from societal_lib.core.errors import InputError, Message, suggest
from societal_lib.engine.outcome import Outcome
from societal_lib.features import assemble
from societal_lib.features.uncertainty.draws_file import draws_csv
from societal_lib.features.uncertainty.scenarios import scenarios
from societal_lib.output.document import Report, Section
from societal_lib.output.language import Language
from societal_lib.schema.analysis import Analysis


class Result(Frames, Presentable):
    """The result of an analysis, which `run` returns.

    Amounts are per patient and discounted unless you ask otherwise, and money is in the currency of the analysis. A
    result has those of the following measures for which the analysis gives the inputs:
    - `life_years`: years alive.
    - `qalys`: quality-adjusted life-years.
    - `caregiver_qalys`: the QALYs of the patient's caregivers. They are a loss, and so negative.
    - `societal_qalys`: the patient's and the caregivers' QALYs together. `societal_evlys` has evLYs for the patient.
    - `evlys`: equal-value life-years.
    - `events`: the number of events, such as stays in hospital.
    - `cost`: health care costs.
    - `other_cost`: costs outside health care, apart from productivity.
    - `productivity_hours`: the productivity loss in hours.
    - `productivity_years`: the productivity loss in patient-years.
    - `productivity_cost`: the productivity loss in money.
    - `productivity_society`: the productivity loss in money, for all patients together.
    - `time_use`: added consumption less the gains from predicted time use, against the comparator.
    - `societal_cost`: health care costs, other costs and the productivity loss (or time use) together.
    - `transfers`: pensions and benefits, which are no cost to society.
    - `government_cost`: health care costs and transfers together.

    A measure is divided into components. A component is a category of cost, a kind of event, or a source of
    productivity loss. The sources are `illness`, `premature_death`, `unpaid`, `unpaid_premature_death` and
    `caregiver`, and `illness` is divided further into `permanent`, `absent` and `impaired`. Of `caregiver`, the paid
    work that caregivers lose is also given apart, as `caregiver_paid`.

    Examples
    --------
    >>> result = sl.run(sl.example("worked-example"))
    >>> round(result.total("productivity_cost", "Comparator"))
    8556242
    """

    _parts = assemble.PARTS

    def __init__(self, outcome: Outcome) -> None:
        self._outcome = outcome
        self._currency = outcome.inputs.currency
        self._figures = assemble.data(outcome)  # now, so that `run` is where bad input is refused
        self._files = outcome.files

    @property
    def analysis(self) -> Analysis:
        """The analysis that was run.

        Returns
        -------
        Analysis
            The inputs, which you can vary with `replace` and run again.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> result.analysis.states
        ['HS1', 'HS2', 'Death']
        """
        return self._outcome.analysis

    def total(
        self,
        measure: str,
        strategy: str,
        *,
        component: str | None = None,
        state: str | None = None,
        discounted: bool = True,
    ) -> float:
        """Give one strategy's total of a measure over the horizon.

        Parameters
        ----------
        measure : str
            One of the measures listed under `Result`, such as "qalys" or "productivity_cost".
        strategy : str
            The name of the strategy.
        component : str | None
            The one component to count, such as "premature_death". With None, all components count.
        state : str | None
            The one health state to count. With None, all states count. The loss from premature death belongs to no
            state, so ask for it by `component`.
        discounted : bool
            Whether to discount at the rates of the analysis.

        Returns
        -------
        float
            The total in the unit of the measure. It is per patient, except for `productivity_society`.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> round(result.total("productivity_cost", "Comparator", component="premature_death"))
        5105661
        >>> round(result.total("productivity_hours", "Comparator", state="HS2"))
        8706
        """
        check_names(self._outcome, measure, strategy, component, state)
        return self._outcome.total(measure, strategy, component, state, discounted)

    def increment(
        self,
        measure: str,
        strategy: str | None = None,
        *,
        component: str | None = None,
        state: str | None = None,
        discounted: bool = True,
    ) -> float:
        """Give a strategy's total minus the comparator's total.

        Parameters
        ----------
        measure : str
            One of the measures listed under `Result`, such as "qalys" or "productivity_cost".
        strategy : str | None
            The name of the strategy. You may leave it out if there is only one strategy besides the comparator.
        component : str | None
            The one component to count, such as "premature_death". With None, all components count.
        state : str | None
            The one health state to count. With None, all states count. The loss from premature death belongs to no
            state, so ask for it by `component`.
        discounted : bool
            Whether to discount at the rates of the analysis.

        Returns
        -------
        float
            The increment in the unit of the measure. A negative increment of a cost or a loss is a saving.

        Examples
        --------
        >>> result = sl.run(sl.example("worked-example"))
        >>> round(result.increment("productivity_years"), 2)
        -3.47
        """
        if strategy is None:
            interventions = self._outcome.interventions
            if len(interventions) != 1:
                raise InputError(Message("api.name_the_strategy", hint=suggest("", interventions)))
            strategy = interventions[0]
        check_names(self._outcome, measure, strategy, component, state)
        return self._outcome.increment(measure, strategy, component, state, discounted)

    def scenario(self, name: str) -> Result:
        """Give the whole result of one scenario.

        Parameters
        ----------
        name : str
            The name that the scenario has under the key `scenarios` of the analysis.

        Returns
        -------
        Result
            The result of the analysis with the scenario's changes.

        Examples
        --------
        >>> friction = {"productivity": {"method": "fca"}}
        >>> analysis = sl.example("worked-example").replace(scenarios={"Friction": friction})
        >>> round(sl.run(analysis).scenario("Friction").increment("productivity_cost"))
        -25284
        """
        outcomes = scenarios(self._outcome)
        if name not in outcomes:
            raise InputError(Message("api.no_scenario", name=name, hint=suggest(name, outcomes)))
        result = Result(outcomes[name])
        result._files = [*result._files, *self._files]
        return result

    def _sections(self, part: str, t: Language) -> list[Section]:
        return assemble.PARTS[part](self._outcome, t)

    def _report(self, t: Language, detail: bool) -> Report:
        return assemble.report(self._outcome, t, detail)

    def _document(self, t: Language) -> Report:
        return assemble.dossier(self._outcome, t)

    def _data(self) -> dict[str, Any]:
        return deepcopy(self._figures)

    def _warnings(self, t: Language) -> list[str]:
        return assemble.warnings(self._outcome, t)

    def _draws_csv(self) -> bytes | None:
        return None if self._outcome.psa is None else draws_csv(self._outcome)

    def _workbook(self, report: Report) -> bytes:
        from societal_lib.features.workbook.building import workbook

        return workbook(self._outcome, report)
