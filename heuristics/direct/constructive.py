"""The methods that build a plan period by period."""

from functools import lru_cache

import numpy as np

from ...datasets import Instance, NoPlanError
from ..construction.last_resort import last_resort
from ..plans.costs import Draft, carried_by, item_costs, plan_cost
from ..request import Request, Solution
from ..rules.assembly import assemble
from ..rules.batch import Batch
from ..rules.builtin import abc_variants, builtin_rule, reserve_rules_for, shipped_rule_for
from ..rules.interpreter import own_entries
from ..rules.rule import Rule
from .network import Network
from .prepared import PreparedInstance

LAST_RESORT_NOTE = (
    "the rule found no plan, so a search from the last period backwards made this one"
)


@lru_cache(maxsize=32)
def _assembled(rules: tuple[Rule, ...], own: object) -> Batch:
    """The user's `own` features and operators are part of the key, since they can be replaced."""
    return assemble([member.genome for rule in rules for member in rule.members])


def best_by_rules(prepared: PreparedInstance, *rules: Rule) -> Draft | None:
    """The cheapest of the rules' plans, or None if they all fail."""
    stack, carried = prepared.construct(_assembled(rules, tuple(own_entries().values())))
    numbers, arrays = np.flatnonzero(~np.isnan(stack[:, 0, 0])), prepared.arrays
    plans = [Draft(stack[n], None if carried is None else carried[n]) for n in numbers.tolist()]
    if len(plans) < 2:
        return plans[0] if plans else None
    # For small plans, NumPy's calls take longer than their work.
    if arrays.risk or arrays.extensions or stack.size > 200_000:
        costs = np.array([plan_cost(arrays, *draft) for draft in plans])
    else:
        costs = item_costs(arrays, stack[numbers]).sum(axis=1)
    # The first of equal costs, so that rounding in other units cannot pick another plan.
    return plans[int(np.argmax(costs <= costs.min() * (1 + 1e-10)))]


def without_rule(prepared: PreparedInstance) -> Draft | None:
    """The plan of the last resort, or None if that finds none."""
    if (found := last_resort(prepared.plant)) is None:
        return None
    return Draft(found[0], carried_by(*found) if prepared.plant.carry_slots.any() else None)


def best_construction(prepared: PreparedInstance, *rules: Rule) -> Draft | None:
    """The cheapest of the rules' plans, or else that of the last resort, or else None."""
    return best_by_rules(prepared, *rules) or without_rule(prepared)


def _construct(instance: Instance, *rules: Rule, is_shipped: bool = False) -> Solution:
    prepared = PreparedInstance(instance.arrays)
    draft, note = best_by_rules(prepared, *rules), None
    if draft is None and is_shipped and (reserves := reserve_rules_for(instance.arrays)):
        draft = best_by_rules(prepared, *reserves)
    if draft is None:
        draft, note = without_rule(prepared), LAST_RESORT_NOTE
    if instance.is_stochastic:
        network = Network(instance, prepared)
        if draft is None:
            network.require_capacity()
            raise network.failure("the construction found no plan; try the method search or mip")
        return Solution(*draft, note=note)
    if draft is None:
        raise NoPlanError(
            f"{instance.name}: the construction found no plan that fits capacity; "
            "try the method search or mip"
        )
    reads_duals = any(member.genome.reads_duals for member in rules[0].members)
    has_prices = reads_duals and prepared.prices_give_bound
    return Solution(*draft, prepared.construction_bound if has_prices else None, note=note)


def evolved(instance: Instance, request: Request) -> Solution:
    rule = request.rule or shipped_rule_for(instance.arrays)
    return _construct(instance, rule, is_shipped=request.rule is None)


def priced(instance: Instance, request: Request) -> Solution:
    return _construct(instance, builtin_rule("priced"))


def dixon_silver(instance: Instance, request: Request) -> Solution:
    return _construct(instance, builtin_rule("dixon-silver"))


def abc(instance: Instance, request: Request) -> Solution:
    return _construct(instance, *abc_variants())
