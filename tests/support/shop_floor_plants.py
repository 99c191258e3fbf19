"""Small instances with any mix of the shop floor's fields."""

import numpy as np
from hypothesis import strategies as st
from plants import plants

FIELDS = ("carry_over", "backlog_cost", "overtime_cost", "setup_time_cv", "max_lot")


@st.composite
def shop_floor_plants(draw, fields=None, base=None, **options):
    """Awkward plants with the fields given, or with a random few. Some have no feasible plan."""
    plant = draw(plants(setup_times=True, **options) if base is None else base)
    fields = fields or draw(st.sets(st.sampled_from(FIELDS), min_size=1))

    def per_period(*values):
        choice, periods = st.sampled_from(values), plant.shape[1]
        return draw(choice | st.lists(choice, min_size=periods, max_size=periods))

    items, changes = [], {"carry_over": "carry_over" in fields}
    has_one_scale = draw(st.booleans())
    for item in plant.items:
        if "backlog_cost" in fields:
            item = item.replace(backlog_cost=item.backlog_cost or per_period(1, 0, 0.25, 6))
        if "max_lot" in fields and draw(st.integers(0, 3)) < 3:
            item = item.replace(max_lot=per_period(30, 18, 45, 60, 0))
        if "setup_time_cv" in fields and item.setup_time:
            equal = (0.8 / item.setup_time) ** 0.5
            variation = equal if has_one_scale else draw(st.sampled_from([0.5, 0, 0.2, 1.5]))
            item = item.replace(setup_time_cv=variation)
        items.append(item)
    if "overtime_cost" in fields or "setup_time_cv" in fields:
        changes["overtime_cost"] = per_period(2, 0, 0.4, 25)
        changes["overtime_limit"] = per_period(10, 0, 40) if draw(st.booleans()) else None
    share = draw(st.sampled_from([1, 0.9, 0.7] if "overtime_cost" in changes else [1, 1.2]))
    capacity = np.ceil(plant.arrays.capacity * share)
    if "backlog_cost" in fields and draw(st.booleans()):
        capacity = np.sort(capacity)
    return plant.replace(items=items, capacity=capacity, **changes)
