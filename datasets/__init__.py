"""Instances and plans as validated values, with readers, a generator and bundled suites."""

from .designs.cyclic_generator import generate_cyclic
from .designs.generator import generate
from .errors import InfeasibleError, InputError, LotsmithError, NoPlanError
from .model.cyclic import CyclicInstance, CyclicItem, Schedule
from .model.instance import Instance, Item
from .model.plan import Plan
from .reading import Reading
from .storage import read, read_all, read_cyclic, read_explained, read_plan, write
from .suites import Split, load_suite
from .tables.cells.options import TableOptions

__all__ = [
    "CyclicInstance",
    "CyclicItem",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Item",
    "LotsmithError",
    "NoPlanError",
    "Plan",
    "Reading",
    "Schedule",
    "Split",
    "TableOptions",
    "generate",
    "generate_cyclic",
    "load_suite",
    "read",
    "read_all",
    "read_cyclic",
    "read_explained",
    "read_plan",
    "write",
]
