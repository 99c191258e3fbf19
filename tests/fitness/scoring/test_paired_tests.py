import json
from itertools import combinations, product

import numpy as np
import pytest
from comparisons import compared
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import ttest_rel

from lotsmith.datasets import InputError, generate, load_suite, write
from lotsmith.fitness import Comparison, check, compare
from lotsmith.fitness.gap import holm
from lotsmith.heuristics import solve

COSTS = {
    "first": [110, 120, 105, 131, 117, 109, 140, None],
    "second": [101, 103, 107, 100, 105, 109, None, 150],
    "third": [111, 118, 108, 127, 122, 115, 133, 100],
    "never": [None] * 8,
}


@given(st.lists(st.none() | st.floats(0, 1), max_size=6))
def test_holms_correction_is_the_closure_of_bonferronis(p_values):
    tests = [place for place, p in enumerate(p_values) if p is not None]
    families = [family for size in range(len(tests)) for family in combinations(tests, size + 1)]

    def closed(place):
        own = [family for family in families if place in family]
        return min(1, max(len(family) * min(p_values[k] for k in family) for family in own))

    expected = [closed(place) if place in tests else None for place in range(len(p_values))]
    assert holm(p_values) == pytest.approx(expected)


def signed_rank_p(differences):
    """By enumerating all signs, for differences of distinct sizes."""
    unequal = sorted((d for d in differences if d), key=abs)
    ranks = np.arange(1, len(unequal) + 1)
    seen = abs(ranks @ np.sign(unequal))
    return np.mean([abs(ranks @ signs) >= seen for signs in product((-1, 1), repeat=len(ranks))])


def test_only_instances_with_two_plans_are_paired():
    tested, plain = compared(COSTS).tested_against("first"), {}
    for name in ("second", "third"):
        own, other = np.array(
            [p for p in zip(COSTS[name], COSTS["first"], strict=True) if all(p)]
        ).T
        found, interval = tested[name], ttest_rel(own / 100, other / 100).confidence_interval()
        counts = len(own), sum(own < other), sum(own > other)
        assert (found.pairs, found.better, found.worse) == counts
        ends = [found.difference + sign * found.difference_margin for sign in (-1, 1)]
        assert ends == pytest.approx(list(interval))
        plain[name] = signed_rank_p(own - other)
        assert found.p_value == pytest.approx(plain[name])
    # A contender without a plan has no test, and does not count among the tests.
    assert tested["second"].adjusted_p_value == pytest.approx(2 * plain["second"])
    assert tested["third"].adjusted_p_value == pytest.approx(plain["third"])
    assert (tested["never"].pairs, tested["never"].adjusted_p_value) == (0, None)


def test_testing_again_forgets_the_earlier_tests():
    again = compared(COSTS).tested_against("first").tested_against("third")
    assert again == compared(COSTS).tested_against("third")
    assert again["third"].difference is None and again["first"].difference is not None
    with pytest.raises(InputError, match="'thrid' was not compared; did you mean 'third'"):
        again.tested_against("thrid")


def test_a_suite_is_compared_on_its_test_part_without_computing_references(
    command, tmp_path, private_cache
):
    flags = ["--method", "abc", "--against", "dixon-silver", "--jobs", 1]
    code, output, _ = command(
        "compare", "--suite", "standard", *flags, "--out", tmp_path / "a.json"
    )
    found = Comparison(**json.loads((tmp_path / "a.json").read_text()))
    assert code == 0 and "against dixon-silver" in output and "Holm p" in output
    assert found.against == "dixon-silver" and not list(private_cache.glob("*.json"))
    suite = load_suite("standard").test
    assert [result.instance for result in found["abc"].results] == [each.name for each in suite]
    assert found["abc"].results[5].cost == check(suite[5], solve(suite[5], method="abc")).cost
    difference = found["abc"].mean_gap - found["dixon-silver"].mean_gap
    assert found["abc"].difference == pytest.approx(difference)
    assert f"{difference:.2%}" in output
    same = compare(suite="standard", methods=["abc"], against="dixon-silver")
    assert same["abc"].p_value == found["abc"].p_value


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("", "name the instances"),
        ("--suite standart", "did you mean 'standard'"),
        ("--suite policies", "has no references"),
        ("--suite standard --bucket week", "reads no tables"),
        ("plant.json --suite standard", "one or the other"),
        ("plant.json --against dixon-silvr", "did you mean 'dixon-silver'"),
        ("plant.json --out table.pdf", "table.pdf: a comparison is written as"),
        ("plant.json --out plant.json", "is also an input"),
        ("plant.json --out plant.json/table.csv", "cannot be written"),
    ],
)
def test_wrong_flags_are_refused_before_any_work(
    command, tmp_path, monkeypatch, private_cache, flags, message
):
    monkeypatch.chdir(tmp_path)
    write(generate("trigeiro", items=2, periods=3)[0], "plant.json")
    before = (tmp_path / "plant.json").read_bytes()
    code, _, error = command("compare", *flags.split(), "--jobs", 1)
    assert code == 2 and message in error
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [before]
    assert not list(private_cache.glob("*.json"))
