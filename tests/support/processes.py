"""Real processes for the tests of long runs: drivers, Dask schedulers and Dask workers."""

import json
import os
import signal
import subprocess
import sys
import time
from contextlib import suppress

import psutil


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result


def generations_done(folder):
    history = folder / "history.csv"
    return history.read_text().count("\n") - 1 if history.exists() else 0


def is_alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def listening_hosts(process):
    family = [process, *process.children(recursive=True)]
    connections = [c for member in family for c in member.net_connections("inet")]
    return {c.laddr.ip for c in connections if c.status == psutil.CONN_LISTEN}


class Processes:
    """Starts processes, each in a group of its own, and ends them all on leaving."""

    def __init__(self, folder):
        self.folder, self.started = folder, []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for process in self.started:
            self.kill(process)

    def start(self, *command, env=None):
        log = self.folder / f"process-{len(self.started)}.log"
        with log.open("w") as stream:
            process = psutil.Popen(
                [str(word) for word in command],
                stdout=stream,
                stderr=subprocess.STDOUT,
                cwd=self.folder,
                env={**os.environ, **(env or {})},
                start_new_session=True,
            )
        process.log = log
        self.started.append(process)
        return process

    def kill(self, process):
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def lotsmith(self, *arguments, env=None):
        return self.start(sys.executable, "-m", "lotsmith.cli", *arguments, env=env)

    def dask(self, *arguments, env=None):
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        return self.start(sys.executable, "-m", "dask", *arguments, *local, env=env)

    def scheduler(self, *arguments, env=None):
        file = self.folder / f"scheduler-{len(self.started)}.json"
        process = self.dask("scheduler", "--port", 0, "--scheduler-file", file, *arguments, env=env)
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        process.file, process.address = file, json.loads(file.read_text())["address"]
        return process

    def worker(self, scheduler, *arguments, env=None):
        return self.dask("worker", scheduler.address, "--nthreads", 1, *arguments, env=env)
