"""A checked plan as a workbook, a text table or a report, by the suffix of the file."""

from collections.abc import Sequence
from pathlib import Path

from ..datasets import InputError, write
from ..datasets.files import stamp
from ..datasets.tables.plans import plan_tab
from ..datasets.tables.sources import FOREIGN_SUFFIXES, TEXT_SUFFIXES
from ..datasets.tables.writing import Tab, Value, write_workbook
from .plan_view import PlanView

PAGE_SUFFIXES = (".html", ".htm")


def is_for_one_plan(path: Path) -> bool:
    return path.suffix.lower() in (".xlsx", *TEXT_SUFFIXES, *PAGE_SUFFIXES)


def require_formats(paths: Sequence[Path], plans: int) -> None:
    for path in paths:
        if path.suffix.lower() in (*FOREIGN_SUFFIXES, ".xlsm", ".pdf"):
            raise InputError(f"{path}: a plan is written as .xlsx, .csv, .tsv, .html or .json")
        if plans > 1 and is_for_one_plan(path):
            raise InputError(
                f"{path}: holds one plan, but there are {plans} instances; "
                "solve them one by one, or write .json"
            )


def write_plan(view: PlanView, path: Path) -> None:
    if path.suffix.lower() in PAGE_SUFFIXES:
        from .reports.plan import write_plan_report

        write_plan_report(view, path)
    elif path.suffix.lower() == ".xlsx":
        tabs = [plan_tab(view.instance, view.plan), _stock(view), _load(view), _items(view)]
        write_workbook(path, "plan", [*tabs, _summary(view)])
    else:
        write(view.plan, path, instance=view.instance)


def _stock(view: PlanView) -> Tab:
    named = zip(view.instance.item_names, view.stock.tolist(), strict=True)
    rows = [[name, *stock] for name, stock in named]
    return Tab("Stock", [["item", *view.instance.period_names], *rows])


def _load(view: PlanView) -> Tab:
    capacity, load = view.instance.arrays.capacity, view.run_time + view.setup_time
    columns = (view.run_time, view.setup_time, load, capacity, (capacity - load).round(9))
    rows = zip(view.instance.period_names, *(column.tolist() for column in columns), strict=True)
    header = ["period", "production", "setups", "load", "capacity", "free"]
    return Tab("Load", [header, *rows], "#,##0.00")


def _items(view: PlanView) -> Tab:
    columns: dict[str, Sequence[Value]] = {
        "item": view.instance.item_names,
        "lots": (view.plan.array > 0).sum(axis=1).tolist(),
        "made": view.plan.array.sum(axis=1).tolist(),
        **{f"cost of {kind}": view.item_costs[kind].tolist() for kind in view.costs},
    }
    if view.checked.service:
        columns["service target"] = [item.service_level for item in view.instance.items]
        columns["service"] = view.checked.service
    return Tab("By item", [list(columns), *zip(*columns.values(), strict=True)])


def _summary(view: PlanView) -> Tab:
    plan = view.plan
    facts: dict[str, Value] = {
        "feasible": "yes" if view.checked.feasible else "no",
        "cost": view.checked.cost,
        **{f"cost of {kind}": cost for kind, cost in view.costs.items()},
        "lower bound": plan.lower_bound,
        "proven optimal": "yes" if plan.optimal else "no",
        "method": plan.method,
        "note": plan.note,
        "after an edit": "Only the sheet Plan is read back; `lotsmith check` recomputes the rest.",
        **stamp("plan", {}),
    }
    rows = [(name, value) for name, value in facts.items() if value is not None]
    broken = [("violation", str(violation)) for violation in view.checked.violations[:1000]]
    return Tab("Summary", [("instance", view.instance.name), *rows, *broken])
