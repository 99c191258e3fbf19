"""A text as words, and the senses of those words."""

import re
import unicodedata
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from .lexicon import SENSES

_SENSE_OF = {
    word.replace("_", " "): sense for sense, words in SENSES.items() for word in words.split()
}
_BRACKETS = re.compile(r"\(.*?\)|\[.*?\]|\{.*?\}")
_SIGNS = {"/": " per ", "%": " percent ", "#": " no ", **dict.fromkeys("€$£¥₹", " currency ")}
_CAMEL_CASE = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z])")
#: Abbreviations in which a slash is no "per".
_SLASHED = re.compile(r"\b([bc]/f(wd)?|b/o|u/m)\b", re.IGNORECASE)
_LONGEST_PHRASE, _LONGEST_WORD, _LONGEST_TEXT = 3, 40, 300
#: Beside these, "min" is a minimum and no minute.
_BOUNDED = {"stock", "lot", "quantity", "order", "balance", "size", "warehouse"}


class Wording(NamedTuple):
    """The words of a text, with a phrase as one word and a compound as several."""

    #: Each word with its sense, which is None for an unknown word.
    words: tuple[tuple[str, str | None], ...]
    senses: frozenset[str]
    #: Without what follows "per", which can only be a unit.
    unknown: tuple[str, ...]

    def has(self, senses: str) -> bool:
        """Whether it has any of the senses, which spaces separate."""
        return not self.senses.isdisjoint(senses.split())


def words_of(text: str) -> list[str]:
    """Lower case, without accents and signs."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return re.findall(r"[^\W_]+", "".join(c for c in letters if not unicodedata.combining(c)))


def squashed(text: str) -> str:
    """The same for all spellings of a name."""
    return "".join(words_of(text))


def without_brackets(text: str) -> str:
    return _BRACKETS.sub(" ", text)


def in_brackets(text: str) -> str:
    return " ".join(_BRACKETS.findall(text))


@lru_cache(maxsize=8192)
def wording_of(text: str) -> Wording:
    joined = _SLASHED.sub(lambda match: match[0].replace("/", ""), text[:_LONGEST_TEXT])
    spaced = _CAMEL_CASE.sub(" ", joined).translate(str.maketrans(_SIGNS))
    left, words = words_of(spaced), list[tuple[str, str | None]]()
    while left:
        runs = (" ".join(left[:length]) for length in range(_LONGEST_PHRASE, 1, -1))
        phrase = next((run for run in runs if _sense(run)), left[0])
        words += [(part, _sense(part)) for part in _parts(phrase) or [phrase]]
        left = left[phrase.count(" ") + 1 :]
    words = [
        (
            word,
            _sense_of_min(words, at, text.strip()[:1] in "([")
            if word in ("min", "mins")
            else sense,
        )
        for at, (word, sense) in enumerate(words)
    ]
    for at, ((word, _), (_, following)) in enumerate(pairwise(list(words))):
        if at and word in ("a", "an") and following in ("clock", "shift"):  # "units an hour"
            words[at] = word, "per"
        elif at and word in ("a", "in") and following in ("box", "pallet", "pack"):
            is_content = words[0][1] in ("unit", "piece") and "(" not in text  # "units in a case"
            words[at] = word, "per" if is_content else "filler"
        elif word in ("on", "am") and following != "date":  # "Shipped on", but "Units on site"
            words[at] = word, "filler"
    after = [None, *(sense for _, sense in words)]
    unknown = (
        w for (w, sense), last in zip(words, after, strict=False) if not sense and last != "per"
    )
    return Wording(tuple(words), frozenset(s for _, s in words if s), tuple(unknown))


def _sense(word: str) -> str | None:
    if re.fullmatch(r"1?000s?|100", word):
        return "scale"
    is_plural = word.endswith("s") and len(word) > 2
    return _SENSE_OF.get(word) or (_SENSE_OF.get(word[:-1]) if is_plural else None)


def _parts(word: str) -> list[str] | None:
    """The known words that a compound consists of."""
    if _sense(word):
        return [word]
    for cut in range(len(word) - 2, 2, -1) if len(word) <= _LONGEST_WORD else ():
        head, tail = word[:cut], word[cut:]
        is_word = (head == "min" or _sense(head)) and (len(tail) > 2 or tail == "nr")
        if is_word and (rest := _parts(tail)):
            return [head, *rest]
    return None


def _sense_of_min(words: list[tuple[str, str | None]], at: int, is_unit: bool) -> str:
    senses = [sense for _, sense in words]
    if "per" in senses[max(at - 1, 0) : at + 2]:
        return "clock"
    is_leading = at == 0 and (len(words) > 1 or not is_unit)
    return "minimum" if is_leading or _BOUNDED.intersection(senses) else "clock"
