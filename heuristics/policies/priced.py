"""The policies that rest on each item's dynamic program: `evolved`, `priced`, `reorder-point`."""

from functools import partial

import numpy as np

from ...datasets import Instance
from ...datasets.files import PathLike
from ...datasets.model.arrays import Floats
from .decision import compiled
from .decision.deciding import Paths
from .decision.records import new_work
from .decision.tables import plain_tables, tables_of
from .interface import Policy
from .programs.grid import Grid
from .programs.model import Model
from .programs.prospects import POINTS, Prospects
from .rules.assembly import assemble, sums_read
from .rules.rule import PolicyRule, find_policy_rule
from .service_levels import meeting_levels


class RulePolicy(Policy):
    """It makes the lots whose priced cost, with the rule's correction, is least."""

    def __init__(self, instance: Instance, method: str, rule: PolicyRule, model: Model) -> None:
        super().__init__(instance, method)
        self.rule, self.model = rule, model
        prospects, columns = Prospects(model), sums_read(rule.genome.expression)
        self.line, self.tables = prospects.grid.line, tables_of(prospects, columns)
        self.program = assemble(rule.genome.expression, columns)

    def _decide(self, period: int, stocks: Floats) -> Floats:
        # Each call has its own space, so that threads may share a policy.
        program = self.program._replace(registers=self.program.registers.copy())
        work = new_work(self.line.items, self.line.points, program.sums)
        paths = Paths(len(stocks), stocks, np.zeros(stocks.shape))
        compiled.decide_all(self.line, self.tables, program, work, period, paths)
        return np.asarray(paths.lots)


class ReorderPolicy(Policy):
    """Each item acts as if it had the line to itself, and the most urgent go first."""

    def __init__(self, instance: Instance, model: Model) -> None:
        super().__init__(instance, "reorder-point")
        grid, free = Grid(model, POINTS), np.zeros(instance.shape[1])
        self.line, self.tables = grid.line, plain_tables(grid, grid.values(free[None]).after, free)

    def _decide(self, period: int, stocks: Floats) -> Floats:
        work = new_work(self.line.items, self.line.points, 1)
        paths = Paths(len(stocks), stocks, np.zeros(stocks.shape))
        compiled.reorder_all(self.line, self.tables, work, period, paths)
        return np.asarray(paths.lots)


def evolved(instance: Instance, rule: PolicyRule | PathLike | None) -> RulePolicy:
    chosen = find_policy_rule(rule)
    return meeting_levels(instance, partial(RulePolicy, instance, "evolved", chosen))


def priced(instance: Instance) -> RulePolicy:
    rule = PolicyRule(correction="0")
    return meeting_levels(instance, partial(RulePolicy, instance, "priced", rule))


def reorder_point(instance: Instance) -> ReorderPolicy:
    return meeting_levels(instance, partial(ReorderPolicy, instance))
