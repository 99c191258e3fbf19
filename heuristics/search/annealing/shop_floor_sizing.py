"""Sizing all patterns' lots on a shop floor: overflow moves back, waits, or becomes overtime."""

import math

from ...jit.basics import Buffer, kernel, positive
from ...jit.bits import highest_bit, lowest_bit
from ...plant.plant import SOFTNESS, Plant, overtime_profit, quantity_tolerance
from ...relaxation.single_item_dp import priced_setup
from .patterns import Patterns, next_setup

#: No more than this many deviations of the setup times are left free.
MOST_BUFFER = 2.5
#: Near capacity, load moves in steps of this many scales of the setup times.
STEP = 0.8


@kernel
def rank_carriers(plant: Plant, patterns: Patterns, period: int, least_time_cost: float) -> None:
    """The two best choices up to `period` that differ in whom they carry into it."""
    values, items, tie = patterns.carry_sums, patterns.carry_items, 1e-9 * plant.cost_unit
    best, second, best_item, second_item = values[period - 1, 0], -math.inf, -1, -1
    is_tight = patterns.left[period] < -plant.tolerance
    time_cost = patterns.cost_beyond[period] if is_tight else patterns.cost_within[period]
    time_cost = max(time_cost, least_time_cost)
    rest = patterns.members[period] & patterns.members[period - 1]
    while rest and plant.carry_slots[period] > 0.0:
        item = lowest_bit(rest)
        rest &= rest - 1
        value = plant.setup_cost[item, period] + time_cost * plant.setup_time[item] + 2.0 * tie
        value += values[period - 1, 1 if items[period - 1, 0] == item else 0]
        if value > best + tie:
            best, second, best_item, second_item = value, best, item, best_item
        elif value > second + tie:
            second, second_item = value, item
    values[period, 0], items[period, 0] = best, best_item
    values[period, 1], items[period, 1] = second, second_item


@kernel
def carry_setups(
    plant: Plant, patterns: Patterns, price: Buffer, carry_price: Buffer, least_time_cost: float
) -> float:
    """Choose the carry-overs. Returns how much less they save than the priced costs count on."""
    waste, later = 0.0, -1
    for item in range(plant.items):
        waste += patterns.carry_value[item]
    for period in range(1, plant.periods):
        rank_carriers(plant, patterns, period, least_time_cost)
    for period in range(plant.periods - 1, 0, -1):
        is_taken = later >= 0 and patterns.carry_items[period, 0] == later
        patterns.carrier[period] = later = patterns.carry_items[period, 1 if is_taken else 0]
        waste += carry_price[period]
        if later >= 0:
            patterns.left[period] += plant.setup_time[later]
            waste -= priced_setup(plant, price, later, period)
    return waste


@kernel
def softness(plant: Plant, patterns: Patterns, period: int) -> float:
    """The scale of the logistic curve that stands in for the period's setup times."""
    carrier = patterns.carrier[period]
    variance = patterns.variance[period] - (plant.setup_variance[carrier] if carrier >= 0 else 0.0)
    is_noise = variance <= 1e-12 * plant.load_unit * plant.load_unit
    return 0.0 if is_noise else SOFTNESS * math.sqrt(variance)


@kernel
def closing_cost(plant: Plant, patterns: Patterns, price: Buffer, period: int) -> float:
    """The period's overtime, and the price of what it leaves free."""
    left = patterns.left[period]
    slack, scale = left + plant.buffer[period], softness(plant, patterns, period)
    overtime = positive(-slack)
    if abs(slack) < 8.0 * scale:
        overtime += scale * math.log(1.0 + math.exp(-abs(slack) / scale))
    overload = positive(-left - plant.overtime_limit[period])
    charge = plant.overtime_cost[period] * (overtime - overload)
    return float(price[period] * (left + overload) + charge + overtime_profit(plant, price, period))


@kernel
def worth_leaving(plant: Plant, period: int, scale: float, cost: float) -> float:
    """What the period should have left, if it costs `cost` to take a unit of load off it."""
    least: float = -plant.overtime_limit[period]
    overtime = plant.overtime_cost[period]
    if cost >= overtime - 1e-9 * plant.cost_unit / plant.load_unit:
        return least
    slack = MOST_BUFFER / SOFTNESS * scale
    if scale > 0.0 and cost > 0.0:
        slack = min(slack, scale * math.log(overtime / cost - 1.0))
    return max(least, float(slack - plant.buffer[period]))


