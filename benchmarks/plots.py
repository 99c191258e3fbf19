"""Pictures, drawn from the tables that the studies printed."""

from pathlib import Path

import matplotlib
from common import read_tables
from matplotlib.figure import Figure

#: Gaps below this are drawn at the foot of the logarithmic axis.
FLOOR = 0.001


def gap_against_time(result: str, out: Path) -> None:
    """A panel for each table. A method is drawn where it planned all instances."""
    figure, tables = Figure(figsize=(10, 3.4), layout="constrained"), read_tables(result)
    panels = figure.subplots(1, len(tables), sharey=True)
    for axes, rows in zip(panels, tables, strict=True):
        title = next(iter(rows[0]))
        complete = [row for row in rows if row["plans"] == rows[0]["plans"]]
        for method in dict.fromkeys(row[title] for row in rows):
            own = [row for row in complete if row[title] == method]
            seconds = [float(row["mean s"]) for row in own]
            gaps = [max(float(row["mean gap %"]), FLOOR) for row in own]
            axes.loglog(seconds, gaps, marker="o", label="HiGHS" if method == "mip" else method)
        axes.set(title=title, xlabel="mean seconds")
        axes.tick_params(which="minor", bottom=False, left=False)
        axes.grid(alpha=0.25)
    panels[0].set_ylabel("mean gap to the best known (%)")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside right center", frameon=False)
    with matplotlib.rc_context({"svg.hashsalt": "lotsmith"}):
        figure.savefig(out, metadata={"Date": None, "Creator": None})
