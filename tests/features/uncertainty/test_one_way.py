"""Tornadoes, turning points and scenarios against closed forms and separate runs."""

import re

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import societal_lib as sl

THRESHOLD = 1_200_000
YEARS_ON_DRUG = (1 - 0.88**10) / 0.12


def test_each_end_of_a_bar_follows_the_closed_form(model, exact):
    found = sl.run(model).to_dict()["one_way"]
    assert list(found) == ["p", "rr", "u", "price", "loss"]
    gamma = stats.gamma((28 / 3) ** 2, scale=30_000**2 / 280_000)
    assert [found["price"]["low"], found["price"]["high"]] == approx(gamma.ppf([0.025, 0.975]))
    assert [found["loss"]["low"], found["loss"]["high"]] == [0.3, 0.5]
    for name, bar in found.items():
        for end in ("low", "high"):
            ours, expected = bar[f"at_{end}"]["New"], exact(**{name: bar[end]})
            assert {measure: ours[measure] for measure in expected} == approx(expected)
            assert ours["payer"]["icer"] == approx(expected["cost"] / expected["qalys"])
            benefit = THRESHOLD * expected["qalys"] - expected["societal_cost"]
            assert ours["societal"]["net_benefit"] == {"1200000": approx(benefit)}


def test_ranges_that_change_the_timeline_agree_with_separate_runs(model):
    ranges = {"start": (50, 30, 70), "years": (10, 5, 20), "rate": (0.03, 0, 0.05)}
    analysis = model.replace(
        parameters={name: dict(zip(("value", "low", "high"), given, strict=True)) for name, given in ranges.items()},
        cohort={"age": "start"},
        horizon="years years",
        discount="rate",
        productivity={"hours_per_year": None},
    )
    found = sl.run(analysis).to_dict()["one_way"]
    for name in ranges:
        for end in ("low", "high"):
            alone = sl.run(analysis.replace(parameters={name: found[name][end]}))
            assert found[name][f"at_{end}"]["New"]["societal_cost"] == approx(alone.increment("societal_cost"))


def test_the_other_parts_of_a_dirichlet_share_the_remainder(model, exact):
    fates = {"distribution": "dirichlet", "counts": {"p": 20, "a": 60, "b": 20}}
    bar = sl.run(model.replace(parameters={"p": None, "fates": fates})).to_dict()["one_way"]["a"]
    assert bar["high"] == approx(stats.beta(60, 40).ppf(0.975))
    assert bar["at_high"]["New"]["cost"] == approx(exact(p=(1 - bar["high"]) / 2)["cost"])


def test_the_widest_bar_comes_first_and_idle_ones_are_left_out(model, exact):
    result = sl.run(model)
    found = result.to_dict()["one_way"]
    widths = {
        name: np.ptp([exact(**{name: bar[end]})["productivity_cost"] for end in ("low", "high")])
        for name, bar in found.items()
    }
    expected = [name for name in sorted(widths, key=widths.get, reverse=True) if widths[name]]
    labels = [label.get_text().partition("\n")[0] for label in result.figure("one_way").axes[0].get_yticklabels()]
    assert labels == [{"p": "Risk of death"}.get(name, name) for name in expected]


def test_a_tornado_with_a_long_name_can_be_read_on_a_phone(model):
    label = "The risk of death in a year under usual care, as the national registry of patients gives it"
    figure = sl.run(model.replace(parameters={"p": {"label": label}})).figure("one_way")
    figure.draw_without_rendering()
    (axes,) = figure.axes
    names, ranges = axes.get_yticklabels(), list(axes.texts)
    assert label in [name.get_text().replace("\n", " ") for name in names]
    pixels_in_a_point = 358 / figure.get_figwidth() / 72  # the text column of a phone is 358 pixels wide
    assert min(text.get_fontsize() for text in names + ranges) * pixels_in_a_point > 8.5
    boxes = [item.get_window_extent() for item in (*names, *ranges, *axes.patches)]
    for box in boxes[: len(names + ranges)]:
        assert box.count_overlaps(boxes) == 1  # itself alone
        assert figure.bbox.contains(*box.min)
        assert figure.bbox.contains(*box.max)