@kernel
def marginal_overtime(plant: Plant, patterns: Patterns, period: int, scale: float) -> float:
    """What more load would cost under random setup times, over the next step of it."""
    slack = patterns.left[period] + plant.buffer[period] - 0.5 * STEP * scale
    return float(plant.overtime_cost[period] / (1.0 + math.exp(min(slack / scale, 50.0))))


@kernel
def landing(plant: Plant, patterns: Patterns, period: int) -> tuple[float, float]:
    """What a unit of load is taken to cost in the period, and for how much load that holds."""
    room, beyond = patterns.left[period], patterns.cost_beyond[period]
    if patterns.variance[period] > 0.0 and room + plant.overtime_limit[period] > plant.tolerance:
        scale = softness(plant, patterns, period)
        if scale > 0.0:
            cost = marginal_overtime(plant, patterns, period, scale)
            ample = room + plant.buffer[period] - MOST_BUFFER / SOFTNESS * scale
            room = min(max(ample, STEP * scale), room + plant.overtime_limit[period])
            return (cost, room) if cost < beyond else (beyond, math.inf)
    return (patterns.cost_within[period], room) if room > plant.tolerance else (beyond, math.inf)


@kernel
def learn_costs_beyond(plant: Plant, patterns: Patterns, price: Buffer, holding: float) -> None:
    """Prices know nothing of random setup times. The plan just sized shows what load costs."""
    earlier = math.inf
    for period in range(plant.periods):
        passed_back = max(1.4 * price[period], earlier) + 2.0 * holding
        has_overtime = plant.overtime_limit[period] > 0.0
        ceiling = plant.overtime_cost[period] if has_overtime else 1e3 * holding
        patterns.cost_beyond[period] = min(passed_back, ceiling)
        earlier = landing(plant, patterns, period)[0]


@kernel
def movable(plant: Plant, patterns: Patterns, item: int, period: int, target: int) -> float:
    """How much the item's lot in `period` can give, and that in `target` can take."""
    lots, moved = patterns.base, patterns.moved
    room = plant.max_lot[item, target] - lots[item, target] - moved[item, target]
    return float(min(lots[item, period] + moved[item, period], room))


@kernel
def move_terms(
    plant: Plant, patterns: Patterns, item: int, period: int, target: int, room: float
) -> tuple[float, float]:
    """The cost per unit of moving production to a neighbouring lot, and for how much of `room`."""
    cost = plant.rate[item, target] - plant.rate[item, period]
    if target < period and plant.may_wait[item] == 0.0:
        return cost, room
    start, end, noise = (
        min(period, target),
        max(period, target),
        4.0 * quantity_tolerance(plant, item),
    )
    total = patterns.total[item, start] + patterns.shifted[item, start]
    short, threshold = end, total + (noise if target < period else -noise)
    while short > start and plant.due_before[item, short] > threshold:
        short -= 1
    lateness = plant.lateness[item, end] - plant.lateness[item, short]
    if target < period:
        late = plant.due_before[item, short + 1] - total if short < end else math.inf
        return cost - lateness, min(room, late)
    if short < end and plant.may_wait[item] == 0.0:
        return cost, 0.0
    spare = total - plant.due_before[item, short] if short > start else math.inf
    return cost + lateness, min(room, spare)


@kernel
def cheapest_move(
    plant: Plant, patterns: Patterns, period: int, is_backward: bool
) -> tuple[int, int, float, float, float]:
    """The item, the target, the cost per unit of load without and with the target's, the load."""
    best = (-1, 0, 0.0, math.inf, 0.0)
    rest, tie = patterns.members[period], 1e-9 * plant.cost_unit / plant.load_unit
    while rest:
        item = lowest_bit(rest)
        rest &= rest - 1
        pattern, time = patterns.pattern[item], plant.unit_time[item]
        before = pattern & ((1 << period) - 1)
        for side in range(0 if is_backward and before != 0 else 1, 2):
            target = next_setup(pattern, period) if side else highest_bit(before)
            if target == plant.periods or (side and is_backward and plant.may_wait[item] == 0.0):
                continue
            most = movable(plant, patterns, item, period, target)
            step, quantity = move_terms(plant, patterns, item, period, target, most)
            if quantity * time <= plant.tolerance or step / time >= best[3]:
                continue
            cost, room = landing(plant, patterns, target)
            # A later period has been unloaded already, so it must not be made to overflow.
            is_barred = side and is_backward and room == math.inf
            if step / time + cost < best[3] - tie and not is_barred:
                best = (item, target, step / time, step / time + cost, min(quantity * time, room))
    return best


