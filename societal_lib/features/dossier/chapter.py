"""The dossier: an analysis as a chapter of a submission, for somebody who has never seen its file.

The features' parts are put in their places here. A part that `PLACES` does not name stands after the guideline's
results, or in the annex if its feature calls it an appendix.
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from string import ascii_uppercase

from societal_lib.core.errors import InputError
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.methods import by_method
from societal_lib.features.dossier import standard_scenarios_report
from societal_lib.features.dossier.conformity_report import checklist_blocks, departures_section
from societal_lib.features.dossier.departures import changed_defaults
from societal_lib.features.dossier.limitations import limitations
from societal_lib.features.dossier.listing import input_tables
from societal_lib.features.dossier.methods import methods
from societal_lib.features.dossier.prose import paragraph
from societal_lib.features.dossier.reference_tables import remarks_on_tables
from societal_lib.features.dossier.references import references
from societal_lib.features.dossier.summary import summary
from societal_lib.features.dossier.traits import traits_of
from societal_lib.features.feature import Part
from societal_lib.output.document import Bullets, Paragraph, ReportBlock, ReportTable, Section
from societal_lib.output.language import Language

PLACES = {
    "model": ("expected", "calibration"),
    "loss": ("productivity", "kinds", "other_costs", "figures"),
    "uncertainty": ("scenarios", "one_way", "turning_points", "psa", "acceptability", "threshold_draws"),
    "annex": ("undiscounted",),
    "record": ("traces", "record"),
    # The chapter sets out the first two itself, and the yearly rows are left to the workbook.
    "nowhere": ("departures", "inputs", "by_year"),
}


def chapter(
    outcome: Outcome,
    t: Language,
    parts: Mapping[str, Part],
    appendix: Mapping[str, Part],
    warnings: list[str],
    answered_warnings: list[Section],
) -> list[Section]:
    """All the sections, in order. `t` and the warnings are worded for the assessor."""
    traits = traits_of(outcome)
    placed = _placed(outcome, t, parts, appendix)
    departures = departures_section(outcome, t) if traits.is_under_cfes else changed_defaults(outcome, t)
    scenarios = [standard_scenarios_report.section(outcome, t), *placed["uncertainty"]]
    findings = list(answered_warnings)
    if warnings:
        findings.insert(0, Section(t("chapter.findings"), [Paragraph(t("chapter.findings_lead")), Bullets(warnings)]))

    sections = _part(t("chapter.summary"), summary(outcome, t, len(warnings)))
    sections += _part(t("chapter.methods"), below=[*methods(outcome, t, placed["model"]), departures])
    sections += _part(t("chapter.inputs"), input_tables(outcome, t))
    sections += _results(outcome, t, placed)
    sections += _part(t("chapter.uncertainty"), below=scenarios)
    sections += _part(t("chapter.limitations"), [Bullets(limitations(outcome, t))], findings)
    sections += _part(t("chapter.references"), [Paragraph(work) for work in references(outcome, t)])
    return sections + _annexes(outcome, t, placed)


def _placed(
    outcome: Outcome, t: Language, parts: Mapping[str, Part], appendix: Mapping[str, Part]
) -> dict[str, list[Section]]:
    """The features' sections by their place."""
    place_of = dict.fromkeys(parts, "other") | dict.fromkeys(appendix, "annex")
    for place, names in PLACES.items():
        place_of |= dict.fromkeys(names, place)
    if not outcome.views:  # without ICERs, the table of subgroups holds only the guideline's own measure
        place_of["subgroups"] = "loss"
    if not traits_of(outcome).is_under_cfes:  # the Institute wants them beside the discounted results
        place_of["undiscounted"] = "other"
    if traits_of(outcome).has_loss and any(isinstance(valued, InputError) for valued in by_method(outcome).values()):
        place_of["methods"] = "nowhere"  # one method is no comparison

    placed: dict[str, list[Section]] = {place: [] for place in (*PLACES, "other")}
    for name, part in {**parts, **appendix}.items():
        if place_of[name] != "nowhere":
            placed[place_of[name]] += part(outcome, t)
    return placed


def _results(outcome: Outcome, t: Language, placed: Mapping[str, list[Section]]) -> list[Section]:
    """Under ČFES the guideline's tables stand alone, and everything else is marked as going beyond them."""
    traits = traits_of(outcome)
    if not traits.is_societal_analysis:
        return _part(t("chapter.results"), below=placed["other"] + placed["loss"])
    lead = paragraph(t("chapter.results_lead"), t("chapter.increment") if outcome.interventions else "")
    beyond = paragraph(t("chapter.beyond_lead"), t("chapter.beyond_ratio") if traits.has_societal_ratio else "")
    sections = _part(t("chapter.guideline_results"), [lead], placed["loss"])
    return sections + _part(t("chapter.beyond"), [beyond], placed["other"])


def _annexes(outcome: Outcome, t: Language, placed: Mapping[str, list[Section]]) -> list[Section]:
    traits = traits_of(outcome)
    record = [remarks_on_tables(outcome, t), *placed["record"]]
    if traits.is_under_cfes:
        changes = changed_defaults(outcome, t)
        if any(isinstance(block, ReportTable) for block in changes.blocks):
            record.insert(0, changes)
    annexes = []
    if traits.is_societal_analysis:
        annexes.append(_part(t("chapter.checklist"), checklist_blocks(outcome, t)))
    if placed["annex"]:
        annexes.append(_part(t("chapter.more_tables"), below=placed["annex"]))
    annexes.append(_part(t("chapter.record"), below=record))

    sections = []
    for letter, (heading, *rest) in zip(ascii_uppercase, annexes, strict=False):
        title = t("chapter.annex", letter=letter, title=heading.title)
        sections += [replace(heading, title=title, starts_page=letter == "A"), *rest]
    return sections


def _part(title: str, blocks: Sequence[ReportBlock] = (), below: Iterable[Section] = ()) -> list[Section]:
    """A main heading with its own blocks, and those of the sections below it that have any."""
    sections = [Section(title, _with_content(blocks))]
    for section in below:
        content = _with_content(section.blocks)
        if content:
            sections.append(Section(section.title, content, level=2))
    return sections


def _with_content(blocks: Sequence[ReportBlock]) -> list[ReportBlock]:
    return [block for block in blocks if not isinstance(block, Paragraph) or block.text]
