"""The last resort where every construction fails: a beam search from the last period to the first.

A tight plant must waste next to no time on setups or idleness, which a rule does not see until it
is too late. Going backwards, a partial plan is summed up by what earlier periods must still make.
The beam keeps the plans that leave them the least load, the cheapest ones, and some in between.

This is NumPy code and no kernel, so it needs no compiling. An export copies it all the same.
"""

from typing import NamedTuple

import numpy as np

from ..jit.basics import Buffer
from ..plant.plant import Plant, coarsened

#: A partial plan is kept if it is among the best under one of these prices on the load that it
#: leaves, in mean setup costs per mean demand.
LOAD_PRICES = (0.3, 1.0, 3.0, 9.0, 27.0, 80.0, 1000.0)
#: How many plans each price keeps, in the first search and in a second if that fails.
BEAM_WIDTHS = (40, 200)
#: The work grows as width × periods × items². Beyond this the beam narrows, and then gives up.
MOST_BEAM_WORK = 4e6
#: Stock or backlog that a partial plan starts with is taken to last this many more periods.
LINGERING = 0.7


class Duties(NamedTuple):
    """Items × numbers of periods: the totals made by then."""

    least: Buffer
    on_time: Buffer
    most: Buffer
    #: What a unit short of `on_time` costs there, and what a unit beyond it does.
    late_cost: Buffer
    early_cost: Buffer
    #: Per item: whether all of it must be made, its largest lot, and its least total above 0.
    is_required: Buffer
    largest_lot: Buffer
    smallest: Buffer


class Beam(NamedTuple):
    """Partial plans, one a row, that are complete after the current period."""

    #: Per item: what is left to make, and its lot in the current period.
    rest: Buffer
    lots: Buffer
    cost: Buffer
    #: The current period's free capacity, with all overtime.
    room: Buffer
    #: The items that are carried out of the current period and into it, or -1.
    carried_out: Buffer
    carried_in: Buffer
    #: The plan's row in the beam of the period after.
    parent: Buffer


def duties_of(plant: Plant) -> Duties:
    items, periods = plant.items, plant.periods
    least, on_time = (
        plant.least_made if plant.has_extensions else plant.due_before,
        plant.due_before,
    )
    late_cost, smallest = np.zeros((items, periods + 1)), np.zeros(items)
    if plant.is_random:
        # Totals that serve each period as a cycle of its own serve any longer cycle too.
        own, has_started = plant.least[:, :, 1], np.arange(periods) >= plant.latest_start[:, None]
        least = np.pad(np.maximum.accumulate(own, axis=1) * has_started, ((0, 0), (1, 0)))
        smallest = (own * ~has_started).max(axis=1)
        is_free = (plant.service_level == 0) & (least[:, -2] == 0)
        on_time = np.where(is_free[:, None], np.maximum(on_time, least), least)
        late_cost[:, 1:] = plant.shortage_weight
    elif plant.has_extensions:
        late_cost[:, 1:] = np.diff(plant.lateness) * plant.may_wait[:, None]
    room = plant.capacity + (plant.overtime_limit if plant.has_extensions else 0.0)
    room = np.maximum(room - plant.setup_time[:, None] * (not plant.carry_slots.any()), 0.0)
    time = plant.unit_time[:, None]
    fitting = np.where(time > 0, room / np.where(time > 0, time, 1.0), on_time[:, -1:])
    fitting = np.minimum(fitting, plant.max_lot) if plant.has_lot_constraints else fitting
    holding = plant.mean_holding / np.maximum(plant.mean_demand, 1e-200)
    return Duties(
        least=least,
        on_time=on_time,
        most=np.pad(np.cumsum(fitting, axis=1), ((0, 0), (1, 0))),
        late_cost=late_cost,
        early_cost=np.outer(holding, np.arange(periods + 1) > 0),
        is_required=least[:, -1] > 0,
        largest_lot=np.maximum(fitting.max(axis=1), 1e-12 * on_time[:, -1] + 1e-200),
        smallest=smallest,
    )


