"""One period's decision by reorder points."""

from ...jit.basics import views
from ..programs.line import Line
from .curves import best_corner, note_stock, rank_items, trace_curve
from .deciding import Paths
from .records import Tables, Work


def reorder_all(given: Line, known: Tables, space: Work, period: int, asked: Paths) -> None:
    """From the most urgent on, each item makes the best lot that fits, if that pays its setup."""
    line, tables, work, paths = views(given), views(known), views(space), views(asked)
    for path in range(paths.rows):
        for item in range(line.items):
            note_stock(line, work, item, paths.stocks[path, item])
        free = line.capacity[period]
        for place in range(rank_items(line, tables, work, period)):
            item = work.order[place]
            room, largest = free - line.setup_time[item], line.largest_lot[item, period]
            if room < 0.0:
                continue
            if line.unit_time[item] > 0.0:
                largest = min(largest, room / line.unit_time[item])
            corners = trace_curve(line, tables, work, period, item, largest)
            corner = best_corner(work, corners - 1, 0.0)
            if line.setup_cost[item, period] + work.corner_cost[corner] < 0.0:
                paths.lots[path, item] = work.corner_lot[corner]
                free = max(room - line.unit_time[item] * work.corner_lot[corner], 0.0)
