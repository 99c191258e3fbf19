"""Running the examples of a page in order, on small files and with small budgets."""

import io
import linecache
import re
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

from shown_output import KINDS

from lotsmith.datasets import generate, read, write
from lotsmith.heuristics import solve

ROOT = Path(__file__).parents[2]
#: These install or test lotsmith itself.
NOT_RUN = re.compile(r"make\b|pip |git |cd |python -m (pytest|venv|pip)|python benchmarks/")
SMALLER = {
    r"--generations \d+": "--generations 2",
    r"\b(generations|islands|stagnation|seeds)=\d+": r"\1=2",
    r"--seeds \d+": "--seeds 1",
    r"--count \d\d+": "--count 5",
    r"--simulate \d+": "--simulate 100",
    r"(--time-limit |time_limit=)[1-9]\d*": r"\g<1>0.2",
    r"\b((?:Schedule)?Settings)\((?![^)]*population)": r"\1(population=4, ",
    r"\b(evolve|study|resume)\((?![^\n]*jobs)([^\n]*)\)\n": r"\1(\2, jobs=1)\n",
    r"heuristics/rules/shipped": (ROOT / "heuristics/rules/shipped").as_posix(),
}
#: A later flag overrides an earlier one.
ADDED = {
    "evolve": "--generated 0 --population 4 --generations 1 --jobs 1",
    "schedule": "--population 4 --generations 1 --jobs 1",
    "resume": "--jobs 1",
    "reference": "--jobs 1",
    "compare": "--jobs 1",
}


def _fenced(languages, text):
    return re.finditer(rf"^```({languages})\n(.*?)^```", text, re.S | re.M)


def blocks(languages, text):
    return [block.groups() for block in _fenced(languages, text)]


class Example(NamedTuple):
    language: str
    code: str
    #: The block that shows what the code prints: its kind is group 1, and its text group 2.
    shown: re.Match | None = None


def examples(text):
    found = []
    for block in _fenced(f"sh|python|py|{KINDS}", text):
        if re.fullmatch(KINDS, block[1]):
            assert found and not found[-1].shown, f"this output follows no example:\n{block[0]}"
            found[-1] = found[-1]._replace(shown=block)
        else:
            found.append(Example(*block.groups()))
    return found


def as_cell(source):
    """Compiled as IPython does it, so that the source is known though it is in no file."""
    name = f"<cell-{hash(source)}>"
    linecache.cache[name] = (len(source), None, source.splitlines(keepends=True), name)
    return compile(source, name, "exec")


class Reader:
    """Follows a page in the current folder, and has the files that it takes for granted."""

    def __init__(self, command):
        self.command, self.names = command, {"__name__": "__main__"}
        shutil.copytree(ROOT / "examples", "examples")
        plants = generate("trigeiro", count=5, items=3, periods=5, load=0.8, setup_times=False)
        self.granted = {
            "plant.json": lambda name: write(plants[0], name),
            "plan.json": lambda name: write(solve(read("plant.json"), method="mip"), name),
            "plants": lambda name: [write(i, f"{name}/{i.name}.json") for i in plants],
            "orders": self.planned_orders,
            "costs.csv": lambda name: Path(name).write_text(f"instance,cost\n{plants[0].name},1e6"),
            "run": lambda name: self.shell(f"lotsmith evolve --out {name}"),
        }

    def planned_orders(self, name):
        shutil.copytree("examples/orders", name)
        self.shell(f"lotsmith solve {name} --bucket week --capacity 150 --out plan.xlsx")

    def run(self, example, *, is_small=True):
        """What the example prints. Of several commands, that is the output of the last."""
        code = example.code
        for pattern, smaller in SMALLER.items() if is_small else ():
            code = re.sub(pattern, smaller, code)
        if example.language != "sh":
            self.provide(re.findall(r'(?<!out=)(?<!, )"([\w.]+)"', code))
            with redirect_stdout(io.StringIO()) as output, redirect_stderr(io.StringIO()):
                exec(as_cell(code), self.names)
            return output.getvalue()
        printed = ""
        for line in code.replace("\\\n", " ").splitlines():
            if line.strip() and not NOT_RUN.match(line):
                printed = self.shell(line, is_small=is_small)
        return printed

    def provide(self, names):
        for name in names:
            if name in self.granted and not Path(name).exists():
                self.granted[name](name)

    def shell(self, line, *, is_small=True):
        """A command's results, or its messages if it has no results."""
        program, *words = shlex.split(re.sub(r"^nohup | > .*&$", "", line), comments=True)
        before = ["", *words]
        self.provide(word.rstrip("/") for n, word in enumerate(words) if before[n] != "--out")
        if program == "python":
            command = [sys.executable, *words]
            return subprocess.run(command, check=True, capture_output=True, text=True).stdout
        assert program == "lotsmith", line
        added = ADDED.get(words[0], "").split() if is_small else []
        status, output, error = self.command(*words, *added)
        stated = re.search(r"# exit status (\d+)$", line)
        assert status == (int(stated[1]) if stated else 0), f"{line}\n{error}"
        return output or error