def rest_terms(plant: Plant, duties: Duties, period: int, rest: Buffer) -> tuple[Buffer, Buffer]:
    """Per item: a guess at the cost and the load of making `rest` before the period."""
    ahead, lots = rest - duties.on_time[:, period], rest / duties.largest_lot
    late_cost, early_cost = duties.late_cost[:, period], duties.early_cost[:, period]
    cost = rest * plant.rate[:, max(period - 1, 0)] + late_cost * np.maximum(-ahead, 0.0)
    cost += LINGERING * np.where(ahead > 0, early_cost, early_cost - late_cost) * ahead
    load = plant.unit_time * rest + plant.setup_time * 0.5 * (lots + np.ceil(lots - 1e-9))
    stranded = np.maximum(rest - duties.most[:, period], 0.0) / duties.largest_lot
    load += stranded * plant.mean_capacity
    return cost, np.where(duties.is_required, load, 0.01 * load)


def most_promising(plant: Plant, cost: Buffer, load: Buffer, width: int) -> Buffer:
    """The best rows under each price. Equal scores are the same lots chosen in another order."""
    if len(cost) <= width:
        return np.arange(len(cost))
    prices = np.array(LOAD_PRICES)[:, None]
    scores = coarsened(cost / plant.cost_unit + prices * (load / plant.load_unit))
    place, kept = min(4 * width, len(cost) - 1), []
    for score in scores:
        rows = np.flatnonzero(score <= np.partition(score, place)[place])
        kept.append(rows[np.unique(score[rows], return_index=True)[1][:width]])
    return np.unique(np.concatenate(kept))


def lot_choices(plant: Plant, duties: Duties, period: int, beam: Beam) -> tuple[Buffer, Buffer]:
    """Kinds × plans × items: the lots that could be added, and whether they are carried into."""
    is_ready = beam.carried_out[:, None] == np.arange(plant.items)
    noise, time = 1e-12 * duties.on_time[:, -1], plant.unit_time
    overtime = plant.overtime_limit[period] if plant.has_extensions else 0.0
    sizes = [(duties.least[:, period], 0.0)] + [(duties.least[:, period], overtime)] * bool(
        overtime
    )
    if (duties.on_time[:, period] > duties.least[:, period] + noise).any():
        sizes.append((np.maximum(duties.on_time, duties.least)[:, period], 0.0))
    quantities, carried = [], []
    for is_carried in (
        (False, True) if plant.has_lot_constraints and plant.carry_slots[period] else (False,)
    ):
        is_allowed = (beam.lots == 0) & ~(is_carried & (is_ready | (beam.carried_in >= 0)[:, None]))
        room = beam.room[:, None] - plant.setup_time * ~(is_ready | is_carried)
        for kept, unused in sizes:
            lot = beam.rest - kept
            lot = np.minimum(lot, plant.max_lot[:, period]) if plant.has_lot_constraints else lot
            fits = time * lot <= room - unused + plant.tolerance
            lot = np.where(fits, lot, (room - unused) * (time > 0) / np.where(time > 0, time, 1.0))
            leaves_some = lot < beam.rest - noise
            lot = np.where(leaves_some, np.minimum(lot, beam.rest - duties.smallest), lot)
            quantities.append(lot * (is_allowed & (lot > noise)))
            carried.append(is_carried)
    return np.array(quantities), np.array(carried)


def with_one_more_lot(plant: Plant, duties: Duties, period: int, beam: Beam, width: int) -> Beam:
    """The best plans that have one more lot in the period, as they stand or if filled up."""
    quantities, carried = lot_choices(plant, duties, period, beam)
    kind, row, item = cells = np.nonzero(quantities)
    lot, is_carried, is_ready = quantities[cells], carried[kind], beam.carried_out[row] == item
    room = beam.room[row] - plant.unit_time[item] * lot
    room -= plant.setup_time[item] * ~(is_carried | is_ready)
    cost = beam.cost[row] + plant.rate[item, period] * lot
    cost += plant.setup_cost[item, period - is_carried] * ~is_ready
    if plant.has_extensions:
        limit = plant.overtime_limit[period]
        overtime = np.maximum(limit - room, 0.0) - np.maximum(limit - beam.room[row], 0.0)
        cost += plant.overtime_cost[period] * overtime
    carried_in = np.where(is_carried, item, beam.carried_in[row])
    before = rest_terms(plant, duties, period, beam.rest)
    after = rest_terms(plant, duties, period, beam.rest - quantities)
    to_come, load = (
        old.sum(axis=1)[row] - old[row, item] + new[cells]
        for old, new in zip(before, after, strict=True)
    )
    credit, debt = carry_terms(plant, carried_in)
    score, load = cost + to_come - credit, load + debt
    has_room = np.flatnonzero(room > plant.tolerance)
    filled = most_promising(plant, score[has_room], (load - room)[has_room], width)
    kept = np.union1d(most_promising(plant, score, load, width), has_room[filled])
    row, added = row[kept], np.zeros((len(kept), plant.items))
    added[np.arange(len(kept)), item[kept]] = lot[kept]
    rest = beam.rest[row] - added
    rest *= rest > 1e-12 * duties.on_time[:, -1]
    return Beam(
        rest, beam.lots[row] + added, cost[kept], room[kept],
        beam.carried_out[row], carried_in[kept], beam.parent[row],
    )  # fmt: skip


