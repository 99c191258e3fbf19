"""The user's functions that a run depends on. Its folder holds only their names and hashes."""

from collections.abc import Callable, Iterable
from typing import Any

from ...datasets import InputError
from ...fitness.plugins.fingerprints import fingerprint
from ...fitness.plugins.functions import FUNCTIONS
from ...heuristics.rules.interpreter import FEATURES, OPERATORS
from .run_folder import RunFolder


def _function(key: str) -> Callable[..., Any] | None:
    kind, _, name = key.partition(" ")
    if kind not in ("feature", "operator"):
        return FUNCTIONS.get(name)
    entry = (FEATURES if kind == "feature" else OPERATORS).get(name)
    return entry.function if entry else None


def fingerprints(keys: Iterable[str]) -> dict[str, str]:
    """For each key such as `feature slack` or `fitness spread` that is declared, its hash."""
    return {
        key: fingerprint(function, with_lists=key.startswith(("feature ", "operator ")))
        for key in keys
        if (function := _function(key))
    }


def require_plugins(folder: RunFolder) -> None:
    """Refuse to go on unless all that the run recorded is declared, and is as it was."""
    recorded, config = folder.read_config().plugins or {}, folder.config
    now = fingerprints(recorded)
    if missing := [key for key in recorded if key not in now]:
        raise InputError(
            f"{config}: the run needs your {', '.join(missing)}; declare each as when the run "
            "began, or name its file with --plugin"
        )
    if changed := [key for key in recorded if now[key] != recorded[key]]:
        raise InputError(
            f"{config}: your {', '.join(changed)} changed since the run began; undo the edit, or "
            "to go on with it delete its line under [plugins]"
        )
