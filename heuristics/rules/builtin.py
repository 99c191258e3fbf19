"""The rules that come with lotsmith: the classics, a hand-written one and evolved ones."""

from collections.abc import Collection
from functools import cache
from itertools import product
from pathlib import Path
from typing import get_args

from ...datasets import InputError
from ...datasets.errors import suggest
from ...datasets.files import PathLike
from ...datasets.model.arrays import Arrays
from ..plant.cheap_setups import is_time_only
from .rule import Rule, Sweep, read_rule

SHIPPED_FOLDER = Path(__file__).parent / "shipped"
#: Above so many items times periods, teams and long rules gain little for much more time.
LARGE_PLANT = 30_000

#: Step A of ABC: the item with the highest value goes first.
ABC_ORDERS = {
    "time between orders": "economic_cover",
    "setup over holding cost": "setup_cost * volume / holding_cost",
    "that over mean load": "setup_cost * volume / holding_cost / item_load",
    "expected cost": "economic_cost",
    "expected saving": "setup_cost - economic_cost",
    "that per unit of load": "(setup_cost - economic_cost) / item_load",
}
#: Step B: a lot grows while the value is not negative.
ABC_TESTS = {
    "Silver-Meal": "period_gain",
    "least unit cost": "unit_gain",
    "least total cost": "setup_cost - lot_holding - added_holding",
    "absolute cost": "setup_cost - added_holding",
}
_WRITTEN_BY_HAND = {
    "dixon-silver": {},
    "priced": {
        "rank": "net_saving / load",
        "extend": "net_saving - 0.5 * overflow_cost - 0.1 * overload_change"
        " - 0.1 * crowding_out - 0.5 * priced_deficit",
        "repair": "saving / load",
        "offers": "wide",
    },
}


@cache
def builtin_rule(name: str) -> Rule:
    """Get a rule that comes with lotsmith.

    Args:
        name: `dixon-silver` or `priced`, which are written by hand. Or an evolved rule or team,
            such as `standard` or `small`. The manual's page on rules lists them all.

    Returns:
        The rule.

    Raises:
        InputError: No built-in rule has that name.
    """
    if name in _WRITTEN_BY_HAND:
        return Rule(**_WRITTEN_BY_HAND[name])
    if name not in builtin_names():
        raise InputError(f"unknown rule {name!r}; {suggest(name, builtin_names())}")
    return read_rule(SHIPPED_FOLDER / f"{name}.json")


def builtin_names() -> list[str]:
    return [*_WRITTEN_BY_HAND, *sorted(file.stem for file in SHIPPED_FOLDER.glob("*.json"))]


def find_rule(source: Rule | PathLike) -> Rule:
    """The rule itself, a rule file, a run folder's rule, or a built-in rule by name."""
    if isinstance(source, Rule):
        return source
    file = rule_file(source, builtin_names())
    return builtin_rule(Path(source).name) if file is None else read_rule(file)


def rule_file(source: PathLike, names: Collection[str]) -> Path | None:
    """The file that holds a rule of any kind, or None for one of the built-in `names`."""
    path = Path(source)
    if path.exists() or path.suffix or len(path.parts) > 1:
        if path.suffix == ".py":
            raise InputError(
                f"{path}: an export cannot be read back; give its run folder or rule.json"
            )
        if (path / "config.toml").exists() and not (path / "rule.json").exists():
            raise InputError(
                f"{path}: holds no rule; if it is a run that was stopped, finish it with "
                "`lotsmith resume`, or end it where it stands by adding `--time-limit 1`"
            )
        return path / "rule.json" if path.is_dir() else path
    if path.name not in names:
        remedy = suggest(path.name, names)
        raise InputError(f"{source}: no such file, run folder or built-in rule; {remedy}")
    return None


def shipped_rule_for(arrays: Arrays) -> Rule:
    if arrays.risk:
        return builtin_rule("stochastic")
    if is_time_only(arrays):  # at any size, since single rules can fail badly on such plants
        return builtin_rule("time-only")
    if arrays.demand.size > LARGE_PLANT:
        return builtin_rule("small")
    if arrays.extensions:
        return builtin_rule("shop-floor")
    return builtin_rule("setup-times" if arrays.setup_time.any() else "standard")


def reserve_rules_for(arrays: Arrays) -> tuple[Rule, ...]:
    """What to try where a shipped team finds no plan. Now and then a long rule still finds one."""
    if not shipped_rule_for(arrays).team:
        return ()
    return (builtin_rule("shop-floor" if arrays.extensions else "setup-times-long"),)


@cache
def abc_variants() -> tuple[Rule, ...]:
    return tuple(
        Rule(rank=order, extend=test, heuristic="abc", sweep=sweep)
        for order, test, sweep in product(ABC_ORDERS.values(), ABC_TESTS.values(), get_args(Sweep))
    )
