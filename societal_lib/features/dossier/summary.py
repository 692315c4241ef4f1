"""The summary with which a dossier opens: what was asked, what came out, and how firmly."""

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.amounts import guideline_views
from societal_lib.features.base_case.comparison import against_comparator, direction
from societal_lib.features.base_case.labels import decimals, measure_label
from societal_lib.features.base_case.productivity_report import interpretations
from societal_lib.features.dossier.conformity import departures_from_cfes
from societal_lib.features.dossier.prose import paragraph
from societal_lib.features.dossier.standard_scenarios_report import cases
from societal_lib.features.dossier.traits import traits_of
from societal_lib.features.expected.agreement import TOLERANCE, expected_totals
from societal_lib.output.document import Paragraph, ReportBlock
from societal_lib.output.language import Language
from societal_lib.schema.measures import LOSS


def summary(outcome: Outcome, t: Language, findings: int) -> list[ReportBlock]:
    """The base case first: the loss under ČFES, and the ratios otherwise. `findings` counts the warnings."""
    traits = traits_of(outcome)
    loss = _loss(outcome, t) if traits.has_loss else []
    ratios = _ratios(outcome, t)
    if traits.is_societal_analysis:
        aim = "societal" if outcome.interventions else "burden"
        results = loss + ratios
    else:
        aim = "payer" if traits.is_under_cfes else "icer"
        results = ratios + loss
    if not results:
        results = [_totals(outcome, t, strategy) for strategy in outcome.strategies]
    opening = paragraph(t(f"summary.aim.{aim}"), t("summary.cohort", age=outcome.age, years=outcome.horizon))
    return [opening, *results, _standing(outcome, t, findings)]


def _loss(outcome: Outcome, t: Language) -> list[ReportBlock]:
    blocks: list[ReportBlock] = []
    for strategy, words in interpretations(outcome, t).items():
        blocks.append(Paragraph(words))
        if strategy != outcome.comparator:
            blocks.append(Paragraph(_range_of_scenarios(outcome, t, strategy)))
    return blocks


def _range_of_scenarios(outcome: Outcome, t: Language, strategy: str) -> str:
    """The two ends of the standard scenarios, in words that say which way the difference points."""
    increments = {label: totals.increment(LOSS, strategy).item() for label, totals in cases(outcome, t).items()}
    ways = {direction(increment) for increment in increments.values()}
    if ways == {"same"}:
        return ""
    way = ways.pop() if len(ways) == 1 else "mixed"
    if way != "mixed":
        increments = {label: abs(increment) for label, increment in increments.items()}
    low, *_, high = sorted(increments, key=increments.__getitem__)
    largest = max(map(abs, increments.values()))
    return t(
        f"summary.range.{way}",
        low=t.big(increments[low], beside=largest),
        high=t.big(increments[high], beside=largest),
        low_case=_in_sentence(low),
        high_case=_in_sentence(high),
    )


def _in_sentence(label: str) -> str:
    return label[0].lower() + label[1:]


def _ratios(outcome: Outcome, t: Language) -> list[ReportBlock]:
    views = guideline_views(outcome)
    if not views:
        return []
    blocks: list[ReportBlock] = []
    for strategy in outcome.interventions:
        lead = "beyond" if traits_of(outcome).is_societal_analysis else "plain"
        sentences = [t(f"summary.ratio.{lead}", name=strategy, other=outcome.comparator)]
        for view in views:
            comparison = against_comparator(outcome, outcome.totals, strategy, view)
            verdict = t(
                f"summary.verdict.{comparison.verdict}", ratio=comparison.icer, per=t(f"summary.per.{outcome.effect}")
            )
            sentences.append(
                t(
                    f"summary.view.{view.name}",
                    cost=t.big(comparison.extra_cost, beside=comparison.extra_cost),
                    effect=t(f"summary.effect.{outcome.effect}", amount=comparison.extra_effect),
                    verdict=verdict,
                )
            )
        blocks.append(paragraph(*sentences))
    return blocks


def _totals(outcome: Outcome, t: Language, strategy: str) -> ReportBlock:
    """For an analysis with nothing to compare: a strategy's headline figures."""
    figures = []
    for measure in outcome.measures:
        if measure.headline:
            amount = t.number(outcome.total(measure.name, strategy), decimals(measure.name))
            unit = f" {t.unit}" if measure.unit == "money" else ""
            figures.append(f"{measure_label(t, measure.name)}: {amount}{unit}")
    return Paragraph(t("summary.totals", name=strategy, figures="; ".join(figures)))


def _standing(outcome: Outcome, t: Language, findings: int) -> Paragraph:
    """Whether the source model is reproduced, and where to find the departures and the warnings."""
    sentences = []
    expected = expected_totals(outcome)
    if expected:
        agrees = all(total.agrees for total in expected)
        sentences.append(t("summary.agrees" if agrees else "summary.differs", tolerance=TOLERANCE))
    if departures_from_cfes(outcome):
        sentences.append(t("summary.departures"))
    if findings:
        sentences.append(t("summary.findings", count=findings))
    return paragraph(*sentences)
