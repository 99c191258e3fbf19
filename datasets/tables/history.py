"""A plant's past demand from a table, cut into stretches of the plant's horizon."""

import unicodedata
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import InputError
from ..files import PathLike
from ..model.arrays import Floats
from ..model.fields import PER_PERIOD_FIELDS, PERIOD_FIELDS
from ..model.instance import Instance
from .cells.notes import Notes, counted, some
from .cells.options import TableOptions
from .cells.sheet import quoted
from .formats.sources import is_table
from .joining.gathering import gather
from .joining.placement import Placement
from .language.spelling import nearest_name


class History(NamedTuple):
    #: Stretches × items × periods. A history shorter than the horizon has fewer periods.
    demands: Floats
    #: The labels of each stretch's first and last period.
    spans: list[tuple[str, str]]


def read_history(path: PathLike, instance: Instance, options: TableOptions) -> History:
    """Items are found by name. Periods are too if the table has them all, or else by order."""
    path, notes = Path(path), Notes()
    if not is_table(path):
        raise InputError(f"{path}: a history should be a .csv, .tsv or .xlsx file", field="history")
    found = gather([path], options, notes)
    demand = found.fields.get("demand")
    if not demand or not demand.periods or not demand.items:
        raise InputError(
            f"{path}: found no demand by item and period; give a row for each item and a column "
            "for each period, or the columns item, period and demand",
            field="history",
        )
    read = {field: s for field, s in found.fields.items() if field in ("demand", "returns")}
    others = (*found.fields.values(), *found.settings.values())
    notes.unused += [quoted(series.name) for series in others if series.field not in read]
    placed = Placement(found._replace(fields=read, settings={}), path, options, notes)
    amounts, labels = placed.grid("demand"), list(placed.timeline.names)
    assert amounts is not None
    if (returns := placed.grid("returns")) is not None:
        amounts[:, : returns.shape[1]] -= np.nan_to_num(returns)
        notes.conversions.append(f"{quoted(read['returns'].name)} subtracted from the demand")
    amounts = amounts[_rows(path, instance, list(placed.items.names), notes)]
    for row, period in np.argwhere(amounts < -1e-9)[:1]:
        raise InputError(
            f"{path}: the demand of {quoted(instance.item_names[row])} in {quoted(labels[period])} "
            f"is {amounts[row, period]:g}; set returns against another period",
            field="history",
        )
    stretches = _stretches(instance, labels, notes)
    notes.tell(f"read {path}: past demand in {counted(len(labels), 'period')}")
    return History(
        np.maximum(amounts[:, stretches].swapaxes(0, 1), 0.0),
        [(labels[stretch[0]], labels[stretch[-1]]) for stretch in stretches],
    )


def first_periods(instance: Instance, count: int) -> Instance:
    """The instance as far as a short history reaches."""

    def cut(owner: object, fields: tuple[str, ...]) -> dict[str, Any]:
        values = {field: getattr(owner, field) for field in fields}
        return {field: own[:count] for field, own in values.items() if isinstance(own, tuple)}

    # It is not validated again, since an item's only backlog costs may lie in later periods.
    items = [item.model_copy(update=cut(item, PER_PERIOD_FIELDS)) for item in instance.items]
    fields = {name: getattr(instance, name) for name in Instance.model_fields}
    fields |= cut(instance, ("periods", *PERIOD_FIELDS)) | {"items": tuple(items)}
    return Instance.model_construct(**fields)


def _loosely(name: str) -> str:
    """A table's accents are always composed, and those of a JSON file may not be."""
    return unicodedata.normalize("NFC", name).casefold()


def _rows(path: Path, instance: Instance, names: list[str], notes: Notes) -> list[int]:
    """The history's row for each item of the instance."""
    exact, loose = {name: row for row, name in enumerate(names)}, dict[str, list[int]]()
    for name, row in exact.items():
        if name not in instance.item_names:
            loose.setdefault(_loosely(name), []).append(row)
    rows = []
    for name in instance.item_names:
        matches = [exact[name]] if name in exact else loose.pop(_loosely(name), [])
        if len(matches) != 1:
            raise InputError(
                f"{path}: lacks the item {quoted(name)} of {instance.name}; the nearest is "
                f"{quoted(nearest_name(name, names))}. If it had no demand, add it with 0s",
                field="history",
            )
        rows += matches
    if strangers := [quoted(names[row]) for each in loose.values() for row in each]:
        notes.unused.append(f"the rows of other items ({some(strangers, 3)})")
    return rows


def _stretches(instance: Instance, labels: list[str], notes: Notes) -> list[list[int]]:
    places = {label: at for at, label in enumerate(labels)}
    # Mere numbers say nothing of the calendar, so they never pick periods.
    if instance.periods and all(name in places and not name.isdigit() for name in instance.periods):
        stretches = [[places[name] for name in instance.periods]]
    else:
        length = min(instance.shape[1], len(labels))
        starts = range(len(labels) % length, len(labels), length)
        stretches = [list(range(start, start + length)) for start in starts]
    used = {at for stretch in stretches for at in stretch}
    if spare := [quoted(label) for at, label in enumerate(labels) if at not in used]:
        notes.unused.append(f"the periods outside a whole horizon ({some(spare, 3)})")
    return stretches
