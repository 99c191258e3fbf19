"""A cyclic instance from a table with a row for each item."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import InputError
from ..model.cyclic import CyclicInstance, CyclicItem
from .cells.glossary import Context, Glossary
from .cells.limits import require_size
from .cells.notes import Notes, counted
from .cells.numbers import Numbers
from .cells.options import TableOptions
from .cells.refusals import unread
from .cells.series import Axis, Series, listed_axis
from .cells.sheet import text_of
from .formats.sources import name_of
from .joining.sheet_roles import named_sheets
from .joining.units import in_header_unit, require_one_time_unit, require_plain_units
from .language.vocabulary import GUARDED_FIELDS, UNMODELLED
from .screening.leftovers import has_amounts, refuse_guarded
from .screening.row_choice import chosen_rows
from .shapes.headers import Column, Table, find_table
from .shapes.rows import sort_rows

_FIELDS = list(CyclicItem.model_fields)[1:]
_REQUIRED = [name for name, field in CyclicItem.model_fields.items() if field.is_required()]
#: They would change a plan, and a schedule cannot honour them.
_FOREIGN = {"yield", "service_level", "demand_sd", "capacity", *GUARDED_FIELDS} - set(_FIELDS)


def read_cyclic_tables(
    files: Sequence[Path], source: Path, options: TableOptions
) -> CyclicInstance:
    notes, glossary = Notes(), Glossary(options)
    if foreign := [field for field in options.defaults if field not in _FIELDS]:
        raise InputError(f"--default: {foreign[0]!r} is no field of a cyclic schedule")
    table = _table_of_rates(files, source, options, glossary, notes)
    context = Context(None, (), False, glossary, notes)
    table = chosen_rows(table, context) if table.rows and options.where else table
    glossary.account_for_flags(notes)
    columns, key = _columns(table, options), table.column("item")
    refuse_guarded(table, [*columns.values(), *([key] if key else [])], glossary)
    left = [c for c in table.columns if c != key and c not in columns.values()]
    for column in (c for c in left if c.field in UNMODELLED and has_amounts(table.cells(c))):
        raise unread(
            table.sheet.place(table.header, column.place), column.header, column.field or ""
        )
    notes.unused += [str(c) for c in left if table.sample(c) and c.field != "chosen"]
    rows, items = table.rows, None
    if key:
        found = sort_rows(table, key, list(columns.values()), context)
        rows = sorted([*found.items, *found.line])
        names = [text_of(cell) for cell in table.sheet.cells(rows, key.place)]
        items = listed_axis(table.sheet, "item", names, [(row, key.place) for row in rows])
    if not rows:
        raise InputError(f"{table.sheet}: has no items; add a row for each below the header")
    require_size(source, len(rows), 1)
    fields = {
        field: table.series(column, rows)._replace(
            field=field, items=items, item_of=np.arange(len(rows))
        )
        for field, column in columns.items()
    }
    require_one_time_unit(fields)
    require_plain_units(fields)
    numbers = Numbers(list(fields.values()), options.decimal, notes)
    values = {field: in_header_unit(s, numbers.read(s)).tolist() for field, s in fields.items()}
    entries = [
        {**options.defaults, **{f: v[at] for f, v in values.items() if not math.isnan(v[at])}}
        for at in range(len(rows))
    ]
    made = [_item(at, entry, fields, items) for at, entry in enumerate(entries)]
    instance = CyclicInstance.parse({"name": name_of(source), "items": made}, source)
    notes.tell(f"read {source}: {counted(len(made), 'item')}, load {instance.load:.0%}")
    return instance


def _table_of_rates(
    files: Sequence[Path], source: Path, options: TableOptions, glossary: Glossary, notes: Notes
) -> Table:
    """The table with the most fields of a cyclic instance."""
    sheets = [named.sheet for named in named_sheets(files, options, notes)]
    tables = [table for sheet in sheets if (table := find_table(sheet, glossary))]
    tables = [t.flipped(t.columns[0], glossary) if t.lists_costs(glossary) else t for t in tables]
    if not tables:
        raise InputError(f"{source}: holds no table; start from `lotsmith template --cyclic`")
    counts = [len({column.field for column in table.columns} & set(_FIELDS)) for table in tables]
    most = max(counts)
    best, *equal = [table for table, count in zip(tables, counts, strict=True) if count == most]
    if equal and most:
        raise InputError(
            f"{source}: both {best.sheet.short_name} and {equal[0].sheet.short_name} could hold "
            "the items; name one with --sheet, or give one file"
        )
    notes.unused += [t.sheet.short_name for t in tables if t is not best]
    return best


def _columns(table: Table, options: TableOptions) -> dict[str, Column]:
    table.refuse_misspelt(table.unknown, _FIELDS)
    table.refuse_overflow()
    for column in table.columns:
        if column.field in _FOREIGN and table.sample(column):
            raise table.error(
                column,
                f"a cyclic schedule cannot honour {column}, though `lotsmith solve` can; "
                f'remove it, or give --column "{column.header}=ignore"',
            )
    found = {field: table.column(field) for field in _FIELDS}
    found["demand_rate"] = found["demand_rate"] or table.column("demand")
    if missing := [f for f in _REQUIRED if not found[f] and f not in options.defaults]:
        raise InputError(
            f"{table.sheet}, row {table.header + 1}: missing column {', '.join(missing)}; add it, "
            f'or give --column "HEADER={missing[0]}" or --default {missing[0]}=N'
        )
    return {field: column for field, column in found.items() if column}


def _item(
    at: int, entry: dict[str, Any], fields: dict[str, Series], items: Axis | None
) -> CyclicItem:
    try:
        return CyclicItem(name=items.as_typed(at) if items else "", **entry)
    except InputError as error:
        if not error.field or error.field not in fields:
            raise InputError(f"--default {error}") from None
        raise fields[error.field].error(at, error.cause) from None
