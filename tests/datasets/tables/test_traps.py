"""The public collection of tables that are easy to misread."""

import json

import pytest

#: These need a field that no instance has yet.
UNMODELLED = {
    "smallest-run",
    "stock-floor",
    "supply-as-demand",
    "unmet-demand-is-lost",
    "warehouse-room",
    "whole-batches",
}


def test_each_trap_gives_the_planners_cost_or_names_its_cause(command, benchmarks):
    cases = sorted((benchmarks / "planner-traps").glob("*/expected.json"))
    wrong = {}
    for case in cases:
        expected, folder = json.loads(case.read_text(encoding="utf-8")), case.parent / "input"
        inside = list(folder.iterdir())
        path = inside[0] if len(inside) == 1 else folder
        status, out, err = command("solve", path, "--method", "mip", "--json")
        if status == 0:
            is_right = json.loads(out)["cost"] == pytest.approx(expected["cost"])
        else:
            may_refuse = expected["may_refuse"] or case.parent.name in UNMODELLED
            is_named = any(word in err for word in expected["must_name"])
            is_right = status == 2 and may_refuse and is_named
        if not is_right:
            wrong[case.parent.name] = err
    assert len(cases) >= 27 and wrong == {}
