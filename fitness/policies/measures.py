"""Service and waiting times on simulated paths. Demand is served in the order of its arrival.

`demand` and `supply` are paths × items × periods. Supply is the opening stock and all good units
up to and including a period.
"""

import numpy as np

from ...datasets.model.arrays import Floats
from ..checking.tolerances import tolerance
from ..gap import Estimate, estimate


def backlog_of(demand: Floats, supply: Floats) -> Floats:
    demanded = np.cumsum(demand, axis=2)
    short = demanded - supply
    return np.where(short > tolerance(demanded), short, 0.0)


def service_measures(demand: Floats, supply: Floats) -> dict[str, tuple[Estimate, ...]]:
    """Each measure by its name, for each item."""
    backlog = backlog_of(demand, supply)
    fill_rate = _served_shares(np.minimum(backlog, demand).sum(axis=2), demand.sum(axis=2))
    is_served = backlog == 0
    worst_periods = is_served.mean(axis=0).argmin(axis=1)
    return {
        # Cycles differ from path to path, so there is no worst one to report.
        "cycle_fill_rate": fill_rate,
        "fill_rate": fill_rate,
        "delta": _served_shares(backlog.sum(axis=2), np.cumsum(demand, axis=2).sum(axis=2)),
        "no_stockout": tuple(
            estimate(1.0 * is_served[:, item, period]) for item, period in enumerate(worst_periods)
        ),
    }


def _served_shares(lacking: Floats, wanted: Floats) -> tuple[Estimate, ...]:
    """One minus a ratio of two means over paths, with the interval of the delta method."""
    mean_wanted = np.maximum(wanted.mean(axis=0), 1e-300)
    share = lacking.mean(axis=0) / mean_wanted
    return tuple(map(estimate, (1.0 - share - (lacking - share * wanted) / mean_wanted).T))


def waiting_shares(demand: Floats, supply: Floats) -> Floats:
    """Items × waits: the share of demand that is served after 0, 1, 2 ... periods.

    The last column is the longest wait that occurs. What a row lacks of 1 is never served.
    """
    backlog, periods = backlog_of(demand, supply), demand.shape[2]
    path, item, period = np.nonzero(backlog)
    short, arrived = backlog[path, item, period], supply[path, item, period]
    late = np.minimum(short, demand[path, item, period])
    total = np.maximum(demand.sum(axis=(0, 2)), 1e-300)
    shares = [1.0 - np.bincount(item, late, len(total)) / total]
    for wait in range(1, periods):
        is_open = (late > 1e-9 * short) & (period + wait < periods)
        path, item, period, short, arrived, late = (
            part[is_open] for part in (path, item, period, short, arrived, late)
        )
        still_late = np.clip(short - (supply[path, item, period + wait] - arrived), 0.0, late)
        shares.append(np.bincount(item, late - still_late, len(total)) / total)
        late = still_late
    while len(shares) > 1 and not shares[-1].any():
        shares.pop()
    return np.stack(shares, axis=1)
