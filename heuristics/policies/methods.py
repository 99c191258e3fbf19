"""The methods that make policies, by name, with the options and fields that each honours."""

from dataclasses import dataclass

from ...datasets import InputError, Instance
from ...datasets.errors import suggest


@dataclass(frozen=True)
class PolicyMethod:
    """`builder` is "module:function", so that numba and HiGHS load only for who needs them.

    The function takes the instance, and the rule too if the method takes one.
    """

    builder: str
    summary: str
    takes_rule: bool = False
    #: The shop floor's fields that it honours. Every policy honours a `backlog_cost`.
    fields: frozenset[str] = frozenset()

    def unhonoured(self, instance: Instance) -> list[str]:
        return sorted(instance.extension_fields - self.fields - {"backlog_cost"})


_PRICED_FIELDS = frozenset({"interruption_chance", "max_lot", "max_wait", "overtime_cost"})

POLICY_METHODS: dict[str, PolicyMethod] = {
    "evolved": PolicyMethod(
        "priced:evolved",
        "The priced decision, corrected by your rule or by the shipped one.",
        takes_rule=True,
        fields=_PRICED_FIELDS,
    ),
    "priced": PolicyMethod(
        "priced:priced",
        "The items share each period by their costs under random capacity prices.",
        fields=_PRICED_FIELDS,
    ),
    "reorder-point": PolicyMethod(
        "priced:reorder_point",
        "Each item's own best (s, S) by period. The most urgent items go first.",
        fields=_PRICED_FIELDS - {"overtime_cost"},
    ),
    "static-dynamic": PolicyMethod(
        "rivals.static_dynamic:static_dynamic",
        "Setup periods and order-up-to levels that are fixed in advance.",
        fields=frozenset({"max_lot", "max_wait"}),
    ),
    "replan": PolicyMethod(
        "rivals.replan:ReplanPolicy",
        "A new fixed plan in each period, of which the first period is made.",
        fields=frozenset({"interruption_chance", "overtime_cost", "setup_time_cv"}),
    ),
    "static": PolicyMethod(
        "rivals.static:static",
        "The fixed plan of solve, whatever the stock is.",
        fields=frozenset({"interruption_chance", "max_wait", "overtime_cost", "setup_time_cv"}),
    ),
    "exact": PolicyMethod(
        "rivals.exact:exact",
        "The dynamic program over the joint stock of one or two items.",
        fields=frozenset({"interruption_chance", "max_lot", "max_wait", "overtime_cost"}),
    ),
}


def require_method(instance: Instance, method: str, *, has_rule: bool = False) -> PolicyMethod:
    """The method, once it is known to honour the instance and the options."""
    if method not in POLICY_METHODS:
        remedy = suggest(str(method), POLICY_METHODS)
        raise InputError(f"unknown policy method {method!r}; {remedy}", field="method")
    chosen = POLICY_METHODS[method]
    if has_rule and not chosen.takes_rule:
        raise InputError(f"the policy method {method} takes no rule; use evolved", field="rule")
    if unhonoured := chosen.unhonoured(instance):
        able = [name for name, other in POLICY_METHODS.items() if not other.unhonoured(instance)]
        remedy = f"use the method {' or '.join(able)}" if able else "make a fixed plan with solve"
        raise InputError(
            f"{instance.name}: the policy method {method} cannot honour "
            f"{' and '.join(unhonoured)}; {remedy}",
            field=unhonoured[0],
        )
    return chosen
