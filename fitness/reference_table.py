"""Importing reference costs from a CSV table."""

import csv
import io
import math
from collections.abc import Iterator, Sequence
from pathlib import Path

from ..datasets import InputError, Instance
from ..datasets.files import PathLike, read_text
from .reference import SAME_COST, Attempt, Reference, ReferenceCache, key_of

_YES_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def import_references(
    table: PathLike, instances: Sequence[Instance], *, cache: PathLike | None = None
) -> list[Reference]:
    """Store the rows that name one of `instances`. A table with a wrong row stores nothing.

    Columns: `instance` and `cost`, and optionally `lower_bound`, `status` and `setup_times`.
    A row whose `setup_times` is `no` belongs to the instance with its setup times set to zero.
    """
    by_name: dict[str, Instance] = {}
    for instance in instances:
        if by_name.setdefault(instance.name, instance).fingerprint != instance.fingerprint:
            raise InputError(f"two instances are named {instance.name!r}; import them separately")
    attempt = Attempt(method="import", settings={"table": Path(table).name})
    found = [
        _read_row(row, place, by_name[row["instance"]], attempt)
        for place, row in _rows(table)
        if row["instance"] in by_name
    ]
    if not found:
        raise InputError(f"{table}: no row names any of the {len(instances)} instances given")
    store = ReferenceCache(cache)
    return [store.put(instance, reference) for instance, reference in found]


def _rows(table: PathLike) -> Iterator[tuple[str, dict[str, str]]]:
    text = read_text(table)
    separator = max(",;\t", key=text.lstrip().partition("\n")[0].count)
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)
    rows = ([cell.strip() for cell in row] for row in reader if "".join(row).strip())
    header = [name.lower().replace(" ", "_").replace("-", "_") for name in next(rows, [])]
    known = ("instance", "cost", "lower_bound", "status", "setup_times")
    place = f"{table}, line {reader.line_num}"
    for name in known:
        if header.count(name) > 1 or (name in known[:2] and name not in header):
            raise InputError(
                f"{place}: needs one column named {name!r}, found {header.count(name)}"
            )
    if unknown := [name for name in header if name and name not in known]:
        raise InputError(f"{place}: unknown column {unknown[0]!r}; choose from {', '.join(known)}")
    for row in rows:
        place = f"{table}, line {reader.line_num}"
        if len(row) != len(header):
            raise InputError(f"{place}: has {len(row)} cells, but the header has {len(header)}")
        yield place, dict(zip(header, row, strict=True))


def _read_row(
    row: dict[str, str], place: str, instance: Instance, attempt: Attempt
) -> tuple[Instance, Reference]:
    setup_times = (row.get("setup_times") or "yes").lower()
    if setup_times not in _YES_NO:
        raise InputError(f"{place}, setup_times: should be yes or no, got {setup_times!r}")
    if not _YES_NO[setup_times]:
        instance = instance.without_setup_times()
    status = (row.get("status") or "time-limit").lower()
    if status not in ("optimal", "time-limit"):
        raise InputError(f"{place}, status: should be optimal or time-limit, got {status!r}")
    cost = _number(row["cost"], f"{place}, cost")
    bound = _number(row.get("lower_bound") or "0", f"{place}, lower_bound")
    if bound > cost * (1 + SAME_COST):
        raise InputError(f"{place}: the lower bound {bound:g} is above the cost {cost:g}")
    return instance, Reference(
        key=key_of(instance),
        name=instance.name,
        status=status,
        cost=cost,
        lower_bound=min(bound, cost),
        attempts=[attempt],
    )


def _number(text: str, place: str) -> float:
    try:
        if 0 <= float(text) < math.inf:
            return float(text)
    except ValueError:
        pass
    raise InputError(f"{place}: should be a number such as 1234.5, not negative, got {text!r}")
