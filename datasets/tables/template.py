"""An instance as a workbook, and the example that `lotsmith template` writes."""

from ..model.fields import FIELDS, PER_PERIOD_FIELDS, PERIOD_FIELDS
from ..model.instance import Instance, Item
from .cells.limits import NO_LIMIT
from .formats.writing import Tab, Value
from .language.vocabulary import CHOICES, ITEM_FIELDS, LIMITS, LINE_FIELDS, LINE_NUMBERS, SWITCHES

#: The columns that the example fills in.
_FIRST_COLUMNS = ("setup_cost", "holding_cost", "unit_time", "setup_time")
#: These have sheets of their own, or an easier form.
_NOT_AS_COLUMNS = ("demand", "capacity", "demand_sd")


def _help(key: str) -> str:
    spec = FIELDS[key]
    sentences = ["Optional."] * (not spec.is_required) + [spec.meaning.replace("`", "")]
    sentences += ["An empty cell is no limit."] * spec.is_limit
    sentences += ["Write yes or no."] * (spec.kind == "switch")
    sentences += [f"Choose from {', '.join(spec.choices)}."] * bool(spec.choices)
    return " ".join(sentences)


_HELP = {
    "Items": "One row for each item. Replace the examples. Optional columns may stay empty.",
    "Demand": "One row for each item and one column for each period. An empty cell is 0.",
    "Capacity": "The time that the line has in each period, in the unit of unit_time.",
    **{key: _help(key) for key in (*_FIRST_COLUMNS, *FIELDS) if key not in _NOT_AS_COLUMNS},
    "demand_cv": "Optional. The standard deviation of demand, as a share of it, such as 0.2.",
    "To plan": "lotsmith solve FILE.xlsx --out plan.xlsx --out plan.html",
}
_CYCLIC_HELP = {
    "Items": "One row for each item. Use one unit of time throughout, such as the day.",
    "demand_rate": "Units taken from stock in one unit of time.",
    "production_rate": "Units made in one unit of time while the item runs.",
    "setup_time": "The length of one setup.",
    "setup_cost": "The cost of one setup.",
    "holding_cost": "For one unit in stock for one unit of time.",
    "backlog_cost": "Optional. For one unit late by one unit of time.",
    "demand_cv": "Optional. The standard deviation of the demand rate, as a share of it.",
    "setup_time_cv": "Optional. The same for the setup time.",
    "To plan": "lotsmith schedule FILE.xlsx --out schedule",
}


def instance_tabs(instance: Instance, *, shows_unused: bool = False) -> list[Tab]:
    """The sheets from which the reader gets the same instance back."""
    names, periods = instance.item_names, instance.period_names
    items = [item.model_dump(by_alias=True, exclude_defaults=True) for item in instance.items]
    for fields, item in zip(items, instance.items, strict=True):
        fields["unit_time"] = item.unit_time
    varying = [
        field
        for field in PER_PERIOD_FIELDS
        if field == "demand" or any(isinstance(item.get(field), tuple) for item in items)
    ]
    steady = [f for f in ITEM_FIELDS if f not in varying and any(f in item for item in items)]
    rows = [[name, *map(item.get, steady)] for name, item in zip(names, items, strict=True)]
    tabs = [Tab("Items", [["item", *steady], *rows])]
    for field in varying:
        rows = [
            [name, *_by_period(field, item.get(field), len(periods))]
            for name, item in zip(names, items, strict=True)
        ]
        tabs.append(Tab(field.replace("_", " ").capitalize(), [["item", *periods], *rows]))
    line = {
        field: _by_period(field, value, len(periods))
        for field in PERIOD_FIELDS
        if (value := getattr(instance, field)) is not None or shows_unused
    }
    tabs.append(Tab("Capacity", [["period", *line], *zip(periods, *line.values(), strict=True)]))
    settings = [
        [field, "yes" if getattr(instance, field) else "no"]
        for field in SWITCHES
        if getattr(instance, field) or shows_unused
    ]
    settings += [
        [field, value]
        for field in (*CHOICES, *LINE_NUMBERS)
        if (value := getattr(instance, field)) != FIELDS[field].default
    ]
    return tabs + [Tab("Settings", [["setting", "value"], *settings])] * bool(settings)


def _by_period(field: str, value: float | tuple[float, ...] | None, periods: int) -> list[Value]:
    if not isinstance(value, tuple):
        return [value] * periods
    return [None if field in LIMITS and each == NO_LIMIT else each for each in value]


def template_tabs(*, is_cyclic: bool) -> list[Tab]:
    texts = _CYCLIC_HELP if is_cyclic else _HELP
    columns = [name for name in texts if name.islower() and name not in LINE_FIELDS]
    rows: list[list[Value]]
    if is_cyclic:
        rows = [
            ["Product A", 400, 2000, 0.25, 120, 0.01],
            ["Product B", 150, 1200, 0.5, 300, 0.02],
            ["Product C", 600, 2500, 0.125, 80, 0.005],
        ]
        others = []
    else:
        example = _example()
        rows = [
            [item.name, *(getattr(item, field) for field in _FIRST_COLUMNS)]
            for item in example.items
        ]
        others = instance_tabs(example, shows_unused=True)[1:]
    help_tab = Tab("Read me", [["sheet or column", "what to fill in"], *texts.items()])
    return [Tab("Items", [["item", *columns], *rows]), *others, help_tab]


def _example() -> Instance:
    shared = {"unit_time": 0.05, "setup_time": 2}
    items = [
        Item(name=f"Product {letter}", demand=demand, setup_cost=setup, holding_cost=hold, **shared)
        for letter, demand, setup, hold in (
            ("A", [200, 250, 0, 300, 350, 200], 300, 0.5),
            ("B", [100, 0, 150, 150, 0, 250], 200, 0.4),
            ("C", [0, 120, 180, 90, 200, 160], 250, 0.6),
        )
    ]
    periods = [f"Week {number}" for number in range(1, 7)]
    return Instance(periods=periods, capacity=[40, 40, 40, 32, 40, 40], items=items)
