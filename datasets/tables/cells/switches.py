"""Yes and no as people write them."""

from ..language.words import words_of
from .series import Series
from .sheet import Cell, quoted, text_of

_ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "x", "on", "ja", "j", "wahr"), True),
    **dict.fromkeys(("si", "sim", "verdadero", "oui", "vrai"), True),
    **dict.fromkeys(("no", "n", "false", "0", "off", "nein", "falsch"), False),
    **dict.fromkeys(("nao", "falso", "non", "faux"), False),
}


def yes_or_no(cell: Cell) -> bool | None:
    """None for anything else."""
    text = text_of(cell)
    return _ANSWERS.get("".join(words_of(text))) if text.isalnum() else None


def read_switch(series: Series) -> bool:
    """The one answer that all cells give."""
    answers = list(map(yes_or_no, series.cells))
    first = next(answer for answer, c in zip(answers, series.cells, strict=True) if c != "")
    for index, (answer, cell) in enumerate(zip(answers, series.cells, strict=True)):
        if answer is None and cell != "":
            raise series.error(
                index,
                f"should be yes or no, got {quoted(cell)}; if it means something else, give "
                f'--column "{series.header or "HEADER"}=ignore"',
            )
        # Beside a yes, an empty cell could be a no.
        if bool(answer) != first:
            raise series.error(
                index, "holds for all items and periods or for none; give one answer throughout"
            )
    return bool(first)
