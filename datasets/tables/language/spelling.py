"""Slips of the finger in headers and names."""

import unicodedata
from difflib import get_close_matches

from .meanings import SYNONYM_MEANINGS, is_setup_deviation
from .words import without_brackets, wording_of, words_of


def misspelt_field(header: str) -> str | None:
    key = "".join(words_of(without_brackets(header[:200])))
    if len(key) <= 4 or key in SYNONYM_MEANINGS or is_setup_deviation(header):
        return None
    if wording_of(header).senses == {"scenario"}:  # "Revision" is no slip for "prevision"
        return None
    nearest = get_close_matches(key, SYNONYM_MEANINGS, n=5, cutoff=0.87)
    return next((SYNONYM_MEANINGS[name].field for name in nearest if _is_slip(key, name)), None)


def _is_slip(typed: str, known: str) -> bool:
    """A few letters can be a whole word, which changes the meaning."""
    lacks_cv = "cv" in known and "cv" not in typed and "vc" not in typed
    return not lacks_cv and not ("min" in typed and "max" in known)


def nearest_name(name: str, known: list[str]) -> str:
    def loose(text: str) -> str:
        return unicodedata.normalize("NFKC", text).casefold().lstrip("0")

    spellings = {loose(each): each for each in known}
    return spellings[get_close_matches(loose(name), spellings, n=1, cutoff=0)[0]]
