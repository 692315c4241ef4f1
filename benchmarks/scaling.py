"""A monthly, lifetime model of 10 states, with mortality and productivity by age, under many draws.

100,000 draws must be at least 1.6 times faster on two cores than on one, with the same results, and stay under 1 GB
in all its processes together. Time must grow in step with the draws and with the cycles. The times are by the clock,
so both cores must be idle. A number after the command sets the draws.
"""

import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from itertools import pairwise
from typing import Any

import psutil

import societal_lib as sl
from societal_lib.engine.cores import SETTING, usable_cores

STAGES = [f"Stage {number}" for number in range(1, 10)]
SLACK = 1.5  # how much longer a draw of a cycle may take in the largest run than in a smaller one
LEAST_GAIN = 1.6  # from a second core


def analysis(cycle: str) -> sl.Analysis:
    """A made-up disease that progresses through nine stages, and can step back from each."""
    parameters = {
        "effect": {"value": 0.7, "distribution": "lognormal", "se": 0.07},
        "recovery": {"value": 0.05, "distribution": "gamma", "se": 0.01},
        "labour_share": {"value": 0.6796, "distribution": "beta", "se": 0.0168},
    }
    for i in range(len(STAGES)):
        parameters[f"rate_{i}"] = {"value": 0.2, "distribution": "gamma", "se": 0.03}
        parameters[f"excess_{i}"] = {"value": 1.5 + i, "distribution": "lognormal", "se": 0.2}
        parameters[f"utility_{i}"] = {"value": 0.85 - 0.07 * i, "distribution": "beta", "se": 0.03}
        parameters[f"cost_{i}"] = {"value": 20_000 * (i + 1), "distribution": "gamma", "se": 3_000}
        parameters[f"loss_{i}"] = {"value": 0.1 * (i + 1), "distribution": "beta", "se": 0.02}

    def each(text: str) -> dict[str, str]:
        return {stage: text.format(i) for i, stage in enumerate(STAGES)}

    def strategy(effect: str, price: int) -> dict[str, object]:
        rows = {stage: {stage: "rest"} for stage in STAGES}
        for i, (milder, worse) in enumerate(pairwise(STAGES)):
            rows[milder][worse] = f"rate_to_prob({effect} * rate_{i}, cycle_length)"
            rows[worse][milder] = "rate_to_prob(recovery, cycle_length)"
        deaths = each("excess_{} * background_mortality")
        return {"transitions": rows, "mortality": deaths, "costs": {"drug": dict.fromkeys(STAGES, price)}}

    return sl.Analysis(
        guideline="cfes-2022",
        cohort={"age": 30, "male_share": 0.5},
        cycle=cycle,
        horizon="lifetime",
        states=[*STAGES, "Dead"],
        dead=["Dead"],
        comparator="Usual care",
        parameters=parameters,
        strategies={"Drug": strategy("effect", 200_000), "Usual care": strategy("1", 0)},
        utilities=each("utility_{}"),
        costs={"care": each("cost_{}")},
        productivity={"paid": each("loss_{}"), "hour_value": "331.84 * labour_share / 0.6796"},
        epidemiology={"prevalence": 1e-4},
    )


def nanoseconds(cycle: str, draws: int, cores: int) -> tuple[float, dict[str, Any]]:
    """The time of one draw of one cycle, and the figures of the probabilistic analysis."""
    os.environ[SETTING] = str(cores)
    model = analysis(cycle)
    start = time.perf_counter()
    result = sl.run(model, psa=draws)
    seconds = time.perf_counter() - start
    cycles = len(result.trace("Drug")) - 1
    each = 1e9 * seconds / draws / cycles
    print(f"{draws:>7,} draws × {cycles:>5,} cycles, cores: {cores}  {seconds:6.2f} s, {each:4.0f} ns each")
    return each, result.to_dict()["psa"]


@contextmanager
def memory_watched() -> Iterator[list[float]]:
    """The megabytes of this process and all that it has started, together, twenty times a second."""
    readings: list[float] = []
    finished = threading.Event()

    def watch() -> None:
        this_process = psutil.Process()
        while not finished.wait(0.05):
            with suppress(psutil.NoSuchProcess):
                processes = [this_process, *this_process.children(recursive=True)]
                readings.append(sum(process.memory_info().rss for process in processes) / 1e6)

    watcher = threading.Thread(target=watch)
    watcher.start()
    try:
        yield readings
    finally:
        finished.set()
        watcher.join()


def main(draws: int = 100_000) -> int:
    has_two_cores = usable_cores() > 1
    sl.run(analysis("1 year"), psa=10)  # loads what the library loads on first use
    with memory_watched() as readings:
        on_two, figures_on_two = nanoseconds("1 month", draws, cores=2)
        many, figures = nanoseconds("1 month", draws, cores=1)
    assert figures_on_two == figures, "the number of cores has changed a result"
    peak = max(readings)
    few, _ = nanoseconds("1 month", draws // 10, cores=1)
    coarse, _ = nanoseconds("3 months", draws // 10, cores=1)
    print(f"Each takes {many / few:.2f} times as long with 10 times the draws (limit {SLACK}),")
    print(f"and {few / coarse:.2f} times as long with 3 times the cycles (limit {SLACK}).")
    print(f"Two cores are {many / on_two:.2f} times as fast as one (at least {LEAST_GAIN}), with the same results.")
    print(f"Peak memory of all the processes together: {peak:.0f} MB (limit 1,000).")
    if not has_two_cores:
        print("This process has only one core, so the gain from a second is NOT judged.")
    gains_too_little = has_two_cores and many < LEAST_GAIN * on_two
    return int(peak > 1000 or many > SLACK * few or few > SLACK * coarse or gains_too_little)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
