import json
import shutil
from types import SimpleNamespace

import numpy as np
import pytest
from comparisons import compared
from long_runs import PLANTS, TINY, lab_in
from scipy.stats import ttest_rel, wilcoxon

from lotsmith.evolve import Settings, read_run, read_study, study
from lotsmith.evolve.studies.settings_tests import settings_tests


def runs_with(costs):
    """A run for each row of costs."""
    return [
        SimpleNamespace(settings=Settings(seed=seed), comparison=compared({"evolved": list(row)}))
        for seed, row in enumerate(costs)
    ]


def between(**costs):
    runs = {name: runs_with(each) for name, each in costs.items()}
    return settings_tests(runs, dict.fromkeys(costs))


def test_each_pair_is_tested_over_seeds_and_over_instances_and_corrected():
    draw = np.random.default_rng(1)
    costs = {name: draw.uniform(100, 104, (5, 12)) + k for k, name in enumerate("abc")}
    tests = between(**costs)
    assert [(test.name, test.against) for test in tests] == [("b", "a"), ("c", "a"), ("c", "b")]
    for test in tests:
        ours, theirs = costs[test.name] / 100, costs[test.against] / 100
        expected = ttest_rel(ours.mean(axis=1), theirs.mean(axis=1))
        assert test.p_value == pytest.approx(expected.pvalue)
        assert test.difference + test.margin == pytest.approx(expected.confidence_interval().high)
        assert test.instance_p_value == pytest.approx(wilcoxon((ours - theirs).mean(axis=0)).pvalue)
    for field in ("p_value", "instance_p_value"):
        least = min(tests, key=lambda test: getattr(test, field))
        assert getattr(least, f"adjusted_{field}") == pytest.approx(3 * getattr(least, field))


def test_two_rules_that_both_beat_the_reference_still_differ():
    (test,) = between(a=[[80, 90]], b=[[88, 99]])
    assert test.difference == pytest.approx(0.1)
    assert (test.seeds, test.margin, test.adjusted_p_value) == (1, None, None)


def test_missing_plans_and_unfinished_seeds_are_left_out_of_the_pairs():
    (test,) = between(a=[[101, None, 0], [102, 150, 0], [170, 170, 0]], b=[[103, 150, 0]] * 2)
    assert (test.seeds, test.instances) == (2, 3)
    assert test.difference == pytest.approx((0.02 / 2 + 0.01 / 3) / 2)
    assert between(a=[[None, 101]], b=[[101, None]]) == ()


def test_settings_with_other_test_instances_get_no_test():
    runs = {name: runs_with([[101, 102]]) for name in "abc"}
    (test,) = settings_tests(runs, {"a": [1, 2], "b": [1, 3], "c": [1, 2]})
    assert (test.name, test.against) == ("c", "a")


def test_a_study_stores_and_shows_its_tests_and_an_earlier_one_gets_them(tmp_path_factory, command):
    lab, folder = lab_in(tmp_path_factory.getbasetemp()), tmp_path_factory.mktemp("a") / "study"
    design = {"seeds": np.int64(2), "vary": {"heuristic": np.array(["dixon-silver", "abc"])}}
    settings = TINY.replace(generations=0, evolve="rank", population=4)
    found = study(PLANTS, out=folder, settings=settings, jobs=1, cache=lab.cache, **design)
    gaps = [
        [read_run(path).comparison["evolved"].mean_gap for path in sorted(folder.glob(f"*={n}/*"))]
        for n in ("abc", "dixon-silver")
    ]
    (test,) = found.tests
    assert test.difference and test.difference == pytest.approx(np.subtract(*gaps).mean())
    assert [row["heuristic"] for row in found.result_rows()] == ["dixon-silver"] * 2 + ["abc"] * 2
    contrasts = found.contrast_rows()
    least = min(contrasts, key=lambda row: row["p_value"])
    assert least["adjusted_p_value"] == min(1, len(contrasts) * least["p_value"])
    assert "Holm p (seeds)" in command("report", folder)[1]
    assert "Between the settings" in (folder / "report.html").read_text()

    stored = json.loads((folder / "summary.json").read_text())
    assert len(stored.pop("tests")) == 1
    (folder / "summary.json").write_text(json.dumps(stored))
    assert read_study(folder).tests == found.tests
    shutil.rmtree(folder / "heuristic=abc")
    assert read_study(folder).combinations == found.combinations
