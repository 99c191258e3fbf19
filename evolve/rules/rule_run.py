"""A whole run of rule evolution, from instances to a chosen, tested and exported rule."""

import logging
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import itemgetter
from pathlib import Path
from typing import Any

from ...datasets import InputError, Instance, NoPlanError
from ...datasets.errors import WriteError
from ...datasets.files import PathLike, read_document, write_document
from ...datasets.model.plain_values import takes_numpy
from ...datasets.model.short_repr import short_repr
from ...datasets.record import Record
from ...fitness.parallel.workers import Jobs, Progress, job_count
from ...fitness.publishing.rows import FlatRow, flat
from ...fitness.scoring.comparison import Contender, run_contest
from ...fitness.scoring.results import Comparison
from ...fitness.scoring.scoring import Scorer
from ...heuristics import Rule, export, read_rule, write_rule
from ...heuristics.rules.builtin import shipped_rule_for
from ...heuristics.rules.rule import rule_of
from ..genetic.islands import Archipelago
from ..genetic.programming import GeneticProgramming
from ..runs.driver import Resources, Watcher, drive, restore
from ..runs.history import Row
from ..runs.plugins import require_plugins
from ..runs.run_folder import RunFolder, no_generation_yet, other_data
from ..runs.watching import Generation
from ..settings import DEFAULT_VARIANTS, Settings
from .data import Data, as_inputs, check_source, earlier_data, gather, instances_of
from .generated import generated_for, require_as_recorded
from .plugins import plugins_of
from .teams import TeamProgramming

log = logging.getLogger("lotsmith")
RESULTS = ("rule.json", "rule.py", "front.json", "comparison.json")
#: What the chosen rule is tested beside.
RIVALS = ("dixon-silver", "abc", "priced")


class FrontEntry(Record):
    """A rule that no smaller one beats on the training instances."""

    #: The number of features, constants and operators in the rule.
    size: int
    #: The mean share by which its plans cost more than the references, such as 0.02 for 2%.
    #: In a run with another `fitness`, it is the value of that.
    training_gap: float
    #: The same on the validation instances.
    validation_gap: float
    rule: Rule


class _Front(Record):
    entries: tuple[FrontEntry, ...]


@dataclass(frozen=True, kw_only=True)
class Run:
    """The results of a run, or of an unfinished one as of its last checkpoint.

    `evolve`, `resume` and `read_run` return it.
    """

    #: The run folder, under its new name if it was renamed during the run.
    folder: Path
    #: The settings, with every default filled in.
    settings: Settings
    #: The chosen rule or team: the smallest that validation cannot tell from the best.
    rule: Rule
    #: The rule, under the name `evolved`, beside the classics on the test instances.
    comparison: Comparison
    #: The rules that no smaller rule beats in training, from the smallest to the largest. For a
    #: team they are its best member, its best two members, and so on.
    front: tuple[FrontEntry, ...]
    #: A row for each generation, as in history.csv.
    history: list[Row]
    #: Whether the run has reached a limit.
    finished: bool = True

    __repr__ = short_repr

    def front_rows(self) -> list[FlatRow]:
        """A flat row for each rule of the front, as `pandas.DataFrame` takes them."""
        return [flat(e.model_dump(exclude={"rule"}) | e.rule.to_dict()) for e in self.front]


class _Population(GeneticProgramming):
    def restore(self, state: dict[str, Any]) -> None:
        super().restore(state)
        self.rescore_front()
        self.winner()  # validates now, so that the next row counts an undisturbed run's plans


_Algorithm = GeneticProgramming | Archipelago | TeamProgramming


@takes_numpy
def evolve(
    instances: Sequence[Instance] = (),
    *,
    out: PathLike,
    settings: Settings | None = None,
    jobs: Jobs = None,
    cache: PathLike | None = None,
    progress: Progress | None = None,
    watch: Watcher | None = None,
) -> Run:
    """Evolve a rule, test it and export it. After any stop, `resume` continues the run.

    Args:
        instances: Three or more instances are split into training, validation and test instances. A
            single instance is a plant to tune a rule to: the run draws variants of it, and tests
            the shipped rule too. Without instances, the run uses a bundled suite.
        out: The run folder to create. It must be new or empty.
        settings: What decides the result, and when the run ends. The default is `Settings()`.
        jobs: The number of worker processes, or the client of a Dask cluster. The default is one
            process for each processor. It changes no result.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called while references are computed, with what is being done, how many are
            finished, and how many there are.
        watch: Called after each generation, with its row of the history and the share of the run
            that is done, from 0 to 1. The row's attribute `population` holds the rules.

    Returns:
        The finished run, whose files are in its folder.

    Raises:
        InputError: The instances, the settings or `jobs` cannot be used. It is also raised if `out`
            is in use, cannot be written, or is deleted during the run.
        NoPlanError: The single instance has no plan.
        SolverError: The MIP solver failed while it computed a reference.
        WorkerError: The workers keep failing. `resume` continues the run.
    """
    settings = (settings or Settings()).resolved(has_instances=bool(instances))
    RunFolder(out).require_unused()
    check_source(instances, settings)
    resources = Resources(jobs, cache, progress, watch)
    with RunFolder(out) as folder:
        return start(folder, settings, as_inputs(instances), resources)


def start(
    folder: RunFolder,
    settings: Settings,
    inputs: Sequence[Mapping[str, Any]],
    resources: Resources,
) -> Run:
    job_count(resources.jobs)
    if len(inputs) == 1 and not settings.variants:
        settings = settings.replace(variants=DEFAULT_VARIANTS)
    if settings.variants and not settings.seed_rules:
        plant = instances_of({"the plant": dict(inputs[0])})[0]
        plant = plant.without_setup_times() if settings.ignore_setup_times else plant
        settings = settings.with_room_for_shipped_rules(shipped_rule_for(plant.arrays))
    folder.create(
        "rule",
        settings.model_dump(exclude_none=True),
        inputs=inputs,
        plugins=plugins_of([settings]),
    )
    try:
        return complete(folder, resources)
    except (InputError, NoPlanError):
        if not folder.cases.exists():
            folder.discard()
        raise


