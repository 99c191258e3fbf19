"""Cyclic schedules: their cost and speed, the operators, and what planning for risk gains."""

import math
import subprocess
import sys
import tempfile
import time
from functools import partial
from itertools import accumulate
from pathlib import Path
from unittest.mock import patch

import numpy as np
from common import print_table, public, timed, with_margin
from pymoo.algorithms.moo.nsga2 import NSGA2
from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.core.population import Population
from pymoo.indicators.hv import HV
from pymoo.optimize import minimize

from lotsmith.datasets import CyclicInstance, generate_cyclic, read_cyclic, write
from lotsmith.evolve import (
    ScheduleCrossover,
    ScheduleFront,
    ScheduleMutation,
    ScheduleProblem,
    ScheduleSampling,
    ScheduleSettings,
    schedule,
)
from lotsmith.evolve.cyclic.selection import Selection

LOTSMITH = [sys.executable, "-m", "lotsmith.cli"]


def counted(instance: CyclicInstance, **settings: object) -> tuple[ScheduleFront, list[int]]:
    """A run with one job, and its evaluations up to each generation."""
    counts: list[int] = []
    result = schedule(
        instance,
        settings=ScheduleSettings(**settings),
        jobs=1,
        watch=lambda row, _: counts.append(int(row["plans"])),
    )
    return result, list(accumulate(counts))


def hypervolumes(runs: list[list[ScheduleFront]]) -> np.ndarray:
    """As shares of a box that reaches 10% beyond all fronts."""
    fronts = [[np.array([s.objectives for s in run.front]) for run in row] for row in runs]
    points = np.vstack([front for row in fronts for front in row])
    low, span, volume = points.min(axis=0), np.ptp(points, axis=0), HV(ref_point=[1.1, 1.1])
    return np.array([[volume((f - low) / span) / 1.21 for f in row] for row in fronts])


def cost(file: Path) -> None:
    """The cheapest schedule with default settings."""
    instance, rows = read_cyclic(file), []
    counted(instance, generations=1)  # compiles
    for seed in range(5):
        started, (result, _) = time.process_time(), counted(instance, seed=seed)
        best, seconds = result.front[-1], time.process_time() - started
        rows.append([f"seed {seed}", f"{best.cost:.3f}", len(best.sequence), f"{seconds:.0f}"])
    baselines = [[f"`{name}`", f"{value:.3f}", "", ""] for name, value in result.baselines]
    print_table(["Bomberger", "cost a day", "lots", "CPU s"], baselines + rows)


def speed(file: Path) -> None:
    """The function alone, and the whole command with its start-up."""
    counted(read_cyclic(file), generations=1)  # compiles
    with tempfile.TemporaryDirectory() as scratch:
        generated, rows = Path(scratch, "generated.json"), []
        write(generate_cyclic()[0], generated)

        def command(path: Path, has_folder: bool) -> None:
            flags = ["--population", "50", "--generations", "30"]
            flags += ["--out", tempfile.mkdtemp(dir=scratch)] * has_folder
            subprocess.run([*LOTSMITH, "schedule", path, *flags], check=True, capture_output=True)

        for path in (generated, file):
            function = partial(counted, read_cyclic(path), population=50, generations=30)
            ways = function, partial(command, path, False), partial(command, path, True)
            rows.append([path.stem, *(f"{timed(way, repeats=3)[1]:.1f}" for way in ways)])
    print_table(["seconds", "the function", "the command", "with `--out`, which draws"], rows)


def operators(file: Path) -> None:
    """Hypervolume of both kinds of operators. The paper's never get fewer evaluations."""
    rows = []
    for instance in (read_cyclic(file), *generate_cyclic(items=5), *generate_cyclic()):
        runs = []
        for seed in range(10):
            ours, counts = counted(instance, seed=seed, generations=30)
            paper = {"seed": seed, "operators": "paper"}
            short, short_counts = counted(instance, generations=30, **paper)
            long, long_counts = short, short_counts
            while long_counts[-1] < counts[-1]:  # duplicates are not evaluated
                generations = math.ceil(len(long_counts) * counts[-1] / long_counts[-1])
                long, long_counts = counted(instance, generations=generations, **paper)
            early = sum(count <= short_counts[-1] for count in counts) - 1
            runs.append([counted(instance, seed=seed, generations=early)[0], short, ours, long])
        shares = hypervolumes(runs)
        for column, budget in ((0, short_counts[-1]), (2, counts[-1])):
            mine, theirs = shares[:, column], shares[:, column + 1]
            figures = f"{mine.mean():.3f}", f"{theirs.mean():.3f}", (mine > theirs).sum()
            rows.append([instance.name, len(instance.items), budget, *figures])
    print_table(["instance", "items", "evaluations", "`memetic`", "`paper`", "seeds won"], rows)


