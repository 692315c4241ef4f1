"""Fitting parameters to what has been observed."""

from collections.abc import Mapping, Sequence
from typing import Any

from societal_lib.api.displayed import Displayed
from societal_lib.core.errors import InputError, Message
from societal_lib.engine.outcome import Outcome
from societal_lib.features.calibration import report
from societal_lib.features.calibration.fit import Fit, fit, with_values
from societal_lib.output.document import ReportBlock, printable
from societal_lib.output.language import Language
from societal_lib.schema.access import as_given, placing_errors
from societal_lib.schema.analysis import Analysis


class Calibration(Displayed):
    """The outcome of a calibration, which `calibrate` returns.

    When it is displayed, it shows the fit, the search and the rule that stopped the search.

    Attributes
    ----------
    values : dict[str, float]
        The fitted value of each parameter.
    analysis : Analysis
        A copy of the analysis that has the fitted values, and is not calibrated again when it is run.

    Examples
    --------
    >>> analysis = sl.example("darth-time-independent")
    >>> targets = {"Deaths": {"states": "D", "at": "30 years", "value": "25%"}}
    >>> fit = sl.calibrate(analysis, {"r_death": (0, 0.01)}, targets)
    >>> list(fit.values)
    ['r_death']
    """

    def __init__(self, fitted: Fit, analysis: Analysis) -> None:
        self._fit = fitted
        self.values = dict(fitted.values)
        self.analysis = analysis

    def warnings(self, lang: str | None = None) -> list[str]:
        """List the reasons not to trust the fit, such as a missed target or a value on its bound.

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
        >>> analysis = sl.example("darth-time-independent")
        >>> targets = {"Deaths": {"states": "D", "at": "30 years", "value": "25%"}}
        >>> fit = sl.calibrate(analysis, {"r_death": (0, 0.01)}, targets)
        >>> fit.warnings()
        []
        """
        return self._warnings(self._language(lang))

    def to_dict(self, lang: str | None = None) -> dict[str, Any]:
        """Give every number of the calibration, unrounded.

        Parameters
        ----------
        lang : str | None
            The language of the warnings, "cs" or "en". With None, the current language is used.

        Returns
        -------
        dict
            The fitted parameters, the targets, the fit and the warnings.

        Examples
        --------
        >>> analysis = sl.example("darth-time-independent")
        >>> targets = {"Deaths": {"states": "D", "at": "30 years", "value": "25%"}}
        >>> fit = sl.calibrate(analysis, {"r_death": (0, 0.01)}, targets)
        >>> fit.to_dict()["warnings"]
        []
        """
        return report.keys(self._fit) | {"warnings": self.warnings(lang)}

    def _overview(self, t: Language) -> list[ReportBlock]:
        return report.blocks(self._fit, t)

    def _warnings(self, t: Language) -> list[str]:
        return [printable(t.note(note)) for note in self._fit.notes()]


def calibrate(
    analysis: Analysis,
    parameters: Mapping[str, Any] | Sequence[str] | None = None,
    targets: Mapping[str, Mapping[str, Any]] | None = None,
) -> Calibration:
    """Fit parameters to observed targets by least squares.

    Parameters
    ----------
    analysis : Analysis
        The analysis whose parameters are fitted. It stays as it is.
    parameters : dict | list[str] | None
        The name of each parameter to fit, with its lowest and highest value. With a list of names alone, each
        parameter's own range applies. With None, the parameters come from the key `calibration` of the analysis.
    targets : dict | None
        The targets by name. Each has an observed `value`, which is either the share of the cohort in some `states` `at`
        a time, or the total of a `measure`. It may also have a standard error `se` and a `strategy`. With None, the
        targets come from the key `calibration`.

    Returns
    -------
    Calibration
        The fitted values, and a copy of the analysis that uses them.

    Examples
    --------
    >>> analysis = sl.example("darth-time-independent")
    >>> targets = {"Deaths": {"states": "D", "at": "30 years", "value": "25%"}}
    >>> fit = sl.calibrate(analysis, {"r_death": (0, 0.01)}, targets)
    >>> print(sl.run(fit.analysis).trace("SoC").loc[30, "D"].round(6))
    0.25
    """
    if not isinstance(analysis, Analysis):
        raise InputError(Message("api.calibrate_takes_analysis"))
    uncalibrated = analysis.replace(calibration=None)
    changes: dict[str, Any] = {}
    if parameters is not None:
        changes["parameters"] = parameters
    if targets is not None:
        changes["targets"] = targets
    if changes:
        written = as_given(analysis).get("calibration") or {}
        analysis = uncalibrated.replace(calibration={**written, **changes})
    if analysis.calibration is None:
        raise InputError(Message("api.nothing_to_calibrate"))
    with placing_errors(analysis):
        fitted = fit(Outcome(analysis), analysis.calibration)
        return Calibration(fitted, with_values(uncalibrated, fitted.values))
