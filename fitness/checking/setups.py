"""Which setups a plan pays for."""

from ...datasets import Instance, Plan
from ...datasets.model.arrays import Flags


def paid_setups(instance: Instance, plan: Plan) -> Flags:
    """Those of the plan, and where the instance has no carry-over, one for every lot too."""
    return plan.setup_array if instance.carry_over else plan.setup_array | (plan.array > 0)
