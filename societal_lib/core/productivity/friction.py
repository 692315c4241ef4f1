"""The friction cost approach: work is lost only until somebody else takes it over (ČFES 2022, section 6.1.2).

The guideline gives no formula for a cohort model, so these are ours. A vacancy opens when permanent loss rises,
and the vacancies of a cycle lose V(t) · F ÷ 365.25 · ε · κ · H(a) hours.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from societal_lib.core.arrays import Arithmetic, Array, Product, Quantity
from societal_lib.core.cohort.timeline import DAYS_A_YEAR
from societal_lib.core.cohort.trace import Trace


def vacancies(trace: Trace, permanent: Mapping[str, Array], at_start: bool) -> Iterator[tuple[str, Array, Array]]:
    """The terms of the vacancies that open in each cycle, one for each way into a state.

    V(t) = Σ over the moves from j to s of x_j(t − 1) · p_js · max(0, L^perm_s − L^perm_j). The formula is ours.
    A loss that grows while the patient stays in a state opens vacancies too.

    Parameters
    ----------
    trace : where the cohort is in each cycle, with its flows
    permanent : the share of work lost for good in each state, L^perm, which is 1 for a dead patient;
        shape (cycle, time in state, draw)
    at_start : whether the loss that patients already have in cycle 0 opens vacancies

    Yields
    ------
    The state s, the share of the cohort that arrives in it, and the rise in their permanent loss.
    The engine multiplies the last two when it adds up the cycles, which is faster than doing it here.
    """
    if at_start:
        for state, people in trace.people.items():
            if people[0].any():
                starting = np.zeros(people.shape)
                starting[0] = people[0]
                yield state, starting, permanent[state]

    for origin, target in trace.moves:
        loss_before = np.roll(permanent[origin], 1, axis=0)  # as it was one cycle earlier
        if origin == target:  # noqa: SIM108
            loss_after = np.roll(permanent[target], -1, axis=1)  # after one more cycle in the state
        else:
            loss_after = permanent[target][:, :1]  # on arrival in the state
        rise = np.maximum(loss_after - loss_before, 0)
        if rise.any():
            yield target, trace.flow((origin, target)), rise


def ordinary_deaths(dead_in_population: Array) -> Array:
    """The vacancies that death would have opened without the illness, which are subtracted from V(t).

    D_p(t) − D_p(t − 1). The formula is ours.

    Parameters
    ----------
    dead_in_population : the share dead among people of that age and sex, D_p(t); shape (cycle, 1, draw)
    """
    return np.diff(dead_in_population, axis=0, prepend=0)


def years_per_vacancy(days: Quantity, elasticity: Quantity, chain: Quantity) -> Quantity:
    """The working years that one vacancy loses.

    F ÷ 365.25 · ε · κ. The formula is ours; ČFES 2022, section 6.1.2, gives the elasticity 0.8.

    Parameters
    ----------
    days : the friction period in calendar days, F
    elasticity : the share of the absent worker's output that is really lost, ε
    chain : the vacancies that one departure opens in all, κ
    """
    return days / DAYS_A_YEAR * elasticity * chain


def vacancy_hours(opened: Product, years: Arithmetic, paid_hours: Arithmetic) -> Product:
    """The paid hours that the vacancies of a cycle lose. They fall once, so no counting weight applies.

    V(t) · years per vacancy · H(a). The formula is ours. For speed, the engine passes the vacancies as an `Amount`,
    which notes the two factors and multiplies them in when the cycles are added up.

    Parameters
    ----------
    opened : the vacancies per patient who started, V(t); shape (cycle, time in state, draw)
    years : the working years that each loses, from `years_per_vacancy`
    paid_hours : the hours that a person of that age and sex works in a year, those out of work included, H(a)
    """
    return opened * years * paid_hours
