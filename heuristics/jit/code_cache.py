"""Machine code on disk. Whatever goes wrong with it costs a compilation, and nothing else."""

import hashlib
import logging
import pickle
import sys
from pathlib import Path
from typing import Any

import llvmlite
import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps

from ...datasets.files import write_bytes

log = logging.getLogger("lotsmith")
_CHECKSUM_BYTES = 32
_COMPILER = numba.__version__, llvmlite.__version__, sys.version_info[:2]


class CodeFiles:
    """A file with a checksum for each key, which names the argument types and the processor.

    numba's own files are numbered through a shared index. Two machines that compile at once take
    the same number, and one then runs the code of the other's processor.
    """

    def __init__(self, folder: str, stem: str) -> None:
        self._folder, self._stem = Path(folder), stem

    def load(self, key: Any) -> Any:
        content = self._path(key).read_bytes()
        checksum, packed = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
        if checksum != hashlib.sha256(packed).digest():
            return None
        stored_key, code = pickle.loads(packed)
        return code if stored_key == (_COMPILER, key) else None

    def save(self, key: Any, code: Any) -> None:
        packed = dumps(((_COMPILER, key), code))
        write_bytes(self._path(key), hashlib.sha256(packed).digest() + packed)

    def flush(self) -> None:
        for file in self._folder.glob(f"{self._stem}.*.nbc"):
            file.unlink(missing_ok=True)

    def _path(self, key: Any) -> Path:
        digest = hashlib.sha256(str((_COMPILER, key)).encode()).hexdigest()
        return self._folder / f"{self._stem}.{digest[:16]}.nbc"


class CodeCache(FunctionCache):  # type: ignore[misc]
    """numba's cache, with other files. Raises RuntimeError if no folder can be written."""

    _has_warned = False

    def __init__(self, function: Any) -> None:
        super().__init__(function)
        self._cache_file = CodeFiles(self.cache_path, self._impl.filename_base)

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba would first import all that it needs for compiling, which takes a while.
        rtsys.initialize(context)
        try:
            return self._load_overload(signature, context)
        except Exception as error:  # unpickling can raise anything
            log.debug("no machine code loaded from %s: %r", self.cache_path, error)
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            self._save_overload(signature, compiled)
        except Exception as error:
            if not CodeCache._has_warned:
                CodeCache._has_warned = True
                log.warning(
                    "machine code cannot be stored, so the next run compiles again (%s); "
                    "NUMBA_CACHE_DIR can name another folder",
                    error,
                )
