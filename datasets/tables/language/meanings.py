"""What a header means, by the words of `vocabulary`."""

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from .labels import label_readings
from .vocabulary import (
    FITS,
    FITS_OTHERS,
    LONE_TELLTALES,
    PHRASES,
    RESEMBLANCES,
    STRICT_FIELDS,
    SYNONYMS,
    TELLTALES,
    TIME_WORDS,
)
from .words import Wording, in_brackets, squashed, without_brackets, wording_of, words_of

AMOUNT_WORDS = frozenset(
    re.split(" ", "unit units piece pieces pc pcs stk stuck case cases kg t l")
)
_UNIT_WORDS = AMOUNT_WORDS.union(
    TIME_WORDS,
    re.split(" ", "per pro je in a and each period setup changeover lot"),
    re.split(" ", "eur euro usd gbp chf pct percent"),
)
_CLOCK = "|".join(w for w, unit in TIME_WORDS.items() if unit in ("second", "minute", "hour"))
_SIGNS = re.compile("[€$£¥₹%]")
_SETUP = "set ?up|change ?over"
#: Headers in which only the unit says that they hold a time.
_TIMED = {
    "unit_time": f"({_CLOCK}) per ({'|'.join(sorted(AMOUNT_WORDS))})",
    "setup_time": f"({_SETUP})( in)? (?!std)({_CLOCK})|({_CLOCK}) per ({_SETUP})",
}
_SETUP_DEVIATION = "(setup|changeover)(time)?(sd|stdev|stddev|sigma|variance|(standard)?deviation)"
#: Without its spaces, "changeover time" holds the word too.
_OVERTIME = "(?<!change)(?<!carry)overtime"
_SUMMARY = re.compile(
    r"\b((sub|grand)?tota(l|ls|le|les|ux)|sum|suma|somme|(zwischen|gesamt)?summe|gesamt|insgesamt"
    r"|(gesamt)?ergebnis|average|avg|mean|mittelwert|durchschnitt|promedio|moyenne|итого)\b"
)
_BEFORE = re.compile(r"\s*((due )?before |<|≤|vor |avant |antes de )\s*\w*\s*\d", re.IGNORECASE)
#: The rank of a date on which a line was entered.
_PLACED = 4
_HINTS = {
    "overtime_cost": f"({_OVERTIME}|ue?berstunde).*(cost|kost|rate|price|premium|pay)"
    f"|cost.*{_OVERTIME}",
    "overtime_limit": f"{_OVERTIME}|ue?berstunde",
    "carry_over": "carryover",
    "max_lot": "max(imum)?(lot|batch)|(lot|batch)(size)?(max|limit)",
    "setup_time_cv": f"(setup|changeover)time(cv|varia)|{_SETUP_DEVIATION}",
}


class Meaning(NamedTuple):
    field: str
    #: Of two headers for one field, the lower rank is read. -1 is the user's own choice.
    rank: int


def is_percentage(header: str) -> bool:
    return "%" in header or not {"pct", "percent"}.isdisjoint(words_of(header))


def is_setup_deviation(header: str) -> bool:
    return bool(re.search(_SETUP_DEVIATION, "".join(words_of(header[:200]))))


SYNONYM_MEANINGS = {
    squashed(header) + plural: Meaning(field, rank)
    for plural in ("s", "")
    for field, ranks in SYNONYMS.items()
    for rank, headers in enumerate(ranks.split("|"))
    for header in headers.split(",")
}


@lru_cache(maxsize=4096)
def meaning_of(header: str) -> Meaning | None:
    """The field that a header names, whatever unit follows it."""
    if len(header) > 200:
        return None
    meaning = _listed_meaning(header)
    if meaning and meaning.field == "demand_sd" and is_percentage(header):
        return meaning._replace(field="demand_cv")
    return meaning


def _listed_meaning(header: str) -> Meaning | None:
    whole = SYNONYM_MEANINGS.get(squashed(header))
    if whole and wording_of(" ".join(_SIGNS.findall(header))).senses <= _fitting(whole.field):
        return whole
    spaced = " ".join(words_of(header.replace("/", " per ")))
    for field, pattern in _TIMED.items():
        if re.fullmatch(pattern, spaced) and not re.search("[€$£¥₹]", header):
            return Meaning(field, 0)
    wording = wording_of(header)
    named, rest = _synonym_in(header)
    fits = named and rest.senses <= _fitting(named.field)
    if _is_owed(header, wording):
        return Meaning("past_due", 0)
    if named and (named.field == "initial_inventory" and _is_unlikely(named.field, wording)):
        return None
    # "Forecast month" is a period, and "Forecast per month" is not.
    is_span = wording_of(without_brackets(header)).senses in ({"demand", "span"}, {"sales", "span"})
    if (
        named
        and named.field in ("demand", "uom", "capacity", "yield")
        and (ratio := _ratio(wording))
    ):
        return ratio
    if named and named.field == "capacity" and wording.has("shift"):
        # The hours of one shift are no capacity, and a count of shifts gives way to hours.
        return None if wording.has("per") and named.rank else named._replace(rank=1)
    if fits and not rest.unknown and not is_span:
        return named
    if found := telltale(wording) or _ratio(wording) or _phrase(wording):
        return found
    return named if named and fits and named.field not in STRICT_FIELDS else None


