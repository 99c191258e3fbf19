"""A tiny plant's costs and optimum in rational arithmetic, from its JSON object alone.

It shares no code with lotsmith, and calls no solver.
"""

import itertools
import math
from fractions import Fraction
from functools import cache

from scipy.special import gammaincc

#: What the manual allows a plan to miss a constraint by, and what it takes for rounding.
SERVICE_SLACK, ROUNDING = 1e-7, Fraction(1, 10**12)


def exact(value):
    if isinstance(value, list):
        return [exact(entry) for entry in value]
    return Fraction(repr(float(value)))


def slack(size):
    return max(min(size, 1) / 10**6, size / 10**11)


def shortage(mean, variance):
    """The expected negative part of a normal variable."""
    if variance <= 0:
        return max(-mean, 0.0)
    z = min(abs(mean) / math.sqrt(variance), 38.0)
    tail = math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * math.erfc(z / math.sqrt(2)) / 2
    return max(-mean, 0.0) + math.sqrt(variance) * max(tail, 0.0)


class Product:
    def __init__(self, fields, periods):
        for name in ("demand", "setup_cost", "holding_cost", "unit_cost", "backlog_cost"):
            setattr(self, name, exact(fields.get(name, [0] * periods)))
        for name in ("unit_time", "setup_time", "initial_inventory", "setup_time_cv"):
            setattr(self, name, exact(fields.get(name, 0)))
        self.max_lot = exact(fields["max_lot"]) if "max_lot" in fields else [math.inf] * periods
        self.sd, self.good = fields.get("demand_sd", [0] * periods), exact(fields.get("yield", 1))
        self.level = fields.get("service_level")
        self.is_random = any(self.sd) or self.good < 1
        self.demanded = list(itertools.accumulate(self.demand))
        uncovered = [max(total - self.initial_inventory, 0) for total in self.demanded]
        self.due = [b - a for a, b in itertools.pairwise([0, *uncovered])]

    def unit_price(self, made, used):
        if made > used and not any(self.backlog_cost):
            return math.inf
        waiting = sum(self.holding_cost[made:used]) + sum(self.backlog_cost[used:made])
        return self.unit_cost[made] + waiting

    def walk(self, lots):
        """Each period's mean net stock, and its variance after and before the period's demand."""
        for period, made in enumerate(itertools.accumulate(lots)):
            net = self.initial_inventory + self.good * made - self.demanded[period]
            before = float(made * self.good * (1 - self.good))
            before += sum(sd * sd for sd in self.sd[:period])
            net = net if abs(net) > ROUNDING * self.demanded[period] else 0
            yield net, before + self.sd[period] ** 2, before

    def cost(self, lots):
        cost = sum(price * lot for price, lot in zip(self.unit_cost, lots, strict=True))
        for period, (net, variance, _) in enumerate(self.walk(lots)):
            cost += self.holding_cost[period] * shortage(-net, variance)
            cost += self.backlog_cost[period] * shortage(net, variance)
        return cost

    def is_served(self, lots, measure, margin=SERVICE_SLACK):
        states = list(self.walk(lots))
        is_met = [
            net >= -slack(total) for (net, *_), total in zip(states, self.demanded, strict=True)
        ]
        if self.level is None:
            return self.is_random or all(is_met[-1:] if any(self.backlog_cost) else is_met)
        allowed = 1 - self.level + margin
        if measure == "no_stockout":
            return all(
                math.erfc(net / math.sqrt(2 * variance)) / 2 <= allowed if variance else met
                for (net, variance, _), met in zip(states, is_met, strict=True)
            )
        stretches = []
        for period, (net, variance, before) in enumerate(states):
            if not period or (measure == "cycle_fill_rate" and lots[period] > 0):
                stretches.append([0.0, 0.0])
            stretches[-1][0] += shortage(net, variance)
            if measure != "delta":
                stretches[-1][0] -= shortage(net + self.demand[period], before)
            stretches[-1][1] += (self.demanded if measure == "delta" else self.demand)[period]
        least = 1e-6 * max(self.demanded[-1], 1e-30)
        return all(lacking <= allowed * max(wanted, least) for lacking, wanted in stretches)


