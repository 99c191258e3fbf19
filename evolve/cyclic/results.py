"""From a search's last population to its result, with every figure from the independent walk."""

from collections.abc import Sequence

from ...datasets import NoPlanError
from ...fitness.cyclic.judge import Chromosome, Judge
from ...fitness.cyclic.realizations import Realizations, load_cap
from ...heuristics.cyclic.bounds import lower_bound, setup_time_price
from ...heuristics.cyclic.seeds import common_cycle
from .front import Baselines, Sample, ScheduleFront, ScoredSchedule, Uncertainty, knee_of
from .search import ScheduleSearch
from .settings import OBJECTIVE_NAMES
from .tasks import Scored


def conclude(search: ScheduleSearch, generations: int) -> ScheduleFront:
    if search.cheapest is None:
        raise NoPlanError(
            f"{search.judge.instance.name}: no sequence found in {generations} generations meets "
            "the given stock; raise the initial_inventory of the items that run out first, give "
            "them a backlog_cost, or allow more generations or lots"
        )
    return front_of(search.judge, search.selection.front, search.cheapest, generations)


def front_of(
    judge: Judge, members: Sequence[Scored], cheapest: Scored, generations: int
) -> ScheduleFront:
    instance = judge.instance
    once = Chromosome(common_cycle(instance))
    common = None if judge.time(once).shortfall else scored_schedule(judge, once)
    front = tuple(scored_schedule(judge, member.chromosome) for member in members)
    return ScheduleFront(
        name=instance.name,
        load=instance.load,
        objective_names=OBJECTIVE_NAMES[judge.objectives],
        front=front,
        knee=knee_of(front),
        cheapest=scored_schedule(judge, cheapest.chromosome),
        common_cycle=common,
        baselines=Baselines(
            independent_solution=lower_bound(instance, 0.0),
            setup_time_bound=lower_bound(instance, setup_time_price(instance)),
            common_cycle=common.cost if common else None,
        ),
        realizations=_uncertainty(judge),
        generations=generations,
    )


def scored_schedule(judge: Judge, chromosome: Chromosome) -> ScoredSchedule:
    schedule = judge.schedule(chromosome)
    if judge.objectives == "cycle-cost":
        return ScoredSchedule(**dict(schedule), objectives=(schedule.cycle_time, schedule.cost))
    return ScoredSchedule(
        **dict(schedule),
        objectives=judge.rescore(chromosome, [judge.sample]),
        fresh_objectives=judge.rescore(chromosome, judge.fresh_samples),
    )


def _uncertainty(judge: Judge) -> Uncertainty | None:
    def counted(samples: Sequence[Realizations]) -> Sample:
        return Sample(
            count=judge.realizations * len(samples),
            overloaded=sum(sample.overloaded for sample in samples),
            capped=sum(sample.capped for sample in samples),
        )

    if judge.objectives == "cycle-cost":
        return None
    return Uncertainty(
        search=counted([judge.sample]),
        fresh=counted(judge.fresh_samples),
        load_cap=load_cap(judge.instance),
        confidence=judge.confidence if judge.objectives == "cost-risk" else None,
    )
