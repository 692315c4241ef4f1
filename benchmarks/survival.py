"""A partitioned survival model with two strategies, weekly for 30 years, and 10,000 correlated draws.

All of `sl.run` must take at most 1.5 times as long as a bare numpy loop, and under 500 MB. The loop draws the
parameters, works out the curves, cuts them where they cross, and adds up discounted costs and QALYs. It takes a few
hundred draws at a time, which is its fastest way, and it checks nothing. `sl.run` also checks every curve, and adds
life-years, undiscounted totals, the base case, the tornado, intervals, acceptability curves and EVPI.

The library gets one core, as the loop has, and the times are CPU time. A number after the command sets the draws.
"""

import os
import resource
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from scipy import special

import societal_lib as sl

ROUNDS, LIMIT, MOST_MB = 5, 1.5, 500
WEEK = 7 / 365.25
CYCLES = round(30 / WEEK)
AT_ONCE = 100
FITS = {  # each strategy has a Weibull curve for progression and a log-normal one for death, fitted together
    "usual": [0.18, 0.0, 0.92, -0.10],
    "new": [0.15, 0.45, 1.20, -0.05],
}
NAMES = ("log_shape", "log_scale", "meanlog", "log_sdlog")
COVARIANCE = np.array([[25, 4, 0, 3], [4, 30, 15, 0], [0, 15, 45, 14], [3, 0, 14, 36]]) / 10_000
UTILITIES = (0.78, 0.60)
COSTS = {"usual": (90_000, 180_000), "new": (630_000, 180_000)}


def model() -> sl.Analysis:
    parameters = {}
    strategies = {}
    for arm, estimates in FITS.items():
        values = {f"{name}_{arm}": estimate for name, estimate in zip(NAMES, estimates, strict=True)}
        parameters[arm] = {"distribution": "multinormal", "values": values, "covariance": COVARIANCE.tolist()}
        curves = {
            "Stable": f"surv_weibull(time, exp(log_shape_{arm}), exp(log_scale_{arm}))",
            "Progressed": f"surv_lognormal(time, meanlog_{arm}, exp(log_sdlog_{arm}))",
        }
        strategies[arm] = {"survival": curves, "costs": {"care": dict(zip(curves, COSTS[arm], strict=True))}}
    keys: dict[str, Any] = {
        "guideline": "cfes-2022",
        "cohort": {"age": 50, "male_share": 0.5},
        "cycle": "1 week",
        "horizon": "30 years",
        "states": ["Stable", "Progressed", "Dead"],
        "dead": ["Dead"],
        "comparator": "usual",
        "parameters": parameters,
        "strategies": strategies,
        "utilities": {"Stable": UTILITIES[0], "Progressed": UTILITIES[1]},
    }
    return sl.Analysis(**keys)


def draw(draws: int) -> dict[str, Any]:
    stream = np.random.default_rng(1)
    return {arm: stream.multivariate_normal(estimates, COVARIANCE, draws) for arm, estimates in FITS.items()}


def bare_loop(drawn: Mapping[str, Any]) -> Any:
    """Costs and QALYs by strategy and draw."""
    years = np.arange(CYCLES + 1) * WEEK
    weights = WEEK / 1.03**years
    weights[[0, -1]] /= 2
    with np.errstate(divide="ignore"):
        log_time = np.log(years)[:, None]
    results = []
    for arm, parameters in drawn.items():
        totals = np.empty((2, len(parameters)))
        for first in range(0, len(parameters), AT_ONCE):
            log_shape, log_scale, meanlog, log_sdlog = parameters[first : first + AT_ONCE].T
            alive = special.ndtr((meanlog - log_time) / np.exp(log_sdlog))
            stable = np.minimum(np.exp(-np.exp(np.exp(log_shape) * (log_time - log_scale))), alive)
            years_stable = np.einsum("t,td->d", weights, stable)
            years_progressed = np.einsum("t,td->d", weights, alive) - years_stable
            for row, amounts in enumerate((COSTS[arm], UTILITIES)):
                totals[row, first : first + AT_ONCE] = amounts[0] * years_stable + amounts[1] * years_progressed
        results.append(totals)
    return np.array(results).swapaxes(0, 1)


def seconds(job: Callable[[], object]) -> float:
    start = time.process_time()
    job()
    return time.process_time() - start


def main(draws: int = 10_000) -> int:
    os.environ["SOCIETAL_CORES"] = "1"
    analysis = model()
    table = sl.run(analysis, psa=draws).draws
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    same_draws = {arm: table["parameters"][[f"{name}_{arm}" for name in NAMES]].to_numpy() for arm in FITS}
    ours = [table[measure][list(FITS)].T for measure in ("cost", "qalys")]
    np.testing.assert_allclose(bare_loop(same_draws), ours, rtol=1e-9)

    jobs = (lambda: bare_loop(draw(draws)), lambda: sl.run(analysis, psa=draws))
    loop, whole = np.min([[seconds(job) for job in jobs] for _ in range(ROUNDS)], axis=0)
    print(f"Best of {ROUNDS}, with {draws:,} draws. The loop agrees with the library in every draw.")
    print(f"bare numpy loop          {loop:7.3f} s")
    print(f"library, all of sl.run   {whole:7.3f} s   {whole / loop:.2f} times the loop (limit {LIMIT})")
    print(f"peak memory              {megabytes:7.0f} MB  (limit {MOST_MB})")
    return int(whole > LIMIT * loop or megabytes > MOST_MB)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
