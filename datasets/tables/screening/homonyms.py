"""Headers that mean one thing over numbers and another over text, or in another table."""

from ..cells.numbers import is_number
from ..cells.sheet import ERROR_VALUES, Cell, text_of
from ..language.labels import is_calendar_label
from ..language.meanings import Meaning
from ..language.traits import is_trait
from ..language.words import in_brackets, squashed, wording_of

_REGIONS = (
    "AL AK AZ AR CA CO CT DE FL GA HI ID IL IN IA KS KY LA ME MD MA MI MN MS MO MT NE NV NH NJ NM "
    "NY NC ND OH OK OR PA RI SC SD TN TX UT VT VA WA WV WI WY DC NSW VIC QLD"
)
_UNITS = {"piece", "unit", "box", "pack", "pallet", "measure", "item", "container"}


def by_cells(
    header: str, meaning: Meaning | None, sample: list[Cell], fields: list[str | None]
) -> Meaning | None:
    """A column's meaning, given some of its cells and the fields of its whole table."""
    wording = wording_of(header)
    if not meaning and "period" in fields and _is_status(header):
        return Meaning("status", 1)
    is_limit = wording.senses - {"unit", "filler"} == {"maximum", "production"}
    if is_limit and not meaning and "period" in fields and {"item", "capacity"}.isdisjoint(fields):
        return Meaning("capacity", 1)  # for a single item the two are one
    if not meaning:
        is_free = "uom" not in fields and not wording.has("descriptive pack item")
        return Meaning("uom", 1) if is_free and _name_units(sample) else None
    if meaning.rank < 0 or not sample:
        return meaning
    if any(is_number(cell) or cell in ERROR_VALUES for cell in sample):
        return _over_numbers(header, meaning, sample, fields)
    is_dated = all(is_calendar_label(text_of(cell)) for cell in sample)
    if meaning.field == "demand" and "period" not in fields and is_dated:  # "Forecast for"
        return Meaning("period", 2)
    is_amount = meaning.field in ("demand", "initial_inventory")
    if is_amount and (wording.has("unit") or _name_units(sample)):  # "Sales unit"
        return Meaning("uom", 1)
    if meaning.field == "status" and squashed(header) == "state" and _name_regions(sample):
        return Meaning("note", 1)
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
    is_by_item = "item" in fields and "period" not in fields and len(set(sample)) > 1
    if field == "capacity" and is_by_item and wording.senses == {"available"}:
        return Meaning("initial_inventory", 1)
    if field == "capacity" and is_by_item and squashed(in_brackets(header)) in ("ml", "cl", "oz"):
        return Meaning("ignore", 1)  # that of a bottle
    if field == "storage_limit" and "item" in fields and "period" not in fields:
        return Meaning("max_stock", 0) if len(set(sample)) > 1 else meaning
    return None if _is_vague_period(header, meaning) and not _has_dates(sample) else meaning


def _is_status(header: str) -> bool:
    """Such as "Overall status". That of a payment or of a customer says nothing of the line."""
    wording = wording_of(header)
    return wording.has("status") and not wording.has("date entry") and not is_trait(header)


def _is_vague_period(header: str, meaning: Meaning) -> bool:
    """ "Confirmed" or "Delivery" may as well head a quantity or a number."""
    wording = wording_of(header)
    is_vague = wording.has("promised due delivery") and not wording.has("date span")
    return meaning.field == "period" and is_vague and squashed(header) != "due"


def _has_dates(sample: list[Cell]) -> bool:
    return any(is_calendar_label(text_of(cell)) for cell in sample)


def _name_units(sample: list[Cell]) -> bool:
    senses = {wording_of(text_of(cell)).senses for cell in set(sample)}
    # Beside "each", a word that is not known is a pack.
    has_pieces = not senses.isdisjoint([frozenset({"piece"}), frozenset({"unit"})])
    is_short = len(set(sample)) < 5 and all(text_of(cell).isalpha() for cell in sample)
    return len(senses) > 1 and all(
        each <= _UNITS if each else has_pieces and is_short for each in senses
    )


def _name_regions(sample: list[Cell]) -> bool:
    """Whether the cells are the states of an address."""
    return all(text_of(cell) in _REGIONS.split() for cell in sample)
