"""Which columns of a wide table are periods, and which are totals or notes."""

from collections import Counter

from ...model.fields import PER_PERIOD_FIELDS
from ..cells.glossary import Context
from ..cells.notes import some
from ..cells.numbers import is_number, readings
from ..cells.refusals import ignore_flag
from ..cells.sheet import ERROR_VALUES
from ..language.labels import is_calendar_label, label_readings, stem_of
from ..language.meanings import is_summary
from ..language.vocabulary import LINE_ROLES, VALUE_FIELDS
from ..language.words import in_brackets, squashed, without_brackets, wording_of
from .headers import Column, Table
from .rows import row_name


def period_columns(table: Table, item: Column | None, context: Context) -> list[Column]:
    if context.role == "items" and context.has_demand:
        return []
    unnamed = [c for c in table.unknown if c.header and not is_summary(c.header)]
    unnamed = [c for c in unnamed if is_calendar_label(c.header) or not _describes(c.header)]
    # The first column holds the names, unless the table is one row of capacities.
    has_names = not item and not (context.role in LINE_ROLES and len(table.rows) == 1)
    numeric = [
        column
        for column in unnamed
        if not (has_names and column == table.columns[0] and not label_readings(column.header))
        and (table.has_numbers(column) or not table.sample(column))
    ]
    chosen = _labelled(unnamed, {stem_of(column.header) for column in numeric})
    if len(chosen) < 2 and len(numeric) > 1 and not table.column("period"):
        chosen = _freely_named(table, numeric, context) or chosen
    if chosen:
        _refuse_strays(table, chosen, context)
    return chosen


def _labelled(columns: list[Column], numeric_stems: set[str]) -> list[Column]:
    """Those in the calendar, or else the longest numbered run."""
    dated = [column for column in columns if is_calendar_label(column.header)]
    # An export may give each period twice, in units and in money.
    dated = [c for c in dated if not wording_of(c.header).has("currency money")] or dated
    if dated:  # where quarters among months are subtotals
        return [column for column in dated if stem_of(column.header) != "q"] or dated
    stems = {c: stem_of(c.header) for c in columns if label_readings(c.header)}
    counts = Counter(stem for stem in stems.values() if stem in numeric_stems)
    return [
        column for stem, _ in counts.most_common(1) for column in stems if stems[column] == stem
    ]


def _with_capacity(table: Table, columns: list[Column], context: Context) -> list[Column] | None:
    for row in table.rows:
        if context.glossary.field(row_name(table, row, table.columns[0])) == "capacity":
            return [column for column in columns if is_number(table.sheet.cell(row, column.place))]
    return None


def _freely_named(table: Table, numeric: list[Column], context: Context) -> list[Column]:
    """Periods with names of their own, such as seasons, in a table that must have periods."""
    if context.has_demand and context.role not in (*PER_PERIOD_FIELDS, *LINE_ROLES):
        return []
    table.refuse_misspelt(numeric, VALUE_FIELDS)
    if marked := _with_capacity(table, numeric, context):
        return marked
    listed = [column for column in numeric if squashed(column.header) in context.glossary.periods]
    if len(listed) > 1:
        return [c for c in numeric if listed[0].place <= c.place <= listed[-1].place]
    seasons = [column for column in numeric if wording_of(column.header).has("season")]
    if len(seasons) > 3 or (len(seasons) == 3 and seasons[-1] == numeric[-1]):
        return [c for c in numeric if seasons[0].place <= c.place <= seasons[-1].place]
    # Periods stand side by side, so a known column between two others parts them.
    others = [c.place for c in table.columns if c.meaning and c.place < numeric[-1].place]
    numeric = [column for column in numeric if column.place > max(others, default=-1)]
    _refuse_unlike(table, numeric, seasons)
    names = some(map(str, numeric), 6)
    context.notes.remarks.append(f"the columns {names} taken as the periods")
    return numeric


def _describes(header: str) -> bool:
    """Whether a header names a figure of the item, and so no period."""
    wording = wording_of(without_brackets(header))
    figures = (
        "descriptive price money cost stock capacity lot rate scrap size setup time code blocked"
    )
    is_measured = wording_of(in_brackets(header)).has("currency percent clock per")
    return (
        wording.has(figures) or is_measured or (wording.has("past") and not label_readings(header))
    )


def _refuse_unlike(table: Table, numeric: list[Column], seasons: list[Column]) -> None:
    """Where only their place makes columns periods, one that differs from the rest may be none."""

    def looks(column: Column) -> tuple[bool, str, bool]:
        values = (value for cell in table.sample(column) for value in readings(cell).values())
        is_season = len(seasons) > 1 and column in seasons
        return is_season, in_brackets(column.header), all(value % 1 == 0 for value in values)

    usual = Counter(map(looks, numeric)).most_common(1)[0][0]
    for column in (numeric[0], numeric[-1]):
        if looks(column) != usual and len(numeric) > 2:
            raise table.error(
                column,
                f"{column} is not like the columns beside it, so it may be no period; number the "
                f"periods, or give {ignore_flag(column.header)}",
            )


def _refuse_strays(table: Table, chosen: list[Column], context: Context) -> None:
    """A period whose label is mistyped must not drop out of the plan."""
    first, last, taken = chosen[0].place, chosen[-1].place, set(chosen)
    others = [
        column
        for column in table.unknown
        if column not in taken
        and not (is_summary(column.header) or stem_of(column.header) == "q")
        and not (column.header.isdigit() and len(column.header) == 4)
    ]
    others = [c for c in others if not wording_of(c.header).has("currency money")]
    beside = [c for c in others if c.place in (first - 1, last + 1) and c.header]
    with_capacity = _with_capacity(table, beside, context) if beside else None
    for column in others:
        is_inside = first < column.place < last and table.has_numbers(column)
        if is_inside or column.header in ERROR_VALUES or column in (with_capacity or ()):
            raise table.error(
                column,
                f"{column} stands among the periods but is not like them; "
                f'rename it, or give --column "{column.header}=ignore"',
            )
