"""The section on caregivers' quality of life, and its keys in the JSON."""

from societal_lib.engine.arms import BEREAVEMENT
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.json_keys import Keys, comparison_keys
from societal_lib.features.base_case.tables import Line, by_strategy, icer_in_words, subject
from societal_lib.features.family.caregivers import CaregiverChange, caregiver_changes
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import Language
from societal_lib.schema.measures import CAREGIVER_QALYS, SOCIETY

DECIMALS = 3


def section(outcome: Outcome, t: Language) -> list[Section]:
    """What caregivers lose under each strategy, society's ICER with and without it, and the part of added life."""
    if not outcome.totals.has(CAREGIVER_QALYS):
        return []
    blocks: list[ReportBlock] = [_losses(outcome, t)]
    for strategy, change in caregiver_changes(outcome).items():
        blocks.append(Paragraph(_added_life_words(t, strategy, change)))
        if change.with_them and change.without_them:
            comparisons = [change.without_them, change.with_them]
            rows = [
                ReportRow([t("effect.extra_cost"), *(t.number(each.extra_cost) for each in comparisons)]),
                ReportRow([t("effect.extra.qalys"), *(t.number(each.extra_effect, DECIMALS) for each in comparisons)]),
                ReportRow([t("effect.per.qalys"), *(icer_in_words(t, each) for each in comparisons)], "total"),
            ]
            caption = t("caregivers.caption.ratios", who=subject(outcome, t, strategy), unit=t.unit)
            blocks.append(ReportTable(caption, ["", t("caregivers.without"), t("caregivers.with")], rows))
    return [Section(t("caregivers.title"), blocks)]


def _losses(outcome: Outcome, t: Language) -> ReportTable:
    labels = {"": t("caregivers.in_states"), BEREAVEMENT: t("caregivers.bereavement")}
    lines = []
    for component in outcome.totals.components(CAREGIVER_QALYS):
        lines.append(Line(labels.get(component, component), CAREGIVER_QALYS, component, digits=DECIMALS))
    lines.append(Line(t("loss.total"), CAREGIVER_QALYS, style="total", digits=DECIMALS))
    return by_strategy(outcome, t, t("caregivers.caption.losses"), lines, t("caregivers.note"))


def _added_life_words(t: Language, strategy: str, change: CaregiverChange) -> str:
    added_life = round(change.added_life, DECIMALS)
    way = "same"
    if added_life < 0:
        way = "longer"
    elif added_life > 0:
        way = "shorter"
    return t(f"caregivers.life.{way}", name=strategy, total=change.total, part=change.added_life)


def data(outcome: Outcome) -> Keys:
    keys: Keys = {}
    for strategy, change in caregiver_changes(outcome).items():
        parts = {
            "shared_life": change.shared_life,
            "added_life": change.added_life,
            "bereavement": change.bereavement,
            "one_off": change.one_off,
        }
        keys.setdefault("increments", {})[strategy] = {"caregiver_qalys_from": parts}
        if change.without_them:
            without = {"without_caregiver_qalys": comparison_keys(change.without_them)}
            keys.setdefault("comparisons", {})[strategy] = {SOCIETY.name: without}
    return keys
