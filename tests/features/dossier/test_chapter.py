"""The dossier as an assessor reads it."""

import re
from functools import cache
from xml.etree import ElementTree

import docx
import pandas as pd
import pytest

import societal_lib as sl
from societal_lib.engine.outcome import Outcome
from societal_lib.features import assemble
from societal_lib.features.dossier import standard_scenarios as scenarios
from societal_lib.features.dossier.conformity import checklist_answers, departures_from_cfes
from societal_lib.features.dossier.formulas import SYMBOLS, Formulas
from societal_lib.output.document import Bullets, Equation, Figure, Paragraph, ReportTable
from societal_lib.output.language import Language, catalogue, wording_for_assessor
from societal_lib.output.mathematics import mathml
from societal_lib.schema.guideline import checklist

pytestmark = pytest.mark.slow

LOSS = "productivity_cost"
EXAMPLE = sl.example("worked-example")
BY_AGE = EXAMPLE.replace(counting=None, productivity={"hours_per_year": None})
WITH_CARE = BY_AGE.replace(
    price_year=2024,
    utilities={"HS1": 0.8, "HS2": 0.5},
    costs={"care": {"HS1": 10_000, "HS2": 90_000}},
    productivity={"paid": {"HS1": {"permanent": 0.15, "absent": 0.05, "impaired": 0.1}}, "caregiver": {"HS2": 10}},
)
HOURS = pd.DataFrame({"age": [15, 60], "male": [2000, 1500], "female": [1900, 1400]})
CASES = {
    "by age": BY_AGE,
    "with care": WITH_CARE,
    "friction": WITH_CARE.replace(productivity={"method": "fca", "unpaid": {"HS2": 5}, "friction": {"days": 90}}),
    "family": WITH_CARE.replace(
        transfers={"pension": {"HS2": 180_000}},
        caregiver_disutility={"HS2": 0.08},
        bereavement=0.5,
        other_costs={"travel": {"HS2": 5000}},
        strategies={"Intervention": {"expected": {"life_years": 1}, "start_costs": {"test": 900}}},
        productivity={
            "family": {"Wife": {"age": 48, "male_share": 0, "paid": {"HS2": {"absent": 0.2}}}},
            "unpaid": {"HS2": 5},
            "unpaid_in_population": 20,
            "start_hours": {"paid": 40},
        },
        reference={"paid_hours": {"file": HOURS, "columns": {"age": "A", "male": "B", "female": "C"}}},
        subgroups={"Young": {"share": 0.5, "cohort": {"age": 30}}, "Old": {"share": 0.5}},
        scenarios={"Short": {"horizon": "10 years", "counting": "start", "productivity": {"work_until": 60}}},
    ),
    "careless": WITH_CARE.replace(
        price_year=None,
        cohort={"male_share": None},
        discount=0.3,
        parameters={"spare": 1},
        other_costs={"pension": {"HS2": 5000}},
        productivity={"hours_per_year": 40, "caregiver": {"HS2": 160}, "paid": {"HS1": None}},
        confirmed={"discount": "As agreed."},
    ),
    "alone": BY_AGE.replace(strategies={"Intervention": None}, epidemiology=None),
}
EXAMPLES = ("orphan-drug", "icer-therapy", "cancer", "darth-time-independent", "budget-impact")


@cache
def outcome_of(name):
    return sl.run(CASES[name] if name in CASES else sl.example(name))._outcome


def dossier(name, code="en"):
    outcome = outcome_of(name)
    return assemble.dossier(outcome, Language(code, outcome.inputs.currency))


def texts(sections):
    for section in sections:
        yield section.title
        for block in section.blocks:
            if isinstance(block, Paragraph):
                yield block.text
            elif isinstance(block, Bullets):
                yield from block.items
            elif isinstance(block, ReportTable):
                yield from (block.caption, block.note, *block.header)
                yield from (" | ".join(row.cells) for row in block.rows)
            elif isinstance(block, Figure):
                yield from (block.caption, block.alt)
            else:
                yield from (block.formula, *(meaning for _, meaning in block.legend))


def text(report, title=None):
    sections = [section for section in report.sections if title in (None, section.title)]
    return "\n".join(texts(sections)).replace("\u00a0", " ")


