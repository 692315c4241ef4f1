"""How the productivity loss is measured, valued and added up, in prose and formulas."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.productivity import illness_kinds
from societal_lib.features.dossier.formulas import Formulas
from societal_lib.features.dossier.prose import paragraph
from societal_lib.features.dossier.traits import Traits, traits_of
from societal_lib.output.document import Paragraph, ReportBlock, Section
from societal_lib.output.language import Language


def loss_methods(outcome: Outcome, t: Language, formulas: Formulas) -> list[Section]:
    """From the work of the general population to the value of an hour."""
    traits = traits_of(outcome)
    if not traits.has_loss:
        return []
    patients = _work_in_population(traits, t, formulas)
    patients += _friction_cost(t, formulas) if traits.method == "fca" else _human_capital(traits, t, formulas)
    if any("paid" in arm.start_hours or arm.move_hours["paid"] for arm in traits.arms):
        patients.append(Paragraph(t("methods.loss.one_off")))
    return [
        Section(t("methods.loss.title"), patients),
        Section(t("methods.unpaid.title"), _unpaid_work(traits, t, formulas)),
        Section(t("methods.care.title"), _care(traits, t, formulas)),
        Section(t("methods.value.title"), _valuation(traits, t, formulas)),
    ]


def _work_in_population(traits: Traits, t: Language, formulas: Formulas) -> list[ReportBlock]:
    blocks: list[ReportBlock] = []
    if any(inputs.productivity.hours_per_year is None for inputs in traits.inputs):
        blocks += [Paragraph(t("methods.loss.by_age")), formulas("paid_hours")]
    stated = ""
    if traits.states("hours_per_year"):
        stated = t("methods.loss.flat_hours" if traits.has_flat_hours else "methods.loss.stated_hours")
    return [*blocks, paragraph(stated, t("methods.loss.work_until") if traits.states("work_until") else "")]


def _human_capital(traits: Traits, t: Language, formulas: Formulas) -> list[ReportBlock]:
    blocks: list[ReportBlock] = [
        paragraph(t("methods.loss.human_capital"), t("methods.loss.illness")),
        formulas("illness"),
    ]
    if len(illness_kinds(traits.outcome)) > 1:
        blocks += [Paragraph(t("methods.loss.kinds")), formulas("kinds")]
        if traits.combined_loss:
            blocks.append(Paragraph(t("methods.loss.example", **traits.combined_loss)))
    return [*blocks, Paragraph(t("methods.loss.death")), formulas("death")]


def _friction_cost(t: Language, formulas: Formulas) -> list[ReportBlock]:
    return [
        Paragraph(t("methods.friction.lead")),
        formulas("temporary"),
        Paragraph(t("methods.friction.vacancies")),
        formulas("vacancies"),
    ]


def _unpaid_work(traits: Traits, t: Language, formulas: Formulas) -> list[ReportBlock]:
    if traits.method == "fca":
        return [Paragraph(t("methods.unpaid.friction"))] if traits.has_unpaid_work else []
    blocks: list[ReportBlock] = []
    if traits.has_unpaid_work:
        blocks += [Paragraph(t("methods.unpaid.lead")), formulas("unpaid"), _one_off(traits, t, "unpaid")]
    if traits.has_unpaid_work_of_the_dead:
        blocks += [Paragraph(t("methods.unpaid.death")), formulas("unpaid_death")]
    return blocks


def _care(traits: Traits, t: Language, formulas: Formulas) -> list[ReportBlock]:
    blocks: list[ReportBlock] = []
    if traits.has_care_hours:
        blocks += [Paragraph(t("methods.care.hours")), formulas("care"), _one_off(traits, t, "caregiver")]
    if traits.has_caregivers_work and traits.method == "fca":
        blocks.append(Paragraph(t("methods.care.friction")))
    elif traits.has_caregivers_work:
        blocks += [Paragraph(t("methods.care.work")), formulas("caregivers_work")]
    if traits.has_care_hours and any(inputs.productivity.care_outside_work for inputs in traits.inputs):
        blocks.append(Paragraph(t("methods.care.outside_work")))
    return blocks


def _one_off(traits: Traits, t: Language, kind: str) -> Paragraph:
    falls_once = any(kind in arm.start_hours or arm.move_hours[kind] for arm in traits.arms)
    return paragraph(t("methods.care.one_off") if falls_once else "")


def _valuation(traits: Traits, t: Language, formulas: Formulas) -> list[ReportBlock]:
    guideline = traits.guideline
    blocks: list[ReportBlock] = []
    sentences = []
    if traits.has_guidelines_hour and traits.is_under_cfes:
        blocks += [Paragraph(t("methods.value.top_down")), formulas("hour_value")]
        sentences.append(t("methods.value.of_example", value=guideline.hour_value, year=guideline.hour_value_year))
    elif traits.has_guidelines_hour:
        sentences.append(t("methods.value.of_institute", value=guideline.hour_value, year=guideline.hour_value_year))
    else:
        sentences.append(t("methods.value.stated"))
    if traits.uprated_hour is not None:
        sentences.append(t("methods.value.uprated", value=traits.uprated_hour, year=traits.outcome.analysis.price_year))
    is_used = {
        "unpaid": traits.has_unpaid_work or traits.has_unpaid_work_of_the_dead,
        "caregiver": traits.has_care_hours,
    }
    for kind in is_used:
        if is_used[kind]:
            basis = "stated" if traits.states(f"{kind}_hour_value") else "as_paid"
            sentences.append(t(f"methods.value.{kind}.{basis}"))
    return [*blocks, paragraph(*sentences)]


def loss_total(outcome: Outcome, t: Language, formulas: Formulas) -> list[ReportBlock]:
    """The sum over the cycles, per patient and for society."""
    traits = traits_of(outcome)
    if not traits.has_loss:
        return []
    blocks: list[ReportBlock] = [Paragraph(t("methods.time.loss")), formulas("loss")]
    if traits.method == "fca":
        blocks.append(Paragraph(t("methods.friction.total")))
    if outcome.patients is not None:
        blocks += [Paragraph(t("methods.time.society")), formulas("society")]
    return blocks
