from itertools import product

import numpy as np
import pytest
from policy_plants import EVERYTHING, odd_plant

from lotsmith.datasets import generate
from lotsmith.evolve.policies import scoring
from lotsmith.evolve.policies.fitting import ON_ARRAYS, Evidence, Fit
from lotsmith.evolve.policies.scoring import Alternatives, Testbed
from lotsmith.fitness import simulate_policy
from lotsmith.heuristics import policy
from lotsmith.heuristics.policies.decision import rollouts
from lotsmith.heuristics.policies.programs.model import Model
from lotsmith.heuristics.policies.rules.features import SETTINGS, SUMS
from lotsmith.heuristics.policies.rules.rule import shipped_rule
from lotsmith.heuristics.rules.operators import OPERATORS


@pytest.mark.parametrize(
    ("item", "own"),
    [({}, {}), ({"yield_": 0.9}, {}), ({"interruption_chance": 8e-4}, {"overtime_cost": 3})],
)
def test_fitness_is_the_cost_in_the_independent_simulator(item, own):
    plant = generate("reactive", items=3, periods=10, seed=8, load=0.8)[0]
    plant = plant.replace(items=[each.replace(**item) for each in plant.items], **own)
    testbed = Testbed([Model.of(plant)])
    gap = testbed.gaps([shipped_rule().genome], [0], 600, "seed")[0, 0]
    cost = simulate_policy(plant, policy(plant), paths=6000).cost
    assert (1 + gap) * testbed.plant(0).bound == pytest.approx(cost.mean, rel=0.012)


@pytest.mark.parametrize("seed", range(6))
def test_the_simulation_is_the_same_in_plain_python_which_checks_its_indices(seed, monkeypatch):
    testbed = Testbed([Model.of(odd_plant(seed))])
    (compiled,) = testbed.alternatives(EVERYTHING.genome, [0], 1, "seed")
    monkeypatch.setattr(scoring.compiled, "roll_out", rollouts.roll_out)
    (plain,) = testbed.alternatives(EVERYTHING.genome, [0], 1, "seed")
    assert [part.tolist() for part in plain] == [part.tolist() for part in compiled]


def test_other_decisions_cost_more_on_average_than_those_of_the_shipped_rule():
    testbed = Testbed([Model.of(generate("reactive", items=3, seed=9)[0])])
    (pairs,) = testbed.alternatives(shipped_rule().genome, [0], 60, "seed")
    priced = pairs.sums[:, 1, 0] - pairs.sums[:, 0, 0]
    assert len(pairs.loss) > 1000 and np.corrcoef(priced, pairs.loss)[0, 1] > 0.4
    assert pairs.loss.mean() > 5 * pairs.loss.std() / np.sqrt(len(pairs.loss))


@pytest.mark.parametrize("name", OPERATORS)
def test_the_fit_computes_each_operator_as_a_decision_does(name):
    cases = list(product([-2.5, 0.0, 1e-12, 3.0], repeat=OPERATORS[name].arity))
    expected = [OPERATORS[name].function(*case) for case in cases]
    assert ON_ARRAYS[name](*np.array(cases).T).tolist() == expected


def test_the_fit_finds_the_terms_that_made_the_losses():
    random, names = np.random.default_rng(0), ["cost", *SUMS]
    sums, settings = random.normal(size=(4000, 2, len(names))), random.random((4000, len(SETTINGS)))
    change, noise = sums[:, 1] - sums[:, 0], settings[:, list(SETTINGS).index("noise")]
    loss = change[:, 0] + 2 * change[:, names.index("excess_next")] * noise
    loss -= 0.5 * change[:, names.index("spare_soon")] + random.normal(0, 0.1, 4000)
    pool = [*((name,) for name in SUMS), ("noise",), *(("*", name, "noise") for name in SUMS)]
    fit, chosen = Fit(Evidence(Alternatives(sums, settings, loss), (0.0,)), pool), []
    aim = fit.aim({}, 0.0)
    for _ in range(5):
        chosen = fit.best_addition(chosen, aim)
    expected = {("*", "excess_next", "noise"): 2, ("spare_soon",): -0.5}
    assert fit.weights(fit.trimmed(chosen, aim, 9), aim) == pytest.approx(expected, abs=0.03)
    assert ("noise",) not in fit.places
