"""Syntax trees as source, a statement to a line, wrapped as a person would."""

import ast
import json
import re
import textwrap

from ..formulas import SLIM_WIDTH as WIDTH
from ..formulas import wrapped

_STRING = r'f?"(?:\\.|[^"\\])*"'
_PIECES = re.compile(rf"{_STRING}|[][(){{}}]|, | (?:for|if|else|or|and|[-+*/|&<>]|[<>=]=) |.")
#: Where a line is best broken, the best first.
_BREAKS = [("for",), (",",), ("if", "else"), ("or",), ("and",), ("<", ">", "<=", ">=", "=="),
           ("|", "&"), ("+", "-"), ("*", "/")]  # fmt: skip
_STATEMENT = re.compile(r"(?:return|if|elif|while) |[^=]*? [-+*/|&]?= ")


class _Printable(ast.NodeTransformer):
    """Without annotations, and with double quotes."""

    def __init__(self, has_summary: bool) -> None:
        self.has_summary = has_summary

    def visit_FunctionDef(self, node: ast.FunctionDef | ast.ClassDef) -> ast.stmt:
        docstring = ast.get_docstring(node)
        node.body = node.body[1:] if docstring else node.body
        self.generic_visit(node)
        if docstring and (self.has_summary or isinstance(node, ast.ClassDef)):
            node.body = [each for each in node.body if not isinstance(each, ast.Pass)]
            summary = " ".join(docstring.partition("\n\n")[0].split())
            node.body.insert(0, ast.Expr(ast.Constant(summary)))
        if isinstance(node, ast.FunctionDef):
            node.returns = None
        return node

    def visit_ClassDef(self, node: ast.ClassDef) -> ast.stmt:
        node.body = [
            ast.Expr(ast.Name(ast.unparse(each))) if isinstance(each, ast.AnnAssign) else each
            for each in node.body
        ]
        return self.visit_FunctionDef(node)

    def visit_arg(self, node: ast.arg) -> ast.arg:
        return ast.arg(node.arg)

    def visit_AnnAssign(self, node: ast.AnnAssign) -> ast.AST | None:
        return node.value and self.generic_visit(ast.Assign([node.target], node.value, lineno=0))

    def visit_Constant(self, node: ast.Constant) -> ast.expr:
        return ast.Name(json.dumps(node.value)) if isinstance(node.value, str) else node

    def visit_JoinedStr(self, node: ast.JoinedStr) -> ast.expr:
        """In quotes that differ from those inside, as Python before 3.12 needs."""
        text = ""
        for part in node.values:
            if isinstance(part, ast.Constant):
                text += json.dumps(part.value)[1:-1].replace("{", "{{").replace("}", "}}")
            else:
                text += ast.unparse(part)
        return ast.Name(f'f"{text}"')

    def generic_visit(self, node: ast.AST) -> ast.AST:
        super().generic_visit(node)
        if getattr(node, "body", None) == []:
            setattr(node, "body", [ast.Pass()])  # noqa: B010
        return node


def _pieces(text: str) -> list[tuple[str, int]]:
    """The text in pieces, each with the number of brackets around it."""
    found, depth = [], 0
    for piece in _PIECES.findall(text):
        depth -= piece in (")", "]", "}")
        found.append((piece, depth))
        depth += piece in ("(", "[", "{")
    return found


def _parts(text: str) -> list[str]:
    """An expression cut at its loosest joints."""
    pieces = _pieces(text)
    for joints in _BREAKS:
        parts = [""]
        for piece, depth in pieces:
            if depth or piece.strip() not in joints or len(piece) == 1:
                parts[-1] += piece
            elif piece == ", ":
                parts[-1:] = [parts[-1] + ",", ""]
            else:
                parts.append(piece.lstrip())
        if len(parts) > 1:
            return parts
    return [text]


def _opened(text: str, indent: str, step: int = 4) -> list[str]:
    """The text with the content of its longest brackets on further lines."""
    spans, start, place = [], 0, 0
    for piece, depth in _pieces(text):
        if depth == 0 and piece in ("(", "[", "{"):
            start = place + 1
        elif depth == 0 and piece in (")", "]", "}") and place > start:
            spans.append((place - start, start, place))
        place += len(piece)
    if not spans or len(indent + text) <= WIDTH:
        return [indent + text]
    _, start, end = max(spans)
    *lines, last = _filled(text[start:end], indent + " " * step)
    closing = (
        [last + text[end:]] if len(last + text[end:]) <= WIDTH else [last, indent + text[end:]]
    )
    return [indent + text[:start], *lines, *closing]


