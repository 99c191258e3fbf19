"""Saying what is wrong with a text that is not JSON, from what stands where the parser stopped."""

import re
from json import JSONDecodeError

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_NUMBER = "write a number as in 1234.5 or 0.5, without a unit or a separator of thousands"
#: A text that ends within one of these ends within a value.
_CUT_VALUES = ("true", "false", "null", "-", ".", "e-", "e+", "E-", "E+")
#: What can stand where the parser stopped, and its remedy. The first that matches counts.
_SLIPS = [
    (r"//|/\*|#", "JSON has no comments; remove this one"),
    (r"```", "this is the fence of a Markdown block; remove its first and its last line"),
    (r"['`]", 'names and text need double quotes, as in "demand"'),
    (
        "[\u2018\u2019\u201c\u201d\u201e\u00ab\u00bb]",
        'this is a curly quote; type a straight one: "',
    ),
    (r"(?i:true|false)\b", "write true and false in lower case"),
    (r"(?i:none|null|nil)\b", "write null in lower case for no value, or leave the key out"),
    (r"\(", "a list needs square brackets, as in [1, 2]"),
    (r"=", "a name and its value are joined by a colon"),
    (r";", "entries are separated by commas"),
    (r"[^\W\d]\w*\s*[:=]", 'a name needs double quotes, as in "demand"'),
]


def explain(error: JSONDecodeError) -> str:
    """The line, the column and the cause."""
    position, cause = _diagnose(error.doc, error.pos)
    place = JSONDecodeError("", error.doc, position)
    return f"line {place.lineno}, column {place.colno}: invalid JSON: {cause or error.msg}"


def _diagnose(text: str, stop: int) -> tuple[int, str | None]:
    if stop >= len(text.rstrip()):
        return stop, "the file is cut off, or a closing bracket is missing"
    line_so_far = text[text.rfind("\n", 0, stop) + 1 : stop]
    if '"' in re.sub(_STRING, "", line_so_far):
        return stop, _within_quotes(text, stop)
    before, here = text[:stop].rstrip(" \t\n\r"), text[stop]
    # Python 3.13 stops at the comma, and earlier versions at the bracket.
    if before.endswith(",") and here in "]}":
        stop, here = len(before) - 1, ","
    if re.compile(r",\s*[\]}]").match(text, stop):
        return stop, "a trailing comma, which JSON does not allow after the last entry; remove it"
    return stop, _between_values(text, stop, before)


def _within_quotes(text: str, stop: int) -> str:
    if not text[stop:].strip("\\u0123456789abcdefABCDEF \n"):
        return "the file is cut off"
    if text[stop] == "\n":
        return "the closing quote is missing on this line"
    if text[stop] < " ":
        return "text cannot hold a tab or another control character; write a tab as \\t"
    return "a backslash in text must be doubled, as in C:\\\\plans"


def _between_values(text: str, stop: int, before: str) -> str | None:
    here, last = text[stop], before[-1:]
    for pattern, remedy in _SLIPS:
        if re.compile(pattern).match(text, stop):
            return remedy
    if here.isspace() or not here.isprintable():
        return f"the invisible character U+{ord(here):04X} stands here; delete it"
    if here == '"' and not re.compile(_STRING).match(text, stop):
        return "the file is cut off, or a closing quote is missing"
    if not before:
        return "the text should begin with {"
    unclosed = _open_brackets(before)
    if not unclosed:
        return "more follows the end of the data; remove it, or give it a file of its own"
    if any(word.startswith(text[stop:].rstrip()) for word in _CUT_VALUES):
        return "the file is cut off"
    if last == ":" and here in ",]}":
        return "a value is missing here"
    if here == "," and last in ",[{":
        return "a comma too many, or a value is missing before it"
    if here in "]}" and unclosed + here not in ("[]", "{}"):
        return f"the last open bracket is {unclosed}, which {here} does not close"
    if re.search(r"\d,$", text[max(stop - 2, 0) : stop]) and here.isdigit():
        return f"a comma cannot stand inside a number; {_NUMBER}"
    if (text[stop - 1].isdigit() and here not in '"[{:') or here in "+.\u2212":
        return _NUMBER
    return _missing_mark(before, here, unclosed)


def _missing_mark(before: str, here: str, unclosed: str) -> str | None:
    last, last_line = before[-1], before[before.rfind("\n") + 1 :]
    if unclosed == "{" and last in "{,":
        return 'a name in double quotes should stand here, as in "demand"'
    if last in ":[,":
        return f"text needs double quotes; or {_NUMBER}"
    if here == ":":
        return "a colon cannot stand here; a comma or a bracket is missing before this name"
    if unclosed == "{" and last == '"':
        earlier = before[: -len(last_line)] + re.sub(_STRING, "", last_line)
        if earlier.rstrip()[-1:] in "{,":
            return "a colon is missing after the name"
    return "a comma is missing before this entry"


def _open_brackets(valid: str) -> str:
    """The innermost bracket that is still open, or "" if there is none."""
    stack = []
    for bracket in re.findall(r"[\[\]{}]", re.sub(_STRING, "", valid)):
        if bracket in "[{":
            stack.append(bracket)
        elif stack:
            stack.pop()
    return stack[-1] if stack else ""
