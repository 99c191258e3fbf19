"""The bundled suites. Instances are generated on demand; their references are stored."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from .designs.generator import generate
from .errors import InputError, suggest
from .model.instance import Instance
from .model.short_repr import short_repr

REFERENCE_FOLDER = Path(__file__).parent / "references"


class Split(NamedTuple):
    """Rules learn on `training`, are chosen on `validation` and are reported on `test`."""

    #: The instances that score a rule while it evolves.
    training: Sequence[Instance]
    #: The instances that choose among the best rules.
    validation: Sequence[Instance]
    #: The instances that only measure the chosen rule.
    test: Sequence[Instance]

    def __repr__(self) -> str:
        return short_repr(self)


class _Recipe(NamedTuple):
    first_seed: int
    setup_times: bool
    #: Three instances in four are of the first design.
    designs: tuple[str, str] = ("trigeiro", "mixed")
    counts: tuple[int, int, int] = (384, 128, 96)


# Far from the seeds that people type, so that `generate` gives them unseen instances.
SUITES = {
    "standard": _Recipe(7_100_001, False),
    "setup-times": _Recipe(7_200_001, True),
    "stochastic": _Recipe(7_300_001, True, ("tempelmeier-kirste", "uncertain"), (128, 48, 48)),
    "shop-floor": _Recipe(7_400_001, True, ("shop-floor", "carry-over"), (96, 32, 32)),
    "policies": _Recipe(7_500_001, True, ("reactive", "reactive-mixed"), (128, 64, 64)),
    "time-only": _Recipe(7_600_001, True, ("time-only", "time-only-mixed"), (48, 16, 32)),
}
#: Its plants are for policies, which are measured against a bound and so need no references.
POLICY_SUITE = "policies"


@cache
def load_suite(name: str) -> Split:
    """Draw a bundled suite. Its instances are the same everywhere.

    Args:
        name: `standard`, which has no setup times, or `setup-times`, `time-only`, `stochastic` or
            `shop-floor`. These come with references. `policies` holds plants for policies, which
            need none.

    Returns:
        The training, validation and test instances.

    Raises:
        InputError: No suite has that name.
    """
    if name not in SUITES:
        raise InputError(f"unknown suite {name!r}; {suggest(name, SUITES)}")
    return Split(*(_draw(name, place, count) for place, count in enumerate(SUITES[name].counts)))


def more_of_suite(name: str, place: int, count: int) -> Sequence[Instance]:
    """Further instances like those of the suite's part number `place`. They have no references."""
    return _draw(name, len(Split._fields) + place, count)


def _draw(name: str, stream: int, count: int) -> tuple[Instance, ...]:
    first_seed, setup_times, designs, _ = SUITES[name]
    return tuple(
        instance
        for design, share in zip(designs, (count - count // 4, count // 4), strict=True)
        if share
        for instance in generate(
            design, count=share, seed=first_seed + stream, setup_times=setup_times
        )
    )
