"""A plan's cost and service over random draws of demand, binomial yield and setup times."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...datasets import InputError, Instance, Plan
from ...datasets.model.arrays import Arrays, Flags, Floats, Risk
from ...datasets.model.plain_values import takes_numpy
from ...datasets.model.short_repr import short_repr
from ..gap import Estimate, estimate
from .checker import check
from .service import expectation, falling_due, measured_periods, unserved_share
from .setups import paid_setups

#: The most item-periods that are drawn at once.
CELLS_AT_ONCE = 500_000
#: Beyond this variation, more than one draw of normal demand in 40 is negative.
LARGE_VARIATION = 0.5
#: A binomial count is close to normal once its variance reaches this.
SMALL_VARIANCE = 5.0


@dataclass(frozen=True, kw_only=True)
class Simulation:
    """Means with 95% intervals. Service is taken where the formulas expect it to be least."""

    #: How many times the horizon was drawn.
    runs: int
    #: The total cost of the horizon.
    cost: Estimate
    #: Each item's service, as a share from 0 to 1.
    service: tuple[Estimate, ...]
    #: Where the normal approximation misleads.
    warnings: tuple[str, ...]
    #: Where the instance has overtime, what each period uses.
    overtime: tuple[Estimate, ...] | None = None

    __repr__ = short_repr

    def to_dict(self) -> dict[str, Any]:
        """The simulation as the JSON object that `lotsmith check` prints."""
        return {
            "runs": self.runs,
            "cost": self.cost._asdict(),
            "service": [each._asdict() for each in self.service],
            "overtime": self.overtime and [each._asdict() for each in self.overtime],
            "warnings": self.warnings,
        }


@takes_numpy
def simulate(instance: Instance, plan: Plan, *, runs: int = 10_000, seed: int = 0) -> Simulation:
    """Carry out a fixed plan under random draws of demand, yield and setup times.

    Args:
        instance: The plant and its demand.
        plan: The plan. It need not be feasible. A lot with random yield is rounded up to whole
            units.
        runs: How many times the whole horizon is drawn. It must be at least 2.
        seed: It fixes all draws.

    Returns:
        The mean cost, service and overtime, each with its 95% interval.

    Raises:
        InputError: The plan does not match the instance, `runs` is below 2, or a lot is too large
            to draw its yield.
    """
    if runs < 2:
        raise InputError(f"simulate: needs at least 2 runs, got {runs}")
    check(instance, plan)
    arrays, risk = instance.arrays, instance.arrays.risk_or_certainty
    is_binomial = risk.yield_[:, None] < 1
    lots = np.where(is_binomial, np.ceil(plan.array * (1 - 1e-12)), plan.array)
    if (lots * is_binomial).max() > 2**62:
        raise InputError("simulate: a lot is too large to draw its yield unit by unit")
    expected = expectation(arrays, risk, plan.array[None]).service[0]
    weakest = np.where(measured_periods(risk.service, lots), expected, np.inf).argmin(axis=1)
    random, step = np.random.default_rng(seed % 2**64), max(1, CELLS_AT_ONCE // lots.size)
    sizes = [min(step, runs - done) for done in range(0, runs, step)]
    chunks = [_draw(arrays, risk, lots, weakest, random, size) for size in sizes]
    costs, services = (np.concatenate(part) for part in zip(*chunks, strict=True))
    setups, overtime = paid_setups(instance, plan), None
    costs += (arrays.setup_cost * setups + arrays.unit_cost * lots).sum()
    if instance.overtime_cost is not None:
        drawn = np.concatenate([_overtime(arrays, plan.array, setups, random, n) for n in sizes])
        costs += drawn @ arrays.extensions_or_plain.overtime_cost
        overtime = tuple(map(estimate, drawn.T))
    service, warnings = tuple(map(estimate, services.T)), _warnings(instance, risk, plan.array)
    return Simulation(
        runs=runs, cost=estimate(costs), service=service, warnings=warnings, overtime=overtime
    )


def _overtime(
    arrays: Arrays, lots: Floats, setups: Flags, random: np.random.Generator, runs: int
) -> Floats:
    """Runs × periods. Each setup takes a Gamma time of its own."""
    variation = arrays.extensions_or_plain.setup_time_cv[:, None]
    is_random = variation > 1e-9
    shape = np.where(is_random, variation, 1.0) ** -2.0
    shares = np.where(is_random, random.gamma(shape, 1 / shape, (runs, *lots.shape)), 1.0)
    load = arrays.unit_time @ lots + arrays.setup_time @ (shares * setups)
    return np.asarray(np.maximum(load - arrays.capacity, 0.0))


def _draw(
    arrays: Arrays,
    risk: Risk,
    lots: Floats,
    weakest: np.ndarray,
    random: np.random.Generator,
    runs: int,
) -> tuple[Floats, Floats]:
    shape, good = (runs, *lots.shape), risk.yield_[:, None]
    demand = random.normal(arrays.demand, risk.demand_sd, shape)
    units = np.where(good < 1, lots, 0).astype(np.int64)
    arrived = np.where(good < 1, random.binomial(units, good, shape), lots)
    net = arrays.initial_inventory[:, None] + np.cumsum(arrived - demand, axis=2)
    backlog = np.maximum(-net, 0.0)
    backlog_cost = (arrays.risk or arrays.extensions_or_plain).backlog_cost
    cost = (arrays.holding_cost * (net + backlog) + backlog_cost * backlog).sum(axis=(1, 2))
    if (wait := arrays.max_wait).any():
        demand = falling_due(demand, wait)
        net = arrays.initial_inventory[:, None] + np.cumsum(arrived - demand, axis=2)
        backlog = np.maximum(-net, 0.0)
    if risk.service == "no_stockout":
        served = 1.0 * (backlog <= 1e-9 * arrays.demand.sum(axis=1, keepdims=True))
    else:
        backorders = backlog - np.maximum(-net - demand, 0.0)
        due = falling_due(arrays.demand, wait)
        served = 1 - unserved_share(risk.service, due, lots, backorders, backlog)
    return cost, served[:, np.arange(len(lots)), weakest]


def _warnings(instance: Instance, risk: Risk, lots: Floats) -> tuple[str, ...]:
    warnings = []
    for row, name in enumerate(instance.item_names):
        wild = np.flatnonzero(risk.demand_sd[row] > LARGE_VARIATION * instance.arrays.demand[row])
        if wild.size:
            warnings.append(
                f"item {name!r}: in period {instance.period_names[wild[0]]} the deviation is over "
                "half the mean, so normal demand is often negative and true service may differ"
            )
        first_lot = next((lot for lot in lots[row] if lot > 0), math.inf)
        good = risk.yield_[row]
        if good < 1 and first_lot * good * (1 - good) < SMALL_VARIANCE:
            warnings.append(
                f"item {name!r}: its first lot of {first_lot:.4g} is too small for a normal "
                "yield; trust the simulated service more than the formula's"
            )
    return tuple(warnings)
