"""The best that is known about one instance, and a cache of that on disk."""

import json
import logging
import math
import os
from functools import cache
from pathlib import Path
from typing import Any, Literal

from platformdirs import user_cache_path

from ...datasets import InputError, Instance, Plan
from ...datasets.files import PathLike, read_document, unstamp, write_document
from ...datasets.locks import updating
from ...datasets.model.plan import Lots, Marks, Partial
from ...datasets.record import Amount, Record
from ...datasets.suites import REFERENCE_FOLDER
from ...heuristics.plans.extremes import is_extreme
from ..checking.checker import check

log = logging.getLogger("lotsmith")

#: Part of every key, so that another model of the same numbers never meets these references.
MODEL = "clsp"
#: Costs and bounds this close, relatively, are equal.
SAME_COST = 1e-6
#: A cost that is this much below a bound is more than rounded.
REFUTED = 1e-3
Status = Literal["optimal", "time-limit", "infeasible", "no-plan"] | Partial
#: What each status proves, the most first.
PROOFS = {
    "optimal": "no plan is cheaper",
    "best-of-minimal-lots": "no plan whose lots just meet their cycles' service is 0.01% cheaper",
    "approximate": "only its lower bound; an approximate model was solved, and its plan re-priced",
    "time-limit": "only its lower bound",
    "infeasible": "no plan exists",
    "no-plan": "nothing; no plan was found",
}


class Attempt(Record):
    """One effort that went into a reference, with its solver settings."""

    method: str
    time_limit: float | None = None
    settings: dict[str, Any] | None = None


class Reference(Record):
    """The cheapest known plan and the highest known bound. Only `optimal` proves the cost."""

    #: What it is stored under. It depends on the instance's numbers alone.
    key: str
    #: The instance's name.
    name: str
    #: What is proven, such as `optimal`, `time-limit`, `infeasible` or `no-plan`.
    status: Status
    #: The lowest known cost. None where no plan is known.
    cost: Amount | None = None
    #: No feasible plan costs less than this.
    lower_bound: Amount | None = None
    #: The methods and time limits that have been tried.
    attempts: tuple[Attempt, ...] = ()
    #: The plan's lots, as items × periods. None for an imported cost, or without a plan.
    lots: Lots | None = None
    #: As in `Plan`.
    setups: Marks | None = None
    #: As in `Plan`.
    carry_over: Marks | None = None
    #: True where the instance has extreme values and the claims were checked against them.
    verified: bool | None = None

    @property
    def plan(self) -> Plan | None:
        """The cheapest known plan, if the reference holds it."""
        if self.lots is None:
            return None
        return Plan(name=self.name, lots=self.lots, setups=self.setups, carry_over=self.carry_over)

    @property
    def is_proven(self) -> bool:
        """Whether the cost is proven optimal, or the instance is proven to have no plan."""
        return self.status in ("optimal", "infeasible")

    def to_dict(self) -> dict[str, Any]:
        """The reference as the JSON object that the cache holds."""
        return self.model_dump(mode="json", exclude_none=True)

    def refutes(self, other: "Reference") -> bool:
        """Tell whether this reference shows another one to be wrong.

        Args:
            other: A reference of the same instance.

        Returns:
            True if `other` has a cost but no plan, and that cost is below the lower bound that came
                with this reference's plan.
        """
        if self.lots is None or other.lots is not None or other.cost is None:
            return False
        return other.cost < (self.lower_bound or 0.0) * (1 - REFUTED)

    def merge(self, other: "Reference") -> "Reference":
        """Combine what two references know.

        Args:
            other: A reference of the same instance.

        Returns:
            A reference with the cheaper plan, the higher bound, and the attempts of both.
        """
        attempts = self.attempts + tuple(a for a in other.attempts if a not in self.attempts)
        priced = [(r.cost, r) for r in (self, other) if r.cost is not None]
        # An imported cost comes without a plan to check, so a solver's bound overrules it.
        priced = [(cost, r) for cost, r in priced if not (self.refutes(r) or other.refutes(r))]
        if not priced:
            return (self if self.is_proven else other).replace(attempts=attempts)
        least = min(cost for cost, _ in priced)
        # Tables print rounded costs, so a checked plan wins a near tie.
        close = [(cost, r) for cost, r in priced if cost <= least * (1 + SAME_COST)]
        cost, best = min(close, key=lambda pair: (pair[1].lots is None, pair[0]))
        # A bound above a known plan's cost was wrong.
        bounds = [r.lower_bound or 0.0 for r in (self, other)]
        bound = max((b for b in bounds if b <= cost * (1 + SAME_COST)), default=0.0)
        # A cheaper plan refutes optimality, but not what was proved of a narrower model.
        holding = {r.status for _, r in priced} - {"optimal"} | {r.status for _, r in close}
        status = next(status for status in PROOFS if status in holding)
        status = "optimal" if bound >= cost * (1 - SAME_COST) else status
        return best.replace(status=status, lower_bound=min(bound, cost), attempts=attempts)


