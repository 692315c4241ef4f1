"""A value that the engine refuses is named, with its draw and cycle, wholly in the reader's language."""

import numpy as np
import pytest

import societal_lib as sl
from societal_lib.core.errors import cause_of
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.model import Model
from societal_lib.engine.passes import repeat
from societal_lib.output.language import Language


def with_progression(risk):
    strategies = {"Comparator": {"transitions": {"HS1": {"HS2": risk}}}}
    return sl.example().replace(parameters={"p": 0.1}, strategies=strategies)


def test_a_risk_that_outgrows_its_limits():
    with pytest.raises(sl.InputError) as refusal:
        sl.run(with_progression("p * cycle"))
    assert Language("cs").message(cause_of(refusal.value)) == (
        "pravděpodobnost přechodu ze stavu HS1 do stavu HS2 ve strategii „Comparator“ "
        "má hodnotu p * cycle = 1,1 (cyklus 11, věk 60), ale musí to být podíl od 0 do 1."
    )


def test_a_draw_keeps_its_number_across_passes():
    with pytest.raises(sl.InputError) as refusal:
        repeat(Model(Inputs(with_progression("p"))), {"p": np.array([0.1, 0.2, 0.3, 0.96])}, chunk=2)
    assert "add up to 1.01 in draw 4, in cycle 1 (age 50), which leaves no `rest`" in refusal.value.cause
    czech = Language("cs").message(cause_of(refusal.value))
    assert "dávají součet 1,01 (simulace 4, cyklus 1, věk 50), takže na `rest` nic nezbývá" in czech