def carry_terms(plant: Plant, carried_in: Buffer) -> tuple[Buffer, Buffer]:
    """The cost that a carry-over's setup may spare a lot before it, and the load that it adds."""
    share = 0.5 * (carried_in >= 0)
    return share * plant.mean_setup_cost[carried_in], share * plant.setup_time[carried_in]


def planned_period(plant: Plant, duties: Duties, period: int, later: Beam, width: int) -> Beam:
    """The best ways to plan one more period, among those that the earlier ones may complete."""
    capacity = plant.capacity + (plant.overtime_limit if plant.has_extensions else 0.0)
    owed, rows = later.carried_in, np.arange(len(later.cost))
    room = capacity[period] - plant.setup_time[owed] * (owed >= 0)
    cost = later.cost
    if plant.has_extensions:
        overtime = np.maximum(plant.overtime_limit[period] - room, 0.0)
        cost = cost + plant.overtime_cost[period] * overtime
    beams = [Beam(later.rest, later.lots * 0.0, cost, room, owed, rows * 0 - 1, rows)]
    while len(beams[-1].cost):
        beams.append(with_one_more_lot(plant, duties, period, beams[-1], width))
    beam = Beam(*map(np.concatenate, zip(*beams, strict=True)))
    rest = beam.rest * duties.is_required
    setups = rest > 0 if plant.carry_slots.any() else np.ceil(rest / duties.largest_lot - 1e-9)
    needed = (rest * plant.unit_time + setups * plant.setup_time).sum(axis=1)
    can_finish = (rest <= duties.most[:, period] * (1 + 1e-12)).all(axis=1)
    can_finish &= needed <= capacity[:period].sum() * (1 + 1e-12)
    rows = np.flatnonzero(can_finish & (beam.room >= -plant.tolerance))
    to_come, load = (terms.sum(axis=1) for terms in rest_terms(plant, duties, period, beam.rest))
    credit, debt = carry_terms(plant, beam.carried_in)
    rows = rows[
        most_promising(plant, (beam.cost + to_come - credit)[rows], (load + debt)[rows], width)
    ]
    late = duties.late_cost[:, period] * np.maximum(duties.on_time[:, period] - beam.rest, 0.0)
    return Beam(*(field[rows] for field in beam._replace(cost=beam.cost + late.sum(axis=1))))


def beam_search(plant: Plant, duties: Duties, width: int) -> tuple[Buffer, Buffer] | None:
    rest, nobody = duties.on_time[None, :, -1], np.full(1, -1)
    beams = [Beam(rest, rest * 0.0, np.zeros(1), np.zeros(1), nobody, nobody, nobody)]
    for period in reversed(range(plant.periods)):
        beams.append(planned_period(plant, duties, period, beams[-1], width))
        if not len(beams[-1].cost):
            return None
    never_made = beams[-1].rest * (duties.late_cost.sum(axis=1) + plant.rate[:, 0])
    row = np.argmin(coarsened((beams[-1].cost + never_made.sum(axis=1)) / plant.cost_unit))
    lots, carrier = np.zeros((plant.items, plant.periods)), np.full(plant.periods, -1)
    for period, beam in enumerate(reversed(beams[1:])):
        lots[:, period], carrier[period], row = (
            beam.lots[row],
            beam.carried_in[row],
            beam.parent[row],
        )
    return lots, carrier


def last_resort(plant: Plant) -> tuple[Buffer, Buffer] | None:
    """Feasible lots and the item carried into each period or -1, or None if it finds no plan.

    A plain plant gets None, so that the classics fail there as they do in the literature.
    """
    widest = int(MOST_BEAM_WORK / (plant.periods * plant.items * max(plant.items, 32)))
    if not (plant.has_extensions or plant.is_random) or widest == 0:
        return None
    duties = duties_of(plant)
    for width in sorted({min(width, widest) for width in BEAM_WIDTHS}):
        if found := beam_search(plant, duties, width):
            return found
    return None
