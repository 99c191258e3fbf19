import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit

from .. import options
from ..text import number, say, show

MOST_VIOLATIONS_SHOWN = 20


def check(
    instance: Annotated[Path, Argument(help="An instance file.")],
    plan: Annotated[Path, Argument(help="A plan file. Only its lots are trusted.")],
    ignore_setup_times: options.IgnoreSetupTimes = False,
    as_json: options.Json = False,
) -> None:
    """Recompute a plan's feasibility and cost."""
    from ... import fitness
    from ...datasets import InputError, read, read_plan
    from ...datasets.files import stamp

    plant = read(instance).without_setup_times() if ignore_setup_times else read(instance)
    given = read_plan(plan, name=plant.name)
    try:
        checked = fitness.check(plant, given)
    except InputError as error:
        raise InputError(f"{plan}: {error}") from None
    if given.cost is not None and abs(given.cost - checked.cost) > 1e-6 * checked.cost:
        say(f"note: {plan} states a cost of {number(given.cost)}, which its lots do not have")
    if as_json:
        print(json.dumps(stamp("check", checked.to_dict())))
    else:
        show(
            f"{plant.name}: {'feasible' if checked.feasible else 'not feasible'}, "
            f"cost {number(checked.cost)} (setups {number(checked.setup_cost)}, "
            f"holding {number(checked.holding_cost)}, "
            f"production {number(checked.production_cost)})",
            *(f"  {violation}" for violation in checked.violations[:MOST_VIOLATIONS_SHOWN]),
        )
        if (more := len(checked.violations) - MOST_VIOLATIONS_SHOWN) > 0:
            show(f"  and {more} more, which --json lists")
    raise Exit(0 if checked.feasible else 1)
