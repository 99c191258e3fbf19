"""Pictures of a front of cyclic schedules, and of one schedule."""

import io
import warnings
from collections.abc import Sequence

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from ...datasets.model.cyclic import CyclicInstance, Schedule
from ...evolve.cyclic.front import ScheduleFront, ScoredSchedule
from ...fitness.cyclic.walk import walk_schedule
from ..summaries.schedule import heading, lots_of
from ..text import number, printable
from .page import new_chart

_MAIN, _ACCENT, _BACKLOG, _FAINT = "#2f6db5", "#e08a1e", "#c23b3b", "#8a94a0"


def as_svg(figure: Figure) -> str:
    """Text stays text, so the viewer's fonts show names in scripts that matplotlib's lack."""
    picture = io.StringIO()
    with (
        rc_context({"svg.fonttype": "none", "svg.hashsalt": "lotsmith"}),
        warnings.catch_warnings(),
    ):
        warnings.filterwarnings("ignore", r"Glyph \d+|Matplotlib currently does not support")
        figure.savefig(picture, format="svg", metadata={"Date": None})
    return picture.getvalue()


def front_chart(result: ScheduleFront) -> Figure:
    figure, axes = new_chart(*map(heading, result.objective_names))

    def plot(schedules: Sequence[ScoredSchedule], marker: str, colour: str, label: str) -> None:
        size = 4 if marker == "o" else 9
        points = zip(*(schedule.objectives for schedule in schedules), strict=True)
        axes.plot(*points, marker, color=colour, markersize=size, label=label)
        if fresh := [s.fresh_objectives for s in schedules if s.fresh_objectives]:
            points = zip(*fresh, strict=True)
            axes.plot(*points, marker, color=colour, markersize=size, fillstyle="none")

    plot(result.front, "o", _MAIN, "front")
    plot([result.front[result.knee]], "*", _ACCENT, "knee")
    if result.common_cycle:
        plot([result.common_cycle], "s", _FAINT, "common cycle")
    if result.realizations:
        plot([result.cheapest], "v", _BACKLOG, "cheapest on nominal data")
        axes.set_title("filled: as the search saw it; hollow: on fresh realizations", fontsize=9)
    elif (bound := result.baselines.setup_time_bound) <= result.cheapest.cost * (1 + 1e-9):
        axes.axhline(bound, color=_FAINT, linestyle="--", linewidth=1, label="lower bound")
    figure.legend(loc="outside lower center", ncols=4, frameon=False, fontsize=9)
    return figure


def _lanes(instance: CyclicInstance, schedule: Schedule) -> tuple[Figure, Axes]:
    """A lane for each item, from the top down, over one cycle."""
    names = [printable(name) for name in instance.item_names]
    figure, axes = new_chart("time", "")
    figure.set_size_inches(9, 1.3 + 0.32 * len(names))
    labels = [name if len(name) <= 28 else f"{name[:27]}…" for name in names]
    axes.set_yticks([-lane for lane in range(len(names))], labels, parse_math=False)
    axes.set(xlim=(0, schedule.cycle_time), ylim=(0.45 - len(names), 0.55))
    axes.set_axisbelow(True)
    axes.tick_params(axis="x", labeltop=len(names) > 20)  # a tall chart is read from its top
    return figure, axes


def _legend(figure: Figure, colours: dict[str, str]) -> None:
    patches = [Patch(color=colour, label=label) for label, colour in colours.items()]
    figure.legend(handles=patches, loc="outside upper right", ncols=3, frameon=False, fontsize=9)


def gantt_chart(instance: CyclicInstance, schedule: Schedule) -> Figure:
    figure, axes = _lanes(instance, schedule)
    lots, idle_colour = list(lots_of(instance, schedule)), "#e6e9ed"
    idle = [(lot.run_end, lot.idle_time) for lot in lots]
    axes.broken_barh(idle, (-len(instance.items), len(instance.items) + 1), facecolor=idle_colour)
    for lane, name in enumerate(instance.item_names):
        own, band = [lot for lot in lots if lot.item == name], (-lane - 0.35, 0.7)
        setups = [(lot.setup_start, lot.run_start - lot.setup_start) for lot in own]
        axes.broken_barh(setups, band, facecolor=_ACCENT)
        runs = [(lot.run_start, lot.run_end - lot.run_start) for lot in own]
        # Among hundreds of lots, a run is thinner than a pixel.
        axes.broken_barh(runs, band, color=_MAIN, linewidth=1.5 * (len(lots) > 150))
    _legend(figure, {"setup": _ACCENT, "run": _MAIN, "idle": idle_colour})
    return figure


def stock_chart(instance: CyclicInstance, schedule: Schedule) -> Figure:
    """Each item on its own scale, whose peak stands at the right."""
    figure, axes = _lanes(instance, schedule)
    path = walk_schedule(instance, schedule)
    for lane, (moments, stock) in enumerate(zip(path.moments, path.stock, strict=True)):
        lowest = min(stock.min(), 0.0)
        scale = 0.85 / (max(stock.max(), 0.0) - lowest)
        zero = -lane - 0.425 - lowest * scale
        for where, colour in ((stock >= 0, _MAIN), (stock <= 0, _BACKLOG)):
            level = zero + stock * scale
            axes.fill_between(moments, zero, level, where, interpolate=True, facecolor=colour)
    peaks = [number(max(stock.max(), 0.0)) for stock in path.stock]
    right = axes.secondary_yaxis("right", ylabel="peak stock")
    right.set_yticks(axes.get_yticks(), peaks)
    axes.grid(visible=False, axis="y")
    has_backlog = any(item.backlog_cost for item in instance.items)
    _legend(figure, {"stock": _MAIN, "backlog": _BACKLOG} if has_backlog else {"stock": _MAIN})
    return figure
