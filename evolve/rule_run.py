"""A whole run of rule evolution, from instances to a chosen, tested and exported rule."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..datasets import Instance
from ..datasets.files import PathLike, read_document, write_document
from ..datasets.record import Record
from ..fitness.comparison import Comparison, Contender, run_contest
from ..fitness.scoring import Scorer
from ..fitness.workers import Progress, job_count
from ..heuristics import Rule, export, read_rule, write_rule
from .data import Data, check_source, gather
from .driver import Watcher, drive
from .programming import GeneticProgramming
from .run_folder import Row, RunFolder
from .settings import Settings

#: What the chosen rule is tested beside.
RIVALS = ("dixon-silver", "abc", "priced")


class FrontEntry(Record):
    """A rule that no smaller one beats on the training instances."""

    size: int
    training_gap: float
    validation_gap: float
    rule: Rule


class _Front(Record):
    entries: tuple[FrontEntry, ...]


@dataclass(frozen=True)
class Run:
    """What a finished run folder holds."""

    folder: Path
    settings: Settings
    rule: Rule
    #: The rule, under the name `evolved`, beside the classics on the test instances.
    comparison: Comparison
    front: tuple[FrontEntry, ...]
    history: list[Row]


def evolve(
    instances: Sequence[Instance] = (),
    *,
    out: PathLike,
    settings: Settings | None = None,
    jobs: int | None = None,
    cache: PathLike | None = None,
    progress: Progress | None = None,
    watch: Watcher | None = None,
) -> Run:
    """Evolve a rule on the instances, or without any on a bundled suite, into the new folder `out`.

    `jobs` is the number of worker processes, by default one per processor. It changes no result.
    """
    settings = (settings or Settings()).resolved(has_instances=bool(instances))
    folder, jobs = RunFolder(out), job_count(jobs)
    folder.require_unused()
    check_source(instances, settings)
    data = gather(instances, settings, jobs=jobs, cache=cache, progress=progress)
    testbed, training, validation = data.testbed(settings)
    algorithm = GeneticProgramming(settings, Scorer(testbed, jobs), training, validation)
    counts = {part: len(cases) for part, cases in data._asdict().items()}
    folder.create(
        "rule", settings.model_dump(exclude_none=True), {"fingerprint": data.fingerprint, **counts}
    )
    data.write(folder.path / "instances.jsonl")
    generations = drive(algorithm, folder, settings, watch)
    _conclude(algorithm, data, settings.replace(generations=generations, time_limit=None), folder)
    return read_run(out)


def _conclude(
    algorithm: GeneticProgramming, data: Data, settings: Settings, folder: RunFolder
) -> None:
    """Store the results. `settings` are those that repeat the run, and become the rule's origin."""
    origin: dict[str, Any] = {**settings.model_dump(exclude_none=True), "data": data.fingerprint}
    rule = Rule.from_genome(algorithm.winner().genome, origin)
    write_rule(rule, folder.path / "rule.json")
    export(rule, out=folder.path / "rule.py")
    entries = [
        {
            "size": point.genome.size,
            "training_gap": point.training_gap,
            "validation_gap": point.validation_gap,
            "rule": Rule.from_genome(point.genome).to_dict(),
        }
        for point in algorithm.validated_front()
    ]
    write_document("front", folder.path / "front.json", {"entries": entries}, indent=2)
    contenders = [
        *(Contender(name, name) for name in RIVALS),
        Contender("evolved", "evolved", rule),
    ]
    instances, known = zip(*data.test, strict=True)
    comparison = run_contest(instances, known, contenders)
    write_document("comparison", folder.path / "comparison.json", comparison.to_dict())


def read_run(path: PathLike) -> Run:
    """Read a finished run folder."""
    folder = RunFolder(path)
    config = folder.read_config()
    fields = {key: config[key] for key in config if key not in ("kind", "data", "versions")}
    comparison, front = folder.path / "comparison.json", folder.path / "front.json"
    return Run(
        folder=folder.path,
        settings=Settings.parse(fields, folder.config),
        rule=read_rule(folder.path / "rule.json"),
        comparison=Comparison.parse(read_document("comparison", comparison), comparison),
        front=_Front.parse(read_document("front", front), front).entries,
        history=folder.read_history(),
    )
