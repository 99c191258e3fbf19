"""A checked plan on the terminal."""

import numpy as np

from ...fitness import Simulation
from ..summaries.plan import CARRIED, EMPTY_SETUP, PlanFigures, gap_to_bound
from ..text import Rows, duration, number, percent, show, table

#: A larger plan is left to --out and --json.
MOST_LOTS = 1500
MOST_VIOLATIONS = 20


def show_solved(figures: PlanFigures, *, with_lots: bool) -> None:
    plan, quality = figures.plan, ""
    if plan.optimal:
        quality = ", optimal"
    elif (gap := gap_to_bound(plan)) is not None:
        quality = f", at most {percent(gap)} above optimal"
    note = f"; {plan.note}" if plan.note else ""
    how = f"{plan.method}, {duration(plan.seconds)}"
    show(f"{plan.name}: {_cost(figures)}{quality} ({how}){note}")
    if with_lots and figures.instance.extension_fields:
        show(_cost_split(figures))
    if with_lots:
        show(*_lots(figures))


def show_checked(figures: PlanFigures, drawn: Simulation | None) -> None:
    instance, checked = figures.instance, figures.checked
    show(
        f"{instance.name}: {'feasible' if checked.feasible else 'not feasible'}, "
        f"{_cost(figures)} ({_cost_split(figures)})",
        *(f"  {violation}" for violation in checked.violations[:MOST_VIOLATIONS]),
    )
    if (more := len(checked.violations) - MOST_VIOLATIONS) > 0:
        show(f"  and {more} more, which --json lists")
    if drawn:
        show(
            f"simulated cost {number(drawn.cost.mean)} ± {number(drawn.cost.margin)} "
            f"(95%, {drawn.runs} runs)"
        )
    if instance.extension_fields:
        show(*_lots(figures, drawn))
    if checked.service:
        show("", *table(_service_rows(figures, drawn)))


def _cost(figures: PlanFigures) -> str:
    return f"{'expected ' * figures.is_expected}cost {number(figures.checked.cost)}"


def _cost_split(figures: PlanFigures) -> str:
    return ", ".join(f"{kind} {number(cost)}" for kind, cost in figures.costs.items())


def _lots(figures: PlanFigures, drawn: Simulation | None = None) -> list[str]:
    instance, marks = figures.instance, figures.marks
    if marks.size > MOST_LOTS:
        return ["The plan is too large to show; --out gives all of it."]
    rows = [
        [
            name,
            *(mark + (number(lot) if lot else "") or "." for lot, mark in zip(*row, strict=True)),
        ]
        for name, *row in zip(instance.item_names, figures.plan.lots, marks.tolist(), strict=True)
    ]
    totals = dict(figures.period_totals)
    if drawn and drawn.overtime:
        totals["simulated overtime"] = np.array([each.mean for each in drawn.overtime])
    below = [[name, *(number(v) if v else "." for v in values)] for name, values in totals.items()]
    lines = table([["item", *instance.period_names], *rows, *below])
    if below:
        lines.insert(-len(below), "")
    meanings = {CARRIED: "carried in, already set up", EMPTY_SETUP: "set up without a lot"}
    legend = [f"{sign} {text}" for sign, text in meanings.items() if sign in "".join(marks.flat)]
    return ["", *lines, *(["", "; ".join(legend)] if legend else [])]


def _service_rows(figures: PlanFigures, drawn: Simulation | None) -> Rows:
    instance = figures.instance
    rows = [["item", "target", instance.service.replace("_", " ")]]
    for name, item, service in zip(
        instance.item_names, instance.items, figures.checked.service or (), strict=True
    ):
        rows.append([name, percent(item.service_level), percent(service)])
    if drawn:
        columns = [["simulated", "± 95%"], *([*map(percent, each)] for each in drawn.service)]
        rows = [row + more for row, more in zip(rows, columns, strict=True)]
    return rows
