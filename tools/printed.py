"""The keys that each command prints with --json, in a folder of a release's stored files."""

import io
import json
from collections.abc import Iterator
from contextlib import redirect_stdout
from typing import Any

from lotsmith.cli import main

COMMANDS = [
    "solve plant.json --iterations 100",
    "check plant.json plan.json --simulate 10",
    "compare plant.json --method dixon-silver --jobs 1 --cache {cache}",
    "reference plant.json --jobs 1 --cache {cache}",
    "status paused-run",
    "schedule line.json --population 4 --generations 0 --jobs 1",
    "decide random.json",
    "simulate random.json --method evolved --method priced --paths 20",
]


def run(command: str, **paths: object) -> str:
    with redirect_stdout(io.StringIO()) as output:
        try:
            main([word.format(**paths) for word in command.split()])
        except SystemExit as ended:
            if ended.code:
                raise RuntimeError(f"{command}: exit status {ended.code}") from None
    return output.getvalue()


def printed(cache: object) -> dict[str, list[str]]:
    return {
        command.split()[0]: sorted(set(_keys(json.loads(run(f"{command} --json", cache=cache)))))
        for command in COMMANDS
    }


def _keys(value: Any) -> Iterator[str]:
    if isinstance(value, list):
        yield from (key for entry in value for key in _keys(entry))
    elif isinstance(value, dict):
        for key, inner in value.items():
            yield from (key, *(f"{key}.{below}" for below in _keys(inner)))
