from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Exit, Option

from .. import options
from ..table_flags import with_table_flags
from ..text import number, say, show_json

if TYPE_CHECKING:
    from ...datasets import TableOptions

MOST_WARNINGS = 20


@with_table_flags()
def check(
    instance: Annotated[Path, Argument(help="An instance file, or a folder of its tables.")],
    plan: Annotated[Path, Argument(help="A plan as XLSX, CSV or JSON. Its cost is not trusted.")],
    simulate: Annotated[
        int | None, Option(metavar="N", help="Also draw demand, yield and setup times N times.")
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
    from ...datasets import InputError, read_explained, read_plan
    from ...datasets.files import require_writable
    from ...datasets.storage import files_at
    from ..inputs import as_planned
    from ..plan_files import require_formats, without_claims, write_plan
    from ..summaries.plan import PlanFigures
    from ..views.plan import show_checked

    require_formats(out or [], 1)
    for path in out or []:
        require_writable(path, inputs=files_at(instance, plan))
    plant, reading = as_planned(*read_explained(instance, tables=tables), ignore_setup_times)
    stated = read_plan(plan, instance=plant, tables=tables)
    given = without_claims(stated)
    try:
        checked = fitness.check(plant, given)
    except InputError as error:
        raise InputError(f"{plan}: {error}") from None
    if plan.suffix == ".json" and stated.name not in (None, plant.name):
        say(f"note: {plan} is a plan for {stated.name}, but the instance is {plant.name}")
    if stated.cost is not None and abs(stated.cost - checked.cost) > 1e-6 * checked.cost:
        say(f"note: {plan} states a cost of {number(stated.cost)}, which its lots do not have")
    drawn = None if simulate is None else fitness.simulate(plant, given, runs=simulate, seed=seed)
    for warning in drawn.warnings[:MOST_WARNINGS] if drawn else ():
        say(f"warning: {warning}")
    verified = given.replace(
        name=plant.name, feasible=checked.feasible, cost=checked.cost, reading=reading
    )
    figures = PlanFigures(plant, verified, checked)
    if as_json:
        simulation = {"simulation": drawn.to_dict()} if drawn else {}
        show_json("check", checked.to_dict() | simulation)
    else:
        show_checked(figures, drawn)
    for path in out or []:
        write_plan(figures, path)
    raise Exit(0 if checked.feasible else 1)
