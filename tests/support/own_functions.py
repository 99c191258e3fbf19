"""Taking back what a test has declared."""

import pytest

from lotsmith.fitness.plugins.functions import FUNCTIONS
from lotsmith.heuristics.rules.interpreter import FEATURES, OPERATORS


@pytest.fixture(autouse=True)
def nothing_stays_declared():
    before = [(table, dict(table)) for table in (FEATURES, OPERATORS, FUNCTIONS)]
    yield
    for table, entries in before:
        table.clear()
        table.update(entries)
