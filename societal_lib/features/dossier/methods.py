"""The methods in prose and formulas: the frame, the model, and how costs and health are added up and compared."""

from societal_lib.engine.arms import Arm
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.comparison import thresholds
from societal_lib.features.base_case.labels import measure_label
from societal_lib.features.dossier.entries import printed
from societal_lib.features.dossier.formulas import Formulas
from societal_lib.features.dossier.loss_methods import loss_methods, loss_total
from societal_lib.features.dossier.prose import listed, paragraph, quoted
from societal_lib.features.dossier.traits import traits_of
from societal_lib.output.document import Paragraph, ReportBlock, Section
from societal_lib.output.language import Language
from societal_lib.schema.measures import CAREGIVER_QALYS, GOVERNMENT, PAYER, SOCIETY, costs_of


def methods(outcome: Outcome, t: Language, checks_of_model: list[Section]) -> list[Section]:
    """Only the methods that the analysis uses. `checks_of_model` follow the description of the model."""
    formulas = Formulas(t)
    sections = [
        Section(t("methods.frame.title"), _frame(outcome, t)),
        Section(t("methods.model.title"), _model(outcome, t, formulas)),
        *checks_of_model,
    ]
    sections += loss_methods(outcome, t, formulas)
    sections.append(Section(t("methods.time.title"), _time(outcome, t, formulas)))
    sections.append(Section(t("methods.ratios.title"), _ratios(outcome, t, formulas)))
    sections.append(Section(t("methods.time_use.title"), _time_use(outcome, t, formulas)))
    sections.append(Section(t("methods.further.title"), _further(outcome, t)))
    return sections


def _frame(outcome: Outcome, t: Language) -> list[ReportBlock]:
    traits = traits_of(outcome)
    if traits.is_societal_analysis:
        population = "with_caregivers" if traits.has_caregivers else "patients"
        frame = paragraph(t("methods.frame.cfes"), t(f"methods.frame.{population}"))
    elif traits.is_under_cfes:
        frame = Paragraph(t("methods.frame.payer"))
    else:
        frame = paragraph(t("methods.frame.icer"), t("methods.frame.modified") if traits.has_societal_ratio else "")
    if not outcome.interventions:
        return [frame]
    count = "one" if len(outcome.interventions) == 1 else "several"
    names = quoted(t, outcome.interventions)
    return [frame, Paragraph(t(f"methods.frame.{count}", names=names, comparator=outcome.comparator))]


def _model(outcome: Outcome, t: Language, formulas: Formulas) -> list[ReportBlock]:
    traits = traits_of(outcome)
    analysis = outcome.analysis
    cycle = printed(("cycle",), analysis.cycle, outcome.inputs, t)
    if analysis.cycle.count is not None and analysis.cycle.count.number is None:  # an expression
        cycle = t.years(outcome.inputs.cycle)
    structure = paragraph(
        t("methods.model.states", states=quoted(t, outcome.states)),
        t("methods.model.substates") if analysis.substates else "",
        t(
            "methods.model.cohort",
            age=outcome.age,
            men=round(outcome.male_share, 3),
            cycle=cycle,
            years=outcome.horizon,
        ),
        t("methods.model.subgroups", names=quoted(t, analysis.subgroups)) if analysis.subgroups else "",
    )
    blocks: list[ReportBlock] = [structure]

    by_kind: dict[str, list[str]] = {}
    for arm in traits.arms:
        by_kind.setdefault(_kind_of_model(arm), []).append(arm.name)
    for kind, names in by_kind.items():
        sentences = [t(f"methods.model.{kind}")]
        if len(by_kind) > 1:
            sentences.insert(0, t("methods.model.applies_to", names=quoted(t, dict.fromkeys(names))))
        blocks.append(paragraph(*sentences))
        if kind == "curves":
            blocks.append(formulas("partition"))
    has_floor = any(arm.spec.at_least_background for arm in traits.arms)
    has_relative_risks = any(arm.spec.relative_mortality for arm in traits.arms)
    has_background = any(inputs.uses_background_mortality for inputs in traits.inputs)
    mortality = paragraph(
        t("methods.model.background") if has_background else "",
        t("methods.model.at_least_background") if has_floor else "",
        t("methods.model.relative_mortality") if has_relative_risks else "",
    )
    return [*blocks, mortality]


