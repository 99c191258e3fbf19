import json

import numpy as np
import pytest
from plants import TWO_ITEMS

from lotsmith.datasets import InputError, Instance, Plan, generate
from lotsmith.fitness import check, compare, import_references, references, score
from lotsmith.fitness.best_known import computing as referencing
from lotsmith.fitness.best_known.cache import Attempt, ReferenceCache, reference_from
from lotsmith.fitness.gap import estimate, paired_p_value
from lotsmith.fitness.scoring.scoring import FAILURE, Scorer, Testbed
from lotsmith.heuristics import Rule, builtin_rule, solve

PLANT = Instance(**TWO_ITEMS)
SMALL = generate("trigeiro", count=6, seed=2, items=5, periods=8, load=0.7, setup_times=False)


def test_a_reference_holds_a_checked_plan_its_bound_and_the_settings():
    (reference,) = references([PLANT], jobs=1)
    assert (reference.status, reference.cost) == ("optimal", 330)
    assert reference.lower_bound == pytest.approx(330)
    assert check(PLANT, Plan(lots=reference.lots)).cost == 330
    assert reference.attempts[0].settings["solver"].startswith("HiGHS")


def test_an_interrupted_batch_resumes_where_it_stopped(monkeypatch):
    def stop_after_two(title, done, total):
        if done == 2:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        references(SMALL, jobs=1, progress=stop_after_two)
    totals = []
    known = references(SMALL, jobs=2, progress=lambda title, done, total: totals.append(total))
    assert set(totals) == {4}
    monkeypatch.setattr(referencing, "solve", None)
    assert references([i.replace(name="renamed") for i in SMALL], jobs=1) == known


def test_the_cache_keeps_the_cheaper_plan_in_either_order(tmp_path):
    cheap, dear = Plan(lots=[[60, 0, 40], [20, 30, 0]]), Plan(lots=PLANT.arrays.demand)
    for folder, plans in {"a": (cheap, dear), "b": (dear, cheap)}.items():
        cache = ReferenceCache(tmp_path / folder)
        for plan in plans:
            cache.put(PLANT, reference_from(PLANT, plan, Attempt(method="plan")))
        assert (cache.get(PLANT).cost, cache.get(PLANT).status) == (330, "time-limit")


def test_a_cached_plan_that_fails_the_check_is_refused(private_cache):
    references([PLANT], jobs=1)
    (file,) = private_cache.glob("*.json")
    file.write_text(json.dumps({**json.loads(file.read_text()), "lots": [[0] * 3] * 2}))
    with pytest.raises(InputError, match="fails the check"):
        references([PLANT], jobs=1)


def test_a_table_imports_with_and_without_setup_times(tmp_path):
    timed = PLANT.replace(items=[item.replace(setup_time=5) for item in PLANT.items])
    rows = "instance,setup_times,cost,lower_bound,status\ntwo-items,no,330,330,optimal\n"
    (tmp_path / "t.csv").write_text(rows + "two-items,yes,400,300,time-limit\n")
    import_references(tmp_path / "t.csv", [timed])
    assert [(r.cost, r.lots) for r in references([PLANT, timed])] == [(330, None), (400, None)]
    (improved,) = references([timed], improve=True, jobs=1)
    assert (improved.cost, improved.status) == (330, "optimal")


def test_a_table_with_a_bad_row_imports_nothing(tmp_path):
    (tmp_path / "t.csv").write_text("instance,cost\ntwo-items,330\ntwo-items,much\n")
    with pytest.raises(InputError, match=r"row 3, column B \(cost\)"):
        import_references(tmp_path / "t.csv", [PLANT])
    assert ReferenceCache().get(PLANT) is None


def test_fitness_is_the_mean_gap_to_the_optimum():
    rules = [Rule(), builtin_rule("priced")]
    optima = [solve(instance, method="mip").cost for instance in SMALL]
    costs = [[solve(instance, rule=rule).cost for instance in SMALL] for rule in rules]
    assert score(rules, SMALL) == pytest.approx((np.array(costs) / optima - 1).mean(axis=1))


