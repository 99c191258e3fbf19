"""Cyclic instances for tests, and ways to solve them that share nothing with lotsmith's."""

from itertools import product

import numpy as np
from hypothesis import strategies as st
from scipy.optimize import linprog, minimize

from lotsmith.datasets import CyclicInstance

COLUMNS = ("name", "demand_rate", "production_rate", "setup_time", "setup_cost", "holding_cost")


def machine(*rows, **shared):
    return CyclicInstance(items=[dict(zip(COLUMNS, row, strict=True), **shared) for row in rows])


def three_items(**shared):
    """A wants many more lots than C."""
    rows = ("A", 40, 100, 0.2, 30, 0.5), ("B", 10, 80, 0.3, 90, 0.2), ("C", 5, 50, 0.5, 200, 0.1)
    return machine(*rows, **shared)


def changed(instance, **fields):
    """The instance with a value of each field for each item."""
    return instance.replace(
        items=[
            item.replace(**{field: values[place] for field, values in fields.items()})
            for place, item in enumerate(instance.items)
        ]
    )


@st.composite
def timed_cases(draw, *, backlog=True, given_stock=True):
    """An instance and a sequence with every item."""
    weights = draw(st.lists(st.integers(1, 20), min_size=1, max_size=4))
    load, items = draw(st.sampled_from([0.3, 0.7, 0.9, 0.98])), []
    for place, weight in enumerate(weights):
        demand, least = draw(st.integers(1, 500)), int(place == 0)
        item = {
            "demand_rate": demand,
            "production_rate": demand * sum(weights) / (load * weight),
            "setup_time": draw(st.integers(0, 10)) / 10,
            "setup_cost": draw(st.integers(least, 500)),
            "holding_cost": draw(st.integers(least, 100)) / 100,
        }
        if backlog and draw(st.booleans()):
            item["backlog_cost"] = draw(st.integers(1, 300)) / 100
        for field in ("initial_inventory", "final_inventory") if given_stock else ():
            if draw(st.integers(0, 2)) == 0:
                item[field] = demand * draw(st.integers(0, 30))
        items.append(item)
    extra = draw(st.lists(st.integers(0, len(items) - 1), max_size=5))
    return CyclicInstance(items=items), tuple(draw(st.permutations([*range(len(items)), *extra])))


class Program:
    """A sequence as a general optimisation over runs, idle times and each item's days of stock."""

    def __init__(self, instance, lots):
        self.items, self.lots = instance.items, lots
        count, items = len(lots), instance.items
        # Affine functions of the variables, with the constant in the last place.
        unit = np.eye(2 * count + len(items) + 1)
        stock = [unit[2 * count + place] * item.demand_rate for place, item in enumerate(items)]
        self.levels, self.spans = [stock], []
        for lot, made in enumerate(lots):
            phases = items[made].setup_time * unit[-1], unit[lot], unit[count + lot]
            for phase, span in enumerate(phases):
                stock = [s - item.demand_rate * span for s, item in zip(stock, items, strict=True)]
                stock[made] = stock[made] + (phase == 1) * items[made].production_rate * span
                self.levels.append(stock)
                self.spans.append(span)
        self.levels, self.spans = np.array(self.levels), np.array(self.spans)
        days = self.levels / np.array([item.demand_rate for item in items])[:, None]
        self.equal, self.lows = [], []
        for place, item in enumerate(items):
            if item.given_stock:
                ends = zip(days[[0, -1], place], item.given_stock, strict=True)
                self.equal += [row - given / item.demand_rate * unit[-1] for row, given in ends]
            else:
                self.equal.append(days[-1, place] - days[0, place])
        self.lows = [days[3 * j + 1, i] for j, i in enumerate(lots) if not items[i].backlog_cost]
        self.bounds = [(0, None)] * (2 * count) + [(None, None)] * len(items)

    def cost(self, point):
        levels, spans = self.levels @ [*point, 1], self.spans @ [*point, 1]
        total = sum(self.items[item].setup_cost for item in self.lots)
        for place, item in enumerate(self.items):
            for sign, rate in ((1, item.holding_cost), (-1, item.backlog_cost or 0)):
                if not item.backlog_cost and sign == 1:
                    total += rate * spans @ (levels[:-1, place] + levels[1:, place]) / 2
                elif rate:
                    total += rate * _area_above_zero(sign * levels[:, place], spans)
        return total / max(spans.sum(), 1e-9)

    def feasible_point(self):
        equal, lows = np.array(self.equal), np.array([*self.lows, self.spans.sum(axis=0)])
        found = linprog(
            np.zeros(len(self.bounds)),
            *(-lows[:, :-1], lows[:, -1] - np.r_[np.zeros(len(self.lows)), 0.1]),
            *(equal[:, :-1], -equal[:, -1]),
            bounds=self.bounds,
        )
        return found.x

    def least_cost(self, start=None, *, zero_switch=False):
        """A local optimum, which under the zero-switch rule is the global one."""
        start = self.feasible_point() if start is None else start
        rows = {"eq": self.equal + self.lows * zero_switch, "ineq": self.lows * (not zero_switch)}
        matrices = {kind: np.array(found) for kind, found in rows.items() if found}
        constraints = [
            {"type": kind, "fun": lambda x, m=m: m @ [*x, 1], "jac": lambda _, m=m: m[:, :-1]}
            for kind, m in matrices.items()
        ]
        found = minimize(
            lambda point: np.log(max(self.cost(point), 1e-9)),
            start,
            method="SLSQP",
            bounds=self.bounds,
            constraints=constraints,
            options={"ftol": 1e-13, "maxiter": 300},
        )
        errors = {kind: matrix @ [*found.x, 1] for kind, matrix in matrices.items()}
        assert abs(errors["eq"]).max() < 1e-6 and errors.get("ineq", np.zeros(1)).min() > -1e-6
        return self.cost(found.x)


def _area_above_zero(levels, spans):
    area = 0.0
    for start, end, span in zip(levels, levels[1:], spans, strict=False):
        high, low = max(start, end), min(start, end)
        if low >= 0:
            area += span * (start + end) / 2
        elif high > 0:
            area += span * high / (high - low) * high / 2
    return area


def enumerated_optimum(instance, max_lots):
    """The least cost of all sequences, each counted once for all its rotations."""
    items = range(len(instance.items))
    sequences = {
        min(lots[start:] + lots[:start] for start in range(count))
        for count in range(len(items), max_lots + 1)
        for lots in product(items, repeat=count)
        if set(lots) == set(items)
    }
    return min(Program(instance, lots).least_cost() for lots in sorted(sequences))
