"""The independent checker. On purpose it shares no code with the methods that make plans."""

from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from ...datasets import InputError, Instance, Plan
from ...datasets.model.arrays import Arrays, Extensions, Flags, Floats, Risk
from ...datasets.model.short_repr import short_repr
from ...datasets.record import require_kind
from .setups import paid_setups
from .tolerances import SERVICE_TOLERANCE, tolerance, without_noise
from .violations import Violation

#: The fields beyond the plain model that are checked. An instance with any other is refused.
CHECKED_FIELDS = frozenset(
    {
        "backlog_cost",
        "carry_over",
        "full_capacity_lots",
        "max_lot",
        "max_wait",
        "overtime_cost",
        "setup_time_cv",
    }
)
COSTS = ("setup_cost", "holding_cost", "production_cost", "backlog_cost", "overtime_cost")


@dataclass(frozen=True, kw_only=True)
class Check:
    """What a plan really costs, or is expected to, and every constraint that it breaks."""

    #: Whether the plan breaks no constraint.
    feasible: bool
    #: The sum of the five costs below. Each is a total over all items and periods.
    cost: float
    #: Paid for the setups.
    setup_cost: float
    #: Paid for the stock at the end of each period.
    holding_cost: float
    #: Paid for the units that are made.
    production_cost: float
    #: Paid for the demand that is late at the end of each period.
    backlog_cost: float
    #: Paid for the load beyond capacity.
    overtime_cost: float
    #: Each broken constraint.
    violations: tuple[Violation, ...]
    #: On a stochastic instance, each item's service: in its worst cycle or period, if it has any.
    service: tuple[float, ...] | None = None
    #: Where the instance has overtime, what each period uses or is expected to.
    overtime: tuple[float, ...] | None = None

    __repr__ = short_repr

    def __bool__(self) -> bool:
        """So that `if check(...)` never passes an infeasible plan."""
        return self.feasible

    def to_dict(self) -> dict[str, Any]:
        """The check as the JSON object that `lotsmith check` prints."""
        return asdict(self)


def _beyond(amount: Floats, tolerance: Floats | float) -> Floats:
    return np.where(amount > tolerance, amount, 0.0)


def _total(costs: Floats) -> Floats:
    return np.asarray(costs.sum(axis=(1, 2)))


class _Audit:
    """A walk through a stack of plans (plans × items × periods)."""

    def __init__(self, arrays: Arrays, lots: Floats, setups: Flags, carried: Flags | None) -> None:
        if unchecked := sorted(arrays.extension_fields - CHECKED_FIELDS):
            remedy = "; simulate a policy instead" * (unchecked[0] == "interruption_chance")
            raise InputError(
                f"the checker cannot honour {unchecked[0]}{remedy}", field=unchecked[0]
            )
        self.arrays, self.lots, self.setups = arrays, lots, setups
        demanded = np.cumsum(arrays.demand, axis=1)
        # Summing the differences keeps a small stock exact beside a huge demand.
        stock = np.cumsum(lots - arrays.demand, axis=2) + arrays.initial_inventory[:, None]
        self.stock = without_noise(stock, demanded)
        load = lots * arrays.unit_time[:, None] + setups * arrays.setup_time[:, None]
        self.over = load.sum(axis=1) - arrays.capacity
        self.load_tolerance = tolerance(arrays.most_capacity)
        #: Per plan.
        self.costs = {
            "setup_cost": _total(setups * arrays.setup_cost),
            "holding_cost": _total(np.maximum(self.stock, 0.0) * arrays.holding_cost),
            "production_cost": _total(lots * arrays.unit_cost),
        }
        #: Per kind of violation: its amounts, as plans × periods or plans × items × periods.
        self.broken: dict[str, Any] = {"demand": _beyond(-self.stock, tolerance(demanded))}
        self.service: Floats | None = None
        self.overtime: Floats | None = None
        if arrays.risk:
            self._expect(arrays.risk)
        self.broken["capacity"] = _beyond(self.over, self.load_tolerance)
        if arrays.extensions:
            self._walk_extensions(arrays.extensions)
        if carried is not None:
            self._follow_carry_overs(carried)

    def _expect(self, risk: Risk) -> None:
        from .service import expectation

        held, backlog, service = expectation(self.arrays, risk, self.lots)
        # A cycle with next to no expected demand can expect more backorders than that.
        self.service = np.maximum(service, 0.0)
        self.costs["holding_cost"] = _total(held * self.arrays.holding_cost)
        self.costs["backlog_cost"] = _total(backlog * risk.backlog_cost)
        has_level = risk.service_level > 0
        missed = _beyond(risk.service_level[:, None] - self.service, SERVICE_TOLERANCE)
        self.broken["service"] = missed * has_level[:, None]
        is_certain = ~has_level & ~risk.demand_sd.any(axis=1) & (risk.yield_ == 1)
        self.broken["demand"][:, ~is_certain] = 0.0
        self.broken["demand"][:, risk.backlog_cost.any(axis=1), :-1] = 0.0

    def _walk_extensions(self, extensions: Extensions) -> None:
        if not self.arrays.risk:
            self.costs["backlog_cost"] = _total(
                np.maximum(-self.stock, 0.0) * extensions.backlog_cost
            )
            self.broken["demand"][:, extensions.backlog_cost.any(axis=1), :-1] = 0.0
        self.broken["max_lot"] = _beyond(
            self.lots - extensions.max_lot, tolerance(extensions.max_lot)
        )
        if extensions.full_capacity_lots:
            unused = -self.over[:, None] * (self.lots > 0)
            self.broken["full_capacity_lots"] = _beyond(unused, self.load_tolerance)
        excess = _beyond(self.over - extensions.overtime_limit, self.load_tolerance)
        self.broken["capacity"] = excess * (extensions.overtime_limit == 0)
        self.broken["overtime_limit"] = excess * (extensions.overtime_limit > 0)
        over = without_noise(self.over, self.arrays.capacity)
        self.overtime = np.maximum(over, 0.0)
        if extensions.setup_time_cv.any():
            from .overtime import expected_overtime

            times = self.arrays.setup_time, extensions.setup_time_cv
            self.overtime = expected_overtime(*times, self.setups, over)
        self.costs["overtime_cost"] = self.overtime @ extensions.overtime_cost

    def _follow_carry_overs(self, carried: Flags) -> None:
        was_set_up = np.zeros_like(self.setups)
        was_set_up[:, :, 1:] = self.setups[:, :, :-1]
        allowed = 1.0 if self.arrays.extensions and self.arrays.extensions.carry_over else 0.0
        self.broken["setup"] = self.lots * ~(self.setups | carried)
        self.broken["carry_over"] = 1.0 * (carried & ~was_set_up)
        self.broken["carry_over_count"] = _beyond(carried.sum(axis=1) - allowed, 0.0)


