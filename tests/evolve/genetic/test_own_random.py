import ast
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from deap import tools

from lotsmith.evolve.genetic.own_random import draw, seeded


def test_each_thread_draws_for_deap_and_for_us_what_its_seed_gives():
    def drawn(seed):
        with seeded(seed):
            return [(draw.random(), *tools.selRandom(range(99), 1)) for _ in range(5000)]

    def expected(seed):
        plain = random.Random(seed)
        return [(plain.random(), plain.choice(range(99))) for _ in range(5000)]

    state = random.getstate()
    with ThreadPoolExecutor(3) as threads:
        assert list(threads.map(drawn, "abc")) == list(map(expected, "abc"))
    assert random.getstate() == state


def test_no_other_module_uses_the_global_generator():
    files = list((Path(__file__).parents[3] / "evolve").rglob("*.py"))
    importing = {
        file.name
        for file in files
        for node in ast.walk(ast.parse(file.read_text(encoding="utf-8")))
        if isinstance(node, ast.Import) and "random" in [alias.name for alias in node.names]
    }
    assert importing == {"own_random.py"}
