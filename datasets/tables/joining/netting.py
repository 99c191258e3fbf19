"""What is owed from before and what comes back, as changes to the demand."""

from collections.abc import Mapping

import numpy as np

from ...model.arrays import Floats
from ..cells.notes import some
from ..cells.refusals import ignore_flag, unmodelled
from ..cells.sheet import quoted
from ..language.meanings import time_units
from ..language.vocabulary import MAY_BE_IDLE, UNMODELLED
from .placement import Placement


def net(values: dict[str, Floats], placed: Placement) -> None:
    """Fold negative stock, past-due quantities and returns into the demand and the stock."""
    notes, demand = placed.notes, values["demand"]
    stock = np.nan_to_num(values.get("initial_inventory", np.zeros((len(demand), 1))))[:, 0]
    first = quoted(placed.timeline.names[0])
    if (late := placed.grid("past_due")) is not None and np.nansum(late):
        demand[:, 0] += np.nansum(late, axis=1)
        name = quoted(placed.fields["past_due"].name)
        notes.conversions.append(f"{name} added to the demand of {first}")
    if (stock < 0).any():
        demand[:, 0] -= np.minimum(stock, 0)
        names = some((quoted(placed.items.names[row]) for row in np.flatnonzero(stock < 0)), 3)
        notes.conversions.append(f"the negative stock of {names} added to the demand of {first}")
    if (back := placed.grid("returns")) is not None and np.nansum(back):
        demand[:, : back.shape[1]] -= np.nan_to_num(back)
        notes.conversions.append(
            f"{quoted(placed.fields['returns'].name)} subtracted from the demand"
        )
    demand[np.abs(demand) < 1e-9] = 0
    _refuse_later_surplus(demand, placed)
    # What comes back in the first period is there for it, just as opening stock is.
    surplus = -np.minimum(demand[:, 0], 0)
    demand[:, 0] += surplus
    if surplus.any():
        notes.conversions.append(f"returns beyond the demand of {first} added to the opening stock")
    if surplus.any() or "initial_inventory" in values:
        values["initial_inventory"] = (np.maximum(stock, 0) + surplus)[:, None]


def _refuse_later_surplus(demand: Floats, placed: Placement) -> None:
    for row, period in np.argwhere(demand[:, 1:] < 0)[:1] + np.array([0, 1]):
        series = placed.fields.get("returns") or placed.fields["demand"]
        is_meant = (placed.item_rows(series) == row) & (placed.periods_of(series) == period)
        raise series.error(
            int(is_meant.argmax()),
            f"under {quoted(series.name)}, returns or negative quantities exceed the period's "
            f"demand by {-demand[row, period]:g}; that is {UNMODELLED['receipts']}, which lotsmith "
            "cannot plan with yet, so set the rest against a later period",
        )


def refuse_binding(values: Mapping[str, Floats], placed: Placement) -> None:
    """Refuse a limit that no instance can hold, unless no cheapest plan can reach it."""
    demand = values["demand"]
    stock = values.get("initial_inventory", np.zeros((len(demand), 1)))
    is_certain = not any(
        np.nansum(values.get(f, 0.0)) for f in ("demand_sd", "service_level", "yield")
    )
    for field in MAY_BE_IDLE:
        if (limit := placed.grid(field)) is None:
            continue
        series = placed.fields.get(field) or placed.settings[field]
        if field == "max_stock":
            # No cheapest plan makes more than all that is still to be delivered.
            most = np.maximum(demand.sum(axis=1, keepdims=True), stock) - demand.cumsum(axis=1)
            binds = (limit < most).any() or not is_certain
        else:
            binds = (
                limit * _periods_in(series.name, placed.timeline.grain) < demand.shape[1]
            ).any()
        if binds and np.nansum(limit):
            raise unmodelled(series.place(0), series.name, field, ignore_flag(series.name))
        placed.notes.unused.append(f"{quoted(series.name)}, which this plan cannot reach")


def _periods_in(header: str, grain: str | None) -> float:
    """How many periods the header's unit of time has at least. Without a unit it may be days."""
    days = {"day": 1, "week": 7, "month": 30, "quarter": 92, "year": 365}
    unit = next(iter(time_units(header)), "day")
    return days.get(unit, 0) / days.get(grain or "quarter", 92)
