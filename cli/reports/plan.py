"""The report of a plan. Its charts are plain HTML, so that names stay text and it opens quickly."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ...datasets.model.arrays import Floats
from ..summaries.plan import CARRIED, EMPTY_SETUP, PlanFigures, gap_to_bound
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


def _shaded(values: Floats, shortages: list[str]) -> list[list[tuple[str, str]]]:
    """Each cell's text and style, darker toward the largest value of its row."""
    largest = np.maximum(values.max(axis=1, keepdims=True), 1e-300)
    shades = np.ceil(SHADES * np.maximum(values, 0) / largest).astype(int)
    return [
        [
            ("", "") if not value else (amount(value), shortage if value < 0 else f"s{shade}")
            for value, shade in zip(*row, strict=True)
        ]
        for shortage, *row in zip(shortages, values.tolist(), shades.tolist(), strict=True)
    ]


def _periods(figures: PlanFigures) -> list[Period]:
    kinds = ("capacity", "overtime_limit")
    overloaded = {each.period for each in figures.checked.violations if each.kind in kinds}
    stock = np.maximum(figures.stock, 0).sum(axis=0)
    columns = figures.run_time, figures.setup_time, figures.instance.arrays.capacity, stock
    return [
        Period(name, run_time, setup_time, capacity, held, name in overloaded)
        for name, run_time, setup_time, capacity, held in zip(
            figures.instance.period_names, *columns, strict=True
        )
    ]


def _short_items(figures: PlanFigures) -> set[str | None]:
    return {each.item for each in figures.checked.violations if each.kind in ("demand", "service")}


def _items(figures: PlanFigures, shown: list[int]) -> list[dict[str, Any]]:
    instance, lots = figures.instance, figures.plan.array
    failing = {violation.item for violation in figures.checked.violations}
    names, service = instance.item_names, figures.checked.service
    # Backlog may be allowed, so it is an alarm only where the checker objects.
    short = _short_items(figures)
    stock = _shaded(
        figures.stock[shown], ["bad" if names[row] in short else "late" for row in shown]
    )
    grids = zip(shown, _shaded(lots[shown], [""] * len(shown)), stock, strict=True)
    return [
        {
            "name": names[row],
            "lots": [
                (f"{mark} {text}".strip(), f"{style} marked" if mark else style)
                for (text, style), mark in zip(lot_cells, figures.marks[row].tolist(), strict=True)
            ],
            "stock": stock_cells,
            "figures": [
                float(instance.arrays.demand[row].sum()),
                float(lots[row].sum()),
                int((lots[row] > 0).sum()),
                *(float(costs[row]) for costs in figures.item_costs.values()),
                float(sum(costs[row] for costs in figures.item_costs.values())),
            ],
            "target": instance.items[row].service_level,
            "service": service[row] if service else None,
            "fails": names[row] in failing,
        }
        for row, lot_cells, stock_cells in grids
    ]


def write_plan_report(figures: PlanFigures, path: Path) -> None:
    instance, periods = figures.instance, _periods(figures)
    dearest = np.argsort(-np.sum(list(figures.item_costs.values()), axis=0), kind="stable")
    shown = sorted(dearest[: MOST_CELLS // len(periods)].tolist())
    load, capacity = figures.load, instance.arrays.capacity
    write_page(
        path,
        "plan",
        title=f"Plan for {instance.name}",
        figures=figures,
        gap=gap_to_bound(figures.plan),
        load=load.sum() / capacity.sum() if capacity.any() else None,
        lot_count=int((figures.plan.array > 0).sum()),
        is_short=bool(_short_items(figures)),
        carry_overs=int(figures.plan.carry_over_array.sum()),
        signs={"carried": CARRIED, "empty_setup": EMPTY_SETUP} if any(figures.marks.flat) else None,
        violations=figures.checked.violations[:MOST_VIOLATIONS],
        periods=periods,
        label_step=-(-len(periods) // MOST_LABELS),
        top_load=max(load.max(), capacity.max()) or 1.0,
        top_stock=max(period.stock for period in periods) or 1.0,
        items=_items(figures, shown),
        amount=amount,
        percent=percent,
        duration=duration,
    )
