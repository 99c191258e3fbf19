"""The instances of a run, split three ways, each with its reference."""

import hashlib
import logging
from collections.abc import Sequence
from typing import Any, NamedTuple, Self

from ...datasets import InputError, Instance, Split, load_suite
from ...datasets.files import PathLike
from ...datasets.record import require_all
from ...datasets.suites import POLICY_SUITE
from ...fitness.best_known.cache import Reference, bundled_reference, key_of
from ...fitness.best_known.computing import references
from ...fitness.parallel.workers import Jobs, Progress
from ...fitness.scoring.scoring import Testbed
from ...heuristics.methods import require_honoured
from ...heuristics.plans.requirements import require_capacity
from ..runs.run_folder import Documents, read_lines, write_lines
from ..settings import Settings
from .generated import Generated, generated_for
from .plant_variants import planned_variants, searched
from .plugins import check_plugins

log = logging.getLogger("lotsmith")
#: Validation and test each get one in this many of the user's instances.
HELD_OUT = 5
#: Below this many, the test has fewer than ten.
ENOUGH = 10 * HELD_OUT


class Case(NamedTuple):
    instance: Instance
    reference: Reference


class Data(NamedTuple):
    training: list[Case]
    validation: list[Case]
    test: list[Case]

    @property
    def fingerprint(self) -> str:
        """A hash of every instance's numbers, part and reference cost."""
        parts = [[(c.instance.fingerprint, c.reference.cost) for c in part] for part in self]
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    def describe(self, generated: Generated) -> dict[str, Any]:
        """The [data] section of a run's settings."""
        counts = {part: len(cases) for part, cases in self._asdict().items()}
        return {"fingerprint": self.fingerprint, **counts, **generated.describe()}

    def testbed(
        self, settings: Settings, generated: Generated | None = None
    ) -> tuple[Testbed, int, int]:
        """Training and then validation instances, with the number of each."""
        generated = generated or generated_for(settings)
        parts = [
            [(c.instance, c.reference.cost) for c in cases] + [(each, None) for each in more]
            for cases, more in zip(self[:2], generated[:2], strict=True)
        ]
        return Testbed.of(*zip(*parts[0], *parts[1], strict=True)), len(parts[0]), len(parts[1])

    def write(self, path: PathLike) -> None:
        rows = [
            {
                "part": part,
                "reference": case.reference.replace(
                    lots=None, setups=None, carry_over=None
                ).to_dict(),
                "instance": case.instance.to_dict(),
            }
            for part, cases in self._asdict().items()
            for case in cases
        ]
        write_lines("case", path, rows)

    @classmethod
    def read(cls, path: PathLike) -> Self:
        return cls.parse(read_lines("case", path))

    @classmethod
    def parse(cls, rows: Documents) -> Self:
        data = cls([], [], [])
        for place, row in rows.items():
            if row.get("part") not in cls._fields:
                raise InputError(f"{place}: part should be one of {', '.join(cls._fields)}")
            instance = Instance.parse(row.get("instance"), place)
            case = Case(instance, Reference.parse(row.get("reference"), place))
            getattr(data, row["part"]).append(case)
        return data


def keys_seen(path: PathLike) -> set[str]:
    """The reference keys of the stored cases that trained or chose a rule."""
    data = Data.read(path)
    return {case.reference.key for case in (*data.training, *data.validation)}


def as_inputs(instances: Sequence[Instance]) -> list[dict[str, Any]]:
    return [{"instance": instance.to_dict()} for instance in instances]


def instances_of(inputs: Documents) -> list[Instance]:
    return [Instance.parse(row.get("instance"), place) for place, row in inputs.items()]


def earlier_data(inputs: Documents, settings: Settings) -> Data | None:
    """The cases of an earlier run, where the inputs are those and their references still apply."""
    if not inputs or not all("reference" in row for row in inputs.values()):
        return None
    data = Data.parse(inputs)
    instances, known = zip(*(case for part in data for case in part), strict=True)
    keys = map(key_of, _prepared(instances, settings))
    return data if list(keys) == [reference.key for reference in known] else None


