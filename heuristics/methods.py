"""The planning methods by name, with the options and fields that each honours."""

from dataclasses import dataclass, replace
from functools import partial

from ..datasets import InputError, Instance
from ..datasets.errors import suggest
from .construction.honoured import CONSTRUCTION_FIELDS, CONSTRUCTION_RANDOM_FIELDS
from .rules.rule import Rule


@dataclass(frozen=True)
class Method:
    """`solver` is "module:function", so that numba and HiGHS load only for who needs them."""

    solver: str
    summary: str
    takes_rule: bool = False
    takes_iterations: bool = False
    #: The fields beyond the plain model that it honours under certain and under random demand.
    #: It refuses an instance that uses any other.
    fields: frozenset[str] = frozenset()
    random_fields: frozenset[str] = frozenset()
    takes_random_demand: bool = True

    def unhonoured(self, instance: Instance) -> list[str]:
        if not instance.is_stochastic:
            return sorted(instance.extension_fields - self.fields)
        if not self.takes_random_demand:
            return ["random demand"]
        return sorted(instance.extension_fields - self.random_fields)


#: The fields beyond the plain model that every MIP honours.
MIP_FIELDS = frozenset({"carry_over", "backlog_cost", "max_lot", "overtime_cost", "setup_time_cv"})
_construction = partial(
    Method, fields=CONSTRUCTION_FIELDS, random_fields=CONSTRUCTION_RANDOM_FIELDS
)

METHODS = {
    "search": _construction(
        "search.search:search",
        "Annealing over setups from the evolved rule's plan, with a lower bound.",
        takes_rule=True,
        takes_iterations=True,
    ),
    "evolved": _construction(
        "direct.constructive:evolved",
        "One construction with your rule or a shipped one.",
        takes_rule=True,
    ),
    "priced": _construction(
        "direct.constructive:priced", "One construction with a hand-written rule on prices."
    ),
    "dixon-silver": _construction(
        "direct.constructive:dixon_silver", "Dixon and Silver's heuristic."
    ),
    "abc": _construction(
        "direct.constructive:abc", "The best of the 72 variants of the ABC heuristic."
    ),
    "lagrangian": Method(
        "direct.lagrangian:lagrangian",
        "Each item follows its own plan under the prices, as far as capacity allows.",
        fields=CONSTRUCTION_FIELDS,
        takes_random_demand=False,
    ),
    "mip": Method(
        "mip.mip:mip",
        "The facility-location MIP; under random demand the cycle MIP, or else piecewise-mip.",
        fields=MIP_FIELDS | {"full_capacity_lots"},
        random_fields=MIP_FIELDS,
    ),
    "shortest-path": Method(
        "direct.shortest_path:shortest_path", "Each item's best plan, where these fit capacity."
    ),
    "column-generation": Method(
        "mip.stochastic.column_generation:column_generation",
        "Set partitioning over item plans, finished by ABC.",
    ),
    "column-generation-mip": Method(
        "mip.stochastic.column_generation:integer_master",
        "The same plans, chosen by an integer master.",
    ),
    "piecewise-mip": Method(
        "mip.stochastic.piecewise_method:piecewise_mip",
        "The MIP with piecewise-linear backlog and ordered segments.",
        fields=MIP_FIELDS,
        random_fields=MIP_FIELDS,
    ),
    "fix-and-optimize": Method(
        "mip.stochastic.fix_and_optimize:fix_and_optimize",
        "That MIP for one item at a time, from ABC's plan.",
        fields=MIP_FIELDS,
        random_fields=MIP_FIELDS,
    ),
    "buffered": Method(
        "mip.deterministic.random_setup_times:buffered",
        "For random setup times: the MIP with time in reserve, and no overtime planned.",
        fields=MIP_FIELDS,
        takes_random_demand=False,
    ),
    "planned-overtime": Method(
        "mip.deterministic.random_setup_times:planned_overtime",
        "The same reserves, with overtime planned at mean setup times.",
        fields=MIP_FIELDS,
        takes_random_demand=False,
    ),
    "load-balancing": Method(
        "mip.deterministic.random_setup_times:load_balancing",
        "The MIP with a charge on load above an even share of capacity.",
        fields=MIP_FIELDS,
        takes_random_demand=False,
    ),
    "scenarios": Method(
        "mip.deterministic.random_setup_times:scenarios",
        "The two-stage MIP over 50 samples of the setup times.",
        fields=MIP_FIELDS,
        takes_random_demand=False,
    ),
}
# `solve` restates a `max_wait` for any method. The method `evolved` also stands for scoring and
# exporting a rule, which do not.
METHODS |= {
    name: replace(method, random_fields=method.random_fields | {"max_wait"})
    for name, method in METHODS.items()
    if method.takes_random_demand and name != "evolved"
}


def choose_method(method: str | None, rule: Rule | None, iterations: int | None = None) -> str:
    """The method's name, once it is known to honour the options given."""
    name = method or ("evolved" if rule and iterations is None else "search")
    if name not in METHODS:
        raise InputError(f"unknown method {name!r}; {suggest(name, METHODS)}")
    if rule is not None and not METHODS[name].takes_rule:
        raise InputError(f"the method {name} takes no rule; use evolved or search")
    if iterations is not None and not METHODS[name].takes_iterations:
        raise InputError(f"the method {name} takes no iteration limit; use search")
    return name


def require_honoured(instance: Instance, method: str) -> None:
    if unhonoured := METHODS[method].unhonoured(instance):
        able = [name for name, other in METHODS.items() if not other.unhonoured(instance)]
        able.sort(key=lambda name: name != "fix-and-optimize" or not instance.is_stochastic)
        random = " under random demand" if METHODS[method].takes_random_demand else ""
        remedy = f"use the method {' or '.join(able[:3])}" if able else "no method can"
        if "interruption_chance" in unhonoured:
            remedy = "only policies can, so use simulate or decide"
        raise InputError(
            f"{instance.name}: the method {method} cannot honour {' and '.join(unhonoured)}"
            f"{random if instance.is_stochastic else ''}; {remedy}"
        )
