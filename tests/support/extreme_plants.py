"""Seeded tiny plants with any mix of fields, and numbers such as 0, 1e-3, 999999999 and 1e30."""

import random

NEVER = (999999999, 1e30, 999999, 1e12, 1e20)
SIZES = (1e-3, 1e-4, 1e5, 1e7)
SERVICES = ("cycle_fill_rate", "fill_rate", "delta", "no_stockout")


def short(number):
    """The number as a planner would type it."""
    return float(f"{number:.12g}")


def extreme_plant(seed):
    """The JSON object of a plant. About a third have no plan."""
    draw = random.Random(seed)
    kind = draw.choices(["certain", "random", "random setups", "full lots"], [13, 4, 2, 1])[0]
    count = 1 if kind == "full lots" else draw.choice([1, 2, 2, 2, 3])
    periods = draw.randint(2, 3 if count == 3 or kind == "random" else 4)
    items = [_item(draw, periods) for _ in range(count)]
    loads = [
        sum(item["demand"][t] * item["unit_time"] + item["setup_time"] for item in items)
        for t in range(periods)
    ]
    if draw.random() < 0.3:  # an exact fit
        capacity = [short(load) for load in loads]
    else:
        share = draw.choice([1.0, 1.2, 1.5, 2.5]) * (1.4 if kind == "random" else 1)
        capacity = [short(share * sum(loads) / periods)] * periods
    plant = {"name": f"plant-{seed}", "capacity": capacity, "items": items}
    _add_shop_floor(draw, plant, kind)
    if kind == "random":
        _add_randomness(draw, plant)
    for _ in range(draw.choice([0, 1, 1, 2, 3])):
        _make_extreme(draw, plant)
    return plant


def _item(draw, periods):
    size = draw.choice(SIZES) if draw.random() < 0.25 else 1

    def row(low, high):
        if draw.random() < 0.3:
            return [draw.randint(low, high) for _ in range(periods)]
        return [draw.randint(low, high)] * periods

    demand = [short(size * draw.choice([0, 1, *range(5, 101, 5)])) for _ in range(periods)]
    if draw.random() < 0.1:
        demand[draw.randrange(periods)] = draw.choice([0, 1e-3, 1e7, 999999999])
    return {
        "demand": demand,
        "setup_cost": row(20, 400) if draw.random() < 0.9 else [0] * periods,
        "holding_cost": row(0, 5),
        "unit_cost": row(0, 9) if draw.random() < 0.4 else [0] * periods,
        "unit_time": draw.choice([1, 1, 1, 1, 1.1, 0.3, 0, 1e-3, 1e7]),
        "setup_time": draw.choice([0, 0, 5, 20, 1e-3]),
        "initial_inventory": short(size * draw.choice([0, 0, 0, 30, 0.1])),
    }


def _add_shop_floor(draw, plant, kind):
    periods = len(plant["capacity"])
    plant["carry_over"] = draw.random() < 0.15
    for item in plant["items"]:
        if draw.random() < 0.25:
            item["backlog_cost"] = [draw.randint(1, 12)] * periods
        if draw.random() < 0.15:
            item["max_lot"] = [short(max(item["demand"]) * draw.choice([0.8, 1, 1.5]))] * periods
    if kind == "full lots":
        plant["full_capacity_lots"] = True
        plant["items"][0]["unit_time"] = plant["items"][0]["unit_time"] or 1
    elif kind == "random setups" or draw.random() < 0.25:
        plant["overtime_cost"] = [draw.choice([0, 2, 9])] * periods
        share = draw.choice([0, 0.5, 0.9, 1])
        if draw.random() < 0.6:
            plant["overtime_limit"] = [short(c * (1 - share)) for c in plant["capacity"]]
        plant["capacity"] = [short(c * share) for c in plant["capacity"]]
    for item in plant["items"] if kind == "random setups" else ():
        item["setup_time"] = item["setup_time"] or 10
        item["setup_time_cv"] = draw.choice([0.3, 0.3, 1, 1e-3])


def _add_randomness(draw, plant):
    plant["service"] = draw.choice(SERVICES)
    for item in plant["items"][: draw.randint(1, 3)]:
        share, mean = draw.choice([0.2, 0.2, 0.5, 1e-3, 0]), max(item["demand"])
        is_even = draw.random() < 0.3
        item["demand_sd"] = [short(share * (mean if is_even else d)) for d in item["demand"]]
        item["yield"] = draw.choice([1, 1, 1, 0.9])
        if "backlog_cost" not in item or draw.random() < 0.4:
            item["service_level"] = draw.choice([0.9, 0.95, 0.999999, 1e-3])


def _make_extreme(draw, plant):
    owner = draw.choice([plant, *plant["items"], *plant["items"]])
    fields = [f for f, value in owner.items() if isinstance(value, list) and f != "items"]
    fields = [f for f in fields if not f.startswith("demand")]
    if owner is not plant and draw.random() < 0.1:
        owner[draw.choice(["setup_time", "initial_inventory"])] = draw.choice(NEVER)
        return
    field, value = draw.choice(fields), draw.choice([*NEVER, *NEVER[:2], 0, 1e-3])
    if field == "backlog_cost" and value == 0:
        return  # a random item may have no other target
    if draw.random() < 0.3:
        owner[field] = [value] * len(owner[field])
    else:
        owner[field] = list(owner[field])
        owner[field][draw.randrange(len(owner[field]))] = value
