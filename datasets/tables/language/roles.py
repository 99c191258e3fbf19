"""What the name of a sheet or a file says that it holds."""

from collections.abc import Sequence

from ...model.fields import PERIOD_FIELDS
from .labels import is_calendar_label
from .meanings import SYNONYM_MEANINGS, is_descriptive, meaning_of, telltale
from .vocabulary import ITEM_FIELDS, TABLE_NAMES
from .words import squashed, wording_of, words_of

_ROLE_SENSES = {
    "purchase": "receipts",
    "stock warehouse balance": "initial_inventory",
    "capacity": "capacity",
    "demand sales order": "demand",
}
_ROLES = {
    key: meaning.field
    for key, meaning in SYNONYM_MEANINGS.items()
    if meaning.field in (*PERIOD_FIELDS, *ITEM_FIELDS)
    and (meaning.rank == 0 or meaning.field == "initial_inventory")
} | {
    squashed(name) + plural: role
    for role, names in TABLE_NAMES.items()
    for name in names.split(",")
    for plural in ("s", "")
}


def role_of(name: str) -> tuple[str | None, bool]:
    """What a sheet or file of this name holds, and whether the name says nothing else."""
    words, wording = words_of(name), wording_of(name)
    if "".join(words) in _ROLES:
        return _ROLES["".join(words)], True
    if told := telltale(wording):
        return told.field, False
    if wording.has("late return") and not wording.has("cost") and "backlog" not in words[1:]:
        return "returns" if wording.has("return") else "past_due", False
    for length in range(min(len(words), 4), 0, -1):
        runs = ("".join(words[at : at + length]) for at in range(len(words) - length + 1))
        if roles := [_ROLES[run] for run in runs if run in _ROLES]:
            # "Item demand" holds demand.
            return min(roles, key=lambda role: role == "items"), False
    is_known = all(word.isdigit() or is_calendar_label(word) for word in wording.unknown)
    if is_known and not is_descriptive(name):
        for senses, role in _ROLE_SENSES.items():
            if wording.has(senses) and not wording.has("cost"):
                return role, False
    return None, False


def is_aside(name: str) -> bool:
    """Whether a sheet or file of this name looks back, describes, or holds an earlier result."""
    wording = wording_of(name)
    words = {word for word, _ in wording.words}
    looks_back = wording.has("past done void") and not wording.has("open late")
    looks_back &= words.isdisjoint(("actual", "actuals", "ist", "load"))
    describes = wording.has("descriptive") and not wording.has("demand sales order stock supply")
    is_money = wording.has("price money currency") and not wording.has("cost")
    return is_result(name) or looks_back or describes or is_money


def is_result(name: str) -> bool:
    """Whether a name is that of a plan or a report, and says nothing else."""
    wording = wording_of(name)
    others = {"plan", "report", "lot", "production", "filler", "span", "year", "scenario", "past"}
    is_plain = all(len(word) < 3 or not word.isalpha() for word in wording.unknown)
    return wording.has("plan report lot") and wording.senses <= {*others, "closing"} and is_plain


def is_production_plan(name: str) -> bool:
    """Whether a name is that of lots to be made, which may be a result or may be firm supply."""
    return is_result(name) and wording_of(name).has("plan lot")


def is_own_plan(name: str, header: Sequence[str]) -> bool:
    """Whether a table without lotsmith's mark is named and laid out as a plan that it saved."""
    is_firm = not {"planned", "scheduled", "expected"}.isdisjoint(words_of(name))
    is_laid_out = len(header) > 1 and header[0] == "item" and not any(map(meaning_of, header[1:]))
    return is_production_plan(name) and is_laid_out and not is_firm
