"""The uncertainty of a parameter: draws for a probabilistic analysis, and a range for a one-way analysis.

Each distribution has the parameter's value as its mean. Normal, lognormal, beta and gamma take their spread from a
standard error or a 95% interval; uniform and PERT take bounds. The formulas are the standard method of moments.
All numbers are in the parameter's own unit.
"""

import hashlib
import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Literal

import numpy as np

from societal_lib.core.arrays import Array
from societal_lib.core.errors import InputError, Message

Family = Literal["normal", "lognormal", "beta", "gamma", "uniform", "pert", "dirichlet", "multinormal"]
Bounds = tuple[float, float]  # a low and a high value
Z = 1.959963984540054  # the normal distribution's 97.5th percentile
MAX_DRAWS = 1_000_000


@dataclass(frozen=True)
class Uncertain:
    """A parameter that varies. Each draw is shift + scale × a draw from one of numpy's distributions.

    Parameters
    ----------
    value : the parameter's value in the base case
    kind : numpy's name for the distribution; empty where the parameter has only a range
    arguments : the two numbers that numpy takes for it
    shift, scale : what stretches a beta distribution between the bounds of a uniform or PERT one
    given_range : the low and the high value, if the user gave them
    group : the name of the Dirichlet distribution of which the parameter is a part, if any
    is_interval : whether the spread was taken from `given_range`, as a 95% interval
    weights : in a multivariate normal distribution, the weight of each member's own draw in this one (see `covariance`)
    """

    value: float
    kind: str = ""
    arguments: tuple[float, ...] = ()
    shift: float = 0.0
    scale: float = 1.0
    given_range: Bounds | None = None
    group: str = ""
    is_interval: bool = False
    weights: tuple[tuple[str, float], ...] = ()

    def within(self, name: str) -> "Uncertain":
        """The same distribution in the subgroup `name`, independent of its namesakes in other subgroups."""
        group = f"{name}: {self.group}" if self.group else ""
        weights = tuple((f"{name}: {member}", weight) for member, weight in self.weights)
        return replace(self, group=group, weights=weights)

    @property
    def mean(self) -> float:
        """The mean of the draws. It is the value, unless the bounds of a uniform or PERT distribution say otherwise."""
        if self.kind != "beta":
            return self.value
        alpha, beta = self.arguments
        return self.shift + self.scale * alpha / (alpha + beta)

    def range(self) -> Bounds:
        """The low and the high value as given, or else the 2.5th and the 97.5th percentile."""
        if self.given_range:
            return self.given_range
        if not self.kind:
            return self.value, self.value
        if self.kind in ("normal", "lognormal"):
            centre, spread = self.arguments
            ends = centre + spread * np.array([-Z, Z])
            if self.kind == "lognormal":
                ends = np.exp(ends)
        else:
            from scipy import special  # slow to load, so only where it is needed

            tails = np.array([0.025, 0.975])
            if self.kind == "beta":
                ends = special.betaincinv(*self.arguments, tails)
            else:
                shape, scale = self.arguments
                ends = scale * special.gammaincinv(shape, tails)
        return float(ends[0]), float(ends[1])


def fit(
    family: Family | None, mean: float, se: float | None, bounds: Bounds | None, mode: float | None = None
) -> Uncertain:
    """The distribution of a family that has this mean and this spread.

    Parameters
    ----------
    family : the kind of distribution, or None for a parameter that has only a range
    mean : the parameter's value
    se : its standard error
    bounds : its 95% interval, or the limits of a uniform or PERT distribution
    mode : the likeliest value of a PERT distribution
    """
    if bounds and not bounds[0] <= mean <= bounds[1]:
        raise InputError(Message("core.outside_bounds", value=mean, low=bounds[0], high=bounds[1]))
    if mode is not None and family != "pert":
        raise InputError(Message("core.mode_without_pert"))
    if family is None:
        if se is not None:
            raise InputError(Message("core.se_without_distribution"))
        return Uncertain(mean, given_range=bounds)
    if family in ("uniform", "pert"):
        if bounds is None or se is not None or bounds[0] == bounds[1]:
            raise InputError(Message("core.needs_bounds", family=family))
        return _between_bounds(family, mean, bounds, mode)

    return replace(_by_moments(family, mean, se, bounds), is_interval=se is None)


def _by_moments(family: Family, mean: float, se: float | None, bounds: Bounds | None) -> Uncertain:
    """A normal, lognormal, gamma or beta distribution."""
    spread = _standard_error(family, se, bounds)
    if family == "normal" or spread == 0:
        return Uncertain(mean, "normal", (mean, spread), given_range=bounds)
    if mean <= 0 or (family == "lognormal" and bounds and bounds[0] <= 0):
        raise InputError(Message("core.only_positive", family=family))
    if family == "gamma":
        return Uncertain(mean, "gamma", _gamma(mean, spread), given_range=bounds)
    if family == "lognormal":
        interval = bounds if se is None else None
        return Uncertain(mean, "lognormal", _lognormal(mean, spread, interval), given_range=bounds)
    return Uncertain(mean, "beta", _beta(mean, spread), given_range=bounds)


