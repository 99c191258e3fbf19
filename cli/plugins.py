"""The flag --plugin, which runs a user's Python file so that its functions are declared."""

import inspect
import sys
import traceback
from collections.abc import Callable
from functools import wraps
from pathlib import Path
from typing import Annotated, Any

from typer import Option

Plugins = Annotated[
    list[Path] | None,
    Option(metavar="FILE", help="Run this Python file first, to declare your own functions."),
]


def with_plugin_flag(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(*, plugin: list[Path] | None = None, **arguments: Any) -> None:
        for file in plugin or ():
            load(file)
        command(**arguments)

    signature = inspect.signature(command)
    flag = inspect.Parameter(
        "plugin", inspect.Parameter.KEYWORD_ONLY, default=None, annotation=Plugins
    )
    run.__signature__ = signature.replace(parameters=[*signature.parameters.values(), flag])  # type: ignore[attr-defined]
    run.__annotations__ = {**command.__annotations__, "plugin": Plugins}
    return run


def load(file: Path) -> None:
    """As Python runs a script, except that its `if __name__ == "__main__"` is left out."""
    from importlib.machinery import SourceFileLoader
    from types import ModuleType

    from ..datasets import InputError

    if not file.is_file():
        raise InputError(f"--plugin: {file}: no such file")
    path = str(file.resolve())
    module = ModuleType(f"_plugin_{len(sys.modules)}")
    module.__file__, sys.modules[module.__name__] = path, module
    sys.path.append(str(file.resolve().parent))
    try:
        # Not through cached bytecode, which misses an edit made within the same second.
        loader = SourceFileLoader(module.__name__, path)
        exec(loader.source_to_code(loader.get_data(path), path), vars(module))
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        place = f"{file}, line {lines[-1]}" if lines else file
        kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
        raise InputError(f"--plugin: {place}: {kind}{error}") from None
