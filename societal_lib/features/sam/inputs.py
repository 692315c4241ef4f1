"""From the file of `societal sam` to the numbers that the mathematics takes, each checked against its limits."""

from collections.abc import Callable, Mapping

from societal_lib.core.arrays import Array
from societal_lib.core.cohort.expressions import Formula
from societal_lib.core.errors import InputError, Key, Message, Words, sentences
from societal_lib.engine.limits import SHARE, TOLERANCE, Limits
from societal_lib.features.sam.case import EconomyValues, EventValues, ProgrammeValues, SamCase
from societal_lib.features.sam.keys import SamAnalysis
from societal_lib.schema.access import scope_of
from societal_lib.schema.base import at, formulas_in
from societal_lib.schema.keys import dotted

NameDraw = Callable[[int], Words]  # names a draw, or a case of the one-way analysis, by its position

AMOUNT = Limits(0, 1e15, Message("sam.limits.amount"))
LIMITS = {  # every other input is an amount
    "cohort": Limits(1, 1e11, Message("sam.limits.cohort")),
    "days_absent": Limits(0, 366, Message("sam.limits.days", fewest=0)),
    "working_days": Limits(1, 366, Message("sam.limits.days", fewest=1)),
    **dict.fromkeys(("coverage", "effect", "tender", "share_employed", "sick_pay"), SHARE),
    **dict.fromkeys(("income_tax", "spending_share", "vat", "corporate_tax"), SHARE),
}


def is_share(key: Key) -> bool:
    """Whether an input is a share, and so is shown as a percentage."""
    return LIMITS.get(str(key[-1])) is SHARE


def formulas_of(analysis: SamAnalysis) -> dict[Key, Formula]:
    """Every input as it was written."""
    return {key: formula for key, formula in formulas_in(analysis) if key[0] != "parameters"}


def input_values(
    analysis: SamAnalysis, parameters: Mapping[str, Array], name_draw: NameDraw | None = None
) -> dict[Key, Array]:
    """Every input, where `parameters` replace those of the file. One that leaves its limits in any draw is refused."""
    scope = scope_of(analysis, parameters)
    inputs = {}
    for key, formula in formulas_of(analysis).items():
        with at(*key):
            inputs[key] = scope(formula).ravel()
            _check_limits(key, formula, inputs[key], name_draw)
    return inputs


def _check_limits(key: Key, formula: Formula, values: Array, name_draw: NameDraw | None) -> None:
    limits = LIMITS.get(str(key[-1]), AMOUNT)
    is_within = (limits.low - TOLERANCE <= values) & (values <= limits.high + TOLERANCE)
    if is_within.all():
        return
    draw = int(is_within.argmin())
    value = values[draw]
    name = dotted(key)
    shown = formula.text if formula.number is not None else f"{formula.text} = {value:.6g}"
    if name_draw is not None:
        raise InputError(
            Message("sam.outside_limits_in_draw", key=name, value=shown, draw=name_draw(draw), limits=limits.words)
        )
    cause: Words = Message("sam.outside_limits", key=name, value=shown, limits=limits.words)
    if limits is SHARE and 1 < value <= 100 and "%" not in formula.text:
        cause = sentences(cause, Message("sam.write_per_cent", value=f"{value:g}%"))
    raise InputError(cause)


def case_of(inputs: Mapping[Key, Array], name_draw: NameDraw | None = None) -> SamCase:
    """The inputs as the mathematics takes them."""
    programme = ProgrammeValues(**_block(inputs, "programme"))
    events = {}
    for key in inputs:
        if key[-1] == "cases":
            event = _block(inputs, "events", key[1])
            event.setdefault("effect", programme.effect)
            events[str(key[1])] = EventValues(**event)
    economy = EconomyValues(**_block(inputs, "economy"))
    case = SamCase(inputs["cohort",], inputs["days_absent",], programme, events, economy)
    _check_absence(case, name_draw)
    return case


def _block(inputs: Mapping[Key, Array], *block: str | int) -> dict[str, Array]:
    """The inputs that stand directly under one key of the file."""
    return {str(key[-1]): values for key, values in inputs.items() if key[:-1] == block}


def _check_absence(case: SamCase, name_draw: NameDraw | None) -> None:
    """Nobody can miss more days than they would have worked."""
    if case.absence.max() > 1:
        cause = _in_worst_draw(Message("sam.event_too_long"), case.absence, name_draw)
        raise InputError(cause, key=("days_absent",))
    share_of_days_lost = case.cases(0) * case.absence / case.cohort
    if share_of_days_lost.max() > 1 + TOLERANCE:
        cause = Message("sam.events_too_many_days", times=float(f"{share_of_days_lost.max():.3g}"))
        raise InputError(_in_worst_draw(cause, share_of_days_lost, name_draw), key=("cohort",))


def _in_worst_draw(cause: Message, values: Array, name_draw: NameDraw | None) -> Message:
    if name_draw is None:
        return cause
    return Message("sam.in_draw", draw=name_draw(int(values.argmax())), cause=cause)
