"""Headers that mean one thing over numbers and another over text, or in another table."""

from ..cells.numbers import is_number
from ..cells.sheet import ERROR_VALUES, Cell, text_of
from ..language.labels import is_calendar_label
from ..language.meanings import Meaning
from ..language.words import in_brackets, squashed, wording_of

_UNITS = {"piece", "unit", "box", "pack", "pallet", "measure"}


def by_cells(
    header: str, meaning: Meaning | None, sample: list[Cell], fields: list[str | None]
) -> Meaning | None:
    """A column's meaning, given some of its cells and the fields of its whole table."""
    wording = wording_of(header)
    if not meaning:
        is_free = "uom" not in fields and not wording.has("descriptive pack item")
        return Meaning("uom", 1) if is_free and _name_units(sample) else None
    if meaning.rank < 0 or not sample:
        return meaning
    if any(is_number(cell) or cell in ERROR_VALUES for cell in sample):
        return _over_numbers(header, meaning, sample, fields)
    if meaning.field in ("demand", "initial_inventory") and wording.has("unit"):  # "Sales unit"
        return Meaning("uom", 1)
    if meaning.field == "returns" or (meaning.field == "shelf_life" and _has_dates(sample)):
        return None
    return None if _is_vague_period(header, meaning) and not _has_dates(sample) else meaning


def _over_numbers(
    header: str, meaning: Meaning, sample: list[Cell], fields: list[str | None]
) -> Meaning | None:
    wording, field = wording_of(header), meaning.field
    if field == "uom" and all(map(is_number, sample)):
        return Meaning("demand", 2) if wording.has("unit") else None
    if field == "item" and in_brackets(header) and fields.count("item") > 1:  # "Product (A)"
        return meaning if wording.has("code") else None
    if field == "pack_size" and wording.has("quantity") and not wording.has("per"):  # "Case qty"
        return Meaning("demand", 1) if "period" in fields and "demand" not in fields else meaning
    if field == "storage_limit" and "item" in fields and "period" not in fields:
        return Meaning("max_stock", 0) if len(set(sample)) > 1 else meaning
    return None if _is_vague_period(header, meaning) and not _has_dates(sample) else meaning


def _is_vague_period(header: str, meaning: Meaning) -> bool:
    """ "Confirmed" or "Delivery" may as well head a quantity or a number."""
    wording = wording_of(header)
    is_vague = wording.has("promised due delivery") and not wording.has("date span")
    return meaning.field == "period" and is_vague and squashed(header) != "due"


def _has_dates(sample: list[Cell]) -> bool:
    return any(is_calendar_label(text_of(cell)) for cell in sample)


def _name_units(sample: list[Cell]) -> bool:
    senses = {wording_of(text_of(cell)).senses for cell in set(sample)}
    return len(senses) > 1 and all(each and each <= _UNITS for each in senses)
