"""The block `confirmed`, in which the analyst answers a warning about something that is meant, and gives the reason.

It is apart from `sources`, since an input with a source can still be mistyped.
"""

import re
from collections.abc import Iterable, Mapping

from societal_lib.core.errors import Note
from societal_lib.output.document import ReportRow, ReportTable, Section, printable
from societal_lib.output.language import Language
from societal_lib.readers.yaml_file import as_yaml

# The warnings that are always answered by writing the input more plainly. Every other one can be confirmed.
_MENDED_BY_WRITING = (
    *("negative_loss", "bare_shares", "no_male_share", "value_not_uprated", "no_disability", "paid_left_out"),
    *("dot_for_thousands", "few_draws", "price_mixed", "idle_friction"),
)
# A warning that offers a line of its own needs no other answer, unless it is about an input, or is one of these.
# Their line changes the result, or belongs to an error that they quote, and so cannot say that all is as meant.
_MAY_BE_MEANT = (
    *("shortfall_horizon", "trace_corrected", "trace_time_unit", "other_interval", "curves_outlive"),
    *("negative_death_young", "expected.differs", "one_way_breaks", "time_use_cannot_run"),
)
_LINE = re.compile(r"`[^`\s][^`]*: [^`]+`")


def name_to_confirm(note: Note) -> str | None:
    """The key under `confirmed` that answers a warning: that of its input, or else the warning's own name."""
    if note.code == "in_scenario":
        return name_to_confirm(note.values["note"])
    if note.code in _MENDED_BY_WRITING:
        return None
    if isinstance(note.values.get("key"), str):
        return str(note.values["key"])
    subject = note.values.get("name") or note.values.get("parameter")
    return f"{note.code}.{subject}" if isinstance(subject, str) else note.code


def open_warnings(notes: Iterable[Note], confirmed: Mapping[str, str], t: Language) -> list[str]:
    """Each warning that is not answered yet, once, with the line that would confirm it."""
    worded = []
    for note in notes:
        name = name_to_confirm(note)
        if name is not None and confirmed.get(name, "").strip():
            continue
        words = t.note(note)
        if name is not None and not t.for_assessor and not _offers_its_own_answer(note, t):
            words = t("confirmed.offer", warning=words, name=as_yaml(name))
        worded.append(words)
    return list(dict.fromkeys(printable(words) for words in worded))


def _offers_its_own_answer(note: Note, t: Language) -> bool:
    if note.code == "in_scenario":
        return _offers_its_own_answer(note.values["note"], t)
    if "key" in note.values or note.code in _MAY_BE_MEANT:
        return False
    quoted = re.findall(r"`[^`]*`", t.note(note))
    return any(_LINE.fullmatch(text) for text in quoted)


def answered_warnings(notes: Iterable[Note], confirmed: Mapping[str, str], t: Language) -> list[Section]:
    """For the assessor: each warning that the analyst has confirmed, with the reason."""
    reasons = {}
    for note in notes:
        reason = confirmed.get(name_to_confirm(note) or "", "")
        if reason.strip():
            reasons[printable(t.note(note))] = reason
    if not reasons:
        return []
    rows = [ReportRow([warning, reason]) for warning, reason in reasons.items()]
    table = ReportTable(t("confirmed.caption"), [t("confirmed.warning"), t("confirmed.reason")], rows, text_columns=2)
    return [Section(t("confirmed.title"), [table], detail=True)]
