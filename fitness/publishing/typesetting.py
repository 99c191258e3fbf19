"""Tables as LaTeX and as HTML. Whatever a name looks like, it stays text."""

import re
from collections.abc import Mapping, Sequence
from html import escape

#: The first row is the header, and the first column holds names.
Cells = Sequence[Sequence[str]]

_LATEX = {
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\texttt{\char34}",
    "`": r"\textasciigrave{}",
    # After the end of a row, these would be read as its options.
    "[": "{[}",
    "*": "{*}",
    "±": r"$\pm$",
    "−": "$-$",
}
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; margin: 2rem; }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; }
th, td { padding: .25rem .7rem; border-bottom: 1px solid #dde2e8; text-align: right; }
tr > :first-child { text-align: left; }
"""


def _visible(text: str) -> str:
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def latex_text(text: str) -> str:
    escaped = "".join(_LATEX.get(character, character) for character in _visible(text))
    # Two of these in a row would be set as one other sign.
    return re.sub(r"([-',])(?=\1)", r"\1{}", escaped)


def latex_table(cells: Cells, notes: Sequence[str]) -> str:
    """A tabular that needs no package. The notes are comments, from which to write a caption."""
    header, *body = (" & ".join(map(latex_text, row)) + r" \\" for row in cells)
    lines = [
        *(f"% {_visible(note).replace('^^', '^ ^')}" for note in notes),  # ^^M would end a line
        rf"\begin{{tabular}}{{l{'r' * (len(cells[0]) - 1)}}}",
        *(r"\hline", header, r"\hline", *body, r"\hline"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def html_page(title: str, tables: Mapping[str, Cells], notes: Sequence[str]) -> str:
    """A page without scripts or links. The notes follow the first table."""

    def tagged(tag: str, *texts: str) -> str:
        return "".join(f"<{tag}>{escape(_visible(text))}</{tag}>" for text in texts)

    lines = [
        '<!doctype html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta http-equiv="Content-Security-Policy" '
        "content=\"default-src 'none'; style-src 'unsafe-inline'\">",
        f"{tagged('title', title)}\n<style>{_STYLE}</style>\n</head>\n<body>",
        tagged("h1", title),
    ]
    for place, (heading, (header, *body)) in enumerate(tables.items()):
        lines += [tagged("h2", heading), "<table>", f"<tr>{tagged('th', *header)}</tr>"]
        lines += [*(f"<tr>{tagged('td', *row)}</tr>" for row in body), "</table>"]
        lines += [] if place else [tagged("p", *notes)]
    return "\n".join([*lines, "</body>\n</html>\n"])
