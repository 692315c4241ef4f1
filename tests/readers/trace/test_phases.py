"""A trace without a column of time, in which words announce a new phase."""

import pytest

from societal_lib.readers.trace.reading import read_trace

ALIVE = [0.9**cycle for cycle in range(12)]
WITH_DEAD = [f",{alive / 2},{alive / 2},{1 - alive}" for alive in ALIVE]
LIVING = [f"{alive / 2},{alive / 2}" for alive in ALIVE]
LAYOUTS = {
    "label beside": ["Phase,Well,Ill,Dead", *WITH_DEAD[:6], ",,,", "Extrapolation" + WITH_DEAD[6], *WITH_DEAD[7:]],
    "title above": ["Well,Ill", *LIVING[:6], "Extrapolation,", *LIVING[6:]],
}


def read(folder, layout, rows):
    (folder / "trace.csv").write_text("\n".join(LAYOUTS[layout]))
    states = ["Well", "Ill", "Dead"]
    return read_trace(folder / "trace.csv", states=states, dead=["Dead"], strategy="A", cycle_years=1, rows=rows)


@pytest.mark.parametrize("rows", [None, "2-"])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_later_phase_is_not_lost_in_silence(tmp_path, layout, rows):
    notes = {note.code: note.values for note in read(tmp_path, layout, rows).notes}
    assert notes["trace_rows_left"] == {"strategy": "A", "last": 7, "row": 9}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_stated_rows_are_all_read_when_they_end_with_the_sheet(tmp_path, layout):
    trace = read(tmp_path, layout, "2-14")
    assert 1 - trace.shares[:, 2] == pytest.approx(ALIVE)
    assert "trace_rows_left" not in [note.code for note in trace.notes]
