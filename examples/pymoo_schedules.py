"""Run pymoo's SMS-EMOA on Bomberger's ten items: python pymoo_schedules.py [TABLE]

lotsmith does not ship Bomberger's data. Give your copy as TABLE, with the columns of press.csv, or
keep it as elsp/bomberger.csv in the folder that LOTSMITH_BENCHMARKS names. Without either, the
script schedules the four items of press.csv.
"""

import os
import sys
from pathlib import Path

from pymoo.algorithms.moo.sms import SMSEMOA
from pymoo.optimize import minimize

from lotsmith.datasets import read_cyclic
from lotsmith.evolve import ScheduleCrossover, ScheduleMutation, ScheduleProblem, ScheduleSampling
from lotsmith.fitness import check_schedule

table = Path(__file__).with_name("press.csv")
if len(sys.argv) > 1:
    table = Path(sys.argv[1])
elif folder := os.environ.get("LOTSMITH_BENCHMARKS"):
    table = Path(folder, "elsp", "bomberger.csv")
instance = read_cyclic(table)

problem = ScheduleProblem(instance, objectives="cycle-cost")
# pymoo's default operators work too, but these find better fronts.
algorithm = SMSEMOA(
    pop_size=50,
    sampling=ScheduleSampling(),
    crossover=ScheduleCrossover(),
    mutation=ScheduleMutation(),
)
result = problem.front(minimize(problem, algorithm, ("n_gen", 60), seed=1))

print(f"{instance.name}: {len(result.front)} schedules, of which none beats another")
named = {
    "shortest": result.front[0],
    "knee": result.front[result.knee],
    "cheapest": result.cheapest,
}
for name, schedule in named.items():
    checked = check_schedule(instance, schedule)
    print(
        f"{name}: {len(schedule.sequence)} lots, cycle time {checked.cycle_time:.2f}, "
        f"cost {checked.cost:.2f}, feasible: {checked.feasible}"
    )
print(f"lower bound {result.baselines.setup_time_bound:.2f}")
print(f"common cycle {result.baselines.common_cycle:.2f}")
