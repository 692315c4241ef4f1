"""Work on several cores at once.

Threads start at once and can call a user's own functions, but they share Python itself, and run side by side only
while numpy calculates. That is too little for a Markov model, which calls numpy briefly in each cycle. So a long run
goes to processes, which take a second to start. They come from loky, which behaves the same on every system, in a
notebook, and in a script that has no `if __name__ == "__main__"`.
"""

import math
import os
import pickle
import signal
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from contextlib import suppress
from contextvars import copy_context
from functools import cache, partial
from itertools import starmap
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from societal_lib.core.errors import InputError, Message

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Done = TypeVar("Done")
Tasks = Iterable[tuple[Any, ...]]  # the arguments of each call

SETTING = "SOCIETAL_CORES"  # the environment variable with which a user chooses the number
MOST_CORES = 8  # each holds a pass in memory
LONG_RUN = 4.0  # the seconds of work on one core from which it pays to start processes
CONTAINER_LIMIT = Path("/sys/fs/cgroup/cpu.max")


def usable_cores() -> int:
    """The number that the user has set, or else that of the cores on which this process may run."""
    setting = os.environ.get(SETTING, "").strip()
    if setting:
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(Message("engine.cores", name=SETTING, text=setting))
        return int(setting)
    cores = os.cpu_count() or 1
    if hasattr(os, "sched_getaffinity"):  # Windows and macOS lack it
        cores = len(os.sched_getaffinity(0))
    return min(cores, _cores_of_container(), MOST_CORES)


def _cores_of_container() -> int:
    """A container, such as an online notebook's, sees all the cores of its host but may have the time of only a few."""
    try:
        allowed, period = CONTAINER_LIMIT.read_text("ascii").split()
        return math.ceil(int(allowed) / int(period))
    except (OSError, ValueError):  # there is no container, or it has no limit
        return MOST_CORES


@cache
def keep_freed_memory() -> None:
    """Let a pass reuse the memory of the one before, which saves up to a quarter of the time on Linux.

    The C library there hands freed memory back to the system, except for twice the largest block that it has seen
    freed, up to 32 MB. So it is shown such a block. Nothing is written to it, and so it costs neither time nor memory.
    """
    np.empty(32_000_000, dtype=np.uint8)


def side_by_side(
    work: Callable[..., Done], task: Callable[[int], tuple[Any, ...]], count: int, in_processes: bool, in_threads: bool
) -> Generator[Done, None, None]:
    """`work(*task(number))` for `count` numbers from 0. The results come in that order, and so does the first error.

    `in_processes` and `in_threads` say what is allowed. The first task is done here, and shows how long the run is.
    After an error or Ctrl+C, or once the iterator is closed, only the few tasks already handed out are finished.
    """
    cores = min(usable_cores(), count - 1) if in_processes or in_threads else 1
    began = time.perf_counter()
    first_result = work(*task(0))
    seconds_left = (time.perf_counter() - began) * (count - 1)
    yield first_result

    done = 1
    if cores > 1 and in_processes and seconds_left > LONG_RUN:
        done += yield from _in_processes(work, map(task, range(done, count)), cores)
    tasks_left = map(task, range(done, count))
    if cores > 1 and in_threads:
        yield from _in_threads(work, tasks_left, cores)
    else:
        yield from starmap(work, tasks_left)


def _in_threads(work: Callable[..., Done], tasks: Tasks, cores: int) -> Generator[Done, None, None]:
    from concurrent.futures import ThreadPoolExecutor

    context = copy_context()  # which holds numpy's settings
    with ThreadPoolExecutor(cores, thread_name_prefix="societal") as threads:
        yield from _in_order(threads, lambda *task: context.copy().run(work, *task), tasks, ahead=cores)


def _in_processes(work: Callable[..., Done], tasks: Tasks, cores: int) -> Generator[Done, None, int]:
    """Stops at the first task that fails, and returns how many were done. The caller does the others itself.

    So bad input is refused in the user's own process, and a machine that allows no other process only takes longer.
    """
    done = 0
    with suppress(Exception):
        from loky import ProcessPoolExecutor

        copy_of_work = partial(_work_in_process, pickle.dumps(work))
        with ProcessPoolExecutor(cores, initializer=_ignore_ctrl_c) as processes:
            for result in _in_order(processes, copy_of_work, tasks, ahead=2 * cores):
                yield result
                done += 1
    return done


def _ignore_ctrl_c() -> None:
    """The user's own process hears it too, and ends the others."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)


def _work_in_process(pickled_work: bytes, *task: Any) -> Any:
    return _unpickled(pickled_work)(*task)


@cache
def _unpickled(pickled_work: bytes) -> Any:
    return pickle.loads(pickled_work)


def _in_order(pool: "Executor", work: Callable[..., Done], tasks: Tasks, ahead: int) -> Generator[Done, None, None]:
    """The pool's results. It is handed only so many tasks ahead, which bounds the memory and the wait after Ctrl+C."""
    waiting: deque[Future[Done]] = deque()
    for task in tasks:
        waiting.append(pool.submit(work, *task))
        if len(waiting) == ahead:
            yield waiting.popleft().result()
    while waiting:
        yield waiting.popleft().result()
