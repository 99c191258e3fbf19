"""From the flags and the settings file of `evolve` to a run or a study."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from ...datasets import InputError, TableOptions
from ...datasets.suites import POLICY_SUITE
from ...evolve import Settings
from ...evolve.policies.settings import PolicySettings
from ...evolve.rules import rule_run
from ...evolve.rules.data import as_inputs, check_source, instances_of
from ...evolve.runs.driver import Resources
from ...evolve.runs.run_folder import Config, RunFolder
from ...evolve.runs.settings_file import Kind, SettingsFile, read_settings
from ...evolve.studies import studies
from ..inputs import load_instances, load_with_references


def is_for_policy(config: Path | None, suite: str | None) -> bool:
    """Whether the suite or the settings file asks for a policy even without --policy."""
    stored = Config.read(config) if config else Config(settings={})
    return stored.kind == "policy" or (suite or stored.settings.get("suite")) == POLICY_SUITE


def chosen_settings(
    kind: type[Kind], config: Path | None, flags: Mapping[str, Any], instances: Sequence[Path]
) -> SettingsFile[Kind]:
    given = {key: flag for key, flag in flags.items() if flag is not None}
    for key in (key for key in given if key not in kind.model_fields):
        cause = "needs --policy" if kind is Settings else "does not apply to a policy; leave it out"
        raise InputError(f"--{key.replace('_', '-')}: {cause}", field=key)
    if config is None:
        return SettingsFile(kind(**given), list(instances), {}, None, None)
    found: SettingsFile[Any] = read_settings(
        config, given, has_instances=bool(instances), kind=kind
    )
    return found._replace(instances=[*instances, *found.instances])


def chosen_design(
    section: Mapping[str, Any] | None, seeds: int | None, vary: Sequence[str], source: Path | None
) -> studies.Design | None:
    if section is None and seeds is None and not vary:
        return None
    design = studies.Design.parse(section or {}, f"{source}: study")
    varied = dict(map(_varied, vary))
    if len(varied) < len(vary):
        raise InputError("--vary: names a setting twice; list all its values in one")
    return design.replace(
        seeds=design.seeds if seeds is None else seeds, vary={**design.vary, **varied}
    )


def _varied(flag: str) -> tuple[str, list[Any]]:
    key, has_values, values = flag.partition("=")
    if not has_values:
        raise InputError(f"--vary: should read like population=100,400, got {flag!r}")
    return key.strip().replace("-", "_"), _values(values)


def _values(text: str) -> list[Any]:
    """A comma in brackets is part of one value, as in `[load,cover]` or `f(a=1,b=2)`."""
    return [_value(word.strip()) for word in re.split(r",(?![^\[(]*[\])])", text)]


def _value(word: str) -> Any:
    try:
        return tomllib.loads(f"value = {word}")["value"]
    except tomllib.TOMLDecodeError:
        is_list = word.startswith("[") and word.endswith("]")
        return [each.strip() for each in word[1:-1].split(",")] if is_list else word


def prepared_start(
    folder: RunFolder,
    chosen: SettingsFile[Settings],
    design: studies.Design | None,
    cache: Path | None,
    tables: TableOptions,
) -> Callable[[Resources], object]:
    """Check all input, so that a mistake is found before any batch job is submitted."""
    settings = chosen.settings
    folder.require_unused()
    is_varied = design is not None and "ignore_setup_times" in design.vary
    ignores_setup_times = settings.ignore_setup_times and not is_varied
    loaded = load_with_references(chosen.instances, ignores_setup_times, cache, tables)
    inputs = as_inputs(loaded) or list(chosen.inputs.values())
    if chosen.inputs and not settings.suite:
        loaded = instances_of(chosen.inputs)
    combinations = (design or studies.Design()).combinations(settings, has_instances=bool(loaded))
    for combination in combinations.values():
        check_source(loaded, combination)
    if design is None:
        return partial(
            rule_run.start, folder, settings.resolved(has_instances=bool(loaded)), inputs
        )
    # A suite needs no copy, and one would stand in the way of varying it.
    return partial(studies.start, folder, settings, design, inputs if loaded else [])


def prepared_policy_start(
    folder: RunFolder,
    chosen: SettingsFile[PolicySettings],
    design: studies.Design | None,
    tables: TableOptions,
) -> Callable[[Resources], object]:
    """As `prepared_start`, for the rule of a policy."""
    from ...evolve.policies import plants, policy_run

    if design is not None:
        raise InputError("a study cannot evolve policies; start a run for each seed or setting")
    folder.require_unused()
    loaded = load_instances(chosen.instances, False, tables) if chosen.instances else []
    loaded = loaded or instances_of(chosen.inputs)
    settings = chosen.settings.resolved(has_instances=bool(loaded))
    plants.check_source(loaded, settings)
    return partial(policy_run.start, folder, settings, loaded)
