"""The source of an exported policy: its rule, the decision's kernels, and its tables."""

import base64
import io
import zipfile
from collections.abc import Callable
from typing import Any

import numpy as np

from ...jit.exported import expect_work, run
from ...rules.export.formulas import comment_on, function_of, wrapped
from ...rules.export.sources import source_of
from ...rules.expression import to_text
from ...rules.interpreter import OPERATORS, is_own
from ..decision.deciding import decide_all
from ..decision.records import LANES, Program
from ..decision.reordering import reorder_all
from ..priced import ReorderPolicy, RulePolicy
from ..rules.assembly import assemble, settings_read, sums_read
from ..rules.features import FEATURES
from ..rules.interpreter import soften
from ..rules.rule import NO_CORRECTION, Correction
from .standalone import asked, print_lots, unpacked, workspace

_HEAD = '''"""A policy for one plant, exported by lotsmith. It needs Python 3.10 and NumPy.

    python policy.py PERIOD STOCK STOCK ...

or `decide(period, stock)` from Python. The plant's forecasts and costs are built into the tables
at the end of this file, so export the policy again whenever they change.
After many decisions it turns to numba, if that is installed. LOTSMITH_NUMBA=on or off in the
environment makes it do so always or never.
"""

from __future__ import annotations

import base64
import io
import json
import math
import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from numbers import Integral, Real
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
'''
_DECIDE = '''def decide(period: int, stock: Sequence[float]) -> np.ndarray:
    """Each item's lot in a period, which counts from 0.

    `stock` is each item's net stock at the start of the period, in the order of the items above.
    Backlog is negative. Raises ValueError for a wrong period or stock.
    """
    paths, (program, work) = asked(LINE, period, stock), workspace(LINE, PROGRAM)
    expect_work({seconds} * LINE.items)
    {call}
    return paths.lots[0]
'''
_JOB = "What is added to the priced cost of a decision. The decision with the least sum is made."
#: Roughly what plain Python takes for each item of a decision.
_SECONDS_PER_ITEM = 2e-3
_DIVIDER = "# The decision and the plant's tables. Nothing below needs reading or changing.\n"
_MAIN = """if __name__ == "__main__":
    sys.exit(print_lots(decide, sys.argv[1:]))
"""


def source_of_policy(policy: RulePolicy | ReorderPolicy) -> str:
    instance = policy.instance
    facts = {"plant": instance.name, "method": policy.method, "items": instance.item_names}
    head = _HEAD + comment_on("The policy", facts | {"periods": instance.period_names})
    called: list[Callable[..., Any]] = [unpacked, asked, workspace, print_lots, expect_work, run]
    if isinstance(policy, RulePolicy):
        genome, program = policy.rule.genome, policy.program
        head += comment_on("Origin of the rule", policy.rule.origin)
        meanings = {name: FEATURES[name].meaning for name in genome.features}
        rule = [function_of("correction", genome.expression, _JOB, meanings)]
        call = "run(decide_all, LINE, TABLES, program, work, int(period), paths)"
        called += [decide_all, soften]
        called += [each.function for name, each in OPERATORS.items() if not is_own(name)]
        machinery = [_evaluation(genome), *source_of(called, given=["evaluate"])]
        seconds = _SECONDS_PER_ITEM
    else:
        program, rule = assemble(NO_CORRECTION.expression, []), []
        call = "run(reorder_all, LINE, TABLES, work, int(period), paths)"
        machinery, seconds = source_of([*called, reorder_all]), _SECONDS_PER_ITEM / 10
    packed = _packed(policy.line, policy.tables, _for_python(program))
    tables = f'LINE, TABLES, PROGRAM = unpacked(\n    """\n{packed}"""\n)\n'
    return "\n\n".join(
        [
            head,
            *rule,
            _DECIDE.format(call=call, seconds=seconds),
            _DIVIDER,
            *machinery,
            tables,
            _MAIN,
        ]
    )


def _evaluation(genome: Correction) -> str:
    """What stands in for the interpreter: a call of `correction` for each lane."""
    inputs = [*sums_read(genome.expression), *settings_read(genome.expression)]
    lines = [f"{name} = rule.registers[{row}, lane]" for row, name in enumerate(inputs, 1)]
    for name in genome.features:
        if len(formula := FEATURES[name].formula) > 1:
            lines.append(f"{name} = soften({formula[1]}, {to_text(formula[2:], as_python=True)})")
    arguments = wrapped(", ".join(genome.features), " " * 12, " " * 12)
    lines.append(f"rule.registers[rule.result, lane] = correction(\n{arguments}\n        )")
    body = "".join(f"        {line}\n" for line in lines)
    return (
        f"def evaluate(rule: Program, count: int) -> None:\n    for lane in range(count):\n{body}"
    )


def _for_python(program: Program) -> Program:
    """Without instructions, the registers are the inputs and one for the result."""
    inputs = program.sums + program.settings
    registers = np.zeros((inputs + 1, LANES))
    return program._replace(code=program.code[:0], result=inputs, registers=registers)


def _packed(*records: Any) -> str:
    """The entries carry no date, so that the same policy gives the same bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for record in records:
            for name, value in record._asdict().items():
                entry = zipfile.ZipInfo(f"{type(record).__name__}.{name}.npy")
                entry.compress_type = zipfile.ZIP_DEFLATED
                with archive.open(entry, "w", force_zip64=True) as file:
                    np.save(file, value)
    return base64.encodebytes(stream.getvalue()).decode()