def _is_owed(header: str, wording: Wording) -> bool:
    """Such as "Due before W9" or "Open from last month"."""
    if _BEFORE.match(header):
        return True
    is_dated = wording.has("past") or any(map(label_readings, wording.unknown))
    owed = {"open", "late", "shortage"}
    is_plain = wording.senses <= {*owed, "order", "demand", "quantity", "filler", "past", "span"}
    return is_plain and is_dated and bool(wording.senses & owed) and "from" in words_of(header)


def _is_carried_in(wording: Wording) -> bool:
    """What last week left undone or left over is no history: the plan starts with it."""
    words = {word for word, _ in wording.words}
    is_recent = wording.has("span") and not words.isdisjoint(("last", "previous", "prev", "prior"))
    is_left = wording.has("shortage late open balance stock") or (
        "from" in words and wording.senses <= {"past", "span", "filler", "quantity", "unit"}
    )
    return is_recent and is_left and not wording.has("average year percent cost price money")


def _synonym_in(header: str) -> tuple[Meaning | None, Wording]:
    """The synonym that a header starts with, and its unit and brackets."""
    words, rest = words_of(without_brackets(header)), in_brackets(header)
    signs = " ".join(_SIGNS.findall(header))
    while words:
        found = SYNONYM_MEANINGS.get("".join(words))
        # "Product A" is an item, and no column of items.
        if found and not (found.field == "item" and rest != in_brackets(header)):
            return found, wording_of(re.sub(r"\b\d+\b", " ", f"{rest} {signs}"))
        if words[-1] not in _UNIT_WORDS:
            break
        unit = words.pop()
        rest = f"{'unit' if unit in ('setup', 'changeover', 'lot') else unit} {rest}"
    return None, wording_of("")


def _fitting(field: str) -> set[str]:
    return {"filler", *FITS.get(field, FITS_OTHERS).split()}


def _matches(phrases: Mapping[str, str], wording: Wording) -> Iterator[tuple[Meaning, set[str]]]:
    """Each phrase that a text has all senses of, with the senses that are left over."""
    for field, ranks in phrases.items() if wording.senses else ():
        for rank, listed in enumerate(ranks.split("|")):
            for needed in map(str.split, listed.split(",")):
                if needed and wording.senses.issuperset(needed):
                    yield Meaning(field, rank), set(wording.senses.difference(needed))


def telltale(wording: Wording) -> Meaning | None:
    if wording.has("past descriptive overtime"):
        return None
    for meaning, _ in _matches(TELLTALES, wording):
        is_other = wording.has("cost price money code date type status customer")
        if meaning.field == "lost_sale_cost" or not is_other:
            return meaning
    for meaning, others in _matches(LONE_TELLTALES, wording):
        if not wording.unknown and others <= _fitting("pack_size") | {"production", "money"}:
            return meaning
    return None


def _ratio(wording: Wording) -> Meaning | None:
    """A header that is known by its unit alone, such as "Pieces per hour"."""
    senses = [sense for _, sense in wording.words]
    if "per" not in senses:
        return None
    above, below = set(senses[: senses.index("per")]), set(senses[senses.index("per") + 1 :])
    amounts = {"unit", "piece", "box", "pack", "pallet", "measure", "container", "quantity", "item"}
    # An unknown word may be the product, as in "Stools per hour", or say which speed it is.
    is_product = wording.unknown == (wording.words[0][0],) and wording.unknown[0].endswith("s")
    if is_product and senses[1] == "per":
        above.add("piece")
    is_known = not wording.unknown or wording.has("rate") or above == {None, "piece"}
    if wording.senses <= _fitting("production_rate") and is_known:
        spans = {"clock"} if "capacity" in above else {"clock", "shift"}
        if above & {*amounts, "production"} and below & spans and "clock" not in above:
            return Meaning("production_rate", 0)
        if above & {"clock", "time"} and below & amounts:
            return Meaning("unit_time", 0)
    is_packed = below <= {"box", "pack", "pallet", "unit", "uom", "sales", "order", "filler", None}
    if not above and below and below <= {"box", "pack", "pallet"}:  # "Per tray"
        return Meaning("pack_size", 0)
    if is_packed and below and above & amounts and above <= {*amounts, "filler", "code"}:
        return Meaning("pack_size", 0)
    return None