def _is_imported(reference: Reference) -> bool:
    return {attempt.method for attempt in reference.attempts} == {"import"}


def _misled_the_first_release(instance: Instance) -> bool:
    """Whether it has numbers on which version 0.1.0 could give a false proof."""
    arrays = instance.arrays
    limit = arrays.extensions_or_plain.overtime_limit
    return is_extreme(arrays) or 100 * arrays.capacity.sum() < limit[limit < math.inf].sum()


def _without_proof(instance: Instance, reference: Reference) -> Reference | None:
    """Only the plan, at today's checked cost. None where there is no feasible one to keep."""
    if (plan := reference.plan) is None or not (checked := check(instance, plan)).feasible:
        return None
    return reference.replace(status="time-limit", cost=checked.cost, lower_bound=None)


def key_of(instance: Instance) -> str:
    return f"{MODEL}-{instance.fingerprint}"


def reference_from(instance: Instance, plan: Plan, attempt: Attempt) -> Reference:
    """A reference that holds `plan`, at the cost that the checker finds."""
    checked = check(instance, plan)
    if not checked.feasible:
        raise InputError(f"{instance.name}: the plan is not feasible: {checked.violations[0]}")
    return Reference(
        key=key_of(instance),
        name=instance.name,
        status="optimal" if plan.optimal else plan.status or "time-limit",
        cost=checked.cost,
        lower_bound=min(plan.lower_bound or 0.0, checked.cost),
        attempts=[attempt],
        lots=plan.lots,
        setups=plan.setups,
        carry_over=plan.carry_over,
    )


@cache
def _bundled() -> dict[str, dict[str, Any]]:
    rows = (
        unstamp("reference", json.loads(line), file)
        for file in sorted(REFERENCE_FOLDER.glob("*.jsonl"))
        for line in file.read_text(encoding="utf-8").splitlines()
    )
    return {row["key"]: row for row in rows}


def bundled_reference(instance: Instance) -> Reference | None:
    fields = _bundled().get(key_of(instance))
    return None if fields is None else Reference(**fields)


class ReferenceCache:
    """A folder with a file per instance: `folder`, else $LOTSMITH_CACHE, else the user's cache."""

    def __init__(self, folder: PathLike | None = None) -> None:
        default = os.environ.get("LOTSMITH_CACHE") or user_cache_path("lotsmith") / "references"
        self.folder = Path(folder or default)

    def get(self, instance: Instance) -> Reference | None:
        """What the folder or a bundled suite knows about the instance."""
        path = self._path(key_of(instance))
        if not path.exists():
            return bundled_reference(instance)
        try:
            reference = Reference.parse(read_document("reference", path), path)
        except InputError as error:
            raise InputError(f"{error} (delete the file to compute it again)") from None
        is_doubtful = not (reference.verified or _is_imported(reference))
        if is_doubtful and _misled_the_first_release(instance):
            return _without_proof(instance, reference)
        if plan := reference.plan:
            checked = check(instance, plan)
            error_in_cost = abs(checked.cost - (reference.cost or 0.0))
            if not checked.feasible or error_in_cost > SAME_COST * checked.cost:
                raise InputError(
                    f"{path}: its plan fails the check for {instance.name}; "
                    "delete the file to compute it again"
                )
        return reference

    def put(self, instance: Instance, reference: Reference) -> Reference:
        """Merge a reference into what is known, and return the result.

        An import replaces what is known from imports alone, so that a slip can be put right.
        """
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            with updating(self.folder):
                known = self.get(instance)
                is_correction = known and _is_imported(known) and _is_imported(reference)
                merged = known.merge(reference) if known and not is_correction else reference
                if _misled_the_first_release(instance):
                    merged = merged.replace(verified=True)
                write_document("reference", self._path(reference.key), merged.to_dict())
        except OSError as error:
            raise InputError(
                f"{self.folder}: cannot hold references: {error.strerror}; "
                "choose another folder with --cache or LOTSMITH_CACHE"
            ) from None
        return merged

    def _path(self, key: str) -> Path:
        return self.folder / f"{key}.json"