class ExactModel:
    def __init__(self, plant):
        self.periods = range(len(plant["capacity"]))
        self.products = [Product(item, len(self.periods)) for item in plant["items"]]
        self.capacity, self.measure = exact(plant["capacity"]), plant.get("service")
        self.overtime_cost = exact(plant.get("overtime_cost", [0] * len(self.periods)))
        self.overtime_limit = [math.inf if "overtime_cost" in plant else 0] * len(self.periods)
        if "overtime_limit" in plant:
            self.overtime_limit = exact(plant["overtime_limit"])
        self.carries, self.is_full = plant["carry_over"], plant.get("full_capacity_lots")
        self.is_stochastic = any(p.is_random or p.level for p in self.products)
        self.has_random_setups = any(p.setup_time_cv for p in self.products)

    def cost_of(self, lots, setups, carried=None):
        """The plan's cost, which is infinite where it breaks a constraint."""
        lots = [[Fraction(lot) for lot in row] for row in lots]
        carried = carried or [[0] * len(self.periods)] * len(lots)
        rows, cost = list(zip(self.products, lots, setups, carried, strict=True)), 0
        for product, made, done, kept in rows:
            cost += product.cost(made) + sum(itertools.compress(product.setup_cost, done))
            for t in self.periods:
                if (made[t] and not done[t] and not kept[t]) or (
                    kept[t] and not (t and done[t - 1])
                ):
                    return math.inf
                if made[t] > product.max_lot[t] + slack(product.max_lot[t]):
                    return math.inf
            if not product.is_served(made, self.measure):
                return math.inf
        for t in self.periods:
            load = sum(p.unit_time * made[t] + p.setup_time * done[t] for p, made, done, _ in rows)
            most = self.capacity[t] + self.overtime_limit[t]
            if load > most + slack(most) or sum(kept[t] for kept in carried) > self.carries:
                return math.inf
            if self.is_full and lots[0][t] and load < most - slack(most):
                return math.inf
            over = load - self.capacity[t]
            over = over if abs(over) > ROUNDING * self.capacity[t] else 0
            cost += self.overtime_cost[t] * overtime(over, [p for p, _, done, _ in rows if done[t]])
        return float(cost)

    def best_known(self):
        """The optimum. Under any randomness it is only the cost of some good plan, if any."""
        if self.is_stochastic:
            options = itertools.product(*map(self._least_lots, self.products))
            plans = ((lots, [[lot > 0 for lot in row] for row in lots]) for lots in options)
        else:
            plans = self._full_plans() if self.is_full else self._improving_plans()
        return min((self.cost_of(*plan) for plan in plans), default=math.inf)

    def _patterns(self):
        rows = itertools.product((0, 1), repeat=len(self.periods))
        for setups in itertools.product(list(rows), repeat=len(self.products)):
            carriers = [
                [None, *(i for i, row in enumerate(setups) if self.carries and t and row[t - 1])]
                for t in self.periods
            ]
            if not self.is_full:  # it never hurts to carry an item that has no setup of its own
                useful = [[i for i in c[1:] if not setups[i][t]] for t, c in enumerate(carriers)]
                carriers = [each or [None] for each in useful]
            for chosen in itertools.product(*carriers):
                yield setups, [[int(c == i) for c in chosen] for i in range(len(setups))]

    def _full_plans(self):
        (product,) = self.products
        for setups, carried in self._patterns():
            free = [
                c - product.setup_time * s for c, s in zip(self.capacity, setups[0], strict=True)
            ]
            for lots in itertools.product(*((0, max(f, 0) / product.unit_time) for f in free)):
                yield [lots], setups, carried

    def _improving_plans(self):
        """Patterns in the order of their cost without limits, each sized while it can still win."""

        @cache
        def unlimited(item, ready):
            product = self.products[item]
            prices = (
                min(
                    (product.unit_price(t, used) for t in self.periods if ready[t]),
                    default=math.inf,
                )
                for used in self.periods
            )
            return sum(due * price for due, price in zip(product.due, prices, strict=True) if due)

        ranked, best = [], math.inf
        for setups, carried in self._patterns():
            ready = [tuple(map(max, *pair)) for pair in zip(setups, carried, strict=True)]
            fixed = sum(
                sum(itertools.compress(p.setup_cost, row))
                for p, row in zip(self.products, setups, strict=True)
            )
            least = fixed + sum(unlimited(*row) for row in enumerate(ready))
            ranked.append((least, fixed, ready, setups, carried))
        for least, fixed, ready, setups, carried in sorted(ranked, key=lambda row: row[0]):
            if least >= best:
                return
            cost, lots = self._sized(ready, setups)
            if fixed + cost < best:
                best = fixed + cost
                yield lots, setups, carried

    def _sized(self, ready, setups):
        """The cheapest way to send each period's time to each demand."""
        arcs, cost, wanted = [], 0, 0
        for t in self.periods:
            free = self.capacity[t]
            free -= sum(p.setup_time * row[t] for p, row in zip(self.products, setups, strict=True))
            if free + self.overtime_limit[t] < 0:
                return math.inf, None
            cost += self.overtime_cost[t] * max(-free, 0)
            arcs.append(["time", t, max(free, 0), 0])
            arcs.append(["time", t, self.overtime_limit[t] + min(free, 0), self.overtime_cost[t]])
        lot_arcs = {}
        for i, product in enumerate(self.products):
            load = product.unit_time or 1
            for t in self.periods:
                arcs.append([("due", i, t), "done", product.due[t] * load, 0])
                wanted += product.due[t] * load
                if ready[i][t]:
                    lot_arcs[i, t] = len(arcs)
                    arcs.append(
                        [t if product.unit_time else "time", (i, t), product.max_lot[t] * load, 0]
                    )
                    prices = [(u, product.unit_price(t, u)) for u in self.periods if product.due[u]]
                    arcs += [
                        [(i, t), ("due", i, u), math.inf, p / load]
                        for u, p in prices
                        if p < math.inf
                    ]
        if (flow := cheapest_flow(arcs, wanted)) is None:
            return math.inf, None
        lots = [
            [flow[lot_arcs[i, t]] / (p.unit_time or 1) if ready[i][t] else 0 for t in self.periods]
            for i, p in enumerate(self.products)
        ]
        return cost + sum(amount * arc[3] for amount, arc in zip(flow, arcs, strict=True)), lots

    def _least_lots(self, product):
        """For each pattern: mean demand over yield, raised by one factor until service holds."""
        options = []
        for pattern in itertools.product((0, 1), repeat=len(self.periods)):
            starts = [t for t in self.periods if pattern[t]]
            shape = [Fraction(0)] * len(self.periods)
            for start, end in itertools.pairwise([*starts, len(self.periods)]):
                shape[start] = sum(product.due[0 if start == starts[0] else start : end])
            low, high = 0.0, 16.0
            for _ in range(30 if product.level else 0):
                middle = (low + high) / 2
                lots = [float(lot) * middle for lot in shape]
                low, high = (
                    (low, middle)
                    if product.is_served(lots, self.measure, -1e-9)
                    else (middle, high)
                )
            factor = Fraction(high) if product.level else 1 / product.good
            options.append([lot * factor for lot in shape])
        return options


