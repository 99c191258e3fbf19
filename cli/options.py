"""The arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

Instances = Annotated[list[Path], Argument(help="Instance files, or folders of them.")]
OptionalInstances = Annotated[
    list[Path] | None, Argument(help="Instance files, or folders of them.")
]
RunFolder = Annotated[Path, Argument(metavar="DIR", help="A run folder.")]
IgnoreSetupTimes = Annotated[
    bool, Option("--ignore-setup-times", help="Treat every setup time as zero.")
]
Json = Annotated[bool, Option("--json", help="Print JSON instead of text.")]
Seed = Annotated[int, Option(help="The seed of all random choices.")]
Jobs = Annotated[int | None, Option(help="Worker processes.  [default: one per processor]")]
Cache = Annotated[
    Path | None,
    Option(help="The folder of references.  [default: $LOTSMITH_CACHE, else the user's cache]"),
]
SolveTimeLimit = Annotated[
    float | None,
    Option("--time-limit", help="Seconds per instance for search and mip, without compiling."),
]
