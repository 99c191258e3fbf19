import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from .. import options
from ..text import number, say, show, table

MOST_VIOLATIONS_SHOWN = 20


def check(
    instance: Annotated[Path, Argument(help="An instance file.")],
    plan: Annotated[Path, Argument(help="A plan file. Only its lots are trusted.")],
    simulate: Annotated[
        int | None, Option(metavar="N", help="Also draw demand and yield N times.")
    ] = None,
    seed: options.Seed = 0,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    as_json: options.Json = False,
) -> None:
    """Recompute a plan's feasibility, cost and service."""
    from ... import fitness
    from ...datasets import InputError, read, read_plan
    from ...datasets.files import stamp
    from ..tables import service_rows

    plant = read(instance).without_setup_times() if ignore_setup_times else read(instance)
    given = read_plan(plan, name=plant.name)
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
    raise Exit(0 if checked.feasible else 1)
