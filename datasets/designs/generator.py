"""Instances drawn from a design by name."""

from ..errors import InputError, suggest
from ..limits import require_generated_size, require_size
from ..model.instance import Instance
from ..model.plain_values import takes_numpy
from . import shop_floor as floors
from .drawing import Design, Draw, Size
from .plain import trigeiro, wider
from .policy_plants import reactive, reactive_mixed
from .stochastic import tempelmeier_kirste, uncertain
from .time_only import time_only

DESIGNS: dict[str, Design] = {
    "trigeiro": trigeiro,
    "seasonal": wider("seasonal"),
    "lumpy": wider("lumpy"),
    "unequal": wider("unequal"),
    "uneven": wider("uneven"),
    "mixed": wider(),
    "tempelmeier-kirste": tempelmeier_kirste,
    "uncertain": uncertain,
    "carry-over": floors.with_traits(floors.carry_over),
    "backlog": floors.with_traits(floors.backlog),
    "overtime": floors.with_traits(floors.overtime),
    "uncertain-setups": floors.with_traits(floors.uncertain_setups),
    "max-lot": floors.with_traits(floors.max_lot),
    "shop-floor": floors.with_traits(),
    "delta-overtime": floors.delta_overtime,
    "reactive": reactive,
    "reactive-mixed": reactive_mixed,
    "sharma": floors.sharma,
    "time-only": time_only(trigeiro, 0.0),
    "time-only-mixed": time_only(wider(), 0.0, 0.0, 0.001, 0.02),
}
_WITH_RANDOM_DEMAND = (
    "tempelmeier-kirste",
    "uncertain",
    "delta-overtime",
    "reactive",
    "reactive-mixed",
)


@takes_numpy
def generate(
    design: str,
    *,
    count: int = 1,
    seed: int = 0,
    items: int | None = None,
    periods: int | None = None,
    load: float | None = None,
    setup_times: bool = True,
) -> list[Instance]:
    """Draw random instances of a design.

    Args:
        design: The design's name, such as `trigeiro`, `mixed`, `uncertain` or `shop-floor`.
            `lotsmith generate --help` lists them all.
        count: The number of instances.
        seed: It fixes all draws. A larger `count` with the same seed only adds instances.
        items: The number of items in each instance. By default the design chooses it.
        periods: The number of periods in each instance. By default the design chooses it.
        load: The share of capacity that economic lots would use, from 0.01 to 1. By default the
            design chooses it.
        setup_times: With False, every setup time is zero.

    Returns:
        The instances, named by design, seed and number. A tight one may have no feasible plan.

    Raises:
        InputError: The design is unknown, a value is out of its range, or the instances would be
            beyond the limits of size.
    """
    if design not in DESIGNS:
        raise InputError(f"unknown design {design!r}; {suggest(design, DESIGNS)}")
    for option, value in (("count", count), ("items", items), ("periods", periods)):
        if value is not None and value < 1:
            raise InputError(f"{option}: should be at least 1, got {value}")
    if design == "sharma" and items not in (None, 1):
        raise InputError(f"items: the design sharma has a single item, got {items}")
    if load is not None and not 0.01 <= load <= 1:
        raise InputError(f"load: should be a share from 0.01 to 1, such as 0.85, got {load}")
    # A size that the design draws is at least 1. The instance itself checks what was drawn.
    require_size(items or 1, periods or 1, is_random=design in _WITH_RANDOM_DEMAND)
    require_generated_size(count, items or 1, periods or 1)
    instances = []
    for number in range(1, count + 1):
        name = f"{design}-{seed}-{number:04}"
        instance = DESIGNS[design](Draw(name), Size(items, periods, load)).replace(name=name)
        if number == 1:
            require_generated_size(count, *instance.shape)
        instances.append(instance if setup_times else instance.without_setup_times())
    return instances
