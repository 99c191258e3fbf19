"""The public `export`, which takes a rule for plans or a prepared policy."""

from collections.abc import Sequence
from typing import Any

from ....datasets import InputError, Instance
from ....datasets.files import PathLike, write_text
from ....datasets.record import require_kind
from ...methods import require_honoured
from ...rules.builtin import find_rule
from ...rules.export.export import export_rule
from ...rules.rule import Rule
from ..interface import Policy
from ..rules.rule import find_policy_rule


def export(
    rule: Rule | Policy | PathLike,
    *,
    out: PathLike | None = None,
    plant: Instance | Sequence[Instance] | None = None,
) -> str:
    """Turn a rule or a policy into a Python file that needs NumPy alone.

    Args:
        rule: A rule, its file, its run folder or its built-in name. The file then has a function
            `plan(instance)`. It may also be a policy of the method `evolved`, `priced` or
            `reorder-point`. The file then has a function `decide(period, stock)` for its plant.
        out: The file to write. By default nothing is written.
        plant: An instance, or several. The file of a rule is then slim: it holds only the code
            that their fields need, and refuses instances with other fields.

    Returns:
        The file's source.

    Raises:
        InputError: The rule cannot be found or read, a rule cannot honour a field of `plant`, an
            own feature or operator cannot be copied, the policy is of another method, or `out`
            cannot be written.
    """
    if not isinstance(rule, Policy):
        source = export_rule(_planning_rule(rule), () if plant is None else _plants(plant))
    elif plant is None:
        source = _of_policy(rule)
    else:
        raise InputError("a policy has its plant already; leave `plant` out", field="plant")
    if out is not None:
        write_text(out, source)
    return source


def _plants(given: Instance | Sequence[Instance]) -> list[Instance]:
    plants: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if not plants:
        raise InputError("plant: should hold at least one instance", field="plant")
    for plant in plants:
        require_kind(plant, Instance)
        require_honoured(plant, "evolved")
    return plants


def _of_policy(policy: Policy) -> str:
    from ..priced import ReorderPolicy, RulePolicy  # which load numba
    from .source import source_of_policy

    if not isinstance(policy, RulePolicy | ReorderPolicy):
        raise InputError(
            f"the policy method {policy.method} cannot be exported; "
            "use evolved, priced or reorder-point",
            field="method",
        )
    return source_of_policy(policy)


def _planning_rule(source: Rule | PathLike) -> Rule:
    try:
        return find_rule(source)
    except (InputError, TypeError) as error:
        try:
            find_policy_rule(source)  # type: ignore[arg-type]
        except InputError:
            raise error from None
    raise InputError(
        "a policy's rule is exported together with a plant; run "
        "`lotsmith export PLANT --policy --rule RULE`, or export what `policy` returns",
        field="rule",
    )
