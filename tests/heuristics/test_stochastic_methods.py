import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from plants import PAPER, TWO_ITEMS, assert_same_lots, random_plants, rules

from lotsmith.datasets import InfeasibleError, Instance, Item, NoPlanError, Plan, generate
from lotsmith.datasets.model.fields import SERVICES
from lotsmith.evolve import Settings, evolve
from lotsmith.evolve.genetic.programming import GeneticProgramming
from lotsmith.fitness import check, references
from lotsmith.fitness.scoring.scoring import Scorer, Testbed
from lotsmith.heuristics import METHODS, builtin_rule, solve
from lotsmith.heuristics.direct.network import Network
from lotsmith.heuristics.mip.stochastic.piecewise import PiecewiseModel

PER_CYCLE = ("cycle_fill_rate", "no_stockout")
FOR_RANDOM_DEMAND = [name for name, method in METHODS.items() if method.takes_random_demand]
CAPACITATED = [name for name in FOR_RANDOM_DEMAND if name != "shortest-path"]
#: The example of van Pelt and Fransoo (2017). The capacity and the target are our choice.
NOTE = Instance(
    capacity=500,
    service="fill_rate",
    items=[
        Item(demand=[100] * 12, demand_sd=30, setup_cost=500, holding_cost=1, service_level=0.95)
    ],
)


def checked_cost(instance, **options):
    """The cost of a method's plan, which must be feasible and priced rightly if there is one."""
    try:
        plan = solve(instance, **options)
    except NoPlanError:
        return math.inf
    checked = check(instance, plan)
    assert checked.feasible, checked.violations
    assert plan.cost == pytest.approx(checked.cost, abs=1e-7)
    return checked.cost


def optimum_by_bisection(instance):
    """For one item: every set of setups, each lot the least that the checker accepts."""
    periods, best = instance.shape[1], math.inf

    def fails_before(lots, end):
        # A token lot ends the cycle.
        plan = Plan(lots=[[*lots[:end], *[1e-9] * (periods - end)]])
        return any(int(v.period) <= end for v in check(instance, plan).violations)

    for setups in itertools.product((False, True), repeat=periods):
        lots, starts = [0.0] * periods, np.flatnonzero(setups).tolist()
        for start, end in itertools.pairwise([*starts, periods]):
            low, high = 0.0, 1000.0
            for _ in range(32):
                lots[start] = (low + high) / 2
                low, high = (lots[start], high) if fails_before(lots, end) else (low, lots[start])
            lots[start] = high
        checked = check(instance, Plan(lots=[lots]))
        best = min(best, checked.cost) if checked.feasible else best
    return best


@pytest.mark.parametrize(
    "method", ["shortest-path", "mip", "search", "column-generation", "piecewise-mip"]
)
def test_the_optimum_of_the_papers_example(method):
    assert checked_cost(PAPER, method=method) == pytest.approx(2112.96, abs=0.01)


@settings(max_examples=20)
@given(random_plants(services=PER_CYCLE, backlog_costs=[0], max_items=1, max_periods=4))
def test_the_shortest_path_equals_enumeration(instance):
    instance = instance.replace(capacity=1e4, items=[instance.items[0].replace(unit_cost=1.0)])
    found = checked_cost(instance, method="shortest-path")
    assert found == pytest.approx(optimum_by_bisection(instance), abs=0.01)


def test_the_shortest_path_where_an_earlier_lot_exceeds_a_later_cycles_need():
    item = Item(
        demand=[100, 0.5, 9, 60],
        demand_sd=[20, 9, 0, 1],
        setup_cost=0.1,
        holding_cost=1,
        service_level=0.9,
    )
    instance = Instance(capacity=1e4, items=[item])
    need = Network(instance).cycles.need[0]
    assert need[1, 2] > need[2, 3]
    found = checked_cost(instance, method="shortest-path")
    assert found == pytest.approx(optimum_by_bisection(instance), abs=0.01)


@given(random_plants(), rules())
@settings(max_examples=150)
def test_any_rule_meets_the_service_and_fails_only_for_lack_of_capacity(instance, rule):
    if checked_cost(instance, rule=rule) == math.inf:
        assert checked_cost(instance.replace(capacity=1e5), rule=rule) < math.inf


@given(random_plants())
@settings(max_examples=100)
def test_the_search_meets_the_service_and_never_loses_to_its_start(instance):
    start = checked_cost(instance, method="evolved")
    assert start == math.inf or checked_cost(instance, iterations=3000) <= start + 1e-7


@given(random_plants(services=PER_CYCLE, backlog_costs=[0], max_items=3, max_periods=4))
@settings(max_examples=30)
def test_no_method_beats_the_bound(instance):
    costs = [checked_cost(instance, method=method) for method in ("mip", "piecewise-mip")]
    if min(costs) < math.inf:
        assert (solve(instance, iterations=2000).lower_bound or 0) <= min(costs) + 1e-6


