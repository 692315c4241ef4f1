"""The risk of death in each year of age, from whichever measure a life table has."""

import math
import re
from itertools import pairwise

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message
from societal_lib.readers.statistics.figures import AgeFigure, numbers_by_age
from societal_lib.readers.statistics.life_columns import COMPLETE, LifeColumn, has_every_age, is_in_doubt, shape_of
from societal_lib.readers.statistics.series import one_per_age
from societal_lib.readers.statistics.stated import MEASURE_OF, Request, Undecided
from societal_lib.readers.statistics.words import per_of, words

_VERY_OLD = 90
_LAST_AGE = 110  # of a table that is extended
_AGEING = 0.1  # the yearly rise in the log of the hazard, where a table is extended
_USUAL_RISK_AT_80 = 0.06  # within a factor of three, which is enough to tell per cent from per thousand


def death_risks(column: LifeColumn, others: list[LifeColumn], request: Request, may_assume: bool) -> Array:
    """q for each year of age, from the column's first age on. The other columns may help to close the table."""
    figures = column.figures
    place = figures[0].table.grid.place()
    widths = np.diff([figure.age[0] for figure in figures]).astype(int)
    if not len(widths) or widths.max() > 10:
        raise InputError(Message("statistics.too_few_ages"), place=place)
    _check_shape(column)
    if column.measure in ("qx", "px") and not has_every_age(figures):
        _check_bands(column, widths)
    if column.measure != "lx":  # survivors can be interpolated across a gap
        _refuse_missing_band(column, widths)

    q = np.repeat(_yearly_risks(column, widths, request), [*widths, 1])
    if is_in_doubt(column):
        lines = {measure: request.line(measure=measure) for measure in ("risk", "rate")}
        request.warn("life_table_measure", source=figures[0].table.file_name, **lines)
    if widths.max() > 1:
        request.warn("life_table_bands")

    first_age = int(figures[0].age[0])
    if not _is_like_a_population(q, first_age):
        request.warn("life_table_unusual", source=figures[0].table.file_name)
    certain = np.flatnonzero(q[:-1] >= 1)
    if certain.size:
        if not np.all(q[certain[0] :] >= 1):
            raise InputError(Message("statistics.certain_death", age=first_age + int(certain[0])), place=place)
        q = q[: certain[0] + 1]
    last_age = first_age + len(q) - 1
    if last_age < COMPLETE:
        q = _finish(q, last_age, column, _expectancy([column, *others], last_age, request), request, may_assume)
    q[-1] = 1.0
    return q


def _is_like_a_population(q: Array, first_age: int) -> bool:
    """Each age's deaths fall again in old age, and the share who have died so far is far above any risk by then."""
    if not first_age <= 60 < 95 < first_age + len(q):
        return True
    at_60, at_80, at_95 = (q[age - first_age] for age in (60, 80, 95))
    return bool(at_95 >= 0.75 * at_80 and at_80 <= max(0.3, at_60))


def _check_shape(column: LifeColumn) -> None:
    """Refuse figures that plainly are of another measure than they are said to be."""
    shape = shape_of(column.figures)
    place = column.figures[0].place
    if shape == "ex" and column.measure != "lx":
        raise InputError(Message("statistics.expectancy_alone"), place=place)
    seeming = "qx" if shape == "small" else shape
    if seeming not in MEASURE_OF or seeming == column.measure or (shape, column.measure) == ("small", "mx"):
        return
    if column.measure == "lx" and column.figures[0].value() >= column.figures[-1].value() and shape == "small":
        return  # the shares who survive, in a table of the old
    cause = Message("statistics.other_measure", said=_named(column.measure), seeming=_named(seeming))
    raise Undecided(cause, place, {"measure": MEASURE_OF[seeming]})


def _named(measure: str) -> Message:
    return Message(f"statistics.measure.{measure}")


