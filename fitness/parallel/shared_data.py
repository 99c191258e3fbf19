"""The data that all tasks share, packed once so that each worker receives it once."""

import hashlib
import pickle
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self


@dataclass(frozen=True)
class SharedData:
    """Equal for equal data, so that workers that already hold the data are used again."""

    packed: bytes

    @classmethod
    def of(cls, shared: Any) -> Self:
        """Pack any value that can be pickled."""
        # Protocol 5 keeps arrays read-only. Writable ones would make numba compile again.
        return cls(pickle.dumps(shared, protocol=5))

    @cached_property
    def name(self) -> str:
        """A name that depends on the data alone."""
        return f"lotsmith-{hashlib.sha256(self.packed).hexdigest()[:24]}"

    @cached_property
    def contents(self) -> Any:
        """The value, unpacked once in each process."""
        return pickle.loads(self.packed)
