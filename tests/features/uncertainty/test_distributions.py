"""Each family against its moments and quantiles, and the promises about seeds."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

import societal_lib as sl
from societal_lib.core.cohort.distributions import dirichlet, fit, sample
from societal_lib.core.decision.probabilistic import acceptability, interval, perfect_information

N = 100_000
SIGMA = math.sqrt(math.log(1.0625))
FAMILIES = {
    "normal": (("normal", -3, 2, None), stats.norm(-3, 2)),
    "normal by interval": (("normal", 10, None, (6.080072, 13.919928)), stats.norm(10, 2)),
    "lognormal": (("lognormal", 2, 0.5, None), stats.lognorm(SIGMA, scale=2 / math.sqrt(1.0625))),
    "beta": (("beta", 0.25, math.sqrt(0.1875 / 41), None), stats.beta(10, 30)),
    "gamma": (("gamma", 2000, 200, None), stats.gamma(100, scale=20)),
    "uniform": (("uniform", 3, None, (1, 5)), stats.uniform(1, 4)),
    "pert": (("pert", 4, None, (0, 12)), stats.beta(2, 4, scale=12)),
    "pert by mode": (("pert", 4, None, (0, 12), 3), stats.beta(2, 4, scale=12)),
}


@pytest.mark.parametrize("family", FAMILIES)
def test_draws_have_the_stated_mean_spread_and_shape(family):
    given, known = FAMILIES[family]
    x = sample({"x": fit(*given)}, N, 1)["x"]
    assert known.mean() == approx(given[1])
    assert x.mean() == approx(given[1], abs=4 * known.std() / math.sqrt(N))
    assert x.std() == approx(given[2] or known.std(), rel=0.01)
    assert stats.kstest(x, known.cdf).statistic < 0.006
    assert fit(*given).range() == approx(given[3] or tuple(known.ppf([0.025, 0.975])))


def test_a_lognormal_interval_sets_the_spread_of_the_logarithm():
    x = sample({"x": fit("lognormal", 0.5, None, (0.25, 1))}, N, 1)["x"]
    assert (x.mean(), np.log(x).std()) == approx((0.5, math.log(4) / 3.92), rel=0.01)


def test_dirichlet_shares_add_up_and_have_its_covariance():
    x = np.array(list(sample(dirichlet("row", {"a": 70, "b": 20, "never": 0, "c": 10}), N, 1).values()))
    mean = np.array([0.7, 0.2, 0.1])
    assert x.sum(axis=0) == approx(1)
    assert x.mean(axis=1) == approx(mean, abs=1e-3)
    assert np.cov(x) == approx((np.diag(mean) - np.outer(mean, mean)) / 101, rel=0.03)


def test_a_parameter_keeps_its_draws_whatever_else_is_drawn():
    a, b = fit("gamma", 1, 0.1, None), fit("beta", 0.5, 0.1, None)
    alone, among = sample({"a": a}, 50, 7), sample({"b": b, "twin": a, "a": a}, 5000, 7)
    assert alone["a"].tolist() == among["a"][:50].tolist()
    assert abs(np.corrcoef(among["a"], among["twin"])[0, 1]) < 0.05
    assert not np.isin(alone["a"], sample({"a": a}, 50, 8)["a"]).any()


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"value": 0.5, "distribution": "beta", "se": 0.5}, "no beta distribution"),
        ({"value": 1, "distribution": "beta", "se": 0.01}, "no beta distribution"),
        ({"value": -1, "distribution": "gamma", "se": 1}, "only positive"),
        ({"value": 1, "distribution": "lognormal", "low": 0, "high": 2}, "only positive"),
        ({"value": 1, "distribution": "normal"}, "needs `se`"),
        ({"value": 1, "distribution": "normal", "se": -1}, "negative"),
        ({"value": 1, "distribution": "uniform", "se": 1}, "bounds"),
        ({"value": 1, "distribution": "gama", "se": 1}, "gamma"),
        ({"value": 1, "se": 1}, "needs a `distribution`"),
        ({"value": 1, "low": 2, "high": 3}, "outside"),
        ({"value": 1, "low": 0}, "both"),
        ({"value": 100, "distribution": "gamma", "se": "10%"}, "could mean"),
        ({"value": "2 * p", "distribution": "gamma", "se": 0.1}, "uncertainty of its own"),
        ({"distribution": "dirichlet", "counts": {"a": 3, "b": 0}}, "two positive counts"),
    ],
)
def test_a_distribution_that_cannot_be_is_refused(model, given, message):
    with pytest.raises(sl.InputError, match=message):
        sl.run(model.replace(parameters={"x": given}))


@pytest.mark.parametrize("size", [1, 2, 41, 1000, 1001])
def test_an_interval_is_the_mean_and_numpys_percentiles(size):
    x = np.random.default_rng(size).normal(size=size)
    before = x.tolist()
    assert list(interval(x).values()) == approx([x.mean(), *np.percentile(x, [2.5, 97.5])])
    assert x.tolist() == before


@pytest.mark.parametrize("size", [1601, 2001, 10_000])
@pytest.mark.parametrize(
    "shape",
    [np.sort, lambda x: -np.sort(x), np.round, np.exp, lambda x: np.maximum(x, 0), lambda x: np.where(x > 2, x, 0)],
    ids=["rising", "falling", "tied", "skewed", "half zeros", "nearly all zeros"],
)
def test_the_first_draws_do_not_mislead_an_interval_of_many(size, shape):
    x = shape(np.random.default_rng(size).normal(size=size))
    assert list(interval(x).values()) == approx([x.mean(), *np.percentile(x, [2.5, 97.5])], rel=1e-12, abs=1e-15)


def test_a_constant_has_no_spread_but_a_rare_value_moves_the_mean():
    assert interval(np.full(1000, 0.1)) == {"mean": 0.1, "low": 0.1, "high": 0.1}
    assert interval(np.r_[np.zeros(999), 1000]) == {"mean": 1, "low": 0, "high": 0}


def test_acceptability_and_perfect_information_by_hand():
    benefits = np.array([[0.0, 0, 0, 0], [10, -2, -4, 0], [3, 1, -1, -5]])
    assert acceptability(benefits) == approx([1.5 / 4, 1.5 / 4, 1 / 4])  # the last draw is a tie
    assert perfect_information(benefits) == approx((10 + 1 + 0 + 0) / 4 - 4 / 4)
