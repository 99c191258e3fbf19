"""The plants of a run: a suite's three parts, or the user's own plants on three sets of paths."""

import hashlib
import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from ...datasets import InputError, Instance, load_suite
from ...datasets.record import require_all
from ...datasets.suites import POLICY_SUITE, more_of_suite
from ...heuristics.policies.methods import require_method
from ...heuristics.policies.priced import evolved
from ...heuristics.policies.programs.model import Model
from ..runs.run_folder import RunFolder, other_data, read_lines, write_lines
from .settings import PolicySettings

#: The user's plants are repeated, each time with other paths, to make so many training cases.
OWN_CASES = 64
#: Validation has one case for so many that train.
TRAINING_PER_VALIDATION = 2


class Plants(NamedTuple):
    training: list[Model]
    validation: list[Model]
    test: Sequence[Instance]
    #: The [data] section of the run's settings.
    described: dict[str, Any]


def check_source(instances: Sequence[Instance], settings: PolicySettings) -> None:
    """Refuse at once what a run could not use."""
    require_all(instances, Instance)
    if instances and (settings.suite or settings.generated):
        raise InputError("give either plants, or a suite and a number of generated plants")
    if not instances and settings.suite != POLICY_SUITE:
        raise InputError(
            f"suite: policies evolve on the suite {POLICY_SUITE}, got {settings.suite!r}",
            field="suite",
        )
    for instance in instances:
        require_method(instance, "evolved")
        Model.of(instance)
        if not instance.arrays.demand.any():
            raise InputError(f"{instance.name}: has no demand, so there is nothing to evolve for")


def plants_of(folder: RunFolder, settings: PolicySettings) -> Plants:
    """The run's plants. They are recorded once, and checked ever after."""
    own = [Instance.parse(row.get("instance"), at) for at, row in folder.read_inputs().items()]
    recorded = folder.read_config().data
    if settings.suite:
        training, validation, test = load_suite(settings.suite)
        more = settings.generated
        training = [*training, *more_of_suite(settings.suite, 0, more)]
        more //= TRAINING_PER_VALIDATION
        validation = [*validation, *more_of_suite(settings.suite, 1, more)]
    else:
        training = validation = test = own
    parts = {"training": training, "validation": validation, "test": test}
    numbers = repr([[instance.fingerprint for instance in part] for part in parts.values()])
    described: dict[str, Any] = {"fingerprint": hashlib.sha256(numbers.encode()).hexdigest()[:32]}
    described |= {name: len(part) for name, part in parts.items()}
    if not training or (recorded and recorded != described):
        raise other_data(folder.config if settings.suite else folder.inputs)
    if settings.suite:
        return Plants([*map(Model.of, training)], [*map(Model.of, validation)], test, described)
    models, copies = _own_models(folder, own), math.ceil(OWN_CASES / len(own))
    held_out = math.ceil(copies / TRAINING_PER_VALIDATION)
    return Plants(models * copies, models * held_out, test, described)


def _own_models(folder: RunFolder, own: Sequence[Instance]) -> list[Model]:
    """Service levels become backlog costs once, so that a later version resumes on the same."""
    models = [Model.of(instance) for instance in own]
    if not any(model.arrays.risk_or_certainty.service_level.any() for model in models):
        return models
    if not folder.read_config().data:
        costs = [evolved(instance, None).model.backlog_cost.tolist() for instance in own]
        write_lines("case", folder.cases, [{"backlog_cost": each} for each in costs])
    rows = read_lines("case", folder.cases).values()
    try:
        return [
            replace(model, backlog_cost=_costs(row["backlog_cost"], model))
            for model, row in zip(models, rows, strict=True)
        ]
    except (KeyError, TypeError, ValueError):
        raise other_data(folder.cases) from None


def _costs(stored: Any, model: Model) -> Any:
    costs = np.array(stored, dtype=np.float64)
    if costs.shape != model.backlog_cost.shape or not (np.isfinite(costs) & (costs >= 0)).all():
        raise ValueError
    return costs