def _phrase(wording: Wording) -> Meaning | None:
    if any(not word.isdigit() for word in wording.unknown):
        return None
    for meaning, others in _matches(PHRASES, wording):
        fitting = _fitting(meaning.field)
        if meaning.field == "period":
            fitting |= {"order", "entry", "sales", "line"} if meaning.rank != 1 else set()
            # "Order week" is when it was placed, and "Weekly demand" is no period at all.
            is_placed = others & {"order", "entry"} and meaning.rank < _PLACED
            is_due = meaning.rank == 0 and "entry" not in others
            is_adjective = any(word.endswith(("ly", "days", "weeks")) for word, _ in wording.words)
            if (is_placed and not is_due) or is_adjective:
                continue
        # With a number it is a label, such as "Week 3", or one of several, such as "Forecast 2".
        is_numbered = wording.unknown and meaning.field not in ("initial_inventory", "capacity")
        if others <= fitting and not is_numbered and not _is_unlikely(meaning.field, wording):
            return meaning
    return None


def _is_unlikely(field: str, wording: Wording) -> bool:
    """Whether senses that fit a field one by one say something else together."""
    if field == "initial_inventory":
        # The days that a stock lasts, a stock that may be kept, or one end of a range.
        first, last = wording.words[0][0], wording.words[-1][0]
        is_other = wording.has("span") or first == "optional" or last in ("from", "to")
        return is_other and not wording.has("opening")
    if field == "past_due":  # "Late from last week", but not "Days late" or "Late last year"
        return wording.has("span") != wording.has("past") and not wording.has("earlier")
    if field == "demand":
        is_number = wording.has("code") and not wording.has("unit piece box quantity")
        return (
            is_number
            or wording.has("year total")
            or (wording.has("per") and not wording.has("span"))
        )
    return False


def is_order_date(meaning: Meaning | None) -> bool:
    """Whether a column says when a line was entered, and not when it is due."""
    return meaning == Meaning("period", _PLACED)


def _states_rule(wording: Wording) -> bool:
    """A least lot or stock is one, even if it is given as a weight, a load or a number."""
    is_load = any(word == "load" for word, _ in wording.words)
    is_bound = wording.has("minimum safety multiple moq") and (
        is_load or wording.has("stock lot order quantity production")
    )
    is_batch = wording.has("lot") and (
        is_load or (wording.has("per") and wording.has("code unit piece"))
    )
    looks_back = wording.has("past") and not is_load
    return (is_bound or is_batch) and not (looks_back or wording.has("price money currency date"))


def is_descriptive(name: str) -> bool:
    """Whether a name says that its numbers describe or look back, and so change no plan."""
    wording = wording_of(name)
    if _states_rule(wording) or _is_carried_in(wording):
        return False
    if wording.has("past descriptive price"):
        return True
    if (
        wording.has("late")
        and wording.has("span")
        and not wording.has("cost currency quantity unit")
    ):
        return True  # the days by which a line is late
    if wording.has("stock") and wording.has("average"):
        return True
    if wording.has("cost setup holding late shortage stock"):
        return False
    is_yearly = wording.has("year total average") and not wording.has("capacity downtime")
    return is_yearly or wording.has("money currency code date")


def resembled_field(name: str) -> str | None:
    """The field that a name speaks of, though it is not understood."""
    wording = wording_of(name)
    is_code = wording.has("code") and not wording.has("cost") and not _states_rule(wording)
    if is_code or wording.has("date location type status"):
        return None
    if is_descriptive(name):  # but the weight of a batch is its size
        is_batch = wording.has("lot") and wording.has("measure") and not wording.has("past average")
        return "lot_multiple" if is_batch else None
    if _is_carried_in(wording):
        return "initial_inventory" if wording.has("stock balance") else "past_due"
    if re.search("penal|strafe", squashed(name)):
        return "backlog_cost"
    fields = (meaning.field for meaning, _ in _matches(RESEMBLANCES, wording))
    return next((f for f in fields if f.endswith("cost") or not wording.has("cost")), None)


def hinted_field(header: str) -> str | None:
    """The guarded field that an unknown header speaks of."""
    letters = squashed(header[:200])
    return next((field for field, hint in _HINTS.items() if re.search(hint, letters)), None)


def is_summary(name: str) -> bool:
    """Whether a name could be that of a total or an average."""
    return name in ("Σ", "∑", "Ø") or bool(_SUMMARY.search(name.casefold().replace("_", " ")))


def time_units(header: str) -> list[str]:
    """The units of time that a header names, in its order."""
    wording = wording_of(header)
    words = (word for word, sense in wording.words if sense != "minimum" or len(wording.words) == 1)
    return [TIME_WORDS[word] for word in words if word in TIME_WORDS]