def stock_offspring(problem: ScheduleProblem):
    """Breeding for our own loop by NSGA-II's usual operators, SBX and polynomial mutation."""

    def offspring(selection: Selection, _: object, seed: int) -> list[object]:
        parents = Population.new(X=[problem.coding.encode(m.chromosome) for m in selection.members])
        ranks, crowding = zip(*selection.standings, strict=True)
        objectives = [member.score.objectives for member in selection.members]
        parents.set("F", np.array(objectives), "rank", ranks, "crowding", crowding)
        nsga, state = NSGA2(), np.random.default_rng(seed)
        children = nsga.mating.do(problem, parents, 50, algorithm=nsga, random_state=state)
        return [problem.coding.decode(child.X) for child in children]

    return offspring


def pymoo(file: Path) -> None:
    """pymoo's algorithms and operators beside ours. Theirs never get fewer evaluations."""
    problem = ScheduleProblem(instance := read_cyclic(file))
    budget = 5600

    def own_loop(seed: int, offspring=Selection.offspring) -> ScheduleFront:
        with patch.object(Selection, "offspring", offspring):
            result, counts = counted(instance, seed=seed, generations=30)
        assert counts[-1] <= budget
        return result

    def stock_loop(algorithm, seed: int) -> ScheduleFront:
        return problem.front(minimize(problem, algorithm, ("n_eval", budget), seed=seed))

    ours = {
        "sampling": ScheduleSampling(),
        "crossover": ScheduleCrossover(),
        "mutation": ScheduleMutation(),
    }
    ways = {
        ("`schedule`", "lotsmith's"): own_loop,
        ("`schedule`", "pymoo's"): partial(own_loop, offspring=stock_offspring(problem)),
    }
    for name, kind in (("NSGA-II", NSGA2), ("SMS-EMOA", SMSEMOA)):
        for whose, chosen in (("lotsmith's", ours), ("pymoo's", {})):
            ways[name, whose] = partial(stock_loop, kind(pop_size=50, **chosen))
    runs = [[way(seed) for seed in range(10)] for way in ways.values()]
    rows = [
        [*labels, with_margin(shares, 3), with_margin([run.cheapest.cost for run in row])]
        for labels, row, shares in zip(ways, runs, hypervolumes(runs), strict=True)
    ]
    print_table(["algorithm", "operators", "hypervolume", "least cost a day"], rows)


def breeding(file: Path) -> None:
    """Our loop with our crossover and mutation and with pymoo's, seed by seed."""
    nominal, rows = read_cyclic(file), []
    risky = [item.replace(demand_cv=0.1, setup_time_cv=0.2) for item in nominal.items]
    for instance, settings in (
        (read_cyclic(Path(__file__).parents[1] / "examples" / "press.csv"), {}),
        (generate_cyclic()[0], {}),
        (nominal.replace(items=risky), {"realizations": 40}),
    ):
        problem, runs = ScheduleProblem(instance, **settings), []
        for offspring in (Selection.offspring, stock_offspring(problem)):
            with patch.object(Selection, "offspring", offspring):
                run = partial(counted, instance, generations=30, **settings)
                runs.append([run(seed=seed)[0] for seed in range(10)])
        ours, theirs = hypervolumes(runs)
        aims = "`cost-risk`" if settings else "`cycle-cost`"
        rows.append([instance.name, aims, with_margin(ours - theirs, 4), (ours > theirs).sum()])
    print_table(["instance", "objectives", "lead in hypervolume", "seeds won"], rows)


def risk(file: Path) -> None:
    """The knee of cost-risk against the nominal optimum, on fresh realizations."""
    nominal, rows = read_cyclic(file), []
    for cv in (0.05, 0.1, 0.2):
        items = [item.replace(demand_cv=cv, setup_time_cv=0.2) for item in nominal.items]
        result, _ = counted(nominal.replace(items=items))
        pairs = (
            (e.cost, *e.fresh_objectives) for e in (result.cheapest, result.front[result.knee])
        )
        changes = (f"{a:.2f} → {b:.2f} ({b / a - 1:+.1%})" for a, b in zip(*pairs, strict=True))
        rows.append([cv, result.realizations.fresh.overloaded, *changes])
    columns = ["cost on nominal data", "expected cost", "CVaR 95%"]
    print_table(["`demand_cv`", "overloaded", *columns], rows)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (cost, speed, operators, pymoo, breeding, risk)}
    parts[sys.argv[1]](public("elsp/bomberger.csv"))
