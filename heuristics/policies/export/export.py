"""The public `export`, which takes a rule for plans or a prepared policy."""

from ....datasets import InputError
from ....datasets.files import PathLike, write_text
from ...rules.builtin import find_rule
from ...rules.export.export import export_rule
from ...rules.rule import Rule
from ..interface import Policy
from ..rules.rule import find_policy_rule


def export(rule: Rule | Policy | PathLike, *, out: PathLike | None = None) -> str:
    """Turn a rule or a policy into a Python file that needs NumPy alone.

    Args:
        rule: A rule, its file, its run folder or its built-in name. The file then has a function
            `plan(instance)`. It may also be a policy of the method `evolved`, `priced` or
            `reorder-point`. The file then has a function `decide(period, stock)` for its plant.
        out: The file to write. By default nothing is written.

    Returns:
        The file's source.

    Raises:
        InputError: The rule cannot be found or read, the policy is of another method, or `out`
            cannot be written.
    """
    source = _of_policy(rule) if isinstance(rule, Policy) else export_rule(_planning_rule(rule))
    if out is not None:
        write_text(out, source)
    return source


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
