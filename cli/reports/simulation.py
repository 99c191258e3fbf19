"""The report of a simulation: how each policy's cost is spread, and fans of stock over time."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..summaries.simulation import SimulationFigures, overall_rows
from .page import embedded, new_chart, write_page

#: Each fan takes a few tenths of a second to draw. The instances share this number.
MOST_FANS = 12
#: The colours of the page, and more. Names stay in the page's own text, outside the pictures.
COLOURS = ("#2f6fb0", "#e69f3c", "#4f9d69", "#8a63b8", "#2aa5b0", "#b3261e", "#566170")


def _cost_chart(figures: SimulationFigures, colours: dict[str, str]) -> str:
    figure, axes = new_chart("cost of a path", "share of paths (%)")
    costs = {name: each.costs for name, each in figures.ranked.items()}
    pooled = np.concatenate(list(costs.values()))
    # The last bar collects the rare paths that would squeeze all others into one.
    low, high = pooled.min(), np.quantile(pooled, 0.98 if len(pooled) > 200 else 1.0)
    edges = np.linspace(low, max(high, low * 1.001 + 1e-9), 41)
    for name, own in costs.items():
        shares = 100 * np.histogram(np.minimum(own, edges[-1]), edges)[0] / len(own)
        axes.stairs(shares, edges, fill=True, alpha=0.25, color=colours[name])
        axes.stairs(shares, edges, color=colours[name])
        axes.axvline(own.mean(), color=colours[name], linestyle="--", linewidth=1)
    if figures.bound is not None:
        axes.axvline(figures.bound, color="black", linestyle=":")
    return embedded(figure)


def _fan_chart(figures: SimulationFigures, item: int, colours: dict[str, str]) -> str:
    figure = Figure(figsize=(min(10.5, 4.5 * len(colours)), 2.3), layout="constrained")
    panels = figure.subplots(1, len(colours), sharey=True, squeeze=False)[0]
    periods = np.arange(figures.instance.shape[1] + 1)
    opening = np.full((5, 1), figures.instance.arrays.initial_inventory[item])
    for axes, (name, each) in zip(panels, figures.ranked.items(), strict=True):
        fan = np.hstack([opening, each.stock_fan[:, item]])
        for outer, alpha in ((0, 0.18), (1, 0.3)):
            band = fan[outer], fan[4 - outer]
            axes.fill_between(periods, *band, color=colours[name], alpha=alpha, linewidth=0)
        axes.plot(periods, fan[2], color=colours[name])
        axes.axhline(0, color="black", linewidth=0.8)
        axes.set_xlabel("period")
        axes.spines[["top", "right"]].set_visible(False)
        axes.xaxis.set_major_locator(MaxNLocator(5, integer=True))
    panels[0].set_ylabel("closing stock")
    return embedded(figure)


def _section(figures: SimulationFigures, fans: int) -> dict[str, Any]:
    names, arrays = figures.instance.item_names, figures.instance.arrays
    colours = {name: COLOURS[at % len(COLOURS)] for at, name in enumerate(figures.ranked)}
    busiest = np.argsort(-arrays.unit_time * arrays.demand.sum(axis=1), kind="stable")[:fans]
    costs = [each.cost_parts for each in figures.ranked.values()]
    parts = [part for part in figures.best.cost_parts if any(each[part] for each in costs)]
    return {
        "figures": figures,
        "colours": colours,
        "parts": [["method", *(part.removesuffix("_cost") for part in parts)]]
        + [
            [name, *(f"{each.cost_parts[part]:,.1f}" for part in parts)]
            for name, each in figures.ranked.items()
        ],
        "cost_chart": _cost_chart(figures, colours),
        "fans": {names[item]: _fan_chart(figures, item, colours) for item in sorted(busiest)},
    }


def write_simulation_report(results: Sequence[SimulationFigures], path: Path) -> None:
    subject = results[0].instance.name if len(results) == 1 else f"{len(results)} instances"
    write_page(
        path,
        "simulation",
        title=f"Policies for {subject}",
        overall=overall_rows(results) if len(results) > 1 else None,
        sections=[_section(each, max(1, MOST_FANS // len(results))) for each in results],
    )
