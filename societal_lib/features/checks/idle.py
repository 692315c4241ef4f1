"""The one check for inputs that change no result.

An input is idle if no run makes use of it: not the base case or a subgroup, not a scenario, not the other methods
that a document shows, and not the model at either end of a parameter's range.
"""

from collections.abc import Callable, Collection, Iterator, Mapping
from typing import Any

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.distributions import Uncertain
from societal_lib.core.cohort.expressions import REST, standard_spelling
from societal_lib.core.decision.sensitivity import swings
from societal_lib.core.errors import Key, Note, Words
from societal_lib.engine.inputs import Inputs
from societal_lib.engine.outcome import Outcome
from societal_lib.engine.passes import repeat
from societal_lib.engine.simulate import Run
from societal_lib.features.base_case.methods import by_method
from societal_lib.features.checks.keys import matches
from societal_lib.features.checks.use import Input, inputs_of, inputs_used, is_entered, is_meant_as_zero, names_used
from societal_lib.features.icer.comparison import parameters_of
from societal_lib.features.icer.value.time_use import time_use_scenario
from societal_lib.features.uncertainty.scenarios import has_same_results, scenarios
from societal_lib.schema.keys import dotted, without_strategy

# What every analysis must have, and the block whose idle keys are refused while the file is read.
_NEVER_IDLE = ("cohort", "budget_impact")
_REQUIRED_OF_A_STRATEGY = ("transitions", "mortality", "survival", "utilities")
_OF_TIME_USE = ("disability", "hour_value_year")

# What is most likely missing where a key is idle. It only improves the warning: a key that is not here gets one too.
_NEEDS = {
    "productivity.caregivers": "caregiver_paid",
    "productivity.hour_value_year": "hour_value",
    "productivity.unpaid_hour_value": "unpaid",
    "productivity.caregiver_hour_value": "caregiver",
    "productivity.disability": "method: time-use",
    "substantial_impact": "guideline: icer-2023",
    "epidemiology.incidence": "budget_impact.uptake",
    "epidemiology.growth": "budget_impact.uptake",
    "price_index": "price_year",
    "evly_utility": "utilities",
    "reference.utility_norms": "utilities",
}


def idle_inputs(outcome: Outcome, explained: Collection[str]) -> list[Note]:
    """A warning for each idle input, but for the dotted keys in `explained`."""
    variants = scenarios(outcome)
    of_base_case = _candidates(outcome)
    idle = _never_used([outcome, *variants.values()], of_base_case)
    notes = _unused_names(outcome) + _notes(outcome, [key for key in idle if dotted(key) not in explained])
    for name, scenario in variants.items():
        own = {given: None for given in _candidates(scenario) if given not in of_base_case}
        if own and not has_same_results(scenario, outcome):  # otherwise the whole scenario is called idle
            for note in _notes(scenario, _never_used([scenario], own)):
                notes.append(Note("in_scenario", {"name": name, "note": note}))
    return notes


def _candidates(outcome: Outcome) -> dict[Input, None]:
    """The inputs that are expected to change a result, in their order."""
    candidates: dict[Input, None] = {}
    for group in outcome.groups:
        candidates |= dict.fromkeys(_expected_to_matter(group.inputs))
    if outcome.analysis.subgroups:  # a common input may be restated by every subgroup
        for key, value in _expected_to_matter(outcome.inputs):
            if without_strategy(key)[0] not in _REQUIRED_OF_A_STRATEGY:
                candidates[key, value] = None
    return candidates


def _expected_to_matter(inputs: Inputs) -> Iterator[Input]:
    for key, value in inputs_of(inputs):
        inner = without_strategy(key)
        is_row_of_the_dead = inner[0] == "transitions" and inner[1] in inputs.analysis.dead
        if key[0] in _NEVER_IDLE or value is REST or is_row_of_the_dead:
            continue
        if not is_meant_as_zero(value, inputs):
            yield key, value


def _never_used(outcomes: list[Outcome], candidates: Collection[Input]) -> list[Key]:
    """The search stops once every input is accounted for, so a careful analysis needs no further run."""
    left = set(candidates)
    for run in _runs(outcomes):
        left -= inputs_used(run)
        if not left:
            break
    for outcome in outcomes:
        if left:
            left -= _used_within_ranges(outcome)
    return list(dict.fromkeys(key for key, value in candidates if (key, value) in left))


def _runs(outcomes: list[Outcome]) -> Iterator[Run]:
    """The runs that have been made, and then those that a document adds."""
    for outcome in outcomes:
        yield from (run for _, run in outcome.runs)
    base_case = outcomes[0]
    compared = []
    if base_case.inputs.productivity.method in ("hca", "fca"):  # whoever has named no method may have forgotten to
        compared += [other for other in by_method(base_case).values() if isinstance(other, Outcome)]
    time_use = time_use_scenario(base_case)
    if time_use:
        compared.append(time_use.outcome)
    for outcome in compared:
        yield from (run for _, run in outcome.runs)