def _kind_of_model(arm: Arm) -> str:
    if arm.spec.trace:
        return "imported"
    return "curves" if arm.spec.survival else "markov"


def _time(outcome: Outcome, t: Language, formulas: Formulas) -> list[ReportBlock]:
    """Discounting and the counting rule, and then the sum that gives the productivity loss."""
    costs, effects = outcome.rates
    rates = t("methods.time.rate" if costs == effects else "methods.time.rates", costs=costs, effects=effects)
    blocks: list[ReportBlock] = [Paragraph(rates), formulas("discount")]
    blocks.append(Paragraph(t(f"methods.time.counting.{outcome.analysis.counting}")))
    return blocks + loss_total(outcome, t, formulas)


def _ratios(outcome: Outcome, t: Language, formulas: Formulas) -> list[ReportBlock]:
    if not outcome.views:
        return []
    traits = traits_of(outcome)
    totals = outcome.totals
    blocks: list[ReportBlock] = []
    if totals.has(PAYER.cost):
        blocks += [Paragraph(t("methods.ratios.cost")), formulas("cost")]
    if outcome.inputs.has_utilities:
        blocks += [Paragraph(t("methods.ratios.qalys")), formulas("qalys")]
    if totals.has("evlys"):
        blocks.append(Paragraph(t("methods.ratios.evlys")))
    if outcome.interventions and outcome.inputs.has_utilities:
        blocks += [Paragraph(t("methods.ratios.icer")), formulas("icer")]
        if thresholds(outcome):
            blocks += [Paragraph(t("methods.ratios.net_benefit")), formulas("net_benefit")]
    elif outcome.interventions:
        blocks.append(Paragraph(t("methods.ratios.per_life_year")))
    added = _added_by_society(outcome, t)
    perspectives = paragraph(
        t("methods.ratios.societal", added=listed(t, added)) if traits.has_societal_ratio and added else "",
        t("methods.ratios.caregivers") if totals.has(CAREGIVER_QALYS) else "",
        t("methods.ratios.government") if outcome.has_own_costs(GOVERNMENT) else "",
    )
    return [*blocks, perspectives]


def _added_by_society(outcome: Outcome, t: Language) -> list[str]:
    """In words, each cost of the analysis that society counts and the payer does not."""
    phrases = []
    for measure in costs_of(SOCIETY):
        if measure.name != PAYER.cost and measure in outcome.measures:
            entry = f"methods.ratios.added.{measure.name}"
            phrases.append(t(entry) if t.knows(entry) else measure_label(t, measure.name))
    return phrases


def _time_use(outcome: Outcome, t: Language, formulas: Formulas) -> list[ReportBlock]:
    figures = outcome.inputs.guideline.time_use
    if outcome.inputs.method != "time-use" or figures is None:
        return []
    valuation = t("methods.time_use.valuation", share=figures.caregiver_share, consumption=figures.consumption)
    return [Paragraph(t("methods.time_use.lead")), formulas("time_use"), Paragraph(valuation)]


def _further(outcome: Outcome, t: Language) -> list[ReportBlock]:
    """The budget impact, threshold prices, and the analyses of uncertainty."""
    analysis = outcome.analysis
    blocks: list[ReportBlock] = []
    if analysis.budget_impact is not None:
        blocks.append(Paragraph(t("methods.further.budget")))
    if analysis.price:
        blocks.append(Paragraph(t("methods.further.price")))
    if outcome.uncertain:
        is_correlated = any(parameter.covariance for parameter in analysis.parameters.values())
        draws = t("methods.further.draws", draws=outcome.psa, seed=str(outcome.seed)) if outcome.psa else ""
        together = t("methods.further.correlated") if outcome.psa and is_correlated else ""
        blocks.append(paragraph(t("methods.further.one_way"), draws, together))
    return blocks