def _standard_error(family: Family, se: float | None, interval: Bounds | None) -> float:
    """The standard error as given, or else the width of the 95% interval ÷ (2 × 1.96)."""
    if se is None:
        if interval is None:
            raise InputError(Message("core.needs_spread", family=family))
        low, high = interval
        se = (high - low) / (2 * Z)
    if se < 0:
        raise InputError(Message("core.negative_se", se=se))
    return se


def _gamma(mean: float, se: float) -> tuple[float, float]:
    """The shape and the scale of a gamma distribution."""
    return (mean / se) ** 2, se**2 / mean


def _lognormal(mean: float, se: float, interval: Bounds | None) -> tuple[float, float]:
    """The mean and the standard deviation of the logarithm. An interval gives the latter on the log scale."""
    if interval:
        low, high = interval
        sigma = math.log(high / low) / (2 * Z)
    else:
        sigma = math.sqrt(math.log1p((se / mean) ** 2))
    return math.log(mean) - sigma**2 / 2, sigma


def _beta(mean: float, se: float) -> tuple[float, float]:
    """The two shapes of a beta distribution: the events and the non-events in a sample that is as precise."""
    sample_size = mean * (1 - mean) / se**2 - 1
    if sample_size <= 0:
        raise InputError(Message("core.no_such_beta", mean=mean, se=se))
    return mean * sample_size, (1 - mean) * sample_size


def _between_bounds(family: Family, value: float, bounds: Bounds, mode: float | None) -> Uncertain:
    """A uniform or PERT distribution, each of which is a beta distribution stretched between the bounds."""
    low, high = bounds
    if family == "uniform":
        shapes = (1.0, 1.0)
    else:
        mean = value if mode is None else (low + 4 * mode + high) / 6
        position = (mean - low) / (high - low)
        mode_is_inside = mode is None or low <= mode <= high
        if not (0 < position < 1 and mode_is_inside):
            raise InputError(Message("core.pert_outside_bounds"))
        shapes = (6 * position, 6 * (1 - position))
    return Uncertain(value, "beta", shapes, shift=low, scale=high - low, given_range=bounds)


def dirichlet(group: str, counts: Mapping[str, float]) -> dict[str, Uncertain]:
    """Shares that add up to 1, from counts of events. Each share on its own is Beta(count, total − count).

    Parameters
    ----------
    group : the name of the whole distribution
    counts : the number of events of each kind, by the name of its parameter
    """
    positive = [count for count in counts.values() if count > 0]
    if len(positive) < 2 or min(counts.values()) < 0:
        raise InputError(Message("core.dirichlet_counts"))
    total = sum(counts.values())
    shares = {}
    for name, count in counts.items():
        kind = "beta" if count else ""  # what never happened is never drawn
        shares[name] = Uncertain(count / total, kind, (count, total - count), group=group)
    return shares


def check_draws(draws: int, seed: int) -> None:
    """Refuse a number of draws or a seed that cannot be used."""
    if not _is_whole(draws):
        raise InputError(Message("core.draws_not_whole", given=repr(draws)))
    if not _is_whole(seed):
        raise InputError(Message("core.seed_not_whole", given=repr(seed)))
    if not 1 <= draws <= MAX_DRAWS:
        raise InputError(Message("core.draws_out_of_range", most=MAX_DRAWS, draws=int(draws)))
    if seed < 0:
        raise InputError(Message("core.negative_seed", seed=str(seed)))


def _is_whole(number: object) -> bool:
    return isinstance(number, Integral) and not isinstance(number, bool)


def sample(uncertain: Mapping[str, Uncertain], draws: int, seed: int) -> dict[str, Array]:
    """The draws of every parameter that has a distribution, each with the shape (draw,).

    Each parameter has a random stream of its own, made from the seed and its name. So its draws stay the same
    when other parameters are added, removed or reordered, and when more draws are asked for.

    Parameters
    ----------
    uncertain : the parameters, by name
    draws : the number of draws, n
    seed : a whole number that makes the draws repeatable
    """
    check_draws(draws, seed)
    values: dict[str, Array] = {}
    groups: dict[str, list[str]] = {}
    for name, parameter in uncertain.items():
        if not parameter.kind:
            continue
        name_as_number = int.from_bytes(hashlib.sha256(name.encode()).digest()[:8])
        stream = np.random.default_rng([seed, name_as_number])
        if parameter.group:
            values[name] = stream.standard_gamma(parameter.arguments[0], draws)
            groups.setdefault(parameter.group, []).append(name)
        elif parameter.weights:
            values[name] = stream.standard_normal(draws)
        else:
            draw = getattr(stream, parameter.kind)
            values[name] = draw(*parameter.arguments, draws)
            if (parameter.shift, parameter.scale) != (0, 1):
                values[name] = parameter.shift + parameter.scale * values[name]

    # A Dirichlet distribution is a gamma draw for each part, divided by the sum of them all.
    for names in groups.values():
        total = sum(values[name] for name in sorted(names))
        for name in names:
            values[name] = values[name] / total

    # A member of a multivariate normal distribution is its mean plus a weighted sum of all the members' draws.
    independent = dict(values)
    for name, parameter in uncertain.items():
        if parameter.weights:
            deviations = [weight * independent[member] for member, weight in parameter.weights]
            values[name] = parameter.value + np.sum(deviations, axis=0)
    return values
