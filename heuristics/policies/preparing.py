"""Preparing a policy with any method."""

from importlib import import_module

from ...datasets import Instance
from ...datasets.files import PathLike
from ...datasets.record import require_kind
from .interface import Policy
from .methods import require_method
from .rules.rule import PolicyRule


def policy(
    instance: Instance, method: str = "evolved", *, rule: PolicyRule | PathLike | None = None
) -> Policy:
    """Prepare a policy, which decides each period's lots from the stock that it sees.

    Args:
        instance: The plant.
        method: A name in `POLICY_METHODS`.
        rule: For `evolved`, a policy rule, its file or its run folder. The default is the
            shipped rule.

    Returns:
        The policy. Its `decide(period, stock)` gives the lots.

    Raises:
        InputError: The method is unknown, takes no rule, or cannot honour a field of the instance.
    """
    require_kind(instance, Instance)
    chosen = require_method(instance, method, has_rule=rule is not None)
    module, function = chosen.builder.split(":")
    builder = getattr(import_module(f".{module}", __package__), function)
    made: Policy = builder(instance, rule) if chosen.takes_rule else builder(instance)
    return made
