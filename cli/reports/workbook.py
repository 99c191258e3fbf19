"""A checked plan as a workbook."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...datasets.files import stamp
from ...datasets.tables.formats.writing import Tab, Value, write_workbook
from ...datasets.tables.plans import plan_tab, reading_tabs
from ..summaries.plan import PlanFigures


def write_plan_workbook(figures: PlanFigures, path: Path) -> None:
    tabs = [
        plan_tab(figures.instance, figures.plan),
        *([_setups(figures)] * figures.instance.carry_over),
    ]
    tabs += [_stock(figures), _load(figures), _items(figures), _summary(figures)]
    write_workbook(path, "plan", [*tabs, *reading_tabs(figures.plan)])


def _grid(name: str, figures: PlanFigures, cells: Sequence[Sequence[Value]]) -> Tab:
    rows = [[item, *row] for item, row in zip(figures.instance.item_names, cells, strict=True)]
    return Tab(name, [["item", *figures.instance.period_names], *rows])


def _setups(figures: PlanFigures) -> Tab:
    words = np.array(
        [None, "setup", "empty setup", "carried in", "carried in, setup", "carried in, empty setup"]
    )
    kinds = figures.setups * (1 + (figures.plan.array == 0)) + 3 * figures.plan.carry_over_array
    return _grid("Setups", figures, words[kinds].tolist())


def _stock(figures: PlanFigures) -> Tab:
    return _grid("Stock", figures, figures.stock.tolist())


def _load(figures: PlanFigures) -> Tab:
    arrays, overtime = figures.instance.arrays, figures.checked.overtime
    columns = {
        "production": figures.run_time,
        "setups": figures.setup_time,
        "load": figures.load,
        "capacity": arrays.capacity,
        "free": (arrays.capacity - figures.load).round(9),
        **figures.period_totals,
    }
    if overtime:
        columns["cost of overtime"] = arrays.extensions_or_plain.overtime_cost * overtime
    rows = zip(figures.instance.period_names, *(c.tolist() for c in columns.values()), strict=True)
    return Tab("Load", [["period", *columns], *rows], "#,##0.00")


def _items(figures: PlanFigures) -> Tab:
    columns: dict[str, Sequence[Value]] = {
        "item": figures.instance.item_names,
        "lots": (figures.plan.array > 0).sum(axis=1).tolist(),
        "made": figures.plan.array.sum(axis=1).tolist(),
        **{f"cost of {kind}": costs.tolist() for kind, costs in figures.item_costs.items()},
    }
    if figures.checked.service:
        columns["service target"] = [item.service_level for item in figures.instance.items]
        columns["service"] = figures.checked.service
    return Tab("By item", [list(columns), *zip(*columns.values(), strict=True)])


def _summary(figures: PlanFigures) -> Tab:
    plan = figures.plan
    facts: dict[str, Value] = {
        "feasible": "yes" if figures.checked.feasible else "no",
        "cost": figures.checked.cost,
        **{f"cost of {kind}": cost for kind, cost in figures.costs.items()},
        "lower bound": plan.lower_bound,
        "proven optimal": "yes" if plan.optimal else "no",
        "method": plan.method,
        "note": plan.note,
        "after an edit": "Only the sheet Plan is read back; `lotsmith check` recomputes the rest.",
        **stamp("plan", {}),
    }
    rows = [(name, value) for name, value in facts.items() if value is not None]
    broken = [("violation", str(violation)) for violation in figures.checked.violations[:1000]]
    return Tab("Summary", [("instance", figures.instance.name), *rows, *broken])
