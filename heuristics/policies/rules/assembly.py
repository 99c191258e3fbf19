"""From a rule's expression to the program that a decision runs."""

from collections.abc import Sequence

import numpy as np

from ...rules.expression import Expression
from ..decision.records import LANES, Program
from .features import FEATURES, SETTINGS, SUMS
from .interpreter import INSTRUCTIONS

#: The name of the first register.
COST = "cost"


def expanded(expression: Expression) -> Expression:
    """The expression over sums and settings alone."""
    return tuple(
        piece
        for token in expression
        for piece in (FEATURES[str(token)].formula if token in FEATURES else (token,))
    )


def sums_read(expression: Expression) -> list[str]:
    return [name for name in SUMS if name in expanded(expression)]


def settings_read(expression: Expression) -> list[str]:
    return [name for name in SETTINGS if name in expanded(expression)]


def assemble(expression: Expression, columns: Sequence[str]) -> Program:
    """The program for tables whose shares are those of the sums in `columns`."""
    sums, settings = sums_read(expression), settings_read(expression)
    inputs = [COST, *sums, *settings]
    code, constants, ((start, stop, result),) = INSTRUCTIONS.assemble(
        [expanded(expression)], inputs
    )
    return Program(
        sums=1 + len(sums),
        columns=np.array([0, *map(columns.index, sums)], dtype=np.int64),
        settings=len(settings),
        setting_columns=np.array([*map(list(SETTINGS).index, settings)], dtype=np.int64),
        code=np.array(code, dtype=np.int64),
        start=start,
        stop=stop,
        result=result,
        registers=np.repeat(np.array(constants)[:, None], LANES, axis=1),
    )
