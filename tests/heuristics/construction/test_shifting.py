"""Moving production back to earlier periods."""

from itertools import count

import numpy as np
import pytest

from lotsmith.datasets import Instance, Item
from lotsmith.heuristics.construction import shifting
from lotsmith.heuristics.construction.state import new_state
from lotsmith.heuristics.direct.prepared import PreparedInstance


@pytest.mark.parametrize(("middle", "ceiling"), [(1e-8, None), (60 - 1e-8, [200, 60, 200])])
def test_a_route_through_a_nearly_empty_or_full_lot_is_not_used_for_ever(
    monkeypatch, middle, ceiling
):
    lots, capacity = [10, middle, 90], np.array([200, middle + 5, 45])
    item = Item(demand=lots, setup_cost=0, holding_cost=1, setup_time=5, max_lot=ceiling)
    prepared = PreparedInstance(Instance(capacity=capacity, items=[item]).arrays)
    state = new_state(prepared.plant, prepared.duals)
    state.lots[0], state.free[:] = lots, capacity - lots - 5
    moves, move_back = count(), shifting.move_back

    def counted(*arguments):
        assert next(moves) < 20
        move_back(*arguments)

    monkeypatch.setattr(shifting, "move_back", counted)
    assert shifting.relieve(prepared.plant, state, 2)
    made = state.lots[0]
    assert (made + 5 * (made > 0) <= capacity + 1e-9).all() and (made <= (ceiling or 200)).all()
    assert (np.cumsum(made) >= np.cumsum(lots) - 1e-9).all()
