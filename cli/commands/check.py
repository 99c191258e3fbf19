import json
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from .. import options
from ..table_flags import with_table_flags
from ..text import number, say, show, table

if TYPE_CHECKING:
    from ...datasets import TableOptions

MOST_VIOLATIONS_SHOWN = 20


@with_table_flags()
def check(
    instance: Annotated[Path, Argument(help="An instance file, or a folder of its tables.")],
    plan: Annotated[Path, Argument(help="A plan as XLSX, CSV or JSON. Only its lots are trusted.")],
    simulate: Annotated[
        int | None, Option(metavar="N", help="Also draw demand and yield N times.")
    ] = None,
    seed: options.Seed = 0,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    as_json: options.Json = False,
    out: Annotated[
        list[Path] | None,
        Option(metavar="FILE", help="Write the plan with its new figures, as solve does."),
    ] = None,
    *,
    tables: "TableOptions",
) -> None:
    """Recompute a plan's feasibility, cost and service."""
    from ... import fitness
    from ...datasets import InputError, Plan, read, read_plan
    from ...datasets.files import require_writable, stamp
    from ...datasets.storage import files_at
    from ..plan_files import require_formats, write_plan
    from ..plan_view import PlanView
    from ..tables import service_rows

    require_formats(out or [], 1)
    for path in out or []:
        require_writable(path, inputs=files_at(instance, plan))
    plant = read(instance, tables=tables)
    plant = plant.without_setup_times() if ignore_setup_times else plant
    given = read_plan(plan, instance=plant, tables=tables)
    try:
        checked = fitness.check(plant, given)
    except InputError as error:
        raise InputError(f"{plan}: {error}") from None
    if given.cost is not None and abs(given.cost - checked.cost) > 1e-6 * checked.cost:
        say(f"note: {plan} states a cost of {number(given.cost)}, which its lots do not have")
    drawn = None if simulate is None else fitness.simulate(plant, given, runs=simulate, seed=seed)
    for warning in drawn.warnings[:MOST_VIOLATIONS_SHOWN] if drawn else ():
        say(f"warning: {warning}")
    if as_json:
        simulation = {"simulation": drawn.to_dict()} if drawn else {}
        print(json.dumps(stamp("check", checked.to_dict() | simulation)))
    else:
        show(
            f"{plant.name}: {'feasible' if checked.feasible else 'not feasible'}, "
            f"{'expected ' * plant.is_stochastic}cost {number(checked.cost)} "
            f"(setups {number(checked.setup_cost)}, "
            f"holding {number(checked.holding_cost)}, "
            f"production {number(checked.production_cost)}"
            + (f", backlog {number(checked.backlog_cost)})" if checked.backlog_cost else ")"),
            *(f"  {violation}" for violation in checked.violations[:MOST_VIOLATIONS_SHOWN]),
        )
        if (more := len(checked.violations) - MOST_VIOLATIONS_SHOWN) > 0:
            show(f"  and {more} more, which --json lists")
        if drawn:
            show(
                f"simulated cost {number(drawn.cost.mean)} ± {number(drawn.cost.margin)} "
                f"(95%, {drawn.runs} runs)"
            )
        if checked.service:
            show("", *table(service_rows(plant, checked, drawn)))
    # What the file claims besides its lots, such as a bound, is not passed on.
    verified = Plan(name=plant.name, feasible=checked.feasible, cost=checked.cost, lots=given.lots)
    for path in out or []:
        write_plan(PlanView(plant, verified, checked), path)
    raise Exit(0 if checked.feasible else 1)
