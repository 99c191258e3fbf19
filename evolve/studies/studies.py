"""Several seeds and settings as one run of runs, with one summary."""

import hashlib
import itertools
import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Self

from pydantic import Field, field_validator, model_validator

from ...datasets import InputError, Instance
from ...datasets.errors import suggest
from ...datasets.files import PathLike, read_document, write_document
from ...datasets.folders import PathInFolder
from ...datasets.model.plain_values import takes_numpy
from ...datasets.model.short_repr import short_repr
from ...datasets.record import Record
from ...fitness.parallel.workers import Jobs, Progress, job_count
from ...fitness.publishing.rows import FlatRow, flat
from ..rules import rule_run
from ..rules.data import as_inputs, check_source
from ..rules.plugins import plugins_of, storable
from ..runs.driver import Resources, Watcher
from ..runs.resuming import set_limits
from ..runs.run_folder import Outcome, RunFolder, read_lines
from ..settings import Settings
from .settings_tests import SettingsTest, settings_tests
from .study_summary import Combination, completed, summarise

log = logging.getLogger("lotsmith")
_WORDS = {"+": "plus", "-": "minus", "*": "times", "/": "over"}


class Design(Record):
    """The [study] section: each combination of the values in `vary` runs with `seeds` seeds."""

    seeds: int = Field(default=1, ge=1, le=10_000, strict=True)
    vary: dict[str, tuple[Any, ...]] = Field(default_factory=dict)

    @field_validator("vary")
    @classmethod
    def _name_functions(cls, vary: dict[str, tuple[Any, ...]]) -> dict[str, tuple[Any, ...]]:
        return {key: tuple(storable(key, value) for value in vary[key]) for key in vary}

    @model_validator(mode="after")
    def _check_varied(self) -> Self:
        for key, values in self.vary.items():
            if key == "seed":
                raise ValueError("vary: cannot hold seed; give seeds, and seed as the first")
            if key not in Settings.model_fields:
                raise ValueError(
                    f"vary: unknown key {key!r}; {suggest(key, Settings.model_fields)}"
                )
            if not values or len(set(map(_spelt, values))) < len(values):
                raise ValueError(f"vary, {key}: should list different values, got {list(values)}")
        return self

    @property
    def varied(self) -> dict[str, dict[str, Any]]:
        """Each combination's values, under the name of its folder."""
        varied = {}
        for values in itertools.product(*self.vary.values()):
            changes = dict(zip(self.vary, values, strict=True))
            name = ",".join(f"{key}={_spelt(value)}" for key, value in changes.items())
            varied[name or "base"] = changes
        return varied

    def combinations(self, base: Settings, *, has_instances: bool) -> dict[str, Settings]:
        """Each combination's settings with the first seed, under the name of its folder."""
        combinations = {}
        for name, changes in self.varied.items():
            fields = {**base.model_dump(), **changes}
            if fields["team"] != 1 and "max_size" not in {*base.model_fields_set, *changes}:
                del fields["max_size"]  # a team's members have another default
            settings = Settings.parse(fields, "vary")
            combinations[name] = settings.resolved(has_instances=has_instances)
        return combinations


