"""What the command does when its output, or the machine's memory, is full."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest

from lotsmith import datasets

FULL = Path("/dev/full")
has_full_device = pytest.mark.skipif(not FULL.exists(), reason="needs a device that is always full")
PRINTING = [["--help"], ["--version"], ["generate", "trigeiro"]]


def lotsmith(*arguments, **streams):
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **streams}
    env = {name: value for name, value in os.environ.items() if name != "PYTHONUNBUFFERED"}
    command = [sys.executable, "-m", "lotsmith.cli", *map(str, arguments)]
    return subprocess.run(command, text=True, env=env, **streams)


@has_full_device
@pytest.mark.parametrize("arguments", PRINTING)
def test_a_full_disk_on_stdout_is_one_clear_line(arguments):
    with FULL.open("w") as full:
        ended = lotsmith(*arguments, stdout=full)
    assert ended.returncode == 2
    assert ended.stderr == "error: standard output cannot be written: No space left on device\n"


@pytest.mark.skipif(os.name != "posix", reason="Windows reports a closed pipe otherwise")
@pytest.mark.parametrize("arguments", PRINTING)
def test_a_closed_pipe_ends_the_command_quietly(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    ended = lotsmith(*arguments, stdout=writer)
    os.close(writer)
    assert (ended.returncode, ended.stderr) == (141, "")


@has_full_device
def test_a_full_disk_on_stderr_changes_no_status(tmp_path):
    with FULL.open("w") as full:
        assert lotsmith("generate", "lumpy", "--out", tmp_path, stderr=full).returncode == 0
        assert lotsmith("generate", "unknown", stderr=full).returncode == 2
        assert lotsmith("--unknown", stderr=full).returncode == 2
        assert lotsmith("--version", stdout=full, stderr=full).returncode == 2
    assert len(datasets.read_all(tmp_path)) == 1


def test_without_stderr_no_message_strays_into_the_results(tmp_path, command, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", None)
        flags = ["--count", 101, "--items", 1, "--periods", 2, "--out", tmp_path]
        assert command("generate", "trigeiro", *flags)[:2] == (0, "")


def wrapped_memory_error():
    error = SystemError("returned a result with an exception set")
    error.__cause__ = MemoryError()
    return error


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (MemoryError(), "too little memory"),
        (wrapped_memory_error(), "too little memory"),
        (OSError(errno.ENOMEM, "Cannot allocate memory"), "too little memory"),
        (OSError(errno.ENOSPC, "No space left on device", "scratch"), "scratch: cannot be written"),
    ],
)
def test_a_machine_without_room_gets_a_clear_error(command, monkeypatch, error, message):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(datasets, "generate", fail)
    code, _, said = command("generate", "trigeiro")
    assert code == 2 and message in said