def test_a_failure_ranks_behind_the_dearest_feasible_plan():
    item = {"demand": [0, 8], "setup_cost": 1, "holding_cost": 1, "setup_time": 2}
    testbed = Testbed.of([PLANT, PLANT, Instance(capacity=5, items=[item])], [1.0, 0.001, 1.0])
    ((dear, dearer, failed),) = Scorer(testbed, 1).scores([Rule().genome], np.arange(3))
    assert dear < dearer < failed == FAILURE


def test_a_comparison_reports_each_contender():
    comparison = compare(SMALL, methods=["dixon-silver", "mip"], rules={"never": Rule(extend="-1")})
    assert (comparison.instances, comparison.proven, comparison["mip"].wins) == (6, 6, 6)
    assert comparison["mip"].mean_gap == pytest.approx(0, abs=1e-9)
    assert comparison["dixon-silver"].mean_gap == pytest.approx(score([Rule()], SMALL)[0])
    pairs = zip(comparison["never"].results, comparison["dixon-silver"].results, strict=True)
    differing = sum(never.cost > classic.cost for never, classic in pairs)
    assert comparison["never"].p_value == pytest.approx(2 / 2**differing)


def test_statistics_match_the_tables():
    assert estimate(np.array([1.0, 2, 3, 4, 5])) == pytest.approx((3, 2.776 * 0.5**0.5), abs=1e-3)
    assert paired_p_value(np.zeros(4)) == 1


def test_a_mistyped_import_does_no_lasting_harm(tmp_path):
    def imported(cost):
        (tmp_path / "t.csv").write_text(f"instance,cost\ntwo-items,{cost}\n")
        return import_references(tmp_path / "t.csv", [PLANT])[0].cost

    assert (imported(33), imported(340), imported(33)) == (33, 340, 33)
    assert references([PLANT], improve=True, jobs=1)[0].cost == 330
    with pytest.raises(InputError, match=r"row 2.*33 is below 330"):
        imported(33)
    assert references([PLANT])[0].status == "optimal"


def test_paths_and_names_in_place_of_values_are_refused_in_words():
    with pytest.raises(InputError, match="read_all"):
        compare("plants")
    with pytest.raises(InputError, match="a list of names"):
        compare([PLANT], methods="abc")
    with pytest.raises(InputError, match="a dict"):
        compare([PLANT], rules=[Rule()])


def stored_by_the_first_release(folder, instance, **fields):
    key = f"clsp-{instance.fingerprint}"
    head = {"format": "lotsmith-reference", "version": 1, "key": key, "name": instance.name}
    attempts = [{"method": "mip", "time_limit": 10.0}]
    (folder / f"{key}.json").write_text(json.dumps(head | {"attempts": attempts} | fields))


def test_an_old_proof_on_extreme_values_is_withdrawn_and_can_be_made_again(private_cache):
    first, second = PLANT.items
    extreme = PLANT.replace(items=[first.replace(unit_cost=[0, 999999999, 0]), second])
    dear = {"lots": [[60, 0, 40], [20, 20, 10]], "cost": 370, "lower_bound": 370}
    for instance in (PLANT, extreme):
        stored_by_the_first_release(private_cache, instance, status="optimal", **dear)
    kept, doubted = references([PLANT, extreme], jobs=1)
    assert (kept.status, kept.lower_bound) == ("optimal", 370)
    assert (doubted.status, doubted.lower_bound, doubted.cost) == ("time-limit", None, 370)
    assert doubted.lots == kept.lots
    references([extreme], improve=True, jobs=1)
    assert (ReferenceCache().get(extreme).status, ReferenceCache().get(extreme).cost) == (
        "optimal",
        330,
    )


@pytest.mark.parametrize(
    ("changes", "stored"),
    [
        ({"capacity": [100, 100, 1e30]}, {"status": "optimal", "lots": [[100, 0, 0], [50, 0, 0]]}),
        ({"capacity": 0, "overtime_cost": 0, "overtime_limit": 100}, {"status": "infeasible"}),
    ],
)
def test_an_old_reference_that_is_false_is_computed_again(private_cache, changes, stored):
    instance = PLANT.replace(**changes)
    stored_by_the_first_release(private_cache, instance, **stored)
    assert references([instance], jobs=1)[0].cost == 330