@kernel
def record_move(
    plant: Plant, patterns: Patterns, item: int, period: int, target: int, load: float
) -> None:
    quantity, row = load / plant.unit_time[item], patterns.journal_size[0]
    patterns.left[period] += load
    patterns.left[target] -= load
    patterns.moved[item, period] -= quantity
    patterns.moved[item, target] += quantity
    patterns.shifted[item, min(period, target)] += quantity if target < period else -quantity
    patterns.journal[row, 0], patterns.journal[row, 1] = item, period
    patterns.journal[row, 2], patterns.journal_size[0] = target, row + 1


@kernel
def unload(
    plant: Plant, patterns: Patterns, price: Buffer, period: int, is_backward: bool
) -> float:
    """Unload the period while that pays, or going forward while it must; return the waste."""
    waste, scale = 0.0, softness(plant, patterns, period)
    most = -plant.overtime_limit[period]
    if is_backward:
        most = worth_leaving(plant, period, scale, 0.0)
    while patterns.left[period] < most - plant.tolerance:
        item, target, step, cost, load = cheapest_move(plant, patterns, period, is_backward)
        wanted = min(most, worth_leaving(plant, period, scale, cost)) - patterns.left[period]
        is_balanced = wanted <= plant.tolerance
        if item < 0 or is_balanced or patterns.journal_size[0] == patterns.most_moves:
            break
        load = load if load <= wanted + plant.tolerance else wanted
        # A period that the backward pass has closed is closed again.
        waste -= closing_cost(plant, patterns, price, target) if target > period else 0.0
        waste -= 0.0 if is_backward else closing_cost(plant, patterns, price, period)
        record_move(plant, patterns, item, period, target, load)
        waste += closing_cost(plant, patterns, price, target) if target > period else 0.0
        waste += 0.0 if is_backward else closing_cost(plant, patterns, price, period)
        waste += load * (step + price[target] - price[period])
    return waste


@kernel
def overload_of(plant: Plant, patterns: Patterns, period: int) -> float:
    overload: float = -patterns.left[period] - plant.overtime_limit[period]
    return overload if overload > plant.tolerance else 0.0


@kernel
def size_shop_floor_lots(
    plant: Plant,
    patterns: Patterns,
    price: Buffer,
    carry_price: Buffer,
    penalty: float,
    budget: float,
    is_desperate: bool,
) -> tuple[float, float]:
    """As `size_lots`. With backlog, a forward pass then moves on what no earlier period held.

    If it `is_desperate`, carry-overs save time before cost, and the overload is not charged.
    """
    for row in range(patterns.journal_size[0]):
        for column in range(1, 3):
            item, period = patterns.journal[row, 0], patterns.journal[row, column]
            patterns.moved[item, period], patterns.shifted[item, period] = 0.0, 0.0
    patterns.journal_size[0] = 0
    waste, overload = 0.0, 0.0
    if patterns.carries_over:
        waste = carry_setups(plant, patterns, price, carry_price, penalty if is_desperate else 0.0)
    # Moving load forward can take back some waste.
    leeway = 0.2 * plant.cost_unit if patterns.has_backlog else 0.0
    for period in range(plant.periods - 1, -1, -1):
        waste += unload(plant, patterns, price, period, True)
        waste += closing_cost(plant, patterns, price, period)
        overload += overload_of(plant, patterns, period)
        if waste + (0.0 if patterns.has_backlog else penalty * overload) > budget + leeway:
            return math.inf, overload
    if overload > 0.0 and patterns.has_backlog:
        overload = 0.0
        for period in range(plant.periods):
            waste += unload(plant, patterns, price, period, False)
            overload += overload_of(plant, patterns, period)
    charge = 0.0 if is_desperate else penalty * overload
    return math.inf if waste + charge > budget else waste, overload


@kernel
def write_shop_floor_lots(plant: Plant, patterns: Patterns, lots: Buffer, carrier: Buffer) -> None:
    for period in range(plant.periods):
        carrier[period] = patterns.carrier[period]
        for item in range(plant.items):
            lot = patterns.base[item, period] + patterns.moved[item, period]
            is_lot = patterns.pattern[item] >> period & 1 and lot > quantity_tolerance(plant, item)
            lots[item, period] = lot if is_lot else 0.0
