"""The cache of machine code, on a small package of kernels that compiles in a moment."""

import errno
import importlib
import logging
import os
import subprocess
import sys
from types import FunctionType

import numba
import pytest

from lotsmith.heuristics.jit import machine_code, source_hash
from lotsmith.heuristics.jit.code_cache import CodeCache

KERNEL = f"from {machine_code.__package__}.basics import kernel\n"
SOURCES = {
    "__init__.py": "from . import unused\nfrom .errors import Fault",
    "errors.py": "class Fault(Exception): pass",
    "constants.py": "STEP = 1\n",
    "unused.py": "",
    "near/__init__.py": "",
    "far/__init__.py": "",
    "far/steps.py": f"{KERNEL}import toy.constants\n@kernel\ndef step(): return toy.constants.STEP",
    "near/main.py": "from .. import Fault\nfrom ..far import (  # (sic)\n steps,\n)\n"
    "def advance(value): return value + steps.step()",
}
PROGRAM = f"""
from {machine_code.__name__} import entry
from toy.near.main import advance
compiled = entry(advance)
print(compiled(41), "loaded" if compiled.stats.cache_hits else "compiled")
"""


@pytest.fixture
def toy(tmp_path, monkeypatch):
    for name, text in SOURCES.items():
        (file := tmp_path / "toy" / name).parent.mkdir(exist_ok=True)
        file.write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setattr(CodeCache, "_has_warned", False)
    yield tmp_path / "toy"
    forget_toy()


def forget_toy():
    for name in [name for name in sys.modules if name.partition(".")[0] == "toy"]:
        del sys.modules[name]
    source_hash._text.cache_clear()
    source_hash._imports.cache_clear()


def advanced(value=41):
    """The result after a fresh import, and whether the code came from the cache."""
    forget_toy()
    compiled = machine_code.entry(importlib.import_module("toy.near.main").advance)
    return compiled(value), bool(compiled.stats.cache_hits)


def cached_files(toy):
    return [file for file in (toy.parent / "cache").rglob("*") if file.is_file()]


def test_an_edit_in_another_folder_compiles_again_unless_nothing_imports_it(toy):
    assert [advanced(), advanced()] == [(42, False), (42, True)]
    (toy / "unused.py").write_text("STEP = 7")
    assert advanced() == (42, True)
    (toy / "constants.py").write_text("STEP = 2\n")
    assert advanced() == (43, False)
    (toy / "far/steps.py").write_text(SOURCES["far/steps.py"] + " * 10")
    assert advanced() == (61, False)


def with_a_flipped_bit(content):
    place = content.index(b"\x7fELF") + 70 if b"\x7fELF" in content else len(content) // 2
    return content[:place] + bytes([content[place] ^ 1]) + content[place + 1 :]


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: bytes(len(content)),
        lambda content: b"garbage",
        with_a_flipped_bit,
    ],
)
def test_damaged_machine_code_is_compiled_and_stored_again(toy, damage):
    advanced()
    for file in cached_files(toy):
        file.write_bytes(damage(file.read_bytes()))
    assert [advanced(), advanced()] == [(42, False), (42, True)]


def test_the_code_for_other_types_is_never_run(toy):
    advanced(41), advanced(0.5)
    first, second = cached_files(toy)
    contents = first.read_bytes(), second.read_bytes()
    second.write_bytes(contents[0]), first.write_bytes(contents[1])
    assert [advanced(41), advanced(0.5)] == [(42, False), (1.5, False)]


def test_a_file_that_can_be_neither_read_nor_replaced_only_warns(toy, caplog):
    advanced()
    for file in cached_files(toy):
        file.unlink()
        file.mkdir()
    assert [advanced(), advanced()] == [(42, False), (42, False)]
    assert caplog.text.count("cannot be stored") == 1


@pytest.mark.parametrize("number", [errno.ENOSPC, errno.EROFS, errno.EDQUOT])
def test_a_disk_that_takes_nothing_only_warns(toy, caplog, monkeypatch, number):
    def refuse(*_):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(os, "fsync", refuse)
    assert advanced() == (42, False)
    assert os.strerror(number) in caplog.text and not cached_files(toy)


def test_two_processors_compile_at_once_into_one_folder(toy):
    def outputs():
        env = os.environ | {"NUMBA_CACHE_DIR": str(toy.parent / "cache")}
        options = {"cwd": toy.parent, "stdout": subprocess.PIPE, "text": True}
        machines = [
            subprocess.Popen([sys.executable, "-c", PROGRAM], env=env | processor, **options)
            for processor in ({}, {"NUMBA_CPU_NAME": "generic"})
        ]
        return [machine.communicate()[0] for machine in machines]

    assert outputs() == ["42 compiled\n"] * 2
    # No file is shared, so no order of their writes can mix them up.
    assert len(cached_files(toy)) == 2
    assert outputs() == ["42 loaded\n"] * 2


@pytest.mark.parametrize(
    ("module", "speaks"), [("lotsmith.heuristics.cyclic.timing", True), ("other.kernels", False)]
)
def test_compiling_is_announced_for_all_of_heuristics(module, speaks, caplog):
    caplog.set_level(logging.INFO, "lotsmith")
    function = FunctionType((lambda: 1).__code__, {"__name__": module})
    compilation = numba.core.event.Event(
        "numba:compile", numba.core.event.EventStatus.START, {"dispatcher": numba.njit(function)}
    )
    machine_code._Announcer().on_start(compilation)
    assert ("compiling kernels" in caplog.text) == speaks