def _check_bands(column: LifeColumn, widths: Array) -> None:
    """A risk beside a band of ages is that of the whole band only if the header or the user says so."""
    figures = column.figures
    after_jump = figures[int(np.argmax(widths != 1)) + 1]
    cause = Message("statistics.ages_jump", age=after_jump.age[0])
    if np.median(widths) == 1:  # a row is missing
        raise InputError(cause, place=after_jump.place)
    heading = words(f"{figures[0].tags.get('caption', '')} {figures[0].tags.get('indicator', '')}")
    if column.ground != "stated" and not re.search(r"\bn[qp] ?x\b|\bx n\b", heading):
        cause = Message("statistics.risks_in_bands", age=after_jump.age[0])
        raise Undecided(cause, after_jump.place, {"measure": MEASURE_OF[column.measure]})


def _refuse_missing_band(column: LifeColumn, widths: Array) -> None:
    """The figure before a gap would be spread over it. Where only starts are given, a gap is one unduly wide band."""
    for position, (band, following) in enumerate(pairwise(column.figures)):
        first, last = band.age
        if last is None and column.measure != "mx" and 0 < position < len(widths) - 1:
            last = first + max(widths[position - 1], widths[position + 1]) - 1
        if last is not None and following.age[0] > last + 1:
            cause = Message("statistics.bands_apart", end=float(last), start=following.age[0])
            raise InputError(cause, place=following.place)


def _yearly_risks(column: LifeColumn, widths: Array, request: Request) -> Array:
    """The risk within a year in each band of n years, where the hazard is constant.

    From qx it is 1 − (1 − qx)^(1/n), from px 1 − px^(1/n), from lx 1 − (l(x+n) / l(x))^(1/n), from mx 1 − exp(−mx).
    """
    values = np.array([figure.value() for figure in column.figures])
    if column.measure == "lx":
        values = _without_slip(column.figures, values, request)
    else:
        values = values / _per(column, request)
    _check_range(column, values)
    if column.measure == "mx":
        return np.asarray(-np.expm1(-values))
    if column.measure == "lx":
        surviving = np.divide(values[1:], values[:-1], out=np.zeros(len(widths)), where=values[:-1] > 0)
        return np.append(1 - surviving ** (1 / widths), 1.0)
    risks = values if column.measure == "qx" else 1 - values
    years = np.append(widths, 1)
    return np.asarray(np.where(years == 1, risks, 1 - (1 - risks) ** (1 / years)))


def _without_slip(figures: list[AgeFigure], survivors: Array, request: Request) -> Array:
    """Bridge one figure that is out of line among the very old, with a warning. At other ages it is refused."""
    ages = np.array([figure.age[0] for figure in figures])
    rises = np.flatnonzero(np.diff(survivors) > 0)
    if len(rises) != 1 or ages[rises[0]] < _VERY_OLD:
        return survivors
    for slip in (rises[0], rises[0] + 1):
        others = np.delete(survivors, slip)
        if 0 < slip < len(others) and others[slip] > 0 and np.all(np.diff(others) <= 0):
            figure = figures[slip]
            request.warn("life_table_slip", age=int(ages[slip]), text=figure.text, place=figure.short_place)
            part = (ages[slip] - ages[slip - 1]) / (ages[slip + 1] - ages[slip - 1])
            return np.insert(others, slip, others[slip - 1] * (others[slip] / others[slip - 1]) ** part)
    return survivors


