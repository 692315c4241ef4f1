"""The one-way analysis as tornadoes, and as keys of the JSON."""

from dataclasses import replace

from societal_lib.core.decision.sensitivity import Results
from societal_lib.engine.outcome import Outcome, View
from societal_lib.features.base_case.amounts import amounts_apart, effects, strategies_of_interest
from societal_lib.features.base_case.json_keys import Keys, comparison_keys
from societal_lib.features.base_case.labels import decimals, measure_phrase, perspective_label, phrase
from societal_lib.features.base_case.tables import icer_in_words, subject
from societal_lib.features.uncertainty.one_way import (
    base_results,
    comparison_in,
    main_threshold,
    one_way,
    varied_names,
)
from societal_lib.features.uncertainty.spread import Tornado, tornado_lead
from societal_lib.output.document import Paragraph, ReportBlock, Section
from societal_lib.output.language import Language


def parameter_labels(outcome: Outcome) -> dict[str, str]:
    """Each parameter's `label` where it has one. The members of a joint distribution go by their names."""
    labels = {}
    for group in outcome.groups:
        for name, parameter in group.inputs.analysis.parameters.items():
            if parameter.label:
                subgroup = group.label(name).removesuffix(name)
                labels[group.label(name)] = subgroup + parameter.label
    all_labels = list(labels.values())
    for name, label in labels.items():
        if all_labels.count(label) > 1:
            labels[name] = f"{label} ({name})"
    return labels


def tornadoes(outcome: Outcome, t: Language) -> list[Section]:
    if not one_way(outcome):
        return []
    blocks: list[ReportBlock] = [Paragraph(tornado_lead(t, outcome.uncertain), "note")]
    for strategy in strategies_of_interest(outcome):
        blocks += _tornadoes_of(outcome, t, strategy)
    return [Section(t("one_way.title"), blocks)]


def _tornadoes_of(outcome: Outcome, t: Language, strategy: str) -> list[ReportBlock]:
    """The headline measures, and each perspective's net benefit. Without a threshold, its cost and effect instead."""
    blocks = []
    for name in amounts_apart(outcome):
        blocks += _blocks(outcome, t, strategy, _of_measure(outcome, t, strategy, name))
    threshold = main_threshold(outcome)
    for view in outcome.views:
        if threshold:
            blocks += _blocks(outcome, t, strategy, _of_net_benefit(outcome, t, strategy, view), view)
        elif view.cost in varied_names(outcome):
            blocks += _blocks(outcome, t, strategy, _of_measure(outcome, t, strategy, view.cost), view)
    if not threshold and (outcome.views or not amounts_apart(outcome)):
        for effect in effects(outcome):
            blocks += _blocks(outcome, t, strategy, _of_measure(outcome, t, strategy, effect))
    return blocks


def _of_measure(outcome: Outcome, t: Language, strategy: str, name: str) -> Tornado:
    what = measure_phrase(t, "one_way.extra" if outcome.interventions else "one_way.total", name, unit=t.unit)
    key = (strategy, name)
    return Tornado(one_way(outcome), key, base_results(outcome)[key], what, decimals(name), parameter_labels(outcome))


def _of_net_benefit(outcome: Outcome, t: Language, strategy: str, view: View) -> Tornado:
    label = perspective_label(t, view.name)
    what = phrase(t, "one_way.benefit", view.name, label, threshold=main_threshold(outcome))
    key = (strategy, view)
    return Tornado(one_way(outcome), key, base_results(outcome)[key], what, labels=parameter_labels(outcome))


def _blocks(
    outcome: Outcome, t: Language, strategy: str, tornado: Tornado, view: View | None = None
) -> list[ReportBlock]:
    """A tornado's table and figure. The table of a `view` has its ICERs too."""
    who = subject(outcome, t, strategy)
    if not tornado.bars:
        return [Paragraph(t("one_way.still", who=who, what=tornado.what), "note")]
    caption = f"{who}: {tornado.what}"
    figure = tornado.figure(t, t("one_way.figure", who=who, what=tornado.what))
    if view is None or not outcome.interventions:
        return [tornado.table(t, caption), figure]

    def icer(results: Results) -> str:
        return icer_in_words(t, comparison_in(outcome, results, strategy, view))

    table = tornado.table(t, caption, beside=(t("one_way.ratio"), icer))
    base_icer = t(f"one_way.per.{outcome.effect}", ratio=icer(base_results(outcome)))
    return [replace(table, note=f"{table.note} {base_icer}"), figure]


def data(outcome: Outcome) -> Keys:
    by_parameter = {}
    for swing in one_way(outcome):
        by_parameter[swing.parameter] = {
            "value": swing.value,
            "low": swing.ends[0],
            "high": swing.ends[1],
            "at_low": _result_keys(outcome, swing.results[0]),
            "at_high": _result_keys(outcome, swing.results[1]),
        }
    return {"one_way": by_parameter} if by_parameter else {}


def _result_keys(outcome: Outcome, results: Results) -> Keys | None:
    """The results at one end of a range, or None where the model cannot run there."""
    if not results:
        return None
    keys: Keys = {}
    names = varied_names(outcome)
    for strategy in strategies_of_interest(outcome):
        keys[strategy] = {name: results[strategy, name] for name in names}
    for strategy in outcome.interventions:
        for view in outcome.views:
            keys[strategy][view.name] = comparison_keys(comparison_in(outcome, results, strategy, view))
    return keys
