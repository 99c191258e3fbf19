from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from ... import options
from ...table_flags import with_table_flags
from ...text import number, show, show_json, table

if TYPE_CHECKING:
    from ....datasets import Instance, TableOptions

METHOD_NAMES = "evolved, priced, reorder-point, static-dynamic, replan, static, exact"


@with_table_flags()
def decide(
    instance: Annotated[Path, Argument(help="An instance file, or a folder of a plant's tables.")],
    method: Annotated[str, Option(help=f"{METHOD_NAMES}.")] = "evolved",
    rule: Annotated[str | None, Option(help="A policy rule's file or run folder.")] = None,
    period: Annotated[
        str | None,
        Option(help="The period's label, or its number counted from 1.  [default: the first]"),
    ] = None,
    stock: Annotated[
        list[str] | None,
        Option(
            metavar="ITEM=N|N,N,...",
            help="The stock now, where backlog is negative: of one item, repeatable, or of all "
            "items in their order.  [default: the opening stock]",
        ),
    ] = None,
    ignore_setup_times: options.IgnoreSetupTimes = False,
    as_json: options.Json = False,
    *,
    tables: "TableOptions",
) -> None:
    """Say what to make now, from the stock. The decision has been checked against capacity."""
    import numpy as np

    from ....datasets.storage import read_explained
    from ....fitness.policies.decisions import checked_lots
    from ....heuristics import policy
    from ...inputs import as_planned

    plant, reading = as_planned(*read_explained(instance, tables=tables), ignore_setup_times)
    now = _period_of(plant, period)
    stocks = _stock_of(plant, stock or [], now)
    lots = checked_lots(plant, policy(plant, method, rule=rule), now, np.array([stocks]))[0]
    arrays, label = plant.arrays, plant.period_names[now]
    loads = lots * arrays.unit_time + (lots > 0) * arrays.setup_time
    load, capacity = float(loads.sum()), float(arrays.capacity[now])
    if as_json:
        fields = {"name": plant.name, "method": method, "period": label, "items": plant.item_names}
        amounts = {"stock": stocks, "lots": lots.tolist()}
        totals = {"load": load, "capacity": capacity, "reading": reading.model_dump(mode="json")}
        show_json("decision", {**fields, **amounts, **totals})
        return
    columns = zip(plant.item_names, stocks, arrays.demand[:, now], lots, loads, strict=True)
    rows = [[name, *map(number, figures)] for name, *figures in columns]
    is_over = load > capacity * (1 + 1e-9)
    overtime = f" That needs {number(load - capacity)} of overtime." if is_over else ""
    show(
        f"{plant.name}, period {label}, by the policy {method}:",
        *table([["item", "stock", "forecast", "make", "load"], *rows]),
        f"The load is {number(load)} of a capacity of {number(capacity)}.{overtime}",
    )


def _period_of(plant: "Instance", period: str | None) -> int:
    """A label goes before a number, because labels may be week numbers."""
    from ....datasets import InputError

    names = plant.period_names
    if period is None or period in names:
        return 0 if period is None else names.index(period)
    numbers = [] if any(map(str.isdigit, names)) else [str(at + 1) for at in range(len(names))]
    if period in numbers:
        return numbers.index(period)
    by_number = f", or a number from 1 to {len(names)}" if numbers else ""
    raise InputError(
        f"--period: should be a period of {plant.name}, from {names[0]!r} to {names[-1]!r}"
        f"{by_number}, got {period!r}",
        field="period",
    )


def _stock_of(plant: "Instance", texts: list[str], period: int) -> list[float]:
    from ....datasets.errors import InputError, suggest

    def wrong(cause: str) -> InputError:
        return InputError(f"--stock: {cause}", field="stock")

    names = plant.item_names
    if texts and not any("=" in text for text in texts):
        values = ",".join(texts).split(",")
        if len(values) != len(names):
            raise wrong(
                f"should hold one number for each of the {len(names)} items of {plant.name}, "
                f"got {len(values)}; or name an item, as in --stock '{names[0]}=120'"
            )
        texts = [f"{name}={value}" for name, value in zip(names, values, strict=True)]
    given: dict[str, float] = {}
    for name, sign, value in (text.rpartition("=") for text in texts):
        name = name if name in names else name.strip()
        if not sign:
            raise wrong(f"name the item of {value!r} too, as in '{names[0]}=120'")
        if name not in names:
            raise wrong(f"{plant.name} has no item {name!r}; {suggest(name, names)}")
        if name in given:
            raise wrong(f"the item {name!r} is given twice")
        try:
            given[name] = float(value)
        except ValueError:
            given[name] = float("nan")
        if not abs(given[name]) <= 1e30:
            raise wrong(f"item {name!r}: should be a number such as 120 or -7.5, got {value!r}")
    if period and (missing := [name for name in names if name not in given]):
        raise wrong(
            f"after the first period the opening stock no longer holds; give the stock of every "
            f"item, such as {missing[0]!r}"
        )
    opening = plant.arrays.initial_inventory.tolist()
    return [given.get(name, own) for name, own in zip(names, opening, strict=True)]
