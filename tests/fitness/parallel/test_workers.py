import operator
import os
import pickle
import subprocess
import sys
import threading
from contextlib import closing

import numpy as np
import pytest
import tasks
from long_runs import PLANTS, lab_in, result_of

from lotsmith.datasets import generate
from lotsmith.fitness.parallel.pool import WorkerError
from lotsmith.fitness.parallel.workers import Workers
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import Rule, builtin_rule

RULES = [Rule().genome, builtin_rule("priced").genome, Rule(extend="-1").genome]
posix = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")


@posix
def test_a_lost_worker_loses_no_task_and_a_deadly_task_is_an_error(tmp_path):
    workers = Workers(2)
    arguments = [(tmp_path / "died", value) for value in range(8)]
    results = sorted(workers.run(tasks.die_once, arguments))
    assert results == [(n, n) for n in range(8)] and (tmp_path / "died").exists()
    with pytest.raises(WorkerError, match="killed its worker"):
        workers.map(tasks.die_on_three, [(value,) for value in range(8)])


def test_each_worker_has_one_thread_and_receives_the_data_once():
    workers = Workers(2, [])
    visits = [visit for _ in range(3) for visit in workers.map(tasks.visit, [()] * 6)]
    for process in {process for process, _ in visits}:
        counts = sorted(count for visitor, count in visits if visitor == process)
        assert process != os.getpid() and counts == list(range(1, len(counts) + 1))
    assert set(workers.map(tasks.thread_limit, [()] * 4)) == {("1", "1")}


def test_a_tasks_size_does_not_depend_on_the_instances():
    def task_bytes(items):
        instances = generate("trigeiro", count=4, seed=1, items=items, periods=items)
        scorer, sent = Scorer(Testbed.of(instances, [1.0] * 4), 1), []
        scorer.workers.run = lambda function, calls: sent.extend(calls) or ()
        scorer.scores(RULES, np.arange(4))
        return len(pickle.dumps(sent))

    assert task_bytes(4) == task_bytes(40) > 100


@pytest.mark.parametrize("shares", [2, 7, 25, 500])
def test_scores_do_not_depend_on_how_the_work_is_cut(monkeypatch, shares):
    scorer = Scorer(Testbed.of(PLANTS, [None] * 10), 1)
    whole = scorer.scores(RULES, np.arange(10))
    monkeypatch.setattr(Workers, "shares", shares)
    assert np.array_equal(scorer.scores(RULES, np.arange(10)), whole)


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="needs processor affinity")
def test_the_default_number_of_jobs_respects_affinity():
    program = (
        "import os; from lotsmith.fitness.parallel.workers import job_count; "
        "os.sched_setaffinity(0, [min(os.sched_getaffinity(0))]); print(job_count(None))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "1\n"


def test_islands_give_one_result_wherever_they_breed(tmp_path_factory, tmp_path):
    lab, changes = lab_in(tmp_path_factory.getbasetemp()), {"islands": 2, "migration_interval": 2}
    # Two jobs take an island each. With three, the driver breeds and they share the scoring.
    for jobs in (2, 3):
        run = lab.evolve(tmp_path / str(jobs), jobs=jobs, **changes)
        assert result_of(run.folder) == lab.undisturbed(**changes)


def test_abandoning_queued_tasks_ends_the_workers_quietly(monkeypatch):
    failures = []
    monkeypatch.setattr(threading, "excepthook", failures.append)
    for _ in range(4):
        with Workers(2, 1) as workers, closing(workers.run(operator.add, [(1,)] * 3000)) as results:
            assert [next(results)[1] for _ in range(20)] == [2] * 20
    assert failures == []
