"""What a message says of a mistyped amount or a misplaced key works when it is followed."""

import re

import pytest

import societal_lib as sl
from tests.cures.following import (
    MODEL,
    messages,
    read,
    written,
)

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        *((text, 600_000) for text in ("600 000 Kč", "600000Kč", "CZK 600,000", "600.000 Kč", "600 000,-", "600 tis.")),
        *((text, 1_200_000) for text in ("1,2 mil. Kč", "$1.2 million", "€1.2M", "1.200.000 €", "1.2 mil.")),
        ("331,84 Kč", 331.84),
        ("600.000", 600_000),
    ],
)
def test_an_amount_is_told_how_to_be_written(typed, meant, tmp_path):
    entries = read(MODEL)
    (message,), _ = messages(entries | {"start_costs": {"drug": typed}}, tmp_path, "en")
    offered = re.search(r"[Ww]rite `(.*?)`", message)[1]
    assert messages(entries | {"start_costs": {"drug": offered}}, tmp_path, "en") == ([], True)
    assert sl.run(tmp_path / "analysis.yaml").total("cost", "Old") == pytest.approx(meant)


@pytest.mark.parametrize(
    ("wrong", "name", "value", "right"),
    [
        ("", "caregiver", "{Ill: 10}", "productivity"),
        ("", "days", "90", "productivity.friction"),
        ("", "prevalence", "1%", "epidemiology"),
        ("productivity", "utilities", "{Well: 1, Ill: 0.5}", ""),
        ("productivity.paid", "caregiver", "{Ill: 10}", "productivity"),
        ("productivity.paid", "hour_value", "300", "productivity"),
        ("strategies", "costs", "{care: {Ill: 10}}", ""),
        ("strategies.Old", "paid", "{Ill: 10%}", "strategies.Old.productivity"),
        ("cohort", "discount", "3%", ""),
    ],
)
def test_a_key_at_the_wrong_depth_runs_where_it_is_sent(wrong, name, value, right, tmp_path):
    line = f"{name}: {value}"
    (message,), _ = messages(written(read(MODEL), line, wrong), tmp_path, "en")
    place = re.search(rf"`{name}` is not a key here. It belongs (?:under `(.*?)`|at the top level)", message)
    assert place, message
    assert (place[1] or "") == right
    assert messages(written(read(MODEL), line, place[1]), tmp_path, "en")[1]