def _per(column: LifeColumn, request: Request) -> float:
    """Out of how many people the figures are: as stated, as the table says, or as their size shows."""
    first = column.figures[0]
    heading = f"{first.tags.get('caption', '')} {first.tags.get('indicator', '')}"
    said = request.per or per_of(heading)
    if said:
        return said
    numbers = numbers_by_age(column.figures)
    largest = max(numbers.values())
    if "%" in heading and column.measure != "mx" and 1 < largest <= 100:
        return 100
    near_80 = numbers[min(numbers, key=lambda age: abs(age - 80))]
    if near_80 <= 1 or sum(value > 1 for value in numbers.values()) < 3:
        return 1
    said = per_of(" ".join(first.table.title))
    if said:
        return said

    usual = 1 if column.measure == "px" else _USUAL_RISK_AT_80
    per = 10 ** round(math.log10(near_80 / usual))
    if per < 100 or largest > per or 80 not in numbers:
        return 1
    if column.ground == "assumed":
        raise Undecided(Message("statistics.per_unsure", per=per), first.place, {"measure": "risk", "per": per})
    request.warn("life_table_per", source=first.table.file_name, per=per, line=request.line(per=per))
    return float(per)


def _check_range(column: LifeColumn, values: Array) -> None:
    if column.measure == "lx":
        wrong = (values < 0) | (np.diff(values, prepend=np.inf) > 0)
    else:
        wrong = (values < 0) | (values > (10 if column.measure == "mx" else 1))
    if not wrong.any():
        return
    figure = column.figures[int(np.argmax(wrong))]
    cause = Message(f"statistics.range.{column.measure}", age=figure.age[0], text=figure.text)
    if column.ground == "assumed" and figure.age[0] >= _VERY_OLD and values.min() >= 0 and values.max() <= 10:
        raise Undecided(cause, figure.place, {"measure": "rate"})  # only rates pass 1, and only at such ages
    if column.ground == "assumed" and values.min() >= 0 and np.all(np.diff(values) <= 0):
        raise Undecided(cause, figure.place, {"measure": "survivors"})
    raise InputError(cause, place=figure.place)


def _expectancy(columns: list[LifeColumn], age: int, request: Request) -> float | None:
    """Life expectancy at the last age: ex, or 1/mx where the last band is open."""
    last = columns[0].figures[-1]
    for measure in ("ex", "mx"):
        for column in columns:
            if column.measure != measure:
                continue
            figure = _beside(column, last, age, request)
            if figure and measure == "ex":
                return figure.value()
            if figure and figure.age[1] == math.inf and figure.value() > 0:
                return _per(column, request) / figure.value()
    return None


def _beside(column: LifeColumn, last: AgeFigure, age: int, request: Request) -> AgeFigure | None:
    """The figure of another measure for the same people at this age."""
    figures = [figure for figure in column.figures if figure.age[0] == age and not figure.is_missing]
    in_the_row = [figure for figure in figures if figure.table is last.table and figure.row == last.row]
    figures = one_per_age(in_the_row or figures, request)
    return figures[-1] if figures else None


def _finish(
    q: Array, age: int, column: LifeColumn, expectancy: float | None, request: Request, may_assume: bool
) -> Array:
    """Extend or close a table that stops before the age of 100, with a warning; or refuse it."""
    last = column.figures[-1]
    if may_assume and expectancy and age >= 75 and 0.6 < expectancy < 20:
        request.warn("life_table_extended", age=age)
        return np.append(q[:-1], _tail(_LAST_AGE + 1 - age, expectancy))
    nobody_is_left = last.value() == 0 if column.measure == "lx" else q[-1] == 1
    closed_by_user = last.age[1] is None and nobody_is_left
    if may_assume and (age >= 95 or closed_by_user):
        request.warn("life_table_closed", age=age + 1)
        return q
    raise InputError(Message("statistics.stops_early", age=age, complete=COMPLETE), place=last.place)


def _tail(years: int, expectancy: float) -> Array:
    """Risks under a hazard h·exp(0.1·t), with h such that they give this life expectancy."""
    from scipy.optimize import brentq

    def risks(hazard: float) -> Array:
        return np.append(-np.expm1(-hazard * np.exp(_AGEING * np.arange(years - 1))), 1.0)

    return risks(brentq(lambda hazard: 0.5 + np.cumprod(1 - risks(hazard)).sum() - expectancy, 1e-9, 50))
