"""Random numbers for breeding that no other thread draws from.

The threads that Dask runs beside a driver or a task draw from the global `random`, and so may the
user's. One draw of theirs in the middle of a generation would change the result. So our modules
import `draw` from here, and DEAP, which only knows the module `random`, is given it too.
"""

import random
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, cast

import deap.gp
import deap.tools
import numpy as np


class _Source(threading.local):
    generator: Any = random


_source = _Source()
_global_random = threading.RLock()


class _StandIn:
    """The module `random`, except in a thread that has a generator of its own."""

    def __getattr__(self, name: str) -> Any:
        return getattr(_source.generator, name, None) or getattr(random, name)


#: Inside `seeded`, the calling thread's own generator.
draw = cast(random.Random, _StandIn())

for _name, _module in list(sys.modules.items()):
    if _name.startswith((deap.gp.__name__, deap.tools.__name__)) and (
        vars(_module).get("random") is random
    ):
        vars(_module)["random"] = draw


@contextmanager
def seeded(seed: str) -> Iterator[None]:
    """Here, `draw` and DEAP take their numbers from a new generator with this seed."""
    before, _source.generator = _source.generator, random.Random(seed)
    try:
        yield
    finally:
        _source.generator = before


@contextmanager
def repeatable(function: Callable[..., Any]) -> Iterator[None]:
    """The user's function may draw from the global generators, which are theirs again afterwards.

    Its own module gets `draw`, which no other thread disturbs.
    """
    space, seed = getattr(function, "__globals__", {}), draw.getrandbits(32)
    with _global_random:
        before, numpy_before = random.getstate(), np.random.get_state()
        swapped = {"random": random} if space.get("random") is random else {}
        random.seed(seed)
        np.random.seed(seed)
        space.update(dict.fromkeys(swapped, draw))
        try:
            yield
        finally:
            space.update(swapped)
            random.setstate(before)
            np.random.set_state(numpy_before)
