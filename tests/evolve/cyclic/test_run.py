import csv
import json
import math
from itertools import pairwise
from xml.etree import ElementTree

import pytest
from cyclic_cases import changed, enumerated_optimum, machine, three_items
from processes import Processes, generations_done, wait_until

from lotsmith.datasets import InputError, NoPlanError, generate_cyclic, read_cyclic
from lotsmith.evolve import ScheduleSettings, read_front, resume, schedule, status
from lotsmith.evolve.cyclic.front import ScoredSchedule, knee_of
from lotsmith.evolve.cyclic.selection import Selection
from lotsmith.evolve.cyclic.tasks import Scored
from lotsmith.fitness import check_schedule
from lotsmith.fitness.cyclic.judge import Chromosome, Score

RISKY = three_items(demand_cv=0.3, setup_time_cv=0.2)


def run(instance, *, out=None, jobs=1, **settings):
    settings = ScheduleSettings(**{"generations": 6, "population": 16, **settings})
    return schedule(instance, out=out, settings=settings, jobs=jobs)


def saved(instance, folder):
    (folder / "line.json").write_text(json.dumps(instance.to_dict()))
    return folder / "line.json"


def assert_sound(instance, result):
    for entry in (*result.front, result.cheapest):
        found = check_schedule(instance, entry)
        assert found.feasible
        assert (found.cycle_time, found.cost) == pytest.approx((entry.cycle_time, entry.cost))
    for first, second in pairwise(entry.objectives for entry in result.front):
        assert first[0] < second[0] and first[1] > second[1]


@pytest.mark.parametrize(
    ("name", "bound", "common", "most"),
    [("bomberger", 31.619, 41.164, 31.95), ("axsater-7-3", 130.182, 133.481, 133.481)],
)
def test_published_instances(benchmarks, name, bound, common, most):
    instance = read_cyclic(benchmarks / "elsp" / f"{name}.csv")
    result = run(instance, generations=30, population=50)
    assert result.baselines.independent_solution == pytest.approx(bound, abs=5e-4)
    assert result.baselines.common_cycle == pytest.approx(common, abs=5e-4)
    assert bound < result.front[-1].cost <= most
    assert_sound(instance, result)


# At a load of 90% setups leave no idle time, so each number of lots has one cycle time.
@pytest.mark.parametrize(("demand", "spread"), [([40, 10, 5], 16), ([60, 16, 5], 3)])
def test_the_cheapest_schedule_is_that_of_enumeration(demand, spread):
    instance = changed(three_items(), demand_rate=demand)
    result = run(instance, max_lots=6, generations=15)
    assert result.front[-1].cost == pytest.approx(enumerated_optimum(instance, 6), rel=1e-6)
    assert max(len(entry.sequence) for entry in result.front) <= 6
    assert len(result.front) >= spread
    assert result.front[0].cycle_time == pytest.approx(1 / (1 - instance.load))
    assert_sound(instance, result)


def test_one_item_spans_cycles_up_to_its_economic_one():
    result = run(machine(("A", 40, 100, 0.1, 30, 0.5)))
    assert result.front[-1].cost == pytest.approx(math.sqrt(2 * 30 * 0.5 * 40 * 0.6))
    assert len(result.front) > 5 and {entry.sequence for entry in result.front} == {("A",)}


@pytest.mark.parametrize(
    "fields",
    [
        {"setup_time": [0, 0, 0]},
        {"setup_cost": [0, 0, 0]},
        {"holding_cost": [0.5, 0, 0.1], "setup_cost": [30, 90, 0], "setup_time": [0.2, 0.3, 0]},
        {"backlog_cost": [0.2, None, 1]},
        {"initial_inventory": [150, 10, 40]},
        {"initial_inventory": [0, 300, None], "final_inventory": [90, 0, None]}
        | {"backlog_cost": [3, None, None]},
    ],
    ids=lambda fields: "+".join(fields),
)
def test_every_variant_gives_checked_schedules_that_beat_the_common_cycle(fields):
    instance = changed(three_items(), **fields)
    result = run(instance)
    assert_sound(instance, result)
    assert result.cheapest.cost < result.baselines.common_cycle
    assert not instance.repeats or result.baselines.setup_time_bound < result.cheapest.cost


def test_backlog_is_used_where_it_has_a_cost():
    assert run(three_items(backlog_cost=0.3)).cheapest.cost < 0.9 * run(three_items()).cheapest.cost


def test_stock_that_no_sequence_can_meet_is_reported():
    with pytest.raises(NoPlanError, match="meets the given stock"):
        run(changed(three_items(), initial_inventory=[8, 3, 2.5]))


def test_given_stock_under_uncertainty_needs_a_price_for_running_out():
    with pytest.raises(InputError, match=r"item 'B'.*backlog_cost"):
        run(changed(RISKY, initial_inventory=[None, 90, None]))


@pytest.mark.parametrize("objectives", [None, "deviation"])
def test_robust_fronts_carry_both_figures_and_count_overloads(objectives):
    result = run(RISKY, objectives=objectives)
    assert result.objective_names[1] == ("cost_deviation" if objectives else "cvar")
    assert_sound(RISKY, result)
    assert all(entry.fresh_objectives not in (None, entry.objectives) for entry in result.front)
    drawn = result.realizations
    assert drawn.fresh.count == 10 * drawn.search.count and drawn.fresh.overloaded > 0
    assert result.front[-1].objectives[1] < result.cheapest.objectives[1]


