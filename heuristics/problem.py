"""An instance made ready for the compiled kernels."""

from functools import cached_property

import numpy as np

from ..datasets.arrays import Arrays, Floats
from .kernels import compiled
from .kernels.batch import Batch, Results
from .kernels.cycles import Cycles, make_cycles
from .kernels.plant import make_plant
from .kernels.prices import Outlook, look_ahead, no_outlook
from .kernels.program import Program
from .kernels.random_plant import make_random_plant
from .kernels.state import LANES, new_state


class Problem:
    """Holds what is computed once per instance, however many rules run on it."""

    def __init__(self, arrays: Arrays) -> None:
        self.arrays = arrays
        self.cycles: Cycles | None = None
        if arrays.risk:
            self.cycles = make_cycles(arrays, arrays.risk, compiled.fill_cycles)
            self.plant = make_random_plant(arrays, arrays.risk, self.cycles)
        else:
            self.plant = make_plant(arrays)

    @cached_property
    def outlook(self) -> Outlook:
        return look_ahead(self.arrays, self.plant, compiled.find_prices)

    @cached_property
    def relaxation(self) -> Outlook:
        """The outlook whose prices give the best bound."""
        if not self.plant.setup_time.any():
            return self.outlook
        return look_ahead(self.arrays, self.plant, compiled.find_prices, cautious=False)

    def construct(self, batch: Batch) -> Floats:
        """Each rule's lots (rules × items × periods), NaN where its construction failed."""
        outlook = self.outlook if batch.settings[:, 2].any() else no_outlook(self.plant)
        rows = int(np.diff(batch.starts).max())
        code, sections = np.empty((rows, 4), np.int64), np.empty((3, 3), np.int64)
        space = Program(0, 0, False, False, code, sections, np.zeros((rows, LANES)))
        results = Results(
            lots=np.empty((batch.rules, *self.arrays.demand.shape)),
            completed=np.empty(batch.rules, dtype=np.int64),
        )
        compiled.construct_all(
            self.plant, outlook, new_state(self.plant, outlook), batch, space, results
        )
        lots: Floats = results.lots
        lots[results.completed == 0] = np.nan
        return lots
