"""The report of a plan. Its charts are plain HTML, so that names stay text and it opens quickly."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...datasets.arrays import Floats
from ..plan_view import PlanView, gap_to_bound
from ..text import duration, percent
from .page import write_page

#: Browsers grow slow on larger tables.
MOST_CELLS = 60_000
MOST_VIOLATIONS = 50
MOST_LABELS = 13
SHADES = 4


class Period(NamedTuple):
    name: str
    run_time: float
    setup_time: float
    capacity: float
    stock: float
    is_overloaded: bool


def amount(value: float) -> str:
    """With as many decimals as a reader can use."""
    if 0 < abs(value) < 1:
        return f"{value:.3g}"
    return f"{value:,.{2 if abs(value) < 100 else 1}f}".rstrip("0").rstrip(".")


def _shaded(values: Floats, shortage: str = "") -> list[list[tuple[str, str]]]:
    """Each cell's text and style, darker toward the largest value of its row."""
    largest = np.maximum(values.max(axis=1, keepdims=True), 1e-300)
    shades = np.ceil(SHADES * np.maximum(values, 0) / largest).astype(int)
    return [
        [
            ("", "") if not value else (amount(value), shortage if value < 0 else f"s{shade}")
            for value, shade in zip(*row, strict=True)
        ]
        for row in zip(values.tolist(), shades.tolist(), strict=True)
    ]


def _periods(view: PlanView) -> list[Period]:
    overloaded = {each.period for each in view.checked.violations if each.kind == "capacity"}
    stock = np.maximum(view.stock, 0).sum(axis=0)
    columns = view.run_time, view.setup_time, view.instance.arrays.capacity, stock
    return [
        Period(name, run_time, setup_time, capacity, held, name in overloaded)
        for name, run_time, setup_time, capacity, held in zip(
            view.instance.period_names, *columns, strict=True
        )
    ]


def _items(view: PlanView, shown: list[int]) -> list[dict[str, Any]]:
    instance, lots = view.instance, view.plan.array
    failing = {violation.item for violation in view.checked.violations}
    names, service = instance.item_names, view.checked.service
    # A service level allows some backlog, so it is an alarm only in a plan that fails.
    stock = _shaded(view.stock[shown], "bad" if failing - {None} else "")
    grids = zip(shown, _shaded(lots[shown]), stock, strict=True)
    return [
        {
            "name": names[row],
            "lots": lot_cells,
            "stock": stock_cells,
            "figures": [
                float(instance.arrays.demand[row].sum()),
                float(lots[row].sum()),
                int((lots[row] > 0).sum()),
                *(float(view.item_costs[kind][row]) for kind in view.costs),
                float(sum(costs[row] for costs in view.item_costs.values())),
            ],
            "target": instance.items[row].service_level,
            "service": service[row] if service else None,
            "fails": names[row] in failing,
        }
        for row, lot_cells, stock_cells in grids
    ]


def write_plan_report(view: PlanView, path: Path) -> None:
    instance, periods = view.instance, _periods(view)
    dearest = np.argsort(-np.sum(list(view.item_costs.values()), axis=0), kind="stable")
    shown = sorted(dearest[: MOST_CELLS // len(periods)].tolist())
    load, capacity = view.run_time + view.setup_time, instance.arrays.capacity
    write_page(
        path,
        "plan",
        title=f"Plan for {instance.name}",
        view=view,
        gap=gap_to_bound(view.plan),
        load=load.sum() / capacity.sum() if capacity.any() else None,
        lot_count=int((view.plan.array > 0).sum()),
        violations=view.checked.violations[:MOST_VIOLATIONS],
        periods=periods,
        label_step=-(-len(periods) // MOST_LABELS),
        top_load=max(load.max(), capacity.max()) or 1.0,
        top_stock=max(period.stock for period in periods) or 1.0,
        items=_items(view, shown),
        amount=amount,
        percent=percent,
        duration=duration,
    )
