"""The generated instances of a run, which are drawn again at every resume and not stored."""

import hashlib
import logging
from collections.abc import Mapping
from typing import Any, NamedTuple

from ...datasets import InputError, Instance
from ...datasets.files import PathLike
from ...datasets.suites import more_of_suite
from ...heuristics import builtin_rule
from ...heuristics.direct.constructive import best_by_rules
from ...heuristics.direct.prepared import PreparedInstance
from ..settings import Settings

log = logging.getLogger("lotsmith")
#: Generated instances come with one for validation to this many for training.
GENERATED_PER_VALIDATION = 3
#: The keys in a run's [data] section for the instances that were drawn and then left out.
LEFT_OUT = ("left_out_of_training", "left_out_of_validation")


class Generated(NamedTuple):
    training: list[Instance]
    validation: list[Instance]
    #: For each key of `LEFT_OUT`, numbers from 1 with spaces between them.
    left_out: dict[str, str]

    @property
    def fingerprint(self) -> str | None:
        digest, instances = hashlib.sha256(), self.training + self.validation
        for instance in instances:
            digest.update(instance.arrays.capacity.tobytes() + instance.arrays.demand.tobytes())
        return digest.hexdigest()[:32] if instances else None

    def describe(self) -> dict[str, str]:
        """What the [data] section of a run's settings needs to draw the same instances again."""
        return {**({"generated": key} if (key := self.fingerprint) else {}), **self.left_out}


def generated_for(settings: Settings, recorded: Mapping[str, Any] | None = None) -> Generated:
    """Those that have a known plan. Another release may plan others, so a record comes first."""
    generated = Generated([], [], {})
    if not (settings.suite and settings.generated):
        return generated
    counts = (settings.generated, settings.generated // GENERATED_PER_VALIDATION)
    for place, (key, kept) in enumerate(zip(LEFT_OUT, generated[:2], strict=True)):
        drawn = {
            str(number): instance.without_setup_times() if settings.ignore_setup_times else instance
            for number, instance in enumerate(
                more_of_suite(settings.suite, place, counts[place]), 1
            )
        }
        if recorded and key in recorded:
            numbers = str(recorded[key]).split()
        else:
            numbers = [
                number for number, instance in drawn.items() if not _has_known_plan(instance)
            ]
        generated.left_out[key], left_out = " ".join(numbers), set(numbers)
        kept += [instance for number, instance in drawn.items() if number not in left_out]
    return generated


def require_as_recorded(generated: Generated, recorded: Mapping[str, Any], file: PathLike) -> None:
    """Version 0.1.0 did not record what it left out, so its runs go on with a warning instead."""
    if recorded.get("generated") == generated.fingerprint:
        return
    if any(key in recorded for key in LEFT_OUT):
        raise InputError(
            f"{file}: its generated instances come out differently now; undo any edit, "
            "and install the versions that it lists"
        )
    log.warning(
        "%s: does not say which generated instances had no plan, and this version leaves out "
        "others; the run goes on with this version's, so its gaps may jump",
        file,
    )


def _has_known_plan(instance: Instance) -> bool:
    """No MIP runs on generated instances, so the hand-written rule tells which can be planned."""
    if not (instance.has_setup_times or instance.is_stochastic or instance.extension_fields):
        return True
    return best_by_rules(PreparedInstance(instance.arrays), builtin_rule("priced")) is not None
