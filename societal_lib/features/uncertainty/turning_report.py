"""The turning points in words, and as keys of the JSON."""

from dataclasses import asdict
from typing import Any

from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.labels import measure_label, perspective_label, phrase
from societal_lib.features.uncertainty.one_way_report import parameter_labels
from societal_lib.features.uncertainty.spread import rounded
from societal_lib.features.uncertainty.turning import Choice, turning_points
from societal_lib.output.document import Bullets, Paragraph, ReportBlock, Section
from societal_lib.output.language import Language

DIGITS = 5  # significant ones


def section(outcome: Outcome, t: Language) -> list[Section]:
    blocks: list[ReportBlock] = []
    for name, turning in turning_points(outcome).items():
        lead = t(
            "turning.lead",
            name=parameter_labels(outcome).get(name, name),
            value=rounded(t, turning.value, DIGITS),
            low=rounded(t, turning.low, DIGITS),
            high=rounded(t, turning.high, DIGITS),
        )
        blocks += [Paragraph(lead), Bullets([_choice(outcome, t, choice) for choice in turning.choices])]
    return [Section(t("turning.title"), blocks)] if blocks else []


def _choice(outcome: Outcome, t: Language, choice: Choice) -> str:
    name = choice.perspective
    is_perspective = any(view.name == name for view in outcome.views)
    label = perspective_label(t, name) if is_perspective else measure_label(t, name)
    table = "turning.cheapest" if choice.threshold is None else "turning.best"
    rule = phrase(t, table, name, label, threshold=choice.threshold)
    if not choice.turns:
        return t("turning.none", rule=rule, best=choice.best_at_low)
    steps = [t("turning.step", value=rounded(t, turn.value, DIGITS), above=turn.above) for turn in choice.turns]
    return t("turning.found", rule=rule, best=choice.best_at_low, steps="; ".join(steps))


def data(outcome: Outcome) -> dict[str, Any]:
    by_parameter = {name: asdict(turning) for name, turning in turning_points(outcome).items()}
    return {"turning_points": by_parameter} if by_parameter else {}
