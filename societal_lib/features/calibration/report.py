"""A calibration: its targets and their sources, the measure of fit, the search, and why it stopped."""

from typing import Any

from societal_lib.core.decision.fitting import MAX_STEPS, TOLERANCE
from societal_lib.core.errors import Note
from societal_lib.engine.outcome import Outcome
from societal_lib.features.calibration.fit import Fit, calibration
from societal_lib.features.uncertainty.spread import rounded
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language


def section(outcome: Outcome, t: Language) -> list[Section]:
    fit = calibration(outcome)
    if fit is None:
        return []
    use = Paragraph(t("calibration.used" if fit.block.use else "calibration.not_used"))
    return [Section(t("calibration.title"), [use, *blocks(fit, t)])]


def blocks(fit: Fit, t: Language) -> list[ReportBlock]:
    """The parameters, the targets, how good the fit is, and how it was found."""
    stop = t(f"calibration.stop.{fit.search.stop}")
    return [
        _parameters(fit, t),
        _targets(fit, t),
        Paragraph(t(f"calibration.metric.{fit.metric}", fit=fit.search.sum_of_squares)),
        Paragraph(t("calibration.search", starts=fit.search.starts, steps=MAX_STEPS, stop=stop)),
    ]


def _parameters(fit: Fit, t: Language) -> ReportTable:
    rows = []
    for name, search_range in fit.ranges.items():
        cells = [rounded(t, value) for value in search_range]
        rows.append(ReportRow([name, *cells, rounded(t, fit.values[name], 6)]))
    header = [t("spread.parameter"), t("calibration.given"), t("spread.low"), t("spread.high"), t("calibration.fitted")]
    return ReportTable(t("calibration.parameters"), header, rows)


def _targets(fit: Fit, t: Language) -> ReportTable:
    rows = []
    for name, target in fit.block.targets.items():
        cells = [name, target.source or t("calibration.no_source")]
        for figure in (target.value, target.se, fit.before[name], fit.after[name]):
            if figure is None:
                cells.append(t.number(None))
            elif target.states:
                cells.append(t.percent(figure, 2))
            else:
                cells.append(rounded(t, figure))
        rows.append(ReportRow(cells))
    header = [t(f"calibration.{column}") for column in ("target", "source", "observed", "se", "before", "after")]
    return ReportTable(t("calibration.targets"), header, rows, text_columns=2)


def keys(fit: Fit) -> dict[str, Any]:
    """A fit as the JSON holds it."""
    parameters = {}
    for name, search_range in fit.ranges.items():
        parameters[name] = search_range._asdict() | {"value": fit.values[name]}
    targets = {}
    for name, target in fit.block.targets.items():
        targets[name] = {
            "value": target.value,
            "se": target.se,
            "source": target.source,
            "before": fit.before[name],
            "after": fit.after[name],
        }
    return {
        "parameters": parameters,
        "targets": targets,
        "metric": fit.metric,
        "sum_of_squares": fit.search.sum_of_squares,
        "stop": fit.search.stop,
        "tolerance": TOLERANCE,
        "runs": fit.search.runs,
    }


def data(outcome: Outcome) -> dict[str, Any]:
    fit = calibration(outcome)
    return {"calibration": {"used": fit.block.use} | keys(fit)} if fit else {}


def notes(outcome: Outcome) -> list[Note]:
    fit = calibration(outcome)
    return fit.notes() if fit else []