@cache
def keys_of_the_file():
    """Those that could not be ordinary words. An expression is printed as written, so its own words are allowed."""
    schema = sl.Analysis.model_json_schema()
    keys = {key for block in (schema, *schema["$defs"].values()) for key in block.get("properties", ())}
    return {key for key in keys if "_" in key} | {"adverse_events", "epidemiology:", "productivity.", "cohort.age"}


@pytest.mark.parametrize("code", ["cs", "en"])
@pytest.mark.parametrize("name", [*CASES, *EXAMPLES])
def test_no_key_of_the_file_appears(name, code):
    words = re.sub(r"productivity\.(?![a-z])", "", text(dossier(name, code)))
    assert "`" not in words
    assert [key for key in keys_of_the_file() if re.search(rf"(?<!\w){re.escape(key)}", words)] == []
    assert catalogue(code)["dossier.some_input"] not in words


@pytest.mark.parametrize("code", ["cs", "en"])
def test_each_wording_for_the_assessor_has_an_original_and_quotes_at_most_its_input(code):
    entries = catalogue(code)
    twins = [key.removeprefix("assessor.") for key in entries if key.startswith("assessor.")]
    assert [key for key in twins if key not in entries and not key.startswith("error.")] == []
    for key in twins:
        assert set(re.findall("`[^`]*`", wording_for_assessor(key, code))) <= {"`{key}`"}


def test_the_chapter_has_its_order():
    assert [section.title for section in dossier("with care").sections if section.level == 1] == [
        "Summary",
        "Methods",
        "Inputs and their sources",
        "Results under the guideline",
        "Supplementary analysis, beyond the guideline",
        "Scenarios and uncertainty",
        "Limitations",
        "References and sources of data",
        "Annex A: The guideline's checklist",
        "Annex B: Further tables",
        "Annex C: Record of the calculation",
    ]


def test_the_institutes_dossier_has_nothing_of_the_czech_guideline():
    words = text(dossier("icer-therapy"))
    assert "Jiao" in words
    assert not re.search("ČFES|checklist|Labour share|beyond the guideline", words)


def formulas_of(name):
    blocks = [block for section in dossier(name).sections for block in section.blocks]
    used = {block.formula for block in blocks if isinstance(block, Equation)}
    return {name for name in SYMBOLS if catalogue("en")[f"formula.{name}"] in used}


def test_only_the_formulas_that_are_used_appear():
    plain = {"paid_hours", "illness", "death", "hour_value", "discount", "loss", "society"}
    assert formulas_of("by age") == plain
    assert formulas_of("with care") == plain | {"kinds", "care", "cost", "qalys", "icer", "net_benefit"}
    assert {"vacancies", "temporary"} <= formulas_of("friction") - formulas_of("family")
    assert {"caregivers_work", "unpaid", "unpaid_death"} <= formulas_of("family")
    assert "partition" in formulas_of("cancer")
    assert "15%, 5% and 10% make a loss of 27.3%" in text(dossier("with care"))  # 1 − 0.85 × 0.95 × 0.9


@pytest.mark.parametrize("code", ["cs", "en"])
def test_every_formula_can_be_set(code):
    for name in SYMBOLS:
        equation = Formulas(Language(code))(name)
        for formula in (equation.formula, *(sign for sign, _ in equation.legend)):
            shown = "".join(ElementTree.fromstring(mathml(formula)).itertext()).replace(" ", "")
            assert shown == re.sub(r'["_^/ \[\]]', "", formula).replace("Σ", "∑")


def test_word_has_its_own_equations_and_a_page_has_mathml(tmp_path):
    sl.run(BY_AGE).save(tmp_path / "a.docx", tmp_path / "a.html")
    body = docx.Document(tmp_path / "a.docx").element.xml
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert body.count("<m:oMathPara>") == page.count('<math display="block">') == len(formulas_of("by age"))


def increments(analysis):
    by_name = {}
    for scenario in scenarios.standard_scenarios(Outcome(analysis)):
        by_name[scenario.name, *scenario.values.values()] = scenario.totals.increment(LOSS, "Intervention").item()
    return by_name


def test_each_standard_scenario_is_the_analysis_with_that_change():
    def changed(**changes):
        return sl.run(WITH_CARE.replace(**changes)).increment(LOSS)

    assert increments(WITH_CARE) == pytest.approx(
        {
            ("discount", 0): changed(discount=0),
            ("discount", 0.05): changed(discount=0.05),
            ("labour_share", 0.6467): changed() * 0.6467 / 0.6796,
            ("labour_share", 0.7083): changed() * 0.7083 / 0.6796,
            ("no_caregivers",): changed(productivity={"caregiver": None}),
            ("retirement", 65): changed(productivity={"work_until": 65}),
            ("fca",): changed(productivity={"method": "fca"}),
        }
    )


