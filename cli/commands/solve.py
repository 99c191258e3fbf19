import json
import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Exit, Option

from .. import options
from ..running.progress import Display
from ..table_flags import with_table_flags
from ..text import say

if TYPE_CHECKING:
    from ...datasets import Instance, Plan, TableOptions
    from ..summaries.plan import PlanFigures


@with_table_flags()
def solve(
    instances: options.Instances,
    method: Annotated[
        str | None,
        Option(
            help="search, evolved, priced, dixon-silver, abc, lagrangian, mip; for random demand "
            "shortest-path, column-generation, column-generation-mip, piecewise-mip, "
            "fix-and-optimize; for random setup times buffered, planned-overtime, load-balancing, "
            "scenarios.  [default: search, or evolved with --rule]"
        ),
    ] = None,
    rule: Annotated[
        str | None, Option(help="A rule file, a run folder or a built-in rule's name.")
    ] = None,
    time_limit: options.SolveTimeLimit = None,
    iterations: Annotated[
        int | None, Option(help="Moves of the search. With a seed, they fix its plan.")
    ] = None,
    seed: options.Seed = 0,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    as_json: options.Json = False,
    out: Annotated[
        list[Path] | None,
        Option(
            metavar="FILE",
            help="Write the plan as .xlsx, .csv, .tsv or a report as .html, or the plans as "
            ".json, one a line; repeat it for more.",
        ),
    ] = None,
    *,
    tables: "TableOptions",
) -> None:
    """Plan instances. Every plan has passed the checker."""
    from ... import heuristics
    from ...datasets import InfeasibleError, NoPlanError
    from ...datasets.files import require_writable, stamp, write_text
    from ...datasets.storage import files_at
    from ...heuristics.methods import choose_method
    from ...heuristics.rules.builtin import find_rule
    from ..inputs import load_explained
    from ..plan_files import is_for_one_plan, require_formats, write_plan
    from ..views.plan import show_solved

    own_rule = find_rule(rule) if rule else None
    method = choose_method(method, own_rule, iterations)
    loaded = load_explained(instances, ignore_setup_times, tables)
    require_formats(out or [], len(loaded))
    for path in out or []:
        require_writable(path, inputs=files_at(*instances, *([rule] if rule else [])))
    lines, failures = [], 0
    with Display() as display:
        for instance, reading in loaded:
            try:
                plan = heuristics.solve(
                    instance,
                    method=method,
                    rule=own_rule,
                    time_limit=time_limit,
                    iterations=iterations,
                    seed=seed,
                )
                figures = _checked(instance, plan.replace(reading=reading))
                fields = figures.plan.to_dict()
            except NoPlanError as error:
                say(f"error: {error}")
                failures += 1
                fields = {"name": instance.name, "method": method, "feasible": False}
                fields["status"] = "infeasible" if isinstance(error, InfeasibleError) else "no-plan"
                fields |= {"cost": None, "note": str(error), "lots": None}
            lines.append(json.dumps(stamp("plan", fields)))
            if as_json:
                print(lines[-1], flush=True)
            elif fields["feasible"]:
                show_solved(figures, with_lots=len(loaded) == 1)
            if len(loaded) > 1 and not sys.stdout.isatty():
                display.count("solving", len(lines), len(loaded))
    for path in out if out and failures < len(loaded) else []:
        if is_for_one_plan(path):
            write_plan(figures, path)
        else:
            write_text(path, "\n".join(lines) + "\n")
    raise Exit(1 if failures else 0)


def _checked(instance: "Instance", plan: "Plan") -> "PlanFigures":
    from ...datasets import NoPlanError
    from ...fitness import check
    from ..summaries.plan import PlanFigures

    checked = check(instance, plan)
    if not checked.feasible:
        raise NoPlanError(
            f"{instance.name}: the plan of {plan.method} failed the check, so it is withheld: "
            f"{checked.violations[0]}; try another method"
        )
    bound = None if plan.lower_bound is None else min(plan.lower_bound, checked.cost)
    return PlanFigures(instance, plan.replace(cost=checked.cost, lower_bound=bound), checked)