def overtime(over, set_up):
    """The expected overtime, where the setups' sum is a shifted Gamma time with their moments."""
    variance = float(sum((p.setup_time * p.setup_time_cv) ** 2 for p in set_up))
    if not variance:
        return max(over, 0)
    scale = float(sum(p.setup_time**3 * p.setup_time_cv**4 for p in set_up)) / variance
    shape = variance / scale**2
    if (point := shape - float(over) / scale) <= 0:
        return over
    return max(scale * (shape * gammaincc(shape + 1, point) - point * gammaincc(shape, point)), 0.0)


def cheapest_flow(arcs, wanted):
    """Successive shortest paths over [tail, head, limit, price]; None if not all gets through."""
    flow = [Fraction(0)] * len(arcs)
    while wanted:
        steps = [
            (a, b, limit - flow[n], price, n, 1)
            for n, (a, b, limit, price) in enumerate(arcs)
            if limit > flow[n]
        ]
        steps += [
            (b, a, flow[n], -price, n, -1) for n, (a, b, _, price) in enumerate(arcs) if flow[n]
        ]
        distance, way, has_changed = {"time": 0}, {"time": []}, True
        while has_changed:
            has_changed = False
            for step in steps:
                a, b, _, price = step[:4]
                if a in distance and (b not in distance or distance[a] + price < distance[b]):
                    distance[b], way[b], has_changed = distance[a] + price, [*way[a], step], True
        if "done" not in way:
            return None
        amount = min(step[2] for step in way["done"])
        for *_, number, direction in way["done"]:
            flow[number] += direction * amount
        wanted -= amount
    return flow