def test_the_defaults_beat_the_papers_operators_with_fewer_evaluations(tmp_path):
    (instance,) = generate_cyclic(load=0.5)
    ours = run(instance, out=tmp_path / "ours")
    theirs = run(instance, out=tmp_path / "theirs", operators="paper", generations=30)
    histories = [(tmp_path / name / "history.csv").read_text() for name in ("ours", "theirs")]
    counts = [sum(int(r["plans"]) for r in csv.DictReader(h.splitlines())) for h in histories]
    assert counts[0] <= counts[1] and ours.cheapest.cost < theirs.cheapest.cost
    assert_sound(instance, theirs)


def test_survivors_are_the_undominated_and_least_crowded():
    points = [(1, 9), (2, 5), (2.1, 4.9), (5, 2), (9, 1), (6, 6), (1, 9), (2.2, 4.8)]
    members = [Scored(Chromosome((n,)), Score(point, 1)) for n, point in enumerate(points)]
    selection = Selection(5, prunes=False)
    selection.admit([Scored(Chromosome((9,)), Score((0, 0), 0, shortfall=1))])
    selection.admit(members)
    assert [member.chromosome.lots[0] for member in selection.front] == [0, 1, 7, 3, 4]


@pytest.mark.parametrize(("prunes", "kept"), [(False, 0), (True, 1)])
def test_pruning_keeps_one_of_a_close_pair_where_plain_crowding_drops_both(prunes, kept):
    members = [Scored(Chromosome((x,)), Score((x, -x), 1)) for x in (0, 20, 49, 51, 80, 100)]
    selection = Selection(4, prunes=prunes)
    selection.admit(members[:1])
    selection.admit(members[1:])
    assert sum(member.chromosome.lots[0] in (49, 51) for member in selection.front) == kept


def test_the_knee_is_where_the_front_bends_on_fresh_figures():
    plain = {"sequence": ["A"], "run_times": [1], "idle_times": [0], "initial_inventory": {}}
    points = [(1, 900), (2, 300), (4, 200), (9, 100)]
    front = [ScoredSchedule(**plain, cycle_time=1, cost=1, objectives=p) for p in points]
    assert knee_of(front) == 1 and knee_of(front[:1]) == 0
    front[1] = front[1].replace(fresh_objectives=(3, 800))
    assert knee_of(front) == 2


@pytest.mark.parametrize("instance", [three_items(), RISKY], ids=["cycle-cost", "cost-risk"])
def test_a_run_extended_at_each_generation_equals_an_undisturbed_one(tmp_path, instance):
    run(instance, out=tmp_path, generations=0)
    for generations in range(1, 7):
        extended = resume(tmp_path, generations=generations, jobs=1)
    assert extended == read_front(tmp_path) == run(instance) != run(instance, seed=1)


def test_a_killed_run_resumes_with_two_jobs_to_the_same_front(tmp_path, command):
    file = saved(generate_cyclic(items=5, load=0.5)[0], tmp_path)
    flags = ["schedule", file, "--population", 12, "--jobs", 1]
    with Processes(tmp_path) as processes:
        driver = processes.lotsmith(*flags, "--generations", 9999, "--out", "killed")
        wait_until(lambda: generations_done(tmp_path / "killed") >= 4)
        processes.kill(driver)
    assert status(tmp_path / "killed").state == "dead"
    assert "has not finished" in command("report", tmp_path / "killed")[1]
    total = ["--generations", generations_done(tmp_path / "killed") + 30]
    assert command("resume", tmp_path / "killed", *total, "--jobs", 2)[0] == 0
    assert (tmp_path / "killed" / "front.json").read_text() == command(*flags, *total, "--json")[1]


def test_a_dask_cluster_gives_the_same_front(tmp_path, command):
    flags = ["schedule", saved(RISKY, tmp_path), "--population", 8, "--generations", 3, "--json"]
    with Processes(tmp_path) as processes:
        scheduler = processes.scheduler()
        processes.worker(scheduler)
        found, out, _ = command(*flags, "--scheduler", scheduler.address)
    assert (found, out) == command(*flags, "--jobs", 1)[:2] and json.loads(out)["front"]


def test_a_run_refuses_other_data_than_it_began_with(tmp_path):
    run(three_items(), out=tmp_path, generations=1)
    inputs = tmp_path / "inputs.jsonl"
    inputs.write_text(inputs.read_text().replace("40.0", "41.0"))
    with pytest.raises(InputError, match="not the data that this run began with"):
        resume(tmp_path, generations=2)


def test_the_files_agree_and_names_stay_text(tmp_path, command):
    names = ["=1+1", "<script>bad\x1b[2J", r"$\nonsense$ 水"]
    file, out = saved(changed(RISKY, name=names), tmp_path), tmp_path / "run"
    found, text, _ = command("schedule", file, "--generations", 2, "--population", 8, "--out", out)
    assert found == 0 and "(knee)" in text and "\x1b" not in text
    result = read_front(out)
    assert f"in {result.realizations.fresh.overloaded} of the 2000 fresh" in text
    front, lots = (
        list(csv.DictReader((out / name).read_text(encoding="utf-8-sig").splitlines()))
        for name in ("front.csv", "lots.csv")
    )
    assert [float(row["fresh_cvar"]) for row in front] == [
        entry.fresh_objectives[1] for entry in result.front
    ]
    assert {lot["item"] for lot in lots} == {"'=1+1", *names[1:]}
    made = sum(float(x["quantity"]) for x in lots if (x["schedule"], x["item"]) == ("1", "'=1+1"))
    assert made == pytest.approx(40 * result.front[0].cycle_time)
    page = (out / "report.html").read_text(encoding="utf-8")
    assert "<script>bad" not in page and "&lt;script&gt;bad" in page
    for picture in ("gantt.svg", "stock.svg"):
        assert {names[0], names[2]} <= set(ElementTree.parse(out / picture).getroot().itertext())
