"""A comparison of policies as rows and notes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...datasets import Instance
from ...datasets.tables.cells.notes import counted, some
from ...fitness import PolicyComparison, PolicySimulation
from ..text import Rows, number, p_value, percent


@dataclass(frozen=True)
class SimulationFigures:
    instance: Instance
    comparison: PolicyComparison
    seed: int
    bound: float | None = None
    #: Where a history was replayed, the first and last period of each of its stretches.
    spans: Sequence[tuple[str, str]] = ()

    @property
    def best(self) -> PolicySimulation:
        return self.comparison.simulations[self.comparison.best]

    @property
    def ranked(self) -> dict[str, PolicySimulation]:
        pairs = self.comparison.simulations.items()
        return dict(sorted(pairs, key=lambda pair: (len(pair[1].missed), pair[1].cost.mean)))

    @property
    def headline(self) -> str:
        items, periods = self.instance.shape
        size = f"{counted(items, 'item')}, {counted(periods, 'period')}"
        if not self.spans:
            return f"{size}, {counted(self.best.paths, 'path')}"
        stretches = f", in {len(self.spans)} stretches" * (len(self.spans) > 1)
        return f"{size}, the past demand from {self.spans[0][0]} to {self.spans[-1][1]}{stretches}"

    def above_best(self, name: str) -> float | None:
        return _above(self.comparison.simulations[name].cost.mean, self.best.cost.mean)

    def above_bound(self, name: str) -> float | None:
        return _above(self.comparison.simulations[name].cost.mean, self.bound)

    @property
    def method_rows(self) -> Rows:
        """Service and waiting are means over the items."""
        rows = [["method", "cost", "± 95%", "above best", "p", "above bound"]]
        rows[0] += ["fill rate", "wait", "setups", "varying"]
        for name, each in self.ranked.items():
            is_best, difference = name == self.comparison.best, self.comparison.differences[name]
            rows.append(
                [
                    name,
                    *map(_cost, each.cost),
                    "-" if is_best else percent(self.above_best(name)),
                    "-" if is_best else p_value(difference.p_value),
                    percent(self.above_bound(name)),
                    percent(float(np.mean([rate.mean for rate in each.service["fill_rate"]]))),
                    f"{each.mean_wait.mean():.2f}",
                    f"{each.setups.mean:.1f}",
                    f"{each.setup_variation:.0%}",
                ]
            )
        if self.bound is None:
            return [row[:5] + row[6:] for row in rows]
        return [*rows, ["(bound)", _cost(self.bound), *[""] * 8]]

    @property
    def item_rows(self) -> Rows:
        """The best policy's service and waiting times."""
        best, waiting = self.best, np.pad(self.best.waiting, ((0, 0), (0, 2)))
        header = [f"{self.comparison.best}, by item", "level", "fill rate", "delta", "no stockout"]
        rows = [[*header, "waits 1", "waits 2+", "unserved"]]
        for row, (name, item) in enumerate(
            zip(self.instance.item_names, self.instance.items, strict=True)
        ):
            shares = [
                best.service[each][row].mean for each in ("fill_rate", "delta", "no_stockout")
            ]
            shares += [waiting[row, 1], waiting[row, 2:].sum(), best.unserved[row]]
            rows.append([name, percent(item.service_level), *map(percent, shares)])
        has_levels = self.instance.arrays.risk_or_certainty.service_level.any()
        return rows if has_levels else [row[:1] + row[2:] for row in rows]

    @property
    def notes(self) -> list[str]:
        notes = [
            "p is the paired t-test against the best method, on the same paths.",
            '"Wait" is the mean number of periods that served demand has waited.',
            '"Varying" is the share of one path\'s setups that another path does not make.',
        ]
        if self.bound is not None:
            notes.append("No policy has an expected cost below the bound, up to about 0.5%.")
        if self.instance.arrays.max_wait.any():
            notes.append("Demand that waits no longer than its max_wait counts as served.")
        return notes + [f"{note}." for note in self.best.notes]

    @property
    def warnings(self) -> list[str]:
        return [
            f"{name} misses the service of {some(list(map(repr, each.missed)), 5)}."
            for name, each in self.ranked.items()
            if each.missed
        ]

    def to_dict(self) -> dict[str, Any]:
        fields: dict[str, Any] = {"name": self.instance.name, "items": self.instance.item_names}
        fields |= {"paths": self.best.paths, "seed": self.seed, "bound": self.bound}
        fields |= {"history": [list(span) for span in self.spans] or None}
        return fields | self.comparison.to_dict()


def overall_rows(results: Sequence[SimulationFigures]) -> Rows:
    """Each method's means over the instances that it ran on."""

    def mean(shares: list[float | None]) -> str:
        known = [share for share in shares if share is not None]
        return percent(sum(known) / len(known) if known else None)

    rows = [["method", "instances", "best on", "above best", "above bound"]]
    for name in dict.fromkeys(name for figures in results for name in figures.ranked):
        own = [figures for figures in results if name in figures.comparison.simulations]
        wins = sum(figures.comparison.best == name for figures in own)
        gaps = [each.above_best(name) for each in own], [each.above_bound(name) for each in own]
        rows.append([name, str(len(own)), str(wins), *map(mean, gaps)])
    return rows


def _above(cost: float, reference: float | None) -> float | None:
    return cost / reference - 1 if reference else None


def _cost(value: float | None) -> str:
    return f"{value:.0f}" if value and value >= 10 else number(value)
