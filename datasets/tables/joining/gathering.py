"""From a plant's files to one series for each field."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from ...errors import InputError
from ...limits import MOST_PERIODS
from ..cells.glossary import Context, Glossary
from ..cells.notes import Doubt, Notes, some
from ..cells.options import TableOptions
from ..cells.refusals import UnreadFieldError, ignore_flag, skip_flag, unmodelled
from ..cells.series import Axis, Series
from ..cells.sheet import Sheet, quoted, text_of
from ..language.labels import is_calendar_label
from ..language.roles import is_aside
from ..language.vocabulary import MAY_BE_IDLE, REQUIRED, ROW_FIELDS, UNMODELLED
from ..language.words import squashed, wording_of
from ..screening.captions import refuse_by_captions
from ..screening.leftovers import has_amounts, leave_sheet
from ..shapes.blocks import blocks_of
from ..shapes.headers import find_table
from ..shapes.sheet_series import read_series
from .ambiguities import settled
from .rivals import Offer, best_offers
from .sheet_roles import NamedSheet, named_sheets, names_field, refuse_unread_plans, top_cells


class Gathered(NamedTuple):
    fields: dict[str, Series]
    #: Single values from outside the tables, for the cells that those leave empty.
    settings: dict[str, Series]
    #: The table that says which items there are.
    items: Axis | None
    #: Each column that says how much a pack holds.
    pack_sizes: list[Series]
    #: The unit in which each item is counted.
    base_units: Series | None


def gather(files: Sequence[Path], options: TableOptions, notes: Notes) -> Gathered:
    sheets, glossary = named_sheets(files, options, notes), Glossary(options)
    has_demand = any(named.role == "demand" for named in sheets)
    for named in (named for named in sheets if named.role == "capacity"):
        glossary.periods |= {
            squashed(text_of(cell)) for row in named.sheet.rows[:MOST_PERIODS] for cell in row
        }
    offers: list[Offer] = []
    items: Axis | None = None
    failures: dict[Sheet, InputError] = {}
    for sheet, role, is_exact in sorted(_with_roles(sheets, glossary), key=_reading_order):
        context = Context(
            role, frozenset(items.names if items else ()), has_demand, glossary, Notes()
        )
        try:
            found = read_series(sheet, context)
        except InputError as error:
            if role or not has_demand or isinstance(error, UnreadFieldError):
                raise
            found, failures[sheet], context = [], error, context._replace(notes=Notes())
            leave_sheet(sheet, context)
            context.notes.doubts = [Doubt(_with_skip(error, sheet)) for _ in context.notes.doubts]
        notes.add(context.notes)
        for series in map(settled, found):
            series = _without_strangers(series, items, notes)
            is_home = role == series.field or (role == "items" and not series.periods)
            if any(cell != "" for cell in series.cells) or series.field == "demand":
                offers.append(Offer(is_home * (1 + is_exact), series))
            if not items and (role == "items" or series.field in ("setup_cost", "holding_cost")):
                items = series.items
    # A faulty sheet may be passed over, unless it is where a missing field should come from.
    given = {offer.series.field for offer in offers} | set(options.defaults)
    for sheet, failure in failures.items():
        if any(names_field(sheet, field, glossary) for field in set(REQUIRED) - given):
            raise failure
    glossary.account_for_flags(notes)
    sizes = [series for _, series in offers if series.field == "pack_size"]
    units = (series for _, series in offers if series.field == "uom" and series.items is items)
    offers = [offer for offer in offers if offer.series.field not in ROW_FIELDS]
    offers = _without_spare_rates(offers, notes)
    in_tables = best_offers([o for o in offers if o.series.items or o.series.periods], notes)
    outside = best_offers([o for o in offers if not (o.series.items or o.series.periods)], notes)
    if "demand" in in_tables:  # or else that is the first thing to mend
        refuse_unread_plans(sheets, [*in_tables.values(), *outside.values(), *sizes])
        notes.settle_doubts(given)
    refuse_by_captions(in_tables)
    return Gathered(in_tables, outside, items, sizes, next(units, None))


def _without_strangers(series: Series, items: Axis | None, notes: Notes) -> Series:
    """A list of stock may cover more than the plant. If it has every item, none is misspelt."""
    if not items or not series.items or series.periods or series.field in ("past_due", "demand"):
        return series
    own, listed = set(items.names), set(series.items.names)
    if not own < listed:
        return series
    others = [quoted(name) for name in series.items.names if name not in own]
    notes.unused.append(f"the rows of other items in {series.sheet.short_name} ({some(others, 3)})")
    return series.of_items(own)


def _without_spare_rates(offers: list[Offer], notes: Notes) -> list[Offer]:
    """A rate counts only where no time per unit is given, and then it must state its unit."""
    rates = [s for _, s in offers if s.is_rate or s.field == "production_rate"]
    if any(series.field == "unit_time" and not series.is_rate for _, series in offers):
        notes.unused += [quoted(series.name) for series in rates]
    else:
        rates = [series for series in rates if not series.is_rate]
        for series in rates:
            notes.unused.append(quoted(series.name))
            error = InputError(
                f"{series.place(0)}: {quoted(series.name)} does not say per what time; add its "
                f'unit, as in "(units/h)", or give --column "{series.name}=production_rate" if it '
                f"is per unit of capacity, or {ignore_flag(series.name)}"
            )
            notes.doubts.append(Doubt(error))
    return [offer for offer in offers if not any(offer.series is series for series in rates)]


def _reading_order(named: NamedSheet) -> tuple[bool, bool, bool]:
    return named.role != "items", named.role is None, not named.is_exact


def _with_skip(error: InputError, sheet: Sheet) -> InputError:
    return InputError(f"{error}; to plan without this table, give {skip_flag(sheet)}")


def _with_roles(sheets: list[NamedSheet], glossary: Glossary) -> Iterator[NamedSheet]:
    """One entry for each table, with a role that fits the rest of the plant."""
    has_demand = any(named.role == "demand" for named in sheets)
    for sheet, role, is_exact in sheets:
        for block, own in blocks_of(sheet, role, glossary):
            name = sheet.tab or sheet.path.stem
            # Without other demand, a backlog or the customers' purchase orders are the demand.
            may_be_demand = own == "past_due" or (
                own == "receipts"
                and wording_of(name).has("purchase")
                and not any(wording_of(text_of(c)).has("supplier") for c in top_cells(block))
            )
            if may_be_demand and not has_demand and not any(map(_has_periods, sheets)):
                own = None
            is_store = own == "initial_inventory" and wording_of(name).has("warehouse")
            if is_store and names_field(block, "capacity", glossary):
                own = own if names_field(block, "item", glossary) else "storage_limit"
            _refuse_suppliers(block, own, sheets, glossary)
            if own in UNMODELLED and own not in MAY_BE_IDLE and any(map(has_amounts, block.rows)):
                if not names_field(block, "setup_cost", glossary):
                    title = name if own == role else text_of(next(top_cells(block)))
                    raise unmodelled(sheet, title, own, skip_flag(sheet))
                own = None
            yield NamedSheet(block, own, is_exact and own == role)


def _refuse_suppliers(
    sheet: Sheet, role: str | None, sheets: list[NamedSheet], glossary: Glossary
) -> None:
    """Dated lines that name a supplier and no customer are supply, if the demand is elsewhere."""
    others = (each for each in sheets if each.sheet.short_name != sheet.short_name)
    if role not in (None, "demand") or not any(
        o.role == "demand" or _has_periods(o) for o in others
    ):
        return
    if (
        "receipts" in UNMODELLED
        and not is_aside(sheet.name)
        and (table := find_table(sheet, glossary))
    ):
        unknown = [(column, wording_of(column.header)) for column in table.unknown]
        is_lines = {"item", "period", "demand"} <= {column.field for column in table.columns}
        if is_lines and not any(wording.has("customer") for _, wording in unknown):
            for column in (c for c, wording in unknown if wording.has("supplier")):
                raise unmodelled(
                    sheet.place(table.header, column.place),
                    column.header,
                    "receipts",
                    skip_flag(sheet),
                )


def _has_periods(named: NamedSheet) -> bool:
    """Whether a sheet with no telling name could be the demand."""
    labels = sum(is_calendar_label(text_of(cell)) for cell in top_cells(named.sheet))
    return named.role in (None, "items") and labels > 1
