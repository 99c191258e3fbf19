"""The independent simulator of policies. On purpose it shares no code with them."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ...datasets import InputError, Instance
from ...datasets.model.arrays import Arrays, Floats
from ...datasets.model.plain_values import takes_numpy
from ...datasets.model.short_repr import short_repr
from ...datasets.record import require_kind
from ..checking.service import falling_due
from ..checking.tolerances import without_noise
from ..gap import Estimate, estimate
from .decisions import Decides, checked_lots
from .measures import backlog_of, service_measures, waiting_shares
from .paths import Paths, draw_paths, good_units

#: The fields beyond the plain model that are simulated. An instance with any other is refused.
SIMULATED_FIELDS = frozenset(
    {"backlog_cost", "interruption_chance", "max_lot", "max_wait", "overtime_cost", "setup_time_cv"}
)
#: An item misses its level if it is further below than this, and than its own interval.
SERVICE_MARGIN = 0.005
#: The shares of paths that lie below each line of a fan of stock.
FAN = (0.05, 0.25, 0.5, 0.75, 0.95)
CYCLE_NOTE = (
    "cycle_fill_rate is measured over the whole horizon, as fill_rate is, "
    "because a policy's cycles differ from path to path"
)


@dataclass(frozen=True, kw_only=True, eq=False)
class PolicySimulation:
    """What a policy did on simulated paths. Each `Estimate` is a mean with its 95% interval."""

    cost: Estimate
    #: Each path's cost.
    costs: Floats = field(repr=False)
    #: The mean of each part of the cost, by the names that `Check` uses.
    cost_parts: dict[str, float]
    #: Each of the four measures by its name, for each item. They allow for an item's `max_wait`.
    service: dict[str, tuple[Estimate, ...]]
    #: The items that miss their level, or that run short although they must not.
    missed: tuple[str, ...]
    #: Items × waits: the share of demand that is served after 0, 1, 2 ... periods.
    waiting: Floats = field(repr=False)
    #: The number of setups on a path.
    setups: Estimate
    #: The share of one path's setups that another path does not make in the same period.
    setup_variation: float
    #: Items × periods: the share of paths with a setup.
    setup_chance: Floats = field(repr=False)
    #: Items × periods.
    mean_lots: Floats = field(repr=False)
    #: 5 × items × periods: the closing stock that 5, 25, 50, 75 and 95% of paths lie below.
    stock_fan: Floats = field(repr=False)
    notes: tuple[str, ...]

    __repr__ = short_repr

    @property
    def paths(self) -> int:
        """The number of paths."""
        return len(self.costs)

    @property
    def unserved(self) -> Floats:
        """Each item's share of demand that still waits when the horizon ends."""
        return without_noise(1.0 - self.waiting.sum(axis=1), np.ones(1))

    @property
    def mean_wait(self) -> Floats:
        """Each item's mean wait in periods, over the demand that is served."""
        served = np.maximum(self.waiting.sum(axis=1), 1e-300)
        return np.asarray(self.waiting @ np.arange(self.waiting.shape[1]) / served)

    def to_dict(self) -> dict[str, Any]:
        """The simulation as the JSON object that `lotsmith simulate` prints for a method."""
        return {
            "paths": self.paths,
            "cost": self.cost._asdict(),
            **self.cost_parts,
            "service": {name: [e._asdict() for e in each] for name, each in self.service.items()},
            "missed": list(self.missed),
            "waiting": self.waiting.tolist(),
            "mean_wait": self.mean_wait.tolist(),
            "unserved": self.unserved.tolist(),
            "setups": self.setups._asdict(),
            "setup_variation": self.setup_variation,
            "notes": list(self.notes),
        }


@takes_numpy
def simulate_policy(
    instance: Instance,
    policy: Decides,
    *,
    paths: int | None = None,
    seed: int = 0,
    demands: ArrayLike | None = None,
) -> PolicySimulation:
    """Let a policy run the plant on random paths, and check each of its decisions.

    Args:
        instance: The plant.
        policy: What `lotsmith.heuristics.policy` returns, or any object with a method
            `decide(period, stock)`.
        paths: The number of paths. The default is that of `demands`, or else 1000, or as many as
            fit 12 million paths × items × periods.
        seed: Policies that are simulated with one seed meet the same demand and the same luck.
        demands: Demand to use instead of drawing it, as paths × items × periods. A single path is
            repeated `paths` times, with yield and setup times drawn anew.

    Returns:
        The cost, service, waiting times and setups.

    Raises:
        InputError: An argument is out of range, or the instance has a field that is not simulated.
        DecisionError: A decision breaks capacity, the overtime limit or a `max_lot`.
    """
    require_simulated(instance)
    return run_on(instance, policy, draw_paths(instance, paths, seed, demands))


