"""The paths on which a rival tunes itself. They are always the same, so that it repeats."""

import numpy as np

from ....datasets.model.arrays import Floats
from ..programs.model import Model

SEED = 7_700_000
#: A large plant gets fewer paths, to stay within this many periods × paths × items.
MOST_CELLS = 2_000_000


def training_demand(model: Model, paths: int, random: np.random.Generator) -> Floats:
    """Periods × paths × items, in pairs of opposite luck."""
    mean, sd = model.arrays.demand.T[:, None], model.demand_sd.T[:, None]
    paths = min(paths, MOST_CELLS // mean.size)
    luck = random.standard_normal((len(mean), paths // 2, mean.shape[2]))
    return np.asarray(np.maximum(mean + sd * np.concatenate([luck, -luck], axis=1), 0.0))