def _filled(text: str, indent: str) -> list[str]:
    """An expression inside brackets, on as many lines as it needs."""
    if len(parts := _parts(text)) == 1:
        return _opened(text, indent)
    lines: list[str] = []
    is_open = False
    for part in parts:
        if is_open and len(lines[-1]) + 1 + len(part) <= WIDTH:
            lines[-1] += f" {part}"
        else:
            is_open = len(indent + part) <= WIDTH
            lines += _opened(part, indent) if part.endswith(",") else _filled(part, indent)
    return lines


def _wrapped(line: str) -> list[str]:
    text = line.lstrip()
    indent = line[: len(line) - len(text)]
    if text.startswith('"""'):
        return textwrap.wrap(text, WIDTH, initial_indent=indent, subsequent_indent=indent)
    # Python prints brackets around every tuple, and around a condition that is an assignment.
    text = re.sub(
        r"^(return |[^=]* = )\((.*)\)$", lambda m: m[1] + m[2] if _is_whole(m[2]) else m[0], text
    )
    text = re.sub(r"^if \((\w+ := \w+\([^()]*\))\):$", r"if \1:", text)
    if len(indent + text) > WIDTH and (head := _STATEMENT.match(text)):
        colon = ":" * text.endswith(":")
        value = text[head.end() : len(text) - len(colon)]
        if len(parts := _parts(value)) > 1:
            # What fits is aligned with its opening bracket.
            hanging = indent + " " * max(head.end() + 1, 8)
            first, *rest = _filled(f"{value}){colon}", hanging)
            if len(rest) == 1 and all(len(hanging + part) < WIDTH - 2 for part in parts):
                return [f"{indent}{head[0]}({first.lstrip()}", *rest]
            text = f"{head[0]}({value}){colon}"
    return _opened(text, indent, 8 if text.endswith(":") else 4)


def _is_whole(inside: str) -> bool:
    """Whether the text is a tuple's entries, and the brackets around it belong together."""
    pieces = _pieces(inside)
    outer = {piece for piece, depth in pieces if depth == 0}
    return (
        min(d for _, d in pieces or [("", -1)]) == 0
        and ", " in outer
        and not outer & {" for ", ":"}
    )


def _as_named_tuple(node: ast.ClassDef) -> str | None:
    """A record without methods is no more than the names of its fields, and simple defaults."""
    fields = [each for each in node.body if isinstance(each, ast.AnnAssign)]
    defaults = [each.value for each in fields if each.value]
    is_record = [ast.unparse(base) for base in node.bases] == ["NamedTuple"]
    if not is_record or len(fields) + bool(ast.get_docstring(node)) != len(node.body):
        return None
    names = " ".join(ast.unparse(each.target) for each in fields)
    head = f'{node.name} = namedtuple("{node.name}", '
    tail = f", defaults=[{', '.join(map(ast.unparse, defaults))}])" if defaults else ")"
    if len(line := f'{head}"{names}"{tail}') <= WIDTH:
        return line + "\n"
    ending = '"""' + tail.replace(" ", "\0")
    return f'{head}"""\n{wrapped(names + ending, " " * 4, " " * 4, WIDTH)}\n'.replace("\0", " ")


def printed(node: ast.stmt, *, has_summary: bool) -> str:
    """The source of a top-level definition. The tree is used up.

    Most docstrings tell of code that is gone, so a function keeps its own only by `has_summary`.
    """
    if isinstance(node, ast.ClassDef) and (text := _as_named_tuple(node)):
        return text
    flat = ast.unparse(ast.fix_missing_locations(_Printable(has_summary).visit(node)))
    text = "".join(f"{each}\n" for line in flat.splitlines() for each in _wrapped(line))
    # Layout must never change the meaning, whatever new kind of statement it meets.
    text = re.sub(
        r"\b(any|all|min|max|sum|tuple)\(\((.* for [^()]*)\)\)$", r"\1(\2)", text, flags=re.M
    )
    return text if _meaning(text) == _meaning(flat) else flat + "\n"


def _meaning(text: str) -> str | None:
    try:
        return " ".join(ast.dump(ast.parse(text)).replace("\\n", " ").split())
    except SyntaxError:
        return None
