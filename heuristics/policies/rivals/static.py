"""The method `static`: a fixed plan, followed whatever the stock is."""

from functools import partial

import numpy as np

from ....datasets import InputError, Instance
from ....datasets.model.arrays import Floats
from ...solving import solve
from ..interface import Policy
from ..programs.model import Model
from ..service_levels import meeting_levels
from .fixed_plans import in_whole_units
from .interrupted import interrupted_plan


class StaticPolicy(Policy):
    def __init__(self, instance: Instance, lots: Floats) -> None:
        super().__init__(instance, "static")
        rounded = [in_whole_units(instance.arrays, *each) for each in enumerate(lots.T)]
        #: Items × periods.
        self.lots = np.stack(rounded, axis=1)

    def _decide(self, period: int, stocks: Floats) -> Floats:
        return np.tile(self.lots[:, period], (len(stocks), 1))


def static(instance: Instance) -> StaticPolicy:
    if "interruption_chance" not in instance.extension_fields:
        return StaticPolicy(instance, solve(instance).array)
    if both := sorted(instance.extension_fields & {"max_wait", "setup_time_cv"}):
        raise InputError(
            f"{instance.name}: the policy method static cannot honour {both[0]} together with "
            "interruption_chance; remove one or the other",
            field=both[0],
        )
    return meeting_levels(instance, partial(_under_interruptions, instance))


def _under_interruptions(instance: Instance, model: Model) -> StaticPolicy:
    return StaticPolicy(instance, interrupted_plan(model))