def require_simulated(instance: Instance) -> None:
    require_kind(instance, Instance)
    if unknown := sorted(instance.extension_fields - SIMULATED_FIELDS):
        raise InputError(
            f"{instance.name}: policies cannot honour {unknown[0]}; make a fixed plan with solve",
            field=unknown[0],
        )


def run_on(instance: Instance, policy: Decides, paths: Paths) -> PolicySimulation:
    if not callable(getattr(policy, "decide", None)):
        raise InputError(
            f"policy: should have a method decide, got {type(policy).__name__}; "
            "make one with lotsmith.heuristics.policy",
            field="policy",
        )
    arrays = instance.arrays
    lots, supply, stock = _walk(instance, policy, paths)
    parts = _costs(arrays, lots, stock, paths.setup_pace)
    costs = np.sum(list(parts.values()), axis=0)
    service = service_measures(falling_due(paths.demand, arrays.max_wait), supply)
    chance = (lots > 0).mean(axis=0)
    has_cycles = instance.service == "cycle_fill_rate"
    return PolicySimulation(
        cost=estimate(costs),
        costs=costs,
        cost_parts={name: float(part.mean()) for name, part in parts.items()},
        service=service,
        missed=_missed(instance, service[instance.service], backlog_of(paths.demand, supply)),
        waiting=waiting_shares(paths.demand, supply),
        setups=estimate((lots > 0).sum(axis=(1, 2), dtype=np.float64)),
        setup_variation=float((chance * (1 - chance)).sum() / max(chance.sum(), 1e-300)),
        setup_chance=chance,
        mean_lots=lots.mean(axis=0),
        stock_fan=np.quantile(stock, FAN, axis=0),
        notes=(CYCLE_NOTE,) if has_cycles else (),
    )


def _walk(instance: Instance, policy: Decides, paths: Paths) -> tuple[Floats, Floats, Floats]:
    """The lots, the supply so far and the closing stock, each as paths × items × periods."""
    arrays, demanded = instance.arrays, np.cumsum(paths.demand, axis=2)
    lots, supply, stock = (np.empty(demanded.shape) for _ in range(3))
    seen = supplied = np.tile(arrays.initial_inventory, (len(lots), 1))
    for period in range(instance.shape[1]):
        lots[..., period] = chosen = checked_lots(instance, policy, period, seen)
        supplied = supplied + good_units(arrays, chosen, paths.luck[..., period])
        seen = without_noise(supplied - demanded[..., period], demanded[..., period])
        supply[..., period], stock[..., period] = supplied, seen
    return lots, supply, stock


def _costs(arrays: Arrays, lots: Floats, stock: Floats, setup_pace: Floats) -> dict[str, Floats]:
    """Each part of the cost, for each path."""
    extensions, setups = arrays.extensions_or_plain, lots > 0
    load = arrays.unit_time @ lots + arrays.setup_time @ (setups * setup_pace)
    overtime = np.maximum(without_noise(load - arrays.capacity, arrays.capacity), 0.0)
    charges = {
        "setup_cost": (setups, arrays.setup_cost),
        "holding_cost": (np.maximum(stock, 0.0), arrays.holding_cost),
        "production_cost": (lots, arrays.unit_cost),
        "backlog_cost": (np.maximum(-stock, 0.0), (arrays.risk or extensions).backlog_cost),
    }
    parts = {name: (amount * rate).sum(axis=(1, 2)) for name, (amount, rate) in charges.items()}
    return parts | {"overtime_cost": overtime @ extensions.overtime_cost}


def _missed(instance: Instance, service: tuple[Estimate, ...], backlog: Floats) -> tuple[str, ...]:
    missed = []
    for row, (item, (mean, margin)) in enumerate(zip(instance.items, service, strict=True)):
        if item.service_level is not None:
            misses = mean + max(SERVICE_MARGIN, margin or 0.0) < item.service_level
        else:
            # As in a fixed plan, certain demand is due on time, or with a backlog cost by the end.
            first_due = -1 if np.any(item.backlog_cost) else 0
            misses = not item.is_random and bool(backlog[:, row, first_due:].any())
        if misses:
            missed.append(instance.item_names[row])
    return tuple(missed)