def test_an_end_that_breaks_the_model_is_named_and_the_rest_stands(model, exact):
    result = sl.run(model.replace(parameters={"rr": {"low": 0.5, "high": 6}}))
    bar = result.to_dict()["one_way"]["rr"]
    assert bar["at_high"] is None
    assert bar["at_low"]["New"]["cost"] == approx(exact(rr=0.5)["cost"])
    assert "from Ill to Dead is p * rr = 1.2 in the case rr = 6" in result.warnings()[0]
    assert "rr" in repr(result.show("one_way"))


def test_the_turning_price_has_a_closed_form(model, exact):
    found = sl.run(model).turning_points("price", 0, 1e6).set_index("perspective")
    for view, cost in (("payer", "cost"), ("societal", "societal_cost")):
        free = exact(price=0)
        assert found.value[view] == approx((THRESHOLD * free["qalys"] - free[cost]) / YEARS_ON_DRUG, rel=1e-8)
        assert (found.below[view], found.above[view]) == ("New", "Old")
    assert np.isnan(found.value["productivity"])


def test_a_turning_point_fed_back_gives_the_threshold(model):
    found = sl.run(model.replace(turning_points={"rr": [0.1, 1]})).to_dict()["turning_points"]["rr"]
    for choice in found["choices"][1:]:
        (turn,) = choice["turns"]
        back = sl.run(model.replace(parameters={"rr": turn["value"]})).to_dict()
        assert back["comparisons"]["New"][choice["perspective"]]["icer"] == approx(THRESHOLD, rel=1e-7)


def test_a_decision_that_turns_twice_gives_both_values(model):
    analysis = model.replace(parameters={"x": 0, "price": "1e6 * (abs_x > 0.25)", "abs_x": "max(x - 1, 1 - x)"})
    found = sl.run(analysis).turning_points("x", 0, 3).query("perspective == 'payer'")
    assert found.value.tolist() == approx([0.75, 1.25])
    assert found.above.tolist() == ["New", "Old"]


@pytest.mark.parametrize(
    ("asked", "message"),
    [
        (("prise",), 'Did you mean "price"'),
        (("plain",), "no range to search"),
        (("price", 5, 1), "must be under"),
        (("price", 5), "both"),
        (("p", 0, 2), "too wide"),
    ],
)
def test_a_search_that_cannot_be_made_is_refused(model, asked, message):
    with pytest.raises(sl.InputError, match=message):
        sl.run(model.replace(parameters={"plain": 1})).turning_points(*asked)


def test_a_scenario_is_the_analysis_with_its_keys_changed(model, exact):
    changes = {
        "Cheaper": {"parameters": {"price": 1e5}},
        "Friction": {"productivity": {"method": "fca"}, "discount": 0.05},
    }
    result = sl.run(model.replace(scenarios=changes))
    found = result.to_dict()["scenarios"]
    assert found["Cheaper"]["increments"]["New"]["cost"] == approx(exact(price=1e5)["cost"])
    assert found["Friction"]["strategies"] == sl.run(model.replace(**changes["Friction"])).to_dict()["strategies"]
    assert result.scenario("Cheaper").increment("cost") == approx(exact(price=1e5)["cost"])
    assert result.increment("cost") == approx(exact()["cost"])


def test_a_scenario_that_changes_nothing_is_warned_of(model):
    (warning,) = sl.run(model.replace(scenarios={"Same": {"parameters": {"price": 280_000}}})).warnings()
    assert "“Same” changes no cost" in warning


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("parameters: {prise: 1}", 'Did you mean "price"'),
        ("discont: 0", 'Did you mean "discount"'),
        ("utilities: {Ill: 7}", "utility"),
        ("currency: EUR", "EUR"),
    ],
)
def test_a_slip_in_a_scenario_is_placed_in_the_scenario(file, line, message):
    text = file.read_text("utf-8")
    file.write_text(f"{text}scenarios:\n  Bad:\n    {line}\n", "utf-8")
    with pytest.raises(sl.InputError, match=message) as caught:
        sl.run(file)
    assert int(re.search(r"line (\d+)", caught.value.place)[1]) >= text.count("\n")
