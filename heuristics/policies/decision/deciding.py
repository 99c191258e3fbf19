"""One period's decision under a rule."""

from typing import NamedTuple

from ...jit.basics import HUGE, Buffer, kernel, views
from ..programs.line import Line
from .curves import note_stock, rank_items, sum_up
from .patterns import count_certain, find_patterns, size_lots
from .records import CORE, LANES, Program, Tables, Work
from .transfers import improve, judge

#: The second candidate is improved too, if it trails the first by less than so many cost units.
CLOSE = 0.1


class Paths(NamedTuple):
    rows: int
    #: Paths × items.
    stocks: Buffer
    lots: Buffer


@kernel
def best_candidate(line: Line, tables: Tables, rule: Program, work: Work, period: int) -> int:
    """Decide for the noted stock, and return the row of `work.lots` that holds the lots."""
    for place in range(rule.settings):
        setting = tables.setting[period, rule.setting_columns[place]]
        for lane in range(LANES):
            rule.registers[rule.sums + place, lane] = setting
    for column in range(rule.sums):
        work.idle_total[column] = 0.0
    for item in range(line.items):
        sum_up(line, tables, rule, work, period, item, 0.0, work.idle, item)
        for column in range(1, rule.sums):  # the cost counts from that of making nothing
            work.idle_total[column] += work.idle[item, column]
    wanting = rank_items(line, tables, work, period)
    certain, core = count_certain(line, tables, work, period, wanting), min(wanting, CORE)
    count = find_patterns(line, tables, work, period, certain, core)
    for candidate in range(count):
        load = size_lots(line, tables, rule, work, period, certain, core, candidate)
        work.load[candidate], work.moved_load[candidate] = load, load
        for column in range(rule.sums):
            rule.registers[column, candidate] = work.sums[candidate, column]
    best = judge(line, tables, rule, work, period, count)
    second = best
    for candidate in range(count):
        work.score[candidate] = work.lane_score[candidate]
        if candidate != best and (second == best or work.score[candidate] < work.score[second]):
            second = candidate
    is_close = second != best and work.score[second] < work.score[best] + CLOSE
    chosen, least = best, HUGE
    for turn in range(2 if is_close else 1):
        candidate = second if turn else best
        score = improve(line, tables, rule, work, period, candidate, certain + core)
        if score < least:
            chosen, least = candidate, score
    return chosen


def decide_all(
    given: Line, known: Tables, program: Program, space: Work, period: int, asked: Paths
) -> None:
    line, tables, rule, work = views(given), views(known), views(program), views(space)
    paths = views(asked)
    for path in range(paths.rows):
        for item in range(line.items):
            note_stock(line, work, item, paths.stocks[path, item])
        chosen = best_candidate(line, tables, rule, work, period)
        for item in range(line.items):
            paths.lots[path, item] = work.lots[chosen, item]
