"""The labels and notes that a report prints only where they apply."""

import pytest

import societal_lib as sl

EXAMPLE = sl.example("worked-example")


def words(analysis, part):
    return " ".join(str(sl.run(analysis).show(part)).split())


@pytest.mark.parametrize("part", ["productivity", "hours"])
def test_a_table_with_unpaid_work_says_that_the_dead_lose_none(part):
    assert "lose no unpaid work" in words(EXAMPLE.replace(productivity={"unpaid": {"HS2": 5}}), part)
    assert "lose no unpaid work" not in words(EXAMPLE, part)


def test_friction_cost_speaks_of_an_imported_trace_only_where_there_is_one():
    assert "imported trace" not in words(EXAMPLE.replace(productivity={"method": "fca"}), "productivity")
    one_way = {name: {"trace": {"one_way": True}} for name in sl.example("orphan-drug").strategies}
    imported = sl.example("orphan-drug").replace(horizon="5 years", productivity={"method": "fca"}, strategies=one_way)
    assert "imported trace" in words(imported, "productivity")


@pytest.mark.parametrize(("kind", "negative"), [("permanent", True), ("impaired", False)])
def test_friction_cost_explains_a_negative_row_only_where_there_is_one(kind, negative):
    """Where all have left work for good, no patient's death opens a vacancy, while ordinary deaths would have."""
    paid = {state: {kind: "100%"} for state in ("HS1", "HS2")}
    analysis = EXAMPLE.replace(productivity={"method": "fca", "paid": paid})
    assert ("premature death is negative" in words(analysis, "productivity")) == negative


def test_patients_who_switch_have_rows_of_their_own():
    """Nobody dies, so a share that rises from 10% to 30% moves 200 of 1,000 patients."""
    stay = {"transitions": {"HS1": {"HS2": 0, "Death": 0}}, "costs": {"care": {"HS1": 100}}}
    analysis = EXAMPLE.replace(
        strategies={"Intervention": stay, "Comparator": stay},
        epidemiology={"prevalence": "1%", "population": 100_000},
        budget_impact={"years": 2, "uptake": {"Intervention": ["10%", "30%"]}},
    )
    text = words(analysis, "budget_impact")
    for row in ("Comparator 900 0 900", "To Intervention 0 200 200", "From Comparator 0 200 200"):
        assert row in text


def test_a_drug_without_a_list_price_has_no_net_price():
    text = words(sl.example("icer-therapy"), "potential_budget_impact")
    assert "Base-case price: $2,400,000" in text
    assert "Net price" not in text


def test_a_key_that_replace_has_kept_is_refused_with_the_way_to_remove_it():
    with pytest.raises(sl.InputError, match="None removes a key"):
        sl.example("icer-therapy").replace(drugs={"maintenance_price": {"kind": "generic"}})
    sl.example("icer-therapy").replace(drugs={"maintenance_price": {"kind": "generic", "discount": None}})


def test_the_interpretation_does_not_round_the_patients_that_it_multiplies_by():
    analysis = EXAMPLE.replace(epidemiology={"prevalence": 5e-6, "population": 10_900_000})
    assert "Across all prevalent patients (54.5)" in words(analysis, "productivity")
