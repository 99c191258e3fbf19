"""A random state for breeding that no other thread draws from.

DEAP draws from the global `random`, and so do the threads that Dask runs beside a driver or a
task. One draw of theirs in the middle of a generation would change the result.
"""

import random
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any


class _Source(threading.local):
    generator: Any = random


_source = _Source()


class _StandIn:
    """The module `random`, except in a thread that has a generator of its own."""

    def __getattr__(self, name: str) -> Any:
        return getattr(_source.generator, name, None) or getattr(random, name)


@cache
def _install() -> None:
    for name, module in list(sys.modules.items()):
        breeds = name.startswith(("deap.", f"{__package__}.")) and name != __name__
        if breeds and vars(module).get("random") is random:
            vars(module)["random"] = _StandIn()


@contextmanager
def own_random() -> Iterator[None]:
    """Here, DEAP and this package seed and draw from a generator of the calling thread alone."""
    _install()
    before, _source.generator = _source.generator, random.Random(0)
    try:
        yield
    finally:
        _source.generator = before