def check_source(instances: Sequence[Instance], settings: Settings) -> None:
    """Refuse at once what `gather` could not use."""
    require_all(instances, Instance)
    check_plugins(settings)
    if settings.suite == POLICY_SUITE:
        raise InputError(f"suite: {POLICY_SUITE} is for policies; use evolve_policy", field="suite")
    if instances and (settings.suite or settings.generated):
        raise InputError("give either instances, or a suite and a number of generated instances")
    for instance in instances:
        require_honoured(instance, "evolved")
    if settings.variants and len(instances) != 1:
        raise InputError(f"variants: are made of a single plant, got {len(instances)} instances")
    if settings.suite:
        load_suite(settings.suite)
    elif len(instances) == 1:
        (plant,) = _prepared(instances, settings)
        if not plant.arrays.demand.any():
            raise InputError(f"{plant.name}: has no demand, so there is nothing to tune a rule to")
        if not plant.is_stochastic:
            require_capacity(plant)
    elif (count := len({i.fingerprint for i in _prepared(instances, settings)})) < 3:
        raise InputError(
            f"evolution needs 3 different instances to train, choose and test on, got {count}; "
            "give more, or one to tune a rule to that plant, or none to use a bundled suite"
        )


def gather(
    instances: Sequence[Instance],
    settings: Settings,
    *,
    jobs: Jobs,
    cache: PathLike | None,
    progress: Progress | None,
) -> Data:
    """The suite or the user's instances, with missing references computed."""

    def cases_of(part: Sequence[Instance]) -> list[Case]:
        distinct = list({i.fingerprint: i for i in _prepared(part, settings)}.values())
        # A suite keeps its own references whatever the cache holds, so its runs repeat anywhere.
        known = [r for i in distinct if settings.suite and (r := bundled_reference(i))]
        if len(known) < len(distinct):
            known = references(distinct, jobs=jobs, cache=cache, progress=progress)
        return [Case(i, r) for i, r in zip(distinct, known, strict=True) if r.cost is not None]

    if settings.suite:
        split: Split = load_suite(settings.suite)
        return Data(*map(cases_of, split))
    if settings.variants:
        return _of_plant(_prepared(instances, settings)[0], settings.variants, jobs, progress)
    # The order of fingerprints is as good as random, and the same for every seed and file name.
    cases = sorted(cases_of(instances), key=lambda case: case.instance.fingerprint)
    if left_out := len(instances) - len(cases):
        log.warning("left out %d instances that repeat another or have no known plan", left_out)
    if len(cases) < 3:
        raise InputError(f"evolution needs 3 instances with a feasible plan, found {len(cases)}")
    held = max(1, len(cases) // HELD_OUT)
    log.info(
        "%d instances train, %d choose the rule and %d test it", len(cases) - 2 * held, held, held
    )
    if len(cases) < ENOUGH:
        log.warning(
            "with fewer than %d instances a rule learns their accidents, and its test says little; "
            "give more, or a single one to evolve on its variants",
            ENOUGH,
        )
    return Data(cases[2 * held :], cases[held : 2 * held], cases[:held])


def _of_plant(plant: Instance, count: int, jobs: Jobs, progress: Progress | None) -> Data:
    """The plant itself is the first test case."""
    own = Case(plant, searched(plant))
    cases = [Case(*pair) for pair in planned_variants(plant, count, jobs, progress)]
    if len(cases) < HELD_OUT:
        raise InputError(
            f"{plant.name}: only {len(cases)} of {count} variants have a plan; "
            "give three or more instances of your own"
        )
    if left_out := count - len(cases):
        log.warning("left out %d variants that repeat another or have no plan", left_out)
    held = len(cases) // HELD_OUT
    return Data(cases[2 * held :], cases[held : 2 * held], [own, *cases[:held]])


def _prepared(instances: Sequence[Instance], settings: Settings) -> list[Instance]:
    if settings.ignore_setup_times:
        return [instance.without_setup_times() for instance in instances]
    return list(instances)
