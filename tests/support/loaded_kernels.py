"""Importing this loads the machine code, so that processes forked afterwards need not each."""

from long_runs import PLANTS

from lotsmith.heuristics import solve

solve(PLANTS[0], method="priced")
