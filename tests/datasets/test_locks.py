import errno
import json
import os
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock

from lotsmith.datasets import generate, locks
from lotsmith.datasets.locks import FolderLock
from lotsmith.fitness.best_known.cache import Reference, ReferenceCache, key_of

fcntl = pytest.importorskip("fcntl")

DIES_WITH_THE_LEASE = """
import errno, fcntl, os, sys
def refuse(*_): raise OSError(errno.ENOLCK, "No locks available")
fcntl.flock = refuse
from lotsmith.datasets.locks import FolderLock
os._exit(0 if FolderLock(sys.argv[1], lapse=600).acquire(0) else 1)
"""


@pytest.fixture(params=[errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def no_locks(request, monkeypatch):
    def refuse(*_):
        raise OSError(request.param, os.strerror(request.param))

    monkeypatch.setattr(fcntl, "flock", refuse)


def move_to_another_machine(folder, *, age):
    lease = folder / ".lease"
    lease.write_text(json.dumps({**json.loads(lease.read_text()), "machine": "node7"}))
    os.utime(lease, (time.time() - age,) * 2)


def test_a_reference_is_stored_although_the_holder_of_the_lock_is_stuck(
    tmp_path, monkeypatch, caplog
):
    monkeypatch.setattr(locks, "SECONDS_FOR_AN_UPDATE", 0.1)
    cache = ReferenceCache(tmp_path)
    with FileLock(tmp_path / ".lock"):
        for instance in generate("trigeiro", items=2, periods=3, count=2):
            found = Reference(key=key_of(instance), name="a", status="time-limit", cost=7)
            cache.put(instance, found)
            assert cache.get(instance).cost == 7
    assert caplog.text.count("writing without the lock") == 1


def test_a_lease_keeps_others_out_until_it_is_released(tmp_path, no_locks):
    first, second = FolderLock(tmp_path, lapse=600), FolderLock(tmp_path, lapse=0)
    assert first.acquire(0) and not second.acquire(0.05)
    first.release()
    assert [file.name for file in tmp_path.iterdir()] == [".lock"]
    assert first.acquire(0)
    first.release()


def test_the_lease_of_a_dead_process_is_taken_at_once(tmp_path, no_locks):
    subprocess.run([sys.executable, "-c", DIES_WITH_THE_LEASE, tmp_path], check=True)
    assert (tmp_path / ".lease").exists()
    lock = FolderLock(tmp_path, lapse=600)
    assert lock.acquire(0)
    lock.release()


def test_a_lease_on_another_machine_lapses_and_its_holder_notices(tmp_path, no_locks):
    first, second = FolderLock(tmp_path, lapse=600), FolderLock(tmp_path, lapse=600)
    assert first.acquire(0) and not first.is_lost()
    move_to_another_machine(tmp_path, age=500)
    assert not second.acquire(0)
    move_to_another_machine(tmp_path, age=700)
    assert second.acquire(0) and first.is_lost()
    first.release()
    assert not second.is_lost()
    second.release()


def test_a_lease_is_renewed_but_not_in_a_copy_of_its_folder(tmp_path, no_locks):
    (folder := tmp_path / "run").mkdir()
    lock = FolderLock(folder, lapse=0.2)
    assert lock.acquire(0)
    taken = (folder / ".lease").stat().st_mtime
    copy = FolderLock(shutil.copytree(folder, tmp_path / "copy"), lapse=0.2)
    assert copy.acquire(30)
    while (folder / ".lease").stat().st_mtime == taken:
        assert time.time() < taken + 30
    lock.release()
    copy.release()


@pytest.mark.parametrize("content", ["", "[1]", '{"machine": 3'])
def test_only_one_of_many_takes_over_a_damaged_lease(tmp_path, no_locks, content):
    (tmp_path / ".lease").write_text(content)
    os.utime(tmp_path / ".lease", (0, 0))
    rivals = [FolderLock(tmp_path, lapse=600) for _ in range(8)]
    with ThreadPoolExecutor(8) as threads:
        assert sum(threads.map(lambda lock: lock.acquire(0.1), rivals)) == 1
    for lock in rivals:
        lock.release()
