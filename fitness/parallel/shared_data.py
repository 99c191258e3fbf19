"""The data that all tasks share, packed once so that each worker receives it once."""

import hashlib
import pickle
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Self

from ..plugins.parcels import Parcel
from .pool import Result, Task


@dataclass(frozen=True)
class SharedData:
    """Equal for equal data, so that workers that already hold the data are used again."""

    packed: bytes
    plugins: Parcel = field(default_factory=Parcel)

    @classmethod
    def of(cls, shared: Any) -> Self:
        """Pack any value that can be pickled, with the functions that the user has declared."""
        # Protocol 5 keeps arrays read-only. Writable ones would make numba compile again.
        return cls(pickle.dumps(shared, protocol=5), Parcel.of_declared())

    @cached_property
    def name(self) -> str:
        """A name that depends on the data alone."""
        digest = hashlib.sha256(self.packed)
        digest.update(repr(self.plugins).encode())
        return f"lotsmith-{digest.hexdigest()[:24]}"

    @cached_property
    def contents(self) -> Any:
        """The value, unpacked once in each process."""
        return pickle.loads(self.packed)

    def run(self, function: Callable[..., Result], task: Task) -> Result:
        """Do a task on a worker."""
        with self.plugins.opened():
            return function(self.contents, *task)
