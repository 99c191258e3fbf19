"""An instance made ready for the compiled kernels."""

import math
from functools import cached_property, partial

import numpy as np

from ...datasets.model.arrays import Arrays, Floats
from ..construction.program import Program
from ..construction.state import LANES, new_state
from ..plans.costs import Draft, carried_by
from ..plans.extremes import tamed
from ..plant.compiled import fill_cycles
from ..plant.cycle_table import make_cycles
from ..plant.shop_floor_plant import plant_of
from ..relaxation.compiled import find_prices
from ..relaxation.duals import Duals, find_duals, no_duals
from ..rules.batch import Batch, Results
from ..rules.compiled import construct_all


class PreparedInstance:
    """Holds what is computed once per instance, however many rules run on it."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays = tamed(arrays)
        self.plant, self.cycles = plant_of(arrays, partial(make_cycles, solver=fill_cycles))

    @cached_property
    def duals(self) -> Duals:
        return self._find_duals(cautious=True)

    @cached_property
    def relaxation(self) -> Duals:
        """The duals whose prices give the best bound."""
        if not self.plant.setup_time.any():
            return self.duals
        return self._find_duals(cautious=False)

    def _find_duals(self, *, cautious: bool) -> Duals:
        duals = find_duals(self.arrays, self.plant, find_prices, cautious=cautious)
        return duals._replace(lower_bound=self.safe_bound(duals.lower_bound, duals.price))

    def safe_bound(self, bound: float, price: Floats) -> float:
        """The bound less its rounding error, which counts where it is a difference of huge sums."""
        plant = self.plant
        rates = np.abs(plant.rate).max(axis=1) + plant.lateness[:, -1]
        summed = abs(plant.base_cost) + rates @ plant.due_before[:, -1]
        summed += price.max() * (plant.capacity.sum() + plant.overtime_limit.sum())
        error = 1e-14 * math.sqrt(plant.periods) * float(summed)
        return bound - error if error > 1e-10 * abs(bound) else bound

    @property
    def prices_give_bound(self) -> bool:
        plant = self.plant
        return not (plant.is_random or plant.buffer.any() or self._has_ceilings)

    @property
    def _has_ceilings(self) -> bool:
        return self.plant.has_extensions and bool(np.isfinite(self.plant.max_lot).any())

    @cached_property
    def lower_bound(self) -> float:
        """For certain demand. It takes setups at their mean time, and ignores ceilings on lots."""
        if self.prices_give_bound:
            return self.relaxation.lower_bound
        extensions = self.arrays.extensions_or_plain
        extensions = extensions._replace(
            max_lot=extensions.max_lot + np.inf, setup_time_cv=extensions.setup_time_cv * 0
        )
        return PreparedInstance(self.arrays._replace(extensions=extensions)).relaxation.lower_bound

    @property
    def construction_bound(self) -> float:
        """The bound that comes with a rule's plan, where `prices_give_bound`."""
        # Cautious prices are at hand, but where time is all that counts their bound is weak.
        if self.plant.is_time_only:
            return max(self.duals.lower_bound, self.relaxation.lower_bound)
        return self.duals.lower_bound

    def construct(self, batch: Batch) -> Draft:
        """Each rule's plan in a stack (rules × items × periods), NaN where it failed."""
        duals = self.duals if batch.settings[:, 2].any() else no_duals(self.plant)
        rows = int(np.diff(batch.starts).max())
        code, sections = np.empty((rows, 4), np.int64), np.empty((3, 3), np.int64)
        space = Program(0, 0, False, False, code, sections, np.zeros((rows, LANES)))
        results = Results(
            lots=np.empty((batch.rules, *self.arrays.demand.shape)),
            carrier=np.empty((batch.rules, self.plant.periods), dtype=np.int64),
            completed=np.empty(batch.rules, dtype=np.int64),
        )
        construct_all(self.plant, duals, new_state(self.plant, duals), batch, space, results)
        lots: Floats = results.lots
        lots[results.completed == 0] = np.nan
        carries_over = self.plant.has_lot_constraints and self.plant.carry_slots.any()
        return Draft(lots, carried_by(lots, results.carrier) if carries_over else None)
