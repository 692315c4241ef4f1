"""A scored questionnaire as tables, and its losses as lines of an analysis file."""

import textwrap

from societal_lib.features.questionnaires.means import Mean
from societal_lib.features.questionnaires.scoring import EVERYONE, Survey
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable
from societal_lib.output.language import DASH, Language
from societal_lib.readers.yaml_file import as_yaml

_NAMES = {"wpai": "WPAI", "ipcq": "iPCQ", "hpq": "HPQ"}
_SHARES = ("employed", "absenteeism", "presenteeism", "overall", "activity")


def blocks(survey: Survey, t: Language) -> list[ReportBlock]:
    """The means by health state, the counts of empty answers, and what was recognised in the table."""
    rows = []
    blank = []
    for name, state in survey.states.items():
        title = name if "state" in survey.labels else t("scores.everyone")
        rows.append(ReportRow([title, "", "", t.number(state.people), ""], "total"))
        rows.append(_row("employed", state.employed, state.people - state.employed.n, t))
        rows += [_row(score, mean, state.missing[score], t) for score, mean in state.means.items()]
        counts = [f"{column}:\u00a0{t.number(count)}" for column, count in state.blank.items() if count]
        blank.append(f"{title} – {', '.join(counts) or t('scores.none')}")
    header = [t(f"scores.header.{column}") for column in ("score", "mean", "interval", "n", "missing")]
    caption = t("scores.caption", instrument=_NAMES[survey.instrument])
    remarks = [t("scores.blank", counts="; ".join(blank) or DASH), *_how_read(survey, t)]
    return [ReportTable(caption, header, rows, t("scores.note")), Paragraph(" ".join(remarks), "note")]


def _how_read(survey: Survey, t: Language) -> list[str]:
    how_read = survey.how_read
    remarks = []
    if how_read.codes:
        remarks.append(t("scores.read.codes", count=how_read.codes))
    if how_read.people < len(survey.rows):
        remarks.append(t("scores.read.visits", rows=len(survey.rows), people=how_read.people))
    if how_read.extra_rows:
        remarks.append(t("scores.read.extra_rows", rows=[str(row) for row in how_read.extra_rows]))
    if how_read.previews:
        remarks.append(t("scores.read.previews", rows=[str(row) for row in how_read.previews]))
    columns = []
    for name, header in how_read.headers.items():
        columns.append(t("scores.read.column", name=name, header=textwrap.shorten(header, 40, placeholder="…")))
    if columns:
        remarks.append(t("scores.read.columns", columns=columns))
    return remarks


def _row(score: str, mean: Mean, missing: int, t: Language) -> ReportRow:
    interval = DASH
    if mean.n > 1:
        interval = t("scores.interval", low=_written(score, mean.low, t), high=_written(score, mean.high, t))
    cells = [t(f"scores.name.{score}"), _written(score, mean.mean, t), interval, t.number(mean.n), t.number(missing)]
    return ReportRow(cells, "sub")


def _written(score: str, value: float, t: Language) -> str:
    if score in _SHARES:
        return t.percent(value, 1)
    return t.number(value, 2 if score == "relative_presenteeism" else 1)


def yaml_block(survey: Survey, t: Language) -> str:
    """Lines to paste into an analysis file; none where no state has a loss to give."""
    block = survey.productivity()
    if not block:
        return ""
    lines = [f"# {t('scores.paste')}"]
    if "state" not in survey.labels:
        lines.append(f"# {t('scores.rename', name=EVERYONE)}")
    lines.append("productivity:")
    for kind, states in block.items():
        comment = f"  # {t('scores.hours_a_week')}" if kind == "unpaid" else ""
        lines.append(f"  {kind}:{comment}")
        for state, loss in states.items():
            if isinstance(loss, dict):
                value = "{" + ", ".join(f"{name}: {round(100 * share, 4):g}%" for name, share in loss.items()) + "}"
            else:
                value = f"{round(loss, 4):g}"
            lines.append(f"    {as_yaml(state)}: {value}")
    return "\n".join(lines) + "\n"