class _Summary(Record):
    combinations: tuple[Combination, ...]
    #: Version 0.1.0 stored none.
    tests: tuple[SettingsTest, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class Study:
    """The summary of a study, or of an unfinished one over the runs that have finished."""

    #: The study's folder, which holds a run folder for each combination and seed.
    folder: Path
    #: The results of each combination of settings that has a finished run.
    combinations: tuple[Combination, ...]
    #: A test for each two combinations that have the same test instances.
    tests: tuple[SettingsTest, ...] = ()
    #: Whether all runs have finished.
    finished: bool = True

    __repr__ = short_repr

    def summary_rows(self) -> list[FlatRow]:
        """A flat row for each combination, as `pandas.DataFrame` takes them."""
        figures = {"mean_gap", "gap_sd", "mean_size", "failures"}
        return [
            _labels(each) | {"seeds": len(each.seeds)} | each.model_dump(include=figures)
            for each in self.combinations
        ]

    def result_rows(self) -> list[FlatRow]:
        """A flat row for each run, with its mean test gap."""
        return [
            _labels(each) | {"seed": seed, "gap": gap}
            for each in self.combinations
            for seed, gap in zip(each.seeds, each.gaps, strict=True)
        ]

    def test_rows(self) -> list[FlatRow]:
        """A flat row for each test between two combinations."""
        return [{"settings": each.name} | each.model_dump(exclude={"name"}) for each in self.tests]

    def contrast_rows(self) -> list[FlatRow]:
        """A flat row for each combination against each classic."""
        return [
            _labels(each) | contrast.model_dump()
            for each in self.combinations
            for contrast in each.contrasts
        ]


def _labels(combination: Combination) -> FlatRow:
    return {"settings": combination.name} | flat(combination.varied)


@takes_numpy
def study(
    instances: Sequence[Instance] = (),
    *,
    out: PathLike,
    settings: Settings | None = None,
    seeds: int = 1,
    vary: Mapping[str, Sequence[Any]] | None = None,
    jobs: Jobs = None,
    cache: PathLike | None = None,
    progress: Progress | None = None,
    watch: Watcher | None = None,
) -> Study:
    """Run `evolve` with several seeds for each combination of some settings' values.

    Args:
        instances: The instances of every run, as for `evolve`.
        out: The folder to create. It must be new or empty. Each run gets a folder inside it.
        settings: The settings that all runs share. Their seed is the first seed.
        seeds: How many consecutive seeds each combination runs with.
        vary: The values to try for fields of `Settings`, as in `{"evolve": ["rank", "all"]}`.
        jobs: The number of worker processes, or the client of a Dask cluster. The default is one
            process for each processor. It changes no result.
        cache: The folder of references. The default is $LOTSMITH_CACHE, or else the user's cache.
        progress: Called while references are computed, with what is being done, how many are
            finished, and how many there are.
        watch: Called after each generation, with its row of the history and the share of the run
            that is done, from 0 to 1.

    Returns:
        The summary of the finished study.

    Raises:
        InputError: The instances, `seeds`, `jobs` or a combination of settings cannot be used. It
            is also raised if `out` is in use, cannot be written, or is deleted during the study.
        NoPlanError: The single instance has no plan.
        SolverError: The MIP solver failed while it computed a reference.
        WorkerError: The workers keep failing. `resume` continues the study.
    """
    design, settings = Design(seeds=seeds, vary=vary or {}), settings or Settings()
    RunFolder(out).require_unused()
    for combination in design.combinations(settings, has_instances=bool(instances)).values():
        check_source(instances, combination)
    resources = Resources(jobs, cache, progress, watch)
    with RunFolder(out) as folder:
        return start(folder, settings, design, as_inputs(instances), resources)


def start(
    folder: RunFolder,
    settings: Settings,
    design: Design,
    inputs: Sequence[Mapping[str, Any]],
    resources: Resources,
) -> Study:
    job_count(resources.jobs)
    fields = {**settings.model_dump(exclude_none=True), "study": design.model_dump(mode="json")}
    runs = design.combinations(settings, has_instances=bool(inputs)).values()
    if "max_size" not in settings.model_fields_set and any(run.team > 1 for run in runs):
        del fields["max_size"]
    folder.create("study", fields, inputs=inputs, plugins=plugins_of(runs))
    return complete(folder, resources)


def complete(folder: RunFolder, resources: Resources) -> Study:
    """Finish each run in turn. Seeds come last, so that a part of a study is already a fair one."""
    if folder.read_config().outcome:
        return study_in(folder)
    rounds = zip(*(runs.items() for runs in _plan(folder).values()), strict=True)
    runs = [run for same_seed in rounds for run in same_seed]
    inputs, outcomes = list(folder.read_inputs().values()), []
    for number, (path, settings) in enumerate(runs, 1):
        log.info("run %d of %d: %s", number, len(runs), path.relative)
        with RunFolder(path) as inner:
            if inner.config.exists():
                inner.reopen()
                set_limits(inner, settings)
                rule_run.complete(inner, resources)
            else:
                rule_run.start(inner, settings, inputs, resources)
            outcomes.append(inner.read_config().outcome)
    summary = _summary(folder).model_dump(mode="json")
    write_document("study", folder.root / "summary.json", summary, indent=2)
    longest: Outcome = max(filter(None, outcomes), key=lambda outcome: outcome.generations)
    folder.update_config(outcome=longest)
    return study_in(folder)


def read_study(path: PathLike) -> Study:
    """Read the folder of `study`, without disturbing a live study.

    Args:
        path: The study's folder.

    Returns:
        The summary. For an unfinished study it covers the runs that have finished.

    Raises:
        InputError: The folder holds no study, or is damaged.
    """
    with RunFolder(path) as folder:
        folder.open()
        return study_in(folder)


def study_in(folder: RunFolder) -> Study:
    is_finished = folder.read_config_of("study").outcome is not None
    summary = _stored_summary(folder) if is_finished else _summary(folder)
    return Study(
        folder=folder.path,
        combinations=summary.combinations,
        tests=summary.tests or (),
        finished=is_finished,
    )


def _stored_summary(folder: RunFolder) -> _Summary:
    file = folder.root / "summary.json"
    summary = _Summary.parse(read_document("study", file), file)
    if summary.tests is not None:
        return summary
    try:
        tests = _summary(folder).tests
    except InputError as error:  # the summary must open without its runs, as it always did
        log.warning("no tests between the settings, as a run cannot be read: %s", error)
        tests = ()
    combinations = completed(summary.combinations, _design(folder).varied)
    return _Summary(combinations=combinations, tests=tests)


def _design(folder: RunFolder) -> Design:
    return Design.parse(folder.read_config().settings.get("study", {}), f"{folder.config}: study")


def _plan(folder: RunFolder) -> dict[str, dict[PathInFolder, Settings]]:
    """For each combination, the folder and settings of each of its runs."""
    fields = {key: value for key, value in folder.read_config().settings.items() if key != "study"}
    design, base = _design(folder), Settings.parse(fields, folder.config)
    seeds = range(base.seed, base.seed + design.seeds)
    combinations = design.combinations(base, has_instances=folder.inputs.exists())
    return {
        name: {folder.root / name / f"seed-{seed}": first.replace(seed=seed) for seed in seeds}
        for name, first in combinations.items()
    }


def _finished_runs(folder: RunFolder) -> dict[str, list[rule_run.Run]]:
    def is_finished(inner: RunFolder) -> bool:
        return inner.config.exists() and inner.read_config().outcome is not None

    finished = {
        name: [rule_run.read_run(path) for path in paths if is_finished(RunFolder(path))]
        for name, paths in _plan(folder).items()
    }
    return {name: runs for name, runs in finished.items() if runs}


def _summary(folder: RunFolder) -> _Summary:
    runs = _finished_runs(folder)
    combinations = completed([summarise(*each) for each in runs.items()], _design(folder).varied)
    return _Summary(combinations=combinations, tests=settings_tests(runs, _test_keys(folder, runs)))


def _test_keys(folder: RunFolder, runs: Mapping[str, Sequence[rule_run.Run]]) -> dict[str, object]:
    """What identifies the test instances of each combination."""

    def keys(name: str) -> object:
        first = RunFolder(folder.root / name / f"seed-{runs[name][0].settings.seed}")
        cases = read_lines("case", first.cases).values()
        return [
            case.get("reference", {}).get("key") for case in cases if case.get("part") == "test"
        ]

    return {name: keys(name) if len(runs) > 1 else None for name in runs}


def _spelt(value: Any) -> str:
    """A value as TOML spells it, fit to be part of a folder's name."""
    is_list = isinstance(value, list | tuple)
    text = "+".join(_WORDS.get(str(each), str(each)) for each in value) if is_list else str(value)
    if len(text) > 60:  # such as the formulas of seed rules
        return hashlib.sha256(text.encode()).hexdigest()[:8]
    return re.sub(r"[^\w.+-]", "_", text.lower().removesuffix(")"))
