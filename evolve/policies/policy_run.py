"""A whole run that evolves the rule of a policy, from plants to a chosen and tested rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path

from ...datasets import Instance
from ...datasets.files import PathLike, read_document, write_document
from ...datasets.model.plain_values import takes_numpy
from ...datasets.model.short_repr import short_repr
from ...fitness.parallel.workers import Jobs, job_count
from ...heuristics import PolicyRule, read_policy_rule, write_policy_rule
from ...heuristics.policies.rules.rule import NO_CORRECTION, Correction, shipped_rule
from ..runs.driver import Resources, Watcher, drive, restore
from ..runs.history import Row
from ..runs.run_folder import RunFolder, no_generation_yet
from ..runs.watching import Generation
from .final_test import PolicyTest, final_test
from .plants import Plants, check_source, plants_of
from .programming import PolicyProgramming
from .scoring import PolicyScorer
from .settings import PolicySettings

KIND, RULE, TEST = "policy", "rule.json", "test.json"


@dataclass(frozen=True, kw_only=True)
class PolicyRun:
    """The results of a run of policy rules, or of an unfinished one as of its last checkpoint."""

    #: The run folder, which `policy` also takes as a rule.
    folder: Path
    #: The settings, with every default filled in.
    settings: PolicySettings
    #: The chosen rule: of the best in training, the best on the validation paths.
    rule: PolicyRule
    #: Its `plants` hold each policy's cost, and `saving(rival)` is the share that the rule saves.
    test: PolicyTest
    #: A row for each generation, as in history.csv. Its gaps are to the Lagrangian bound.
    history: list[Row]
    #: Whether the run has reached a limit.
    finished: bool = True

    __repr__ = short_repr


@takes_numpy
def evolve_policy(
    instances: Sequence[Instance] = (),
    *,
    out: PathLike,
    settings: PolicySettings | None = None,
    jobs: Jobs = None,
    watch: Watcher | None = None,
) -> PolicyRun:
    """Evolve the rule of a policy, and test it. After any stop, `resume` continues the run.

    Args:
        instances: Your plants. The run starts from the shipped rule, and trains, chooses and tests
            on all of them, each time on other paths. Without plants, the run starts from `priced`
            and uses the suite `policies`.
        out: The run folder to create. It must be new or empty.
        settings: What decides the result, and when the run ends. The default is `PolicySettings()`.
        jobs: The number of worker processes, or the client of a Dask cluster. The default is one
            process for each processor. It changes no result.
        watch: Called after each generation, with its row of the history and the share of the run
            that is done, from 0 to 1. The row's attribute `population` holds the rules.

    Returns:
        The finished run, whose files are in its folder.

    Raises:
        InputError: The plants, the settings or `jobs` cannot be used. It is also raised if `out`
            is in use, cannot be written, or is deleted during the run.
        WorkerError: The workers keep failing. `resume` continues the run.
    """
    settings = (settings or PolicySettings()).resolved(has_instances=bool(instances))
    RunFolder(out).require_unused()
    check_source(instances, settings)
    with RunFolder(out) as folder:
        return start(folder, settings, instances, Resources(jobs, watch=watch))


def start(
    folder: RunFolder, settings: PolicySettings, instances: Sequence[Instance], resources: Resources
) -> PolicyRun:
    job_count(resources.jobs)
    inputs = [{"instance": instance.to_dict()} for instance in instances]
    folder.create(KIND, settings.model_dump(exclude_none=True), inputs=inputs)
    return complete(folder, resources)


def complete(folder: RunFolder, resources: Resources) -> PolicyRun:
    """Take a locked folder from wherever it stands to its results."""
    if folder.read_config().outcome and all((folder.root / name).exists() for name in (RULE, TEST)):
        return run_in(folder)
    plants = plants_of(folder, _settings(folder))
    if not folder.read_config().data:
        folder.update_config(data=plants.described)
    algorithm = _algorithm(folder, plants, resources.jobs)
    with algorithm.scorer.workers:
        outcome = drive(
            algorithm,
            folder,
            resources.watch,
            minimised=itemgetter("validation_gap"),
            shown=lambda row: Generation(row, algorithm.survivors(), _rule_of),
        )
    run = _results(algorithm, plants, folder, outcome.generations, resources.jobs)
    write_policy_rule(run.rule, folder.root / RULE)
    write_document("policy-test", folder.root / TEST, run.test.model_dump(mode="json"))
    folder.update_config(outcome=outcome)
    return run_in(folder)


def _rule_of(genome: Correction) -> PolicyRule:
    return PolicyRule(correction=genome.text)


def _settings(folder: RunFolder) -> PolicySettings:
    return PolicySettings.parse(folder.read_config_of(KIND).settings, folder.config)


def _algorithm(folder: RunFolder, plants: Plants, jobs: Jobs) -> PolicyProgramming:
    settings, cases = _settings(folder), [*plants.training, *plants.validation]
    scorer = PolicyScorer(cases, len(plants.training), settings.paths, jobs)
    seeds = [NO_CORRECTION] if settings.suite else [NO_CORRECTION, shipped_rule().genome]
    return PolicyProgramming(settings, scorer, len(plants.validation), seeds)


def _results(
    algorithm: PolicyProgramming, plants: Plants, folder: RunFolder, generations: int, jobs: Jobs
) -> PolicyRun:
    settings = algorithm.settings
    # The origin holds the settings that repeat the run, whichever limit ended it.
    repeating = settings.replace(generations=generations, time_limit=None, stagnation=None)
    origin = {**repeating.model_dump(exclude_none=True), "data": plants.described["fingerprint"]}
    rule = PolicyRule(correction=algorithm.winner().genome.text, origin=origin)
    return PolicyRun(
        folder=folder.path,
        settings=settings,
        rule=rule,
        test=final_test(plants.test, rule, jobs, with_shipped=not settings.suite),
        history=[row for row in folder.read_history() if row["generation"] <= generations],
        finished=False,
    )


def read_policy_run(path: PathLike) -> PolicyRun:
    """Read the folder of `evolve_policy`, without disturbing a live run.

    Args:
        path: The run folder.

    Returns:
        The run's results. For an unfinished run they are worked out from its last checkpoint.

    Raises:
        InputError: The folder holds no such run, is damaged, or has no finished generation.
    """
    with RunFolder(path) as folder:
        folder.open()
        return run_in(folder)


def run_in(folder: RunFolder) -> PolicyRun:
    settings, test = _settings(folder), folder.root / TEST
    if folder.read_config().outcome:
        return PolicyRun(
            folder=folder.path,
            settings=settings,
            rule=read_policy_rule(folder.root / RULE),
            test=PolicyTest.parse(read_document("policy-test", test), test),
            history=folder.read_history(),
        )
    if folder.read_config().data:
        plants = plants_of(folder, settings)
        algorithm = _algorithm(folder, plants, 1)
        if checkpoint := restore(algorithm, folder):
            return _results(algorithm, plants, folder, checkpoint.generation, 1)
    raise no_generation_yet(folder)
