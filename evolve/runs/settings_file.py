"""A settings file, written by hand or by an earlier run, with flags laid over it."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from ...datasets import InputError
from ...datasets.errors import suggest
from ...datasets.files import read_toml
from ...fitness.parallel.cluster import Cluster
from ...heuristics.plugins import DEFAULT
from ...heuristics.rules.builtin import builtin_names
from ..policies.settings import PolicySettings
from ..settings import Limits, Settings
from .run_folder import Config, Documents, RunFolder, read_lines

log = logging.getLogger("lotsmith")
_SECTIONS = ("instances", "study", "cluster")


Kind = TypeVar("Kind", Settings, PolicySettings)


class SettingsFile(NamedTuple, Generic[Kind]):
    settings: Kind
    #: The files and folders that it names.
    instances: list[Path]
    #: Where it belongs to a run, that run's own copy of its instances.
    inputs: Documents
    study: dict[str, Any] | None
    cluster: Cluster | None


def read_settings(
    path: Path, flags: Mapping[str, Any], *, has_instances: bool, kind: Any = Settings
) -> SettingsFile[Any]:
    """`flags` take precedence, and so do instances from elsewhere if the caller has any.

    `kind` is `Settings` or `PolicySettings`.
    """
    config = Config.read(path)
    if config.kind not in ("rule", "study", "policy"):
        raise InputError(f"{path}: holds the settings of a {config.kind}, not of rule evolution")
    fields = dict(config.settings)
    for key in fields:
        if key not in (known := (*kind.model_fields, *_SECTIONS)):
            raise InputError(f"{path}: unknown key {key!r}; {suggest(key, known)}")
    names, study, _ = (fields.pop(key, None) for key in _SECTIONS)
    names = [names] if isinstance(names, str) else names or []
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError(f"{path}: instances: should be a list of paths, got {names!r}")
    if not isinstance(study, dict | None):
        raise InputError(f"{path}: study: should be a section, headed [study], got {study!r}")
    if (seeds := fields.get("seed_rules", DEFAULT)) != DEFAULT:
        listed = seeds if isinstance(seeds, list) else [seeds]
        fields["seed_rules"] = [_beside(path, each) for each in listed]
    kind.parse(fields, path)
    is_other_data = has_instances or flags.get("suite", fields.get("suite")) != fields.get("suite")
    if has_instances:
        fields |= {"suite": None, "generated": 0}
    if is_other_data and config.versions:
        fields.pop("variants", None)
    if config.kind != "study" and config.outcome and config.outcome.stopped_by == "time_limit":
        fields |= _repeating(config.outcome.generations, flags)
    return SettingsFile(
        settings=kind(**{**fields, **flags}),
        instances=[] if is_other_data else [path.parent / Path(n).expanduser() for n in names],
        inputs={} if is_other_data or names else _own_inputs(path, config),
        study=study,
        cluster=_cluster(config.settings, path) if "cluster" in config.settings else None,
    )


def _beside(path: Path, rule: Any) -> Any:
    """A seed rule's file is relative to the settings file. Formulas and built-in names stay."""
    is_file = isinstance(rule, str) and rule not in builtin_names()
    return path.parent / Path(rule).expanduser() if is_file else rule


def read_cluster(path: Path) -> Cluster:
    """The [cluster] section of any settings file."""
    fields = read_toml(path)
    if "cluster" not in fields:
        raise InputError(f"{path}: has no [cluster] section")
    return _cluster(fields, path)


def _cluster(fields: Mapping[str, Any], path: Path) -> Cluster:
    return Cluster.parse(fields["cluster"], f"{path}: cluster").relative_to(path.parent)


def _repeating(generations: int, flags: Mapping[str, Any]) -> dict[str, Any]:
    """A time limit falls on another generation each time, so the one that it fell on is used."""
    if set(flags) & set(Limits.model_fields):
        return {}
    log.info("the earlier run's time limit ended it after generation %d, as will this", generations)
    return {"generations": generations, "time_limit": None}


def _own_inputs(path: Path, config: Config) -> Documents:
    cases = RunFolder(path.parent).cases
    if config.kind != "policy" and cases.exists() and config.data:
        rows = read_lines("case", cases)
        if not config.settings.get("variants"):
            return rows
        # Variants are drawn again from their plant, which is the first test case.
        tests = [place for place, row in rows.items() if row.get("part") == "test"]
        return {place: {"instance": rows[place].get("instance")} for place in tests[:1]}
    inputs = RunFolder(path.parent).read_inputs() if config.versions else {}
    if config.data and not inputs and not config.settings.get("suite"):
        copy = "inputs.jsonl" if config.kind == "policy" else "instances.jsonl"
        raise InputError(
            f"{path}: is from a run on your own instances; name them, or keep the file beside "
            f"that run's {copy}"
        )
    return inputs
