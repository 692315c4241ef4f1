"""The warnings about slips, in the base case and in each scenario."""

from societal_lib.core.errors import Note
from societal_lib.engine.outcome import Outcome, computed_once
from societal_lib.features.checks.idle import idle_inputs
from societal_lib.features.checks.implausible import implausible_values, states_left_out
from societal_lib.features.checks.one_off import one_offs_by_clock
from societal_lib.features.checks.starts import bereavement_left_out, vacancies_left_out
from societal_lib.features.checks.thousands import dots_for_thousands
from societal_lib.features.feature import Feature
from societal_lib.features.uncertainty.scenarios import scenarios

_LOOKED_FOR = (
    dots_for_thousands,
    implausible_values,
    states_left_out,
    one_offs_by_clock,
    vacancies_left_out,
    bereavement_left_out,
)


@computed_once
def notes(outcome: Outcome) -> list[Note]:
    """An input that has a slip of its own is not called idle as well."""
    of_base_case = _slips(outcome)
    warnings = list(of_base_case)
    for name, scenario in scenarios(outcome).items():
        for note in _slips(scenario):
            if not any(_is_same_slip(note, other) for other in of_base_case):
                warnings.append(Note("in_scenario", {"name": name, "note": note}))
    explained = {note.values["key"] for note in of_base_case if note.code.startswith("one_off")}
    return warnings + idle_inputs(outcome, explained)


def _slips(outcome: Outcome) -> list[Note]:
    slips: list[Note] = []
    for _, run in outcome.runs:
        for look_for in _LOOKED_FOR:
            slips += look_for(run)
    return slips


def _is_same_slip(note: Note, other: Note) -> bool:
    return note.code == other.code and note.values.get("key") == other.values.get("key")


CHECKS = Feature(warnings=(notes,))
