"""Importing reference costs from a table."""

from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...datasets import InputError, Instance, TableOptions
from ...datasets.files import PathLike
from ...datasets.model.plain_values import takes_numpy
from ...datasets.tables.cells.series import Series
from ...datasets.tables.cells.sheet import quoted, text_of
from ...datasets.tables.cells.switches import yes_or_no
from ...datasets.tables.records import read_records
from .cache import SAME_COST, Attempt, Reference, ReferenceCache, key_of


@takes_numpy
def import_references(
    table: PathLike,
    instances: Sequence[Instance],
    *,
    cache: PathLike | None = None,
    tables: TableOptions | None = None,
) -> list[Reference]:
    """Store best known costs from a table. A table with a wrong row stores nothing.

    Args:
        table: A CSV, TSV or XLSX file with the columns `instance` and `cost`, and optionally
            `lower_bound`, `status` and `setup_times`. A row whose `setup_times` is `no` belongs to
            the instance with its setup times set to zero.
        instances: The instances to store costs for. Rows that name none of them are skipped.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        tables: What the table leaves open, such as the decimal mark.

    Returns:
        For each stored row, the best of that row and what the cache already knew.

    Raises:
        InputError: The table is wrong or names none of the instances, a cost is below a proven
            bound, two instances share a name, or the cache cannot be written.
    """
    by_name: dict[str, Instance] = {}
    for instance in instances:
        if by_name.setdefault(text_of(instance.name), instance).fingerprint != instance.fingerprint:
            raise InputError(f"two instances are named {instance.name!r}; import them separately")
    columns, numbers = read_records(
        Path(table),
        tables or TableOptions(),
        required=("instance", "cost"),
        optional=("lower_bound", "status", "setup_times"),
        numeric=("cost", "lower_bound"),
        keys=by_name,
    )
    store = ReferenceCache(cache)
    attempt, found = Attempt(method="import", settings={"table": Path(table).name}), []
    for at, name in enumerate(columns["instance"].cells):
        cost, bound = float(numbers["cost"][at]), float(np.nan_to_num(numbers["lower_bound"][at]))
        if np.isnan(cost):
            raise columns["cost"].error(at, "is empty; fill it in, or remove the row")
        if bound > cost * (1 + SAME_COST):
            raise columns["lower_bound"].error(at, f"{bound:g} is above the cost {cost:g}")
        instance = by_name[text_of(name)]
        if not _has_setup_times(columns["setup_times"], at):
            instance = instance.without_setup_times()
        reference = Reference(
            key=key_of(instance),
            name=instance.name,
            status=_status(columns["status"], at),
            cost=cost,
            lower_bound=min(bound, cost),
            attempts=[attempt],
        )
        if (known := store.get(instance)) and known.refutes(reference):
            raise columns["cost"].error(
                at, f"{cost:g} is below {known.lower_bound:g}, which no plan for it can beat"
            )
        found.append((instance, reference))
    if not found:
        raise InputError(f"{table}: no row names any of the {len(instances)} instances given")
    return [store.put(instance, reference) for instance, reference in found]


def _has_setup_times(column: Series, at: int) -> bool:
    cell = column.cells[at]
    if (answer := cell == "" or yes_or_no(cell)) is None:
        raise column.error(at, f"should be yes or no, got {quoted(cell)}")
    return answer


def _status(column: Series, at: int) -> str:
    status = text_of(column.cells[at]).lower() or "time-limit"
    if status not in ("optimal", "time-limit"):
        raise column.error(at, f"should be optimal or time-limit, got {status!r}")
    return status
