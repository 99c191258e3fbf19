"""The test of an evolved policy rule, as rows and as a verdict."""

from ...evolve.policies.final_test import PolicyTest
from ...fitness.gap import Estimate
from ..text import Rows, number, percent


def _with_margin(saving: Estimate) -> str:
    return f"{percent(saving.mean)} ± {percent(saving.margin)}"


def saving_rows(test: PolicyTest) -> Rows:
    """What the rule saves against each rival, for each number of items and for all."""
    sizes = sorted({plant.items for plant in test.plants})
    rows = [["items", "plants", "mean cost", *(f"saves on {rival}" for rival in test.rivals)]]
    for items in [*sizes, None] if len(sizes) > 1 else sizes:
        costs = [plant.costs["evolved"] for plant in test.plants if items in (None, plant.items)]
        savings = [_with_margin(test.saving(rival, items)) for rival in test.rivals]
        rows.append(
            [str(items or "all"), str(len(costs)), number(sum(costs) / len(costs)), *savings]
        )
    return rows


def policy_verdict(test: PolicyTest) -> list[str]:
    lines = []
    for rival in test.rivals:
        saving, name = test.saving(rival), "the shipped rule" if rival == "shipped" else rival
        if abs(saving.mean) <= (saving.margin or 0.0):
            lines.append(f"The new rule is not clearly better than {name}.")
        elif saving.mean > 0:
            lines.append(f"The new rule costs {percent(saving.mean)} less than {name}.")
        else:
            lines.append(f"The new rule costs {percent(-saving.mean)} more than {name}; keep that.")
    if missed := sum(plant.missed["evolved"] for plant in test.plants):
        lines.append(f"With it, {missed} of the items miss their service level.")
    return lines
