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
Scheduler = Annotated[
    str | None,
    Option(metavar="ADDRESS", help="Work on a Dask cluster: its address or scheduler file."),
]
ClusterFile = Annotated[
    Path | None,
    Option("--cluster", metavar="FILE", help="Work on the [cluster] section of this TOML file."),
]
Stagnation = Annotated[
    int | None, Option(help="Stop after so many generations in a row without improvement.")
]
