"""A long run goes to other processes, and comes back with the same digits, warnings and refusals."""

import subprocess
import sys

import loky
import pytest

import societal_lib as sl
from societal_lib.engine import cores, passes

from .test_cores import made_up

pytestmark = pytest.mark.slow


@pytest.fixture
def left_to_threads(monkeypatch):
    """Makes every run a long one, and collects how many passes the processes have left undone."""
    monkeypatch.setenv("SOCIETAL_CORES", "2")
    monkeypatch.setattr(cores, "LONG_RUN", 0)
    monkeypatch.setattr(passes, "CHUNK_DRAWS", 40)
    counts = []
    in_threads = cores._in_threads

    def counted(work, tasks, threads):
        tasks = list(tasks)
        counts.append(len(tasks))
        return in_threads(work, tasks, threads)

    monkeypatch.setattr(cores, "_in_threads", counted)
    return counts


def assert_same_on_one_core(result, monkeypatch):
    monkeypatch.setenv("SOCIETAL_CORES", "1")
    on_one = sl.run(result.analysis, psa=len(result.draws))
    assert result.draws.equals(on_one.draws)
    assert result.to_dict() == on_one.to_dict()
    assert result.warnings() == on_one.warnings()


@pytest.mark.parametrize("name", ["darth-time-independent", "cancer", "childhood-disease"])
def test_an_example_is_the_same_to_the_bit(name, left_to_threads, monkeypatch):
    result = sl.run(sl.example(name), psa=200)
    assert left_to_threads[-1] == 0
    assert_same_on_one_core(result, monkeypatch)


def test_subgroups_a_budget_and_friction_cost_are_the_same_to_the_bit(left_to_threads, monkeypatch):
    analysis = made_up(
        subgroups={"Young": {"share": 0.3, "cohort": {"age": 35}}, "Older": {"share": 0.7}},
        budget_impact={"eligible": 100, "years": 3, "uptake": {"New": [0.1, 0.2, 0.3]}},
        productivity={"method": "fca"},
    )
    result = sl.run(analysis, psa=200)
    assert left_to_threads[-1] == 0
    assert_same_on_one_core(result, monkeypatch)


def test_a_table_that_only_another_process_reads_past_its_end_is_warned_of(left_to_threads, tmp_path):
    (tmp_path / "care.csv").write_text("band,cost\n0-4,100\n5-9,200\n", "utf-8")
    plain = made_up(tables={"care": {"file": str(tmp_path / "care.csv")}})
    prices = sl.run(plain, psa=200).draws["parameters"]["price"]
    limit = prices.nlargest(2).mean()
    assert prices.argmax() >= passes.CHUNK_DRAWS

    result = sl.run(plain.replace(costs={"care": {"Severe": f"care(where(price > {limit}, 77, 1))"}}), psa=200)
    assert left_to_threads[-1] == 0
    assert any("77" in warning for warning in result.warnings())


def test_the_first_bad_draw_is_refused_in_the_users_own_process(left_to_threads):
    prices = sl.run(made_up(), psa=200).draws["parameters"]["price"]
    assert prices.argmax() >= passes.CHUNK_DRAWS
    analysis = made_up(utilities={"Mild": f"where(price > {prices.nlargest(2).mean()}, 2, 0.8)"})
    with pytest.raises(sl.InputError, match=rf"in draw {prices.argmax() + 1}\b"):
        sl.run(analysis, psa=200)


def test_a_users_function_stays_in_the_users_process(left_to_threads):
    sl.run(made_up(costs={"care": {"Severe": tenth}}), psa=200)
    assert left_to_threads[-1] == 4


def tenth(price):
    return price / 10


def test_a_machine_that_allows_no_process_gives_the_same_result(left_to_threads, monkeypatch):
    def refuse(*_, **__):
        raise PermissionError

    monkeypatch.setattr(loky, "ProcessPoolExecutor", refuse)
    result = sl.run(made_up(), psa=200)
    assert left_to_threads[-1] == 4
    assert_same_on_one_core(result, monkeypatch)


def test_a_plain_script_runs_once_and_prints_nothing_else(tmp_path, monkeypatch):
    lines = [
        "import societal_lib as sl",
        "from societal_lib.engine import cores",
        "cores.LONG_RUN = 0",
        "cores._in_threads = lambda work, tasks, _: print('left', len(list(tasks))) or ()",
        "print(len(sl.run(sl.example('darth-time-independent'), psa=30_000).draws))",
    ]
    (tmp_path / "script.py").write_text("\n".join(lines), "utf-8")
    monkeypatch.setenv("SOCIETAL_CORES", "2")
    answer = subprocess.run([sys.executable, "script.py"], cwd=tmp_path, capture_output=True, text=True, check=True)
    assert (answer.stdout.split(), answer.stderr) == (["left", "0", "30000"], "")
