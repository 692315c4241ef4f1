"""10,000 draws of DARTH's Sick-Sicker model (4 strategies, 75 cycles), sampling included, three ways in one run.

The library must be 50 times faster than heormodel on two workers, and take at most 1.1 times as long as a bare numpy
loop. So few draws of so small a model make one pass, so the library too has one core.
The bounds apply to all of `sl.run`, which adds the base case, the tornado, intervals, curves and EVPI to the same work.
The loop goes cycle by cycle. The library gains its time by doubling, which this model's constant risks allow.

heormodel is no dependency. It runs in an environment of its own, whose Python the variable HEORMODEL_PYTHON names:

    python -m venv _build/heormodel && _build/heormodel/bin/pip install heormodel==0.7.4
    HEORMODEL_PYTHON=_build/heormodel/bin/python python benchmarks/psa.py

Without it, only the loop is compared.
"""

import os
import pickle
import subprocess
import sys
import time
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

DRAWS, CYCLES, ROUNDS = 10_000, 75, 30
LIMIT = 1.1
STRATEGIES = ("SoC", "A", "B", "AB")
Distributions = Mapping[str, tuple[str, tuple[float, ...]]]  # numpy's name and arguments


def model(p: Mapping[str, Any], strategy: str) -> tuple[list[list[Any]], list[Any], list[Any]]:
    """A strategy's matrix of transitions, costs and utilities, for one draw or for arrays of them."""
    a, b, zero = "A" in strategy, "B" in strategy, 0 * p["r_death"]
    alive = [np.exp(-p["r_death"] * ratio) for ratio in (1, p["hr_sick"], p["hr_sicker"])]
    onset, recover, worsen = (
        1 - np.exp(-rate) for rate in (p["r_onset"], p["r_recover"], p["r_progress"] * (p["hr_b"] if b else 1))
    )
    matrix = [
        [alive[0] * (1 - onset), alive[0] * onset, zero, 1 - alive[0]],
        [alive[1] * recover, alive[1] * (1 - recover - worsen), alive[1] * worsen, 1 - alive[1]],
        [zero, zero, alive[2], 1 - alive[2]],
        [zero, zero, zero, zero + 1],
    ]
    drug = a * p["c_a"] + b * p["c_b"]
    costs = [p["c_healthy"], p["c_sick"] + drug, p["c_sicker"] + drug, zero]
    return matrix, costs, [zero + 1, p["u_a" if a else "u_sick"], p["u_sicker"], zero]


def draw(distributions: Distributions) -> dict[str, Any]:
    stream = np.random.default_rng(1)
    return {name: getattr(stream, kind)(*arguments, DRAWS) for name, (kind, arguments) in distributions.items()}


def bare_loop(p: Mapping[str, Any]) -> Any:
    """Costs and QALYs by strategy and draw. Draws are on the last axis; nothing is checked, and no trace is kept."""
    weights = np.where(np.arange(CYCLES + 1) % 2, 2 / 3, 4 / 3)
    weights[[0, -1]] = 1 / 3
    weights /= 1.03 ** np.arange(CYCLES + 1)
    found = []
    for strategy in STRATEGIES:
        matrix, costs, utilities = map(np.array, model(p, strategy))
        people = np.zeros_like(costs)
        people[0] = 1
        years = weights[0] * people
        for weight in weights[1:]:
            people = np.einsum("id,ijd->jd", people, matrix)
            years += weight * people
        found.append([(years * costs).sum(axis=0), (years * utilities).sum(axis=0)])
    return np.array(found).swapaxes(0, 1)


def best_times(rounds: int, *jobs: Callable[[], object]) -> list[float]:
    """The jobs take turns, so that a busy machine slows them alike."""

    def seconds(job: Callable[[], object]) -> float:
        start = time.perf_counter()
        job()
        return time.perf_counter() - start

    return list(np.min([[seconds(job) for job in jobs] for _ in range(rounds)], axis=0))


def with_heormodel() -> None:
    """Reads distributions and draws from standard input; writes its time, and its results on those draws."""
    import pandas as pd
    from heormodel import params
    from heormodel.models.markov import CohortSpec, MarkovModel
    from heormodel.run import run_psa

    distributions, given = pickle.load(sys.stdin.buffer)
    kinds = {"gamma": params.Gamma, "beta": params.Beta, "lognormal": params.LogNormal}
    inputs = params.ParameterSet({name: kinds[kind](*arguments) for name, (kind, arguments) in distributions.items()})
    engine = MarkovModel(
        states=("H", "S1", "S2", "D"),
        interventions=STRATEGIES,
        transitions_and_rewards=lambda p, strategy: CohortSpec(*map(np.array, model(p.to_dict(), strategy))),
        n_cycles=CYCLES,
    )
    outcomes = run_psa(engine, pd.DataFrame(given).rename_axis("iteration"), n_jobs=2).outcomes  # starts the workers
    found = [
        table[list(STRATEGIES)].T.to_numpy().tolist() for table in (outcomes.costs_wide(), outcomes.effects_wide())
    ]
    (seconds,) = best_times(2, lambda: run_psa(engine, inputs.sample(DRAWS, seed=1), n_jobs=2))
    pickle.dump((float(seconds), found), sys.stdout.buffer)


def main() -> int:
    import societal_lib as sl
    from societal_lib.engine.outcome import Outcome
    from societal_lib.features.uncertainty.draws import draws

    analysis = sl.example("darth-time-independent")
    distributions = {name: (one.kind, one.arguments) for name, one in Outcome(analysis).uncertain.items()}
    table = sl.run(analysis, psa=DRAWS).draws
    ours = np.array([table[measure][list(STRATEGIES)].T for measure in ("cost", "qalys")])
    np.testing.assert_allclose(bare_loop({n: x.to_numpy() for n, x in table["parameters"].items()}), ours, rtol=1e-10)

    def library() -> object:
        totals = draws(Outcome(analysis, DRAWS))
        return totals and [totals.get(measure, name) for measure in ("cost", "qalys") for name in STRATEGIES]

    jobs = (lambda: bare_loop(draw(distributions)), library, lambda: sl.run(analysis, psa=DRAWS))
    loop, engine, whole = best_times(ROUNDS, *jobs)
    print(f"Best of {ROUNDS}. The loop agrees with the library in every draw.")
    print(f"bare numpy loop          {loop:7.3f} s")
    print(f"library, the same work   {engine:7.3f} s   {engine / loop:.2f} times the loop")
    print(f"library, all of sl.run   {whole:7.3f} s   {whole / loop:.2f} times the loop (limit {LIMIT})")
    if not (python := os.environ.get("HEORMODEL_PYTHON")):
        print("heormodel was NOT compared: set HEORMODEL_PYTHON, as the top of this file says.")
        return int(whole > LIMIT * loop)
    message = pickle.dumps((distributions, table["parameters"].to_dict("list")))
    answer = subprocess.run([python, __file__, "heormodel"], input=message, stdout=subprocess.PIPE, check=True)
    seconds, theirs = pickle.loads(answer.stdout)
    np.testing.assert_allclose(theirs, ours, rtol=1e-10)
    print(f"heormodel, two workers   {seconds:7.3f} s   agrees in every draw")
    print(f"The same work is {seconds / engine:.0f} times faster; all of sl.run, {seconds / whole:.0f} (at least 50).")
    return int(whole > LIMIT * loop or seconds < 50 * whole)


if __name__ == "__main__":
    sys.exit(with_heormodel() if sys.argv[1:] == ["heormodel"] else main())