@given(random_plants(), rules())
def test_the_export_gives_the_same_lots(instance, rule):
    assert_same_lots(rule, [instance])


def test_the_shipped_rule_exports_to_the_same_lots():
    assert_same_lots(
        builtin_rule("stochastic"), generate("uncertain", count=4, items=6, periods=10)
    )


@pytest.mark.parametrize("service", SERVICES)
@pytest.mark.parametrize("method", CAPACITATED)
def test_every_method_meets_every_measure(method, service):
    (instance,) = generate("tempelmeier-kirste", seed=2, items=3, periods=4, load=0.6)
    assert checked_cost(instance.replace(service=service), method=method) < math.inf


def test_the_papers_methods_rank_as_their_models_imply():
    (instance,) = generate("tempelmeier-kirste", seed=6, items=5, periods=5, load=0.7)
    cost = {method: checked_cost(instance, method=method) for method in CAPACITATED}
    assert cost["search"] <= cost["mip"] * 1.0002 <= cost["column-generation-mip"] * 1.0004
    assert max(cost["column-generation-mip"], cost["fix-and-optimize"]) < cost["abc"]


@pytest.mark.parametrize("service", SERVICES)
def test_without_variance_a_level_near_one_gives_the_deterministic_optimum(service):
    certain = Instance(**TWO_ITEMS)
    gaps = []
    for level in (0.99, 0.9999, 0.999999):
        items = [item.replace(service_level=level) for item in certain.items]
        gaps.append(
            abs(checked_cost(certain.replace(items=items, service=service), method="mip") - 330)
        )
    assert gaps[2] <= gaps[1] <= gaps[0] and gaps[2] < 0.01


def test_unordered_segments_miss_the_fill_rate_and_ordered_ones_meet_it():
    def out_of_order(filled):
        return ((filled[..., :-1] < 1 - 1e-6) & (filled[..., 1:] > 1e-6)).any()

    found = {}
    for is_ordered in (False, True):
        model = PiecewiseModel(Network(NOTE))
        model.require_service()
        if is_ordered:
            model.order_segments()
        found[is_ordered] = model.solve(time_limit=20)
    assert out_of_order(found[False].filled) and not out_of_order(found[True].filled)
    assert check(NOTE, Plan(lots=found[False].lots)).service[0] < 0.9
    assert check(NOTE, Plan(lots=found[True].lots)).service[0] >= 0.95


def test_a_backlog_cost_alone_gives_the_newsvendor_quantity():
    item = Item(demand=[100], demand_sd=20, setup_cost=0, holding_cost=1, backlog_cost=9)
    for method in ("search", "dixon-silver", "shortest-path"):
        assert solve(Instance(capacity=999, items=[item]), method=method).lots[0][
            0
        ] == pytest.approx(125.63, abs=0.01)


@pytest.mark.parametrize("method", FOR_RANDOM_DEMAND)
def test_a_target_beyond_capacity_names_the_period(method):
    with pytest.raises(InfeasibleError, match="cannot be met by period 3"):
        solve(PAPER.replace(capacity=100), method=method)


def test_a_large_plant_improves_in_parts():
    (instance,) = generate("tempelmeier-kirste", items=70, periods=8, load=0.75)
    rule = builtin_rule("dixon-silver")
    found = checked_cost(instance, method="search", rule=rule, iterations=100_000)
    assert found < checked_cost(instance, rule=rule)


def test_a_reference_says_what_it_proves():
    small = NOTE.replace(items=[NOTE.items[0].replace(demand=[100] * 3)])
    statuses = [reference.status for reference in references([PAPER, small], jobs=1)]
    assert statuses == ["best-of-minimal-lots", "approximate"]


@pytest.mark.parametrize("heuristic", ["dixon-silver", "abc"])
def test_evolution_beats_the_classics(tmp_path, heuristic):
    quick = Settings(suite="stochastic", heuristic=heuristic, population=12, generations=1)
    comparison = evolve(out=tmp_path / "run", settings=quick, jobs=1).comparison
    assert comparison["evolved"].mean_gap < comparison[heuristic].mean_gap


@pytest.mark.parametrize("heuristic", ["dixon-silver", "abc"])
def test_breeding_improves_on_the_best_rule_that_it_starts_from(heuristic):
    instances = generate("uncertain", count=16, seed=3, items=5, periods=10, load=0.7)
    scorer = Scorer(Testbed.of(instances, [None] * 16), 1)
    breeding = GeneticProgramming(Settings(heuristic=heuristic, population=30), scorer, 12, 4)
    best_seed = scorer.scores(breeding.seeds, np.arange(12)).mean(axis=1).min()
    gaps = [breeding.step(generation)["training_gap"] for generation in range(4)]
    assert gaps[-1] < best_seed - 1e-4
