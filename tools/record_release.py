"""Record what this version promises, in tests/fixtures/VERSION: python tools/record_release.py

That is its interface, a small file of each format, and what each command prints with --json. It
replaces the folder of the version in pyproject.toml, so raise that version after a release.
"""

import json
import shutil
import tomllib
from contextlib import chdir, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from interface import interface
from printed import printed, run

from lotsmith import evolve
from lotsmith.datasets import CyclicInstance, Instance, generate, read, read_cyclic, write
from lotsmith.datasets.files import write_document, write_text
from lotsmith.heuristics import Rule, builtin_rule, write_rule

ROOT = Path(__file__).parents[1]
#: Between them, the instances use every field.
INSTANCES = {
    "plant": {
        "periods": ["W1", "W2", "W3", "W4"],
        "capacity": [150, 150, 120, 150],
        "items": [
            {"name": "A", "demand": [40, 0, 60, 30], "setup_cost": [90, 90, 120, 90]}
            | {"holding_cost": 1, "unit_cost": 2, "setup_time": 10, "initial_inventory": 15},
            {"name": "Bü", "demand": [20, 30, 25, 40], "setup_cost": 60, "holding_cost": 0.5}
            | {"unit_time": 1.5, "setup_time": 5},
        ],
    },
    "random": {
        "capacity": 300,
        "service": "delta",
        "items": [
            {"name": "A", "demand": [50, 40, 60], "demand_sd": [10, 8, 12], "yield": 0.9}
            | {"service_level": 0.95, "backlog_cost": 3, "setup_cost": 90, "holding_cost": 1}
        ],
    },
    "shop-floor": {
        "capacity": 100,
        "carry_over": True,
        "overtime_cost": 4,
        "overtime_limit": [20, 20, 0],
        "items": [
            {"name": "A", "demand": [50, 40, 60], "setup_cost": 90, "holding_cost": 1}
            | {"setup_time": 10, "setup_time_cv": 0.3, "backlog_cost": 3, "max_lot": 80}
        ],
    },
    "reactive": {
        "capacity": 170,
        "service": "fill_rate",
        "items": [
            {"name": "A", "demand": [50, 40, 60, 50], "demand_sd": 12, "backlog_cost": 9}
            | {"setup_cost": 90, "holding_cost": 1, "interruption_chance": 0.002},
            {"name": "B", "demand": [60, 70, 50, 60], "demand_sd": 15, "service_level": 0.9}
            | {"setup_cost": 200, "holding_cost": 1, "initial_inventory": 80, "max_wait": 1},
        ],
    },
    "full-lots": {
        "capacity": 75,
        "full_capacity_lots": True,
        "items": [{"name": "A", "demand": [50, 40, 60], "setup_cost": 90, "holding_cost": 1}],
    },
}
CYCLIC_ITEMS = [
    {"name": "A", "demand_rate": 40, "production_rate": 200, "setup_time": 0.2, "setup_cost": 30}
    | {"holding_cost": 0.5, "demand_cv": 0.1, "setup_time_cv": 0.2},
    {"name": "B", "demand_rate": 10, "production_rate": 90, "setup_time": 0.3, "setup_cost": 90}
    | {"holding_cost": 0.2, "backlog_cost": 2, "initial_inventory": 30, "final_inventory": 35},
]
SETTINGS = """\
instances = ["plant.json"]
seed = 1
population = 8
time_limit = 60

[study]
seeds = 2
vary = { evolve = ["rank", "all"] }

[cluster]
system = "slurm"
workers = 4
walltime = "01:00:00"
"""


def store_files() -> None:
    for name, fields in INSTANCES.items():
        write(Instance(name=name, **fields), f"{name}.json")
    write(Instance(name="plant", **INSTANCES["plant"]), "plant.xlsx")
    write_document("cyclic-instance", "line.json", CyclicInstance(items=CYCLIC_ITEMS).to_dict())
    outs = "--out plan.json --out plan.xlsx --out plan.csv"
    run(f"solve plant.json --method mip {outs}")
    run("reference plant.json --cache references --jobs 1")
    write_text("references.csv", "instance,cost,lower_bound,status\nplant,900,600,time-limit\n")
    write_text("settings.toml", SETTINGS)
    write_text("decision.json", run("decide reactive.json --json"))
    run("simulate reactive.json --method priced --paths 20 --out simulation.json")


def store_runs(cache: str) -> None:
    def pause_at(count: int):
        rows = []

        def watch(row: dict, _: float) -> None:
            rows.append(row)
            if len(rows) == count:
                raise KeyboardInterrupt

        return watch

    plants = generate("trigeiro", count=5, items=3, periods=5, load=0.9, setup_times=False)
    tiny = evolve.Settings(population=4, generations=2, max_size=20)
    shared = {"jobs": 1, "cache": cache}
    evolve.evolve(plants, out="run", settings=tiny, **shared)
    evolve.study(plants, out="study", settings=tiny, vary={"evolve": ["rank"]}, **shared)
    line, few = read_cyclic("line.json"), evolve.ScheduleSettings(population=4, generations=2)
    evolve.schedule(line, out="schedule", settings=few, jobs=1)
    team = tiny.replace(team=2)
    evolve.evolve(plants, out="team", settings=team, **shared)
    # The run may choose a single rule, so a team's file is written too.
    write_rule(Rule(team=[builtin_rule("priced"), builtin_rule("dixon-silver")]), "team.json")
    for name, settings in {"run": tiny, "islands": tiny.replace(islands=2), "team": team}.items():
        with suppress(KeyboardInterrupt):
            out = f"paused-{name}"
            evolve.evolve(plants, out=out, settings=settings, watch=pause_at(2), **shared)
    with suppress(KeyboardInterrupt):
        evolve.study(plants, out="paused-study", settings=tiny, watch=pause_at(2), **shared)
    with suppress(KeyboardInterrupt):
        evolve.schedule(line, out="paused-schedule", settings=few, jobs=1, watch=pause_at(2))
    reactive, brief = [read("reactive.json")], evolve.PolicySettings(population=4, generations=2)
    evolve.evolve_policy(reactive, out="policy", settings=brief, jobs=1)
    with suppress(KeyboardInterrupt):
        out = "paused-policy"
        evolve.evolve_policy(reactive, out=out, settings=brief, jobs=1, watch=pause_at(2))


def record(folder: Path) -> None:
    with TemporaryDirectory() as scratch, TemporaryDirectory() as cache, chdir(scratch):
        store_files()
        store_runs(cache)
        write_text("printed.json", json.dumps(printed(cache), indent=1) + "\n")
        write_text("interface.json", json.dumps(interface(), indent=0) + "\n")
        shutil.rmtree(folder, ignore_errors=True)
        # No later version reads an export, and the others are large or say nothing.
        unread = shutil.ignore_patterns("rule.py", ".lock", "checkpoint.previous.json")
        shutil.copytree(scratch, folder, ignore=unread)


if __name__ == "__main__":
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    record(target := ROOT / "tests" / "fixtures" / project["version"])
    print(f"Recorded {target.relative_to(ROOT)}")
