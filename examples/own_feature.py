"""Evolve a rule with a feature and a fitness of your own, on two jobs, and export it."""

from lotsmith.datasets import load_suite
from lotsmith.evolve import Settings, evolve, plugin
from lotsmith.heuristics import Rule, export, feature


@feature
def groff(plant, duals, state, offer):
    """Groff's test: the marginal saving in setups, less the marginal cost of holding."""
    item, now, last = offer.item, offer.period, offer.last
    holding = offer.quantity * (plant.rate[item, now] - plant.rate[item, last])
    return (plant.setup_cost[item, now] / (last - now + 1) - holding / 2) / plant.cost_unit


@plugin
def cautious(gaps):
    """The mean gap, with a charge for uneven gaps."""
    return gaps.mean() + 0.5 * gaps.std()


if __name__ == "__main__":
    settings = Settings(
        terminals=["groff", "load", "cover", "free"],
        seed_rules=[Rule(rank="groff / load", extend="groff", repair="groff / load")],
        fitness=cautious,
        population=40,
        generations=5,
        max_size=30,
    )
    plants = load_suite("standard").training[:60]
    run = evolve(plants, out="own-run", settings=settings, jobs=2)
    export(run.rule, out="own_rule.py")
    print(f"rank    {run.rule.rank}\nextend  {run.rule.extend}\nrepair  {run.rule.repair}")
    for name in ("dixon-silver", "evolved"):
        print(f"test gap of {name}: {run.comparison[name].mean_gap:.2%}")