def checked_costs(arrays: Arrays, lots: Floats, carried: Flags | None = None) -> Floats:
    """The cost of each plan in a stack, or infinity where it is not feasible.

    Each lot has a setup, or where it is `carried` into, one in the period before.
    """
    setups = lots > 0
    if carried is not None:
        setups &= ~carried
        setups[:, :, :-1] |= carried[:, :, 1:]
    audit = _Audit(arrays, lots, setups, carried)
    is_feasible = (lots >= 0).all(axis=(1, 2))
    for amounts in audit.broken.values():
        is_feasible &= ~amounts.reshape(len(lots), -1).any(axis=1)
    return np.where(is_feasible, sum(audit.costs.values()), np.inf)


def check(instance: Instance, plan: Plan) -> Check:
    """Work out a plan's feasibility and cost, independently of the method that made it.

    Args:
        instance: The plant and its demand.
        plan: The plan. Only its lots count, and its setups and carry-overs if it has any.

    Returns:
        The costs, and every constraint that the plan breaks. An infeasible plan raises no error.

    Raises:
        InputError: The plan has other numbers of items or periods than the instance, or the checker
            cannot honour a field of the instance.
    """
    require_kind(instance, Instance)
    require_kind(plan, Plan)
    if plan.array.shape != instance.shape:
        raise InputError(
            "lots: the plan has {} items and {} periods, but the instance has {} and {}".format(
                *plan.array.shape, *instance.shape
            )
        )
    setups = paid_setups(instance, plan)
    audit = _Audit(instance.arrays, plan.array[None], setups[None], plan.carry_over_array[None])
    items, periods = instance.item_names, instance.period_names
    violations = tuple(
        Violation(
            kind, periods[period], items[item[0]] if item else None, float(amounts[*item, period])
        )
        for kind, (amounts,) in audit.broken.items()
        for period, *item in np.argwhere(amounts.T)
    )
    costs = dict.fromkeys(COSTS, 0.0) | {name: float(c[0]) for name, c in audit.costs.items()}
    overtime = None if instance.overtime_cost is None else audit.overtime
    return Check(
        feasible=not violations,
        cost=sum(costs.values()),
        **costs,
        violations=violations,
        service=None if audit.service is None else tuple(audit.service[0].min(axis=1).tolist()),
        overtime=None if overtime is None else tuple(overtime[0].tolist()),
    )
