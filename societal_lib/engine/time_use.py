"""ICER's time-use method as amounts on a trace: the value of patients' and caregivers' time, and consumption."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from societal_lib.core.cohort.amounts import Amount
from societal_lib.core.cohort.trace import Trace
from societal_lib.core.errors import InputError, Message, Note
from societal_lib.core.productivity.time_use import hours_a_year
from societal_lib.engine.arms import Arm
from societal_lib.engine.context import Context
from societal_lib.engine.limits import SHARE, UTILITY
from societal_lib.engine.work import hour_value

WORKING_AGE = 15


def time_use_amounts(context: Context, traces: dict[str, Trace]) -> dict[str, list[Amount]]:
    """Each strategy's amounts minus the comparator's. `patient` and `caregiver` are gains; `consumption` is a cost."""
    alone = {name: list(_amounts(context, arm, traces[name])) for name, arm in context.inputs.arms.items()}
    context.notes.extend(_cautions(context))
    comparator = context.analysis.comparator
    relative = {}
    for name, amounts in alone.items():
        if name == comparator:
            relative[name] = _times(amounts, 0)
        else:
            relative[name] = amounts + _times(alone[comparator], -1)
    return relative


def _times(amounts: list[Amount], factor: float) -> list[Amount]:
    return [replace(amount, factors=(*amount.factors, np.full((1, 1, 1), factor))) for amount in amounts]


def _cautions(context: Context) -> Iterator[Note]:
    if context.age < WORKING_AGE:
        yield Note("time_use_children", {"age": WORKING_AGE})


def _amounts(context: Context, arm: Arm, trace: Trace) -> Iterator[Amount]:
    """One strategy's amounts, before the comparator's are taken off."""
    inputs = context.inputs
    figures = inputs.guideline.time_use
    if figures is None or inputs.currency != inputs.guideline.currency:
        raise InputError(Message("engine.time_use_guideline"), key=("productivity", "method"))
    if not arm.utilities:
        raise InputError(Message("engine.time_use_utilities"), key=("productivity", "method"))
    wage = hour_value(context)
    age = context.age + context.time
    for state in inputs.living:
        disability = context.value(arm.disability[state], SHARE) if state in arm.disability else np.zeros((1, 1, 1))
        utility = context.value(arm.utilities[state], UTILITY)
        paid = hours_a_year(figures.formal_labour, utility, age, disability)
        unpaid = sum(hours_a_year(activity, utility, age, disability) for activity in figures.unpaid_work)
        seeking_care = hours_a_year(figures.seeking_care, utility, age, disability)
        care_as_paid_hours = seeking_care * figures.care_hour_value / inputs.guideline.hour_value
        people = trace.people[state]
        yield Amount("time_use", "patient", "", people, (paid + unpaid - care_as_paid_hours, wage))
        yield Amount("time_use", "caregiver", "", people, (figures.caregiver_share * paid, wage))
        yield Amount("time_use", "consumption", "", people, (np.full((1, 1, 1), figures.consumption),))
