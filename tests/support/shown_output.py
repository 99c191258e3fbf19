"""What a page shows as the output of an example, and how that is compared with the real output.

An `output` block must equal what the code block before it prints. A `sample-output` block is for
results that depend on time, or on a budget that the tests shrink, and only its shape must agree.
"""

import re

KINDS = "output|sample-output"
MOST_LINES, MOST_COLUMNS, CUT = 14, 110, "..."
_TIME = re.compile(r"\d+\.\d m?s\b")
_FORMULA = re.compile(r"^(rank|extend|repair)  .*(\n {8}.*)*", re.M)
#: A dot is a lot of zero, and a dash is a figure that does not apply.
_FIGURE = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?%?|(?<!\S)[.-](?!\S)")


def for_the_page(printed):
    """Without times, which depend on the machine, and with long tables and lines cut short."""

    def without_time(time):
        is_in_column = time.string[: time.start()].endswith("  ")
        return "…".rjust(len(time[0]) * is_in_column)

    paragraphs = []
    for paragraph in _TIME.sub(without_time, printed).strip("\n").split("\n\n"):
        lines = [_within_width(line) for line in paragraph.splitlines()]
        if len(lines) > MOST_LINES and not _FORMULA.match(paragraph):
            lines[4:-3] = [CUT]
        paragraphs.append("\n".join(lines))
    return "\n\n".join(paragraphs) + "\n"


def _within_width(line):
    """Only JSON is cut, as a sentence would lose its sense."""
    is_cut = line.startswith("{") and len(line) > MOST_COLUMNS
    return f"{line[:MOST_COLUMNS].rpartition(', ')[0]}, {CUT}" if is_cut else line


def _words(text):
    return [" ".join(line.split()) for line in _TIME.sub("…", text).strip("\n").splitlines()]


def _shape(text):
    return _words(_FIGURE.sub("#", _TIME.sub("…", _FORMULA.sub(r"\1", text))))


def agrees(kind, shown, printed):
    """Whether a block of this kind is true to what was printed."""
    if kind == "output":
        return _words(shown) == _words(for_the_page(printed))
    lines, real = [line for line in _shape(shown) if line != CUT], _shape(printed)

    def is_printed(line):
        if line.endswith(CUT):
            return any(each.startswith(line.removesuffix(CUT)) for each in real)
        return line in real

    return any(lines) and lines.count("") == real.count("") and all(map(is_printed, lines))
