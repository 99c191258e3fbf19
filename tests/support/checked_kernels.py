"""Running kernels as plain Python, on arrays that refuse any index outside them.

Machine code reads and writes raw memory. An index past the end of a row lands in the next row, and
a negative one lands before the array, where Python would count from the end.
"""

import inspect
import pkgutil
import sys
from contextlib import contextmanager
from importlib import import_module

import numpy as np
import pytest
from numba.core.dispatcher import Dispatcher

import lotsmith.heuristics
from lotsmith.heuristics.jit.basics import KERNELS
from lotsmith.heuristics.jit.bits import highest_bit, lowest_bit
from lotsmith.heuristics.solving import prepare

MODULES = [
    import_module(module.name)
    for module in pkgutil.walk_packages(lotsmith.heuristics.__path__, "lotsmith.heuristics.")
]


class CheckedArray:
    """A memoryview refuses an index past the end of any dimension, and this adds negative ones."""

    __slots__ = ("memory",)

    def __init__(self, array):
        self.memory = array.data

    def __len__(self):
        return len(self.memory)

    def __iter__(self):
        return iter(self.memory)

    def __getitem__(self, index):
        if (min(index) if type(index) is tuple else index) < 0:
            raise IndexError(f"negative index {index}")
        return self.memory[index]

    def __setitem__(self, index, value):
        if (min(index) if type(index) is tuple else index) < 0:
            raise IndexError(f"negative index {index}")
        self.memory[index] = value


def checked(value):
    """An argument of a kernel, with every array in it checked."""
    if isinstance(value, np.ndarray):
        return CheckedArray(value)
    if isinstance(value, tuple):
        return getattr(type(value), "_make", tuple)(map(checked, value))
    return value


def _in_plain_python(function, called):
    def note(frame, *_):
        called.add(id(frame.f_code))

    def run(*arguments):
        former = sys.gettrace()
        sys.settrace(note)
        try:
            with np.errstate(over="ignore"):  # the random generator wraps round on purpose
                return function(*checked(arguments))
        finally:
            sys.settrace(former)

    return run


def _refusing_no_bits(find_bit):
    """The bit that machine code finds in an empty mask is no period and no item."""

    def find(mask):
        if not mask:
            raise IndexError("an empty mask has no bit")
        return find_bit(int(mask))

    return find


@contextmanager
def checked_kernels():
    """Replace all machine code. Yields a function that tells whether a kernel has run since."""
    called = set()
    with pytest.MonkeyPatch.context() as patch:
        # Code that was compiled while a test had changed a constant would stay in the cache.
        patch.setattr(Dispatcher, "compile", lambda *_: pytest.fail("machine code was used"))
        for module in MODULES:
            for name, value in list(vars(module).items()):
                if isinstance(value, Dispatcher):
                    patch.setattr(module, name, _in_plain_python(value.py_func, called))
                elif value is lowest_bit or value is highest_bit:
                    patch.setattr(module, name, _refusing_no_bits(value))
        try:
            yield lambda kernel: id(kernel.__code__) in called
        finally:
            prepare.cache_clear()  # or it would take these methods for compiled


def kernels_in(*folders):
    """The kernels that are written or generated in these folders of `heuristics`."""
    prefixes = tuple(f"lotsmith.heuristics.{folder}." for folder in folders)
    homes = {
        value: module.__name__
        for module in MODULES
        for value in vars(module).values()
        if inspect.isfunction(value) and module.__name__.startswith(prefixes)
    }
    return [k for k in KERNELS if (k.__module__ or homes.get(k, "")).startswith(prefixes)]
