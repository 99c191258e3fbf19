"""Which climbs each generation makes, beside its breeding.

Chains anneal toward the ends of the front, in rounds that span many generations. Short descents
polish members between the ends. No plan depends on a run's limits, so a run can be extended.
"""

from collections.abc import Sequence

from ...datasets.designs.drawing import Draw
from ...fitness.cyclic.judge import Chromosome
from ...heuristics.cyclic.moves import below
from .settings import ScheduleSettings
from .tasks import Climb, Scored

ROUND = 30
DESCENTS = 2
HOTTEST = 1e-3
#: Each chain's weights. The first finds the cheapest schedule, for comparison if nothing else.
CHAINS = {
    "cycle-cost": (None, None),
    "cost-risk": (None, (1.0, 0.0), (0.0, 1.0)),
    "deviation": (None, (1.0, 0.0), (0.0, 1.0)),
}
#: About how many timings a score takes as long as.
_SLOWNESS = {"cycle-cost": 1, "cost-risk": 6, "deviation": 20}


def plan_climbs(
    settings: ScheduleSettings,
    generation: int,
    positions: Sequence[Chromosome | None],
    front: Sequence[Scored],
    cheapest: Scored | None,
) -> list[Climb]:
    """The chains come first, from their `positions`. `front` is in the order of its objectives."""
    assert settings.objectives and settings.max_lots
    seed = f"climb-{settings.seed}-{generation}"
    # Short runs stay quick, and so do long sequences, whose timing is cubic in their length.
    moves = min(3 * generation, 300) * 60 // max(settings.max_lots, 60)
    slow_moves = 1 + moves // _SLOWNESS[settings.objectives]
    round_number, age = divmod(generation - 1, ROUND)
    temperature = HOTTEST * (1 - (age + 1) / ROUND)
    climbs = []
    for number, weights in enumerate(CHAINS[settings.objectives]):
        start = positions[number]
        if age == 0:
            is_from_best = (round_number + number) % 2 == 0
            start = _best(weights, front, cheapest) if is_from_best else None
        count = moves if weights is None else slow_moves
        climbs.append(Climb(start, weights, count, temperature, f"{seed}-chain-{number}"))
    draw = Draw(seed)
    for number in range(DESCENTS if len(front) > 1 else 0):
        place = below(draw, len(front))
        before, after = front[max(place - 1, 0)], front[min(place + 1, len(front) - 1)]
        (left, high), (right, low) = before.score.objectives, after.score.objectives
        start, across = front[place].chromosome, (high - low, right - left)
        climbs.append(Climb(start, across, 1 + slow_moves // 3, 0.0, f"{seed}-descent-{number}"))
    return climbs


def _best(
    weights: tuple[float, float] | None, front: Sequence[Scored], cheapest: Scored | None
) -> Chromosome | None:
    if cheapest is None:
        return None
    if weights is None:
        return Chromosome(cheapest.chromosome.lots)
    return front[0 if weights[0] else -1].chromosome