def test_the_labour_share_reaches_a_subgroups_own_hour_and_spares_the_caregivers_own():
    analysis = WITH_CARE.replace(
        productivity={"caregiver_hour_value": 200},
        subgroups={"A": {"share": 0.4, "productivity": {"hour_value": "400 * 1.01 ^ time"}}, "B": {"share": 0.6}},
    )
    result = sl.run(analysis)
    care = result.increment(LOSS, component="caregiver")
    expected = (result.increment(LOSS) - care) * 0.6467 / 0.6796 + care
    assert increments(analysis)["labour_share", 0.6467] == pytest.approx(expected)


def test_the_scenarios_run_only_for_a_document(monkeypatch, tmp_path):
    monkeypatch.setattr(scenarios, "Outcome", None)
    result = sl.run(EXAMPLE)
    assert result.text() and result.to_dict()
    result.save(tmp_path / "a.xlsx")
    with pytest.raises(TypeError):
        result.save(tmp_path / "a.html")


def test_the_defaults_own_departures_are_listed():
    listed = ["societal_ratio", "hours_of_one_age", "no_unpaid_work", "employment_of_ilo", "old_figures"]
    assert departures_from_cfes(outcome_of("with care")) == listed
    assert {"flat_hours", "discount"} <= set(departures_from_cfes(outcome_of("careless")))
    assert "hours_of_one_age" not in departures_from_cfes(outcome_of("family"))
    assert departures_from_cfes(outcome_of("icer-therapy")) == []


def test_the_checklist_follows_the_analysis():
    items = checklist()
    assert (len(items), [item.group for item in items[:10]]) == (54, ["decisive"] * 10)
    careful, careless, friction = (checklist_answers(outcome_of(name)) for name in ("family", "careless", "friction"))
    assert set(careful) <= {item.name for item in items}
    for item in ("discounting", "employment", "premature_death"):
        assert (careful[item], careless[item]) == ("yes", "no")
    assert (careful["human_capital"], friction["human_capital"]) == ("yes", "no")
    assert (careful["transfers"], careless["transfers"]) == ("yes", "open")


def test_every_assumption_is_among_the_inputs_with_its_source():
    inputs = text(dossier("with care"), "Inputs and their sources")
    assert re.search(r"informal care \| that of a paid hour \| an assumption", inputs)
    assert "CZK 1,200,000 | a Czech convention" in inputs
    assert f"CZK {331.84 * 1.39766194:.2f} | uprated" in inputs  # the index of 2024, with 2019 = 1
    assert "50–54 | 93.8% | 90.9% | 2,091.6 | 2,070.0" in inputs


def test_years_of_different_lengths_are_not_added_in_silence():
    assert "years of different lengths" in text(dossier("with care"))
    flat = text(assemble.dossier(Outcome(EXAMPLE), Language("en")))
    assert "which is 1,890.6 hours" in flat
    assert "different lengths" not in flat
    assert "Total | 6,803.6" in flat  # the guideline's CZK 6,803,626,386, in millions


def test_warnings_reach_the_assessor_in_words():
    report = dossier("careless")
    findings = text(report, "Findings of the automatic checks")
    assert "“Paid hours a year” is 40" in findings
    assert "price year of the costs is not stated" in findings
    assert "As agreed." in text(report, "Findings that the author has explained")
    assert "automatic checks" in text(report, "Summary")
    assert "differs from the source model" in text(dossier("family"), "Summary")


def test_the_workbook_has_the_patients_subtotal_too(tmp_path):
    result = sl.run(WITH_CARE)
    result.save(tmp_path / "a.xlsx")
    sheet = pd.read_excel(tmp_path / "a.xlsx", header=None, engine="calamine")
    in_money = sheet[sheet[0] == "Patients together"].iloc[1]
    care = result.total(LOSS, "Intervention", component="caregiver")
    assert in_money[1] == pytest.approx(result.total(LOSS, "Intervention") - care)


def test_the_inputs_hold_no_mirror_and_word_a_scenarios_horizon():
    inputs = text(dossier("family", "cs"), "Vstupy a jejich zdroje")
    assert "GitHub" not in inputs
    assert "Časový horizont | 10 let" in inputs
