"""The standard scenarios in one table and one figure."""

from functools import partial
from typing import TYPE_CHECKING

from societal_lib.core.errors import Key
from societal_lib.core.productivity.valuation import LABOUR_SHARE
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.totals import Totals
from societal_lib.features.base_case.amounts import MeasurePart, guideline_views, strategies_of_interest
from societal_lib.features.base_case.comparison import against_comparator
from societal_lib.features.base_case.labels import decimals, measure_label, perspective_label
from societal_lib.features.base_case.tables import icer_in_words, subject
from societal_lib.features.dossier.entries import printed
from societal_lib.features.dossier.prose import listed
from societal_lib.features.dossier.sources import defaults
from societal_lib.features.dossier.standard_scenarios import amount_compared, relative_change, standard_scenarios
from societal_lib.features.dossier.traits import traits_of
from societal_lib.output.document import Figure, Paragraph, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, MILLION, Language
from societal_lib.schema.keys import entry_in
from societal_lib.schema.measures import LOSS, LOSS_FOR_ALL

if TYPE_CHECKING:
    import matplotlib.figure


def section(outcome: Outcome, t: Language) -> Section:
    what = measure_label(t, amount_compared(outcome))
    kind = "increments" if outcome.interventions else "totals"
    figure = Figure(t(f"standard.figure.{kind}", what=what), t("standard.alt"), partial(_draw, outcome, t))
    return Section(t("standard.title"), [Paragraph(t("standard.lead")), _table(outcome, t), figure])


def cases(outcome: Outcome, t: Language) -> dict[str, Totals]:
    """The base case and each scenario, by their labels."""
    by_label = {t("spread.base_case"): outcome.totals}
    for scenario in standard_scenarios(outcome):
        by_label[t(f"standard.name.{scenario.name}", **scenario.values)] = scenario.totals
    return by_label


def _table(outcome: Outcome, t: Language) -> ReportTable:
    compared = MeasurePart(amount_compared(outcome))
    has_society = compared.name == LOSS and outcome.patients is not None
    views = guideline_views(outcome) if outcome.interventions else []
    header = [t("scenario.scenario"), measure_label(t, compared.name), t("standard.change")]
    if has_society:
        header.append(t("standard.society", unit=t.unit))
    header += [t("effect.column.icer", view=perspective_label(t, view.name)) for view in views]

    rows = []
    strategies = strategies_of_interest(outcome)
    for strategy in strategies:
        if len(strategies) > 1:
            rows.append(ReportRow([subject(outcome, t, strategy)], "total"))
        base_case = compared.result(outcome.totals, strategy).item()
        for label, totals in cases(outcome, t).items():
            amount = compared.result(totals, strategy).item()
            is_base_case = totals is outcome.totals
            change = DASH if is_base_case or base_case == 0 else _signed_percent(t, relative_change(amount, base_case))
            cells = [label, t.number(amount, decimals(compared.name)), change]
            if has_society:
                cells.append(t.number(MeasurePart(LOSS_FOR_ALL).result(totals, strategy).item() / MILLION, 1))
            cells += [icer_in_words(t, against_comparator(outcome, totals, strategy, view)) for view in views]
            rows.append(ReportRow(cells, "total" if is_base_case else ""))
    caption = t("standard.caption.increments" if outcome.interventions else "standard.caption.totals", unit=t.unit)
    return ReportTable(caption, header, rows, _note(outcome, t, has_ratios=bool(views)))


def _signed_percent(t: Language, share: float | None) -> str:
    if share is None:
        return t("standard.reversed")
    sign = "+" if round(share, 3) > 0 else ""
    return sign + t.percent(share, 1)


def _note(outcome: Outcome, t: Language, has_ratios: bool) -> str:
    """What each scenario changes, and why friction cost is missing if it is."""
    traits = traits_of(outcome)
    names = [scenario.name for scenario in standard_scenarios(outcome)]
    sentences = [t("standard.note.change"), t("standard.note.discount")]
    if "labour_share" in names:
        sentences.append(t("standard.note.labour_share", share=LABOUR_SHARE))
        if not traits.has_guidelines_hour:
            sentences.append(t("standard.note.stated_hour"))
    if "retirement" in names and traits.has_caregivers:
        sentences.append(t("standard.note.retirement"))
    if "fca" in names:
        sentences.append(
            t("standard.note.fca", days=_friction(outcome, t, "days"), elasticity=_friction(outcome, t, "elasticity"))
        )
    elif traits.is_societal_analysis and traits.method == "hca":
        sentences.append(t("standard.note.no_fca"))
    if has_ratios:
        sentences.append(t(f"scenario.per.{outcome.effect}"))
        if traits.is_societal_analysis:
            sentences.append(t("standard.note.beyond"))
    return " ".join(sentences)


def _friction(outcome: Outcome, t: Language, name: str) -> str:
    """A setting of friction cost. Where subgroups differ in it, each value has its subgroup's name."""
    key = ("productivity", "friction", name)
    by_subgroup = {group.name: _stated_or_default(key, group.inputs, t) for group in outcome.groups}
    values = set(by_subgroup.values())
    if len(values) == 1:
        return values.pop()
    return listed(t, [f"{value} ({subgroup})" for subgroup, value in by_subgroup.items()])


def _stated_or_default(key: Key, inputs: Inputs, t: Language) -> str:
    """The analysis's own value, or else the default with its source."""
    stated = entry_in(inputs.analysis, key)
    if stated is not None:
        return printed(key, stated, inputs, t)
    default = defaults(inputs, t)[key]
    return f"{printed(key, default.value, inputs, t)} ({default.source})"


def _draw(outcome: Outcome, t: Language) -> "matplotlib.figure.Figure":
    """A bar for each case and strategy, with a line at each base case."""
    from societal_lib.output import style

    compared = MeasurePart(amount_compared(outcome))
    strategies = strategies_of_interest(outcome)
    by_label = cases(outcome, t)
    thickness = 0.7 / len(strategies)
    height = 1.0 + len(by_label) * (0.16 + 0.12 * len(strategies))
    figure, axes = style.new_figure(t, size=(7, height))
    for number, strategy in enumerate(strategies):
        amounts = [compared.result(totals, strategy).item() for totals in by_label.values()]
        positions = [row - 0.35 + (number + 0.5) * thickness for row in range(len(amounts))]
        axes.barh(positions, amounts, thickness, label=style.label(strategy), **style.area(number))
        axes.axvline(amounts[0], color=style.INK, linewidth=0.8, linestyle="--")
    axes.axvline(0, color=style.GREY, linewidth=0.8)
    axes.set_yticks(range(len(by_label)), list(by_label))
    is_money = compared.name != outcome.effect
    what = measure_label(t, compared.name)
    axes.set_xlabel(f"{what} ({t.unit})" if is_money else what)
    axes.grid(False, axis="y")
    axes.invert_yaxis()
    if len(strategies) > 1:
        figure.legend(loc="outside lower center", ncols=min(3, len(strategies)), frameon=False)
    return figure
