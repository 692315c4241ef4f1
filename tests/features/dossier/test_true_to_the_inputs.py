"""A dossier's figures and sentences follow the inputs that really apply, wherever and however they were given."""

import pytest

import societal_lib as sl
from societal_lib.engine.outcome import Outcome
from societal_lib.features.base_case.productivity import friction_cautions
from societal_lib.features.base_case.productivity_report import loss_table
from societal_lib.features.dossier import standard_scenarios_report
from societal_lib.features.dossier.limitations import limitations
from societal_lib.features.dossier.listing import input_tables
from societal_lib.features.dossier.record import fingerprint
from societal_lib.features.dossier.standard_scenarios import standard_scenarios
from societal_lib.features.dossier.traits import traits_of
from societal_lib.output.document import ReportTable
from societal_lib.output.language import Language

LOSS = "productivity_cost"
ENGLISH = Language("en", "CZK")
FOR_ASSESSOR = Language("en", "CZK", name_of_key=str)
SMALL = sl.Analysis(
    guideline="cfes-2022",
    cohort={"age": 40},
    cycle="1 year",
    horizon="3 years",
    states=["Ill", "Dead"],
    dead=["Dead"],
    comparator="Care",
    strategies={"Care": {"transitions": {"Ill": {"Ill": "90%", "Dead": "10%"}}}},
    productivity={"paid": {"Ill": {"permanent": "40%"}}},
)


def in_two_subgroups(first, second, analysis=SMALL):
    return analysis.replace(subgroups={"First": {"share": 0.5, **first}, "Second": {"share": 0.5, **second}})


@pytest.mark.parametrize("price_year", [None, 2023, 2024])
def test_the_labour_share_scales_the_guidelines_hour_whatever_the_year_of_the_other_hours(price_year):
    care = {"caregiver": {"Ill": 10}, "caregiver_hour_value": 200, "hour_value_year": 2023}
    outcome = Outcome(SMALL.replace(price_year=price_year, productivity=care))
    of_care = outcome.total(LOSS, "Care", "caregiver")
    of_work = outcome.total(LOSS, "Care") - of_care
    losses = [case.totals.get(LOSS, "Care").item() for case in standard_scenarios(outcome) if "share" in case.values]
    assert losses == pytest.approx([of_care + of_work * share / 0.6796 for share in (0.6467, 0.7083)])


def test_friction_cost_is_shown_with_each_subgroups_period_though_they_restate_the_method():
    first = {"productivity": {"method": "hca", "friction": {"days": 60}}}
    outcome = Outcome(in_two_subgroups(first, {"productivity": {"friction": {"days": 90}}}))
    _, table, _ = standard_scenarios_report.section(outcome, ENGLISH).blocks
    assert "The friction period in days is 60 (First) and 90 (Second), and the elasticity 0.8" in table.note


@pytest.mark.parametrize(("second_year", "reported"), [(2024, 2024), (2022, None)])
def test_the_price_year_is_that_of_the_subgroups_own_hours(second_year, reported):
    first = {"productivity": {"hour_value": 500, "hour_value_year": 2024}}
    second = {"productivity": {"hour_value": 400, "hour_value_year": second_year}}
    result = sl.run(in_two_subgroups(first, second))
    assert result.to_dict()["price_year"] == reported
    assert any("different years" in warning for warning in result.warnings()) == (reported is None)
    assert not any("different years" in text for text in sl.run(result.analysis.replace(price_year=2024)).warnings())


def test_a_default_is_listed_only_if_some_subgroup_keeps_it():
    def listed(first, second):
        names = set()
        for block in input_tables(Outcome(in_two_subgroups(first, second, SMALL.replace(price_year=2024))), ENGLISH):
            if isinstance(block, ReportTable):
                names.update(row.cells[0] for row in block.rows)
        return names

    men = {"cohort": {"male_share": 1}, "productivity": {"hour_value": 500}}
    women = {"cohort": {"male_share": 0}, "productivity": {"hour_value": 400}}
    defaults = {"Share of men", "Value of an hour"}
    assert defaults <= listed(men, {})
    assert listed(men, women).isdisjoint([*defaults, "Value of an hour in the prices of the analysis"])


@pytest.mark.parametrize("order", [(2019, 2024), (2024, 2019)])
def test_an_old_figure_counts_in_whichever_subgroup_it_stands(order):
    subgroups = [{"productivity": {"hour_value": 400, "hour_value_year": year}} for year in order]
    assert traits_of(Outcome(in_two_subgroups(*subgroups))).old_figures["productivity", "hour_value"] == 2019


@pytest.mark.parametrize(
    ("analysis", "words"),
    [
        (SMALL, "usual in the general population at a given age"),
        (SMALL.replace(parameters={"hours": 900}, productivity={"hours_per_year": "hours"}), "which is 900 hours"),
        (in_two_subgroups(*[{"productivity": {"hours_per_year": 900}}] * 2), "which is 900 hours"),
        (
            in_two_subgroups({"productivity": {"hours_per_year": 900}}, {"productivity": {"hours_per_year": 800}}),
            "listed among the inputs",
        ),
    ],
)
def test_a_patient_year_is_explained_by_the_hours_that_apply(analysis, words):
    assert words in loss_table(Outcome(analysis), FOR_ASSESSOR, "years").note


def test_bereavement_alone_does_not_count_a_longer_life_against_a_treatment():
    def is_said(**keys):
        outcome = Outcome(SMALL.replace(utilities={"Ill": 0.7}, **keys))
        return any("a longer life counts against" in sentence for sentence in limitations(outcome, ENGLISH))

    assert is_said(caregiver_disutility={"Ill": 0.1})
    assert not is_said(bereavement=0.5)


def test_friction_cost_on_curves_does_not_speak_of_an_imported_trace():
    curves = {"Care": {"survival": {"Ill": "exp(-0.1 * time)"}}}
    cautions = friction_cautions(Outcome(SMALL.replace(strategies=curves, productivity={"method": "fca"})))
    assert "curves" in cautions
    assert "flows" not in cautions


def test_the_hash_tells_which_parameter_has_which_variance():
    def hash_with(values):
        fit = {"distribution": "multinormal", "values": values, "covariance": [[1, 0], [0, 4]]}
        return fingerprint(Outcome(SMALL.replace(parameters={"fit": fit})))

    assert hash_with({"a": 1, "b": 2}) != hash_with({"b": 2, "a": 1})
