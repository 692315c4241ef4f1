"""The list of features, and the whole report, JSON and warnings that they make together."""

from dataclasses import replace
from datetime import date
from functools import partial
from typing import Any

from societal_lib.core.errors import Note
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.about import subtitle
from societal_lib.features.base_case.feature import BASE_CASE, YEAR_BY_YEAR
from societal_lib.features.budget.feature import BUDGET_IMPACT
from societal_lib.features.calibration.feature import CALIBRATION
from societal_lib.features.checks.confirmed import answered_warnings, open_warnings
from societal_lib.features.checks.feature import CHECKS
from societal_lib.features.dossier.entries import key_in_words
from societal_lib.features.dossier.feature import DOSSIER
from societal_lib.features.expected.feature import EXPECTED
from societal_lib.features.family.feature import CAREGIVERS, GOVERNMENT_VIEW
from societal_lib.features.feature import Part
from societal_lib.features.form.advice import form_warnings, is_a_form
from societal_lib.features.icer.feature import AFFORDABILITY, VALUE_AND_PRICE
from societal_lib.features.uncertainty.feature import UNCERTAINTY
from societal_lib.output.document import Report, Section
from societal_lib.output.language import Language

# In the order of the report. The yearly rows come last, since they would bury the inputs.
FEATURES = (
    BASE_CASE,
    EXPECTED,
    CAREGIVERS,
    VALUE_AND_PRICE,
    BUDGET_IMPACT,
    AFFORDABILITY,
    GOVERNMENT_VIEW,
    CALIBRATION,
    UNCERTAINTY,
    CHECKS,
    DOSSIER,
    YEAR_BY_YEAR,
)

MAIN_PARTS: dict[str, Part] = {name: part for feature in FEATURES for name, part in feature.parts.items()}
APPENDIX: dict[str, Part] = {name: part for feature in FEATURES for name, part in feature.appendix.items()}
PARTS = MAIN_PARTS | APPENDIX


def report(outcome: Outcome, t: Language, detail: bool) -> Report:
    """Every section that has its inputs. Without `detail`, a section that only documents show is left out."""
    parts = PARTS if detail else MAIN_PARTS
    sections: list[Section] = []
    for name, part in parts.items():
        if name == "by_year" and outcome.analysis.confirmed:  # after the inputs, which the yearly rows would bury
            sections += answered_warnings(_notes(outcome), outcome.analysis.confirmed, t)
        sections += [section for section in part(outcome, t) if detail or not section.detail]
    return Report(outcome.analysis.title or _usual_title(outcome, t), t, sections, subtitle(outcome, t))


def dossier(outcome: Outcome, t: Language) -> Report:
    """The document for an assessor. It alone runs the standard scenarios."""
    from societal_lib.features.dossier.chapter import chapter

    t = replace(t, name_of_key=partial(key_in_words, outcome.analysis, t))
    notes = _notes(outcome)
    confirmed = outcome.analysis.confirmed
    findings = open_warnings(notes, confirmed, t)
    sections = chapter(outcome, t, MAIN_PARTS, APPENDIX, findings, answered_warnings(notes, confirmed, t))
    year, month, day = date.today().isoformat().split("-")
    dated = t("chapter.dated", subtitle=subtitle(outcome, t), year=year, month=month, day=day)
    return Report(outcome.analysis.title or _usual_title(outcome, t), t, sections, dated)


def _usual_title(outcome: Outcome, t: Language) -> str:
    if outcome.inputs.guideline.asks_for("payer_base_case"):
        return t("effect.title")
    return t("model.untitled")


def data(outcome: Outcome) -> dict[str, Any]:
    """Every figure, as the JSON holds it."""
    whole: dict[str, Any] = {}
    for feature in FEATURES:
        for some_keys in feature.json:
            _merge(whole, some_keys(outcome))
    return whole


def warnings(outcome: Outcome, t: Language) -> list[str]:
    """Every warning that the analyst has not answered, once."""
    if is_a_form(outcome.analysis):
        return form_warnings(_notes(outcome), outcome.analysis, t)
    return open_warnings(_notes(outcome), outcome.analysis.confirmed, t)


def _notes(outcome: Outcome) -> list[Note]:
    notes: list[Note] = []
    for feature in FEATURES:
        for some_notes in feature.warnings:
            notes += some_notes(outcome)
    return notes


def _merge(into: dict[str, Any], more: dict[str, Any]) -> None:
    for key, value in more.items():
        if isinstance(value, dict) and isinstance(into.get(key), dict):
            _merge(into[key], value)
        else:
            into[key] = value