def complete(folder: RunFolder, resources: Resources) -> Run:
    """Take a locked folder from wherever it stands to its results."""
    if folder.read_config().outcome and all((folder.root / name).exists() for name in RESULTS):
        return run_in(folder)
    if not folder.read_config().data and not folder.cases.exists():
        _gather(folder, resources).write(folder.cases)
    data = Data.read(folder.cases)
    algorithm = _algorithm(folder, data, resources.jobs)
    folder.inputs.remove()
    with algorithm.scorer.workers:
        outcome = drive(
            algorithm,
            folder,
            resources.watch,
            minimised=itemgetter("training_gap"),
            shown=lambda row: Generation(row, algorithm.survivors(), rule_of),
        )
        run = _results(algorithm, data, folder, outcome.generations)
    write_rule(run.rule, folder.root / "rule.json")
    _export(run.rule, folder)
    entries = [{**dict(entry), "rule": entry.rule.to_dict()} for entry in run.front]
    write_document("front", folder.root / "front.json", {"entries": entries}, indent=2)
    write_document("comparison", folder.root / "comparison.json", run.comparison.to_dict())
    folder.update_config(outcome=outcome)
    return run_in(folder)


def _export(rule: Rule, folder: RunFolder) -> None:
    try:
        export(rule, out=folder.root / "rule.py")
    except InputError as error:
        # A function of the user's may have no source, which should not cost them the results.
        if isinstance(error, WriteError) or not folder.read_config().plugins:
            raise
        (folder.root / "rule.py").remove()
        log.warning("the run has no rule.py: %s", error)


def _settings(folder: RunFolder) -> Settings:
    return Settings.parse(folder.read_config_of("rule").settings, folder.config)


def _gather(folder: RunFolder, resources: Resources) -> Data:
    settings, inputs = _settings(folder), folder.read_inputs()
    jobs, cache, progress, _ = resources
    return earlier_data(inputs, settings) or gather(
        instances_of(inputs), settings, jobs=jobs, cache=cache, progress=progress
    )


def _algorithm(folder: RunFolder, data: Data, jobs: Jobs) -> _Algorithm:
    """The algorithm before its first generation. The data is recorded once, and then checked."""
    settings, recorded = _settings(folder), folder.read_config().data
    if not all(data) or (recorded and recorded.get("fingerprint") != data.fingerprint):
        raise other_data(folder.cases)
    generated = generated_for(settings, recorded)
    if recorded:
        require_as_recorded(generated, recorded, folder.config)
    else:
        folder.update_config(data=data.describe(generated))
    testbed, training, validation = data.testbed(settings, generated)
    kind: type[_Algorithm] = Archipelago if settings.islands > 1 else _Population
    kind = TeamProgramming if settings.team > 1 else kind
    return kind(settings, Scorer(testbed, jobs), training, validation)


def _results(algorithm: _Algorithm, data: Data, folder: RunFolder, generations: int) -> Run:
    # The origin holds the settings that repeat the run, whichever limit ended it.
    repeating = algorithm.settings.replace(
        generations=generations, time_limit=None, stagnation=None
    )
    origin: dict[str, Any] = {**repeating.model_dump(exclude_none=True), "data": data.fingerprint}
    rule = rule_of(algorithm.winner().genome, origin)
    front = tuple(
        FrontEntry(
            size=point.genome.size,
            training_gap=point.training_gap,
            validation_gap=point.validation_gap,
            rule=rule_of(point.genome),
        )
        for point in algorithm.validated_front()
    )
    contenders = [
        *([Contender("shipped", "evolved")] if algorithm.settings.variants else []),
        *(Contender(name, name) for name in RIVALS),
        Contender("evolved", "evolved", rule),
    ]
    instances, known = zip(*data.test, strict=True)
    comparison = run_contest(instances, known, contenders)
    return Run(
        folder=folder.path,
        settings=algorithm.settings,
        rule=rule,
        comparison=comparison,
        front=front,
        history=[row for row in folder.read_history() if row["generation"] <= generations],
        finished=False,
    )


def read_run(path: PathLike) -> Run:
    """Read the folder of `evolve`, without disturbing a live run.

    Args:
        path: The run folder.

    Returns:
        The run's results. For an unfinished run they are worked out from its last checkpoint.

    Raises:
        InputError: The folder holds no run of rules, is damaged, or has no finished generation.
    """
    with RunFolder(path) as folder:
        folder.open()
        return run_in(folder)


def run_in(folder: RunFolder) -> Run:
    if not folder.read_config_of("rule").outcome:
        return _so_far(folder)
    comparison, front = folder.root / "comparison.json", folder.root / "front.json"
    return Run(
        folder=folder.path,
        settings=_settings(folder),
        rule=read_rule(folder.root / "rule.json"),
        comparison=Comparison.parse(read_document("comparison", comparison), comparison),
        front=_Front.parse(read_document("front", front), front).entries,
        history=folder.read_history(),
    )


def _so_far(folder: RunFolder) -> Run:
    require_plugins(folder)
    if folder.read_config().data:
        data = Data.read(folder.cases)
        algorithm = _algorithm(folder, data, 1)
        if checkpoint := restore(algorithm, folder):
            return _results(algorithm, data, folder, checkpoint.generation)
    raise no_generation_yet(folder)
