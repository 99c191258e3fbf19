"""The independent checker. On purpose it shares no code with the methods that make plans."""

from dataclasses import asdict, dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from ..datasets import InputError, Instance, Plan
from ..datasets.instance import Arrays, Floats

SERVICE_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Violation:
    """A broken constraint: an item that runs short or misses its service, or an overload."""

    kind: Literal["demand", "service", "capacity"]
    period: str
    item: str | None
    amount: float

    def __str__(self) -> str:
        if self.kind == "demand":
            return f"item {self.item!r} runs short by {self.amount:.6g} in period {self.period}"
        if self.kind == "service":
            missed = f"item {self.item!r} misses its service level by {self.amount:.3g}"
            return f"{missed} in period {self.period}"
        return f"period {self.period} exceeds its capacity by {self.amount:.6g}"


@dataclass(frozen=True)
class Check:
    """What a plan really costs, or is expected to, and every constraint that it breaks."""

    feasible: bool
    cost: float
    setup_cost: float
    holding_cost: float
    production_cost: float
    backlog_cost: float
    violations: tuple[Violation, ...]
    #: On a stochastic instance, each item's service: in its worst cycle or period, if it has any.
    service: tuple[float, ...] | None = None

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)


class _Audit(NamedTuple):
    setup_cost: Floats
    holding_cost: Floats
    production_cost: Floats
    backlog_cost: Floats
    shortage: Floats
    overload: Floats
    service: Floats
    missed_service: Floats


def _tolerance(size: Floats) -> Floats:
    """1e-6 on data of ordinary size; less on tiny data, and rounding error on huge data."""
    return np.asarray(np.maximum(1e-6 * np.minimum(size, 1.0), 1e-11 * size))


def _audit(arrays: Arrays, lots: Floats) -> _Audit:
    """Walk the stock of a stack of plans (plans × items × periods)."""
    stock = np.cumsum(lots, axis=2)
    stock += arrays.initial_inventory[:, None] - np.cumsum(arrays.demand, axis=1)
    is_setup = lots > 0
    load = lots * arrays.unit_time[:, None] + is_setup * arrays.setup_time[:, None]
    overload = load.sum(axis=1) - arrays.capacity
    is_short = stock < -_tolerance(arrays.demand.sum(axis=1))[:, None]
    held, backlog_cost = np.maximum(stock, 0.0), np.zeros(len(lots))
    service = missed = np.zeros((len(lots), 0, 0))
    if risk := arrays.risk:
        from .service import expectation

        held, backlog, service = expectation(arrays, risk, lots)
        backlog_cost = (backlog * risk.backlog_cost).sum(axis=(1, 2))
        missed = risk.service_level[:, None] - service
        missed *= (missed > SERVICE_TOLERANCE) & (risk.service_level[:, None] > 0)
        is_short &= ((risk.service_level == 0) & ~risk.backlog_cost.any(axis=1))[:, None]
    return _Audit(
        backlog_cost=backlog_cost,
        service=service,
        missed_service=missed,
        setup_cost=(is_setup * arrays.setup_cost).sum(axis=(1, 2)),
        holding_cost=(held * arrays.holding_cost).sum(axis=(1, 2)),
        production_cost=(lots * arrays.unit_cost).sum(axis=(1, 2)),
        shortage=-stock * is_short,
        overload=overload * (overload > _tolerance(arrays.capacity.max())),
    )


def checked_costs(arrays: Arrays, lots: Floats) -> Floats:
    """The cost of each plan in a stack, or infinity where it is not feasible."""
    audit = _audit(arrays, lots)
    cost = audit.setup_cost + audit.holding_cost + audit.production_cost + audit.backlog_cost
    broken = audit.shortage.any(axis=(1, 2)) | audit.overload.any(axis=1)
    broken |= audit.missed_service.any(axis=(1, 2))
    return np.where(broken | ~(lots >= 0).all(axis=(1, 2)), np.inf, cost)


def check(instance: Instance, plan: Plan) -> Check:
    """Recompute feasibility and cost from the lots alone."""
    if plan.array.shape != instance.shape:
        raise InputError(
            "lots: the plan has {} items and {} periods, but the instance has {} and {}".format(
                *plan.array.shape, *instance.shape
            )
        )
    audit = _Audit(*(part[0] for part in _audit(instance.arrays, plan.array[None])))
    items, periods = instance.item_names, instance.period_names
    violations = (
        [
            Violation("demand", periods[period], items[item], float(audit.shortage[item, period]))
            for period, item in np.argwhere(audit.shortage.T)
        ]
        + [
            Violation(
                "service", periods[period], items[item], float(audit.missed_service[item, period])
            )
            for period, item in np.argwhere(audit.missed_service.T)
        ]
        + [
            Violation("capacity", periods[period], None, float(audit.overload[period]))
            for period in np.flatnonzero(audit.overload)
        ]
    )
    setup, holding, production, backlog = (float(part) for part in audit[:4])
    cost = setup + holding + production + backlog
    service = tuple(audit.service.min(axis=1).tolist()) if instance.is_stochastic else None
    return Check(
        not violations, cost, setup, holding, production, backlog, tuple(violations), service
    )
