"""Where an analysis departs from its guideline, and where from the defaults that the library has for it."""

from collections.abc import Iterator
from typing import NamedTuple

from societal_lib.core.errors import Key
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome
from societal_lib.features.dossier.conformity_report import departures_section
from societal_lib.features.dossier.entries import printed, single_value
from societal_lib.features.dossier.labels import column_names, label
from societal_lib.features.dossier.sources import defaults, statistic_source
from societal_lib.features.dossier.traits import FEW_ALIVE, traits_of
from societal_lib.output.document import Paragraph, ReportBlock, ReportRow, ReportTable, Section
from societal_lib.output.language import DASH, Language
from societal_lib.readers import shipped
from societal_lib.schema.budget import BudgetImpact
from societal_lib.schema.icer import Drug
from societal_lib.schema.keys import entry_in


class Departure(NamedTuple):
    """An input, with its default and the value that the analysis chose, both in words."""

    key: Key
    default: str
    chosen: str


def departures(outcome: Outcome, t: Language) -> list[Section]:
    """Keeping the defaults is no conformity, since some of them depart from the ČFES guideline themselves."""
    if traits_of(outcome).is_under_cfes:
        return [departures_section(outcome, t), changed_defaults(outcome, t)]
    return [changed_defaults(outcome, t)]


def changed_defaults(outcome: Outcome, t: Language) -> Section:
    """The table of changed defaults. A change that not every subgroup makes names those that do."""
    subgroups: dict[Departure, list[str]] = {}
    for group in outcome.groups:
        for find in (_in_numbers, _in_settings, _in_rules, _in_reference_data):
            for departure in find(group.inputs, t):
                subgroups.setdefault(departure, []).append(group.name)

    rows = []
    for departure, names in subgroups.items():
        title = label(departure.key, t)
        if len(names) < len(outcome.groups):
            title += f" ({', '.join(names)})"
        rows.append(ReportRow([title, departure.default, departure.chosen]))

    guideline = outcome.inputs.guideline.name
    block: ReportBlock = Paragraph(t("dossier.no_departures", guideline=guideline))
    if rows:
        header = column_names(t, "input", "default", "own")
        caption = t("dossier.departures_of", guideline=guideline)
        block = ReportTable(caption, header, rows, t("dossier.departures_note"), text_columns=3)
    return Section(t("dossier.departures"), [block], detail=True)


def _in_numbers(inputs: Inputs, t: Language) -> Iterator[Departure]:
    """Inputs that may be expressions. One that comes to the default's value is no departure."""
    for key, default in defaults(inputs, t).items():
        if "friction" in key and inputs.method != "fca":
            continue
        chosen = entry_in(inputs.analysis, key)
        if chosen is not None and single_value(chosen, inputs) != default.value:
            yield Departure(key, printed(key, default.value, inputs, t), printed(key, chosen, inputs, t))


def _in_settings(inputs: Inputs, t: Language) -> Iterator[Departure]:
    """Choices and plain values."""
    guideline = inputs.guideline
    settings: dict[Key, object] = {
        ("counting",): "half-cycle",
        ("currency",): guideline.currency,
        ("price_index",): guideline.price_index,
        ("thresholds",): guideline.thresholds,
        ("budget_impact", "years"): BudgetImpact.model_fields["years"].default,
    }
    for drug in inputs.analysis.drugs:
        settings["drugs", drug, "markup"] = Drug.model_fields["markup"].default
    settings["productivity", "hour_value_year"] = guideline.hour_value_year
    settings["productivity", "friction", "at_start"] = True
    if inputs.method == "fca":
        settings["productivity", "method"] = "hca"
    for key, default in settings.items():
        chosen = entry_in(inputs.analysis, key)
        if chosen not in (None, default):
            yield Departure(key, printed(key, default, inputs, t), printed(key, chosen, inputs, t))


def _in_rules(inputs: Inputs, t: Language) -> Iterator[Departure]:
    """Inputs whose default is a rule, such as "by age and sex", so that any value departs from it."""
    rules: dict[Key, str] = {
        ("productivity", "work_until"): t("dossier.no_limit"),
        ("productivity", "unpaid_hour_value"): t("dossier.paid_hour"),
        ("productivity", "caregiver_hour_value"): t("dossier.paid_hour"),
    }
    if inputs.guideline.employment:
        rules["productivity", "hours_per_year"] = t("dossier.by_age")
        rules["productivity", "caregivers", "hours_per_year"] = t("dossier.by_age")
        for name in inputs.productivity.family:
            rules["productivity", "family", name, "hours_per_year"] = t("dossier.by_age")
    horizon = inputs.analysis.horizon
    if horizon and horizon.count:
        rules["horizon",] = t("dossier.lifetime")
    elif not horizon and _a_trace_stops_early(inputs):
        yield Departure(("horizon",), t("dossier.lifetime"), t("dossier.trace_length"))
    for key, rule in rules.items():
        chosen = entry_in(inputs.analysis, key)
        if chosen is not None:
            yield Departure(key, rule, printed(key, chosen, inputs, t))


def _a_trace_stops_early(inputs: Inputs) -> bool:
    is_living = [state not in inputs.analysis.dead for state in inputs.analysis.states]
    return any(trace.shares[-1][is_living].sum() > FEW_ALIVE for trace in inputs.imported.values())


def _in_reference_data(inputs: Inputs, t: Language) -> Iterator[Departure]:
    """The year of the prices, and the tables of statistics."""
    analysis, guideline = inputs.analysis, inputs.guideline
    if inputs.method and analysis.price_year not in (None, guideline.hour_value_year):
        yield Departure(("price_year",), str(guideline.hour_value_year), str(analysis.price_year))
    for name, block in analysis.reference:
        if block is None:
            continue
        usual_year = guideline.employment_year if name == "employment" else None
        if inputs.reference.shipped_choice(name) == (getattr(guideline, name), usual_year):
            continue
        table = getattr(guideline, name)
        default = shipped.source(table, t.code) if table else DASH
        if table and usual_year:
            default += t("dossier.year_used", year=usual_year)
        chosen, _ = statistic_source(name, inputs, t)
        yield Departure(("reference", name), default, chosen)
