"""The tables that decisions look up."""

from collections.abc import Sequence

import numpy as np

from ....datasets.model.arrays import Floats
from ..programs.grid import Grid
from ..programs.prospects import Prospects
from ..rules.features import SETTINGS, SUMS
from .records import Tables

#: The lower rungs of the ladder, in multiples of a period's usual price.
LOWER_RUNGS = (0.0, 0.15, 0.3, 0.45, 0.6, 0.8, 1.0, 1.3, 1.7, 2.3, 3.3)
UPPER_RUNGS = 4
#: On the last rung no lot pays.
PROHIBITIVE = 1e15
#: Unlimited overtime counts as so many times the mean load.
AMPLE = 1e4


def plain_tables(grid: Grid, value: Floats, prices: Floats) -> Tables:
    """Tables without features."""
    line, model = grid.line, grid.model
    unit_cost = (line.unit_cost * (line.step / line.good_share)[:, None]).T[..., None]
    falls = np.diff(value, axis=2) + unit_cost < 0
    highest = np.where(falls.any(axis=2), line.points - 1 - falls[..., ::-1].argmax(axis=2), -1)
    ladder, supply = _ladder(grid, prices)
    return Tables(
        value=value,
        highest=np.ascontiguousarray(highest, dtype=np.int64),
        shares=np.zeros((*value.shape, 0), dtype=np.float32),
        setting=np.zeros((line.periods, len(SETTINGS))),
        ladder=ladder,
        supply=supply,
        cost_unit=model.cost_unit,
        load_unit=model.load_unit,
    )


def tables_of(prospects: Prospects, columns: Sequence[str]) -> Tables:
    """Tables with every setting, and with the shares of the sums in `columns`."""
    plain = plain_tables(
        prospects.grid, prospects.values.after, prospects.random_prices.mean(axis=0)
    )
    shares = np.empty((*plain.value.shape, len(columns)), dtype=np.float32)
    for column, name in enumerate(columns):
        shares[..., column] = np.clip(SUMS[name](prospects), -1e30, 1e30)
    for column, source in enumerate(SETTINGS.values()):
        plain.setting[:, column] = source(prospects)
    return plain._replace(shares=shares)


def _ladder(grid: Grid, prices: Floats) -> tuple[Floats, Floats]:
    line, model = grid.line, grid.model
    late = model.backlog_cost.max(axis=1) * model.rate / np.maximum(model.item_load, 1e-200)
    dearest = 8 * float(late[model.item_load > 0].max(initial=0.0))
    ladders, supplies = [], []
    for period, usual in enumerate(prices + 0.35 * model.price_unit):
        top = min(max(60.0, dearest / usual), PROHIBITIVE / 10)
        upper = np.geomspace(LOWER_RUNGS[-1], top, UPPER_RUNGS + 1)[1:]
        ladder = usual * np.array([*LOWER_RUNGS, *upper, PROHIBITIVE])
        supply = np.full(len(ladder), line.capacity[period])
        if limit := min(line.overtime_limit[period], AMPLE * model.mean_load):
            # Two rungs share the cost of overtime, and the second is the first to offer it.
            cost, ladder = line.overtime_cost[period], np.delete(ladder, [1, 3])
            place = min(int(np.searchsorted(ladder, cost)), len(ladder) - 1)
            ladder = np.insert(ladder, place, [min(cost, ladder[-1])] * 2)
            supply[place + 1 :] += limit
        ladders.append(ladder)
        supplies.append(supply)
    return np.array(ladders), np.array(supplies)