def _used_within_ranges(outcome: Outcome) -> set[Input]:
    """The inputs that are used where a parameter is drawn or searched, though not at its own value."""
    ranges = dict(outcome.uncertain)
    for name, ends in outcome.analysis.turning_points.items():
        if ends.low is not None and ends.high is not None:
            ranges[name] = Uncertain(_value(outcome, name), given_range=(ends.low, ends.high))
    for name in parameters_of(outcome.analysis, "benefit_duration").values():
        ranges[name] = Uncertain(_value(outcome, name), given_range=(0, outcome.horizon))
    used: set[Input] = set()

    def model(values: Mapping[str, Array], describe: Callable[[int], Words]) -> Mapping[Any, Array]:
        repeat(outcome.model, values, describe=describe, look=inputs_used, watch=lambda _, one: used.update(one.seen))
        return {}

    swings(ranges, model)
    return used


def _value(outcome: Outcome, name: str) -> float:
    """A parameter's value in the base case. The name may also be a subgroup's label for one."""
    if name in outcome.uncertain:
        return outcome.uncertain[name].value
    expression = outcome.inputs.parameters.formulas.get(name)
    return 0.0 if expression is None else float(outcome.inputs.base(expression).item())


def _unused_names(outcome: Outcome) -> list[Note]:
    """The parameters, drugs and tables that nothing names. Parts of one distribution are used if any of them is."""
    analysis = outcome.analysis
    used: set[str] = set()
    for variant in (outcome, *scenarios(outcome).values()):
        for group in variant.groups:
            names = names_used(group.inputs)
            used |= names | {group.label(name) for name in names}
    used_together = {parameter.group for name, parameter in outcome.uncertain.items() if name in used} - {""}

    notes = []
    uncertain = []
    for name, parameter in outcome.uncertain.items():
        if name not in used and parameter.group not in used_together:
            uncertain.append(name)
    if uncertain:
        notes.append(Note("uncertain_unused", {"names": uncertain}))
    for name in analysis.drugs:
        if name not in used:
            notes.append(Note("drug_unused", {"name": name}))
    for name, declared in analysis.parameters.items():
        is_plain = declared.value is not None and not declared.varies and name not in analysis.drugs
        if is_plain and name not in used and name not in parameters_of(analysis).values():  # a price has its own
            notes.append(Note("idle_name", {"key": f"parameters.{name}"}))
    for name in analysis.tables:
        if name not in used and standard_spelling(name) not in used:
            notes.append(Note("idle_name", {"key": f"tables.{name}"}))
    return notes


def _notes(outcome: Outcome, idle: list[Key]) -> list[Note]:
    """One warning for each cause: a state that nobody enters, or else an input or the block that holds it."""
    notes = []
    of_empty_states: set[Key] = set()
    for state, keys in _inputs_of_empty_states(outcome).items():
        names = [f"`{dotted(key)}`" for key in idle if key in keys]
        if names:
            notes.append(Note("idle_state", {"name": state, "keys": names}))
            of_empty_states |= keys
    for key in idle:
        if key not in of_empty_states:
            note = _note(outcome, key)
            if note not in notes:
                notes.append(note)
    return notes


def _inputs_of_empty_states(outcome: Outcome) -> dict[str, set[Key]]:
    keys: dict[str, set[Key]] = {}
    empty = [state for state in outcome.inputs.living if not any(is_entered(run, state) for _, run in outcome.runs)]
    for group in outcome.groups:
        for arm in group.inputs.arms.values():
            for state, entry in arm.entries():
                if state in empty:
                    keys.setdefault(state, set()).add(entry.key)
    return keys


def _note(outcome: Outcome, key: Key) -> Note:
    """The warning for one idle input, with the likeliest reason."""
    inner = without_strategy(key)
    if outcome.inputs.method == "time-use" and inner[0] == "productivity" and inner[1] not in _OF_TIME_USE:
        return Note("time_use_unused", {"key": dotted(inner[:2])})
    if matches(inner, "productivity.friction") and outcome.inputs.method != "fca":
        code = "idle_friction" if isinstance(by_method(outcome)["fca"], Outcome) else "idle_friction_cannot_run"
        return Note(code, {"key": "productivity.friction"})
    for pattern, needs in _NEEDS.items():
        if matches(inner, pattern):
            return Note("idle_key", {"key": pattern, "needs": needs})
    for _, run in outcome.runs:
        for name, arm in run.inputs.arms.items():
            trace = run.traces[name]
            for by_move in (*arm.on_moves.values(), *arm.move_hours.values()):
                for move, entry in by_move.items():
                    if entry.key == key and not (move in trace.moves and trace.flow(move).any()):
                        return Note("idle_move", {"key": dotted(key), "origin": move[0], "target": move[1]})
    return Note("idle", {"key": dotted(key)})
