"""Scale words, such as "in thousands" in a title or "per 100" in a header."""

import re
from typing import NamedTuple

from .words import wording_of, words_of

_FACTORS = {
    1e6: r"\b(millions?|millionen|millones|milioni|mio|mn)\b"
    r"|\b(m|mm) (?=units|pcs|pieces)(?!.*=)|(?<![\w.,])1[ ,.']?000[ ,.']?000\b|\b10 ?(\^ ?6|⁶)",
    1e3: r"thousand|tausend|\b(tsd|ths|mil|miles|milliers?|mille|migliaia|milhares|duizend\w*)\b"
    r"|(?<![\w.,])(?<!\d )(x ?)?(1[ ,.']?)?000'?s?(?![\w.,]\d|\w)"
    r"|\bk ?(€|\$|£|eur|usd|gbp|units|pcs)"
    r"|\bt(eur|€|stk)|[(\[€$£]k\b(?!\w)|\bin k\b|^k$|\bku\b|\b10 ?(\^ ?3|³)|\b1e3\b",
    1e5: r"\blakhs?\b",
    1e1: r"\btens\b",
    1e-2: r"\b(cents?|ct|pence|c[eé]ntimos|centimes|centesimi|rappen)\b|¢",
    1e2: r"\bhundreds?\b|\bhundert\b|(?<![\w.,])(x ?)?100s?(?![\w.,]\d|\w| ?%)",
}
_DIVISOR = re.compile(r"(/|\b(per|pro|je|por|par|pour)\b)\s*$")
#: In a title, a number is a scale only beside such a word. "Plant 1000" is a name.
_LEAD = re.compile(r"(\b(in|en|em|of|per|pro|je|x)|[(\[×*'’/=:€$£])\s*$")  # noqa: RUF001


class Scale(NamedTuple):
    factor: float
    is_divisor: bool


def scales_in(text: str, *, is_title: bool = False) -> list[Scale]:
    found, text = [], text[:300].casefold()
    for factor, pattern in _FACTORS.items():
        for match in re.finditer(pattern, text):
            before, after = text[: match.start()], text[match.end() :]
            is_bare = bool(re.fullmatch(r"[1-9][\d ,.']*", match[0])) and not _LEAD.search(before)
            is_counted = wording_of(" ".join(words_of(after)[:1])).has("unit piece currency box")
            following = words_of(after)[:1]
            # "Thousand Oaks" is a name too.
            is_name = after[:1] == " " and any(wording_of(word).unknown for word in following)
            is_bare |= is_name and not _LEAD.search(before)
            if not (is_title and is_bare and not is_counted):
                found.append(Scale(factor, bool(_DIVISOR.search(before))))
        text = re.sub(pattern, " ", text)
    return found
