from fractions import Fraction

import numpy as np
import pytest
from cyclic_cases import changed, three_items, timed_cases
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import lognorm

from lotsmith.datasets import NoPlanError
from lotsmith.fitness.cyclic.judge import Chromosome, Judge
from lotsmith.fitness.cyclic.measures import cost_and_risk, deviations
from lotsmith.fitness.cyclic.realizations import draw_realizations
from lotsmith.heuristics.cyclic.realized import follow
from lotsmith.heuristics.cyclic.timing import time_lots

LOTS = (0, 1, 0, 2)


def scaled(rates, *demand_factors):
    factors = np.array(demand_factors)[:, None]
    return rates._replace(
        demand_rate=factors * rates.demand_rate, setup_time=factors**0 * rates.setup_time
    )


@given(st.lists(st.integers(0, 1000), min_size=2, max_size=30), st.integers(1, 99))
def test_cvar_is_the_minimum_of_rockafellar_and_uryasev(costs, percent):
    values, tail = np.array(costs, float), 1 - percent / 100
    least = min(level + np.maximum(values - level, 0).mean() / tail for level in costs)
    assert cost_and_risk(values, percent / 100) == pytest.approx((values.mean(), least))


@given(st.lists(st.tuples(st.integers(1, 12), st.integers(1, 12)), min_size=2, max_size=9))
def test_deviations_follow_the_papers_equations_in_exact_arithmetic(eighths):
    exact = [(Fraction(time, 8), Fraction(cost, 8)) for time, cost in eighths]
    sums = [[sum(abs(k[axis] - r[axis]) for r in exact) for axis in (0, 1)] for k in exact]
    kept = [k for k in sums if not any(r != k and r[0] <= k[0] and r[1] <= k[1] for r in sums)]
    expected = [float(sum(pair[axis] for pair in kept) / len(kept)) for axis in (0, 1)]
    assert deviations(*np.array(exact, float).T) == pytest.approx(expected)


def test_the_middle_pair_ties_in_spite_of_rounding():
    # Both middle cycle times deviate by 0.7, so the cost alone decides between them.
    times, costs = np.array([0.1, 0.2, 0.3, 0.7]), np.array([1.0, 9.0, 2.0, 3.0])
    for order in ([0, 1, 2, 3], [0, 2, 1, 3]):
        assert deviations(times, costs[order]) == pytest.approx((0.7, 9.0), rel=1e-5)


def test_realizations_have_the_stated_mean_and_spread_and_are_independent():
    instance = changed(three_items(), demand_cv=[0.05, 0.1, 0], setup_time_cv=[0, 0.5, 0.2])
    rates = draw_realizations(instance, 2000, "seed").rates
    assert rates.demand_rate.mean(axis=0) == pytest.approx([40, 10, 5], rel=1e-3)
    assert rates.demand_rate.std(axis=0) == pytest.approx([2, 1, 0], rel=0.02, abs=1e-9)
    assert rates.setup_time.std(axis=0) == pytest.approx([0, 0.15, 0.1], rel=0.03, abs=1e-9)
    assert abs(np.corrcoef(rates.demand_rate[:, 1], rates.setup_time[:, 1])[0, 1]) < 0.07


def test_overloaded_realizations_are_counted_and_kept():
    instance = changed(three_items(), demand_cv=[0.6, 0, 0])
    sample, sigma = draw_realizations(instance, 1000, "seed"), np.sqrt(np.log(1.36))
    beyond = lognorm(sigma, scale=0.4 * np.exp(-sigma * sigma / 2)).sf
    assert sample.overloaded == pytest.approx(1000 * beyond(1 - 0.225), abs=1)
    assert sample.capped == pytest.approx(1000 * beyond(0.99 - 0.225), abs=1)
    loads = (sample.rates.demand_rate / sample.rates.production_rate).sum(axis=1)
    assert len(loads) == 1000 and np.isclose(loads, 0.99).sum() == sample.capped > 50


def test_idle_time_takes_up_demand_until_the_cycle_must_grow():
    rates = three_items().rates()
    plan = time_lots(rates, LOTS)
    realized = follow(rates, scaled(rates, 0.5, 1.1, 1.52), LOTS, plan)
    assert realized.cycle_time == pytest.approx([plan.cycle_time, plan.cycle_time, 1.2 / 0.05])
    assert realized.run_times[:2] == pytest.approx(np.outer([0.5, 1.1], plan.run_times))
    assert realized.idle_times[2] == pytest.approx(0, abs=1e-9)


@given(timed_cases(), st.sampled_from([0.5, 1.0, 2.0]))
def test_on_nominal_data_the_plan_is_followed_exactly(case, stretch):
    rates, lots = case[0].rates(), case[1]
    if not (plan := time_lots(rates, lots, stretch=stretch)).shortfall:
        realized = follow(rates, scaled(rates, 1.0), lots, plan)
        assert realized.cost == pytest.approx([plan.cost])
        assert realized.idle_times[0] == pytest.approx(plan.idle_times, abs=1e-6)


@given(timed_cases(), st.sampled_from(["cost-risk", "deviation"]), st.sampled_from([0.3, 1.0, 2.0]))
def test_the_walk_confirms_every_realization_that_the_search_counts(case, objectives, stretch):
    instance, lots = case
    items = [
        item.replace(backlog_cost=item.backlog_cost or (1.0 if item.given_stock else None))
        for item in instance.items
    ]
    uncertain = [item.replace(demand_cv=0.4, setup_time_cv=0.5) for item in items]
    judge = Judge(instance.replace(items=uncertain), objectives, realizations=12)
    chromosome = Chromosome(lots, stretch)
    score = judge.score(chromosome, checked=True)
    walked = judge.rescore(chromosome, [judge.sample])
    assert walked == pytest.approx(score.objectives, rel=1e-4, abs=1e-4 * score.cost)


def test_fresh_samples_differ_from_the_searchs_and_from_each_other():
    judge = Judge(three_items(demand_cv=0.2), "cost-risk", realizations=20)
    draws = [sample.rates.demand_rate[:, 0] for sample in (judge.sample, *judge.fresh_samples)]
    assert len(np.unique(draws)) == 11 * 20


def test_a_wrong_cost_from_the_solver_is_caught(monkeypatch):
    judge = Judge(three_items(), "cycle-cost")
    timing = time_lots(judge.rates, LOTS)
    monkeypatch.setattr(Judge, "time", lambda *_: timing._replace(cost=0.999 * timing.cost))
    assert judge.score(Chromosome(LOTS), checked=True).shortfall > 0
    with pytest.raises(NoPlanError, match="independent check"):
        judge.schedule(Chromosome(LOTS))
