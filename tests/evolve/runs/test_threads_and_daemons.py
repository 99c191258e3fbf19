import sys

import pytest
from long_runs import IMPORTABLE, lab_in, result_of
from processes import Processes

IN_A_DAEMON = """
import multiprocessing, pathlib, sys
from long_runs import Lab
lab = Lab(pathlib.Path("lab"))
daemon = multiprocessing.Process(target=lab.evolve, args=["run"], kwargs={"jobs": 2}, daemon=True)
daemon.start()
daemon.join()
sys.exit(daemon.exitcode)
"""
IN_TWO_THREADS = """
import pathlib, threading
from concurrent.futures import ThreadPoolExecutor
from long_runs import Lab, PLANTS, TINY
from lotsmith.evolve import evolve
in_step = threading.Barrier(2)
def run(count):
    options = {"settings": TINY, "jobs": 2, "watch": lambda *_: in_step.wait()}
    evolve(PLANTS[:count], out=f"run-{count}", **options)
with ThreadPoolExecutor(2) as threads:
    list(threads.map(run, [10, 9]))
evolve(PLANTS[:9], out="alone", settings=TINY, jobs=1)
"""


@pytest.fixture
def lab(tmp_path_factory):
    return lab_in(tmp_path_factory.getbasetemp())


def output_of(program, folder):
    with Processes(folder) as processes:
        process = processes.start(sys.executable, "-c", program, env=IMPORTABLE)
        assert process.wait() == 0, process.log.read_text()
    return process.log.read_text()


def test_a_daemon_process_works_alone_and_gets_the_same_rule(lab, tmp_path):
    expected = lab.undisturbed()
    assert output_of(IN_A_DAEMON, tmp_path).count("works alone") == 1
    assert result_of(tmp_path / "run") == expected


def test_two_threads_evolve_at_once_each_with_its_own_workers(lab, tmp_path):
    expected = lab.undisturbed()
    output_of(IN_TWO_THREADS, tmp_path)
    assert result_of(tmp_path / "run-10") == expected
    assert result_of(tmp_path / "run-9") == result_of(tmp_path / "alone") != expected
