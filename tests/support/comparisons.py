"""Comparisons with given costs, for which no method has to run."""

from lotsmith.fitness import Comparison


def compared(costs, instances=None):
    """Each contender's cost on instances whose reference costs 100. None stands for no plan."""
    count = len(next(iter(costs.values())))
    names = instances or [f"plant {number}" for number in range(count)]
    summaries = []
    for name, own in costs.items():
        gaps = [None if cost is None else max(cost / 100 - 1, 0.0) for cost in own]
        found = [gap for gap in gaps if gap is not None]
        results = [
            {"instance": instance, "cost": cost, "gap": gap}
            for instance, cost, gap in zip(names, own, gaps, strict=True)
        ]
        figures = {"mean_gap": sum(found) / len(found)} if found else {}
        summaries.append(dict(name=name, feasible=len(found), wins=0, results=results, **figures))
    return Comparison(instances=count, proven=count, summaries=summaries)
