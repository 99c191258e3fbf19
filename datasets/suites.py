"""The bundled suites. Instances are generated on demand; their references are stored."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .errors import InputError, suggest
from .generator import generate
from .instance import Instance

REFERENCE_FOLDER = Path(__file__).parent / "references"


class Split(NamedTuple):
    """Rules learn on `training`, are chosen on `validation` and are reported on `test`."""

    training: Sequence[Instance]
    validation: Sequence[Instance]
    test: Sequence[Instance]


class _Recipe(NamedTuple):
    first_seed: int
    setup_times: bool


# Far from the seeds that people type, so that `generate` gives them unseen instances.
SUITES = {"standard": _Recipe(7_100_001, False), "setup-times": _Recipe(7_200_001, True)}
_COUNTS = (
    {"trigeiro": 288, "mixed": 96},
    {"trigeiro": 96, "mixed": 32},
    {"trigeiro": 72, "mixed": 24},
)


@cache
def load_suite(name: str) -> Split:
    """A bundled suite: `standard`, which has no setup times, or `setup-times`."""
    if name not in SUITES:
        raise InputError(f"unknown suite {name!r}; {suggest(name, SUITES)}")
    first_seed, setup_times = SUITES[name]
    parts = [
        tuple(
            instance
            for design, count in counts.items()
            for instance in generate(design, count=count, seed=seed, setup_times=setup_times)
        )
        for seed, counts in enumerate(_COUNTS, first_seed)
    ]
    return Split(*parts)
